"""M by year and age: a residual curve, plus predation, plus episodic events.

    M(year, age) = residual M(age) + Σ effect(age, predator)·index(year, predator) + Σ event M(year, age)

The residual M (1/yr) is the schedule's main curve. The first sum is over the predators. An index measures a
predator's abundance in any unit, and its effect is the M (1/yr) that one unit causes. The second sum is over the
events, such as a red tide, that add an M (1/yr) in one year to a range of ages.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, first_few, join, quote
from mtool_core.base.notices import Notice, noticed
from mtool_core.base.remedies import Remedy
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.curves import Schedule
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Numbers
from mtool_core.tables.samples.stored import read_stored

MAX_YEARS = 500
LEFT_OUT_OF_A_CURVE = "This curve does not include the predation and episodic events that you added."
_SAME_AGE = 1e-3  # yr; a typed age, such as 0.083 for one month, matches a class that is this close


@dataclass(frozen=True)
class YearByAge:
    """M in each year and age class.

    Attributes
    ----------
    years
        The calendar years.
    ages
        The ages (yr) at which the classes begin.
    m
        M (1/yr), with a row for each year and a column for each age. It is NaN where the residual curve is undefined.
    warnings
        The warnings and notes about predation and events.
    """

    years: Array
    ages: Array
    m: Array
    warnings: list[Notice]

    @property
    def highest(self) -> float:
        """The highest M (1/yr) at any year and age."""
        return float(np.nanmax(self.m))

    def columns(self) -> dict[str, Any]:
        """Return the columns of a table by name: year, and then M for each age, as in age_0."""
        by_age = {f"age_{age:g}": self.m[:, column] for column, age in enumerate(self.ages)}
        return {"year": self.years.astype(int).tolist(), **by_age}


def varies(choices: CurveChoices) -> bool:
    """Check whether the user gave any table that makes M vary between years."""
    return any(text.strip() for text in (choices.predators, choices.predation, choices.events))


@contextmanager
def _errors_named(table_name: str) -> Iterator[None]:
    """Put a table's name before any error that arises while it is read."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{table_name}: {error.text}") from None


def year_by_age(schedule: Schedule, choices: CurveChoices) -> YearByAge:
    """Return M by year and age, by the equation in the module's docstring.

    Examples
    --------
    >>> import mtool_core as mt
    >>> schedule = mt.curve(tmax=2, model="constant", target_m=0.2)
    >>> choices = CurveChoices(years=(2020, 2021), events="year,m,first_age\\n2021,0.5,1")
    >>> year_by_age(schedule, choices).m.round(6).tolist()
    [[0.2, 0.2, 0.2], [0.2, 0.7, 0.7]]
    """
    if schedule.axis != "age":
        raise InputError(
            "M by year needs a curve of M at age, but this curve is of M at length. Choose age as the axis."
        )
    if bool(choices.predators.strip()) != bool(choices.predation.strip()):
        raise InputError(
            "Predation needs two tables, but only one was given. "
            "Give both the predator indices by year and the predation by age."
        )
    indices = None
    if choices.predators.strip():
        with _errors_named("Predator indices"):
            indices = _read_predator_table(choices.predators, key="year")
    years = _years(choices, indices)
    m = np.tile(schedule.m, (len(years), 1))
    warnings: list[Notice] = []
    if indices is not None:
        with _errors_named("Predation by age"):
            effects = _read_predator_table(choices.predation, key="age")
        predation_m, predation_warnings = _predation(indices, effects, years, schedule.x)
        m += predation_m
        warnings += predation_warnings
        is_scaled_to_prior = schedule.main.low is not None
        if is_scaled_to_prior:
            message = (
                "Predation may be counted twice. The curve was scaled to the prior, which is for total M and so includes "
                "average predation. Your predation is then added to it. Give a lower target M that does not include predation."
            )
            warnings.append(Notice("curve", "target_m", message, Remedy("give a lower target", "target_m")))
    if choices.events.strip():
        with _errors_named("Episodic events"):
            event_m, event_warnings = _events(choices.events, years, schedule.x)
        m += event_m
        warnings += event_warnings
    return YearByAge(years, schedule.x, m, warnings)


def _years(choices: CurveChoices, indices: Numbers | None) -> Array:
    if choices.years:
        first, last = choices.years
    elif indices is not None:
        first, last = indices["year"].min(), indices["year"].max()
    else:
        raise InputError("M by year needs the years. Give the first and the last, as in 1990-2024.")
    if last - first >= MAX_YEARS:
        raise InputError(f"M by year can cover at most {MAX_YEARS} years. Choose a shorter range of years.")
    return np.arange(first, last + 1.0)


