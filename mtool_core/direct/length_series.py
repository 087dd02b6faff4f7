"""Total mortality that changes in steps, from a series of mean lengths (Gedamke & Hoenig 2006).

After Z changes, the mean length moves only slowly to its new level. `expected_length` gives that path.
The observed mean of a year is normal around it, with variance σ²/n, where n is the number of fish measured.
The Z of each period and the years of change are fitted by maximum likelihood. With Y years,

(1)  residual = w · (observed mean − expected mean), where w = √(n / mean of n)
(2)  −ln likelihood = Y/2 · (ln(2π·s²) + 1) − Σ ln w, where s² is the mean of the squared residuals
(3)  AIC = −2·ln likelihood + 2·(P + 1), with P rates and years of change, and σ

The standard errors come from the Hessian of (2). Each Z has a t interval on Y − P degrees of freedom,
widened by √(Y / (Y − P)) because s² from maximum likelihood is too small.
"""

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

LOWEST_Z, HIGHEST_Z = 1e-3, 10.0  # the limits of the search, in 1/yr
MOST_YEARS = 300
_MOST_CHANGES_TRIED = 2  # unless the user chooses the number
_SIMILAR_AIC = 2  # models within this of the lowest AIC fit about equally well
_FEWEST_YEARS_AFTER_CHANGE = 4
_TRIAL_YEARS = 16  # years at which a change is tried, to find starting values
_SEARCHES = 8  # from the best of those starting values


class _Model(NamedTuple):
    """The fit with one number of changes. `problem` says why it cannot be used, or is empty."""

    z: Array
    z_se: Array
    change_years: Array
    change_years_se: Array
    aic: float
    problem: str

    @property
    def changes(self) -> int:
        return len(self.change_years)


def read_series(text: str) -> tuple[Array, Array, Array, list[str]]:
    """Return the result of `series_of` for the text of a table."""
    return series_of(read_stored(text, kinds.SERIES))


def series_of(sample: Sample) -> tuple[Array, Array, Array, list[str]]:
    """Return the years in order, the mean lengths (cm), the sample sizes, and notes. Years with no fish are left out."""
    table = sample.numbers
    table = table.complete(*table.columns)
    if len(np.unique(table["year"])) < len(table.rows) / 3:
        raise InputError(
            "Each year has many rows, so these seem to be lengths of individual fish, and not mean lengths. "
            "Use the method “Mean length”, which gives Z and the mean length for each year."
        )
    table.require_unique("year")
    if "n" not in table.columns:
        table.columns["n"] = np.ones(len(table.rows))
        table.notes.append(
            "The table has no column n (the number of fish measured), so every year has the same weight."
        )
    table.require("n", table["n"] >= 0, "0 or more")
    order = [row for row in np.argsort(table["year"]) if table["n"][row] > 0]
    return table["year"][order], table["mean_length"][order], table["n"][order], table.notes


def expected_length(years: Array, z: Array, changes: Array, linf: float, k: float, lc: float) -> Array:
    """Return the expected mean length (cm) of the fish of length Lc or more, in each year.

    Fish reach Lc at a constant rate. Those that did so t years ago have survived with probability S(t), which is
    exp(−Z summed over those years), and have length linf − (linf − Lc)·exp(−k·t). So

        mean length = linf − (linf − Lc) · ∫ S(t)·exp(−k·t) dt / ∫ S(t) dt

    Both integrals are sums over the periods of constant Z, from the latest back. Take a period that lasted
    d years and ended e years ago, and let D be Z summed over those e years. It adds

        exp(−D) · (1 − exp(−Z·d)) / Z                       to ∫ S(t) dt
        exp(−D − k·e) · (1 − exp(−(Z + k)·d)) / (Z + k)     to ∫ S(t)·exp(−k·t) dt

    Parameters
    ----------
    years
        The times at which to give the mean.
    z
        Z in each period (1/yr), earliest first. The first period has no beginning.
    changes
        The years in which Z changes. There is one fewer than there are periods.
    linf, k, lc
        The growth parameters (cm and 1/yr), and the smallest fully selected length (cm).

    Examples
    --------
    Z rises from 0.2 to 0.8 in 2000. The mean falls from 55 to 40, which are the Beverton–Holt means at those Z.

    >>> years = np.array([2000.0, 2002, 2050])
    >>> expected_length(years, np.array([0.2, 0.8]), np.array([2000.0]), linf=80, k=0.2, lc=30).round(1).tolist()
    [55.0, 50.0, 40.0]
    """
    years_since_change = np.maximum(years - np.sort(changes)[:, None], 0)
    numbers = np.zeros(len(years))  # ∫ S(t) dt
    growth_left = np.zeros(len(years))  # ∫ S(t)·exp(−k·t) dt
    elapsed = np.zeros(len(years))  # e
    later_mortality = np.zeros(len(years))  # D
    for period in reversed(range(len(changes) + 1)):
        duration = years_since_change[period - 1] - elapsed if period > 0 else np.inf
        z_and_k = z[period] + k
        # −expm1(−x) is 1 − exp(−x), and stays accurate when x is small.
        numbers += np.exp(-later_mortality) * -np.expm1(-z[period] * duration) / z[period]
        growth_left += np.exp(-later_mortality - k * elapsed) * -np.expm1(-z_and_k * duration) / z_and_k
        elapsed += duration
        later_mortality += z[period] * duration
    return linf - (linf - lc) * growth_left / numbers


