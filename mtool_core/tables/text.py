"""Delimited text: its encoding, its delimiter and its cells."""

import codecs
import csv
import io
import re
from collections import Counter

from mtool_core.base.errors import InputError, quote
from mtool_core.tables.limits import check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]
_NUMBER = re.compile(r'"?\s*[-+−]?[\d.,\s]*\d([eE][-+]?\d+)?\s*"?')


def decode(content: bytes, encoding: str = "") -> tuple[str, list[str]]:
    """The text, and a note if the encoding had to be guessed."""
    head = content[:4000]
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), "")
    if not encoding and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes = []
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {quote(encoding)}. Try cp1252, cp1250 or utf-8.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"The file is not valid {encoding} text. Save it again as CSV UTF-8.") from None
        lenient = content[: 2**20].decode(errors="replace")
        damaged = len(re.findall(r"[^\x00-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd")
        encoding = "utf-8" if damaged else _code_page(content)
        text = content.decode(encoding, errors="replace")
        notes.append(
            f"The file is not valid UTF-8 and was read as {encoding}. If names look wrong, state its encoding."
        )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if re.search(r"[\x00-\x08]", text[:4000]) or text.startswith("%PDF"):
        raise InputError("This is not a table. Give a CSV, TSV, xlsx, xls or ods file.")
    return text, notes


def _code_page(content: bytes) -> str:
    """Latin scripts have single accented letters, which no detector can place; other scripts have whole words."""
    lines = b"\n".join(line for line in content[: 2**20].splitlines() if not line.isascii())
    if re.search(rb"[\x80-\xff]{4}", lines):
        from charset_normalizer import from_bytes

        if best := from_bytes(lines, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"


def split(text: str) -> list[list[str]]:
    """Rows of trimmed cells. Blank lines stay, so that rows keep their numbers."""
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    text = re.sub(r"\A```\w*(?=\n)", "", text).rstrip("\n ").removesuffix("\n```")
    check_size(text.count("\n") - text.count("\n\n") if '"' not in text else 0)
    if declared := re.match(r'"?sep=(.)"?[^\n]*', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter([line for line in text[:200_000].split("\n")[:300] if line.strip()])
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    rows: list[list[str]] = []
    filled = 0
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            rows.append(list(map(str.strip, row)))
            filled += bool(row)
            if len(rows) % 1000 == 0:
                check_size(max(filled, len(rows) // 3), len(row))
    except csv.Error:
        raise InputError(
            f"Row {len(rows) + 1} has a cell too long to read. Is a closing quote missing?"
        ) from None
    check_size(filled)
    if reader.line_num > len(rows):
        _refuse_open_quote(rows, delimiter)
    return rows


def _refuse_open_quote(rows: list[list[str]], delimiter: str) -> None:
    """A cell whose later lines look like whole rows has swallowed them."""
    width = max(map(len, rows[:60]))
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell and any(
                line.count(delimiter) >= max(width - 1, 1) for line in cell.split("\n")[1:]
            ):
                raise InputError(f"Row {number} opens a quote that is not closed, at {quote(cell, 30)}.")


def _delimiter(lines: list[str]) -> str:
    """The delimiter that gives most lines the same number of cells."""
    scores = {}
    for delimiter in "\t;|,":
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            continue
        width, count = widths.most_common(1)[0]
        titled = any(len(row) >= max(width - 1, 2) and not all(map(_NUMBER.fullmatch, row)) for row in rows)
        if (
            delimiter == ","
            and not titled
            and all(re.fullmatch(r"[^,]*(,\d+)?", word) for word in _words(lines))
        ):
            bare = all(_NUMBER.fullmatch(line) for line in lines)
            if not (bare and width == 2 and any("." in line for line in lines)):
                continue  # these commas are decimal marks
        # Decimal commas can be as regular as the true delimiter, but they never split the header.
        scores[delimiter] = (count + sum(widths.values())) * (1 if titled or delimiter != "," else 0.5)
    if scores and max(scores.values()) >= len(lines) * 0.6:
        return max(scores, key=scores.__getitem__)
    numeric = [line for line in lines if len(line.split()) > 1 and _NUMBER.fullmatch(line.split()[-1])]
    if len(numeric) >= max(len(lines) / 2, 1):
        return " "
    return max(scores, key=scores.__getitem__, default="\t")


def _words(lines: list[str]) -> list[str]:
    return [word for line in lines if _NUMBER.fullmatch(line) for word in line.split()]
