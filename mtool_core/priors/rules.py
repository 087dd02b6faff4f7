"""The fixed numbers and switches behind the priors that are not choices of the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Longevity(NamedTuple):
    """How the pooled prior turns maximum age into M for one kind of animal.

    Attributes
    ----------
    estimator
        The id of the estimator in the catalogue, which gives its source.
    sd_log
        The SD of ln M. It is mtool's own choice, and not that of the estimator's authors.
    formula
        The estimator with its constant worked out, for M per year and tmax in years.
    tested_on
        The direct estimates of M on which the SD was chosen, in words.
    """

    estimator: str
    sd_log: float
    formula: str
    tested_on: str


BONY_FISH_LONGEVITY = "hamel_cope_tmax"  # also used when the kind of animal is unknown
_MAMMALS = Longevity("dureuil_froese", 0.5, "4.20/tmax", "7 estimates")
_INVERTEBRATES = Longevity(BONY_FISH_LONGEVITY, 0.8, "5.4/tmax", "25 estimates")
LONGEVITY_BY_ANIMAL = {
    "shark": Longevity("dureuil_elasmobranch", 0.5, "4.03/tmax", "12 species"),
    "cetacean": _MAMMALS,
    "marine_mammal": _MAMMALS,
    "mollusc": _INVERTEBRATES,
    "invertebrate": _INVERTEBRATES,
}
# The least log SD of growth, maturity and the other families, for the animals above.
OTHER_ANIMALS_SD = 0.9


@dataclass(frozen=True)
class PriorRules:
    """The rules that differ between releases of mtool. The defaults are those of this release.

    Attributes
    ----------
    longevity_by_animal
        The kinds of animal that have their own longevity formula and SD in the pooled prior.
    unrelated_shark_median
        M (1/yr) of a shark or ray that is known only by name and has no relative in the Then et al. data. It is 4.03
        over the geometric mean maximum age of 116 species in AnAge. With None, the regression's own value is used.
    least_fallback_sd
        The least log SD of the calibrated regression when the pooled prior falls back on it. Size alone predicts M
        less well than growth does, so this is the SD of growth.
    sds_from_bony_fish
        Give the estimators for other animals the SD that was measured on bony fish.
    allows_temperature_alone
        Give a calibrated prior even if temperature is the only input.
    """

    longevity_by_animal: Mapping[str, Longevity] = field(default_factory=LONGEVITY_BY_ANIMAL.copy)
    unrelated_shark_median: float | None = 0.21
    least_fallback_sd: float = 0.80
    sds_from_bony_fish: bool = False
    allows_temperature_alone: bool = False
