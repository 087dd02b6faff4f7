"""Logistic regressions: maturity on length or age, and sex on age."""

from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.specimens.classes import Classes, by_value, means
from mtool_core.specimens.record import Relation, TooFewData, warning

FEWEST_IN_A_STATE = 5
FEWEST_SEXED, FEWEST_AGES = 50, 4


class _Line(NamedTuple):
    intercept: float
    slope: float
    covariance: Array


def probability(logit: Array) -> Array:
    return np.asarray(1 / (1 + np.exp(-np.clip(logit, -35, 35))))


def _fit(classes: Classes) -> _Line:
    """Newton's method on the binomial likelihood, with x standardised and steps that never lose ground."""
    centre, spread = classes.x.mean(), classes.x.std()
    design = np.column_stack([np.ones_like(classes.x), (classes.x - centre) / spread])

    def misfit(b: Array) -> float:
        return float(classes.n @ (np.logaddexp(0, design @ b) - classes.mean * (design @ b)))

    b = np.zeros(2)
    for _ in range(200):
        p = probability(design @ b)
        covariance = np.linalg.pinv((design.T * (classes.n * p * (1 - p))) @ design)
        step = covariance @ design.T @ (classes.n * (classes.mean - p))
        if np.abs(step).max() < 1e-9 * (1 + np.abs(b).max()):
            back = np.array([[1, -centre / spread], [0, 1 / spread]])
            intercept, slope = (back @ b).tolist()
            return _Line(intercept, slope, back @ covariance @ back.T)
        while misfit(b + step) > misfit(b) * (1 + 1e-12) and np.abs(step).max() > 1e-12:
            step /= 2
        b = b + step
    raise InputError("the fit does not converge.")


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
