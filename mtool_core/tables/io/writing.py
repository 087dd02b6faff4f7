"""Tables as CSV, JSON and xlsx. Text stays text: a spreadsheet never runs it as a formula."""

import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array

Columns = Mapping[str, Any]  # header: a list or an array
_FORMULA = re.compile(r"\s*[=+@-]|[\t\r]")
FOR_EXCEL = "\ufeff"  # Excel reads a CSV file as UTF-8 only if it starts with this byte-order mark
_LONGEST_CELL = 32000  # characters, a little under the limit of the xlsx format
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def columns_of(records: Sequence[Mapping[str, Any]], headers: Iterable[str] = ()) -> dict[str, list[Any]]:
    """Return records as columns, with `headers` first. A value that a record lacks is None."""
    names = dict.fromkeys([*headers, *(name for record in records for name in record)])
    return {name: [record.get(name) for record in records] for name in names}


def rows_of(columns: Columns) -> list[dict[str, Any]]:
    """Return one record per row, with None where there is no value."""
    return [
        {name: None if value != value else value for name, value in zip(columns, row, strict=True)}
        for row in zip(*columns.values(), strict=True)
    ]


def _cell(value: Any) -> str:
    if isinstance(value, str):
        text = "'" + value if _FORMULA.match(value) else value
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    return "" if value is None or value != value else str(value)


def _is_floats(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype == np.float64


def _number_rows(columns: list[Array]) -> list[str]:
    """Return adjacent columns of numbers as one text per row. orjson writes the digits of `repr`, many times faster."""
    import orjson

    table = np.ascontiguousarray(np.column_stack(columns))
    nested_lists = orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY)  # [[1.0,null],[2.0,3.0]]
    rows = nested_lists[2:-2].replace(b"null", b"").decode().split("],[")
    # orjson and `repr` differ in how they write very small and very large numbers.
    size = np.abs(table)
    has_exponent = ((size > 0) & (size < 1e-4)) | (size >= 1e16)
    for row in np.flatnonzero(has_exponent.any(axis=1)):
        rows[row] = ",".join(map(_cell, table[row].tolist()))
    return rows


def _text_cells(values: Any) -> Iterable[str]:
    """Write each different text once, because most texts of a long table repeat."""
    written = {value: _cell(value) for value in {value for value in values if isinstance(value, str)}}
    return [written[value] if isinstance(value, str) else _cell(value) for value in values]


def csv_chunks(columns: Columns, size: int = 4000) -> Iterator[str]:
    """Yield the text of `to_csv`: the header, and then `size` rows at a time."""
    yield ",".join(map(_cell, columns)) + "\n"
    row_count = len(next(iter(columns.values()), ()))
    for start in range(0, row_count, size):
        chunk = (values[start : start + size] for values in columns.values())
        parts: list[Iterable[str]] = []
        for are_floats, adjacent in groupby(chunk, _is_floats):
            if are_floats:
                parts.append(_number_rows(list(adjacent)))
            else:
                parts.extend(map(_text_cells, adjacent))
        yield "\n".join(map(",".join, zip(*parts, strict=True))) + "\n"


def to_csv(columns: Columns) -> str:
    """Return CSV text, with numbers at full precision. Text that a spreadsheet would run gets a leading apostrophe."""
    return "".join(csv_chunks(columns))


def _python_number(value: object) -> bool | int | float:
    """Return a NumPy scalar as the Python value that JSON can hold."""
    if isinstance(value, np.floating):
        return float(str(value))  # so that a float32 of 0.1 is written as 0.1, as in CSV
    if isinstance(value, np.integer | np.bool_):
        return bool(value) if isinstance(value, np.bool_) else int(value)
    raise TypeError(f"A value of type {type(value).__name__} cannot be written as JSON.")


def json_chunks(columns: Columns) -> Iterator[str]:
    """Yield the text of `to_json`, one row at a time."""
    yield "[\n"
    for index, row in enumerate(zip(*columns.values(), strict=True)):
        # Only NaN differs from itself.
        record = {name: value if value == value else None for name, value in zip(columns, row, strict=True)}
        yield (",\n" if index else "") + json.dumps(record, ensure_ascii=False, default=_python_number)
    yield "\n]\n"


def to_json(columns: Columns) -> str:
    """Return a JSON list with one object per row. A missing value is null."""
    return "".join(json_chunks(columns))


def to_xlsx(sheets: Mapping[str, Columns]) -> bytes:
    """Return an xlsx workbook with a sheet for each table."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#DCEAF4", "bottom": 1})
        decimals = book.add_format({"num_format": "0.000"})
        for name, columns in sheets.items():
            sheet = book.add_worksheet(name)
            _write_headers(sheet, columns, heading)
            _write_rows(sheet, columns, decimals)
    return buffer.getvalue()


def _write_headers(sheet: Any, columns: Columns, style: Any) -> None:
    sheet.freeze_panes(1, 1)
    for column, (header, values) in enumerate(columns.items()):
        longest = max((len(value) for value in values[:200] if isinstance(value, str)), default=0)
        sheet.set_column(column, column, min(max(longest, len(header), 8) + 3, 60))
        sheet.write_string(0, column, header, style)


def _write_rows(sheet: Any, columns: Columns, decimals: Any) -> None:
    row = 0
    for row, cells in enumerate(zip(*columns.values(), strict=True), 1):
        for column, value in enumerate(cells):
            if isinstance(value, str):
                # xlsxwriter would take text between <r> and </r> for rich-text markup
                guard = " " if value.startswith("<r>") else ""
                sheet.write_string(row, column, guard + value[:_LONGEST_CELL])
            elif value is not None and math.isfinite(value):
                is_plain = float(value).is_integer() or abs(value) < 0.01
                sheet.write_number(row, column, float(value), None if is_plain else decimals)
    sheet.autofilter(0, 0, row, max(len(columns) - 1, 0))
