"""Delimited text: its delimiter and its cells."""

import csv
import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise

from mtool_core.base.errors import CONTROL, InputError, quote
from mtool_core.tables.io.encodings import decode
from mtool_core.tables.io.limits import MAX_ROWS, check_size

__all__ = ["decode", "split", "split_with_delimiter"]

_NUMBER = re.compile(r'"?\s*+[-+−]?[\d.,\s]*\d([eE][-+]?\d+)?\s*+"?')
_YEAR = re.compile(r"(19|20)\d\d")


def split(text: str) -> list[list[str]]:
    """Rows of trimmed cells. Blank lines stay, so that rows keep their numbers."""
    rows, _ = split_with_delimiter(text)
    return rows


def split_with_delimiter(text: str) -> tuple[list[list[str]], str]:
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    text = re.sub(r"\A```\w*(?=\n)", "", CONTROL.sub("", text)).rstrip("\n ").removesuffix("\n```")
    check_size(text.count("\n") - text.count("\n\n") if '"' not in text else 0)
    rows: list[list[str]] = []
    try:
        if declared := re.match(r'"?sep=(.)"?[^\n]*', text, re.IGNORECASE):
            delimiter, text = declared[1], text[declared.end() :]
        else:
            lines = [line for line in text[:200_000].split("\n")[:300] if line.strip()]
            delimiter = _delimiter([line for line in lines if not line.startswith("# ")] or lines)
        if delimiter == " ":
            text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
        elif delimiter == "|":  # as in Markdown, whose rule under the header is no row
            text = re.sub(r"(?m)^\|(?:[ :-]*-[ :-]*\|)+$", "", text)
        _fill(rows, text, delimiter)
    except csv.Error:
        longest = max(enumerate(text[:400_000].split("\n"), 1), key=lambda line: len(line[1]))[0]
        raise InputError(
            f"Row {len(rows) + 1 if rows else longest} has a cell too long to read. Is a closing quote missing?"
        ) from None
    return rows, delimiter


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
        titled = titled or (len(rows[0]) == width and all(map(_YEAR.fullmatch, rows[0])))
        if (
            delimiter == ","
            and not titled
            and all(re.fullmatch(r"[^,]*(,\d+)?", word) for word in _words(lines))
        ):
            bare = all(_NUMBER.fullmatch(line) for line in lines)
            if not (bare and width == 2 and (any("." in line for line in lines) or _rises(rows))):
                continue  # these commas are decimal marks
        # Decimal commas can be as regular as the true delimiter, but they never split the header.
        scores[delimiter] = (count + sum(widths.values())) * (1 if titled or delimiter != "," else 0.5)
    if scores and max(scores.values()) >= len(lines) * 0.6:
        return max(scores, key=scores.__getitem__)
    numeric = [line for line in lines if len(line.split()) > 1 and _NUMBER.fullmatch(line.split()[-1])]
    if len(numeric) >= max(len(lines) / 2, 1):
        return " "
    return max(scores, key=scores.__getitem__, default="\t")


def _rises(rows: list[list[str]]) -> bool:
    """Whether the first cells run in order, as classes do and the whole parts of measurements do not."""
    firsts = [int(row[0]) for row in rows if row[0].isdecimal() and len(row[0]) < 9]
    return len(firsts) == len(rows) > 3 and all(one < other for one, other in pairwise(firsts))


def _words(lines: list[str]) -> list[str]:
    return [word for line in lines if _NUMBER.fullmatch(line) for word in line.split()]
