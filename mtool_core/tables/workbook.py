"""Cells from xlsx, xls and ods workbooks."""

import io
import re
import zipfile
import zlib

from mtool_core.base.errors import InputError, unknown
from mtool_core.base.files import MAX_BYTES, too_large
from mtool_core.base.parsing import exact
from mtool_core.tables.limits import check_size

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = "This workbook cannot be read: it is damaged, protected by a password, or not xlsx, xls or ods."


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _XLS))


def read_sheet(content: bytes, sheet: str = "") -> tuple[list[list[str]], str, list[str]]:
    """The rows of one sheet, its name, and the names of all. By default it is the first with a table."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    if content.startswith(_ZIP):
        _check_packed(content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if sheet and sheet not in names:
            if not (sheet.isdecimal() and 1 <= int(sheet) <= len(names)):
                raise unknown("sheet", sheet, names)
            sheet = names[int(sheet) - 1]
        visible = [item.name for item in book.sheets_metadata if item.visible == SheetVisibleEnum.Visible]
        candidates = [sheet] if sheet else visible or names
        for name in [*candidates, candidates[0]]:
            cells = book.get_sheet_by_name(name)
            check_size(cells.height, cells.width)
            values = cells.to_python(skip_empty_area=False)
            if any(isinstance(value, int | float) for row in values for value in row):
                break
    except (CalamineError, OSError, IndexError):
        raise InputError(_UNREADABLE) from None
    return [[_text(value) for value in row] for row in values], name, names


def _text(value: object) -> str:
    return exact(value) if isinstance(value, float) else str(value).strip()


def _check_packed(content: bytes) -> None:
    """Refuse what would unpack to too much, or whose few cells lie so far apart that the grid would be vast."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise too_large("Unpacked, the workbook")
            for member in archive.infolist():
                with archive.open(member) as file:
                    xml = file.read(member.file_size)
                if "worksheets/" in member.filename:
                    check_size(*_xlsx_extent(xml))
                elif member.filename == "content.xml":
                    for table in xml.split(b"</table:table>"):
                        check_size(*_ods_extent(table))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(_UNREADABLE) from None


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
