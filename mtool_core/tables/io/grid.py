"""The one table reader: from a file or pasted cells to a grid of text, and from that to headers and columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path

from mtool_core.base.errors import InputError, counted, join, quote
from mtool_core.base.files import MAX_BYTES, read_bytes, too_large
from mtool_core.base.remedies import Remedy
from mtool_core.tables.io import text, workbook
from mtool_core.tables.io.encodings import decode
from mtool_core.tables.io.limits import HEAD_ROWS, check_size

Suits = Callable[[list[list[str]]], bool]


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # empty unless it is a workbook
    delimiter: str = (
        ""  # empty where numbers were never text, so that their decimal mark is known to be a point
    )

    def as_text(self) -> str:
        """Tab-separated, as if pasted."""
        buffer = io.StringIO()
        csv.writer(buffer, delimiter="\t", lineterminator="\n").writerows(self.rows)
        return buffer.getvalue()


@dataclass(frozen=True)
class Table:
    """`labels` are the headers made unique. `numbers` are the rows' places in the file, from 1."""

    headers: list[str]
    labels: list[str]
    columns: list[Sequence[str]]
    numbers: list[int]
    overlong: list[int]  # rows with more cells than the header, whose values may have shifted
    notes: list[str]


def read_grid(
    source: str | Path | bytes, sheet: str = "", encoding: str = "", suits: Suits | None = None
) -> Grid:
    """Read a file, given by path or content. `suits` tells by its first rows whether a sheet is the one wanted."""
    content = source if isinstance(source, bytes) else read_bytes(source)
    if len(content) > MAX_BYTES:
        raise too_large("The file")
    if not workbook.is_workbook(content):
        if sheet:
            raise InputError(f"Sheet {quote(sheet)} was asked for, but this is a text file, not a workbook.")
        decoded, notes = decode(content, encoding)
        rows, delimiter = text.split_with_delimiter(decoded)
        return Grid(rows, notes, delimiter=delimiter)
    rows, name, names = workbook.read_sheet(content, sheet, suits)
    others = [quote(other) for other in names if other != name]
    return Grid(
        rows, [f"Read sheet {quote(name)}, not {join(others, 'or')}."] if others and not sheet else [], names
    )


def pasted_grid(cells: str) -> Grid:
    if len(cells) > MAX_BYTES:
        raise too_large("The pasted text")
    rows, delimiter = text.split_with_delimiter(cells.lstrip("\ufeff"))
    return Grid(rows, delimiter=delimiter)


def find_header(grid: Grid, recognised: Callable[[str], bool]) -> int:
    """The index of the row with the most recognised cells, else of the first that is as wide as the table."""
    head = grid.rows[:HEAD_ROWS]
    filled = [sum(map(bool, row)) for row in head]
    if not any(filled):
        raise InputError(f"The table is empty, or has nothing in its first {HEAD_ROWS} rows.")
    usual = Counter(count for count in filled if count).most_common(1)[0][0]
    scores = [(sum(map(recognised, row[:500])), count > 1) for row, count in zip(head, filled, strict=True)]
    if max(scores)[0]:
        return scores.index(max(scores))
    return next(at for at, count in enumerate(filled) if count >= min(usual, max(usual - 1, 2)))


def make_table(grid: Grid, header: int, is_unit: Callable[[str], bool] = lambda cell: False) -> Table:
    """Split a grid at its header row. A row of units under the header joins it."""
    headers = list(grid.rows[header])
    numbers = [at + 1 for at in range(header + 1, len(grid.rows)) if any(grid.rows[at])]
    notes = list(grid.notes)
    if titles := sum(map(any, grid.rows[:header])):
        notes.append(
            f"Row {header + 1} is the header; {counted(titles, 'row')} above it {'was' if titles == 1 else 'were'} skipped."
        )
    if numbers and _is_unit_row(units := grid.rows[numbers[0] - 1], is_unit):
        for at, unit in enumerate(units[: len(headers)]):
            headers[at] += f" ({unit.strip('()[]')})" if is_unit(unit) else ""
        notes.append(f"Row {numbers.pop(0)} was read as units.")
    if repeats := {number for number in numbers if grid.rows[number - 1] == grid.rows[header]}:
        numbers = [number for number in numbers if number not in repeats]
        notes.append(f"The header is repeated in {len(repeats)} more rows, which were skipped.")
    if not numbers:
        raise InputError(f"The table has a header in row {header + 1} but no rows under it.")
    rows = [grid.rows[number - 1] for number in numbers]
    if _has_row_names(headers, rows, grid.delimiter):
        headers.insert(0, "")
    width = len(headers)
    check_size(len(rows), width)
    overlong = [at for at, row in enumerate(rows) if len(row) > width and any(row[width:])]
    square = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
    return Table(headers, unique_labels(headers), _columns(square, width), numbers, overlong, notes)


def _columns(rows: list[list[str]], width: int) -> list[Sequence[str]]:
    """One at a time: `zip(*rows)` would hold an iterator for every row."""
    return [tuple(map(itemgetter(at), rows)) for at in range(width)]


def _is_unit_row(row: list[str], is_unit: Callable[[str], bool]) -> bool:
    return any(len(cell) > 1 and is_unit(cell) for cell in row) and not any(map(looks_numeric, row))


def _has_row_names(headers: list[str], rows: list[list[str]], delimiter: str) -> bool:
    """R's write.table gives every row one more cell than the header: its number or its name."""
    if delimiter == " " and all(len(row) == len(headers) + 1 and looks_numeric(row[1]) for row in rows):
        return len({row[0] for row in rows}) == len(rows)
    return (
        all(len(row) == len(headers) + 1 and row[0].isdecimal() for row in rows)
        and len({row[0] for row in rows}) == len(rows)
        and any(row[-1] for row in rows)
        and (rows[0][0] == "1" or not any(looks_numeric(row[1]) for row in rows))
    )


def unique_labels(headers: Iterable[str]) -> list[str]:
    seen: Counter[str] = Counter()
    labels = []
    for at, header in enumerate(headers, 1):
        label = " ".join(header.split()) or f"column {at}"
        seen[label] += 1
        labels.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
    return labels


def looks_numeric(cell: str) -> bool:
    return bool(
        re.fullmatch(r"[-+−]?(\d{1,3}(\s\d{3})*\s(?=\d{3}\b))?[\d.,]*\d\.?(\s?[eE][-+]?\d+)?", cell[:500])
    )


def decimal_mark(columns: Iterable[Sequence[str]]) -> str | None:
    """The decimal mark that these cells prove, if they prove just one. `1,234` and `1.234` prove nothing."""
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
            raise InputError(
                f"In column {quote(label)}, {pointed[0]} could have a decimal point or mean "
                f"{pointed[0].replace('.', '')}.",
                Remedy("read the point as a decimal mark", "decimal", "."),
                Remedy("read the point as a separator of thousands", "decimal", ","),
            )
