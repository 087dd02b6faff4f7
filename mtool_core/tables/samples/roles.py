"""What a header means in a table of fish, ages, lengths or other samples.

This module holds the exceptions, and `kinds.py` the words. `columns/matching.py` applies them.
"""

from functools import lru_cache

from mtool_core.base.units import UNITS, Unit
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
from mtool_core.tables.io.grid import looks_numeric
from mtool_core.tables.samples.kinds import PROFILE, TAGS, TableKind

# Roles that a column can have in any kind of table.
GROUP = "group"  # it splits the rows into groups
UNIT = "unit"  # it gives the unit of another column
OTHER = "other"  # numbers that are known by their header, such as the index of one predator
ROW = "file row"  # in a stored table, the row's number in the user's file
UNCLEAR = "unclear"  # it could change the result, so the user must say what it is
# mtool's unit for each role that has one.
QUANTITIES = (
    dict.fromkeys(("age", "first_age", "last_age"), "yr")
    | dict.fromkeys(("length", "lower", "mean_length"), "cm")
    | dict.fromkeys(("z", "m"), "1/yr")
    | {"weight": "g"}
)
_FILLER = (
    (vocabulary.CONNECTORS - {"first"})
    | vocabulary.LENGTH_TYPES
    | frozenset(
        "per in en em at fish class classes clase classe mid midpoint body corps caught thousands millions 000 000s 1000 "
        "peces poissons peixes ind indiv ejemplares".split()
    )
)


def units_of(role: str) -> dict[str, Unit]:
    """Return the units that a column with this role can have, by their spellings."""
    return UNITS.get(QUANTITIES.get(role, ""), {})


@lru_cache(maxsize=4096)
def read_header(header: str, kind: TableKind) -> Reading:
    """Return how a header is read in this kind of table.

    Examples
    --------
    >>> from mtool_core.tables.samples.kinds import LENGTHS
    >>> reading = read_header("Fork length (mm)", LENGTHS)
    >>> reading.role, reading.unit.name
    ('length', 'mm')
    """
    if kind is TAGS and header in ("R", "r"):  # as the literature has them
        return Reading("released" if header == "R" else "returns")
    if kind is PROFILE and header.lower().startswith("natm_"):
        return Reading("m")
    header_words = [] if looks_numeric(header) else _words_of(header)
    if header_words == ROW.split():
        return Reading(ROW)
    if len(header_words) > 1 and header_words[0] == "by":
        return Reading(GROUP)
    return match_header(header, header_words, _rules(kind))


@lru_cache
def _rules(kind: TableKind) -> HeaderRules:
    def filler_of(role: str) -> frozenset[str]:
        if role in (kind.count, "effort"):
            return _FILLER.union(UNITS["yr"])  # catch per day, or days of effort
        return _FILLER

    return HeaderRules(
        aliases=kind.aliases,
        longest_name=5,
        connectors=vocabulary.CONNECTORS,
        units_of=units_of,
        filler_of=filler_of,
        sexed_roles=(kind.count,),
        special_meaning=_special_meaning,
        finish=_finish,
        choices=[*kind.roles, GROUP, IGNORE],
        choice_noun="column role",
        choice_aliases=kind.aliases,
        choices_to_ignore=("", "none", "-", "_"),
    )


def _special_meaning(match: Match, position: int) -> Meaning | None:
    """Some filler is also a unit: "in" (inches), "a" (years) and "d" (days)."""
    word = match.other_words[position]
    is_last = position == len(match.other_words) - 1
    if word in _FILLER and (match.unit or (word == "in" and not is_last)):
        return Meaning.FILLER
    return None


def _finish(match: Match) -> Reading | None:
    is_ratio = "per" in match.other_words or "/" in match.header
    if is_ratio and QUANTITIES.get(match.role) in ("yr", "cm"):
        return None  # `length per year` is not a length
    return Reading(match.role, match.unit, match.sex)


def chosen_reading(choice: str, header: str, kind: TableKind) -> Reading:
    """Return the reading for a user's `length`, `length:mm`, `group` or `ignore`. A unit in the header still counts."""
    return parse_choice(choice, header, _rules(kind))


def has_word(header: str, among: frozenset[str]) -> bool:
    """Return whether the header has one of these words."""
    return not among.isdisjoint(_words_of(header))


def _words_of(header: str) -> list[str]:
    """Only the part after the last `>` counts."""
    return vocabulary.words(header[-MOST_CHARACTERS:].rpartition(">")[2])
