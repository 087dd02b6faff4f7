"""Finding the table of a sample in a grid.

It may be under a header, run across the page, have no header at all, or be in the format of an assessment program:
Lowestoft catches and surveys, or DLMtool's compositions.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product, takewhile, zip_longest
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact, is_missing, parse_number
from mtool_core.base.remedies import Remedy, read_as
from mtool_core.inputs.life_history import terms
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import label_key
from mtool_core.tables.columns.matching import IGNORE
from mtool_core.tables.columns.multirow_headers import RoleOf, table_under
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid, Table, find_header, looks_numeric, make_table
from mtool_core.tables.io.limits import SAMPLED_ROWS, check_size
from mtool_core.tables.samples.kinds import AGES, BY_YEAR_AND_AGE, LENGTHS, PROFILE, TableKind
from mtool_core.tables.samples.layouts import class_columns, with_unnamed_samples
from mtool_core.tables.samples.roles import has_word, read_header


def locate(grid: Grid, kind: TableKind, options: TableOptions) -> Table:
    """Return the table of this kind in a grid, with a header for each column."""

    def role_of(cell: str) -> str:
        role = read_header(cell, kind).role
        return "" if role == IGNORE else role

    header = options.header_in(grid)
    if header is not None:
        return table_under(grid, header, role_of)
    program_file = known_format(grid, kind)
    if program_file:
        return program_file
    values_of_m = _row_of_m(grid, role_of) if kind is PROFILE else None
    if values_of_m is not None:
        first, *rest = grid.rows[values_of_m:]
        return _turned(replace(grid, rows=[[first[0] if role_of(first[0]) else "value", *first[1:]], *rest]))
    header = _likeliest_header(grid, options, role_of)
    roles_across = set(map(role_of, grid.rows[header])) - {""}
    if len(roles_across) < 2 and _has_headers_down(grid, kind, role_of):
        return _turned(grid)
    if kind.classes and roles_across.isdisjoint(kind.required):
        header = _matrix_header(grid, kind, header)
    has_only_numbers = all(vocabulary.has_figure(cell) or is_missing(cell) for cell in grid.rows[header])
    if has_only_numbers and not _heads_columns(grid.rows[header:], kind):
        return _headless(grid, header, kind, options)
    return table_under(_with_corner(grid, header), header, role_of)


def _likeliest_header(grid: Grid, options: TableOptions, role_of: RoleOf) -> int:
    labels = (*options.columns, *options.where, *options.by)
    named_by_user = {label_key(label) for label in labels if not looks_numeric(label)}
    return find_header(grid, lambda cell: bool(role_of(cell)) or label_key(cell) in named_by_user)


def _has_headers_down(grid: Grid, kind: TableKind, role_of: RoleOf) -> bool:
    """Return whether the first column of a short table names several roles, with all the required ones among them."""
    if len(grid.rows) > SAMPLED_ROWS:
        return False
    roles = {role_of(row[0]) for row in grid.rows if any(map(looks_numeric, row[1:]))} - {""}
    return len(roles) > 1 and roles >= set(kind.required)


def _row_of_m(grid: Grid, role_of: RoleOf) -> int | None:
    """Return the row that lists the values of M, if a later row has the total, as nwfscDiag writes them."""
    rows = grid.rows[:SAMPLED_ROWS]
    for index, row in enumerate(rows):
        if sum(map(looks_numeric, row[1:])) >= 3:
            is_header = not looks_numeric(row[0]) and role_of(row[0]) != "nll"
            has_total = any(later and role_of(later[0]) == "nll" for later in rows[index + 1 :])
            return index if is_header and has_total else None
    return None


def _matrix_header(grid: Grid, kind: TableKind, otherwise: int) -> int:
    """Return the first row that names what groups the rows and then lists classes, or else `otherwise`."""
    for index, row in enumerate(grid.rows[: otherwise + 5]):
        if row and has_word(row[0], vocabulary.GROUPS) and class_columns(row, kind):
            return index
    return otherwise


def _turned(grid: Grid) -> Table:
    """Rows that have a label and numbers become columns."""
    rows = [row for row in grid.rows if row and row[0] and any(row[1:])]
    turned = [list(cells) for cells in zip_longest(*rows, fillvalue="")]
    note = "The table has its headers in the first column, so its columns were read as rows."
    return make_table(Grid(turned, [*grid.notes, note]), 0)


def _with_corner(grid: Grid, header: int) -> Grid:
    """R writes no header over its row names."""
    row, below = grid.rows[header], list(filter(any, grid.rows[header + 1 : header + SAMPLED_ROWS]))
    if below and all(
        len(other) == len(row) + 1 and other[-1] and vocabulary.is_year(other[0]) for other in below
    ):
        return replace(grid, rows=[*grid.rows[:header], ["", *row], *grid.rows[header + 1 :]])
    return grid


def _heads_columns(rows: list[list[str]], kind: TableKind) -> bool:
    """Return whether a first row of numbers is a header: of years, of dates, or of classes beside an empty corner."""
    first, below = rows[0], list(filter(any, rows[1:SAMPLED_ROWS]))
    if kind in BY_YEAR_AND_AGE:
        kind = AGES
    if not kind.classes or not below:
        return False
    has_empty_corner = not first[0] or len(below[0]) == len(first) + 1
    if has_empty_corner and class_columns(first, kind):
        return True
    filled = list(filter(None, first))
    if all(vocabulary.is_date(cell) and not looks_numeric(cell) for cell in filled):
        return True
    return all(map(vocabulary.is_year, filled)) and _has_few_years(below)


def _has_few_years(rows: list[list[str]]) -> bool:
    """If under 2% of the numbers below could be years, years in the first row are not lengths or counts."""
    numbers = [cell for row in rows for cell in row if looks_numeric(cell)]
    return sum(map(vocabulary.is_year, numbers)) < len(numbers) / 50


def _headless(grid: Grid, first: int, kind: TableKind, options: TableOptions) -> Table:
    """Return a table that has no header. Unless the user says otherwise, its columns are in the kind's usual order."""
    rows = grid.rows[first:]
    width = _filled_width(rows)
    table = make_table(Grid([[""] * width, *rows], grid.notes), 0)
    table = replace(table, numbers=[number + first - 1 for number in table.numbers])
    if options.columns:
        return table
    names = list(kind.columns)
    if kind.classes and width > 1 and not table.overlong:
        samples = _unnamed_samples(table, kind, width)
        if samples:
            return samples
    elif width > len(names) and not kind.others:
        raise InputError(
            "The table has no row of column names, and mtool cannot tell which of its columns to use. "
            f"Add a first row that names the columns, including {terms(names)}."
        )
    headers = [*names, *table.labels[len(names) :]][:width]
    subject = "its only column was" if len(headers) == 1 else "its columns were"
    note = f"The table has no header, so {subject} taken as {terms(headers)}."
    return replace(table, headers=headers, labels=headers, notes=[*table.notes, note])


