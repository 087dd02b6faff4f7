"""What a header means in a table of stocks: an input with its unit and sex, or a label such as the species.

This module holds the words and the exceptions. `matching.py` applies them.
"""

import re
from dataclasses import replace
from functools import lru_cache, partial

from mtool_core.base.parsing import is_missing
from mtool_core.base.units import ALL_SPELLINGS, UNITS, Unit
from mtool_core.inputs.life_history import INPUTS, USER_M, Input
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.matching import (
    IGNORE,
    MOST_CHARACTERS,
    HeaderRules,
    Match,
    Meaning,
    Reading,
    match_header,
    parse_choice,
)
from mtool_core.tables.columns.vocabulary import SEXES, words

OBSERVED = "observed_m"  # a direct estimate of M, against which the estimators are scored
NUMERIC: dict[str, Input] = INPUTS | {"user_m": USER_M, OBSERVED: USER_M}
LABEL_ROLES = {
    "stock": "stock stockname stockid stockcode stockkeylabel name population id poblacion populacao nombre nom nome",
    "species": "species scientificname sciname latinname speciesname taxon sp spp especie espece "
    "nombrecientifico nomscientifique nomecientifico",
    "common_name": "commonname common fbname nombrecomun nomcommun nomecomum",
    "genus": "genus",
    "family": "family familia famille",
    "order": "order orden ordre ordem",
    "animal": "animal kindofanimal",
    "sex": "sex gender sexo sexe",
    "area": "area region location inputarea stockarea zona zone regiao",
    "parameter": "parameter parameters param par lhparam variable trait quantity input parametro parametre",
    "value": "value values estimate val est valor valeur",
    "unit": " ".join(sorted(vocabulary.UNIT)),
}
# A table with a row per fish may have these inputs too.
OF_ONE_FISH = ("age", "length", "wet_weight", "dry_weight", "gsi", "temperature")
OF_A_STOCK = frozenset(INPUTS).difference(OF_ONE_FISH)
ROLES = (IGNORE, *NUMERIC, *LABEL_ROLES)

_ALIASES = {
    alias: item.name
    for item in (*INPUTS.values(), USER_M)
    for alias in (item.name.replace("_", ""), *item.aliases.split())
} | dict.fromkeys(["m", "natm", "naturalmortality", "observedm", "mobs", "directm"], OBSERVED)
_LABELS = {alias: role for role, aliases in LABEL_ROLES.items() for alias in aliases.split()}
_FILLER = vocabulary.LENGTH_TYPES | frozenset(
    "vb vbg vbgf vbgm von bertalanffy growth mean average avg observed est estimate value per in of deg degrees "
    "combined both parameter en em media medio moyenne moyen".split()
)
PROSE = frozenset(
    "note notes source sources reference references ref comment comments description "
    "fuente fonte notas descripcion descricao".split()
)
CAUTIONS = {
    "amax": "mtool read it as the maximum age, but in assessment files amax is often the age of the plus group. "
    "In that case the true maximum age is higher, and the estimated M is too high."
}


def is_unit(cell: str) -> bool:
    """Return whether a cell holds only units, as `cm` and `per year` do."""
    unit_words = [word for word in words(cell) if word not in ("per", "deg")]
    return bool(unit_words) and all(word in ALL_SPELLINGS for word in unit_words)


def units_of(role: str) -> dict[str, Unit]:
    """Return the units of an input by their spellings. Without a conversion table, it has only its own unit."""
    if role not in NUMERIC:
        return {}
    item = NUMERIC[role]
    if item.quantity in UNITS:
        return UNITS[item.quantity]
    spelling = words(item.unit)
    return {spelling[0]: Unit(item.unit)} if len(spelling) == 1 else {}


@lru_cache(maxsize=4096)
def read_header(header: str, m_is_male: bool = False) -> Reading:
    """Return how a header is read in a table of stocks. Set `m_is_male` if another header names females.

    Examples
    --------
    >>> reading = read_header("Female Linf (mm)")
    >>> reading.role, reading.unit.name, reading.sex
    ('linf', 'mm', 'female')
    >>> read_header("Linf SD").role
    'ignore'
    """
    if _is_ratio(header[:MOST_CHARACTERS]):
        return Reading()
    return match_header(header, words(header[:MOST_CHARACTERS]), _rules(m_is_male))


@lru_cache
def _rules(m_is_male: bool) -> HeaderRules:
    m_over_k = Reading(remark="It could be M/K, or the k of males.", maybe="k")
    return HeaderRules(
        aliases=_ALIASES,
        longest_name=6,
        connectors=vocabulary.CONNECTORS - {"l"},  # L is the symbol for length
        shortest_name_without_connectors=2,
        labels=_LABELS,
        ambiguous_openings={} if m_is_male else {("m", "k"): m_over_k},
        units_of=units_of,
        filler_of=_filler_of,
        sexed_roles=NUMERIC,
        special_meaning=partial(_special_meaning, m_is_male=m_is_male),
        finish=_finish,
        choices=ROLES,
        choice_noun="input",
        choices_without_units=(IGNORE, *LABEL_ROLES),
        one_letter_units=("g",),
    )


def _is_ratio(header: str) -> bool:
    """A sign of arithmetic, or a slash or `per` without a unit of time, makes it another quantity."""
    periods = UNITS["1/yr"]
    if re.search(r"[×÷√]|\*\s*\w|\^\s*\d", header):
        return True
    for divisor in map(words, header.split("/")[1:]):
        if divisor and divisor[0] not in periods:
            return True
    header_words = words(header)
    for position, word in enumerate(header_words):
        if word == "per":
            neighbours = header_words[max(position - 1, 0) : position + 2]
            if {"cm", *periods}.isdisjoint(neighbours):  # k is often mislabelled cm-1
                return True
    return False


