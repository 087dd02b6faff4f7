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
        raise InputError(f"Row {number} has a cell too long to read. Is a closing quote missing?") from None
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
                raise InputError(f"Row {number} opens a quote that is not closed, at {quote(cell, 30)}.")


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
