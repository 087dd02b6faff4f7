"""Logistic regressions: maturity on length or age, and sex on age.

Both fit

    logit p = ln(p / (1 − p)) = intercept + slope·x

by binomial maximum likelihood. The limits for refusing a fit are mtool's own rules.
"""

from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.regression import binomial_regression, probability, with_intercept
from mtool_core.specimens.classes import Classes, by_value, means
from mtool_core.specimens.record import Relation, TooFewData, warning

FEWEST_IN_A_STATE = 5  # mature fish, and also immature fish
FEWEST_SEXED = 50
FEWEST_AGES = 4
_SMALLEST_SLOPE = 1e-9  # a smaller slope is 0, apart from rounding error


class _LogitLine(NamedTuple):
    intercept: float
    slope: float
    covariance: Array  # of the intercept and the slope


def _fit_logit_line(classes: Classes) -> _LogitLine:
    """Fit the proportions in `classes.mean`. During the search, x is rescaled to mean 0 and SD 1."""
    centre, spread = classes.x.mean(), classes.x.std()
    design = with_intercept((classes.x - centre) / spread)
    fit = binomial_regression(design, successes=classes.n * classes.mean, trials=classes.n)
    if not fit.converged:
        raise InputError("the fit does not converge.")
    to_original_units = np.array([[1, -centre / spread], [0, 1 / spread]])
    intercept, slope = (to_original_units @ fit.coefficients).tolist()
    return _LogitLine(intercept, slope, to_original_units @ fit.covariance @ to_original_units.T)


def _states_overlap(x: Array, state: Array) -> bool:
    """Check that no value of x separates the two states. If one does, the best slope is infinite."""
    x_of_zeros, x_of_ones = x[state == 0], x[state == 1]
    return bool(x_of_zeros.max() > x_of_ones.min() and x_of_ones.max() > x_of_zeros.min())


def fit_maturity(x: Array, mature: Array, name: str) -> Relation:
    """Fit the proportion p of fish that are mature at each length or age.

    Half of the fish are mature at x50, and 95% at x95:

        x50 = −intercept / slope
        x95 = x50 + ln(19) / slope

    The variance of x50 is gᵀ·V·g (the delta method). V is the covariance of the intercept and the slope,
    and g = (−1, −x50) / slope holds the derivatives of x50 with respect to them.

    Parameters
    ----------
    x
        The length (cm) or the age (yr) of each fish.
    mature
        1 for each mature fish, and 0 for each immature one.
    name
        "lm" if x is length, and "tm" if it is age.

    Returns
    -------
    Relation
        Its values are x50 under the key `name`, the slope (1/cm or 1/yr), and x95.

    Examples
    --------
    Of ten fish at each length, two are mature at 30 cm, five at 35 cm and eight at 40 cm.

    >>> length = np.repeat([30.0, 35, 40], 10)
    >>> mature = np.repeat([1.0, 0, 1, 0, 1, 0], [2, 8, 5, 5, 8, 2])
    >>> fit = fit_maturity(length, mature, "lm")
    >>> print(f"{fit.values['lm']:.1f} {fit.values['slope']:.3f}")  # the slope is ln(4) / 5
    35.0 0.277
    """
    quantity, unit = ("length", "cm") if name == "lm" else ("age", "yr")
    n_mature = int(mature.sum())
    n_immature = len(x) - n_mature
    if min(n_mature, n_immature) < FEWEST_IN_A_STATE:
        raise TooFewData(
            f"it needs at least {FEWEST_IN_A_STATE} mature and {FEWEST_IN_A_STATE} immature fish, but there are "
            f"{n_mature} mature and {n_immature} immature."
        )
    if not _states_overlap(x, mature):
        raise TooFewData(
            f"mature and immature fish do not overlap in {quantity}, so the slope of the maturity curve cannot be estimated. "
            f"Add fish that are close to maturity, or enter the {quantity} at maturity yourself."
        )
    line = _fit_logit_line(by_value(x, mature))
    if line.slope <= _SMALLEST_SLOPE:
        raise InputError(
            f"maturity does not rise with {quantity}. Are the codes for mature and immature reversed?"
        )
    x50 = -line.intercept / line.slope
    gradient = np.array([-1, -x50]) / line.slope
    x50_se = float(gradient @ line.covariance @ gradient) ** 0.5
    warnings = []
    if not x.min() <= x50 <= x.max():
        text = (
            f"{name} ({x50:.3g} {unit}) is outside the sampled {quantity}s ({x.min():g} to {x.max():g}), "
            "so it is an extrapolation."
        )
        warnings.append(warning(text))
    return Relation(
        n=len(x),
        method=f"logistic regression on {quantity}",
        values={name: x50, "slope": line.slope, "x95": x50 + np.log(19) / line.slope},
        se={name: x50_se, "slope": np.sqrt(line.covariance[1, 1])},
        means=means(x, mature),
        warnings=warnings,
    )


def fit_sex_ratio(age: Array, female: Array) -> Relation:
    """Fit the proportion p of fish that are female at each age (yr). `female` is 1 or 0 for each fish.

    If each sex has a constant total mortality Z, then

        logit p = intercept + delta·age, with delta = Z of males − Z of females (1/yr)

    This is mtool's own derivation. delta is a difference in M only if both sexes are fished and sampled alike.
    The variance of delta is multiplied by Pearson's dispersion, if that is above 1:

        dispersion = Σ n·(observed p − p)² / (p·(1 − p)) / (number of ages − 2)

    The sum is over the ages, and n is the number of fish of each age.

    Returns
    -------
    Relation
        Its values are the intercept, delta and the dispersion.

    Examples
    --------
    The number of females for each male doubles every year, so delta is ln(2).

    >>> age = np.repeat([1.0, 2, 3, 4], [20, 30, 50, 90])
    >>> female = np.repeat([1.0, 0] * 4, [10, 10, 20, 10, 40, 10, 80, 10])
    >>> round(fit_sex_ratio(age, female).values["delta"], 3)
    0.693
    """
    classes = by_value(age, female)
    if len(age) < FEWEST_SEXED or len(classes.x) < FEWEST_AGES:
        raise InputError(
            f"it needs at least {FEWEST_SEXED} fish of known sex, and {FEWEST_AGES} different ages."
        )
    if np.ptp(female) == 0 or not _states_overlap(age, female):
        raise InputError("the sample has only one sex, or the ages of females and males do not overlap.")
    line = _fit_logit_line(classes)
    p = probability(line.intercept + line.slope * classes.x)
    chi_squared = (classes.n * (classes.mean - p) ** 2 / (p * (1 - p))).sum()
    dispersion = chi_squared / (len(classes.x) - 2)
    return Relation(
        n=len(age),
        method="logistic regression on age",
        values={"intercept": line.intercept, "delta": line.slope, "dispersion": dispersion},
        se={"delta": np.sqrt(line.covariance[1, 1] * max(dispersion, 1))},
        means=means(age, female),
    )
