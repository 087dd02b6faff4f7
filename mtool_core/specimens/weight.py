"""W = a·L^b, by regression in logs."""

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, counted, rows_named
from mtool_core.base.notices import Notice
from mtool_core.base.regression import least_squares, with_intercept
from mtool_core.specimens.classes import means
from mtool_core.specimens.record import Relation, TooFewData, note, warning

FEWEST_FISH = 10
MATERIAL = 0.10  # a change in the fitted weight, as a proportion
FAR = 4  # externally studentised residuals


def fit_weight(length: Array, weight: Array, rows: Array) -> Relation:
    """a is not corrected for the bias of logs. `rows` are the fish's places in the file."""
    x, y, n = np.log(length), np.log(weight), len(length)
    if n < FEWEST_FISH or np.ptp(x) == 0:
        raise TooFewData(f"it needs {FEWEST_FISH} fish, of more than one length, but there are {n}.")
    fit = least_squares(with_intercept(x), y)
    (log_a, b), (log_a_error, b_error) = fit.coefficients, fit.standard_errors
    a = np.exp(np.clip(log_a, -200, 200))
    unexplained = np.maximum(1 - fit.leverages, 1e-12)
    without_it = np.maximum((fit.sum_of_squares - fit.residuals**2 / unexplained) / (n - 3), 1e-18)
    far = np.abs(fit.residuals) / np.sqrt(without_it * unexplained) > FAR
    warnings = []
    if not 2.5 <= b <= 3.5:
        text = f"Length–weight b is {b:.3g}, but it is from 2.5 to 3.5 for nearly all fish. Check the lengths and weights."
        warnings.append(warning(text))
    if far.any():
        warnings.append(_on_outliers(x, y, far, rows))
    relation = Relation(
        n=n,
        method="regression of ln weight on ln length",
        values={"lw_a": a, "lw_b": b, "outliers": far.sum()},
        se={"lw_a": a * log_a_error, "lw_b": b_error},
        means=means(length, weight),
        warnings=warnings,
    )
    if len(relation.inputs) < 2:
        raise InputError(f"it gives a {a:.3g} and b {b:.3g}, which are impossible for a fish.")
    return relation


def _on_outliers(log_length: Array, log_weight: Array, far: Mask, rows: Array) -> Notice:
    """Most large samples have a few outliers. They are a warning only if they move the curve."""
    count = int(far.sum())
    text = (
        f"{counted(count, 'weight')} {'is' if count == 1 else 'are'} far from the length–weight curve: "
        f"{rows_named(rows[far], 20)}."
    )
    sizes = np.quantile(log_length, [0.05, 0.95])
    with_them, without = (
        with_intercept(sizes) @ least_squares(with_intercept(log_length[kept]), log_weight[kept]).coefficients
        for kept in (far | ~far, ~far)
    )
    change = float(np.abs(np.expm1(with_them - without)).max())
    if change > MATERIAL:
        return warning(
            f"{text} This changes the fitted weights by up to {change:.0%}. Check for typing errors."
        )
    return note(f"{text} The fit includes every fish, and hardly changes without these.")
