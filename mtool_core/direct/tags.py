"""Natural and fishing mortality from tag returns: the instantaneous-rates model of Hoenig et al. (1998)."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate, covariance
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored
from mtool_core.tables.samples.tagging import MOST_YEARS

LOWEST, HIGHEST = 1e-5, 10.0
POOR_FIT = 2  # the overdispersion, ĉ, above which the fit gets a warning


class Tagging(NamedTuple):
    years: Array  # of returns
    start: Array  # for each release, the position of its year in `years`
    released: Array
    returns: Array  # (release, year)


def read_tags(text: str) -> tuple[Tagging, list[str]]:
    return tags_of(read_stored(text, kinds.TAGS))


def tags_of(sample: Sample) -> tuple[Tagging, list[str]]:
    table = sample.numbers.complete("year", "released")
    table.require("year", table["year"] % 1 == 0, "a whole number")
    table.require(
        "released", (table["released"] > 0) & (table["released"] % 1 == 0), "a whole number above 0"
    )
    headed = [int(found[-1]) if (found := re.findall(r"\d{1,9}", name)) else -9 for name in table.others]
    in_order = [name for _, name in sorted(zip(headed, table.others, strict=True))]
    headed.sort()
    if not 2 <= len(headed) <= MOST_YEARS or min(headed) < 0 or (np.diff(headed) != 1).any():
        raise InputError(
            f"Returns need from 2 to {MOST_YEARS} columns headed by consecutive years, with 0 where there were none. "
            f"The table has {join(map(quote, list(table.others)[:12])) or 'none'}."
        )
    first = headed[0] if min(headed[0], table["year"].min()) > 1000 else table["year"].min()
    years = first + np.arange(len(headed), dtype=float)
    table.require("year", np.isin(table["year"], years), f"a year of returns, {years[0]:g} to {years[-1]:g}")
    for year, name in zip(years, in_order, strict=True):
        column = table.others[name]
        table.require(name, (column >= 0) & (column % 1 == 0), "a whole number of returns")
        table.require(
            name, (table["year"] <= year) | (column == 0), "empty, as these fish were released later"
        )
        for at in np.flatnonzero(np.isnan(column) & (table["year"] <= year))[:1]:
            raise InputError(f"Row {table.rows[at]} has no returns for {year:g}. Enter 0 if there were none.")
    returns = np.nan_to_num(np.column_stack([table.others[name] for name in in_order]))
    for at in np.flatnonzero(returns.sum(axis=1) > table["released"])[:1]:
        raise InputError(
            f"Row {table.rows[at]} has more returns ({returns[at].sum():g}) than releases ({table['released'][at]:g})."
        )
    return Tagging(years, table["year"] - first, table["released"], returns), table.notes


def return_rates(m: float, f: Array, start: Array, seen: float) -> Array:
    """The chance that a tag of each release is returned in each year. `seen` is retention × reporting rate."""
    at_large = np.arange(len(f)) >= start[:, None]
    z = at_large * (f + m)
    return seen * at_large * np.exp(z - np.cumsum(z, axis=1)) * f / (f + m) * -np.expm1(-(f + m))


def tag_returns(
    data: Tagging, reporting: float, retention: float = 1, model: str = "yearly", effort: Sequence[float] = ()
) -> Fit:
    """M and F by maximum likelihood. Intervals, but not standard errors, are widened by √ĉ when ĉ is above 1."""
    from scipy.optimize import minimize

    years, start, released, returns = data
    seen, design = reporting * retention, _design(model, len(years), effort)
    at_large = np.arange(len(years)) >= start[:, None]
    if (df := int(at_large.sum()) - design.shape[1] - 1) < 0:
        raise InputError(
            "There are fewer counts of returns than rates to estimate. Add a release, or take F as constant."
        )
    if not returns.any():
        raise InputError("No tag was returned, so there is nothing to fit.")
    if returns.sum() > seen * released.sum():
        raise InputError(
            f"More tags were returned than reporting rate × retention ({seen:g}) allows. One is too low."
        )
    observed = np.concatenate([returns[at_large], released - returns.sum(axis=1)])

    def expected(p: Array) -> Array:
        counts = released[:, None] * return_rates(p[0], design @ p[1:], start, seen)
        return np.maximum(np.concatenate([counts[at_large], released - counts.sum(axis=1)]), 1e-100)

    def nll(p: Array) -> float:
        return float(observed @ np.log(np.maximum(observed, 1) / expected(p)))

    size = design.shape[1] + 1
    fits = [
        minimize(
            lambda p: nll(p) / returns.sum(),
            np.full(size, guess),
            method="L-BFGS-B",
            jac="3-point",
            bounds=[(LOWEST, HIGHEST)] * size,
            options={"ftol": 1e-13, "gtol": 1e-8},
        )
        for guess in (0.1, 0.5)
    ]
    best = min(fits, key=lambda fit: fit.fun).x
    for at in np.flatnonzero((best < 2 * LOWEST) | (best > 0.99 * HIGHEST))[:1]:
        which = "M" if at == 0 else f"F in {years[at - 1]:g}" if model == "yearly" else "F"
        raise InputError(
            f"The fit reaches a limit: {which} goes to {round(best[at])}. Check the reporting rate, or try another model of F."
        )
    steps = best * 1e-3
    slope = np.array([nll(best + move) - nll(best - move) for move in np.diag(steps)]) / (2 * steps)
    if (spread := covariance(nll, best, steps)) is None or slope @ spread @ slope > 0.01:
        raise InputError(
            "The fit does not converge: these returns cannot separate M from F. Try another model of F."
        )
    fitted = expected(best)
    residuals = (observed - fitted) / np.sqrt(fitted)
    statistics = {"df": df, "aic": 2 * (size - float(observed @ np.log(fitted / _releases(data, at_large))))}
    warnings, widen = [], 1.0
    if df == 0:
        message = "There are as many rates as counts, so the fit cannot be checked."
        warnings.append(Notice("fit", "tag_table", message))
    else:
        statistics["c_hat"] = c_hat = float(residuals @ residuals / df)
        if c_hat > 1:
            widen = np.sqrt(c_hat)
            message = (
                f"The returns vary {c_hat:.2f} times as much as the model expects (this ratio is ĉ). "
                f"The intervals and any update therefore use the standard errors times {widen:.2f}."
            )
            if c_hat > POOR_FIT:
                warnings.append(
                    Notice("fit", "tag_table", f"The model fits badly, so M may be biased. {message}")
                )
            else:
                warnings.append(Notice.note("fit", "tag_table", message))
    f, f_se = design @ best[1:], np.sqrt(np.diag(design @ spread[1:, 1:] @ design.T))
    labels = [("f", "F, all years")] if model == "constant" else [(f"f_{y:g}", f"F in {y:g}") for y in years]
    rates = [Rate.of("m", "M, all years", "m", best[0], np.sqrt(spread[0, 0]), widen=widen)]
    rates += [Rate.of(key, name, "f", f[at], f_se[at], widen=widen) for at, (key, name) in enumerate(labels)]
    if rates[0].low == 0:
        message = "The interval for M reaches 0: these returns say little about how low M may be."
        warnings.append(Notice("fit", "tag_table", message))
    cells = [
        {
            "released_in": int(years[0] + start[i]),
            "returned_in": int(years[j]),
            "observed": int(returns[i, j]),
            "expected": float(fitted[at]),
            "residual": float(residuals[at]),
        }
        for at, (i, j) in enumerate(zip(*np.nonzero(at_large), strict=True))
    ]
    ends = np.array([0, fitted[: len(cells)].max()])
    points = (fitted[: len(cells)], observed[: len(cells)])
    return Fit(rates, "m", points, {"Perfect fit": (ends, ends)}, warnings, statistics, {"residuals": cells})


def _releases(data: Tagging, at_large: np.ndarray) -> Array:
    """The size of the release behind each count of returns, then behind each count of tags never seen."""
    return np.concatenate([np.repeat(data.released, at_large.sum(axis=1)), data.released])


def _design(model: str, years: int, effort: Sequence[float]) -> Array:
    """The matrix that turns the fishing parameters into F by year."""
    if model != "effort":
        return np.eye(years) if model == "yearly" else np.ones((years, 1))
    if len(effort) != years:
        raise InputError(
            f"The model needs the effort in each of the {years} years of returns, but has {len(effort)} values.",
            Remedy("give the effort", "tag_effort"),
        )
    return np.array(effort)[:, None] / np.mean(effort)


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    data, notes = tags_of(sample)
    if choices.reporting is None:
        raise InputError(
            "The model needs the reporting rate. Without it, M cannot be separated from F.",
            Remedy("give the reporting rate", "reporting"),
        )
    fit = tag_returns(data, choices.reporting, choices.retention, choices.tag_f, choices.tag_effort)
    return fit.with_notes("tag_table", notes)