def _unnamed_samples(table: Table, kind: TableKind, width: int) -> Table | None:
    """Read columns of single lengths, or classes with several columns of counts. One column of counts gives None."""
    columns = [_numbers(cells) for cells in table.columns]
    first = columns[0]
    if kind is LENGTHS and _are_alike(columns) and not is_regular(first):
        return with_unnamed_samples(table, kind, counted=False)
    lists_classes = len(np.unique(first)) == len(first) and (width == 2 or is_regular(first))
    if not lists_classes:
        raise InputError(
            f"The table has no row of column names, and its first column does not look like {kind.classes} classes. "
            "Add a first row that names the columns.",
            read_as("column 1", kind.classes, f"the {kind.classes} of individual fish"),
        )
    return with_unnamed_samples(table, kind, counted=True) if width > 2 else None


def _are_alike(columns: list[Array]) -> bool:
    medians = [np.median(values) for values in columns if len(values)]
    return bool(medians) and bool(max(medians) < 1.5 * min(medians))


def _filled_width(rows: list[list[str]]) -> int:
    """Return the number of columns, without empty ones on the right."""
    width = max(map(len, rows[:SAMPLED_ROWS]))
    while not any(len(row) >= width and row[width - 1] for row in rows):
        width -= 1
    return width


def _numbers(cells: Sequence[str]) -> Array:
    return np.array(
        [float(cell.replace(",", ".")) for cell in cells[:5000] if re.fullmatch(r"\d{1,9}([.,]\d+)?", cell)]
    )


def is_regular(values: Array) -> bool:
    """Return whether values are classes: in order, and with at least 70% of their steps equal to the smallest."""
    steps = np.diff(values)
    if len(steps) < 3 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    return bool(np.isclose(np.abs(steps), np.abs(steps).min(), rtol=0.02).mean() >= 0.7)


