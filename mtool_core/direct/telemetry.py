"""M and F from fish that carry transmitters: known fates, or histories of detection (Hightower et al. 2001)."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import parse_number
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate, covariance
from mtool_core.tables.samples.sample import Sample

DAYS_IN_A_YEAR = 365.25
_FATES = {
    word: fate
    for fate, words in {
        "natural": "natural predation predated",
        "fished": "fished fishing harvested harvest",
        "censored": "censored alive survived lost emigrated",
    }.items()
    for word in words.split()
}
_HISTORY = re.compile(r"0*1[01]*?(?:(?<=1)E[0E]*|D[0D]*)?")
_MOST_SEARCHES = 1000


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    codes, rows = sample.codes, sample.numbers.rows
    if "history" in codes:
        if choices.interval is None:
            raise InputError(
                "Detection histories need the time between searches.", Remedy("give it in years", "interval")
            )
        fit = histories([text.upper().replace(" ", "") for text in codes["history"]], choices.interval, rows)
    elif {"start", "end", "fate"} <= codes.keys():
        start, end = _days(codes["start"], codes["end"], rows)
        fates = [_FATES.get(text.strip().lower(), "") for text in codes["fate"]]
        for at in range(len(rows)):
            if not fates[at]:
                raise InputError(
                    f"Row {rows[at]}: the fate is {quote(codes['fate'][at])}, but must be natural, fished or censored."
                )
            if end[at] <= start[at]:
                raise InputError(
                    f"In row {rows[at]}, the end is not later than the start. Correct one of them."
                )
        fit = known_fates(end - start - choices.recovery_days, np.array(fates))
    else:
        raise InputError("The table needs columns start, end and fate, or one named history.")
    return fit.with_notes("telemetry_table", sample.numbers.notes)


def _days(starts: Sequence[str], ends: Sequence[str], rows: Sequence[int]) -> tuple[Array, Array]:
    """All are days, or all are dates with the year first: in 01/02/2024 the month is in doubt."""
    dated = bool(re.match(r"\d{4}-\d\d-\d\d", starts[0]))

    def day(text: str, row: int) -> float:
        try:
            return (
                date.fromisoformat(text[:10]).toordinal()
                if dated and "-" in text
                else parse_number("" if dated else text)
            )
        except ValueError:
            raise InputError(
                f"Row {row}: {quote(text)} cannot be read. Write every start and end as a number of days, such as 31, or "
                "write every one as a date with the year first, such as 2024-02-01."
            ) from None

    return np.array(list(map(day, starts, rows))), np.array(list(map(day, ends, rows)))


def _log_poisson(deaths: int, years: float, m: Array) -> Array:
    return deaths * np.log(np.maximum(m * years / max(deaths, 1), 1e-300)) - m * years + deaths


def _poisson(key: str, name: str, deaths: int, years: float) -> Rate:
    from scipy.special import gammaincinv

    low = float(gammaincinv(deaths, 0.025)) / years if deaths else 0.0
    high = float(gammaincinv(deaths + 1, 0.975)) / years

    se = deaths**0.5 / years if deaths else np.nan
    return Rate(
        key,
        name,
        key,
        deaths / years,
        se,
        low,
        high,
        max(deaths, 1) ** 0.5 / years,
        None,
        partial(_log_poisson, deaths, years),
    )


def known_fates(days: Array, fates: np.ndarray) -> Fit:
    """`days` at risk. A fish with none is left out."""
    fates, years = fates[days > 0], days[days > 0] / DAYS_IN_A_YEAR
    if not len(years):
        raise InputError("No fish was followed past the days of recovery.")
    total, deaths = float(years.sum()), int((fates == "natural").sum())
    m, f = _poisson("m", "M", deaths, total), _poisson("f", "F", int((fates == "fished").sum()), total)
    none = f"No fish died of natural causes, so the data give only an upper limit: M is below {m.high:.3g}."
    order = np.argsort(years, kind="stable")
    alive = np.cumprod(1 - (fates[order] == "natural") / np.arange(len(years), 0, -1))  # Kaplan–Meier
    along = np.linspace(0, years.max(), 60)
    return Fit(
        [m, f],
        "m",
        (years[order], alive),
        {"At this M": (along, np.exp(-m.value * along))},
        [] if deaths else [Notice("fit", "telemetry_table", none)],
        {"n": len(years), "years_at_risk": total, "natural_deaths": deaths},
        axes=("Years since release", "Share that escape natural death"),
    )


def _outcomes(texts: Sequence[str], rows: Sequence[int]) -> Array:
    """Of the live sightings: those next seen alive, and dead, after g misses, and those lost with g + 1 searches left."""
    searches = len(texts[0])
    if searches > _MOST_SEARCHES:
        raise InputError(f"A history has {searches:,} searches, and the limit is {_MOST_SEARCHES:,}.")
    counts = np.zeros((3, max(searches - 1, 1)))
    for text, row in zip(texts, rows, strict=True):
        if len(text) != searches:
            raise InputError(
                f"Row {row} has {len(text)} searches, but the first history has {searches}. "
                "Each history needs one character for each search. In a spreadsheet, format the column as text."
            )
        if not _HISTORY.fullmatch(text):
            raise InputError(
                f"Row {row}: {quote(text, 40)} is not a valid history. The first sighting must be 1 (alive). "
                "No sighting may follow D (found dead) or E (censored). E must come directly after a 1."
            )
        seen = [at for at, mark in enumerate(text) if mark != "0"]
        for at, then in zip(seen, [*seen[1:], None], strict=True):
            if text[at] == "1" and then is None and at < searches - 1:
                counts[2, searches - at - 2] += 1
            elif text[at] == "1" and then is not None and text[then] != "E":
                counts[int(text[then] == "D"), then - at - 1] += 1
    return counts


def histories(texts: Sequence[str], interval: float, rows: Sequence[int]) -> Fit:
    from scipy.optimize import minimize

    counts = _outcomes(texts, rows)
    if not counts[1].any():
        raise InputError("No fish was found dead (D), so M cannot be separated from F.")
    misses = np.arange(counts.shape[1])

    def chances(rates: Array) -> Array:
        m, f, p = rates
        survival = np.exp(-m - f)
        found = (survival * (1 - p)) ** misses * p
        alive, dead = found * survival, found * (1 - survival) * m / (m + f)
        return np.array([alive, dead, 1 - np.cumsum(alive + dead)])

    def misfit(rates: Array) -> float:
        return float(-(counts * np.log(np.maximum(chances(rates), 1e-300))).sum())

    def natural(free: Array) -> Array:
        return np.append(np.exp(free[:2]), 1 / (1 + np.exp(-free[2])))

    start = np.array([*np.log((counts[1:].sum(axis=1) + 0.5) / counts.sum()), 1])
    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 3000}
    found = minimize(
        lambda free: misfit(natural(free)),
        start,
        method="Nelder-Mead",
        bounds=[(-16, 3)] * 2 + [(-9, 16)],
        options=options,
    )
    best = natural(found.x)
    free = np.flatnonzero([True, best[1] > 1e-5, best[2] < 1 - 1e-4])  # F may be 0, and detection certain

    def moved(values: Array) -> float:
        rates = best.copy()
        rates[free] = values
        return misfit(rates)

    errors = covariance(moved, best[free], 1e-3 * np.minimum(best, [np.inf, np.inf, 1 - best[2]])[free])
    if errors is None or not found.success:
        raise InputError("The fit does not converge: the histories are too few or too short.")
    se = np.full(3, np.nan)
    se[free] = np.sqrt(np.diag(errors))
    estimates = [
        Rate.of(key, key.upper(), key, best[at] / interval, se[at] / interval) for at, key in enumerate("mf")
    ]
    seen, chance = counts[:2].sum(axis=0), chances(best)[:2].sum(axis=0)
    shown = misses <= np.flatnonzero(seen)[-1] + 1
    lines = {"Expected": (misses[shown] * 1.0, (chance * seen.sum() / chance.sum())[shown])}
    statistics = {"n": len(texts), "natural_deaths": int(counts[1].sum()), "detection": float(best[2])}
    return Fit(estimates, "m", (misses[shown] * 1.0, seen[shown]), lines, [], statistics)
