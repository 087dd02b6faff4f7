"""Estimators from age (yr) or length (cm) at maturity."""

from numpy import exp

from mtool_core.base.arrays import Array
from mtool_core.estimators.record import MAUNDER, family
from mtool_core.sources.animals import SHARKS

estimator = family("maturity")


@estimator("jensen_1996", "theory", "tm", quoted_by=MAUNDER, nmt_weight=0.5)
def jensen_tm(tm: Array) -> Array:
    return 1.65 / tm


@estimator("charnov_1990", "superseded", quoted_by=MAUNDER)
def charnov_berrigan(tm: Array) -> Array:
    return 2 / tm


@estimator("rikhter_1976", "other", nmt_weight=0.5)
def rikhter_efanov(tm: Array) -> Array:
    return 1.521 * tm**-0.72 - 0.155


@estimator("roff_1984", "theory", quoted_by=MAUNDER, nmt_weight=0.5)
def roff(tm: Array, k: Array) -> Array:
    return 3 * k / (exp(k * tm) - 1)


@estimator("zhang_2006", "theory", "tm", quoted_by=MAUNDER, note="The critical age is taken as tm.")
def zhang_megrey_tm(tm: Array, k: Array, t0: Array, lw_b: Array) -> Array:
    return lw_b * k / (exp(k * (tm - t0)) - 1)


@estimator("beverton_1992", "theory", also=("groeneveld_2000",), quoted_by=MAUNDER)
def beverton_lm(lm: Array, linf: Array, k: Array) -> Array:
    return k * (3 * linf / lm - 3)


@estimator("frisk_2001", "other", "tm", second_hand=True, animals=SHARKS)
def frisk_tm(tm: Array) -> Array:
    return 1 / (0.44 * tm + 1.87)


@estimator("hisano_2011", "other", second_hand=True, animals=SHARKS)
def hisano(tm: Array, t0: Array) -> Array:
    return 1.65 / (tm - t0)
