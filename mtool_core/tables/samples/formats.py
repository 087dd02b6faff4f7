"""Files of assessment programs, which have no header: Lowestoft catches and surveys, and DLMtool's compositions."""

import re
from itertools import pairwise

from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact, is_missing, parse_number
from mtool_core.base.remedies import Remedy
from mtool_core.tables.io.grid import Grid, Table, looks_numeric
from mtool_core.tables.io.limits import check_size
from mtool_core.tables.samples.kinds import AGES, LENGTHS, TableKind

_Line = tuple[int, list[str]]  # its number in the file, and its words
_NOT_CATCHES = {"3": "catch weights", "4": "stock weights", "5": "natural mortality", "6": "maturity"}


def known_format(grid: Grid, kind: TableKind) -> Table | None:
    """A row per count, if the grid is one of these files."""
    if kind not in (AGES, LENGTHS):
        return None
    if table := _dlmtool(grid, kind):
        return table
    if kind is not AGES or len(grid.rows) > 5000:
        return None
    lines = [(number, " ".join(row).split()) for number, row in enumerate(grid.rows, 1) if any(row)]
    if (
        len(lines) > 5
        and _is_span(lines[2][1], 1800)
        and _is_span(lines[3][1], 0)
        and len(_figures(lines[4][1])) == 1
    ):
        return _lowestoft(lines, grid)
    if (
        len(lines) > 6
        and len(lines[1][1]) == 1
        and _is_span(lines[3][1], 1800)
        and len(_figures(lines[4][1])) == 4
    ):
        return _survey(lines[2:], grid)
    return None


def _figures(words: list[str]) -> list[str]:
    """The numbers before any comment."""
    return words[: next((at for at, word in enumerate(words) if not looks_numeric(word)), len(words))]


def _is_span(words: list[str], least: int) -> bool:
    ends = _figures(words)
    whole = len(ends) == 2 and all(re.fullmatch(r"-?\d{1,4}", end) for end in ends)
    return whole and least <= int(ends[0]) <= int(ends[1]) <= least + 400


def _span(words: list[str]) -> range:
    return range(int(words[0]), int(words[1]) + 1)


def _table(headers: list[str], rows: list[tuple[int, list[str]]], grid: Grid, *notes: str) -> Table:
    check_size(len(rows))
    if not rows:
        raise InputError("The file holds no numbers by age or length.")
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    return Table(headers, headers, [*columns], [number for number, _ in rows], [], [*grid.notes, *notes])


def _lowestoft(lines: list[_Line], grid: Grid) -> Table:
    (_, codes), (_, years), (_, ages), (_, form) = lines[1:5]
    if what := _NOT_CATCHES.get("".join(codes[1:2])):
        raise InputError(
            f"Line 2 says that this Lowestoft file holds {what} (code {codes[1]}), not catch numbers (2)."
        )
    values = [(number, word) for number, words in lines[5:] for word in _figures(words)]
    cells = [(year, age) for year in _span(years) for age in _span(ages)]
    if form[0] != "1" or len(values) != len(cells):
        raise InputError(
            f"This Lowestoft file should have format code 1 and {len(cells):,} numbers, one for each year and age, "
            f"but has code {form[0]} and {len(values):,}."
        )
    last = _span(ages)[-1]
    catches, width = [parse_number(word, ".") for _, word in values], len(_span(ages))
    plus = width > 1 and sum(catches[width - 1 :: width]) > sum(catches[width - 2 :: width])
    rows = [
        (number, [str(year), f"{age}+" if plus and age == last else str(age), "" if word[0] == "-" else word])
        for (number, word), (year, age) in zip(values, cells, strict=True)
    ]
    text = f"In Lowestoft files the last age, here {last}, is usually a plus group. If it is fitted, Z is biased."
    remedy = Remedy(f"end the fit at age {last - 1}", "last_age", last - 1)
    doubt = [] if plus else [Notice("reading", "last_age", text, remedy)]
    return _table(
        ["year", "age", "catch"],
        rows,
        grid,
        "The file was read as a Lowestoft file of catch numbers.",
        *doubt,
    )


def _survey(lines: list[_Line], grid: Grid) -> Table:
    """Each series has a name, years, timing and ages, and then a row for each year that begins with its effort."""
    rows = []
    while lines:
        name = " ".join(lines[0][1])
        if len(lines) < 4 or not _is_span(lines[1][1], 1800) or not _is_span(lines[3][1], -1):
            raise InputError(
                f"Line {lines[0][0]} should begin a series of this survey file, with its years and ages."
            )
        years, ages = _span(lines[1][1]), _span(lines[3][1])
        block, lines = lines[4 : 4 + len(years)], lines[4 + len(years) :]
        if len(block) < len(years) or any(len(_figures(words)) <= len(ages) for _, words in block):
            raise InputError(
                f"Series {quote(name)} needs {len(years)} rows, each with its effort and {len(ages)} ages."
            )
        for year, (number, words) in zip(years, block, strict=True):
            effort, *catches = (parse_number(word, ".") for word in words[: len(ages) + 1])
            if (
                ages[0] >= 0 and len(ages) > 1 and effort > 0
            ):  # the others are indices of biomass or of one age
                for age, catch in zip(ages, catches, strict=True):
                    rows.append(
                        (number, [name, str(year), str(age), exact(catch / effort) if catch >= 0 else ""])
                    )
    note = (
        "The file was read as a Lowestoft survey file. "
        "Each series that has several ages was used, as catch per unit of effort."
    )
    return _table(["series", "year", "age", "catch"], rows, grid, note)


def _dlmtool(grid: Grid, kind: TableKind) -> Table | None:
    prefix = "CAA" if kind is AGES else "CAL"
    filled = {
        row[0]: (number, [cell for cell in row[1:] if cell])
        for number, row in enumerate(grid.rows[:2000], 1)
        if row and row[0].startswith(prefix) and not all(map(is_missing, row[1:]))
    }
    if not (
        years := {label[4:]: line for label, line in filled.items() if re.fullmatch(rf"{prefix}.\d+", label)}
    ):
        return None
    width = max(len(cells) for _, cells in years.values())
    if kind is AGES:
        classes, note = (
            [float(age + 1) for age in range(width)],
            "mtool read the catch-at-age (CAA) rows, and assumed that the first age is 1. "
            "If the first age is 0, Z does not change.",
        )
    else:
        classes, note = _midpoints(filled, width), "Its rows CAL were read as numbers at length."
    rows = [
        (number, [year, exact(middle), cell])
        for year, (number, cells) in years.items()
        for middle, cell in zip(classes, cells, strict=False)
    ]
    return _table(
        ["year", kind.classes, kind.count], rows, grid, f"This is a DLMtool or openMSE file. {note}"
    )


def _midpoints(lines: dict[str, _Line], count: int) -> list[float]:
    mids, edges = (
        [parse_number(cell, ".") for cell in lines.get(label, (0, []))[1]]
        for label in ("CAL_mids", "CAL_bins")
    )
    if len(mids) == count:
        return mids
    if len(edges) != count + 1:
        raise InputError(
            f"The rows CAL have {count} classes, so CAL_bins needs {count + 1} edges or CAL_mids {count}."
        )
    return [(low + high) / 2 for low, high in pairwise(edges)]
