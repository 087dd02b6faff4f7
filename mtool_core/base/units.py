"""Units as people write them, and their conversion to mtool's."""

from typing import NamedTuple


class Unit(NamedTuple):
    """A unit, and its conversion: value in mtool's unit = value·factor + offset.

    Attributes
    ----------
    name
        What messages call the unit.
    factor
        The size of the unit in mtool's unit, such as 0.1 for mm, because mtool uses cm.
    offset
        The zero of the unit in mtool's unit. Only temperatures have one.
    """

    name: str
    factor: float = 1
    offset: float = 0


def _spellings(*units: tuple[Unit, str]) -> dict[str, Unit]:
    """Return the unit for each word. Each argument is a unit and its words, with spaces between them."""
    unit_by_word = {}
    for unit, words in units:
        for word in words.split():
            unit_by_word[word] = unit
    return unit_by_word


# The name of each period, how many of it make a year, and its spellings.
_PERIODS = (
    ("yr", 1, "y yr yrs year years a an ans annee annees ano anos año años année années"),
    ("months", 12, "mo mon mos mth mths month months mes meses mois mês"),
    ("weeks", 365.25 / 7, "wk week weeks semana semanas semaine semaines"),
    ("days", 365.25, "d day days dia dias días jour jours"),
)

_AGE_UNITS = [(Unit(name, 1 / per_year), words) for name, per_year, words in _PERIODS]
_RATE_UNITS = [(Unit(f"1/{name.removesuffix('s')}", per_year), words) for name, per_year, words in _PERIODS]

# For each unit that an input has in mtool, the units that can be converted to it, by their spellings.
UNITS: dict[str, dict[str, Unit]] = {
    "cm": _spellings(
        (Unit("cm"), "cm centimetres centimeters centimetros"),
        (Unit("mm", 0.1), "mm millimetres millimeters milimetros"),
        (Unit("m", 100), "m metres meters metros"),
        (Unit("inches", 2.54), "in inch inches pulgadas pouces polegadas"),
    ),
    "g": _spellings(
        (Unit("g"), "g gr gram grams gramos grammes gramas"),
        (Unit("kg", 1000), "kg kilograms kilos"),
        (Unit("mg", 0.001), "mg"),
        (Unit("lb", 453.59237), "lb lbs pounds"),
    ),
    "yr": _spellings(*_AGE_UNITS),
    "1/yr": _spellings(*_RATE_UNITS, (Unit("1/yr"), "annual yearly anual annuel")),
    "°C": _spellings(
        (Unit("°C"), "c degc oc celsius"),
        (Unit("°F", 5 / 9, -160 / 9), "f degf fahrenheit"),
        (Unit("K", 1, -273.15), "k kelvin"),
    ),
    "kJ": _spellings((Unit("kJ"), "kj"), (Unit("J", 0.001), "j"), (Unit("kcal", 4.184), "kcal")),
    "proportion": _spellings(
        (Unit("proportion"), "proportion prop fraction"), (Unit("%", 0.01), "percent pct perc")
    ),
}
ALL_SPELLINGS = frozenset(word for units in UNITS.values() for word in units)


def _after_a_number(quantity: str, word: str) -> list[str]:
    """Return the ways in which a unit's word may be written after a number.

    A single letter could be a footnote or a sex. So only g and y count, which convert nothing.
    """
    if quantity == "1/yr":
        return [
            f"/{word}",
            f" 1/{word}",
            f"per {word}",
            f"por {word}",
            f"par {word}",
            f"{word}-1",
            f"{word}^-1",
            f"{word}⁻¹",
        ]
    if quantity == "°C" and word in ("c", "f"):
        return [f"°{word}", f"º{word}", f"° {word}"]
    if word == "percent":
        return ["%", word]
    if len(word) > 1 or word in ("g", "y"):
        return [word]
    return []


def _suffixes(quantity: str) -> dict[str, Unit]:
    unit_by_suffix = {}
    for word, unit in UNITS[quantity].items():
        for suffix in _after_a_number(quantity, word):
            unit_by_suffix[suffix] = unit
    return unit_by_suffix


_SUFFIXES = {quantity: _suffixes(quantity) for quantity in UNITS}


def split_unit(text: str, quantity: str) -> tuple[str, Unit | None]:
    """Return the text of the number, and the unit that follows it or None. `quantity` is a key of `UNITS`.

    Examples
    --------
    >>> number, unit = split_unit("306 mm", "cm")
    >>> number, unit.name, unit.factor
    ('306', 'mm', 0.1)
    """
    text = text.strip()
    if text[-1:].isdecimal() and not text.endswith("-1"):  # only a unit such as yr-1 ends in a digit
        return text, None
    for suffix, unit in _SUFFIXES.get(quantity, {}).items():
        if text[-len(suffix) :].lower() != suffix:
            continue
        number = text[: -len(suffix)].rstrip()
        follows_a_value = number[-1:].isdecimal() or number.endswith((")", "]"))
        splits_the_unit = suffix.startswith("/") and number.endswith(" 1")  # the 1 of "0.2 1/yr"
        if follows_a_value and not splits_the_unit:
            return number, unit
    return text, None


def suffix_of(unit: Unit, quantity: str) -> str:
    """Return a way to write the unit after a number, so that `split_unit` reads it."""
    return next(suffix for suffix, candidate in _SUFFIXES[quantity].items() if candidate == unit)


def in_words(unit: str) -> str:
    """Return the name of a unit as it stands after "in" in a sentence."""
    return "years" if unit == "yr" else unit
