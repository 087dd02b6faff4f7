"""Natural and fishing mortality from tag returns: the instantaneous-rates model of Hoenig et al. (1998).

Fish are tagged at the start of year i. A tag is returned in year j ≥ i with probability

(1)  P(i,j) = φ·λ · exp(−Σ Z(v)) · F(j)/Z(j) · (1 − exp(−Z(j))), summed over the years i ≤ v < j

Z(j) = M + F(j), in 1/yr. φ is the share of the fish that survive tagging and keep the tag, and λ is the
reporting rate. Both are taken as known. F is free in each year, constant, or proportional to effort.

Each release is multinomial. Its cells are the years of return, and one more for the tags never seen again.
With O the observed and E the expected count in each cell, the fit minimises

(2)  −ln likelihood = Σ O · ln(O / E), apart from a constant

The standard errors come from the Hessian of (2). With K fitted rates,

(3)  ĉ = Σ (O − E)² / E / df, where df = the number of counts of returns − K
(4)  AIC = 2·K − 2·Σ O · ln(E / number released)

ĉ measures overdispersion. If it is above 1, the intervals are widened by √ĉ, but the standard errors are not.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate, covariance
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.layouts import MOST_YEARS
from mtool_core.tables.samples.sample import Numbers, Sample
from mtool_core.tables.samples.stored import read_stored

LOWEST, HIGHEST = 1e-5, 10.0  # the limits of the search for each rate, in 1/yr
POOR_FIT = 2  # the overdispersion, ĉ, above which the fit gets a warning
_STARTING_RATES = (0.1, 0.5)  # 1/yr
_LARGEST_YEAR_NUMBER = 1000  # a larger number is a calendar year
_OTHER_F = "You can try another assumption about F: it can differ by year, be constant, or be proportional to effort."
_CHOOSE_F = Remedy("choose how F varies (yearly, constant or effort)", "tag_f")


class Tagging(NamedTuple):
    """The releases and returns of a tagging study.

    Attributes
    ----------
    years
        The consecutive years of returns.
    start
        For each release, the position of its year in `years`.
    released
        The number of fish in each release.
    returns
        The number of tags returned, as (release, year).
    """

    years: Array
    start: Array
    released: Array
    returns: Array


def read_tags(text: str) -> tuple[Tagging, list[str]]:
    """Return the releases and returns, and notes, from the text of a table."""
    return tags_of(read_stored(text, kinds.TAGS))


def tags_of(sample: Sample) -> tuple[Tagging, list[str]]:
    """Return the releases and returns, and notes. The table has a row per release and a column per year."""
    table = sample.numbers.complete("year", "released")
    table.require("year", table["year"] % 1 == 0, "a whole number")
    table.require(
        "released", (table["released"] > 0) & (table["released"] % 1 == 0), "a whole number above 0"
    )
    years, headers = _years_of_returns(table)
    table.require("year", np.isin(table["year"], years), f"a year of returns, {years[0]:g} to {years[-1]:g}")
    for year, header in zip(years, headers, strict=True):
        _require_returns(table, header, year)

    returns = np.nan_to_num(np.column_stack([table.others[header] for header in headers]))
    too_many = returns.sum(axis=1) > table["released"]
    if too_many.any():
        row = int(too_many.argmax())
        raise InputError(
            f"Row {table.rows[row]} has more returns ({returns[row].sum():g}) than releases "
            f"({table['released'][row]:g}). Correct that row."
        )
    return Tagging(years, table["year"] - years[0], table["released"], returns), table.notes


def _years_of_returns(table: Numbers) -> tuple[Array, list[str]]:
    """Return the years of returns in order, and the header of each.

    Unless both the headers and the releases have calendar years, the first column is the year of the first release.
    """
    headers = sorted(table.others, key=_last_number)
    numbers = [_last_number(header) for header in headers]
    if not 2 <= len(numbers) <= MOST_YEARS or numbers[0] < 0 or (np.diff(numbers) != 1).any():
        raise InputError(
            f"The returns must be in 2 to {MOST_YEARS} columns whose headers are consecutive years. "
            "Enter 0 where no tag was returned. "
            f"The columns of returns in this table are: {join(map(quote, list(table.others)[:12])) or 'none'}."
        )
    first_release = table["year"].min()
    are_calendar_years = min(numbers[0], first_release) > _LARGEST_YEAR_NUMBER
    first_year = numbers[0] if are_calendar_years else first_release
    return first_year + np.arange(len(numbers), dtype=float), headers


def _last_number(header: str) -> int:
    """Return the last number in a header, or −1 if it has none."""
    numbers = re.findall(r"\d{1,9}", header)
    return int(numbers[-1]) if numbers else -1


def _require_returns(table: Numbers, header: str, year: float) -> None:
    returns = table.others[header]
    at_large = table["year"] <= year
    table.require(header, (returns >= 0) & (returns % 1 == 0), "a whole number of returns")
    table.require(header, at_large | (returns == 0), "empty, as these fish were released later")
    is_missing = np.isnan(returns) & at_large
    if is_missing.any():
        row = table.rows[int(is_missing.argmax())]
        raise InputError(f"Row {row} has no returns for {year:g}. Enter 0 if there were none.")


def _at_large(start: Array, years: int) -> Mask:
    """Return whether each release had been made by each year, as (release, year)."""
    return np.arange(years) >= start[:, None]


def return_rates(m: float, f: Array, start: Array, seen: float) -> Array:
    """Return the probability that a tag is returned, as (release, year): equation (1).

    `f` is F in each year, `start` is the position of each release's year, and `seen` is φ·λ.

    Examples
    --------
    With M = F = ln 2 / 2, half of the fish die each year, and fishing causes half of those deaths:

    >>> rate = np.log(2) / 2
    >>> return_rates(rate, np.array([rate, rate]), np.array([0.0, 1]), seen=1).round(3).tolist()
    [[0.25, 0.125], [0.0, 0.25]]
    """
    at_large = _at_large(start, len(f))
    z = f + m
    z_at_large = at_large * z
    survival_to_year = np.exp(z_at_large - np.cumsum(z_at_large, axis=1))
    dying_in_year = -np.expm1(-z)
    return seen * at_large * survival_to_year * f / z * dying_in_year


def tag_returns(
    data: Tagging, reporting: float, retention: float = 1, model: str = "yearly", effort: Sequence[float] = ()
) -> Fit:
    """Return M and F (1/yr) by maximum likelihood. The module's docstring gives the model.

    Parameters
    ----------
    data
        The releases and returns.
    reporting, retention
        λ and φ, each from 0 to 1.
    model
        How F varies between years: "yearly", "constant" or "effort".
    effort
        The effort in each year of returns, if `model` is "effort".

    Examples
    --------
    The returns halve each year, so Z = ln 2. Half of the deaths are returned, so M = F = 0.347.

    >>> data = Tagging(np.array([2020.0, 2021, 2022]), np.array([0.0]), np.array([800.0]), np.array([[200.0, 100, 50]]))
    >>> fit = tag_returns(data, reporting=1, model="constant")
    >>> round(fit["m"].value, 3), round(fit["f"].value, 3)
    (0.347, 0.347)
    """
    years, start, released, returns = data
    seen = reporting * retention
    design = _design(model, len(years), effort)
    at_large = _at_large(start, len(years))
    number_of_rates = 1 + design.shape[1]  # M, and then the parameters of F
    df = int(at_large.sum()) - number_of_rates
    _require_enough(data, seen, df)

    # The cells are the returns of each release in each year, and then each release's tags that were never seen.
    observed = np.concatenate([returns[at_large], released - returns.sum(axis=1)])
    released_by_cell = np.concatenate([np.repeat(released, at_large.sum(axis=1)), released])

    def expected(parameters: Array) -> Array:
        m, f = parameters[0], design @ parameters[1:]
        counts = released[:, None] * return_rates(m, f, start, seen)
        return np.maximum(np.concatenate([counts[at_large], released - counts.sum(axis=1)]), 1e-100)

    def nll(parameters: Array) -> float:  # (2)
        return float(observed @ np.log(np.maximum(observed, 1) / expected(parameters)))

    best = _minimum(nll, number_of_rates, returns.sum())
    _require_within_limits(best, years, model)
    covariances = _covariance_at_minimum(nll, best)

    fitted = expected(best)
    residuals = (observed - fitted) / np.sqrt(fitted)
    aic = 2 * (number_of_rates - float(observed @ np.log(fitted / released_by_cell)))  # (4)
    statistics = {"df": df, "aic": aic}
    if df == 0:
        widen = 1.0
        warnings = [
            Notice(
                "fit",
                "tag_table",
                "The model estimates as many rates as there are counts of returns, so mtool cannot check how well it fits.",
            )
        ]
    else:
        statistics["c_hat"] = float(residuals @ residuals / df)  # (3)
        widen, warnings = _overdispersion(statistics["c_hat"])

    m = Rate.of("m", "M, all years", "m", best[0], np.sqrt(covariances[0, 0]), widen=widen)
    if m.low == 0:
        message = "The 95% interval of M includes 0: these tag returns cannot show how low M is."
        warnings.append(Notice("fit", "tag_table", message))
    f = design @ best[1:]
    f_se = np.sqrt(np.diag(design @ covariances[1:, 1:] @ design.T))

    return_cells = slice(int(at_large.sum()))
    diagonal = np.array([0, fitted[return_cells].max()])
    return Fit(
        estimates=[m, *_fishing_rates(f, f_se, years, model, widen)],
        main="m",
        points=(fitted[return_cells], observed[return_cells]),
        lines={"Perfect fit": (diagonal, diagonal)},
        warnings=warnings,
        statistics=statistics,
        tables={"residuals": _table_of_residuals(data, at_large, fitted, residuals)},
    )


def _require_enough(data: Tagging, seen: float, df: int) -> None:
    if df < 0:
        raise InputError(
            "The model has more rates to estimate than there are counts of returns. "
            "Add another release of tags, or assume that F is constant.",
            _CHOOSE_F,
        )
    if not data.returns.any():
        raise InputError("No tag was returned, so there is nothing to fit.")
    if data.returns.sum() > seen * data.released.sum():
        raise InputError(
            "More tags were returned than is possible: reporting rate × tag retention allows a proportion of at most "
            f"{seen:g}. Check whether the reporting rate or the tag retention is too low."
        )


def _minimum(nll: Callable[[Array], float], number_of_rates: int, total_returns: float) -> Array:
    """Return the best parameters. The search is per returned tag, so that its tolerances suit a study of any size."""
    from scipy.optimize import minimize

    searches = [
        minimize(
            lambda parameters: nll(parameters) / total_returns,
            np.full(number_of_rates, rate),
            method="L-BFGS-B",
            jac="3-point",
            bounds=[(LOWEST, HIGHEST)] * number_of_rates,
            options={"ftol": 1e-13, "gtol": 1e-8},
        )
        for rate in _STARTING_RATES
    ]
    return np.asarray(min(searches, key=lambda search: search.fun).x)


def _require_within_limits(best: Array, years: Array, model: str) -> None:
    at_limit = (best < 2 * LOWEST) | (best > 0.99 * HIGHEST)
    if not at_limit.any():
        return
    position = int(at_limit.argmax())
    if position == 0:
        name = "M"
    elif model == "yearly":
        name = f"F in {years[position - 1]:g}"
    else:
        name = "F"
    raise InputError(
        f"The tag model gives no usable estimate: its best fit has {name} = {round(best[position])}, which is the "
        f"limit of the possible values. Check the reporting rate. {_OTHER_F}",
        _CHOOSE_F,
    )


def _covariance_at_minimum(nll: Callable[[Array], float], best: Array) -> Array:
    """Return the covariance matrix. Refuse if one Newton step would still move `best` by over a tenth of an SE."""
    steps = best * 1e-3
    gradient = np.array([nll(best + move) - nll(best - move) for move in np.diag(steps)]) / (2 * steps)
    covariances = covariance(nll, best, steps)
    if covariances is None or gradient @ covariances @ gradient > 0.01:
        raise InputError(
            f"The fit does not converge: these returns cannot separate M from F. {_OTHER_F}", _CHOOSE_F
        )
    return covariances


def _overdispersion(c_hat: float) -> tuple[float, list[Notice]]:
    """Return the factor by which the intervals are widened, and a message if it is above 1."""
    if c_hat <= 1:
        return 1.0, []
    widen = np.sqrt(c_hat)
    message = (
        f"The variance of the tag returns is {c_hat:.2f} times what the model expects (this ratio is called ĉ). "
        f"To allow for this, mtool made the intervals {widen:.2f} times as wide."
    )
    if c_hat > POOR_FIT:
        return widen, [Notice("fit", "tag_table", f"The model fits badly, so M may be biased. {message}")]
    return widen, [Notice.note("fit", "tag_table", message)]


def _fishing_rates(f: Array, se: Array, years: Array, model: str, widen: float) -> list[Rate]:
    if model == "constant":
        return [Rate.of("f", "F, all years", "f", f[0], se[0], widen=widen)]
    return [
        Rate.of(f"f_{year:g}", f"F in {year:g}", "f", f[column], se[column], widen=widen)
        for column, year in enumerate(years)
    ]


def _table_of_residuals(
    data: Tagging, at_large: Mask, fitted: Array, residuals: Array
) -> list[dict[str, Any]]:
    return [
        {
            "released_in": int(data.years[0] + data.start[release]),
            "returned_in": int(data.years[column]),
            "observed": int(data.returns[release, column]),
            "expected": float(fitted[cell]),
            "residual": float(residuals[cell]),
        }
        for cell, (release, column) in enumerate(np.argwhere(at_large))
    ]


def _design(model: str, years: int, effort: Sequence[float]) -> Array:
    """Return the matrix that turns the parameters of fishing into F by year."""
    if model == "yearly":
        return np.eye(years)
    if model != "effort":
        return np.ones((years, 1))
    if len(effort) != years:
        raise InputError(
            f"The model needs the effort in each of the {years} years of returns, but has {len(effort)} values.",
            Remedy("give the effort", "tag_effort"),
        )
    return np.array(effort)[:, None] / np.mean(effort)


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of releases and returns."""
    data, notes = tags_of(sample)
    if choices.reporting is None:
        raise InputError(
            "The model needs the reporting rate. Without it, M cannot be separated from F.",
            Remedy("give the reporting rate", "reporting"),
        )
    fit = tag_returns(data, choices.reporting, choices.retention, choices.tag_f, choices.tag_effort)
    return fit.with_notes("tag_table", notes)
