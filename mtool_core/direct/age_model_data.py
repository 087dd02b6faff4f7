"""From the user's tables to the data of the catch-at-age model."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, first_few
from mtool_core.base.notices import Notice, noticed
from mtool_core.base.remedies import Remedy
from mtool_core.direct.age_matrix import AgeMatrix, age_matrix
from mtool_core.direct.age_model import AgeModel
from mtool_core.direct.choices import DirectChoices
from mtool_core.tables.samples.kinds import KINDS
from mtool_core.tables.samples.numbers import Numbers
from mtool_core.tables.samples.stored import read_stored

FEWEST_YEARS, FEWEST_AGED, FEWEST_CLASSES = 10, 5, 5
MOST_YEARS, MOST_CLASSES = 80, 40
_AGE_TABLES = {
    "catch_ages": "the age composition of the catch",
    "index_ages": "the age composition of the index",
}


def _table(name: str, choices: DirectChoices, what: str, notes: list[str]) -> Numbers:
    if not (text := getattr(choices, name)):
        raise InputError(f"The catch-at-age model also needs {what}.", Remedy("give that table", name))
    try:
        table = read_stored(text, KINDS[name]).numbers
    except InputError as error:
        raise error.within(f"{what.capitalize()}: ") from None
    notes += table.notes
    return table


def read_model(table: Numbers, choices: DirectChoices) -> tuple[Array, AgeModel, list[Notice]]:
    """The years, the model with its data, and messages. `table` holds the catch and the index."""
    notes = list(table.notes)
    messages: list[Notice] = []
    table = table.complete("year")
    table.require("index", table["index"] > 0, "above 0, or empty")
    order = np.argsort(table["year"])
    order = order[np.argmax(table["catch"][order] != 0) :]  # years before fishing began
    years, catch, index = (table[name][order] for name in ("year", "catch", "index"))
    if (np.diff(years) != 1).any():
        raise InputError(
            f"The years must be consecutive, but {years[:-1][np.diff(years) != 1][0]:g} is not followed by the next."
        )
    if not (catch > 0).all():
        raise InputError(f"Year {years[~(catch > 0)][0]:g} needs a catch above 0.")
    if (~np.isnan(index)).sum() < 3:
        raise InputError("The index needs values in at least 3 years.")
    wanted = ["catch_ages", "index_ages"] if choices.index_ages else ["catch_ages"]
    matrices = {name: age_matrix(_table(name, choices, _AGE_TABLES[name], notes)) for name in wanted}
    ages = matrices["catch_ages"].ages
    if not np.array_equal(ages, matrices[wanted[-1]].ages):
        raise InputError("The ages of the catch and of the index must be the same classes.")
    by_table = []
    for name, matrix in matrices.items():
        in_years = _in_years(_without_missing(matrix, name, choices, messages), years, notes)
        by_table.append(_as_fish_aged(in_years, name, choices, messages))
    counts = np.array(by_table)
    _require_size(len(years), int(counts[0].any(axis=1).sum()), len(ages))

    listed = _table("weight_at_age", choices, "the weight at age", notes).complete("age", "weight")
    listed.require_unique("age")
    listed.require("weight", listed["weight"] > 0, "above 0")
    weights = dict(zip(listed["age"].tolist(), listed["weight"].tolist(), strict=True))
    for age in (age for age in ages if age not in weights):
        raise InputError(f"There is no weight at age {age:g}.")
    sds = choices.catch_sd, choices.index_sd, choices.recruitment_sd
    model = AgeModel(
        ages,
        np.array([weights[age] for age in ages]),
        catch,
        index,
        counts,
        *sds,
        choices.index_timing,
        choices.unfished_start,
    )
    return years, model, noticed("reading", "fishery_table", notes) + messages


def _in_years(matrix: AgeMatrix, years: Array, notes: list[str]) -> Array:
    if not np.isin(matrix.years, years).all():
        notes.append("Ages from years without a catch were left out.")
    return np.asarray((years[:, None] == matrix.years) @ matrix.counts)


def _require_size(years: int, aged: int, classes: int) -> None:
    if years < FEWEST_YEARS or aged < FEWEST_AGED or classes < FEWEST_CLASSES:
        raise InputError(
            f"The model needs at least {FEWEST_YEARS} years, at least {FEWEST_AGED} years with age data, and at least "
            f"{FEWEST_CLASSES} age classes. "
            f"These data have {years} years, {aged} years with age data, and {classes} age classes."
        )
    if years > MOST_YEARS or classes > MOST_CLASSES:
        raise InputError(
            f"There are {years} years and {classes} age classes, and the limits are {MOST_YEARS} and {MOST_CLASSES}. "
            "Leave out early years, or start the plus group at a younger age."
        )


def _without_missing(
    matrix: AgeMatrix, name: str, choices: DirectChoices, messages: list[Notice]
) -> AgeMatrix:
    """An empty cell may mean no fish or an unknown number, and M depends on which. A wholly empty year has no ages."""
    if matrix.missing is None:
        return matrix
    incomplete = np.asarray(matrix.missing.any(axis=1) & matrix.counts.any(axis=1))
    if not incomplete.any():
        return matrix
    years = first_few([f"{year:g}" for year in matrix.years[incomplete]], 5)
    ages = first_few([f"{age:g}" for age in matrix.ages[matrix.missing[incomplete].any(axis=0)]])
    cells = f"{_AGE_TABLES[name].capitalize()} has empty or NA cells in {years}, at age {ages}."
    if choices.missing_ages == "zero":
        messages.append(Notice.note("reading", name, f"{cells} They were counted as zero fish."))
        return matrix
    if choices.missing_ages == "leave-out":
        messages.append(Notice("fit", name, f"{cells} All the ages of those years were left out."))
        return matrix._replace(counts=matrix.counts * ~incomplete[:, None])
    raise InputError(
        f"{cells} They may mean no fish or an unknown number, and M depends on which.",
        Remedy("count them as zero fish", "missing_ages", "zero"),
        Remedy("leave out the ages of those years", "missing_ages", "leave-out"),
    )


def _as_fish_aged(counts: Array, name: str, choices: DirectChoices, messages: list[Notice]) -> Array:
    """The model takes the sum of each year's row as its sample size, so the rows must count fish."""
    sums = counts.sum(axis=1, keepdims=True)
    if choices.fish_aged:
        return np.asarray(counts / np.where(sums > 0, sums, 1) * choices.fish_aged)
    if not len(sizes := sums[sums > 0]):
        return counts
    what, remedy = _AGE_TABLES[name], Remedy("give the number of fish aged each year", "fish_aged")
    if choices.percentages_are_counts and name == "index_ages":
        return counts
    if np.median(sizes) < 1.5:
        raise InputError(
            f"In {what}, each year adds up to about 1. "
            "These are proportions, but the model needs numbers of fish.",
            remedy,
        )
    if sizes.max() > 1e5:
        raise InputError(
            f"In {what}, a year adds up to {sizes.max():,.0f}. "
            "These are raised numbers, but the model needs the numbers of fish aged.",
            remedy,
        )
    if (np.abs(sizes - 100) <= 3).all() and not choices.percentages_are_counts:
        # Percentages have decimals, or are rounded and then miss 100 in some years.
        if (counts % 1 != 0).any():
            raise InputError(
                f"In {what}, each year adds up to 100. "
                "These are percentages, but the model needs numbers of fish.",
                remedy,
            )
        text = (
            f"In {what}, each year adds up to about 100, and was taken as that many fish. "
            "If these are percentages, the sample size is wrong."
        )
        messages.append(
            Notice("reading", name, text, remedy, level="note" if (sizes == 100).all() else "warning")
        )
    return counts
