"""Numbers by year and age, from a column per age or a row per year and age."""

import re
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, quote
from mtool_core.base.remedies import Remedy, ignore_column
from mtool_core.inputs.life_history import OLDEST
from mtool_core.tables.samples.sample import Numbers

# A header such as "3", "age_3" or "10+". `matrices.class_columns` does not suit these tables: it also takes
# sexes ("f3"), ranges ("3-4") and fractions ("3.5") as ages, and it needs three columns.
_AGE_HEADER = re.compile(
    r"(?:ages?|a|x|edad|idade|âge)?[ ._]*(?P<age>\d{1,3})(?:\.0)? ?(?P<plus>\+|_?plus|p)?", re.IGNORECASE
)


class AgeMatrix(NamedTuple):
    """Numbers of fish by year and age.

    Attributes
    ----------
    years
        The years, in order.
    ages
        Whole ages (yr), one year apart.
    counts
        The numbers, as (year, age).
    has_plus
        Whether the last age is marked as a plus group.
    missing
        True where a cell was empty or NA, as (year, age). The count there is 0.
    """

    years: Array
    ages: Array
    counts: Array
    has_plus: bool
    missing: Mask | None = None


class _Cells(NamedTuple):
    """The year, age and count of each cell of a table."""

    years: Array
    ages: Array
    counts: Array
    has_plus: bool = False


def age_matrix(table: Numbers) -> AgeMatrix:
    """Return the numbers by year and age from a table in either layout."""
    table = table.complete("year")
    table.require("year", table["year"] % 1 == 0, "a whole number")
    if {"age", "catch"} <= table.columns.keys():
        cells = _from_row_per_age(table)
    else:
        cells = _from_column_per_age(table)
    is_negative = cells.counts < 0
    if is_negative.any():
        raise InputError(f"Year {cells.years[is_negative][0]:g} has a negative number of fish. Correct it.")

    years, rows = np.unique(cells.years, return_inverse=True)
    ages = cells.ages.min() + np.arange(int(np.ptp(cells.ages)) + 1)
    columns = (cells.ages - cells.ages.min()).astype(int)
    counts = np.zeros((len(years), len(ages)))
    counts[rows, columns] = cells.counts
    return AgeMatrix(years, ages, np.nan_to_num(counts), cells.has_plus, np.isnan(counts))


def _from_row_per_age(table: Numbers) -> _Cells:
    table = table.complete("age")
    years, ages, counts = table["year"], table["age"], table["catch"]
    has_count = ~np.isnan(counts)
    if not has_count.any():
        raise InputError("No row has both an age and a catch.")
    table.require("age", (ages % 1 == 0) & (ages >= 0) & (ages <= OLDEST), "a whole age")

    # An age with no count in any year, below or above all the others, is not an age class of this table.
    keep = (ages >= ages[has_count].min()) & (ages <= ages[has_count].max())
    keep &= np.isin(years, years[has_count])
    years, ages, counts = years[keep], ages[keep], counts[keep]
    year_and_age = years * 1000 + ages  # one number for each pair, as every age is below 1000
    if len(np.unique(year_and_age)) < len(ages):
        raise InputError(
            "The same year and age occur in several rows. Add those rows together, or read only one group of rows.",
            Remedy("read the rows of only one group", "where"),
        )
    return _Cells(years, ages, counts)


def _from_column_per_age(table: Numbers) -> _Cells:
    table.require_unique("year")
    ages, columns = [], []
    has_plus = False
    for header, column in table.others.items():
        if header.lower() in ("total", "sum"):
            continue
        match = _AGE_HEADER.fullmatch(header)
        if not match:
            raise InputError(f"The header {quote(header)} is not an age.", ignore_column(header))
        ages.append(int(match["age"]))
        columns.append(column)
        if match["plus"]:
            has_plus = True
    if len(ages) < 2 or (np.diff(sorted(ages)) != 1).any():
        raise InputError(
            "The table needs a column for each age. The headers must be consecutive ages, such as 1, 2, 3."
        )
    return _Cells(
        years=np.tile(table["year"], len(ages)),
        ages=np.repeat(ages, len(table.rows)).astype(float),
        counts=np.concatenate(columns),
        has_plus=has_plus,
    )