def gedamke_hoenig(
    years: Array, means: Array, sizes: Array, linf: float, k: float, lc: float, changes: int | None = None
) -> Fit:
    """Return Z (1/yr) in each period. The latest Z is the main estimate.

    Parameters
    ----------
    years, means, sizes
        The years in order, the mean length (cm) of the fish of length Lc or more, and the number measured.
    linf, k, lc
        The growth parameters (cm and 1/yr), and the smallest fully selected length (cm).
    changes
        The number of changes in Z. If it is None, 0, 1 and 2 are tried, and the simplest usable model within 2
        of the lowest AIC is taken.

    Examples
    --------
    The mean length stays near 40, so Z = 0.2 × (80 − 40) / (40 − 30):

    >>> means = np.array([39.0, 41, 39, 41])
    >>> fit = gedamke_hoenig(np.arange(2000.0, 2004), means, np.full(4, 100.0), linf=80, k=0.2, lc=30)
    >>> round(fit.lead.value, 3)
    0.8
    """
    fewest = _years_needed(changes or 0)
    if not fewest <= len(years) <= MOST_YEARS:
        raise InputError(
            f"This model needs from {fewest} to {MOST_YEARS} years of mean lengths, not {len(years)}."
        )
    for year, mean in zip(years, means, strict=True):
        require_between(f"The mean length in year {year:g}", mean, lc, linf)

    most_changes = _MOST_CHANGES_TRIED if changes is None else changes
    models = [
        _fit(years, means, sizes, (linf, k, lc), count)
        for count in range(most_changes + 1)
        if _years_needed(count) <= len(years)
    ]
    lowest = min(models, key=lambda model: model.aic)
    chosen = _simplest_usable(models, lowest) if changes is None else models[-1]
    if chosen.problem:
        raise InputError(
            f"The fit with {counted(chosen.changes, 'change')} in Z {chosen.problem}. Try fewer changes."
        )

    rates = _rates(chosen, len(years))
    chart_years = np.linspace(years[0], years[-1], 200)
    return Fit(
        estimates=rates,
        main=rates[-1].id,
        points=(years, means),
        lines={
            "Fitted": (chart_years, expected_length(chart_years, chosen.z, chosen.change_years, linf, k, lc))
        },
        warnings=_warnings(chosen, lowest, years),
        statistics={"changes": chosen.changes},
        tables=_tables(models, chosen, lowest),
    )


def _years_needed(changes: int) -> int:
    return 3 + 4 * changes


def _simplest_usable(models: list[_Model], lowest: _Model) -> _Model:
    for model in models:
        if model.aic <= lowest.aic + _SIMILAR_AIC and not model.problem:
            return model
    return lowest


def _rates(model: _Model, number_of_years: int) -> list[Rate]:
    df = number_of_years - len(model.z) - model.changes
    widen = np.sqrt(number_of_years / df)
    names = [f"Before {model.change_years[0]:.1f}" if model.changes else "All years"]
    names += [f"From {year:.1f}" for year in model.change_years]
    return [
        Rate.of(f"period_{period + 1}", name, "z", model.z[period], model.z_se[period], df, widen)
        for period, name in enumerate(names)
    ]


