"""What one header names in a kind of table."""

from functools import lru_cache

from mtool_core.base.errors import InputError, quote, unknown
from mtool_core.base.units import UNITS, Unit
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.headers import IGNORE, Reading
from mtool_core.tables.io.grid import looks_numeric
from mtool_core.tables.samples.kinds import PROFILE, TAGS, TableKind

GROUP, UNIT, OTHER, ROW, UNCLEAR = "group", "unit", "other", "file row", "unclear"
QUANTITIES = (
    dict.fromkeys(("age", "first_age", "last_age"), "yr")
    | dict.fromkeys(("length", "lower", "mean_length"), "cm")
    | dict.fromkeys(("z", "m"), "1/yr")
    | {"weight": "g"}
)
_FILLER = (
    (v.CONNECTORS - {"first"})
    | v.LENGTH_TYPES
    | frozenset(
        "per in en em at fish class classes clase classe mid midpoint body corps caught thousands millions 000 000s 1000 "
        "peces poissons peixes ind indiv ejemplares".split()
    )
)


def units_of(role: str) -> dict[str, Unit]:
    return UNITS.get(QUANTITIES.get(role, ""), {})


@lru_cache(maxsize=4096)
def read_header(header: str, kind: TableKind) -> Reading:
    """A column's role, if each word of its header is part of a name, a unit of that role, or filler."""
    if kind is TAGS and header in ("R", "r"):  # as the literature has them
        return Reading("released" if header == "R" else "returns")
    if kind is PROFILE and header.lower().startswith("natm_"):
        return Reading("m")
    found = [] if looks_numeric(header) else v.words(header[-200:].rpartition(">")[2])
    if found == ROW.split():
        return Reading(ROW)
    if found[:1] == ["by"] and found[1:]:
        return Reading(GROUP)
    for words in (found, [word for word in found if word not in v.CONNECTORS]):
        for size in range(min(len(words), 5), 0, -1):
            for start in range(len(words) - size + 1):
                role = kind.aliases.get("".join(words[start : start + size]))
                if role and (
                    reading := _qualified(role, words[:start] + words[start + size :], header, kind)
                ):
                    return reading
    return Reading()


def _qualified(role: str, rest: list[str], header: str, kind: TableKind) -> Reading | None:
    units, unit, sex = units_of(role), None, ""
    for word in rest:
        if word in units and word != "in" and unit in (None, units[word]):
            unit = units[word]
        elif word in v.SEXES and role == kind.count:
            sex = v.SEXES[word]
        elif role in (kind.count, "effort") and word in UNITS["yr"]:
            continue  # catch per day, or days of effort
        elif word not in _FILLER and kind.aliases.get(word) != role:
            return None
    if rest[-1:] == ["in"] and unit is None:
        unit = units.get("in")
    is_ratio = ("per" in rest or "/" in header) and QUANTITIES.get(role) in ("yr", "cm")
    return None if is_ratio else Reading(role, unit, sex)


def chosen_reading(choice: str, header: str, kind: TableKind) -> Reading:
    """The reading for a user's `length`, `length:mm`, `group` or `ignore`. A unit in the header still counts."""
    name, _, spelling = (part.strip() for part in choice.partition(":"))
    name = name.lower().replace("-", "_")
    role = IGNORE if name in ("", "none", "_") else kind.aliases.get(name.replace("_", ""), name)
    if role not in (known := [*kind.roles, GROUP, IGNORE]):
        raise unknown("column role", role, known)
    units = units_of(role)
    if spelling:
        named = {unit.name: unit for unit in units.values()}
        if not (unit := named.get(spelling) or units.get(spelling.lower())):
            raise InputError(f"{quote(spelling)} is not a unit of {role}. Use {', '.join(named) or 'none'}.")
    else:
        unit = next(
            (units[word] for word in v.words(header)[1:] if word in units and len(word) > 1 and word != "in"),
            None,
        )
    return Reading(role, unit, remark="Your choice.")


def has_word(header: str, among: frozenset[str]) -> bool:
    return not among.isdisjoint(v.words(header[-200:].rpartition(">")[2]))
