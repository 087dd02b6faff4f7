"""From the bytes of a text file to its cells: first the delimiter and the cells, then the encoding."""

import codecs
import csv
import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mtool_core.base.errors import CONTROL, InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.tables.io.limits import MAX_ROWS, check_size

__all__ = ["decode", "split", "split_with_delimiter"]

_NUMBER = re.compile(r'"?\s*+[-+−]?[\d.,\s]*\d([eE][-+]?\d+)?\s*+"?')
_GOOD_SCORE = 0.6  # points per line, of the 2 that are possible
_YEAR = re.compile(r"(19|20)\d\d")


def split(text: str) -> list[list[str]]:
    """Return the rows of trimmed cells. Blank lines stay, so that rows keep their numbers."""
    rows, _ = split_with_delimiter(text)
    return rows


def split_with_delimiter(text: str) -> tuple[list[list[str]], str]:
    """Return the rows as `split` does, and the delimiter that was found."""
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    text = CONTROL.sub("", text)
    text = re.sub(r"\A```\w*(?=\n)", "", text).rstrip("\n ").removesuffix("\n```")  # a Markdown fence
    if '"' not in text:  # within quotes, a new line is not a new row
        check_size(text.count("\n") - text.count("\n\n"))
    rows: list[list[str]] = []
    try:
        declared = re.match(r'"?sep=(.)"?[^\n]*', text, re.IGNORECASE)
        if declared:
            delimiter, text = declared[1], text[declared.end() :]
        else:
            delimiter = _delimiter(_first_lines(text))
        if delimiter == " ":
            text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
        elif delimiter == "|":  # as in Markdown, whose rule under the header is not a row
            text = re.sub(r"(?m)^\|(?:[ :-]*-[ :-]*\|)+$", "", text)
        _fill(rows, text, delimiter)
    except csv.Error:
        number = len(rows) + 1 if rows else _longest_line(text)
        raise InputError(
            f"Row {number} has a cell that is too long to read. Is a closing quotation mark missing?"
        ) from None
    return rows, delimiter


def _first_lines(text: str) -> list[str]:
    """Return the lines by which the delimiter is judged. Comments count only if there is nothing else."""
    lines = [line for line in text[:200_000].split("\n")[:300] if line.strip()]
    return [line for line in lines if not line.startswith("# ")] or lines


def _longest_line(text: str) -> int:
    lengths = [len(line) for line in text[:400_000].split("\n")]
    return lengths.index(max(lengths)) + 1


def _fill(rows: list[list[str]], text: str, delimiter: str) -> None:
    """Equal cells share one string, as most cells of a long file repeat."""
    lines = (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    trimmed = lru_cache(maxsize=2**16)(str.strip)
    filled = cells = 0
    if '"' not in text and delimiter != " ":
        count = text.count("\n") + 1
        check_size(min(count, MAX_ROWS), text.count(delimiter) // min(count, MAX_ROWS))
    for row in reader:
        rows.append(list(map(trimmed, row)))
        filled, cells = filled + bool(row), cells + len(row)
        if len(rows) % 1000 == 0:
            check_size(max(filled, len(rows) // 3), cells // max(filled, len(rows) // 3))
    check_size(filled)
    if reader.line_num > len(rows):
        _refuse_open_quote(rows, delimiter)


def _refuse_open_quote(rows: list[list[str]], delimiter: str) -> None:
    """A cell whose later lines look like whole rows has swallowed them."""
    width = max(map(len, rows[:60]))
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell and any(
                line.count(delimiter) >= max(width - 1, 1) for line in cell.split("\n")[1:]
            ):
                raise InputError(
                    f"Row {number} has a quotation mark that is never closed, at {quote(cell, 30)}. Close it or remove it."
                )


def _delimiter(lines: list[str]) -> str:
    """Return the delimiter that gives the most lines the same number of cells."""
    scores = {}
    for delimiter in "\t;|,":
        score = _score(lines, delimiter)
        if score:
            scores[delimiter] = score
    best = max(scores, key=scores.__getitem__, default="\t")
    if scores and scores[best] >= len(lines) * _GOOD_SCORE:
        return best
    end_in_a_number = [
        line for line in lines if len(line.split()) > 1 and _NUMBER.fullmatch(line.split()[-1])
    ]
    return " " if len(end_in_a_number) >= max(len(lines) / 2, 1) else best


def _score(lines: list[str], delimiter: str) -> float:
    """Give a point for each line that the delimiter splits, and another if the line has the usual number of cells."""
    rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    usual_width, usual_count = widths.most_common(1)[0]
    score = usual_count + sum(widths.values())
    # Decimal commas can be as regular as the true delimiter, but they never split the header.
    if delimiter != "," or _splits_a_header(rows, usual_width):
        return score
    return 0 if _are_decimal_commas(lines, rows, usual_width) else score * 0.5


def _splits_a_header(rows: list[list[str]], width: int) -> bool:
    if any(len(row) >= max(width - 1, 2) and not all(map(_NUMBER.fullmatch, row)) for row in rows):
        return True
    return len(rows[0]) == width and all(map(_YEAR.fullmatch, rows[0]))


def _are_decimal_commas(lines: list[str], rows: list[list[str]], width: int) -> bool:
    numeric_lines = [line for line in lines if _NUMBER.fullmatch(line)]
    for line in numeric_lines:
        if not all(re.fullmatch(r"[^,]*(,\d+)?", word) for word in line.split()):
            return False
    if len(numeric_lines) == len(lines) and width == 2:  # these may be two columns without a header
        return not (any("." in line for line in lines) or _rises(rows))
    return True


def _rises(rows: list[list[str]]) -> bool:
    """Return whether the first cells run in order, as classes do and the whole parts of measurements do not."""
    firsts = [int(row[0]) for row in rows if row[0].isdecimal() and len(row[0]) < 9]
    return len(firsts) == len(rows) > 3 and all(earlier < later for earlier, later in pairwise(firsts))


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
        if encoding == "utf-8":
            note = "The file seems to be UTF-8 text, but some of its characters are damaged."
        else:
            note = f"The file is not valid UTF-8 text, so mtool guessed that its encoding is {encoding}."
        note += " Check that names with accents look right."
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
        raise InputError(
            "This file is not a table that mtool can read. Give a CSV, TSV, xlsx, xls or ods file."
        )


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
        f"The file is not UTF-8, and mtool cannot tell its encoding. It could be {join(offers, 'or')}. "
        "Choose the encoding whose text looks right, or save the file as CSV UTF-8.",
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
