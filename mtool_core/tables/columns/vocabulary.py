"""Words that tables use, in English, Spanish, French and Portuguese: in lower case, and without accents."""

import re
import unicodedata


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


SEXES = dict.fromkeys(
    _set("f h fem female females hembra hembras femelle femelles femea femeas"), "female"
) | dict.fromkeys(_set("mal male males macho machos"), "male")
BOTH = _set(
    "all both combined pooled total totals sum overall todos todas ambos tous ensemble totales totaux"
)
SUMMARIES = _set("total totals sum min max minimum maximum mean median average")
CONNECTORS = _set("de del la le du des da do d l a al na of first primera premiere primeira sexual sexuelle")
UNIT = _set("unit units unidad unidades unite unites unidade")
LENGTH_TYPES = _set("tl fl sl lt lf ls ct cf cp total totale fork standard")
# What a column may hold instead of a value.
CENTRES = _set("mean median average value estimate est media moyenne valor valeur")
SPREADS = _set("sd se cv stdev std stderr variance var ep dp")
BOUNDS = _set("lower upper low high lo hi min max minimum maximum lcl ucl lci uci lb ub")
SETTINGS = _set("phase prior priors bounds estimated fixed prsd prtype n ci range")
# Columns that split the rows into groups. The groups of those in APART cannot be pooled.
APART = _set(
    "species sp spp taxon stock series especie especies espece especes scientific sciname common "
    "cientifico scientifique comun commun comum aphia aphiaid fao x3a spec"
)
GROUPS = APART | _set(
    "year yr years sex gender site lake river creek stream area region loc location zone gear fleet survey season "
    "quarter period population stratum strata habitat group ano annee sexo sexe sitio lago lac rio riviere zona "
    "localidad local arte engin regiao grupo groupe"
)
# Columns that describe a fish or its sample, and cannot be a count of fish.
DESCRIPTIONS = _set(
    "id code tag weight wt wgt mass w length len lngt tl fl sl size girth width radius age lat latitude lon long "
    "longitude depth temp temperature month day date time maturity mature mat stage gonad otolith haul tow set "
    "station net trip cruise sample reader cohort yearclass comment comments note notes source fish specimen "
    "individual run peso poids masse talla longitud longueur taille comprimento edad idade fecha data mes mois dia "
    "jour madurez maturite maturacao codigo observaciones"
)
# An L50 with one of these words is not one of maturity.
OF_THE_GEAR = _set("selectivity selection retention gear selectividad selectivite seletividade")
COUNTING = _set("n nb num number numbers count counts freq frequency catch caught numero nombre cantidad")
RAISING = _set(
    "raising raised expansion multiplier weighting factor subsample subfactor sampfac effort facteur fator"
)


def words(header: str) -> list[str]:
    """Return the words of a header, in lower case and without accents. A slash after 1, or a power of -1, gives `per`.

    Examples
    --------
    >>> words("L∞_mm"), words("LinfMM"), words("K (1/año)")
    (['linf', 'mm'], ['linf', 'mm'], ['k', 'per', 'ano'])
    """
    text = header.replace("∞", "inf").replace("♀", " female").replace("♂", " male").replace("º", " ")
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).lower()
    text = re.sub(r"(?<=\d)\s?%", "", re.sub("[\u0300-\u036f]", "", text)).replace("%", " percent ")
    text = re.sub(r"\b1\s?/|(?<=[a-z])\s?\^?[-−]\s?1\b|\b(?:por|par)\b", " per ", text)
    return re.findall(r"[^\W_]+", text)


def sex_of(cell: str) -> str:
    """Return the sex, if a cell names one and nothing else, as `Females (n = 252)` does. Else return an empty text."""
    cell_words = [word for word in words(cell[:40]) if not word.isdecimal() and word not in ("n", "only")]
    return SEXES.get(cell_words[0], "") if len(cell_words) == 1 else ""


def is_year(cell: str) -> bool:
    """Return whether a cell is a year. R writes an X before a header that begins with a digit."""
    return bool(re.fullmatch(r"(?:[XxYy]|[Yy]ear[ _.]?)?(?:18|19|20)\d\d(?:\.0)?", cell))


def is_date(cell: str) -> bool:
    """Return whether a cell is a date, such as `2020-05` or `31/5/2020`."""
    return bool(
        re.fullmatch(
            r"X?(?:(?:19|20)\d\d[-./]\d\d?(?:[-./]\d\d?)?|\d\d?[-./]\d\d?[-./]\d{2,4})(?: [\d:]+)?", cell
        )
    )


def has_figure(cell: str) -> bool:
    """Return whether a cell begins as a number does."""
    return bool(re.match(r"['<>~]?[-+−]?[.,]?\d", cell))
