"""Logistic regressions: maturity on length or age, and sex on age."""

from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.regression import binomial_regression, probability, with_intercept
from mtool_core.specimens.classes import Classes, by_value, means
from mtool_core.specimens.record import Relation, TooFewData, warning

FEWEST_IN_A_STATE = 5
FEWEST_SEXED, FEWEST_AGES = 50, 4


class _Line(NamedTuple):
    intercept: float
    slope: float
    covariance: Array


def _fit(classes: Classes) -> _Line:
    """Fit logit p = intercept + slope·x. During the search, x has mean 0 and SD 1."""
    centre, spread = classes.x.mean(), classes.x.std()
    design = with_intercept((classes.x - centre) / spread)
    fit = binomial_regression(design, classes.n * classes.mean, classes.n)
    if not fit.converged:
        raise InputError("the fit does not converge.")
    to_original_units = np.array([[1, -centre / spread], [0, 1 / spread]])
    intercept, slope = (to_original_units @ fit.coefficients).tolist()
    return _Line(intercept, slope, to_original_units @ fit.covariance @ to_original_units.T)


def _overlap(x: Array, y: Array) -> bool:
    return bool(x[y == 0].max() > x[y == 1].min() and x[y == 1].max() > x[y == 0].min())


def fit_maturity(x: Array, mature: Array, name: str) -> Relation:
    """`name` is lm if x is length, and tm if it is age."""
    what, unit = ("length", "cm") if name == "lm" else ("age", "yr")
    ripe = int(mature.sum())
    if min(ripe, len(x) - ripe) < FEWEST_IN_A_STATE:
        raise TooFewData(
            f"it needs {FEWEST_IN_A_STATE} mature and {FEWEST_IN_A_STATE} immature fish, but there are {ripe} mature "
            f"and {len(x) - ripe} immature."
        )
    if not _overlap(x, mature):
        raise TooFewData(
            f"mature and immature fish do not overlap in {what}, so the slope cannot be estimated."
        )
    line = _fit(by_value(x, mature))
    if line.slope <= 1e-9:
        raise InputError(
            f"maturity does not rise with {what}. Are the codes for mature and immature reversed?"
        )
    middle = -line.intercept / line.slope
    gradient = np.array([-1, -middle]) / line.slope
    outside = (
        f"{name} ({middle:.3g} {unit}) is outside the sampled {what}s ({x.min():g} to {x.max():g}), "
        "so it is an extrapolation."
    )
    return Relation(
        n=len(x),
        method=f"logistic regression on {what}",
        values={name: middle, "slope": line.slope, "x95": middle + np.log(19) / line.slope},
        se={
            name: float(gradient @ line.covariance @ gradient) ** 0.5,
            "slope": np.sqrt(line.covariance[1, 1]),
        },
        means=means(x, mature),
        warnings=[] if x.min() <= middle <= x.max() else [warning(outside)],
    )


def fit_sex_ratio(age: Array, female: Array) -> Relation:
    """logit P(female) = α + Δ·age, where Δ is the males' Z less the females'."""
    classes = by_value(age, female)
    if len(age) < FEWEST_SEXED or len(classes.x) < FEWEST_AGES:
        raise InputError(f"it needs {FEWEST_SEXED} sexed fish of {FEWEST_AGES} ages.")
    if np.ptp(female) == 0 or not _overlap(age, female):
        raise InputError("the sexes do not overlap in age.")
    line = _fit(classes)
    p = probability(line.intercept + line.slope * classes.x)
    dispersion = (classes.n * (classes.mean - p) ** 2 / (p * (1 - p))).sum() / (len(classes.x) - 2)
    return Relation(
        n=len(age),
        method="logistic regression on age",
        values={"intercept": line.intercept, "delta": line.slope, "dispersion": dispersion},
        se={"delta": np.sqrt(line.covariance[1, 1] * max(dispersion, 1))},
        means=means(age, female),
    )
