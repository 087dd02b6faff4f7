"""Cells from xlsx, xls and ods workbooks."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mtool_core.base.errors import InputError, printable, unknown
from mtool_core.base.files import MAX_BYTES, too_large
from mtool_core.base.parsing import exact
from mtool_core.tables.io.limits import SAMPLED_ROWS, check_size

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SPARSE = 3_000_000  # cells, past which a sheet must be mostly filled
_UNREADABLE = "This workbook cannot be read: it is damaged, protected by a password, or not xlsx, xls or ods."
_CELL = re.compile(rb"<((?:\w+:)?)c ([^>]*?)(?<!/)>(.*?)</\1c>", re.DOTALL)
_ODS_CELL = re.compile(
    rb'<table:table-cell((?=[^<>]*value-type="(?:percentage|error)")[^<>]*?)'
    rb"(?:/>|>((?:(?!<table:table-cell).)*?)</table:table-cell>)",
    re.DOTALL,
)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_PERCENT_FORMATS = (b"9", b"10")  # among the number formats that are built into xlsx
_FIRST_DATE_FORMAT = 14
_LAST_DATE = 2_958_465  # 9999-12-31
UNCOMPUTED = "a formula with no stored value"
WHY_UNCOMPUTED = (
    "The cell holds a formula, but the file does not store its result. "
    "Open the file in a spreadsheet program, recalculate it, and save it again"
)


def is_workbook(content: bytes) -> bool:
    """Return whether a file begins as an xlsx, xls or ods workbook does."""
    return content.startswith((_ZIP, _XLS))


def read_sheet(
    content: bytes, sheet: str = "", suits: Callable[[list[list[str]]], bool] | None = None
) -> tuple[list[list[str]], str, list[str]]:
    """Return the rows of one sheet, its name, and the names of all sheets.

    `sheet` is a name, or a number counted from 1. Without it, the sheet is the first that has numbers and whose first
    rows pass `suits`, or else the first that has numbers.
    """
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _unreadable():
        if content.startswith(_ZIP):
            _check_packed(content)
            content = mended(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if sheet:
            candidates = [_sheet_name(sheet, names)]
        else:
            visible = [item.name for item in book.sheets_metadata if item.visible == SheetVisibleEnum.Visible]
            candidates = visible or names
        rows, name = _best_sheet(book, candidates, suits)
        return rows, name, names


def _sheet_name(sheet: str, names: list[str]) -> str:
    if sheet in names:
        return sheet
    if sheet.isdecimal() and len(sheet) < 6 and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise unknown("sheet", sheet, names)


def _best_sheet(
    book: "CalamineWorkbook", candidates: list[str], suits: Callable[[list[list[str]]], bool] | None
) -> tuple[list[list[str]], str]:
    with_numbers = []
    if len(candidates) > 1:
        for name in candidates:
            rows = _rows(book.get_sheet_by_name(name))
            if _has_numbers(rows):
                if not suits or suits(rows[:SAMPLED_ROWS]):
                    return rows, name
                with_numbers.append(name)
    name = (with_numbers or candidates)[0]
    return _rows(book.get_sheet_by_name(name)), name


def _has_numbers(rows: list[list[str]]) -> bool:
    return any(cell[-1:].isdecimal() and cell[0] in "-0123456789" for row in rows for cell in row)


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
            f"A sheet of the workbook extends to row {rows:,} and column {columns:,}, but is nearly empty. "
            "Delete the cells that are far from the table, or save the table as CSV."
        )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    """Return the last row and the last column that hold a value. Empty cells close their own tag, and are skipped."""
    last_row, column_names = 0, set()
    for cell in re.finditer(rb'c [^>]*?r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', xml):
        column_names.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    return last_row, max(map(_column_number, column_names), default=0)


def _column_number(name: bytes) -> int:
    """Column A is 1, and column AA is 27."""
    number = 0
    for letter in name:
        number = 26 * number + letter - ord("A") + 1
    return number


def _ods_extent(xml: bytes) -> tuple[int, int]:
    row = column = rows = columns = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table-(row|cell)(?=[\s/>])([^>]*)>", xml):
        repeated = re.search(rb'-repeated="(\d{1,12})"', tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"row":
            row, column = row + count, 0
        else:
            column += count
        if b"value-type" in tag[2]:
            rows, columns = row, max(columns, column)
    return rows, columns


def mended(content: bytes) -> bytes:
    """Return an xlsx or ods file in which the cells that the workbook library would misread are replaced by text.

    The library reads an error, or a formula with no stored value, as an empty cell. It drops a percent sign, and it
    fails on a date beyond the calendar.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        changed = _mended_sheets(archive)
        if not changed:
            return content
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, changed.get(name) or archive.read(name))
        return buffer.getvalue()


