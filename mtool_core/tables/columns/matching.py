"""The matcher of column headers, which serves every kind of table.

A header is read in three steps:

1. Find the longest run of its words that names a role, such as "maximum age".
2. Account for each of the other words. It must be a unit, a sex or filler such as "mean".
3. If a word is left over, try the next run. If no run is left, the column is ignored.

So "Maximum age (months)" is read, but "Maximum age SD" is not. A `HeaderRules` record holds the words and the
exceptions of one kind of table. Those of stocks are in `columns/headers.py`, and those of samples in `samples/roles.py`.
"""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from mtool_core.base.errors import InputError, quote, unknown
from mtool_core.base.remedies import Remedy
from mtool_core.base.units import Unit
from mtool_core.tables.columns.vocabulary import SEXES, words

IGNORE = "ignore"
YOUR_CHOICE = "Your choice."
MOST_CHARACTERS = 200  # of a header that are matched


@dataclass(frozen=True)
class Reading:
    """How one column, or one parameter of a long table, is read.

    Attributes
    ----------
    role
        What the column holds, such as `tmax` or `species`. It is `ignore` for a column that is not used.
    unit
        The unit that the header or the user states, or None.
    sex
        `female`, `male`, or empty if the header names no sex.
    remark
        A sentence for the user on why the column is read in this way.
    remedies
        Other ways to read the column.
    maybe
        For a column that is not used, the input that it may hold.
    """

    role: str = IGNORE
    unit: Unit | None = None
    sex: str = ""
    remark: str = ""
    remedies: tuple[Remedy, ...] = ()
    maybe: str = ""


class Meaning(Enum):
    """What a word of a header means, if it is not part of the name of the role."""

    UNIT = auto()
    SEX = auto()
    UNIT_OR_SEX = auto()
    FILLER = auto()
    UNKNOWN = auto()


@dataclass
class Match:
    """A role that a run of words names, while the other words of the header are examined.

    Attributes
    ----------
    header
        The header as it is written.
    name, role
        The run of words, joined without spaces, and the role that it names.
    other_words
        The words before and after the run.
    units
        The units that the role can have, by their spellings.
    unit, sex
        What the words examined so far have stated.
    """

    header: str
    name: str
    role: str
    other_words: list[str]
    units: Mapping[str, Unit]
    unit: Unit | None = None
    sex: str = ""


@dataclass(frozen=True, kw_only=True)
class HeaderRules:
    """The words and the exceptions by which the headers of one kind of table are read.

    Attributes
    ----------
    aliases
        The role that each name stands for. A name is in lower case and has no spaces.
    longest_name
        The largest number of words in a name.
    connectors
        Words such as "de", which are left out for a second search if the first finds nothing.
    shortest_name_without_connectors
        The smallest number of words in a name in that second search.
    labels
        Like `aliases`, for names that count only if they are the whole header.
    ambiguous_openings
        The readings of headers that begin with these words, which could mean two things.
    units_of, filler_of
        For a role, its units by their spellings, and the words that add nothing to it.
    sexed_roles
        The roles whose header may name a sex.
    special_meaning
        For a match and the position of one of its other words, what the word means if it is an exception. Else None.
    finish
        For a match whose words are all accounted for, its reading. None rejects the match.
    choices, choice_noun
        The roles that a user may choose for a column, and what a message calls one of them.
    choice_aliases, choices_to_ignore
        Other spellings of those roles, and of `ignore`.
    choices_without_units
        The roles for which a unit in the user's choice is passed over, and not refused.
    one_letter_units
        The letters that count as a unit in the header of a column whose role the user chose.
    """

    aliases: Mapping[str, str]
    longest_name: int
    connectors: frozenset[str]
    shortest_name_without_connectors: int = 1
    labels: Mapping[str, str] = field(default_factory=dict)
    ambiguous_openings: Mapping[tuple[str, ...], Reading] = field(default_factory=dict)
    units_of: Callable[[str], Mapping[str, Unit]]
    filler_of: Callable[[str], Container[str]]
    sexed_roles: Container[str]
    special_meaning: Callable[[Match, int], Meaning | None]
    finish: Callable[[Match], Reading | None]
    choices: Sequence[str]
    choice_noun: str
    choice_aliases: Mapping[str, str] = field(default_factory=dict)
    choices_to_ignore: tuple[str, ...] = ("", "none", "-")
    choices_without_units: tuple[str, ...] = ()
    one_letter_units: tuple[str, ...] = ()


