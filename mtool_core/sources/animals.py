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
BONY_FISH, SHARKS, MOLLUSCS, CETACEANS = ("bony_fish",), ("shark",), ("mollusc",), ("cetacean",)
FISH, INVERTEBRATES, ANY_ANIMAL = (*BONY_FISH, *SHARKS), (*MOLLUSCS, "invertebrate"), tuple(ANIMALS)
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
    return {name.lower(): kind for kind, names in table.items() for name in names[level].split()}


def animal_of(taxon: Taxon, match: Match | None = None) -> str:
    """A key of `ANIMALS`, or nothing if the names do not tell. `match` is what FishLife made of them."""
    if taxon.animal:
        return taxon.animal
    names = [taxon.genus, taxon.family.strip(), taxon.order.strip(), match.order if match else ""]
    for name in names:
        if kind := _kinds("taxa").get(name.lower()):
            return kind
    if fish := find(taxon.species):
        return fish.animal
    last_word = "".join(taxon.species.lower().split()[-1:])  # a whale shark is a shark
    if kind := _kinds("nouns").get(last_word) or _kinds("nouns").get(last_word.removesuffix("s")):
        return kind
    if match:
        return "" if match.order in _JAWLESS else "bony_fish"
    levels = shipped.calibration()["parents"].values()
    if any(name.capitalize() in level for level in levels for name in names):
        return "bony_fish"
    return fish.animal if taxon and (fish := placed(taxon)) else ""


def parse_animal(text: str) -> str:
    """A kind as a table may write it; nothing if it is none."""
    word = "_".join(text.lower().split()).removesuffix("s")
    return word if word in ANIMALS else _OTHER_WORDS.get(word) or _kinds("nouns").get(word, "")


def is_not_fish(animal: str) -> bool:
    """Whether it is known to be no fish."""
    return bool(animal) and animal not in FISH