class _Line(NamedTuple):
    number: int  # in the file
    words: list[str]


_FIRST_YEAR = 1800
# What a Lowestoft file holds, by the second code in its second line.
_NOT_CATCHES = {"3": "catch weights", "4": "stock weights", "5": "natural mortality", "6": "maturity"}


def known_format(grid: Grid, kind: TableKind) -> Table | None:
    """Return a row per count if the grid is a Lowestoft or DLMtool file, or else None."""
    if kind not in (AGES, LENGTHS):
        return None
    table = _dlmtool(grid, kind)
    if table or kind is not AGES or len(grid.rows) > 5000:
        return table
    lines = [_Line(number, " ".join(row).split()) for number, row in enumerate(grid.rows, 1) if any(row)]
    if _is_catch_file(lines):
        return _lowestoft(lines, grid)
    if _is_survey_file(lines):
        return _survey(lines[2:], grid)
    return None


def _is_catch_file(lines: list[_Line]) -> bool:
    if len(lines) <= 5:
        return False
    _title, _codes, years, ages, form = lines[:5]
    return _is_span(years.words, _FIRST_YEAR) and _is_span(ages.words, 0) and len(_figures(form.words)) == 1


def _is_survey_file(lines: list[_Line]) -> bool:
    if len(lines) <= 6:
        return False
    _title, code, _name, years, timing = lines[:5]
    return len(code.words) == 1 and _is_span(years.words, _FIRST_YEAR) and len(_figures(timing.words)) == 4


def _figures(words: list[str]) -> list[str]:
    """Return the numbers before any comment."""
    return list(takewhile(looks_numeric, words))


def _is_span(words: list[str], least: int) -> bool:
    """Return whether a line gives the first and the last of some years or ages."""
    ends = _figures(words)
    whole = len(ends) == 2 and all(re.fullmatch(r"-?\d{1,4}", end) for end in ends)
    return whole and least <= int(ends[0]) <= int(ends[1]) <= least + 400


def _span(words: list[str]) -> range:
    return range(int(words[0]), int(words[1]) + 1)


def _table_of_counts(headers: list[str], rows: list[tuple[int, list[str]]], grid: Grid, *notes: str) -> Table:
    check_size(len(rows))
    if not rows:
        raise InputError("The file holds no numbers by age or length.")
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    return Table(headers, headers, [*columns], [number for number, _ in rows], [], [*grid.notes, *notes])


def _lowestoft(lines: list[_Line], grid: Grid) -> Table:
    """After a title, the file gives two codes, its years, its ages and a format code, and then a catch for each."""
    codes, year_span, age_span, form = (line.words for line in lines[1:5])
    if len(codes) > 1 and codes[1] in _NOT_CATCHES:
        raise InputError(
            f"Line 2 says that this Lowestoft file holds {_NOT_CATCHES[codes[1]]} (code {codes[1]}), not catch "
            "numbers (2). Give the file of catch numbers."
        )
    years, ages = _span(year_span), _span(age_span)
    values = [(line.number, word) for line in lines[5:] for word in _figures(line.words)]
    if form[0] != "1" or len(values) != len(years) * len(ages):
        raise InputError(
            f"This Lowestoft file should have format code 1 and {len(years) * len(ages):,} numbers, one for each year "
            f"and age. But it has format code {form[0]} and {len(values):,} numbers."
        )
    age_labels = list(map(str, ages))
    notes = ["The file was read as a Lowestoft file of catch numbers."]
    if _ends_in_plus_group([word for _, word in values], len(ages)):
        age_labels[-1] += "+"
    else:
        notes.append(_plus_group_warning(ages[-1]))
    rows = []
    for (number, catch), (year, age) in zip(values, product(years, age_labels), strict=True):
        rows.append(
            (number, [str(year), age, "" if catch[0] == "-" else catch])
        )  # a negative catch is missing
    return _table_of_counts(["year", "age", "catch"], rows, grid, *notes)


def _ends_in_plus_group(words: list[str], age_count: int) -> bool:
    """The last age is taken as a plus group if, over all years, it has more fish than the age before it."""
    catches = [parse_number(word, ".") for word in words]
    return age_count > 1 and sum(catches[age_count - 1 :: age_count]) > sum(
        catches[age_count - 2 :: age_count]
    )


