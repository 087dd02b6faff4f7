"""A table as an analysis holds it: text that reads back as the same numbers, with no further choices."""

from functools import lru_cache

import numpy as np

from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.compat.reader_0_1 import read_numbers
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.columns.vocabulary import is_year
from mtool_core.tables.io.grid import Grid, pasted_grid
from mtool_core.tables.samples.kinds import AGES, COHORTS, TableKind
from mtool_core.tables.samples.locating import locate
from mtool_core.tables.samples.matrices import class_columns
from mtool_core.tables.samples.planning import SamplePlan, plan_sample
from mtool_core.tables.samples.reading import read_sample, require_few_rows
from mtool_core.tables.samples.roles import ROW, read_header
from mtool_core.tables.samples.sample import Sample

# First lines that say how the rest is to be read.
AS_READ = "# As read by mtool"
NOT_READ = "# Not read: "
AS_IN_0_1 = "# Kept as mtool 0.1 read it. Delete this line to read it anew."
_WARNING = "# Warning: "  # under AS_READ; any other line with a # is a note
SMALL = 20_000  # characters; a longer table is tallied
_MOST_CLASSES = 20_000


def grid_of_stored(text: str) -> Grid:
    """The notes under a first line of mtool's own are the grid's notes."""
    first, _, rest = text.partition("\n")
    if first.startswith(NOT_READ) or first == AS_IN_0_1:
        return pasted_grid(f"\n{rest}")
    if first != AS_READ:
        return pasted_grid(text)
    lines = rest.split("\n")
    count = next((at for at, line in enumerate(lines) if not line.startswith("# ")), len(lines))
    grid = pasted_grid("\n" * (count + 1) + "\n".join(lines[count:]))
    return Grid(grid.rows, [_message_in(line) for line in lines[:count]])


def _message_in(line: str) -> str:
    if line.startswith(_WARNING):
        return Notice("reading", "", line.removeprefix(_WARNING))
    return line.removeprefix("# ")


def _line_for(message: str) -> str:
    is_warning = isinstance(message, Notice) and message.level != "note"
    return (_WARNING if is_warning else "# ") + " ".join(message.split())


@lru_cache(maxsize=16)
def read_stored(text: str, kind: TableKind) -> Sample:
    """The result is shared: do not change it."""
    first, _, rest = text.partition("\n")
    if first.startswith(NOT_READ):
        raise InputError(first.removeprefix(NOT_READ))
    if first != AS_IN_0_1:
        return read_sample(plan_sample(grid_of_stored(text), kind, TableOptions()))
    numbers = read_numbers(f"\n{rest}", kind.columns, kind.required, keep_others=bool(kind.others))
    require_few_rows(numbers, kind)
    text = (
        "This table is still read by the rules of mtool 0.1, and the current rules read it differently. "
        "To use the current rules, delete the first line of the table."
    )
    numbers.notes.append(Notice("reading", "", text))
    single = bool(kind.classes) and kind.count not in numbers.columns
    if single:
        numbers.columns[kind.count] = np.ones(len(numbers.rows))
    return Sample(numbers.complete(*numbers.columns) if kind.classes else numbers, single, as_written=True)


def same_numbers(one: Sample, other: Sample) -> bool:
    first, second = (sample.numbers.columns | sample.numbers.others for sample in (one, other))
    return (one.single, first.keys()) == (other.single, second.keys()) and all(
        first[name].shape == second[name].shape
        and np.allclose(first[name], second[name], 1e-12, 0, equal_nan=True)
        for name in first
    )


def to_store(grid: Grid, plan: SamplePlan) -> str:
    """The cells as they are, if that is short and needs no choices. Otherwise what was read from them."""
    sample = read_sample(plan)
    if plan.options == TableOptions() and not grid.notes and len(grid.rows) < SMALL / 4:
        try:
            if len(text := grid.as_text()) <= SMALL and same_numbers(read_stored(text, plan.kind), sample):
                return text
        except InputError:
            pass  # as text, a workbook's numbers may be in doubt
    notes, rows = _tallied(sample, plan.kind) if plan.kind.classes else _listed(sample)
    lines = [AS_READ, *map(_line_for, dict.fromkeys(notes))]
    return "\n".join([*lines, Grid(rows).as_text()])


def _listed(sample: Sample) -> tuple[list[str], list[list[str]]]:
    table = sample.numbers
    columns = ({f"by {sample.group_label}": sample.groups} if sample.groups else {}) | sample.codes
    for name, values in (table.columns | table.others).items():
        columns[name] = ["" if np.isnan(value) else exact(value) for value in values]
    columns[ROW] = list(map(str, table.rows))
    return table.notes, [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _tallied(sample: Sample, kind: TableKind) -> tuple[list[str], list[list[str]]]:
    """A row per group and age or length. Single fish count at their age in completed years."""
    notes, parts = list(sample.numbers.notes), sample.parts() or {"": sample}
    for decimals in (12, 2, 1, 0):
        tallies = {}
        for name, part in parts.items():
            values = part.numbers[kind.classes]
            values = np.floor(values) if kind is AGES and sample.single else values.round(decimals)
            classes, places = np.unique(values, return_inverse=True)
            tallies[name] = list(zip(classes, np.bincount(places, part.numbers[kind.count]), strict=True))
        if sum(map(len, tallies.values())) <= _MOST_CLASSES:
            break
    if decimals < 12:
        notes.append(
            f"To keep the table small, the {kind.classes}s were rounded to the nearest {10.0**-decimals:g}."
        )
    rows = [[f"by {sample.group_label}", kind.classes, "tally" if sample.single else kind.count]]
    rows += [[name, exact(value), exact(count)] for name, tally in tallies.items() for value, count in tally]
    return notes, rows if sample.groups else [row[1:] for row in rows]


def suits(rows: list[list[str]], kind: TableKind) -> bool:
    """Whether a sheet's first rows could be this kind of table."""
    try:
        headers = locate(Grid(rows), kind, TableOptions()).headers
    except InputError:
        return False
    matrix = bool(kind.classes) and (bool(class_columns(headers, kind)) or any(map(is_year, headers)))
    roles = {read_header(header, kind).role for header in headers}
    if kind is COHORTS and not (class_columns(headers, AGES) or {"age", "catch"} <= roles):
        return False
    return matrix or (set(kind.required) <= roles and bool(roles & kind.columns.keys()))
