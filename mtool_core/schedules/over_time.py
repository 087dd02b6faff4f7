"""M by year and age: a residual curve, plus predation, plus episodic events."""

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
from mtool_core.tables.samples.numbers import Numbers
from mtool_core.tables.samples.stored import read_stored

MAX_YEARS = 500


@dataclass(frozen=True)
class YearByAge:
    years: Array
    ages: Array
    m: Array  # (year, age); NaN where the residual curve is undefined
    warnings: list[Notice]

    @property
    def highest(self) -> float:
        return float(np.nanmax(self.m))

    def columns(self) -> dict[str, Any]:
        by_age = {f"age_{age:g}": self.m[:, at] for at, age in enumerate(self.ages)}
        return {"year": self.years.astype(int).tolist(), **by_age}


def varies(choices: CurveChoices) -> bool:
    return any(text.strip() for text in (choices.predators, choices.predation, choices.events))


@contextmanager
def _in(table: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{table}: {error.text}") from None


def year_by_age(schedule: Schedule, choices: CurveChoices) -> YearByAge:
    if schedule.axis != "age":
        raise InputError("M by year needs M against age.")
    if bool(choices.predators.strip()) != bool(choices.predation.strip()):
        raise InputError(
            "Predation needs both tables: the predator indices by year, and their effect by age."
        )
    indices = None
    if choices.predators.strip():
        with _in("Predator indices"):
            indices = _read_by("year", choices.predators)
    span = choices.years or (indices and (indices["year"].min(), indices["year"].max()))
    if not span:
        raise InputError("M by year needs the years, as in 1990-2024.")
    if span[1] - span[0] >= MAX_YEARS:
        raise InputError(f"At most {MAX_YEARS} years are allowed.")
    years = np.arange(span[0], span[1] + 1.0)
    m, warnings = np.tile(schedule.m, (len(years), 1)), list[Notice]()
    if indices:
        m += _predation(indices, choices.predation, years, schedule.x, warnings)
        if schedule.main.low is not None:
            message = (
                "The curve of residual (background) M is scaled to the prior, which already includes average predation. "
                "Type a lower target to avoid counting it twice."
            )
            warnings.append(Notice("curve", "target_m", message, Remedy("give a lower target", "target_m")))
    if choices.events.strip():
        with _in("Episodic events"):
            m += _events(choices.events, years, schedule.x, warnings)
    return YearByAge(years, schedule.x, m, warnings)


def _read_by(key: str, text: str) -> Numbers:
    table = read_stored(text, kinds.PREDATORS if key == "year" else kinds.PREDATION).numbers.complete(key)
    table.require_unique(key)
    if key == "year":
        table.require(key, table[key] % 1 == 0, "a whole number")
    if not table.others:
        raise InputError(f"Add a column for each predator beside {key}.")
    for name, values in table.others.items():
        table.require(name, values >= 0, "at least 0")
    return table


def _predation(indices: Numbers, text: str, years: Array, ages: Array, warnings: list[Notice]) -> Array:
    with _in("Predation by age"):
        effects = _read_by("age", text)
    predators = {name.casefold(): name for name in effects.others}
    if len(predators) < len(effects.others):  # case alone tells some apart
        predators = {}
    matched = {name: predators.get(name.casefold(), name) for name in indices.others}
    if unmatched := sorted({*matched.values()} ^ effects.others.keys()):
        raise InputError(
            f"Both predation tables must name the same predators, but only one has {join(map(quote, unmatched))}."
        )
    in_year = years[:, None] == indices["year"]
    at_age = np.isclose(ages[:, None], effects["age"], rtol=0, atol=1e-3)
    if outside := effects["age"][~at_age.any(axis=0)].tolist():
        message = f"Predation at age {join(f'{age:g}' for age in outside[:8])} is not among the curve's ages and is left out."
        warnings.append(Notice("unused", "predation", message))
    total = np.zeros((len(years), len(ages)))
    for name, index in indices.others.items():
        if len(lacking := years[~(in_year & ~np.isnan(index)).any(axis=1)]):
            raise InputError(
                f"Predator {quote(name)} has no index for {lacking[0]:.0f}. "
                "Fill it in, or choose a range of years without that year."
            )
        effect = effects.others[matched[name]]
        if blank := effects["age"][np.isnan(effect)].tolist():
            message = f"{quote(name)} has no value at age {blank[0]:g}. Empty cells count as no predation."
            warnings.append(Notice.note("reading", "predation", message))
        total += np.outer(in_year @ np.nan_to_num(index), at_age @ np.nan_to_num(effect))
    warnings += noticed("reading", "predators", indices.notes) + noticed(
        "reading", "predation", effects.notes
    )
    return total


def _events(text: str, years: Array, ages: Array, warnings: list[Notice]) -> Array:
    table = read_stored(text, kinds.EVENTS).numbers.complete("year", "m")
    table.require("m", table["m"] >= 0, "at least 0")
    blank = np.full(len(table.rows), np.nan)
    first, last = table.columns.get("first_age", blank), table.columns.get("last_age", blank)
    hit = ~(ages[:, None] < first) & ~(ages[:, None] > last)
    in_year = years[:, None] == table["year"]
    if outside := [f"{year:g}" for year in table["year"][~(in_year.any(axis=0) & hit.any(axis=0))]]:
        message = f"The mortality event of {first_few(outside)} is outside the chosen years or ages, so it is left out."
        warnings.append(Notice("unused", "events", message))
    warnings += noticed("reading", "events", table.notes)
    return (in_year * table["m"]) @ hit.T