def _plus_group_warning(last_age: int) -> Notice:
    text = (
        f"In Lowestoft files the last age, here {last_age}, is usually a plus group. "
        "Check this for your file, because a plus group in the fit biases Z."
    )
    return Notice(
        "reading", "last_age", text, Remedy(f"end the fit at age {last_age - 1}", "last_age", last_age - 1)
    )


def _survey(lines: list[_Line], grid: Grid) -> Table:
    """Each series has a name, years, timing and ages, and then a row for each year that begins with its effort."""
    rows = []
    while lines:
        name = " ".join(lines[0].words)
        if len(lines) < 4 or not _is_span(lines[1].words, _FIRST_YEAR) or not _is_span(lines[3].words, -1):
            raise InputError(
                f"Line {lines[0].number} of this survey file should be the name of a series, "
                "but the years and ages of the series were not found in the lines below it."
            )
        years, ages = _span(lines[1].words), _span(lines[3].words)
        block, lines = lines[4 : 4 + len(years)], lines[4 + len(years) :]
        if len(block) < len(years) or any(len(_figures(line.words)) <= len(ages) for line in block):
            raise InputError(
                f"Series {quote(name)} needs {len(years)} rows, one for each year. "
                f"Each row needs the effort, and then a number for each of the {len(ages)} ages."
            )
        for year, line in zip(years, block, strict=True):
            for age, catch_rate in _catch_rates(line, ages):
                rows.append((line.number, [name, str(year), str(age), catch_rate]))
    note = (
        "mtool read this file as survey data in the Lowestoft format, and used the catch per unit of effort at age. "
        "It left out any survey series that has only one age."
    )
    return _table_of_counts(["series", "year", "age", "catch"], rows, grid, note)


def _catch_rates(line: _Line, ages: range) -> list[tuple[int, str]]:
    """Return each age with its catch divided by the effort. An index of biomass or of one age gives nothing."""
    effort, *catches = (parse_number(word, ".") for word in line.words[: len(ages) + 1])
    if ages[0] < 0 or len(ages) < 2 or effort <= 0:
        return []
    return [
        (age, exact(catch / effort) if catch >= 0 else "") for age, catch in zip(ages, catches, strict=True)
    ]


def _dlmtool(grid: Grid, kind: TableKind) -> Table | None:
    """Each year has a row of catch at age or at length, with a label such as `CAA 2019` or `CAL 2019`."""
    prefix = "CAA" if kind is AGES else "CAL"
    lines = _lines_labelled(grid, prefix)
    years = {label[4:]: line for label, line in lines.items() if re.fullmatch(rf"{prefix}.\d+", label)}
    if not years:
        return None
    class_count = max(len(line.words) for line in years.values())
    if kind is AGES:
        classes = [float(age) for age in range(1, class_count + 1)]
        note = (
            "mtool read the catch-at-age (CAA) rows, and assumed that the first age is 1. "
            "If it is really 0, the ages that mtool shows are one year too high, but Z does not change."
        )
    else:
        classes = _midpoints(lines, class_count)
        note = "The rows named CAL were read as numbers at length."
    rows = []
    for year, line in years.items():
        for age_or_length, count in zip(classes, line.words, strict=False):
            rows.append((line.number, [year, exact(age_or_length), count]))
    return _table_of_counts(
        ["year", kind.classes, kind.count], rows, grid, f"This is a DLMtool or openMSE file. {note}"
    )


def _lines_labelled(grid: Grid, prefix: str) -> dict[str, _Line]:
    lines = {}
    for number, row in enumerate(grid.rows[:2000], 1):
        if row and row[0].startswith(prefix) and not all(map(is_missing, row[1:])):
            lines[row[0]] = _Line(number, [cell for cell in row[1:] if cell])
    return lines


def _midpoints(lines: dict[str, _Line], count: int) -> list[float]:
    def numbers(label: str) -> list[float]:
        return [parse_number(cell, ".") for cell in lines[label].words] if label in lines else []

    mids, edges = numbers("CAL_mids"), numbers("CAL_bins")
    if len(mids) == count:
        return mids
    if len(edges) != count + 1:
        raise InputError(
            f"The rows named CAL have {count} length classes. "
            f"So CAL_bins needs {count + 1} edges, or CAL_mids needs {count} midpoints."
        )
    return [(low + high) / 2 for low, high in pairwise(edges)]
