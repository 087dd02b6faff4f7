"""A table as an analysis holds it: text that reads back as the same numbers, with no further choices."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import takewhile

import numpy as np

from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.remedies import Remedy
from mtool_core.compat.reader_0_1 import read_numbers
from mtool_core.compat.reader_0_2 import read_as_in_0_2
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.columns.vocabulary import is_year
from mtool_core.tables.io.grid import Grid, pasted_grid
from mtool_core.tables.samples.kinds import AGES, BY_YEAR_AND_AGE, FISHERY, TableKind
from mtool_core.tables.samples.layouts import class_columns
from mtool_core.tables.samples.locating import locate
from mtool_core.tables.samples.planning import SamplePlan, plan_sample
from mtool_core.tables.samples.reading import read_sample, require_few_rows
from mtool_core.tables.samples.roles import ROW, read_header
from mtool_core.tables.samples.sample import Sample

# First lines that say how the rest is to be read.
AS_READ = "# As read by mtool"
NOT_READ = "# Not read: "
AS_IN_0_1 = "# Kept as mtool 0.1 read it. Delete this line to read it anew."
AS_IN_0_2 = "# Kept as mtool 0.2 read it. Delete this line to read it anew."
# Under AS_READ, a warning may name the setting that settles it. Any other line with a # is a note.
_WARNING = re.compile(r"# Warning(?: \((?P<setting>\w+)\))?: (?P<text>.*)")
_SETTLED_BY = {"last_age": "choose the last age", "fish_aged": "give the number of fish aged each year"}
SMALL = 20_000  # characters; a longer table is tallied
_MOST_CLASSES = 20_000


def grid_of_stored(text: str) -> Grid:
    """Return the cells of a stored table. The messages under a first line of mtool's own become the grid's notes."""
    first, _, rest = text.partition("\n")
    if first.startswith(NOT_READ) or first in (AS_IN_0_1, AS_IN_0_2):
        return pasted_grid(f"\n{rest}")
    if first != AS_READ:
        return pasted_grid(text)
    lines = rest.split("\n")
    messages = list(takewhile(lambda line: line.startswith("# "), lines))
    blank_lines = "\n" * (len(messages) + 1)  # so that the rows keep their numbers
    grid = pasted_grid(blank_lines + "\n".join(lines[len(messages) :]))
    return Grid(grid.rows, list(map(_message_in, messages)))


def _message_in(line: str) -> str:
    warning = _WARNING.fullmatch(line)
    if not warning:
        return line.removeprefix("# ")
    setting = warning["setting"]
    if setting in _SETTLED_BY:
        return Notice("reading", setting, warning["text"], Remedy(_SETTLED_BY[setting], setting))
    return Notice("reading", "", warning["text"])


def _line_for(message: str) -> str:
    text = " ".join(message.split())
    if not isinstance(message, Notice) or message.level == "note":
        return f"# {text}"
    return f"# Warning ({message.field}): {text}" if message.field in _SETTLED_BY else f"# Warning: {text}"


@lru_cache(maxsize=16)
def read_stored(text: str, kind: TableKind) -> Sample:
    """Return the sample in a stored table. It is cached and shared, so do not change it."""
    first, _, rest = text.partition("\n")
    if first.startswith(NOT_READ):
        raise InputError(first.removeprefix(NOT_READ))
    if first == AS_IN_0_1:
        return _read_as_in_0_1(f"\n{rest}", kind)
    if first == AS_IN_0_2:
        sample = read_as_in_0_2(grid_of_stored(text), kind)
        sample.numbers.notes.append(_read_by_old_rules("0.2"))
        return sample
    return read_sample(plan_sample(grid_of_stored(text), kind, TableOptions()))


def _read_by_old_rules(release: str) -> Notice:
    text = (
        f"This table was saved with mtool version {release}, so mtool still reads it as that version did. "
        "The current version reads it differently, which may change the result. "
        f"To compare, delete the first line of the table, which begins with “# Kept as mtool {release}”."
    )
    return Notice("reading", "", text)


def _read_as_in_0_1(text: str, kind: TableKind) -> Sample:
    numbers = read_numbers(text, kind.columns, kind.required, keep_others=bool(kind.others))
    require_few_rows(numbers, kind)
    numbers.notes.append(_read_by_old_rules("0.1"))
    if not kind.classes:
        return Sample(numbers, as_written=True)
    single = kind.count not in numbers.columns
    if single:
        numbers.columns[kind.count] = np.ones(len(numbers.rows))
    return Sample(numbers.complete(*numbers.columns), single, as_written=True)


def same_numbers(one: Sample, other: Sample) -> bool:
    """Return whether two samples have the same columns with the same numbers, apart from rounding error."""
    first = one.numbers.columns | one.numbers.others
    second = other.numbers.columns | other.numbers.others
    if one.single != other.single or first.keys() != second.keys():
        return False
    return all(
        first[name].shape == second[name].shape
        and np.allclose(first[name], second[name], rtol=1e-12, atol=0, equal_nan=True)
        for name in first
    )


def to_store(grid: Grid, plan: SamplePlan) -> str:
    """Return the text to store: the cells as they are if that is short and needs no choices, or else what was read."""
    sample = read_sample(plan)
    if plan.options == TableOptions() and not grid.notes and len(grid.rows) < SMALL / 4:
        try:
            text = grid.as_text()
            if len(text) <= SMALL and same_numbers(read_stored(text, plan.kind), sample):
                return text
        except InputError:
            pass  # as text, a workbook's numbers may be in doubt
    notes, rows = _tallied(sample, plan.kind) if plan.kind.classes else _listed(sample)
    return _as_read(notes, rows)


def stored_columns(columns: Mapping[str, Sequence[float]], messages: Sequence[str]) -> str:
    """Return the text to store for columns of numbers that mtool has worked out itself, with the messages about them."""
    rows = [[f"{value:.10g}" for value in row] for row in zip(*columns.values(), strict=True)]
    return _as_read(messages, [list(columns), *rows])


def _as_read(messages: Sequence[str], rows: list[list[str]]) -> str:
    lines = [AS_READ, *map(_line_for, dict.fromkeys(messages))]
    return "\n".join([*lines, Grid(rows).as_text()])


def _listed(sample: Sample) -> tuple[list[str], list[list[str]]]:
    table = sample.numbers
    columns: dict[str, Sequence[str]] = {}
    if sample.groups:
        columns[f"by {sample.group_label}"] = sample.groups
    columns |= sample.codes
    for name, values in (table.columns | table.others).items():
        columns[name] = ["" if np.isnan(value) else exact(value) for value in values]
    columns[ROW] = list(map(str, table.rows))
    return table.notes, [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _tallied(sample: Sample, kind: TableKind) -> tuple[list[str], list[list[str]]]:
    """Return the notes, and a row per group and age or length. Values are rounded if there would be too many rows."""
    notes, groups = list(sample.numbers.notes), sample.parts() or {"": sample}
    for decimals in (12, 2, 1, 0):
        tallies = {name: _tally(group, kind, decimals) for name, group in groups.items()}
        if sum(map(len, tallies.values())) <= _MOST_CLASSES:
            break
    if decimals < 12:
        notes.append(
            f"To keep the table small, the {kind.classes}s were rounded to the nearest {10.0**-decimals:g}."
        )
    count_header = "scaled count" if sample.scaled else kind.count
    rows = [[f"by {sample.group_label}", kind.classes, "tally" if sample.single else count_header]]
    for name, tally in tallies.items():
        rows += [[name, exact(value), exact(count)] for value, count in tally]
    if not sample.groups:
        rows = [row[1:] for row in rows]
    return notes, rows


def _tally(sample: Sample, kind: TableKind, decimals: int) -> list[tuple[float, float]]:
    """Return each age or length with its number of fish. Single fish count at their age in completed years."""
    values = sample.numbers[kind.classes]
    values = np.floor(values) if kind is AGES and sample.single else values.round(decimals)
    classes, class_of_row = np.unique(values, return_inverse=True)
    return list(zip(classes, np.bincount(class_of_row, sample.numbers[kind.count]), strict=True))


def suits(rows: list[list[str]], kind: TableKind) -> bool:
    """Return whether a sheet's first rows could be this kind of table."""
    try:
        if kind in BY_YEAR_AND_AGE:
            return _has_years_and_ages(plan_sample(Grid(rows), kind, TableOptions()))
        if kind is FISHERY:
            return len(plan_sample(Grid(rows), kind, TableOptions()).places(*kind.required)) >= len(
                kind.required
            )
        headers = locate(Grid(rows), kind, TableOptions()).headers
    except InputError:
        return False
    matrix = bool(kind.classes) and (bool(class_columns(headers, kind)) or any(map(is_year, headers)))
    roles = {read_header(header, kind).role for header in headers}
    return matrix or (set(kind.required) <= roles and bool(roles & kind.columns.keys()))


def _has_years_and_ages(plan: SamplePlan) -> bool:
    return bool(plan.places("year")) and bool(plan.places("age") or class_columns(plan.table.headers, AGES))
