"""Cells from xlsx, xls and ods workbooks."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from mtool_core.base.errors import InputError, printable, unknown
from mtool_core.base.files import MAX_BYTES, too_large
from mtool_core.base.parsing import exact
from mtool_core.tables.io import xlsx
from mtool_core.tables.io.limits import check_size

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SPARSE = 3_000_000  # cells, past which a sheet must be mostly filled
_UNREADABLE = "This workbook cannot be read: it is damaged, protected by a password, or not xlsx, xls or ods."


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _XLS))


def read_sheet(
    content: bytes, sheet: str = "", suits: Callable[[list[list[str]]], bool] | None = None
) -> tuple[list[list[str]], str, list[str]]:
    """The rows of one sheet, its name, and the names of all.

    By default it is the first that has numbers and whose first rows pass `suits`, or else the first that has numbers.
    """
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _unreadable():
        if content.startswith(_ZIP):
            _check_packed(content)
            content = xlsx.mended(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if sheet and sheet not in names:
            if not (sheet.isdecimal() and len(sheet) < 6 and 1 <= int(sheet) <= len(names)):
                raise unknown("sheet", sheet, names)
            sheet = names[int(sheet) - 1]
        visible = [item.name for item in book.sheets_metadata if item.visible == SheetVisibleEnum.Visible]
        candidates, with_numbers = [sheet] if sheet else visible or names, []
        for name in candidates:
            rows = _rows(book.get_sheet_by_name(name))
            if len(candidates) == 1:
                return rows, name, names
            if any(cell[-1:].isdecimal() and cell[0] in "-0123456789" for row in rows for cell in row):
                if not suits or suits(rows[:200]):
                    return rows, name, names
                with_numbers.append(name)
        name = (with_numbers or candidates)[0]
        return _rows(book.get_sheet_by_name(name)), name, names


@contextmanager
def _unreadable() -> Iterator[None]:
    """The library reports a damaged file in many ways, a panic of its compiled core among them."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException:
        raise InputError(_UNREADABLE) from None


def _rows(cells: "CalamineSheet") -> list[list[str]]:
    """A merged cell's value fills its whole range, unless it is a title with a row to itself."""
    check_size(cells.height, cells.width)
    text = lru_cache(maxsize=2**16, typed=True)(_text)
    rows: list[list[Any]] = cells.to_python(skip_empty_area=False)
    for row in rows:
        row[:] = map(text, row)
    for (top, left), (bottom, right) in cells.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and (top < bottom or sum(map(bool, rows[top])) > 1):
            value, width = rows[top][left], len(rows[top][left : right + 1])
            for row in rows[top : bottom + 1]:
                if any(row):
                    row[left : left + width] = [value] * width
    return rows


def _text(value: object) -> str:
    return exact(value) if isinstance(value, float) else printable(str(value)).strip()


def _check_packed(content: bytes) -> None:
    """Refuse what would unpack to too much, or whose few cells lie so far apart that the grid would be vast."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise too_large("Unpacked, the workbook")
        for member in archive.infolist():
            with archive.open(member) as file:
                xml = file.read(member.file_size)
            if "worksheets/" in member.filename:
                _check_extent(*_xlsx_extent(xml), len(xml))
            elif member.filename == "content.xml":
                for table in xml.split(b"</table:table>"):
                    _check_extent(*_ods_extent(table), len(table))


def _check_extent(rows: int, columns: int, size: int) -> None:
    """A cell with a value takes some 20 bytes of XML, so a grid with more cells than bytes is nearly all gaps."""
    check_size(rows, columns)
    if rows * columns > max(_SPARSE, size / 8):
        raise InputError(
            f"A sheet reaches row {rows:,} and column {columns:,}, but is nearly empty. "
            "Delete the stray cells far from the table, or save the table as CSV."
        )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in re.finditer(
        rb'c [^>]*?r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', xml
    ):  # not the empty, self-closing ones
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    columns = (sum((letter - 64) * 26**at for at, letter in enumerate(name[::-1])) for name in letters)
    return rows, max(columns, default=0)


def _ods_extent(xml: bytes) -> tuple[int, int]:
    row = column = rows = columns = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table-(row|cell)(?=[\s/>])([^>]*)>", xml):
        repeated = re.search(rb'-repeated="(\d{1,12})"', tag[2])
        count = int(repeated[1]) if repeated else 1
        row, column = (row + count, 0) if tag[1] == b"row" else (row, column + count)
        if b"value-type" in tag[2]:
            rows, columns = row, max(columns, column)
    return rows, columns
