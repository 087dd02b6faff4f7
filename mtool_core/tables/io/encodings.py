"""From a text file's bytes to its characters."""

import codecs
import re
from typing import NamedTuple

from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class CodePage(NamedTuple):
    """An encoding older than UTF-8: its `name` for users and, if its script is not Latin, the ranges of its `letters`."""

    name: str
    letters: str = ""


CODE_PAGES = {
    "cp1252": CodePage("Western European"),
    "cp1250": CodePage("Central European"),
    "cp1257": CodePage("Baltic"),
    "cp1254": CodePage("Turkish"),
    "mac_roman": CodePage("Old Macintosh"),
    "cp1251": CodePage("Cyrillic", "А-яЁёЄєІіЇї"),
    "cp1253": CodePage("Greek", "Ά-ώ"),
    "cp1255": CodePage("Hebrew", "\u05d0-\u05ea"),
    "cp1256": CodePage("Arabic", "\u060c-\u06d2"),
    "cp874": CodePage("Thai", "\u0e01-\u0e4e"),
    "cp932": CodePage("Japanese", "\u3041-\u30ff\u4e00-\u9fff"),
    "gb18030": CodePage("Chinese", "\u4e00-\u9fff"),
    "cp950": CodePage("Traditional Chinese", "\u4e00-\u9fff"),
    "cp949": CodePage("Korean", "\uac00-\ud7a3"),
}
_SIGNS = "\x00-\x7f\xa0°±×µ–—‘’“”«»…№∞℃·\u3000-\u3011\uff01-\uff5e"
_ASCII = bytes(range(128)).decode()
_ENOUGH = 600  # bytes outside ASCII, from which a detector can tell one script from another


def decode(content: bytes, encoding: str = "") -> tuple[str, list[str]]:
    """Return the text of a file, and a note if its encoding had to be guessed."""
    encoding = encoding or _evident_encoding(content)
    notes: list[str] = []
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {quote(encoding)}. Try cp1252, cp1250 or utf-8.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"The file is not valid {encoding} text. Save it again as CSV UTF-8.") from None
        encoding = _guessed_encoding(content)
        text = content.decode(encoding, errors="replace")
        note = f"The file is not valid UTF-8 and was read as {encoding}. Check that names with accents look right."
        notes.append(Notice.note("reading", "", note, Remedy("give another encoding", "encoding")))
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    _require_text(text)
    return text, notes


def _evident_encoding(content: bytes) -> str:
    """Return the encoding that a byte-order mark, or the many zero bytes of UTF-16, show. Else return an empty text."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return ""


def _guessed_encoding(content: bytes) -> str:
    """A file that is not valid UTF-8 is taken as damaged UTF-8 if most of its special characters are valid."""
    as_utf8 = content[: 2**20].decode(errors="replace")
    _require_text(as_utf8)
    valid, invalid = len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)), as_utf8.count("\ufffd")
    return "utf-8" if valid > 2 * invalid else _code_page(content)


def _require_text(text: str) -> None:
    head = text[:4000].rstrip("\x00")
    if (
        "\x00" in head
        or len(re.findall("[\x01-\x08]", head)) > 2 + len(head) / 100
        or head.startswith("%PDF")
    ):
        raise InputError("This is not a table. Give a CSV, TSV, xlsx, xls or ods file.")


def _code_page(content: bytes) -> str:
    """Latin scripts have single accented letters, which no detector can place; other scripts have whole words."""
    lines = b"\n".join(line for line in content[: 2**20].splitlines()[:20_000] if not line.isascii())
    readings = _possible_scripts(lines)
    if len(readings) <= 1:
        return next(iter(readings), "cp1252")
    if sum(byte > 127 for byte in lines[:20_000]) >= _ENOUGH:
        from charset_normalizer import from_bytes

        best = from_bytes(lines, cp_isolation=list(readings)).best()
        if best:
            return best.encoding
    offers = (
        f"{page} ({CODE_PAGES[page].name}: {quote(text.lstrip(_ASCII).splitlines()[0], 24)})"
        for page, text in readings.items()
    )
    raise InputError(
        f"The file is not UTF-8, and its text could be {join(offers, 'or')}. "
        "Choose one, or save the file as CSV UTF-8.",
        *(Remedy(f"read it as {CODE_PAGES[page].name}", "encoding", page) for page in readings),
    )


def _possible_scripts(lines: bytes) -> dict[str, str]:
    """Return the text as each code page reads it, for those in which it forms words of a script other than Latin."""
    has_whole_words = re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){2}", lines)
    if not has_whole_words:
        return {}
    texts = {page: _as_script(lines, page) for page in CODE_PAGES}
    return {page: text for page, text in texts.items() if text}


def _as_script(lines: bytes, page: str) -> str:
    """Return the text if it comes out as words of that code page's script, or else an empty text."""
    letters, text = CODE_PAGES[page].letters, lines.decode(page, errors="replace")
    if not letters or not re.fullmatch(f"[{_SIGNS}{letters}]*", text):
        return ""
    words = re.findall(f"[{letters}]+", text[:5000])
    inside_latin = re.findall(f"(?<=[A-Za-z])[{letters}]+|[{letters}]+(?=[a-z])", text[:5000])
    if len(inside_latin) > len(words) / 2:
        return ""
    return text if all(word[1:] in (word[1:].lower(), word[1:].upper()) for word in words) else ""
