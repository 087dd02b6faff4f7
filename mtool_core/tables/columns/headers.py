"""What a column header means: an input with its unit and sex, or another role."""

import re
from dataclasses import dataclass
from functools import lru_cache

from mtool_core.base.errors import InputError, quote, unknown
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy
from mtool_core.base.units import ALL_SPELLINGS, UNITS, Unit
from mtool_core.inputs.life_history import INPUTS, USER_M, Input
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.vocabulary import SEXES, words

IGNORE, OBSERVED = "ignore", "observed_m"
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
OF_ONE_FISH = (
    "age",
    "length",
    "wet_weight",
    "dry_weight",
    "gsi",
    "temperature",
)  # a row per fish may have these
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
    "amax": "It was read as maximum age, but in assessment files amax is often a plus group. If so, M is too high."
}


@dataclass(frozen=True)
class Reading:
    """How one column, or one parameter of a long table, is read."""

    role: str = IGNORE
    unit: Unit | None = None  # None where the header states none
    sex: str = ""
    remark: str = ""
    remedies: tuple[Remedy, ...] = ()  # other ways to read it
    maybe: str = ""  # for a column that is not used, the input that it may hold


def is_unit(cell: str) -> bool:
    found = [word for word in words(cell) if word not in ("per", "deg")]
    return bool(found) and all(word in ALL_SPELLINGS for word in found)


@lru_cache(maxsize=4096)
def read_header(header: str, m_is_male: bool = False) -> Reading:
    """The longest run of words that names an input, if every other word is a unit, a sex or mere filler."""
    whole = words(header[:200])
    if _is_ratio(header[:200], whole):
        return Reading()
    for found in (whole, [word for word in whole if word not in vocabulary.CONNECTORS - {"l"}]):
        if "".join(found) in _LABELS:
            return Reading(_LABELS["".join(found)])
        for size in range(min(len(found), 6), 0, -1):
            for start in range(len(found) - size + 1):
                alias, rest = "".join(found[start : start + size]), found[:start] + found[start + size :]
                if alias == "k" and found[:start] == ["m"] and not m_is_male:
                    return Reading(remark="It could be M/K, or the k of males.", maybe="k")
                if alias in _ALIASES and (size > 1 or found is whole):
                    if reading := _qualified(
                        _ALIASES[alias], rest, header, m_is_male, CAUTIONS.get(alias, "")
                    ):
                        return reading
    return Reading()


def _is_ratio(header: str, found: list[str]) -> bool:
    """A slash or `per` that no unit of time follows, or a sign of arithmetic, makes it another quantity."""
    after_slash = (words(part)[:1] for part in header.split("/")[1:])
    if any(first and first[0] not in UNITS["1/yr"] for first in after_slash) or re.search(
        r"[×÷√]|\*\s*\w|\^\s*\d", header
    ):
        return True
    periods = [found[at - 1 : at + 2] if at else found[:2] for at, word in enumerate(found) if word == "per"]
    return any(not {"cm", *UNITS["1/yr"]} & near for near in map(set, periods))  # k is often mislabelled cm-1


def _qualified(role: str, rest: list[str], header: str, m_is_male: bool, remark: str) -> Reading | None:
    units = units_of(role)
    unit, sex = None, ""
    for at, word in enumerate(rest):
        bracketed = bool(re.search(rf"[(\[°º]\s*{word}\b", header.lower()))
        if word == "m" and m_is_male and not sex:
            sex = "male"
        elif word in ("m", "f") and word in units and not bracketed and not (word == "f" and m_is_male):
            return Reading(remark=f"The {word.upper()} in its header could be a unit or a sex.", maybe=role)
        elif word in SEXES and not (word in units and bracketed):
            sex = SEXES[word]
        elif word in units and not (word == "in" and at + 1 < len(rest) and rest[at + 1] in units):
            if unit not in (None, units[word]):
                return None
            unit = units[word]
        elif word == "m" and role != OBSERVED:
            sex = "male"
        elif role == "k" and word == "cm":
            remark = "A growth rate has no length unit, so it was read as 1/yr."
        elif word not in _FILLER and _ALIASES.get(word) != role and not _is_meaning(word, role):
            return None
    if "per" in rest and NUMERIC[role].unit != "1/yr":  # `length per year` is no length
        return None
    return Reading(role, unit, sex, remark)


def _is_meaning(word: str, role: str) -> bool:
    """Whether a word merely repeats what the input is, as in `Maximum age, tmax`."""
    return role != OBSERVED and word in words(NUMERIC[role].meaning)


# A header with one of these words describes a value, and does not hold it.
_ABOUT_A_VALUE = (
    vocabulary.SPREADS | vocabulary.UNIT | PROSE | frozenset("min minimum code n type method flag".split())
)
# The inputs behind most priors, and sets of words that suggest each in a header that is otherwise unknown.
_SUGGESTIONS = {
    "tmax": ("tmax", "amax", "longevity", "lifespan", "max age", "maximum age", "oldest", "maxage"),
    "linf": ("linf", "loo", "linfinity", "asymptotic length"),
    "k": ("k vb", "k vbgf", "k growth", "growth coefficient", "growth rate", "vbk"),
    "tm": ("tm", "a50", "age maturity", "age mat", "age mat50"),
    "lm": ("lm", "l50", "length maturity", "length mat"),
}


def likely_input(header: str) -> str:
    """The input that an unrecognised header seems to name, or nothing."""
    found = set(words(header[:200]))
    if found & _ABOUT_A_VALUE or _is_ratio(header[:200], words(header[:200])):
        return ""
    for name, suggestions in _SUGGESTIONS.items():
        if any(set(words(suggestion)) <= found for suggestion in suggestions):
            return name
    return ""


def units_of(role: str) -> dict[str, Unit]:
    return UNITS.get(NUMERIC[role].quantity, {}) if role in NUMERIC else {}


def mentions_females(headers: list[str]) -> bool:
    """With `linf_f` in the table, `linf_m` is for males and not in metres."""
    return any(read_header(header).sex == "female" for header in headers)


def chosen_reading(choice: str, header: str, m_is_male: bool) -> Reading:
    """The reading for a user's `linf`, `linf:mm` or `ignore`. A unit or sex in the header still counts."""
    role, _, spelling = (part.strip() for part in choice.partition(":"))
    role = IGNORE if role.lower() in ("", "none", "-") else role.lower().replace("-", "_")
    if role not in ROLES:
        raise unknown("input", role, ROLES)
    if role not in NUMERIC:
        return Reading(role, remark="Your choice.")
    units, found, automatic = units_of(role), words(header), read_header(header, m_is_male)
    if spelling:
        named = {unit.name: unit for unit in units.values()}
        if not (unit := named.get(spelling) or units.get(spelling.lower())):
            raise InputError(f"{quote(spelling)} is not a unit of {role}. Use {', '.join(named) or 'none'}.")
    elif automatic.role == role:
        unit = automatic.unit
    else:
        unit = next(
            (
                units[word]
                for word in found[1:]
                if word in units and (len(word) > 1 or word == "g") and word != "in"
            ),
            None,
        )
    sex = automatic.sex or next((SEXES[word] for word in found if word in SEXES and len(word) > 1), "")
    return Reading(role, unit, sex, "Your choice.")


def label_key(label: str) -> str:
    return " ".join(label.split()).casefold()


def with_unit(label: str, unit: str) -> str:
    return label if is_missing(unit) else f"{label} ({unit})"
