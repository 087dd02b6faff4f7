"""Read a table with a row for each fish into arrays, and check it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, first_few, quote
from mtool_core.base.parsing import exact
from mtool_core.base.questions import ask
from mtool_core.base.remedies import ignore_column
from mtool_core.inputs.life_history import OLDEST
from mtool_core.specimens import codes, questions
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.tables.io.limits import MAX_ROWS
from mtool_core.tables.samples.planning import SamplePlan
from mtool_core.tables.samples.reading import read_columns
from mtool_core.tables.samples.sample import Numbers
from mtool_core.tables.samples.stored import AS_READ

MEASURED = ("age", "length", "weight")
_ALL_NINES = re.compile(r"9{2,}(\.[09]*)?")  # 99, 999 or 99.9
_FAR_ABOVE = 1.5  # times the next largest value


@dataclass(frozen=True)
class Specimens:
    """Single fish, with an array for each measurement.

    Attributes
    ----------
    columns
        The arrays age (yr), length (cm), weight (g), female (1 or 0), mature (1 or 0), and row, which is the
        fish's row in the file. An unknown value is NaN.
    notes
        Messages on how the table was read.
    unread
        The reason why the codes of "female" or "mature" could not be used, if they could not.
    groups
        The group of each fish. It is empty if the table was not split into groups.
    apart
        True if the groups are different species or stocks, which must not be pooled.
    cm_is_assumed
        True if nothing in the table shows that the lengths are in cm.
    """

    columns: dict[str, Array]
    notes: list[str]
    unread: dict[str, InputError] = field(default_factory=dict)
    groups: Sequence[str] = ()
    apart: bool = False
    cm_is_assumed: bool = False

    def __len__(self) -> int:
        return len(self.columns["row"])

    def having(self, *names: str) -> list[Array]:
        """Return these columns, for the fish that have a value in all of them."""
        keep = ~np.isnan([self.columns[name] for name in names]).any(axis=0)
        return [self.columns[name][keep] for name in names]

    def of(self, sex: str = "", group: str = "") -> "Specimens":
        """Return the fish of one sex ("female" or "male") and one group. An empty text selects all."""
        keep = np.ones(len(self), bool)
        if sex:
            keep &= self.columns["female"] == (sex == "female")
        if group:
            keep &= np.asarray(self.groups) == group
        return Specimens({name: values[keep] for name, values in self.columns.items()}, [], self.unread)

    def without_age(self, age: float) -> "Specimens":
        """Return the same fish, with this age changed to unknown."""
        ages = self.columns["age"]
        return replace(self, columns=self.columns | {"age": np.where(ages == age, np.nan, ages)})

    def catch_table(self) -> str:
        """Return the number of fish at each whole age, as the text of a table for a catch curve.

        Ages are rounded down. The text is empty if no fish was aged.
        """
        (age_of_each_fish,) = self.having("age")
        if not len(age_of_each_fish):
            return ""
        ages, counts = np.unique(np.floor(age_of_each_fish), return_counts=True)
        rows = [f"{exact(age)}\t{count}" for age, count in zip(ages, counts, strict=True)]
        return "\n".join([AS_READ, "age\ttally", *rows, ""])


def read_fish(plan: SamplePlan, choices: SpecimenChoices) -> Specimens:
    """Read and check a table, and return its fish. A row with a count is repeated that many times."""
    plan, sample = read_columns(plan)
    table = sample.numbers
    _check_ages(plan, table)
    _refuse_missing_value_codes(plan, table)

    notes = list(table.notes)
    blank = np.full(len(table.rows), np.nan)
    columns = {name: table.columns.get(name, blank) for name in MEASURED}
    for name in ("length", "weight"):
        not_measured = columns[name] <= 0
        if not_measured.any():
            columns[name] = np.where(not_measured, np.nan, columns[name])
            notes.append(
                f"The table has {counted(int(not_measured.sum()), name)} of 0 or less. Such values were treated as missing."
            )

    unread = {}
    read_maturity = partial(codes.maturity, unknown_stages=choices.unknown_stages)
    coded_columns = (
        ("female", sample.codes.get("sex"), codes.females, choices.female_code),
        ("mature", sample.codes.get("mature"), read_maturity, choices.mature_from),
    )
    for name, cells, read_codes, user_choice in coded_columns:
        columns[name] = blank
        if not cells:
            continue
        try:
            states, note = read_codes(set(cells), user_choice)
        except InputError as error:
            unread[name] = error
            continue
        columns[name] = np.array([states.get(cell, np.nan) for cell in cells])
        if note:
            notes.append(note)
    length, weight = columns["length"], columns["weight"]
    if "mature" in sample.codes:
        notes += questions.on_stage_0(sample.codes["mature"], columns["mature"], length)
    ask(
        questions.about_the_unit_of_ages(plan, columns["age"], length)
        + questions.about_units(plan, columns["age"], length, weight)
        + questions.about_repeated_fish(plan, columns["age"], length)
    )

    columns["row"] = np.array(table.rows, float)

    counts = _fish_in_each_row(table)
    columns = {name: np.repeat(values, counts) for name, values in columns.items()}
    groups = np.repeat(np.array(sample.groups, object), counts).tolist() if sample.groups else ()
    return Specimens(
        columns, notes, unread, groups, sample.apart, questions.is_cm_assumed(plan, length, weight)
    )


def _check_ages(plan: SamplePlan, table: Numbers) -> None:
    for column in plan.places("age"):
        table.require("age", (table["age"] >= 0) & (table["age"] <= OLDEST), f"from 0 to {OLDEST}")
        plus_ages = [cell for cell in set(plan.table.columns[column]) if cell.endswith("+")]
        # Some readers write every age with a plus, so only a single old age with a plus is a plus group.
        if len(plus_ages) == 1 and plus_ages[0] not in ("0+", "1+"):
            raise InputError(
                f"Age {quote(plus_ages[0])} is a plus group (that age or older), so the ages of the oldest fish are unknown. "
                "Replace it with the exact age of each fish.",
                ignore_column(plan.table.labels[column], "fit only the relations that need no age"),
            )
        ages = table["age"][~np.isnan(table["age"])]
        if "count" not in table.columns and len(ages) > 4 and (np.diff(ages) == 1).all():
            raise InputError(
                "Each age occurs once, in order, so these rows look like age classes. Give a table with one row for each fish."
            )


def _refuse_missing_value_codes(plan: SamplePlan, table: Numbers) -> None:
    """Refuse a value such as 99 or 999 if it is far above every other value."""
    for name in MEASURED:
        for column in plan.places(name):
            values, first_indices = np.unique(np.nan_to_num(table[name]), return_index=True)
            index_of_largest = first_indices[-1]
            cell = plan.table.columns[column][index_of_largest]
            if len(values) > 2 and _ALL_NINES.fullmatch(cell) and values[-1] > _FAR_ABOVE * values[-2]:
                raise InputError(
                    f"Row {table.rows[index_of_largest]}: {name} {cell} is far above all the others, and looks like a code for "
                    "a missing value. If the value is unknown, leave the cell empty. "
                    "If it is real, change it slightly, as in 99.01, so that mtool accepts it."
                )


def _fish_in_each_row(table: Numbers) -> np.ndarray:
    if "count" not in table.columns:
        return np.ones(len(table.rows), int)
    counts = table["count"]
    table.require("count", (counts >= 0) & (counts % 1 == 0), "a whole number of fish")
    blank_rows = [str(row) for row, count in zip(table.rows, counts, strict=True) if np.isnan(count)]
    if blank_rows:
        raise InputError(f"Row {first_few(blank_rows)} has no count.")
    if counts.sum() > MAX_ROWS:
        raise InputError(f"The counts add up to {counts.sum():,.0f} fish, and the limit is {MAX_ROWS:,}.")
    return counts.astype(int)
