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
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def columns_of(records: Sequence[Mapping[str, Any]], headers: Iterable[str] = ()) -> dict[str, list[Any]]:
    names = dict.fromkeys([*headers, *(name for record in records for name in record)])
    return {name: [record.get(name) for record in records] for name in names}


def rows_of(columns: Columns) -> list[dict[str, Any]]:
    """One record per row, with None where there is no value."""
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
    """Adjacent columns of numbers as one text per row. orjson writes the digits of `repr`, many times faster."""
    import orjson

    table = np.ascontiguousarray(np.column_stack(columns))
    rows = (
        orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
        .replace(b"null", b"")
        .decode()
        .split("],[")
    )
    size = np.abs(table)
    for at in np.flatnonzero(
        (((size > 0) & (size < 1e-4)) | (size >= 1e16)).any(axis=1)
    ):  # but other exponents
        rows[at] = ",".join(map(_cell, table[at].tolist()))
    return rows


def _text_cells(values: Any) -> Iterable[str]:
    """Most texts of a long table repeat."""
    written = {value: _cell(value) for value in {value for value in values if isinstance(value, str)}}
    return [written[value] if isinstance(value, str) else _cell(value) for value in values]


def csv_chunks(columns: Columns, size: int = 4000) -> Iterator[str]:
    yield ",".join(map(_cell, columns)) + "\n"
    for start in range(0, len(next(iter(columns.values()), ())), size):
        parts: list[Iterable[str]] = []
        for are_floats, run in groupby(
            (values[start : start + size] for values in columns.values()), _is_floats
        ):
            adjacent = list(run)
            parts += [_number_rows(adjacent)] if are_floats else map(_text_cells, adjacent)
        yield "\n".join(map(",".join, zip(*parts, strict=True))) + "\n"


def to_csv(columns: Columns) -> str:
    """Numbers are at full precision. Text that a spreadsheet would run gets a leading apostrophe."""
    return "".join(csv_chunks(columns))


def json_chunks(columns: Columns) -> Iterator[str]:
    yield "[\n"
    for at, row in enumerate(zip(*columns.values(), strict=True)):
        record = {name: v if v == v else None for name, v in zip(columns, row, strict=True)}
        yield (",\n" if at else "") + json.dumps(record, ensure_ascii=False)
    yield "\n]\n"


def to_json(columns: Columns) -> str:
    """A list with one object per row. No value is null."""
    return "".join(json_chunks(columns))


def to_xlsx(sheets: Mapping[str, Columns]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#DCEAF4", "bottom": 1})
        decimals = book.add_format({"num_format": "0.000"})
        for name, columns in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for at, (header, values) in enumerate(columns.items()):
                longest = max((len(value) for value in values[:200] if isinstance(value, str)), default=0)
                sheet.set_column(at, at, min(max(longest, len(header), 8) + 3, 60))
                sheet.write_string(0, at, header, heading)
            row = 0
            for row, cells in enumerate(zip(*columns.values(), strict=True), 1):
                for at, value in enumerate(cells):
                    if isinstance(value, str):
                        # xlsxwriter would take text between <r> and </r> for rich-text markup
                        sheet.write_string(row, at, (" " if value.startswith("<r>") else "") + value[:32000])
                    elif value is not None and math.isfinite(value):
                        plain = float(value).is_integer() or abs(value) < 0.01
                        sheet.write_number(row, at, float(value), None if plain else decimals)
            sheet.autofilter(0, 0, row, max(len(columns) - 1, 0))
    return buffer.getvalue()
