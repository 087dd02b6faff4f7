"""From a file, pasted cells or a data frame to a grid of text, and from that to headers and columns."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from mtool_core.base.errors import InputError, counted, join, printable, quote
from mtool_core.base.files import MAX_BYTES, read_bytes, too_large
from mtool_core.base.remedies import Remedy
from mtool_core.tables.io import text, workbook
from mtool_core.tables.io.limits import HEAD_ROWS, check_size
from mtool_core.tables.io.text import decode
from mtool_core.tables.io.writing import columns_of

Suits = Callable[[list[list[str]]], bool]


@dataclass(frozen=True)
class Grid:
    """The cells of a file or a sheet, as text, before its header is found.

    Attributes
    ----------
    rows
        The cells of each row. Blank rows are kept.
    notes
        Messages on how the file was read.
    sheets
        The names of the sheets, if the file is a workbook.
    delimiter
        The character between the cells. It is empty if the numbers were never text, so their decimal mark is a point.
    """

    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    delimiter: str = ""

    def as_text(self) -> str:
        """Return the cells separated by tabs, as if they were pasted."""
        buffer = io.StringIO()
        csv.writer(buffer, delimiter="\t", lineterminator="\n").writerows(self.rows)
        return buffer.getvalue()


@dataclass(frozen=True)
class Table:
    """A header and the columns of text under it.

    Attributes
    ----------
    headers
        The headers as they are written.
    labels
        The headers made unique, by which messages and options name the columns.
    columns
        The cells of each column.
    numbers
        Each row's number in the file, counted from 1.
    overlong
        The indices of the rows with more cells than the header, whose values may have shifted.
    notes
        Messages on how the table was read.
    """

    headers: list[str]
    labels: list[str]
    columns: list[Sequence[str]]
    numbers: list[int]
    overlong: list[int]
    notes: list[str]


def read_grid(
    source: str | Path | bytes, sheet: str = "", encoding: str = "", suits: Suits | None = None
) -> Grid:
    """Return the cells of a file, given by path or content. `suits` tells by its first rows whether a sheet is wanted."""
    content = source if isinstance(source, bytes) else read_bytes(source)
    if len(content) > MAX_BYTES:
        raise too_large("The file")
    if not workbook.is_workbook(content):
        if sheet:
            raise InputError(
                f"You chose sheet {quote(sheet)}, but this is a text file, which has no sheets. Remove the choice of sheet."
            )
        decoded, notes = decode(content, encoding)
        rows, delimiter = text.split_with_delimiter(decoded)
        return Grid(rows, notes, delimiter=delimiter)
    rows, name, names = workbook.read_sheet(content, sheet, suits)
    others = [quote(other) for other in names if other != name]
    if others and not sheet:
        return Grid(rows, [f"mtool read sheet {quote(name)}, not {join(others, 'or')}."], names)
    return Grid(rows, [], names)


def pasted_grid(cells: str) -> Grid:
    """Return the cells of delimited text."""
    if len(cells) > MAX_BYTES:
        raise too_large("The pasted text")
    rows, delimiter = text.split_with_delimiter(cells.lstrip("\ufeff"))
    return Grid(rows, delimiter=delimiter)


def find_header(grid: Grid, recognised: Callable[[str], bool]) -> int:
    """Return the index of the row with the most recognised cells, or else of the first that is as wide as the table."""
    head = grid.rows[:HEAD_ROWS]
    widths = [sum(map(bool, row)) for row in head]
    if not any(widths):
        raise InputError(f"The table is empty, or has nothing in its first {HEAD_ROWS} rows.")
    # Among rows with equally many recognised cells, one with several cells comes before a title.
    scores = [(sum(map(recognised, row[:500])), width > 1) for row, width in zip(head, widths, strict=True)]
    most_recognised, _ = max(scores)
    if most_recognised:
        return scores.index(max(scores))
    usual_width, _ = Counter(width for width in widths if width).most_common(1)[0]
    least_width = usual_width - 1 if usual_width > 2 else usual_width  # the corner cell may be blank
    return next(index for index, width in enumerate(widths) if width >= least_width)


def make_table(grid: Grid, header: int, is_unit: Callable[[str], bool] = lambda cell: False) -> Table:
    """Return the table under the row with the index `header`. A row of units under the header joins it."""
    headers = list(grid.rows[header])
    numbers = [index + 1 for index in range(header + 1, len(grid.rows)) if any(grid.rows[index])]
    notes = [*grid.notes, *_note_on_titles(grid, header)]
    if numbers and _is_unit_row(grid.rows[numbers[0] - 1], is_unit):
        unit_row = numbers.pop(0)
        _add_units(headers, grid.rows[unit_row - 1], is_unit)
        notes.append(f"Row {unit_row} was read as units.")
    repeats = {number for number in numbers if grid.rows[number - 1] == grid.rows[header]}
    if repeats:
        numbers = [number for number in numbers if number not in repeats]
        notes.append(f"The header is repeated in {len(repeats)} more rows, which were skipped.")
    if not numbers:
        raise InputError(f"The table has a header in row {header + 1} but no rows under it.")
    rows = [grid.rows[number - 1] for number in numbers]
    if _has_row_names(headers, rows, grid.delimiter):
        headers.insert(0, "")
    check_size(len(rows), len(headers))
    columns, overlong = _columns(rows, len(headers))
    return Table(headers, unique_labels(headers), columns, numbers, overlong, notes)


def _note_on_titles(grid: Grid, header: int) -> list[str]:
    titles = sum(map(any, grid.rows[:header]))
    if not titles:
        return []
    verb = "was" if titles == 1 else "were"
    return [f"Row {header + 1} is the header; {counted(titles, 'row')} above it {verb} skipped."]


def _add_units(headers: list[str], units: list[str], is_unit: Callable[[str], bool]) -> None:
    for column, unit in enumerate(units[: len(headers)]):
        if is_unit(unit):
            headers[column] += f" ({unit.strip('()[]')})"


def _columns(rows: list[list[str]], width: int) -> tuple[list[Sequence[str]], list[int]]:
    """Return `width` columns, and the indices of the rows that have values beyond them."""
    overlong = [index for index, row in enumerate(rows) if len(row) > width and any(row[width:])]
    rows = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
    # One column at a time, because `zip(*rows)` would hold an iterator for every row.
    return [tuple(map(itemgetter(column), rows)) for column in range(width)], overlong


def _is_unit_row(row: list[str], is_unit: Callable[[str], bool]) -> bool:
    return any(len(cell) > 1 and is_unit(cell) for cell in row) and not any(map(looks_numeric, row))


def _has_row_names(headers: list[str], rows: list[list[str]], delimiter: str) -> bool:
    """R's write.table gives every row one more cell than the header: its number or its name."""
    if any(len(row) != len(headers) + 1 for row in rows) or len({row[0] for row in rows}) < len(rows):
        return False
    if delimiter == " " and all(looks_numeric(row[1]) for row in rows):
        return True
    return _are_numbered(rows)


