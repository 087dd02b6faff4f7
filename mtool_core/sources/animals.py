"""Kinds of animal, and telling the kind from a name."""

import tomllib
from functools import cache
from pathlib import Path

from mtool_core.sources import shipped
from mtool_core.sources.fishlife import Match
from mtool_core.sources.names import find, placed
from mtool_core.sources.taxon import Taxon

ANIMALS = {
    "bony_fish": "bony fish",
    "shark": "sharks and rays",
    "mollusc": "molluscs",
    "invertebrate": "other invertebrates",
    "cetacean": "whales and dolphins",
    "marine_mammal": "seals and other marine mammals",
}

# The groups of kinds that an estimator can be meant for.
BONY_FISH = ("bony_fish",)
SHARKS = ("shark",)
MOLLUSCS = ("mollusc",)
CETACEANS = ("cetacean",)
FISH = (*BONY_FISH, *SHARKS)
INVERTEBRATES = (*MOLLUSCS, "invertebrate")
ANY_ANIMAL = tuple(ANIMALS)

_OTHER_WORDS = {
    "fish": "bony_fish",
    "teleost": "bony_fish",
    "elasmobranch": "shark",
    "mollusk": "mollusc",
    "crustacean": "invertebrate",
    "mammal": "marine_mammal",
    "pinniped": "marine_mammal",
}
_JAWLESS = ("Petromyzontiformes", "Myxiniformes")  # in FishLife, but of none of these kinds


@cache
def _kinds(level: str) -> dict[str, str]:
    """The kind of each of the `taxa` or `nouns` in animals.toml."""
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    kind_by_name = {}
    for kind, lists in table.items():
        for name in lists[level].split():
            kind_by_name[name.lower()] = kind
    return kind_by_name


def animal_of(taxon: Taxon, match: Match | None = None) -> str:
    """Return the kind of animal as a key of `ANIMALS`, or "" if the names do not tell.

    `match` is FishLife's match for the names, if there is one.

    Examples
    --------
    >>> animal_of(Taxon("Squalus acanthias")), animal_of(Taxon("Gadus morhua"))
    ('shark', 'bony_fish')
    """
    if taxon.animal:
        return taxon.animal
    higher_taxa = [taxon.genus, taxon.family.strip(), taxon.order.strip(), match.order if match else ""]
    for name in higher_taxa:
        if name.lower() in _kinds("taxa"):
            return _kinds("taxa")[name.lower()]
    fish = find(taxon.species)
    if fish:
        return fish.animal
    kind = _kind_from_last_word(taxon.species)
    if kind:
        return kind
    if match:
        return "" if match.order in _JAWLESS else "bony_fish"
    if _any_in_calibration_data(higher_taxa):
        return "bony_fish"
    relative = placed(taxon) if taxon else None
    return relative.animal if relative else ""


def _kind_from_last_word(common_name: str) -> str:
    """The last word decides, as a whale shark is a shark. It may be a plural."""
    words = common_name.lower().split()
    if not words:
        return ""
    nouns = _kinds("nouns")
    return nouns.get(words[-1]) or nouns.get(words[-1].removesuffix("s"), "")


def _any_in_calibration_data(names: list[str]) -> bool:
    for taxa_of_one_rank in shipped.calibration()["parents"].values():
        if any(name.capitalize() in taxa_of_one_rank for name in names):
            return True
    return False


def parse_animal(text: str) -> str:
    """Return the key of `ANIMALS` for a word in a table, such as "Sharks" or "teleost", or "" if it is unknown."""
    word = "_".join(text.lower().split()).removesuffix("s")
    if word in ANIMALS:
        return word
    if word in _OTHER_WORDS:
        return _OTHER_WORDS[word]
    return _kinds("nouns").get(word, "")


def is_not_fish(animal: str) -> bool:
    """Return whether the kind of animal is known, and is not a fish. Sharks and rays count as fish."""
    return bool(animal) and animal not in FISH
