"""Estimators from von Bertalanffy growth (cm, g, 1/yr) and temperature (°C)."""

from numpy import exp, log10
from numpy import log as ln

from mtool_core.base.arrays import Array
from mtool_core.estimators.record import MAUNDER, SILVA, THEN_GROWTH, THEN_K, family
from mtool_core.sources.animals import BONY_FISH, SHARKS

estimator = family("growth")

PAULY_RANGE = {"temperature": (4, 30)}


@estimator(
    "hamel_2022", "recommended", "k", quoted_by=MAUNDER, published_sd=0.85, nmt_weight=0.5, fitted=THEN_K
)
def hamel_cope_k(k: Array) -> Array:
    return 1.55 * k


@estimator("then_2015", "recommended", "k, linf", nmt_weight=0.25, fitted=THEN_GROWTH)
def then_growth(linf: Array, k: Array) -> Array:
    return 4.118 * k**0.73 * linf**-0.33


@estimator("then_2015", "superseded", "k", fitted=THEN_K)
def then_k(k: Array) -> Array:
    return 1.692 * k


@estimator("then_2015", "superseded", "k, intercept", fitted=THEN_K, note="Never below 0.098.")
def then_k2(k: Array) -> Array:
    return 0.098 + 1.55 * k


@estimator("hamel_2015", "superseded", "k", quoted_by=MAUNDER, published_sd=0.90)
def hamel_2015_k(k: Array) -> Array:
    return 1.753 * k


@estimator("jensen_1996", "theory", "k, theory", quoted_by=MAUNDER, nmt_weight=0.25)
def jensen_k_theory(k: Array) -> Array:
    return 1.5 * k


@estimator("jensen_1996", "superseded", "k, fitted", quoted_by=SILVA, nmt_weight=0)
def jensen_k(k: Array) -> Array:
    return 1.6 * k


@estimator("jensen_2001", "other", second_hand=True)
def jensen_2001(k: Array) -> Array:
    return 0.21 + 1.47 * k


@estimator(
    "ralston_1987", "superseded", quoted_by=MAUNDER, note="For snappers and groupers.", animals=BONY_FISH
)
def ralston(k: Array) -> Array:
    return -0.0666 + 2.52 * k


@estimator("pauly_1996", "other", quoted_by=SILVA, note="For snappers and groupers.", animals=BONY_FISH)
def pauly_binohlan(k: Array) -> Array:
    return -0.1778 + 3.1687 * k


@estimator("cubillos_1999", "other", "k", quoted_by=SILVA)
def cubillos_k(k: Array) -> Array:
    return 1.4 * k


@estimator("cubillos_1999", "other", "k, t0", quoted_by=SILVA)
def cubillos_1999(k: Array, t0: Array) -> Array:
    return 4.31 * (t0 - ln(0.05) / k) ** -1.01


@estimator("cubillos_2003", "other", quoted_by=SILVA)
def cubillos_2003(k: Array) -> Array:
    return 3 * k * (1 - 0.62) / 0.62


@estimator("frisk_2001", "other", "k", animals=SHARKS)
def frisk_k(k: Array) -> Array:
    return exp(0.42 * ln(k) - 0.83)


@estimator("gunderson_1988", "other", "k", quoted_by=SILVA)
def gunderson_dygert_k(k: Array) -> Array:
    return 0.07 + 1.06 * k


@estimator("djabali_1993", "other", "length", quoted_by=SILVA, note="For the Mediterranean.")
def djabali_length(linf: Array, k: Array) -> Array:
    return 1.0661 * linf**-0.1172 * k**0.5092


@estimator("djabali_1993", "other", "weight", quoted_by=SILVA, note="For the Mediterranean.")
def djabali_weight(winf: Array, k: Array) -> Array:
    return 0.8598 * winf**-0.0302 * k**0.5280


@estimator("griffiths_2007", "other", second_hand=True)
def griffiths_harrod(winf: Array, k: Array) -> Array:
    return 1.406 * winf**-0.096 * k**0.78


@estimator("pauly_1980", "superseded", "length", quoted_by=MAUNDER, nmt_weight=0.5, fitted=PAULY_RANGE)
def pauly_length(linf: Array, k: Array, temperature: Array) -> Array:
    return 10 ** (-0.0066 - 0.279 * log10(linf) + 0.6543 * log10(k) + 0.4634 * log10(temperature))


@estimator("pauly_1980", "superseded", "weight", nmt_weight=0.5, fitted=PAULY_RANGE)
def pauly_weight(winf: Array, kw: Array, temperature: Array) -> Array:
    return 10 ** (-0.2107 - 0.0824 * log10(winf) + 0.6757 * log10(kw) + 0.4627 * log10(temperature))