def _are_numbered(rows: list[list[str]]) -> bool:
    if not all(row[0].isdecimal() for row in rows) or not any(row[-1] for row in rows):
        return False
    return rows[0][0] == "1" or not any(looks_numeric(row[1]) for row in rows)


def unique_labels(headers: Iterable[str]) -> list[str]:
    """Return the headers made unique: a second `k` is `k #2`, and a blank third header is `column 3`."""
    seen: Counter[str] = Counter()
    labels = []
    for number, header in enumerate(headers, 1):
        label = " ".join(header.split()) or f"column {number}"
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
    return labels


def looks_numeric(cell: str) -> bool:
    """Return whether a cell looks like one number, with either decimal mark."""
    return bool(
        re.fullmatch(r"[-+−]?(\d{1,3}(\s\d{3})*\s(?=\d{3}\b))?[\d.,]*\d\.?(\s?[eE][-+]?\d+)?", cell[:500])
    )


def decimal_mark(columns: Iterable[Sequence[str]]) -> str | None:
    """Return the decimal mark if these cells prove just one, or else None. `1,234` and `1.234` prove nothing."""
    cells = "\n".join("\n".join(set(column)) for column in columns)
    proven = [
        mark
        for mark in ".,"
        if mark in cells
        and re.search(rf"(?m)^[-−]?(0\{mark}\d+|\d+\{mark}(\d{{1,2}}|\d{{4,}})|\d{{4,}}\{mark}\d+)$", cells)
    ]
    return proven[0] if len(proven) == 1 else None


