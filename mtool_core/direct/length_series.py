"""Total mortality that changes in steps, from a series of mean lengths (Gedamke & Hoenig 2006)."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate, covariance
from mtool_core.direct.mean_length import growth_of, require_between
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored

LOWEST_Z, HIGHEST_Z, MOST_YEARS = 1e-3, 10.0, 300


class _Model(NamedTuple):
    changes: int
    best: Array  # Z in each period, then the years of change
    se: Array
    aic: float
    problem: str


def read_series(text: str) -> tuple[Array, Array, Array, list[str]]:
    """Years in order, mean lengths, sample sizes, and notes."""
    return series_of(read_stored(text, kinds.SERIES))


def series_of(sample: Sample) -> tuple[Array, Array, Array, list[str]]:
    table = sample.numbers
    table = table.complete(*table.columns)
    if len(np.unique(table["year"])) < len(table.rows) / 3:
        raise InputError(
            "Each year has many rows, so these seem to be lengths of fish and not their means. "
            "Use the method Mean length, which gives Z and the mean length for each year."
        )
    table.require_unique("year")
    if "n" not in table.columns:
        table.columns["n"] = np.ones(len(table.rows))
        table.notes.append("There is no column n, so every year has the same weight.")
    table.require("n", table["n"] >= 0, "0 or more")
    order = [at for at in np.argsort(table["year"]) if table["n"][at] > 0]
    return table["year"][order], table["mean_length"][order], table["n"][order], table.notes


def expected_length(years: Array, z: Array, changes: Array, linf: float, k: float, lc: float) -> Array:
    """The mean length of fish from Lc up, summed over the periods in which they reached Lc, latest first."""
    since = np.maximum(years - np.sort(changes)[:, None], 0)
    number = shortfall = elapsed = deaths = np.zeros(len(years))
    for period in range(len(changes), -1, -1):
        span = since[period - 1] - elapsed if period else np.inf
        rate = z[period]
        number = number - np.exp(-deaths) * np.expm1(-rate * span) / rate
        shortfall = shortfall - np.exp(-deaths - k * elapsed) * np.expm1(-(rate + k) * span) / (rate + k)
        elapsed, deaths = elapsed + span, deaths + rate * span
    return linf - (linf - lc) * shortfall / number


def gedamke_hoenig(
    years: Array, means: Array, sizes: Array, linf: float, k: float, lc: float, changes: int | None = None
) -> Fit:
    """Z in each period, for `changes` changes or for the number that AIC prefers. `years` increase."""
    if not (fewest := _years_needed(changes or 0)) <= len(years) <= MOST_YEARS:
        raise InputError(
            f"This model needs from {fewest} to {MOST_YEARS} years of mean lengths, not {len(years)}."
        )
    for year, mean in zip(years, means, strict=True):
        require_between(f"The mean length in {year:g}", mean, lc, linf)
    counts = [n for n in range((2 if changes is None else changes) + 1) if _years_needed(n) <= len(years)]
    models = [_fit(years, means, sizes, (linf, k, lc), count) for count in counts]
    lowest = min(models, key=lambda model: model.aic)
    close = [model for model in models if model.aic <= lowest.aic + 2]
    chosen = models[-1] if changes is not None else next((m for m in close if not m.problem), lowest)
    if chosen.problem:
        raise InputError(
            f"The fit with {counted(chosen.changes, 'change')} in Z {chosen.problem}. Try fewer changes."
        )
    z, when = np.split(chosen.best, [chosen.changes + 1])
    df = len(years) - len(chosen.best)
    names = [f"Before {when[0]:.1f}" if len(when) else "All years", *(f"From {year:.1f}" for year in when)]
    rates = [
        Rate.of(f"period_{at + 1}", name, "z", z[at], chosen.se[at], df, np.sqrt(len(years) / df))
        for at, name in enumerate(names)
    ]
    tables: dict[str, list[dict[str, Any]]] = {
        "models": [
            {"changes": m.changes, "aic": m.aic, "delta_aic": m.aic - lowest.aic, "problem": m.problem}
            for m in models
        ],
        "change_years": [
            {"year": round(float(year), 4), "se": float(se)}
            for year, se in zip(when, chosen.se[len(z) :], strict=True)
        ],
    }
    warnings = []
    if chosen.aic > lowest.aic + 2:
        message = (
            f"A model with {counted(lowest.changes, 'change')} in Z fits better: "
            f"its AIC is lower by {chosen.aic - lowest.aic:.1f}."
        )
        warnings.append(
            Notice("fit", "changes", message, Remedy("fit that model", "changes", lowest.changes))
        )
    if len(when) and (years > when[-1]).sum() < 4:
        message = "Fewer than 4 years follow the last change, so the latest Z is poorly known."
        warnings.append(Notice("fit", "changes", message))
    x = np.linspace(years[0], years[-1], 200)
    lines = {"Fitted": (x, expected_length(x, z, when, linf, k, lc))}
    return Fit(rates, rates[-1].id, (years, means), lines, warnings, {"changes": chosen.changes}, tables)


def _years_needed(changes: int) -> int:
    return 3 + 4 * changes


def _fit(
    years: Array, means: Array, sizes: Array, growth: tuple[float, float, float], changes: int
) -> _Model:
    """Maximum likelihood, each mean being normal with variance σ²/n, from the best of a grid of starts."""
    from scipy.optimize import least_squares

    linf, k, lc = growth
    time, weights, periods = years - years[0], np.sqrt(sizes / sizes.mean()), changes + 1

    def residuals(p: Array) -> Array:
        return weights * (means - expected_length(time, p[:periods], p[periods:], linf, k, lc))

    def nll(p: Array) -> float:
        variance = max(float(np.mean(residuals(p) ** 2)), 1e-20)
        return float(len(time) / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(weights).sum())

    def start(cuts: tuple[int, ...]) -> Array:
        settled = np.array([part[len(part) // 2 :].mean() for part in np.split(means, cuts)])
        z = np.clip(k * (linf - settled) / (settled - lc), 2 * LOWEST_Z, HIGHEST_Z / 2)
        return np.concatenate([z, time[list(cuts)] - 0.4 * np.diff(time).min()])

    places = np.unique(np.linspace(1, len(time) - 2, 16).astype(int)).tolist()
    starts = sorted(map(start, combinations(places, changes)), key=nll)[:8]
    low = np.array([LOWEST_Z] * periods + [0] * changes)
    high = np.array([HIGHEST_Z] * periods + [time[-1]] * changes)
    fits = [least_squares(residuals, p, bounds=(low, high), x_scale="jac", max_nfev=80) for p in starts]
    found = min(fits, key=lambda fit: fit.cost)
    best = np.concatenate([found.x[:periods], np.sort(found.x[periods:])])
    spread = covariance(nll, best, np.concatenate([best[:periods] * 1e-4, np.full(changes, 1e-3)]))
    problem = ""
    if (np.minimum(best - low, high - best) < 1e-4).any():
        problem = "reaches the limit of a parameter"
    elif found.cost < 1e-12:
        problem = "is exact, so its error cannot be estimated"
    elif (np.diff(best[periods:]) < 1).any():
        problem = "puts two changes within one year"
    elif not found.success or spread is None:
        problem = "does not converge"
    se = np.zeros(len(best)) if spread is None else np.sqrt(np.diag(spread))
    aic = 2 * nll(best) + 2 * (len(best) + 1)
    return _Model(changes, np.concatenate([best[:periods], best[periods:] + years[0]]), se, aic, problem)


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    years, means, sizes, notes = series_of(sample)
    return gedamke_hoenig(years, means, sizes, *growth_of(choices), choices.changes).with_notes(
        "series_table", notes
    )