def _mended_sheets(archive: zipfile.ZipFile) -> dict[str, bytes]:
    """Return the new XML of each sheet that had to change."""
    names = archive.namelist()
    if "content.xml" in names:
        xml = archive.read("content.xml")
        new_xml = _ODS_CELL.sub(_mended_ods_cell, xml) if b'"percentage"' in xml or b'"error"' in xml else xml
        return {"content.xml": new_xml} if new_xml != xml else {}
    sheets = [name for name in names if "worksheets/" in name and name.endswith(".xml")]
    if not sheets:
        return {}
    percent, dates = _styles(b"".join(archive.read(name) for name in names if name.endswith("styles.xml")))
    changed = {}
    for name in sheets:
        xml = archive.read(name)
        if _may_be_misread(xml, percent | dates):
            new_xml = _CELL.sub(lambda cell: _mended_cell(cell, percent, dates), xml)
            if new_xml != xml:
                changed[name] = new_xml
    return changed


def _mended_ods_cell(cell: re.Match[bytes]) -> bytes:
    attributes, inside = cell[1], cell[2] or b""
    if _attribute(attributes, b"calcext:value-type") == b"error":
        text = re.sub(rb"<[^>]*>", b"", inside)  # such as #DIV/0!
    else:
        try:
            text = f"{float(_attribute(attributes, b'office:value')) * 100:.15g}%".encode()
        except ValueError:
            return cell[0]
    extent = b"".join(
        re.findall(rb' table:number-[\w-]+="\d+"', attributes)
    )  # a cell may be repeated or merged
    return b'<table:table-cell%s office:value-type="string"><text:p>%s</text:p></table:table-cell>' % (
        extent,
        text,
    )


def _may_be_misread(xml: bytes, styles: set[bytes]) -> bool:
    """Return whether a sheet has an error, a formula or a cell in one of these styles."""
    return b't="e"' in xml or bool(_FORMULA.search(xml)) or any(b's="%s"' % style in xml for style in styles)


def _styles(xml: bytes) -> tuple[set[bytes], set[bytes]]:
    """Return the positions of the cell styles that show a percentage, and of those that may show a date or a time."""
    custom_formats = {}
    for tag in re.findall(rb"numFmt [^>]*", xml):
        without_literal_text = re.sub(rb"&quot;.*?&quot;|\\.", b"", _attribute(tag, b"formatCode"))
        custom_formats[_attribute(tag, b"numFmtId")] = without_literal_text
    section = re.search(rb"cellXfs[^>]*>(.*?)cellXfs>", xml, re.DOTALL)
    percent, dates = set(), set()
    for position, tag in enumerate(re.findall(rb"[<:]xf\b[^>]*", section[1] if section else b"")):
        format_id = _attribute(tag, b"numFmtId")
        if format_id in _PERCENT_FORMATS or b"%" in custom_formats.get(format_id, b""):
            percent.add(b"%d" % position)
        elif format_id in custom_formats:
            if re.search(rb"[dmyhs]", custom_formats[format_id].lower()):
                dates.add(b"%d" % position)
        elif format_id.isdigit() and int(format_id) >= _FIRST_DATE_FORMAT:
            dates.add(b"%d" % position)
    return percent, dates


def _attribute(tag: bytes, name: bytes) -> bytes:
    match = re.search(rb'(?:^|\s)%s="([^"]*)"' % name, tag)
    return match[1] if match else b""


def _mended_cell(cell: re.Match[bytes], percent: set[bytes], dates: set[bytes]) -> bytes:
    prefix, attributes, inside = cell.groups()
    text = _text_instead(attributes, inside, percent, dates)
    if text is None:
        return cell[0]
    place = re.sub(rb'(?:^|\s)[st]="[^"]*"', b"", attributes)
    return b'<%(p)sc %(place)s t="inlineStr"><%(p)sis><%(p)st>%(text)s</%(p)st></%(p)sis></%(p)sc>' % {
        b"p": prefix,
        b"place": place,
        b"text": escape(text).encode(),
    }


def _text_instead(attributes: bytes, inside: bytes, percent: set[bytes], dates: set[bytes]) -> str | None:
    """Return the text that is to replace a cell, or None if the library reads the cell correctly."""
    cell_type, style, value = (
        _attribute(attributes, b"t"),
        _attribute(attributes, b"s"),
        _VALUE.search(inside),
    )
    if cell_type == b"e" and value:  # an error, such as #DIV/0!
        return value[1].decode(errors="replace")
    if cell_type not in (b"", b"n"):  # not a number
        return None
    if not value:
        return UNCOMPUTED if _FORMULA.search(inside) else None
    if style not in percent | dates:
        return None
    try:
        number = float(value[1])
    except ValueError:
        return None
    if style in percent:
        return f"{number * 100:.15g}%"
    return None if abs(number) <= _LAST_DATE else f"the date or time numbered {number:g}"


def is_office_zip(source: bytes | Path) -> bool:
    """Return whether this is a zip that lists the types of its parts, as a workbook does."""
    try:
        with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as archive:
            return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False