def _special_meaning(match: Match, position: int, m_is_male: bool) -> Meaning | None:
    word, *later_words = match.other_words[position:]
    if word == "in" and later_words and later_words[0] in match.units:
        return Meaning.FILLER  # "in cm", and not inches
    if word in match.units and (word == "m" or word in SEXES):
        return _unit_or_sex(word, match, m_is_male, is_repeated=word in later_words)
    if word == "m" and (match.role != OBSERVED or (m_is_male and not match.sex)):
        return Meaning.SEX
    return None


def _unit_or_sex(letter: str, match: Match, m_is_male: bool, is_repeated: bool) -> Meaning:
    """Decide on a letter that is both a sex and a unit of the input: M for metres, or F for Fahrenheit."""
    is_bracketed = bool(re.search(rf"[(\[°º]\s*{letter}\b", match.header.lower()))
    is_own_unit = [letter] == words(NUMERIC[match.role].unit)
    if is_bracketed and is_own_unit and not is_repeated:  # in `depth_m (m)`, the first m may be the sex
        return Meaning.UNIT
    if letter == "m" and m_is_male and not match.sex:
        return Meaning.SEX
    if is_bracketed:
        return Meaning.UNIT
    if letter != "m" and m_is_male:
        return Meaning.SEX
    return Meaning.UNIT_OR_SEX


def _finish(match: Match) -> Reading | None:
    if "per" in match.other_words and NUMERIC[match.role].unit != "1/yr":
        return None  # `length per year` is not a length
    remark = CAUTIONS.get(match.name, "")
    if match.role == "k" and "cm" in match.other_words:
        remark = "A growth rate has no length unit, so it was read as 1/yr."
    return Reading(match.role, match.unit, match.sex, remark)


def _filler_of(role: str) -> frozenset[str]:
    """A header may also repeat what the input is, as `Maximum age, tmax` does."""
    if role == OBSERVED:
        return _FILLER
    mislabelled = ["cm"] if role == "k" else []
    return _FILLER.union(words(NUMERIC[role].meaning), mislabelled)


# A header with one of these words describes a value, and does not hold it.
_ABOUT_A_VALUE = (
    vocabulary.SPREADS
    | vocabulary.UNIT
    | PROSE
    | vocabulary.OF_THE_GEAR
    | frozenset("min minimum code n no type method flag error err ratio lower upper lo hi ci lcl ucl".split())
)
_AGE = r"age|ages|edad|idade|yrs?|years?"
_LENGTH = r"l|len|leng|length|size|tl|fl|sl|cm|mm|talla|longitud|taille|longueur|comprimento"
_MAXIMUM = r"max|maxi?m[a-z]*|largest"
_MATURITY = r"mat|mat50|matur[a-z]*|madur[a-z]*"
# The inputs behind most priors, and what suggests each in an unknown header. Each pattern of one entry must match a word.
_SUGGESTIONS = {
    "tmax": [["tmax|amax|maxage|agemax|oldest|lifespan|longevi[a-z]*"], [_MAXIMUM, _AGE]],
    "linf": [["linf|loo|linfinity"], [_LENGTH, "inf|infinity"], ["asympt[a-z]*|asint[a-z]*", _LENGTH]],
    "k": [["vbk|kvb"], ["k", "vb|vbg|vbgf|vbgm|growth|bertalanffy|y|yr|year"], ["growth", "coef[a-z]*|rate"]],
    "tm": [["tm|a50|tm50|am50|tmat|amat"], [_MATURITY, _AGE]],
    "lm": [["lm|l50|lm50|lmat"], [_MATURITY, _LENGTH]],
    "lmax": [["lmax|maxlength|maxlen|maxl"], [_MAXIMUM, _LENGTH]],
}
_AGE_OR_LENGTH_AT_MATURITY = frozenset(["m50", "mat50"])


def likely_inputs(header: str) -> list[str]:
    """Return the inputs that the words of an unrecognised header suggest, with the likeliest first.

    Examples
    --------
    >>> likely_inputs("Oldest otolith read"), likely_inputs("Mat50"), likely_inputs("SE of max age")
    (['tmax'], ['lm', 'tm'], [])
    """
    header = header[:MOST_CHARACTERS]
    header_words = set(words(header))
    if header_words & _ABOUT_A_VALUE or _is_ratio(header):
        return []

    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in header_words)

    for name, suggestions in _SUGGESTIONS.items():
        if any(all(map(has, patterns)) for patterns in suggestions):
            return [name]
    return ["lm", "tm"] if header_words & _AGE_OR_LENGTH_AT_MATURITY else []


def mentions_females(headers: list[str]) -> bool:
    """Return whether a header names females. With `linf_f` in the table, `linf_m` is for males and not in metres."""
    return any(read_header(header).sex == "female" for header in headers)


def chosen_reading(choice: str, header: str, m_is_male: bool) -> Reading:
    """Return the reading for a user's `linf`, `linf:mm` or `ignore`. A unit or a sex in the header still counts."""
    matched = read_header(header, m_is_male)
    reading = parse_choice(choice, header, _rules(m_is_male), matched)
    if reading.role not in NUMERIC:
        return reading
    spelt_out = (SEXES[word] for word in words(header) if word in SEXES and len(word) > 1)
    return replace(reading, sex=matched.sex or next(spelt_out, ""))


def label_key(label: str) -> str:
    """Return the form in which labels are compared: without regard to case or extra spaces."""
    return " ".join(label.split()).casefold()


def with_unit(label: str, unit: str) -> str:
    """Return the label with the unit in brackets after it, if there is a unit."""
    return label if is_missing(unit) else f"{label} ({unit})"
