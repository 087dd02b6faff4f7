"""Numbers by year and age, from a column per age or a row per year and age."""

import re
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, quote
from mtool_core.base.remedies import Remedy, ignore_column
from mtool_core.inputs.life_history import OLDEST
from mtool_core.tables.samples.numbers import Numbers

_AGE = re.compile(r"(?:ages?|a|x|edad|idade|âge)?[ ._]*(\d{1,3})(?:\.0)? ?(\+|_?plus|p)?", re.IGNORECASE)


class AgeMatrix(NamedTuple):
    years: Array  # in order
    ages: Array  # whole, and one apart
    counts: Array  # (year, age)
    has_plus: bool  # the last age is marked as a plus group
    missing: Mask | None = None  # (year, age): the cell was empty or NA. Its count is 0


def age_matrix(table: Numbers) -> AgeMatrix:
    table = table.complete("year")
    table.require("year", table["year"] % 1 == 0, "a whole number")
    has_plus = False
    if {"age", "catch"} <= table.columns.keys():
        table = table.complete("age")
        has_count = ~np.isnan(table["catch"])
        if not has_count.any():
            raise InputError("No row has age and catch.")
        # An age with no count in any year, below or above all the others, is not an age class of this table.
        in_range = (table["age"] >= table["age"][has_count].min()) & (
            table["age"] <= table["age"][has_count].max()
        )
        in_range &= np.isin(table["year"], table["year"][has_count])
        table.require(
            "age", (table["age"] % 1 == 0) & (table["age"] >= 0) & (table["age"] <= OLDEST), "a whole age"
        )
        years, age, count = (table[name][in_range] for name in ("year", "age", "catch"))
        if len(np.unique(years * 1000 + age)) < len(age):
            raise InputError(
                "The same year and age occur in several rows.",
                Remedy("read the rows of only one group", "where"),
            )
    else:
        table.require_unique("year")
        headed = {name: _AGE.fullmatch(name) for name in table.others if name.lower() not in ("total", "sum")}
        for name in (name for name, found in headed.items() if not found):
            raise InputError(f"The header {quote(name)} is not an age.", ignore_column(name))
        ages = [int(found[1]) for found in headed.values() if found]
        if len(ages) < 2 or (np.diff(sorted(ages)) != 1).any():
            raise InputError(
                "The table needs a column for each age. The headers must be consecutive ages, such as 1, 2, 3."
            )
        has_plus = any(found and found[2] for found in headed.values())
        years, age = np.tile(table["year"], len(ages)), np.repeat(ages, len(table.rows)).astype(float)
        count = np.concatenate([table.others[name] for name in headed])
    if (count < 0).any():
        raise InputError(f"Year {years[count < 0][0]:g} has a number below 0.")
    listed, rows = np.unique(years, return_inverse=True)
    counts = np.zeros((len(listed), int(np.ptp(age)) + 1))
    counts[rows, (age - age.min()).astype(int)] = count
    return AgeMatrix(
        listed, age.min() + np.arange(counts.shape[1]), np.nan_to_num(counts), has_plus, np.isnan(counts)
    )
