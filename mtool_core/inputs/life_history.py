"""The inputs: name, meaning, unit, bounds, spellings and help, each stated once."""

import re
from dataclasses import dataclass

from mtool_core.base.errors import InputError
from mtool_core.base.parsing import Bounds, parse_number, positive
from mtool_core.base.units import split_unit


@dataclass(frozen=True)
class Input:
    """One numeric input. `aliases` are column headers in lower case, without spaces or punctuation."""

    name: str
    meaning: str
    unit: str
    group: str
    bounds: Bounds
    help: str
    aliases: str
    hint: str = ""  # added to the message for a value above the bounds

    @property
    def label(self) -> str:
        return f"{self.meaning}, {self.name}" + (f" ({self.unit})" if self.unit else "")

    @property
    def quantity(self) -> str:
        """The key of its units in `tables.units.UNITS`."""
        return "proportion" if self.name in ("gsi", "survival") else self.unit

    def parse(self, raw: object, decimal: str | None = None, factor: float = 1, offset: float = 0) -> float:
        """One possible value in this input's unit. `factor` and `offset` convert, unless `raw` names its own unit."""
        if isinstance(raw, str):
            raw, unit = split_unit(raw, self.quantity)
            factor, offset = (unit.factor, unit.offset) if unit else (factor, offset)
        try:
            value = parse_number(raw, decimal)
        except InputError as error:
            several = " Separate several values with semicolons." * bool(re.search(r"\d,?\s+[-\d]", str(raw)))
            raise InputError(f"{self.name}: {error}. It must be a number {self.bounds}.{several}") from None
        if (factor, offset) != (1, 0):
            value = float(f"{value * factor + offset:.15g}")  # so that 306 mm is exactly 30.6 cm
        if value not in self.bounds:
            hint = f" {self.hint}" if self.hint and value >= self.bounds.high else ""
            raise InputError(
                f"{self.name} is {value:g}, but must be {self.bounds} {self.unit}".rstrip() + "." + hint
            )
        return value


COMMON, GROWTH_AND_MATURITY, FISH, OTHER = (
    "Common",
    "Maturity and weight",
    "Size of the fish",
    "Temperature and other",
)
OLDEST = 600
DEFAULT_LW_B = 3.0
GROWTH_CURVE = ("linf", "k", "t0")

_AGE, _LENGTH, _WEIGHT, _RATE = positive(OLDEST), positive(1e5), positive(1e9), positive(100)
_PROPORTION = "Give a proportion, not a percentage: 5% is 0.05."

INPUTS: dict[str, Input] = {
    item.name: item
    for item in (
        Input(
            "tmax", "Maximum age", "yr", COMMON, _AGE,
            "The oldest reliably aged fish, ideally from before heavy fishing. Not a model's plus group.",
            "amax maxage maximumage agemax longevity lifespan oldestage maxobservedage maximumobservedage",
        ),
        Input(
            "k", "Growth rate", "1/yr", COMMON, _RATE,
            "The von Bertalanffy coefficient K for growth in length.",
            "vbk kvb growthrate growthcoefficient growthcoef brody",
        ),
        Input(
            "linf", "Asymptotic length", "cm", COMMON, _LENGTH,
            "The von Bertalanffy L∞, in centimetres.",
            "loo linfinity linfty asymptoticlength lengthinfinity",
        ),
        Input(
            "t0", "Age at zero length", "yr", COMMON, Bounds(-100, 100),
            "The von Bertalanffy t₀, often a little below zero. M at age needs it. If it is unknown, 0 serves for "
            "adults but inflates M of the youngest fish.",
            "to a0 tzero tnought ageatzerolength ageatlengthzero ageatlength0",
        ),
        Input(
            "tm", "Age at maturity", "yr", COMMON, _AGE,
            "The age at which half the fish are mature.",
            "a50 t50 tm50 am50 tmat amat amat50 age50 agemat matage agematurity ageatmaturity maturityage "
            "ageat50maturity ageatmat a50mat",
        ),
        Input(
            "lm", "Length at maturity", "cm", GROWTH_AND_MATURITY, _LENGTH,
            "The length at which half the fish are mature.",
            "l50 lm50 lmat lmat50 l50mat lengthmaturity lengthatmaturity maturitylength lengthat50maturity "
            "sizeatmaturity",
        ),
        Input(
            "gsi", "Gonadosomatic index", "", GROWTH_AND_MATURITY, positive(1),
            "Ovary weight over somatic weight (the body less the ovaries) of ripe females, as a proportion.",
            "gonadosomaticindex gonosomaticindex", _PROPORTION,
        ),
        Input(
            "lw_a", "Length–weight a", "", GROWTH_AND_MATURITY, positive(1000),
            "The a of W = a·L^b, with W in grams and L in centimetres. Near 0.01 for most fish.",
            "wla alw awl lengthweighta weightlengtha wtlen1",
        ),
        Input(
            "lw_b", "Length–weight b", "", GROWTH_AND_MATURITY, positive(10),
            f"The b of W = a·L^b. It is {DEFAULT_LW_B:g} unless given.",
            "wlb blw bwl lengthweightb weightlengthb wtlen2",
        ),
        Input(
            "winf", "Asymptotic weight", "g", GROWTH_AND_MATURITY, _WEIGHT,
            "The von Bertalanffy W∞, in grams.",
            "woo winfinity asymptoticweight",
        ),
        Input(
            "kw", "Growth rate in weight", "1/yr", GROWTH_AND_MATURITY, _RATE,
            "The von Bertalanffy coefficient K for growth in weight.",
            "kweight kwt growthrateinweight",
        ),
        Input(
            "age", "Age", "yr", FISH, Bounds(0, OLDEST),
            "The age of the fish at which size-dependent M is wanted.", "",
        ),
        Input(
            "length", "Length", "cm", FISH, _LENGTH,
            "The length of the fish at which size-dependent M is wanted.", "len bodylength",
        ),
        Input(
            "wet_weight", "Wet weight", "g", FISH, _WEIGHT,
            "The wet weight of the fish at which size-dependent M is wanted.",
            "weight wetwt wetmass bodyweight bodymass",
        ),
        Input(
            "dry_weight", "Dry weight", "g", FISH, _WEIGHT,
            "The dry weight of the fish at which size-dependent M is wanted.", "drywt drymass",
        ),
        Input(
            "temperature", "Water temperature", "°C", OTHER, Bounds(-5, 50),
            "The mean temperature of the water the stock lives in.",
            "temp sst watertemperature watertemp bottomtemperature bottomtemp", "Is it in °F or kelvin?",
        ),
        Input(
            "survival", "Proportion alive at tmax", "", OTHER, Bounds(0, 1, open_low=True, open_high=True),
            "The share of a cohort that you take to reach the maximum age, such as 0.01.",
            "proportionsurviving proportionaliveattmax survivalattmax", _PROPORTION,
        ),
        Input(
            "body_energy", "Body mass as energy", "kJ", OTHER, _WEIGHT,
            "Maximum body mass in kilojoules, for benthic invertebrates.", "",
        ),
    )
}  # fmt: skip

USER_M = Input(
    "user_m", "Your own M", "1/yr", OTHER, positive(1000),
    "A value of M from another source, such as a neighbouring stock.", "ownm",
)  # fmt: skip

TAXONOMY = {"species": "Scientific name", "family": "Family", "order": "Order"}
