"""Estimators from maximum age (yr) together with growth."""

from numpy import exp
from numpy import log as ln

from mtool_core.base.arrays import Array
from mtool_core.estimators.record import THEN_K, THEN_TMAX, family

estimator = family("longevity_growth")


@estimator("alverson_1975", "superseded", quoted_by="then_2015")
def alverson_carney(tmax: Array, k: Array) -> Array:
    return 3 * k / (exp(0.38 * k * tmax) - 1)


@estimator(
    "then_2015",
    "superseded",
    "Alverson–Carney",
    fitted=THEN_TMAX | THEN_K,
    note="0.41 is a refit of their data.",
)
def then_alverson_carney(tmax: Array, k: Array) -> Array:
    return 3 * k / (exp(0.41 * k * tmax) - 1)


@estimator("zhang_2006", "theory", "pelagic", nmt_weight=0)
def zhang_megrey_pelagic(tmax: Array, k: Array, t0: Array, lw_b: Array) -> Array:
    return lw_b * k / (exp(k * (0.302 * tmax - t0)) - 1)


@estimator("zhang_2006", "theory", "demersal", nmt_weight=0)
def zhang_megrey_demersal(tmax: Array, k: Array, t0: Array, lw_b: Array) -> Array:
    return lw_b * k / (exp(k * (0.440 * tmax - t0)) - 1)


@estimator("chen_1989", "theory", "mean", note="The mean of the first phase from age 1 to tmax.")
def chen_watanabe_mean(tmax: Array, k: Array, t0: Array) -> Array:
    return ln((exp(k * tmax) - exp(k * t0)) / (exp(k) - exp(k * t0))) / (tmax - 1)
