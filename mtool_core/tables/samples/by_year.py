"""Tables of numbers by year and age, for the methods that follow cohorts.

The plain layouts have a row per year and a column per age, or a row per year and age. Any other layout of ages is
first read as it would be for a catch curve. Its groups of years then become the column `year`.
"""

from dataclasses import replace

import numpy as np

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.matching import Reading
from mtool_core.tables.io.grid import Table, unique_labels
from mtool_core.tables.samples.kinds import AGE_SAMPLES, AGES, TableKind
from mtool_core.tables.samples.layouts import class_columns
from mtool_core.tables.samples.roles import read_header
from mtool_core.tables.samples.sample import Numbers, Sample

OF_THE_YEAR = ("year", "effort")  # the roles that a table for a catch curve does not have
WHOLE_CATCH = Notice(
    "reading",
    "fish_aged",
    "mtool needs to know how many fish were aged each year, but this file gives only the numbers in the whole "
    "catch or survey. mtool treated all of those fish as aged, so M and its interval may be wrong.",
    Remedy("give the number of fish aged each year", "fish_aged"),
)


def with_year_named(table: Table, kind: TableKind) -> Table:
    """Return a table that has a column per age with the header `year` over its years, if they have another or none."""
    roles = {read_header(header, kind).role for header in table.headers}
    years = set(filter(vocabulary.has_figure, table.columns[0]))
    if "year" in roles or not class_columns(table.headers[1:], AGES):
        return table
    if not years or not all(map(vocabulary.is_year, years)):
        return table
    headers = ["year", *table.headers[1:]]
    return replace(table, headers=headers, labels=unique_labels(headers))


def is_plain(table: Table, readings: list[Reading]) -> bool:
    """Return whether a table has one of the two plain layouts. `readings` are the roles of its columns."""
    roles = {reading.role for reading in readings}
    has_years_across = sum(map(vocabulary.is_year, table.headers)) > 1
    return "year" in roles and not has_years_across and ("age" not in roles or "catch" in roles)


def with_notes_on_a_programs_file(table: Table, kind: TableKind) -> Table:
    """The catch-at-age model needs no warning of a plus group, but it does need the numbers of fish aged."""
    if kind is not AGE_SAMPLES:
        return table
    notes = [note for note in table.notes if not (isinstance(note, Notice) and note.field == "last_age")]
    return replace(table, notes=[*notes, WHOLE_CATCH])


def summed(sample: Sample, pooled: list[str]) -> Sample:
    """Return a sample that has a column of ages with one row for each group, year and age.

    Without a column of catches, each row is one fish. With one, rows are added only if an ignored column, such as
    the sex, could tell them apart. `pooled` names these columns. Otherwise the repeat is a mistake, which the method reports.
    """
    table = sample.numbers
    is_row_per_fish = "catch" not in table.columns
    if not is_row_per_fish and not pooled:
        return sample
    notes = table.complete("year", "age").notes
    sample = sample.rows_where(~np.isnan(table["year"] + table["age"]))
    table = sample.numbers
    ages = np.floor(table["age"]) if is_row_per_fish else table["age"]
    _, group = np.unique(sample.groups or [""] * len(ages), return_inverse=True)
    keys = np.column_stack([group, table["year"], ages])
    cells, first_rows, cell_of_row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    if len(cells) == len(ages):
        if is_row_per_fish:
            raise _no_counts()
        return replace(sample, numbers=replace(table, notes=notes))
    if is_row_per_fish:
        notes.append(
            "The table has one row for each fish. Each fish was counted at its age in completed years."
        )
    else:
        _require_one_effort_a_year(table)
        labels = first_few([quote(label) for label in pooled], 4)
        notes.append(f"Rows of the same year and age were added together. They differ in column {labels}.")
    columns = {name: values[first_rows] for name, values in table.columns.items()}
    columns["age"] = ages[first_rows]
    columns["catch"] = np.bincount(cell_of_row.ravel(), table.columns.get("catch")).astype(float)
    numbers = Numbers(columns, {}, [table.rows[row] for row in first_rows], notes)
    return replace(
        sample, numbers=numbers, groups=[sample.groups[row] for row in first_rows if sample.groups]
    )


def _no_counts() -> InputError:
    return InputError(
        "Each row seems to be one age in one year, so mtool needs the number of fish in each row. "
        "It found no such column. If the table has none, add a column named catch.",
        Remedy("say which column holds the catch", "columns", "catch"),
    )


def _require_one_effort_a_year(table: Numbers) -> None:
    if "effort" not in table.columns:
        return
    pairs = np.unique(np.column_stack([table["year"], np.nan_to_num(table["effort"])]), axis=0)
    if len(pairs) > len(np.unique(table["year"])):
        raise InputError(
            "The rows of one year have different efforts, so their catches cannot be added together.",
            Remedy("read the rows of only one group", "where"),
        )