def _warnings(chosen: _Model, lowest: _Model, years: Array) -> list[Notice]:
    warnings = []
    if chosen.aic > lowest.aic + _SIMILAR_AIC:
        message = (
            f"A model with {counted(lowest.changes, 'change')} in Z fits better: "
            f"its AIC is lower by {chosen.aic - lowest.aic:.1f}."
        )
        warnings.append(
            Notice("fit", "changes", message, Remedy("fit that model", "changes", lowest.changes))
        )
    if chosen.changes and (years > chosen.change_years[-1]).sum() < _FEWEST_YEARS_AFTER_CHANGE:
        message = (
            f"Fewer than {_FEWEST_YEARS_AFTER_CHANGE} years of data follow the last change in Z, so the "
            "latest Z is very uncertain."
        )
        warnings.append(Notice("fit", "changes", message))
    return warnings


def _tables(models: list[_Model], chosen: _Model, lowest: _Model) -> dict[str, list[dict[str, Any]]]:
    return {
        "models": [
            {
                "changes": model.changes,
                "aic": model.aic,
                "delta_aic": model.aic - lowest.aic,
                "problem": model.problem,
            }
            for model in models
        ],
        "change_years": [
            {"year": round(float(year), 4), "se": float(se)}
            for year, se in zip(chosen.change_years, chosen.change_years_se, strict=True)
        ],
    }


def _fit(
    years: Array, means: Array, sizes: Array, growth: tuple[float, float, float], changes: int
) -> _Model:
    """Fit one number of changes. The parameters are Z in each period, and then the times of the changes."""
    from scipy.optimize import least_squares

    periods = changes + 1
    time = years - years[0]
    weights = np.sqrt(sizes / sizes.mean())

    def residuals(parameters: Array) -> Array:  # (1)
        return weights * (means - expected_length(time, parameters[:periods], parameters[periods:], *growth))

    def nll(parameters: Array) -> float:  # (2)
        variance = max(float(np.mean(residuals(parameters) ** 2)), 1e-20)
        return float(len(time) / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(weights).sum())

    starts = sorted(_starts(time, means, growth, changes), key=nll)[:_SEARCHES]
    lower = np.array([LOWEST_Z] * periods + [0] * changes)
    upper = np.array([HIGHEST_Z] * periods + [time[-1]] * changes)
    searches = [
        least_squares(residuals, start, bounds=(lower, upper), x_scale="jac", max_nfev=80) for start in starts
    ]
    best_search = min(searches, key=lambda search: search.cost)
    z, change_times = best_search.x[:periods], np.sort(best_search.x[periods:])
    best = np.concatenate([z, change_times])
    covariances = covariance(nll, best, steps=np.concatenate([z * 1e-4, np.full(changes, 1e-3)]))

    problem = ""
    if (np.minimum(best - lower, upper - best) < 1e-4).any():
        problem = "has a Z or a year of change at the limit of its allowed range"
    elif best_search.cost < 1e-12:
        problem = "matches the data exactly, so its standard errors cannot be estimated"
    elif (np.diff(change_times) < 1).any():
        problem = "puts two changes within one year"
    elif not best_search.success or covariances is None:
        problem = "does not converge"
    se = np.zeros(len(best)) if covariances is None else np.sqrt(np.diag(covariances))
    aic = 2 * nll(best) + 2 * (len(best) + 1)  # (3)
    return _Model(z, se[:periods], change_times + years[0], se[periods:], aic, problem)


def _starts(time: Array, means: Array, growth: tuple[float, float, float], changes: int) -> list[Array]:
    """Return starting values for each way to place the changes on a grid of years.

    Each Z is the Beverton–Holt estimate from the second half of its period, when the mean has nearly settled.
    """
    linf, k, lc = growth
    trial_rows = np.unique(np.linspace(1, len(time) - 2, _TRIAL_YEARS).astype(int)).tolist()
    starts = []
    for change_rows in combinations(trial_rows, changes):
        settled = np.array([period[len(period) // 2 :].mean() for period in np.split(means, change_rows)])
        z = np.clip(k * (linf - settled) / (settled - lc), 2 * LOWEST_Z, HIGHEST_Z / 2)
        change_times = time[list(change_rows)] - 0.4 * np.diff(time).min()  # between two observations
        starts.append(np.concatenate([z, change_times]))
    return starts


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of mean lengths by year."""
    years, means, sizes, notes = series_of(sample)
    linf, k, lc = growth_of(choices)
    fit = gedamke_hoenig(years, means, sizes, linf, k, lc, choices.changes)
    return fit.with_notes("series_table", notes)
