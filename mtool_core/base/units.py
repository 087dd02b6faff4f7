"""Units as people write them, and their conversion to mtool's."""

from typing import NamedTuple


class Unit(NamedTuple):
    name: str
    factor: float = 1
    offset: float = 0


def _spellings(*units: tuple[Unit, str]) -> dict[str, Unit]:
    return {word: unit for unit, words in units for word in words.split()}


_PERIODS = (
    ("yr", 1, "y yr yrs year years a an ans annee annees ano anos año años année années"),
    ("months", 12, "mo mth mths month months mes meses mois mês"),
    ("weeks", 365.25 / 7, "wk week weeks semana semanas semaine semaines"),
    ("days", 365.25, "d day days dia dias días jour jours"),
)

# By the unit that an input has in mtool.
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
    "yr": _spellings(*((Unit(name, 1 / count), words) for name, count, words in _PERIODS)),
    "1/yr": _spellings(
        *((Unit(f"1/{name.removesuffix('s')}", count), words) for name, count, words in _PERIODS),
        (Unit("1/yr"), "annual yearly anual annuel"),
    ),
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
    """A lone letter may be a footnote or a sex, so it counts only where it could change nothing."""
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
    return [word] if len(word) > 1 or word in ("g", "y") else []


_SUFFIXES = {
    quantity: {suffix: unit for word, unit in units.items() for suffix in _after_a_number(quantity, word)}
    for quantity, units in UNITS.items()
}


def split_unit(text: str, quantity: str) -> tuple[str, Unit | None]:
    """`306 mm` as its number and its unit. `quantity` is a key of `UNITS`."""
    text = text.strip()
    if not text[-1:].isdecimal() or text.endswith("-1"):
        for suffix, unit in _SUFFIXES.get(quantity, {}).items():
            number = text[: -len(suffix)].rstrip()
            if text[-len(suffix) :].lower() == suffix and (
                number[-1:].isdecimal() or number[-1:] in (")", "]")
            ):
                if suffix[0] != "/" or not number.endswith(" 1"):
                    return number, unit
    return text, None


def suffix_of(unit: Unit, quantity: str) -> str:
    """How to write a unit after a number so that `split_unit` reads it."""
    return next(suffix for suffix, found in _SUFFIXES[quantity].items() if found == unit)
