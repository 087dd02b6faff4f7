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
from mtool_core.tables.samples.sample import Numbers
from mtool_core.tables.samples.stored import read_stored

FEWEST_YEARS, FEWEST_AGED, FEWEST_CLASSES = 10, 5, 5
MOST_YEARS, MOST_CLASSES = 80, 40
_AGE_TABLES = {
    "catch_ages": "the age composition of the catch",
    "index_ages": "the age composition of the index",
}
_FEWEST_INDEX_YEARS = 3
_LARGEST_SAMPLE = 1e5  # a year with more fish than this was raised to the catch


def read_model(table: Numbers, choices: DirectChoices) -> tuple[Array, AgeModel, list[Notice]]:
    """Return the years, the model with its data, and messages about the tables.

    `table` holds the catch and the index. `choices` holds the tables of ages and weights.
    """
    notes = list(table.notes)
    messages: list[Notice] = []
    years, catch, index = _catch_and_index(table)
    ages, counts = _age_compositions(years, choices, notes, messages)
    years_with_ages = int(counts[0].any(axis=1).sum())
    _require_size(len(years), years_with_ages, len(ages))
    model = AgeModel(
        ages=ages,
        weights=_weights_at(ages, choices, notes),
        catch=catch,
        index=index,
        counts=counts,
        catch_sd=choices.catch_sd,
        index_sd=choices.index_sd,
        recruitment_sd=choices.recruitment_sd,
        timing=choices.index_timing,
        unfished=choices.unfished_start,
    )
    return years, model, noticed("reading", "fishery_table", notes) + messages


def _catch_and_index(table: Numbers) -> tuple[Array, Array, Array]:
    """Return the years in order, the catch and the index. Years before fishing began are left out."""
    table = table.complete("year")
    table.require("index", table["index"] > 0, "above 0, or empty")
    order = np.argsort(table["year"])
    first_with_catch = np.argmax(table["catch"][order] != 0)
    order = order[first_with_catch:]
    years, catch, index = table["year"][order], table["catch"][order], table["index"][order]

    before_a_gap = years[:-1][np.diff(years) != 1]
    if len(before_a_gap):
        raise InputError(
            f"The table “Catch and index” needs exactly one row for each year, but the row after {before_a_gap[0]:g} "
            f"is not {before_a_gap[0] + 1:g}. Add the missing year, or remove the repeated one."
        )
    has_catch = catch > 0
    if not has_catch.all():
        bad_catch = catch[~has_catch][0]
        value = "missing" if np.isnan(bad_catch) else f"{bad_catch:g}"
        raise InputError(
            f"In the table “Catch and index”, the catch of {years[~has_catch][0]:g} is {value}. "
            "The model needs a catch above 0 in every year. Enter the catch. "
            "If nothing was caught, enter a very small number. "
            "If this is the last year, you can delete its row instead."
        )
    if (~np.isnan(index)).sum() < _FEWEST_INDEX_YEARS:
        raise InputError(f"The index needs values in at least {_FEWEST_INDEX_YEARS} years.")
    return years, catch, index


def _age_compositions(
    years: Array, choices: DirectChoices, notes: list[str], messages: list[Notice]
) -> tuple[Array, Array]:
    """Return the ages, and the numbers of fish aged as (table, year, age). Add to `notes` and `messages`."""
    names = ["catch_ages", "index_ages"] if choices.index_ages else ["catch_ages"]
    matrices = {name: age_matrix(_read_table(name, choices, _AGE_TABLES[name], notes)) for name in names}
    ages = matrices["catch_ages"].ages
    if choices.index_ages and not np.array_equal(ages, matrices["index_ages"].ages):
        raise InputError(
            "The age compositions of the catch and of the index have different age classes. "
            "Give both tables the same ages."
        )
    tables = []
    for name, matrix in matrices.items():
        complete = _without_missing(matrix, name, choices, messages)
        counts = _in_years(complete, years, notes)
        tables.append(_as_fish_aged(counts, name, choices, messages))
    return ages, np.array(tables)


def _weights_at(ages: Array, choices: DirectChoices, notes: list[str]) -> Array:
    table = _read_table("weight_at_age", choices, "the weight at age", notes).complete("age", "weight")
    table.require_unique("age")
    table.require("weight", table["weight"] > 0, "above 0")
    weights = dict(zip(table["age"].tolist(), table["weight"].tolist(), strict=True))
    for age in ages:
        if age not in weights:
            raise InputError(
                f"The table of weights has no weight at age {age:g}. "
                "Give a weight for every age in the age composition of the catch."
            )
    return np.array([weights[age] for age in ages])


