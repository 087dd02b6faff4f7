"""What the workbook library would get wrong in an xlsx file, put right in its XML before it is read.

The library reads an error, or a formula with no stored value, as an empty cell; drops a percent sign; and fails on a
date beyond the calendar.
"""

import io
import re
import zipfile
from html import escape

_CELL = re.compile(rb"<((?:\w+:)?)c ([^>]*?)(?<!/)>(.*?)</\1c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LAST_DATE = 2_958_465  # 9999-12-31
UNCOMPUTED = "a formula with no stored value"


def mended(content: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if not (sheets := [name for name in names if "worksheets/" in name and name.endswith(".xml")]):
            return content
        styles = b"".join(archive.read(name) for name in names if name.endswith("styles.xml"))
        percent, dates = _styles(styles)
        changed = {}
        for name in sheets:
            xml = archive.read(name)
            suspect = (
                b't="e"' in xml
                or _FORMULA.search(xml)
                or any(b's="%s"' % at in xml for at in percent | dates)
            )
            if suspect and (new := _CELL.sub(lambda cell: _mended_cell(cell, percent, dates), xml)) != xml:
                changed[name] = new
        if not changed:
            return content
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(names):
                copy.writestr(name, changed.get(name) or archive.read(name))
        return buffer.getvalue()


def _styles(xml: bytes) -> tuple[set[bytes], set[bytes]]:
    """The positions of the cell styles that show a percentage, and of those that may show a date or a time."""
    codes = {
        _attribute(tag, b"numFmtId"): re.sub(rb"&quot;.*?&quot;|\\.", b"", _attribute(tag, b"formatCode"))
        for tag in re.findall(rb"numFmt [^>]*", xml)
    }
    section = re.search(rb"cellXfs[^>]*>(.*?)cellXfs>", xml, re.DOTALL)
    percent, dates = set(), set()
    for at, tag in enumerate(re.findall(rb"[<:]xf\b[^>]*", section[1] if section else b"")):
        number = _attribute(tag, b"numFmtId")
        if number in (b"9", b"10") or b"%" in codes.get(number, b""):
            percent.add(b"%d" % at)
        elif (
            re.search(rb"[dmyhs]", codes[number].lower())
            if number in codes
            else number.isdigit() and int(number) >= 14
        ):
            dates.add(b"%d" % at)
    return percent, dates


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb'(?:^|\s)%s="([^"]*)"' % name, tag)
    return found[1] if found else b""


def _mended_cell(cell: re.Match[bytes], percent: set[bytes], dates: set[bytes]) -> bytes:
    prefix, attributes, inside = cell.groups()
    kind, style, value = _attribute(attributes, b"t"), _attribute(attributes, b"s"), _VALUE.search(inside)
    if kind == b"e" and value:
        text = value[1].decode(errors="replace")
    elif not value and kind in (b"", b"n") and _FORMULA.search(inside):
        text = UNCOMPUTED
    elif value and kind in (b"", b"n") and style in percent | dates:
        try:
            number = float(value[1])
        except ValueError:
            return cell[0]
        if style in dates and abs(number) <= _LAST_DATE:
            return cell[0]
        text = f"{number * 100:.15g}%" if style in percent else f"the date or time numbered {number:g}"
    else:
        return cell[0]
    place = re.sub(rb'(?:^|\s)[st]="[^"]*"', b"", attributes)
    return b'<%(p)sc %(place)s t="inlineStr"><%(p)sis><%(p)st>%(text)s</%(p)st></%(p)sis></%(p)sc>' % {
        b"p": prefix,
        b"place": place,
        b"text": escape(text).encode(),
    }
