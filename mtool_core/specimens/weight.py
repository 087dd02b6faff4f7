"""Fit the length–weight relationship, by regression in logs."""

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, counted, rows_named
from mtool_core.base.notices import Notice
from mtool_core.base.regression import LinearFit, least_squares, with_intercept
from mtool_core.specimens.classes import means
from mtool_core.specimens.record import Relation, TooFewData, note, warning

# These limits are mtool's own rules.
FEWEST_FISH = 10
FAR = 4  # a fish is an outlier if its studentised residual is beyond this
MATERIAL = 0.10  # outliers matter if they change the fitted weight by more than this proportion
_LOWEST_USUAL_B, _HIGHEST_USUAL_B = 2.5, 3.5

_LARGEST_LOG_A = 200  # exp() must not overflow, even for an absurd fit


def fit_weight(length: Array, weight: Array, rows: Array) -> Relation:
    """Fit W = a·L^b by ordinary least squares on

        ln W = ln a + b·ln L

    W is weight (g) and L is length (cm). a is not corrected for the bias of logs, so the curve gives the
    geometric mean weight. The standard error of a is a times that of ln a.
    Outliers stay in the fit. A message names them by `rows`, which holds each fish's row in the file.

    Returns
    -------
    Relation
        Its values are lw_a, lw_b and the number of outliers.

    Examples
    --------
    >>> length = np.arange(10.0, 30)
    >>> fit = fit_weight(length, 0.01 * length**3, rows=np.arange(2.0, 22))
    >>> round(fit.values["lw_a"], 4), round(fit.values["lw_b"], 4)
    (0.01, 3.0)
    """
    log_length, log_weight, n = np.log(length), np.log(weight), len(length)
    if n < FEWEST_FISH or np.ptp(log_length) == 0:
        raise TooFewData(
            f"it needs at least {FEWEST_FISH} fish, and they must differ in length. There are {n} fish."
        )
    fit = least_squares(with_intercept(log_length), log_weight)
    log_a, b = fit.coefficients
    log_a_se, b_se = fit.standard_errors
    a = np.exp(np.clip(log_a, -_LARGEST_LOG_A, _LARGEST_LOG_A))
    is_outlier = np.abs(_studentised_residuals(fit)) > FAR

    warnings = []
    if not _LOWEST_USUAL_B <= b <= _HIGHEST_USUAL_B:
        text = (
            f"Length–weight b is {b:.3g}, but b is between {_LOWEST_USUAL_B} and {_HIGHEST_USUAL_B} "
            "for nearly all species of fish. Check the lengths and weights."
        )
        warnings.append(warning(text))
    if is_outlier.any():
        warnings.append(_outlier_message(log_length, log_weight, is_outlier, rows))
    relation = Relation(
        n=n,
        method="regression of ln weight on ln length",
        values={"lw_a": a, "lw_b": b, "outliers": is_outlier.sum()},
        se={"lw_a": a * log_a_se, "lw_b": b_se},
        means=means(length, weight),
        warnings=warnings,
    )
    if relation.inputs.keys() != {"lw_a", "lw_b"}:
        raise InputError(f"it gives a = {a:.3g} and b = {b:.3g}, which are impossible for a fish.")
    return relation


def _studentised_residuals(fit: LinearFit) -> Array:
    """Return the externally studentised residual of each fish: e / √(s²·(1 − h)).

    e is the fish's residual and h its leverage. s² = (RSS − e²/(1 − h)) / (n − 3) is the residual variance
    of the fit without that fish, where RSS is the sum of squares of all n fish.
    """
    n = len(fit.residuals)
    # The two lower limits prevent a division by 0 when the fit is exact.
    one_minus_leverage = np.maximum(1 - fit.leverages, 1e-12)
    variance_without = (fit.sum_of_squares - fit.residuals**2 / one_minus_leverage) / (n - 3)
    return fit.residuals / np.sqrt(np.maximum(variance_without, 1e-18) * one_minus_leverage)


def _outlier_message(log_length: Array, log_weight: Array, is_outlier: Mask, rows: Array) -> Notice:
    """Name the outliers. Most large samples have a few, so they are a warning only if they move the curve."""
    count = int(is_outlier.sum())
    verb = "is" if count == 1 else "are"
    text = (
        f"{counted(count, 'weight')} {verb} far from the length–weight curve: "
        f"{rows_named(rows[is_outlier], 20)}."
    )
    small_and_large_fish = with_intercept(np.quantile(log_length, [0.05, 0.95]))
    fit_with = least_squares(with_intercept(log_length), log_weight)
    fit_without = least_squares(with_intercept(log_length[~is_outlier]), log_weight[~is_outlier])
    log_ratios = (
        small_and_large_fish @ fit_with.coefficients - small_and_large_fish @ fit_without.coefficients
    )
    change = float(np.abs(np.expm1(log_ratios)).max())
    if change > MATERIAL:
        return warning(
            f"{text} mtool kept these fish in the fit. Without them, the curve would change by up to {change:.0%}. "
            "Check them for typing errors."
        )
    return note(f"{text} mtool kept these fish in the fit. Without them, the curve would change very little.")