def match_header(header: str, header_words: list[str], rules: HeaderRules) -> Reading:
    """Return the reading of a header, which has been split into `header_words`."""
    reading = _search(header, header_words, 1, rules)
    if reading is None:
        without_connectors = [word for word in header_words if word not in rules.connectors]
        reading = _search(header, without_connectors, rules.shortest_name_without_connectors, rules)
    return reading or Reading()


def _search(header: str, header_words: list[str], shortest_name: int, rules: HeaderRules) -> Reading | None:
    label = rules.labels.get("".join(header_words))
    if label:
        return Reading(label)
    for start, end in _runs(len(header_words), rules.longest_name):
        name, before = "".join(header_words[start:end]), header_words[:start]
        if (*before, name) in rules.ambiguous_openings:
            return rules.ambiguous_openings[(*before, name)]
        if name in rules.aliases and end - start >= shortest_name:
            role = rules.aliases[name]
            match = Match(header, name, role, before + header_words[end:], rules.units_of(role))
            reading = _read_other_words(match, rules)
            if reading:
                return reading
    return None


def _runs(word_count: int, longest: int) -> Iterator[tuple[int, int]]:
    """Yield the start and the end of each run of words: the longest first, and from left to right."""
    for length in range(min(word_count, longest), 0, -1):
        for start in range(word_count - length + 1):
            yield start, start + length


def _read_other_words(match: Match, rules: HeaderRules) -> Reading | None:
    """Return the reading, or None if a word is not accounted for or two units disagree."""
    for position, word in enumerate(match.other_words):
        meaning = rules.special_meaning(match, position) or _usual_meaning(word, match, rules)
        if meaning is Meaning.UNKNOWN:
            return None
        if meaning is Meaning.UNIT_OR_SEX:
            remark = f"The {word.upper()} in its header could be a unit or a sex."
            return Reading(remark=remark, maybe=match.role)
        if meaning is Meaning.SEX:
            match.sex = "male" if word == "m" else SEXES[word]
        elif meaning is Meaning.UNIT:
            if match.unit not in (None, match.units[word]):
                return None
            match.unit = match.units[word]
    return rules.finish(match)


def _usual_meaning(word: str, match: Match, rules: HeaderRules) -> Meaning:
    if word in match.units:
        return Meaning.UNIT
    if word in SEXES and match.role in rules.sexed_roles:
        return Meaning.SEX
    if word in rules.filler_of(match.role) or rules.aliases.get(word) == match.role:
        return Meaning.FILLER
    return Meaning.UNKNOWN


def parse_choice(choice: str, header: str, rules: HeaderRules, matched: Reading | None = None) -> Reading:
    """Return the reading for a user's choice, such as `linf`, `linf:mm` or `ignore`.

    If the choice states no unit, the unit comes from `matched`, the header's own reading, provided that it has the same
    role. Otherwise it is the first unit among the header's words.
    """
    name, _, unit_spelling = (part.strip() for part in choice.partition(":"))
    role = _chosen_role(name.lower(), rules)
    if role in rules.choices_without_units:
        return Reading(role, remark=YOUR_CHOICE)
    if unit_spelling:
        unit: Unit | None = _chosen_unit(unit_spelling, role, rules)
    elif matched and matched.role == role:
        unit = matched.unit
    else:
        unit = _first_unit_in(header, role, rules)
    return Reading(role, unit, remark=YOUR_CHOICE)


def _chosen_role(name: str, rules: HeaderRules) -> str:
    if name in rules.choices_to_ignore:
        return IGNORE
    name = name.replace("-", "_")
    role = rules.choice_aliases.get(name.replace("_", ""), name)
    if role not in rules.choices:
        raise unknown(rules.choice_noun, role, rules.choices)
    return role


def _chosen_unit(spelling: str, role: str, rules: HeaderRules) -> Unit:
    units = rules.units_of(role)
    by_name = {unit.name: unit for unit in units.values()}
    unit = by_name.get(spelling) or units.get(spelling.lower())
    if not unit:
        raise InputError(f"{quote(spelling)} is not a unit of {role}. Use {', '.join(by_name) or 'none'}.")
    return unit


def _first_unit_in(header: str, role: str, rules: HeaderRules) -> Unit | None:
    """In a header that is not understood, "in" and most single letters are too doubtful to count as units."""
    units = rules.units_of(role)
    for word in words(header)[1:]:
        if word in units and word != "in" and (len(word) > 1 or word in rules.one_letter_units):
            return units[word]
    return None
