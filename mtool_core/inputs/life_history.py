"""The inputs: name, meaning, unit, bounds, spellings and help, each stated once."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from mtool_core.base.errors import InputError, join
from mtool_core.base.parsing import Bounds, parse_number, positive
from mtool_core.base.units import split_unit

_SYMBOLS = ("tmax", "k", "linf", "t0", "tm", "lmax", "lm", "gsi", "winf", "kw")
_SEVERAL_NUMBERS = re.compile(r"\d,?\s+[-\d]")  # as in "50 60" or "50, 60"


@dataclass(frozen=True)
class Input:
    """One numeric input, such as the maximum age.

    Attributes
    ----------
    name
        Its keyword in Python, such as "tmax".
    meaning
        What it is, in a few words.
    unit
        The unit in which mtool holds it, or "" if it has none.
    group
        The heading under which it is shown.
    bounds
        The values that are possible, in that unit.
    help
        The explanation that users see.
    aliases
        Other column headers for it, with spaces between them. Each is in lower case, without spaces or punctuation.
    hint
        A sentence that is added to the error for a value that is too high.
    """

    name: str
    meaning: str
    unit: str
    group: str
    bounds: Bounds
    help: str
    aliases: str
    hint: str = ""

    @property
    def symbol(self) -> str:
        """The name if that is the usual notation in fisheries science, such as tmax, and otherwise ""."""
        return self.name if self.name in _SYMBOLS else ""

    @property
    def term(self) -> str:
        """What a sentence calls the input, such as `tmax` or `wet weight`."""
        if self.symbol:
            return self.symbol
        return self.meaning[0].lower() + self.meaning[1:]

    @property
    def spelt_out(self) -> str:
        """The meaning with any symbol, for a sentence, such as `maximum age (tmax)` or `wet weight`."""
        return f"{self.meaning.lower()} ({self.symbol})" if self.symbol else self.term

    @property
    def label(self) -> str:
        """The title of its field in a form, such as `Maximum age, tmax (yr)`."""
        label = self.meaning
        if self.symbol:
            label += f", {self.symbol}"
        if self.unit:
            label += f" ({self.unit})"
        return label

    @property
    def quantity(self) -> str:
        """The key of its units in `base.units.UNITS`."""
        return "proportion" if self.name in ("gsi", "survival") else self.unit

    @property
    def unit_after_a_number(self) -> str:
        """The unit as it follows a number in a sentence, such as " cm" or " per yr". It is empty if there is none."""
        return f" {self.unit.replace('1/', 'per ')}".rstrip()

    def parse(self, raw: object, decimal: str | None = None, factor: float = 1, offset: float = 0) -> float:
        """Return one value in this input's unit. Raise `InputError` if it is not a possible value.

        The number is converted as number·factor + offset, unless `raw` names its own unit.
        `decimal` is the decimal mark, if that is known.

        Examples
        --------
        >>> INPUTS["linf"].parse("306 mm")
        30.6
        """
        if isinstance(raw, str):
            raw, unit = split_unit(raw, self.quantity)
            if unit:
                factor, offset = unit.factor, unit.offset
        allowed = f"{self.bounds}{self.unit_after_a_number}"
        try:
            value = parse_number(raw, decimal)
        except InputError as error:
            text = f"{self.term}: {error.text}. The value must be {allowed}."
            if isinstance(raw, str) and _SEVERAL_NUMBERS.search(raw):
                text += " Separate several values with semicolons."
            raise InputError(text) from None
        if (factor, offset) != (1, 0):
            value = float(f"{value * factor + offset:.15g}")  # so that 306 mm is exactly 30.6 cm
        if value not in self.bounds:
            text = f"{self.term} is {value:g}, but must be {allowed}."
            if self.hint and value >= self.bounds.high:
                text += f" {self.hint}"
            raise InputError(text)
        return value


# The groups in which the inputs are shown.
COMMON = "Common"
GROWTH_AND_MATURITY = "Maturity and weight"
FISH = "Size of the fish"
OTHER = "Temperature and other"

OLDEST = 600  # yr; the highest age that is accepted
DEFAULT_LW_B = 3.0  # weight is then proportional to the cube of length
GROWTH_CURVE = ("linf", "k", "t0")

# A value beyond these bounds is refused. checks.py warns of values that are only unusual.
_AGE = positive(OLDEST)
_LENGTH = positive(1e5)
_WEIGHT = positive(1e9)
_RATE = positive(100)
_PROPORTION = "Give a proportion, not a percentage: 5% is 0.05."

INPUTS: dict[str, Input] = {
    item.name: item
    for item in (
        Input(
            "tmax",
            meaning="Maximum age",
            unit="yr",
            group=COMMON,
            bounds=_AGE,
            help="The oldest reliably aged fish, ideally from before heavy fishing. Not a model's plus group.",
            aliases="amax maxage maximumage agemax longevity lifespan oldestage maxobservedage maximumobservedage longevitywild "
            "edadmaxima edadmax longevidad agemaximal agemaximum longevite idademaxima idademax longevidade",
        ),
        Input(
            "k",
            meaning="Growth rate",
            unit="1/yr",
            group=COMMON,
            bounds=_RATE,
            help="The von Bertalanffy coefficient K for growth in length.",
            aliases="vbk kvb growthrate growthcoefficient growthcoef brody tasacrecimiento coeficientecrecimiento "
            "constantecrecimiento tauxcroissance coefficientcroissance taxacrescimento coeficientecrescimento "
            "constantecrescimento",
        ),
        Input(
            "linf",
            meaning="Asymptotic length",
            unit="cm",
            group=COMMON,
            bounds=_LENGTH,
            help="The von Bertalanffy L∞, in centimetres.",
            aliases="loo linfinity linfty asymptoticlength lengthinfinity vblinf longitudasintotica tallaasintotica "
            "longitudinfinita longueurasymptotique tailleasymptotique comprimentoassintotico",
        ),
        Input(
            "t0",
            meaning="Age at zero length",
            unit="yr",
            group=COMMON,
            bounds=Bounds(-100, 100),
            help="The von Bertalanffy t₀, often a little below zero. M at age needs it. If it is unknown, use 0: that is "
            "good enough for adults, but makes M of the youngest fish too high.",
            aliases="to a0 tzero tnought ageatzerolength ageatlengthzero ageatlength0 vbt0",
        ),
        Input(
            "tm",
            meaning="Age at maturity",
            unit="yr",
            group=COMMON,
            bounds=_AGE,
            help="The age at which half the fish are mature.",
            aliases="a50 t50 tm50 am50 tmat amat amat50 age50 agemat matage agematurity ageatmaturity maturityage "
            "ageat50maturity ageatmat a50mat edadmadurez agematurite idadematuracao idadematuridade",
        ),
        Input(
            "lmax",
            meaning="Largest length",
            unit="cm",
            group=COMMON,
            bounds=_LENGTH,
            help="The largest fish seen in this stock, not the species' record. "
            "If nothing else is known, it gives a rough prior.",
            aliases="maxlength maximumlength lengthmax largestlength maxlen maxsize maximumsize maxobservedlength "
            "tallamaxima longitudmaxima taillemaximale longueurmaximale comprimentomaximo",
        ),
        Input(
            "lm",
            meaning="Length at maturity",
            unit="cm",
            group=GROWTH_AND_MATURITY,
            bounds=_LENGTH,
            help="The length at which half the fish are mature.",
            aliases="l50 lm50 lmat lmat50 l50mat lengthmaturity lengthatmaturity maturitylength lengthat50maturity "
            "sizeatmaturity tallamadurez longitudmadurez taillematurite longueurmaturite comprimentomaturacao "
            "comprimentomaturidade",
        ),
        Input(
            "gsi",
            meaning="Gonadosomatic index",
            unit="",
            group=GROWTH_AND_MATURITY,
            bounds=positive(1),
            help="Ovary weight over somatic weight (the body less the ovaries) of ripe females, as a proportion.",
            aliases="gonadosomaticindex gonosomaticindex igs rgs indicegonadosomatico indicegonadossomatico "
            "indicegonadosomatique",
            hint=_PROPORTION,
        ),
        Input(
            "lw_a",
            meaning="Length–weight a",
            unit="",
            group=GROWTH_AND_MATURITY,
            bounds=positive(1000),
            help="The a of W = a·L^b, with W in grams and L in centimetres. Near 0.01 for most fish.",
            aliases="wla alw awl lengthweighta weightlengtha wtlen1 lengthweightparametera",
        ),
        Input(
            "lw_b",
            meaning="Length–weight b",
            unit="",
            group=GROWTH_AND_MATURITY,
            bounds=positive(10),
            help=f"The b of W = a·L^b. It is {DEFAULT_LW_B:g} unless given.",
            aliases="wlb blw bwl lengthweightb weightlengthb wtlen2 lengthweightparameterb",
        ),
        Input(
            "winf",
            meaning="Asymptotic weight",
            unit="g",
            group=GROWTH_AND_MATURITY,
            bounds=_WEIGHT,
            help="The von Bertalanffy W∞, in grams.",
            aliases="woo winfinity asymptoticweight pesoasintotico poidsasymptotique pesoassintotico",
        ),
        Input(
            "kw",
            meaning="Growth rate in weight",
            unit="1/yr",
            group=GROWTH_AND_MATURITY,
            bounds=_RATE,
            help="The von Bertalanffy coefficient K for growth in weight.",
            aliases="kweight kwt growthrateinweight",
        ),
        Input(
            "age",
            meaning="Age",
            unit="yr",
            group=FISH,
            bounds=Bounds(0, OLDEST),
            help="The age of the fish at which size-dependent M is wanted.",
            aliases="edad idade",
        ),
        Input(
            "length",
            meaning="Length",
            unit="cm",
            group=FISH,
            bounds=_LENGTH,
            help="The length of the fish at which size-dependent M is wanted.",
            aliases="len bodylength talla longitud longueur taille comprimento",
        ),
        Input(
            "wet_weight",
            meaning="Wet weight",
            unit="g",
            group=FISH,
            bounds=_WEIGHT,
            help="The wet weight of the fish at which size-dependent M is wanted.",
            aliases="weight wetwt wetmass bodyweight bodymass peso poids",
        ),
        Input(
            "dry_weight",
            meaning="Dry weight",
            unit="g",
            group=FISH,
            bounds=_WEIGHT,
            help="The dry weight of the fish at which size-dependent M is wanted.",
            aliases="drywt drymass pesoseco poidssec",
        ),
        Input(
            "temperature",
            meaning="Water temperature",
            unit="°C",
            group=OTHER,
            bounds=Bounds(-5, 50),
            help="The mean temperature of the water the stock lives in.",
            aliases="temp sst watertemperature watertemp bottomtemperature bottomtemp temperatura "
            "temperaturaagua temperatureeau",
            hint="Is it in °F or kelvin?",
        ),
        Input(
            "survival",
            meaning="Proportion alive at tmax",
            unit="",
            group=OTHER,
            bounds=Bounds(0, 1, open_low=True, open_high=True),
            help="The proportion of a cohort that you assume to reach the maximum age, such as 0.01.",
            aliases="proportionsurviving proportionaliveattmax survivalattmax",
            hint=_PROPORTION,
        ),
        Input(
            "body_energy",
            meaning="Body mass as energy",
            unit="kJ",
            group=OTHER,
            bounds=_WEIGHT,
            help="Maximum body mass in kilojoules, for benthic invertebrates.",
            aliases="",
        ),
    )
}

USER_M = Input(
    "user_m",
    meaning="Your own M",
    unit="1/yr",
    group=OTHER,
    bounds=positive(1000),
    help="A value of M from another source, such as a neighbouring stock.",
    aliases="ownm",
)

TAXONOMY = {"species": "Scientific name", "family": "Family", "order": "Order"}


def term_of(name: str) -> str:
    """Return what a sentence calls the input with this name, such as `tmax` or `wet weight`."""
    item = USER_M if name == USER_M.name else INPUTS.get(name)
    return item.term if item else name.replace("_", " ")


def terms(names: Iterable[str], conjunction: str = "and") -> str:
    """Return these inputs as a list in a sentence, such as `tmax, k and wet weight`."""
    return join(map(term_of, names), conjunction)
