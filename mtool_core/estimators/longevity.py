"""Estimators from maximum age (yr)."""

from numpy import exp, log10
from numpy import log as ln

from mtool_core.base.arrays import Array
from mtool_core.estimators.record import MAUNDER, SILVA, THEN_TMAX, family
from mtool_core.sources.animals import ANY_ANIMAL, CETACEANS, INVERTEBRATES, MOLLUSCS, SHARKS

estimator = family("longevity")

GEOMETRIC_MEAN = "A geometric-mean regression."


@estimator(
    "hamel_2022",
    "recommended",
    "tmax",
    quoted_by=MAUNDER,
    published_sd=0.31,
    nmt_weight=0.5,
    fitted=THEN_TMAX,
)
def hamel_cope_tmax(tmax: Array) -> Array:
    return 5.4 / tmax


@estimator(
    "then_2015",
    "superseded",
    "tmax, nonlinear",
    nmt_weight=0.25,
    fitted=THEN_TMAX,
    note="Its authors' choice.",
)
def then_nls(tmax: Array) -> Array:
    return 4.899 * tmax**-0.916


@estimator("then_2015", "superseded", "tmax, log-linear", nmt_weight=0.25, fitted=THEN_TMAX)
def then_lm(tmax: Array) -> Array:
    return exp(1.717 - 1.01 * ln(tmax))


@estimator("then_2015", "superseded", "tmax, inverse", fitted=THEN_TMAX)
def then_tmax(tmax: Array) -> Array:
    return 5.109 / tmax


@estimator("hamel_2015", "superseded", "tmax", quoted_by=MAUNDER, published_sd=0.51)
def hamel_2015_tmax(tmax: Array) -> Array:
    return 4.374 / tmax


@estimator("hewitt_2005", "superseded", quoted_by=SILVA, animals=ANY_ANIMAL)
def hewitt_hoenig(tmax: Array) -> Array:
    return 4.22 / tmax


@estimator("hoenig_1983", "superseded", "all taxa", quoted_by=SILVA, animals=ANY_ANIMAL)
def hoenig_all(tmax: Array) -> Array:
    return exp(1.44 - 0.982 * ln(tmax))


@estimator("hoenig_1983", "superseded", "fish")
def hoenig_fish(tmax: Array) -> Array:
    return exp(1.46 - 1.01 * ln(tmax))


@estimator("hoenig_1983", "other", "molluscs", animals=MOLLUSCS)
def hoenig_mollusc(tmax: Array) -> Array:
    return exp(1.23 - 0.832 * ln(tmax))


@estimator("hoenig_1983", "other", "cetaceans", animals=CETACEANS)
def hoenig_cetacean(tmax: Array) -> Array:
    return exp(0.941 - 0.873 * ln(tmax))


@estimator("hoenig_1983", "other", "all taxa, GM", note=GEOMETRIC_MEAN, animals=ANY_ANIMAL)
def hoenig_gm_all(tmax: Array) -> Array:
    return 5.52 * tmax**-1.08


@estimator("hoenig_1983", "other", "fish, GM", note=GEOMETRIC_MEAN)
def hoenig_gm_fish(tmax: Array) -> Array:
    return 6.99 * tmax**-1.22


@estimator("hoenig_1983", "other", "molluscs, GM", note=GEOMETRIC_MEAN, animals=MOLLUSCS)
def hoenig_gm_mollusc(tmax: Array) -> Array:
    return 4.49 * tmax**-0.94


@estimator("hoenig_1983", "other", "cetaceans, GM", note=GEOMETRIC_MEAN, animals=CETACEANS)
def hoenig_gm_cetacean(tmax: Array) -> Array:
    return 5.20 * tmax**-1.04


@estimator("dureuil_froese_2021", "other", animals=ANY_ANIMAL)
def dureuil_froese(tmax: Array) -> Array:
    return -ln(0.015) / tmax


@estimator("dureuil_2021", "other", "tmax", second_hand=True)
def dureuil_tmax(tmax: Array) -> Array:
    return exp(1.551 - 1.066 * ln(tmax))


@estimator("dureuil_2021", "other", "sharks, rays", second_hand=True, animals=SHARKS)
def dureuil_elasmobranch(tmax: Array) -> Array:
    return -ln(0.0178) / tmax


@estimator("quinn_1999", "theory", quoted_by=MAUNDER, animals=ANY_ANIMAL)
def proportion_surviving(tmax: Array, survival: Array) -> Array:
    return -ln(survival) / tmax


@estimator(
    "rugolo_1998",
    "theory",
    quoted_by=MAUNDER,
    note="The rule of thumb that 5% reach tmax.",
    animals=ANY_ANIMAL,
)
def rule_of_thumb(tmax: Array) -> Array:
    return 3 / tmax


@estimator("beverton_1959", "other", quoted_by=SILVA)
def beverton_holt_tmax(tmax: Array) -> Array:
    return 5 / tmax


@estimator("taylor_1960", "other", quoted_by=SILVA)
def taylor(tmax: Array) -> Array:
    return 2.996 / tmax


@estimator("tanaka_1960", "other", quoted_by=SILVA)
def tanaka(tmax: Array) -> Array:
    return 2.5 / tmax


@estimator("alagaraja_1984", "other", quoted_by=SILVA)
def alagaraja(tmax: Array) -> Array:
    return 4.6 / tmax


@estimator(
    "brey_1999",
    "other",
    "invertebrates",
    second_hand=True,
    note="For benthic invertebrates.",
    animals=INVERTEBRATES,
)
def brey(tmax: Array, body_energy: Array, temperature: Array) -> Array:
    return 10 ** (1.672 - 0.993 * log10(tmax) - 0.035 * log10(body_energy) - 300.447 / (temperature + 273.15))