def _read_table(name: str, choices: DirectChoices, description: str, notes: list[str]) -> Numbers:
    """Return the table in the setting `name`, and add its notes to `notes`."""
    text = getattr(choices, name)
    if not text:
        raise InputError(f"The catch-at-age model also needs {description}.", Remedy("give that table", name))
    try:
        table = read_stored(text, KINDS[name]).numbers
    except InputError as error:
        raise error.within(f"{description.capitalize()}: ") from None
    notes += table.notes
    return table


def _in_years(matrix: AgeMatrix, years: Array, notes: list[str]) -> Array:
    """Return the counts with a row for each of `years`. A year with no ages has zeros."""
    if not np.isin(matrix.years, years).all():
        notes.append(
            "Some years of the age composition have no catch in the table “Catch and index”. "
            "The age data of those years were left out."
        )
    is_same_year = years[:, None] == matrix.years
    return np.asarray(is_same_year @ matrix.counts)


def _require_size(years: int, aged: int, classes: int) -> None:
    if years < FEWEST_YEARS or aged < FEWEST_AGED or classes < FEWEST_CLASSES:
        raise InputError(
            f"The model needs at least {FEWEST_YEARS} years, at least {FEWEST_AGED} years with age data, and at least "
            f"{FEWEST_CLASSES} age classes. "
            f"These data have {years} years, {aged} years with age data, and {classes} age classes."
        )
    if years > MOST_YEARS or classes > MOST_CLASSES:
        raise InputError(
            f"These data have {years} years and {classes} age classes, but the model allows at most {MOST_YEARS} years "
            f"and {MOST_CLASSES} age classes. Leave out early years, or start the plus group at a younger age."
        )


def _without_missing(
    matrix: AgeMatrix, name: str, choices: DirectChoices, messages: list[Notice]
) -> AgeMatrix:
    """Return the matrix with its empty cells treated as the user chose. A wholly empty year has no ages."""
    if matrix.missing is None:
        return matrix
    incomplete = np.asarray(matrix.missing.any(axis=1) & matrix.counts.any(axis=1))
    if not incomplete.any():
        return matrix
    years = first_few([f"{year:g}" for year in matrix.years[incomplete]], 5)
    ages = first_few([f"{age:g}" for age in matrix.ages[matrix.missing[incomplete].any(axis=0)]])
    cells = f"{_AGE_TABLES[name].capitalize()} has missing values (years: {years}; ages: {ages})."
    if choices.missing_ages == "zero":
        messages.append(Notice.note("reading", name, f"{cells} They were counted as zero fish."))
        return matrix
    if choices.missing_ages == "leave-out":
        messages.append(Notice("fit", name, f"{cells} All the ages of those years were left out."))
        return matrix._replace(counts=matrix.counts * ~incomplete[:, None])
    raise InputError(
        f"{cells} mtool cannot tell whether they mean zero fish or an unknown number of fish. "
        "This changes the estimate of M, so you must choose.",
        Remedy("count the missing values as zero fish", "missing_ages", "zero"),
        Remedy("leave out the whole age composition of those years", "missing_ages", "leave-out"),
    )


def _as_fish_aged(counts: Array, name: str, choices: DirectChoices, messages: list[Notice]) -> Array:
    """Return the counts as numbers of fish aged, because the model takes each year's sum as its sample size."""
    sums = counts.sum(axis=1, keepdims=True)
    if choices.fish_aged:
        return np.asarray(counts / np.where(sums > 0, sums, 1) * choices.fish_aged)
    sizes = sums[sums > 0]
    if not len(sizes):
        return counts
    what = _AGE_TABLES[name]
    remedy = Remedy("give the number of fish aged each year", "fish_aged")
    if choices.percentages_are_counts and name == "index_ages":
        return counts
    if np.median(sizes) < 1.5:
        raise InputError(
            f"In {what}, each year adds up to about 1. "
            "These are proportions, but the model needs numbers of fish.",
            remedy,
        )
    if sizes.max() > _LARGEST_SAMPLE:
        raise InputError(
            f"In {what}, a year adds up to {sizes.max():,.0f}. "
            "This seems to be the whole catch, but the model needs the number of fish that were aged.",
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
            f"In {what}, the numbers of each year add up to about 100, so they may be percentages. "
            "mtool read them as numbers of fish aged. If they are percentages, the interval of M is wrong."
        )
        messages.append(
            Notice("reading", name, text, remedy, level="note" if (sizes == 100).all() else "warning")
        )
    return counts