def _read_predator_table(text: str, key: str) -> Numbers:
    """Read a table that has the column `key`, which is year or age, and a column for each predator."""
    kind = kinds.PREDATORS if key == "year" else kinds.PREDATION
    table = read_stored(text, kind).numbers.complete(key)
    table.require_unique(key)
    if key == "year":
        table.require(key, table[key] % 1 == 0, "a whole number")
    if not table.others:
        raise InputError(f"The table has only the column {key}. Add a column for each predator.")
    for name, values in table.others.items():
        table.require(name, values >= 0, "at least 0")
    return table


def _match_predators(indices: Numbers, effects: Numbers) -> dict[str, str]:
    """Return the column of effects for each column of indices. Case is ignored, unless two effects differ only in it."""
    by_folded_name = {name.casefold(): name for name in effects.others}
    if len(by_folded_name) < len(effects.others):
        matches = {name: name for name in indices.others}
    else:
        matches = {name: by_folded_name.get(name.casefold(), name) for name in indices.others}
    unmatched = sorted(set(matches.values()).symmetric_difference(effects.others))
    if unmatched:
        raise InputError(
            f"Both predation tables must name the same predators, but only one has {join(map(quote, unmatched))}."
        )
    return matches


def _predation(indices: Numbers, effects: Numbers, years: Array, ages: Array) -> tuple[Array, list[Notice]]:
    """Return the M from all predators by year and age, and the messages about their tables."""
    effect_column_of = _match_predators(indices, effects)
    # Each matrix is True where a year or an age (its row) matches a row of the user's table (its column).
    year_matches = years[:, None] == indices["year"]
    age_matches = np.isclose(ages[:, None], effects["age"], rtol=0, atol=_SAME_AGE)
    warnings = []
    unused_ages = effects["age"][~age_matches.any(axis=0)]
    if len(unused_ages):
        listed = join(f"{age:g}" for age in unused_ages[:8])
        message = (
            f"The table of predation has age {listed}, which the curve of M does not have. "
            "Predation at such ages is left out."
        )
        warnings.append(Notice("unused", "predation", message))

    total = np.zeros((len(years), len(ages)))
    for predator, index in indices.others.items():
        has_index = (year_matches & ~np.isnan(index)).any(axis=1)
        if not has_index.all():
            raise InputError(
                f"Predator {quote(predator)} has no index for {years[~has_index][0]:.0f}. "
                "Add that year's value to the table of predator indices, or choose a range of years without that year."
            )
        effect = effects.others[effect_column_of[predator]]
        blank_ages = effects["age"][np.isnan(effect)]
        if len(blank_ages):
            message = (
                f"Predator {quote(predator)} has no value at age {blank_ages[0]:g} in the table of predation. "
                "Empty cells count as zero predation."
            )
            warnings.append(Notice.note("reading", "predation", message))
        index_by_year = year_matches @ np.nan_to_num(index)
        effect_by_age = age_matches @ np.nan_to_num(effect)
        total += np.outer(index_by_year, effect_by_age)
    warnings += noticed("reading", "predators", indices.notes)
    warnings += noticed("reading", "predation", effects.notes)
    return total, warnings


def _events(text: str, years: Array, ages: Array) -> tuple[Array, list[Notice]]:
    """Return the M from all events by year and age, and the messages about their table."""
    table = read_stored(text, kinds.EVENTS).numbers.complete("year", "m")
    table.require("m", table["m"] >= 0, "at least 0")
    blank = np.full(len(table.rows), np.nan)
    first_age = table.columns.get("first_age", blank)
    last_age = table.columns.get("last_age", blank)
    # Each matrix has a column for each event. A comparison with NaN is False, so a blank age sets no limit.
    age_is_affected = ~(ages[:, None] < first_age) & ~(ages[:, None] > last_age)
    year_is_affected = years[:, None] == table["year"]
    is_used = year_is_affected.any(axis=0) & age_is_affected.any(axis=0)
    warnings = []
    if not is_used.all():
        unused_years = [f"{year:g}" for year in table["year"][~is_used]]
        message = f"The mortality event of {first_few(unused_years)} is outside the chosen years or ages, so it is left out."
        warnings.append(Notice("unused", "events", message))
    warnings += noticed("reading", "events", table.notes)
    return (year_is_affected * table["m"]) @ age_is_affected.T, warnings
