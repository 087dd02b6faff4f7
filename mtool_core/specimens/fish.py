"""A table with a row per fish, as arrays."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, first_few, quote
from mtool_core.base.parsing import exact
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.inputs.life_history import OLDEST
from mtool_core.specimens import codes
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.tables.io.limits import MAX_ROWS
from mtool_core.tables.samples.numbers import Numbers
from mtool_core.tables.samples.planning import SamplePlan
from mtool_core.tables.samples.reading import read_columns
from mtool_core.tables.samples.stored import AS_READ
from mtool_core.tables.stocks.reading import LONGEST_MEDIAN_CM, UnitNeeded

MEASURED = ("age", "length", "weight")
_THINNEST = 0.01  # of Fulton's condition factor: an eel has 0.15, and lengths in mm give 0.001


@dataclass(frozen=True)
class Specimens:
    """`columns` has age, length, weight, female and mature, each 1 or 0 or NaN, and row: the place in the file."""

    columns: dict[str, Array]
    notes: list[str]
    unread: dict[str, InputError] = field(
        default_factory=dict
    )  # why the codes of female or mature cannot be used
    groups: Sequence[str] = ()  # of each fish
    apart: bool = False  # the groups are species or stocks

    def __len__(self) -> int:
        return len(self.columns["row"])

    def having(self, *names: str) -> list[Array]:
        """These columns, for the fish that have them all."""
        keep = ~np.isnan([self.columns[name] for name in names]).any(axis=0)
        return [self.columns[name][keep] for name in names]

    def of(self, sex: str = "", group: str = "") -> "Specimens":
        keep = np.ones(len(self), bool)
        if sex:
            keep &= self.columns["female"] == (sex == "female")
        if group:
            keep &= np.asarray(self.groups) == group
        return Specimens({name: values[keep] for name, values in self.columns.items()}, [], self.unread)

    def without_age(self, age: float) -> "Specimens":
        """The same fish, with that age taken as unknown."""
        ages = self.columns["age"]
        return replace(self, columns=self.columns | {"age": np.where(ages == age, np.nan, ages)})

    def catch_table(self) -> str:
        """The tally of ages, as an analysis holds it for a catch curve. Empty if no fish was aged."""
        ages, counts = np.unique(np.floor(*self.having("age")), return_counts=True)
        rows = [f"{exact(age)}\t{count}" for age, count in zip(ages, counts, strict=True)]
        return "\n".join([AS_READ, "age\ttally", *rows, ""]) if rows else ""


def read_fish(plan: SamplePlan, choices: SpecimenChoices) -> Specimens:
    plan, sample = read_columns(plan)
    table, notes, unread = sample.numbers, list(sample.numbers.notes), {}
    blank = np.full(len(table.rows), np.nan)
    columns = {name: table.columns.get(name, blank) for name in MEASURED} | {"female": blank, "mature": blank}
    _check_ages(plan, table)
    _refuse_codes(plan, table)
    for name in ("length", "weight"):
        if (absent := columns[name] <= 0).any():
            columns[name] = np.where(absent, np.nan, columns[name])
            notes.append(f"Taken as not measured: {counted(int(absent.sum()), name)} of 0 or less.")
    for role, name in (("sex", "female"), ("mature", "mature")):
        if cells := sample.codes.get(role):
            try:
                if role == "sex":
                    states, note = codes.females(set(cells), choices.female_code)
                else:
                    states, note = codes.maturity(set(cells), choices.mature_from)
            except InputError as error:
                unread[name] = error
            else:
                columns[name] = np.array([states.get(cell, np.nan) for cell in cells])
                notes += filter(None, [note])
    columns["row"] = np.array(table.rows, float)
    times = _times(table)
    fish = Specimens(
        {name: np.repeat(values, times) for name, values in columns.items()},
        notes,
        unread,
        np.repeat(np.array(sample.groups, object), times).tolist() if sample.groups else (),
        sample.apart,
    )
    _check_units(plan, fish)
    return fish


def _check_ages(plan: SamplePlan, table: Numbers) -> None:
    for at in plan.places("age"):
        table.require("age", (table["age"] >= 0) & (table["age"] <= OLDEST), f"from 0 to {OLDEST}")
        plus = [cell for cell in set(plan.table.columns[at]) if cell.endswith("+")]
        if len(plus) == 1 and plus[0] not in ("0+", "1+"):
            raise InputError(
                f"Age {quote(plus[0])} is a plus group, which hides the oldest fish. Give each fish its own age.",
                ignore_column(plan.table.labels[at], "fit without the ages"),
            )
        ages = table["age"][~np.isnan(table["age"])]
        if "count" not in table.columns and len(ages) > 4 and (np.diff(ages) == 1).all():
            raise InputError(
                "Each age occurs once, in order, so these rows look like age classes. Give a table with one row for each fish."
            )


def _refuse_codes(plan: SamplePlan, table: Numbers) -> None:
    """99 or 999, far above every other value, stands for a missing one."""
    for name in MEASURED:
        for at in plan.places(name):
            values, places = np.unique(np.nan_to_num(table[name]), return_index=True)
            cell = plan.table.columns[at][places[-1]]
            if len(values) > 2 and re.fullmatch(r"9{2,}(\.[09]*)?", cell) and values[-1] > 1.5 * values[-2]:
                raise InputError(
                    f"Row {table.rows[places[-1]]}: {name} {cell} is far above every other, and looks like a code for a "
                    "missing value. If the value is unknown, leave the cell empty. "
                    "If it is real, change it slightly, as in 99.01, so that mtool accepts it."
                )


def _times(table: Numbers) -> np.ndarray:
    """How many fish each row stands for."""
    if "count" not in table.columns:
        return np.ones(len(table.rows), int)
    counts = table["count"]
    table.require("count", (counts >= 0) & (counts % 1 == 0), "a whole number of fish")
    if blank := [str(row) for row, count in zip(table.rows, counts, strict=True) if np.isnan(count)]:
        raise InputError(f"Row {first_few(blank)} has no count.")
    if counts.sum() > MAX_ROWS:
        raise InputError(f"The counts add up to {counts.sum():,.0f} fish, and the limit is {MAX_ROWS:,}.")
    return counts.astype(int)


def _check_units(plan: SamplePlan, fish: Specimens) -> None:
    def stated(role: str) -> bool:
        units = (plan.roles[at].unit or plan.table.columns[at][0][-1:].isalpha() for at in plan.places(role))
        return any(units) or (role == "length" and bool(plan.options.length_unit or plan.places("unit")))

    (lengths,), (length, weight) = fish.having("length"), fish.having("length", "weight")
    if len(lengths) and not stated("length") and np.median(lengths) > LONGEST_MEDIAN_CM:
        raise UnitNeeded(
            f"The lengths have a median of {np.median(lengths):g} and no unit: that looks like mm, not cm."
        )
    condition = np.median(100 * weight / length**3) if len(length) else 1
    if condition > 1 / _THINNEST and not (stated("length") and stated("weight")):
        raise InputError(
            "In cm and g, these fish are far too heavy for their length. "
            "Write the units in the headers, as in “length (mm)” and “weight (kg)”."
        )
    if condition < _THINNEST:
        doubt = "In cm and g, these fish are far too light for their length. Check the units of both."
        if not stated("length"):
            raise UnitNeeded(doubt)
        if not stated("weight"):
            label = plan.table.labels[plan.places("weight")[0]]
            raise InputError(
                f"{doubt} The weights may be in kg.", read_as(label, "weight:kg", "weight in kg")
            )