def require_one_decimal_mark(label: str, cells: Sequence[str], delimiter: str) -> None:
    """Stop if a column could hold thousands marked by points, as `3.100` beside `810` does.

    Call it where no other cell proves the decimal mark. Among commas, only a trailing zero raises the doubt.
    """
    distinct = set(cells)
    pointed = sorted(cell for cell in distinct if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", cell))
    if delimiter and pointed and any(cell.isdecimal() and cell != "0" for cell in distinct):
        if delimiter != "," or any(cell.endswith("0") for cell in pointed):
            as_decimal, as_thousands = pointed[0].rstrip("0").rstrip("."), pointed[0].replace(".", "")
            raise InputError(
                f"In column {quote(label)}, the point in {pointed[0]} may be a decimal mark or a separator of thousands. "
                f"So the value could be {as_decimal} or {as_thousands}.",
                Remedy(f"read it as {as_decimal} (the decimal mark is a point)", "decimal", "."),
                Remedy(f"read it as {as_thousands} (the decimal mark is a comma)", "decimal", ","),
            )


def is_text(source: object) -> bool:
    """Return whether the source is a table's text and not a path. A table has at least two lines, and a path has one."""
    return isinstance(source, str) and ("\n" in source.strip() or "\r" in source.strip())


def grid_of(source: Any, sheet: str = "", encoding: str = "", suits: Suits | None = None) -> Grid:
    """Return the cells of a path, a file's content, an open file, text, a data frame, a mapping or a list of rows.

    Examples
    --------
    >>> grid_of({"stock": ["A", "B"], "tmax": [12, 30]}).rows
    [['stock', 'tmax'], ['A', '12'], ['B', '30']]
    """
    if hasattr(source, "read"):
        content = source.read()
        if isinstance(content, str):
            return pasted_grid(content)
        return read_grid(content, sheet, encoding, suits)
    if is_text(source):
        return pasted_grid(source)
    if isinstance(source, bytes):
        return read_grid(source, sheet, encoding, suits)
    if isinstance(source, str | PathLike):
        return read_grid(Path(fspath(source)), sheet, encoding, suits)
    if hasattr(source, "to_csv"):
        return _of_frame(source)
    if isinstance(source, Mapping):
        return _of_mapping(source)
    if not isinstance(source, Iterable):
        raise InputError(
            f"A table must be a path, text, a data frame or a mapping, not {type(source).__name__}."
        )
    return _of_rows(list(source))


def _of_rows(rows: list[Any]) -> Grid:
    """Each row is a record, a list of cells or a single value."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_mapping(columns_of(rows))
    return Grid([list(map(_cell, row)) if _is_list(row) else [_cell(row)] for row in rows])


def _of_frame(frame: Any) -> Grid:
    """An index is a column unless it only numbers the rows, as whole numbers with no name do."""
    index = frame.index
    numbered = index.dtype.kind == "i" and not any(index.names)
    by_year = numbered and len(index) > 0 and index.min() > 1800 and index.max() < 2100
    return replace(pasted_grid(frame.to_csv(sep="\t", index=not numbered or by_year)), delimiter="")


def _of_mapping(mapping: Mapping[Any, Any]) -> Grid:
    values = list(mapping.values())
    if values and all(isinstance(value, Mapping) for value in values):
        return _of_named_rows(mapping)
    if any(map(_is_list, values)):
        return _of_columns(mapping)
    if any(isinstance(key, str) for key in mapping):  # one row, as in {"tmax": 28, "k": 0.1}
        return Grid([list(map(_cell, mapping)), list(map(_cell, values))])
    return Grid(
        [[_cell(key), _cell(value)] for key, value in mapping.items()]
    )  # such as a count for each age


def _of_named_rows(records: Mapping[Any, Mapping[Any, Any]]) -> Grid:
    headers = list(dict.fromkeys(header for record in records.values() for header in record))
    rows = [["", *map(_cell, headers)]]
    for name, record in records.items():
        rows.append([_cell(name), *(_cell(record.get(header)) for header in headers)])
    return Grid(rows)


def _of_columns(columns: Mapping[Any, Any]) -> Grid:
    """A single value among the columns serves every row."""
    lists = {header: list(values) for header, values in columns.items() if _is_list(values)}
    lengths = {len(values) for values in lists.values()}
    if len(lengths) > 1:
        raise InputError(f"The columns differ in length: from {min(lengths)} to {max(lengths)} values.")
    row_count = lengths.pop()
    check_size(row_count, len(columns))
    cells = [
        map(_cell, lists[header]) if header in lists else [_cell(value)] * row_count
        for header, value in columns.items()
    ]
    return Grid([list(map(_cell, columns)), *map(list, zip(*cells, strict=True))])


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return "; ".join(map(_cell, value)) if _is_list(value) else printable(str(value)).strip()
