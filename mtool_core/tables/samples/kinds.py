"""Each kind of table: its columns, their spellings, and its limit."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from mtool_core.tables.io.limits import MAX_ROWS


@dataclass(frozen=True, eq=False)
class TableKind:
    """One kind of table: the roles that its columns can have, and their spellings.

    Attributes
    ----------
    what
        What a message says that the table holds.
    place
        The command that takes such a table.
    columns
        For each role, its spellings in mtool 0.1, separated by spaces. A table with no header has them in this order.
    required
        The roles that must have a column.
    more
        Further roles and spellings.
    classes, count
        If a row is a fish or a class of fish, the role that gives its age or length, and the role that counts the fish.
    key
        The role whose value differs in each row.
    others
        What the other columns of numbers are, if they are used.
    most_rows
        The largest number of rows.
    splits
        Whether the table can give a result for each group.
    coded
        The roles whose cells are codes, and are not read as numbers.
    pools
        Whether groups such as years are fitted both apart and together without asking, as they are for ages and lengths.
    """

    what: str
    place: str
    columns: dict[str, str]
    required: tuple[str, ...]
    more: dict[str, str] = field(default_factory=dict)
    classes: str = ""
    count: str = ""
    key: str = ""
    others: str = ""
    most_rows: int = MAX_ROWS
    splits: bool = True
    coded: tuple[str, ...] = ()
    pools: bool = False

    @cached_property
    def roles(self) -> list[str]:
        """Every role that a column can have in this kind of table."""
        return list(self.columns | self.more)

    @cached_property
    def plain_headers(self) -> list[str]:
        """The headers of the simplest table of this kind."""
        if self in BY_YEAR_AND_AGE:
            return ["year", "age", "catch"]
        if self is TAGS:
            return ["year", "released", "return_year", "returns"]
        if self is TELEMETRY:
            return ["start", "end", "fate"]
        return [*self.columns, *(self.coded if self is SPECIMENS else ())]

    @cached_property
    def aliases(self) -> dict[str, str]:
        """The role that each spelling stands for. The name of a role is one of its spellings."""
        aliases: dict[str, str] = {}
        for role, spellings in (*self.columns.items(), *self.more.items()):
            aliases |= dict.fromkeys([role.replace("_", ""), *spellings.split()], role)
        return aliases


# Roles that only mtool gives, in the tables that it stores.
INTERNAL_ROLES = ("tally", "scaled_count")
_COUNTS = (
    "num nb no nos nfish nofish numfish fishcount catchno catchn catchnumber catchnumbers canum caa numberfish "
    "numbercaught individuals abundance hlnoatlngt canoatlngt noatlength frecuencia frecuencias frequence frequencia effectif "
    "effectifs numero nombre cantidad captura capturas capture captures abundancia individuos individus"
)
_YEARS = "ano annee"
_AGES = "ages edad edades idade idades ageclass agegroup finalage agerings"
_LENGTHS = "talla tallas longitud longueur taille comprimento"

AGES = TableKind(
    what="ages of fish",
    place="mtool direct catch-curve",
    columns={
        "age": "ages",
        "catch": "n count counts number numbers freq frequency cpue catches catchrate abundance",
    },
    required=("age",),
    more={"age": _AGES, "catch": _COUNTS, "tally": ""},
    classes="age",
    count="catch",
)
LENGTHS = TableKind(
    what="lengths of fish",
    place="mtool direct mean-length",
    columns={
        "length": "lengths len l sl tl fl size totallength forklength standardlength",
        "count": "n number numbers freq frequency counts catch",
    },
    required=("length",),
    more={
        "length": f"{_LENGTHS} lt lf ct midlength midlengths midpoint lmid lmids bin bins marcaclase",
        "count": _COUNTS,
        "lower": "lowerlimit loweredge lowerbound lowerlength lengthlower lengthlowerlimit lengthloweredge lngtclass",
        "tally": "",
        "scaled_count": "",
    },
    classes="length",
    count="count",
)
SERIES = TableKind(
    what="mean lengths by year",
    place="mtool direct length-series",
    columns={
        "year": "yr years",
        "mean_length": "mlen length mean lbar meanlen ml",
        "n": "ss samplesize count number measured",
    },
    required=("year", "mean_length"),
    more={
        "year": _YEARS,
        "mean_length": "averagelength tallamedia longitudmedia longueurmoyenne taillemoyenne comprimentomedio",
        "n": "nsamp nfish effectif numero nombre",
    },
    key="year",
    most_rows=20_000,
)
EFFORT = TableKind(
    what="total mortality and effort",
    place="mtool direct effort",
    columns={"effort": "e fishingeffort", "z": "totalmortality"},
    required=("effort", "z"),
    more={"effort": "esfuerzo esforco effortpeche", "z": "mortalidadtotal mortalitetotale mortalidadetotal"},
    most_rows=20_000,
)
TAGS = TableKind(
    what="tag releases and returns",
    place="mtool direct tags",
    columns={
        "year": "releaseyear yearreleased yr cohort",
        "released": "releases tagged n numberreleased marked",
    },
    required=("year", "released"),
    more={
        "year": f"{_YEARS} releasey relyr relyrs relyear tagyear yeartagged anomarcado anneemarquage anomarcacao",
        "released": "nreleased ntagged marcados liberados marques",
        "return_year": "recapturey recaptureyear recapyr recapyrs recapyear recoveryyear yearreturned "
        "yearrecaptured anorecaptura anneerecapture",
        "returns": "returned recaptures recaptured recaps recovered recoveries recapturas recapturados",
    },
    others="returns",
    most_rows=1000,  # releases, however many rows list their returns
)
PROFILE = TableKind(
    what="a likelihood profile",
    place="mtool direct profile",
    columns={
        "m": "naturalmortality natm",
        "nll": "total totalnll nlltotal negloglik negloglike negativeloglikelihood likelihood totallikelihood deltanll",
    },
    required=("m",),
    more={
        "m": "value parvec parametervalue mfem",
        "nll": "totalnoprior totlikelihood totallogl objectivefunction",
        "converged": "",
    },
    key="m",
    others="data source",
    most_rows=5000,
)
OWN_CURVE = TableKind(
    what="M at age",
    place="mtool curve --own-curve",
    columns={"age": "ages", "m": "naturalmortality natm"},
    required=("age", "m"),
    more={"age": _AGES},
    most_rows=5000,
    splits=False,
)
PREDATORS = TableKind(
    what="predator indices",
    place="mtool curve --predators",
    columns={"year": "years"},
    required=("year",),
    more={"year": f"yr {_YEARS}"},
    key="year",
    others="predator",
    most_rows=5000,
    splits=False,
)
PREDATION = TableKind(
    what="predation by age",
    place="mtool curve --predation",
    columns={"age": "ages"},
    required=("age",),
    more={"age": _AGES},
    key="age",
    others="predator",
    most_rows=5000,
    splits=False,
)
EVENTS = TableKind(
    what="episodic events",
    place="mtool curve --events",
    columns={
        "year": "years",
        "m": "extram mortality",
        "first_age": "fromage minage",
        "last_age": "toage maxage",
    },
    required=("year", "m"),
    more={"year": f"yr {_YEARS}", "m": "mortalidad mortalite mortalidade"},
    most_rows=2000,
    splits=False,
)

SPECIMENS = TableKind(
    what="data on individual fish",
    place="mtool fit",
    columns={"age": "", "length": LENGTHS.columns["length"], "weight": "w wt wgt mass wetweight totalweight"},
    required=(),
    more={
        "age": f"{_AGES} otolithage ageestimate",
        "length": f"{_LENGTHS} lt lf ct lengthtotal lngtclass lngtclas",
        "weight": "indwgt individualweight roundweight wholeweight peso pesototal poids poidstotal masse",
        "sex": "gender sexcode sexo sexe",
        "mature": "maturity mat matured ismature stage maturitystage matstage maturitycode maturitystatus gonadstage "
        "madurez maduro estadio estadiomadurez estadomadurez maturite stade stadematurite maturacao maturidade",
        "count": "canoatlngt noatalk",
    },
    coded=("sex", "mature"),
)

_BY_AGE = {"age": _AGES, "catch": "n count number numbers canum"}  # for a row per year and age
COHORTS = TableKind(
    what="catches by year and age",
    place="mtool direct cohorts",
    columns={"year": f"yr {_YEARS}"},
    required=("year",),
    more={"effort": "fishingeffort esfuerzo esforco", **_BY_AGE},
    others="age",
    most_rows=20_000,
)
AGE_SAMPLES = replace(
    COHORTS, what="ages by year", place="mtool direct catch-at-age", more=_BY_AGE, splits=False
)
BY_YEAR_AND_AGE = (COHORTS, AGE_SAMPLES)
FISHERY = TableKind(
    what="catch and an index by year",
    place="mtool direct catch-at-age",
    columns={
        "year": f"yr {_YEARS}",
        "catch": "catches landings yield captura",
        "index": "cpue survey indice",
    },
    required=("year", "catch", "index"),
    key="year",
    most_rows=500,
    splits=False,
)
WEIGHTS = TableKind(
    what="weight at age",
    place="mtool direct catch-at-age",
    columns={"age": _AGES, "weight": "w wt meanweight peso poids"},
    required=("age", "weight"),
    most_rows=1000,
    splits=False,
)
TELEMETRY = TableKind(
    what="fates of fish with transmitters",
    place="mtool direct telemetry",
    columns={
        "start": "startday startdate release released releasedate",
        "end": "endday enddate stop lastday lastdate",
        "fate": "status outcome",
        "history": "ch detections detectionhistory",
    },
    required=(),
    more={"freq": "frequency count counts nfish"},
    most_rows=10_000,
    coded=("start", "end", "fate", "history"),
)
SIGHTINGS = TableKind(
    what="histories of sightings",
    place="mtool direct sightings",
    columns={"history": f"{TELEMETRY.columns['history']} capturehistory encounterhistory"},
    required=("history",),
    more={"freq": f"{TELEMETRY.more['freq']} n"},
    most_rows=10_000,
    coded=("history",),
)
DEAD_AND_LIVE = TableKind(
    what="counts of live and dead animals",
    place="mtool direct dead-counts",
    columns={
        "live": "alive cntlive nlive numlive livecount countlive totallive vivos vivas vivants",
        "dead": "cntdead ndead numdead deadcount countdead totaldead clappers clapper boxes box muertos muertas mortos morts",
    },
    required=("live", "dead"),
    more={
        "sample": "station tow haul quadrat quad dredge transect"
    },  # it only names the row, and is no group
    most_rows=20_000,
    coded=("sample",),
    pools=True,
)
KIN = TableKind(
    what="half-sibling pairs",
    place="mtool direct close-kin",
    columns={
        "cohort1": "birthyear1 c1",
        "cohort2": "birthyear2 c2",
        "comparisons": "ncomps ncomparisons",
        "half_siblings": "hsp hsps nhsp kinpairs",
    },
    required=("cohort1", "cohort2", "comparisons", "half_siblings"),
    most_rows=20_000,
)

# By the setting that holds the table.
KINDS = {
    "catch_table": AGES,
    "length_table": LENGTHS,
    "series_table": SERIES,
    "effort_table": EFFORT,
    "tag_table": TAGS,
    "let_go": TAGS,
    "sightings_table": SIGHTINGS,
    "dead_table": DEAD_AND_LIVE,
    "profile_table": PROFILE,
    "cohort_table": COHORTS,
    "telemetry_table": TELEMETRY,
    "kin_table": KIN,
    "fishery_table": FISHERY,
    "catch_ages": AGE_SAMPLES,
    "index_ages": AGE_SAMPLES,
    "weight_at_age": WEIGHTS,
    "own_curve": OWN_CURVE,
    "predators": PREDATORS,
    "predation": PREDATION,
    "events": EVENTS,
}
