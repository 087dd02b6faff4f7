"""Names of fish, from the NCBI Taxonomy. A name is used only if it is exact; a near one is offered."""

import gzip
from collections import Counter
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from mtool_core.sources import shipped
from mtool_core.sources.taxon import Taxon

CREDIT = "Names are from the NCBI Taxonomy (US National Library of Medicine, September 2024; public domain)."
_ANY_SPECIES = ("sp", "sp.", "spp", "spp.")
_MOST_OFFERED = 5


class KnownTaxon(NamedTuple):
    """A species, or a higher taxon with its lower ranks empty."""

    species: str
    common: str
    genus: str
    family: str
    order: str
    animal: str

    @property
    def name(self) -> str:
        return self.species or self.genus or self.family or self.order

    @property
    def label(self) -> str:
        return f"{self.name} ({self.common})" if self.common else self.name


class _Index(NamedTuple):
    species: dict[str, KnownTaxon]
    higher: dict[str, KnownTaxon]
    common: dict[str, list[KnownTaxon]]


@cache
def _index() -> _Index:
    index = _Index({}, {}, {})
    text = gzip.decompress(Path(__file__).with_name("fish_names.tsv.gz").read_bytes()).decode()
    for line in text.splitlines():
        cells = line.split("\t")
        if len(cells) == 3:
            family, order, animal = cells
            index.higher[family.lower()] = KnownTaxon("", "", "", family, order, animal)
            if order:
                index.higher[order.lower()] = KnownTaxon("", "", "", "", order, animal)
            continue
        fish = KnownTaxon(cells[0], cells[1], cells[0].partition(" ")[0], family, order, animal)
        index.species[fish.species.lower()] = fish
        if fish.genus.lower() not in index.higher:
            index.higher[fish.genus.lower()] = fish._replace(species="", common="")
        if fish.common:
            index.common.setdefault(fish.common.lower(), []).append(fish)
    return index


def _words(name: str) -> list[str]:
    return name.replace("_", " ").lower().split()


def find(name: str) -> KnownTaxon | None:
    """The species or higher taxon of that name. A common name counts if only one species has it."""
    if not (words := _words(name)):
        return None
    index = _index()
    if fish := index.species.get(" ".join(words[:2])):  # an author or a subspecies may follow
        return fish
    if all(word in _ANY_SPECIES for word in words[1:]) and (fish := index.higher.get(words[0])):
        return fish
    named = index.common.get(" ".join(words), [])
    is_a_kind = len(words) == 1 and _kinds()[words[0]] > 1  # there are many breams
    return named[0] if len(named) == 1 and not is_a_kind else None


def is_common(name: str, fish: KnownTaxon | None) -> bool:
    """Whether `fish` was found by its common name."""
    return fish is not None and bool(fish.species) and _words(name)[:2] != _words(fish.species)


@lru_cache(maxsize=256)
def misspelt(name: str) -> tuple[KnownTaxon, ...]:
    """The species of its genus that an unknown name could be a slip for, or the start of."""
    from rapidfuzz import fuzz

    genus, epithet, *_ = [*_words(name), "", ""]
    members = [(fish.species.partition(" ")[2], fish) for fish in _by_genus().get(genus, ()) if epithet]
    scored = [(100 if own.startswith(epithet) else fuzz.ratio(own, epithet), fish) for own, fish in members]
    return tuple(fish for score, fish in sorted(scored, key=lambda pair: -pair[0]) if score >= 80)


@cache
def _by_genus() -> dict[str, list[KnownTaxon]]:
    members: dict[str, list[KnownTaxon]] = {}
    for fish in _index().species.values():
        members.setdefault(fish.genus.lower(), []).append(fish)
    return members


@lru_cache(maxsize=256)
def near(name: str) -> tuple[KnownTaxon, ...]:
    """What an unknown name may have meant: names that hold it, and failing those, names that are spelt nearly so."""
    from rapidfuzz import fuzz, process

    text, index = " ".join(_words(name)), _index()
    if len(text) < 3 or find(name):
        return ()
    known = index.species | index.higher | {common: named[0] for common, named in index.common.items()}
    held = [key for key in known if f" {text}" in f" {key}"]
    studied = shipped.calibration()["parents"]["genus"]  # the genera that fisheries science knows best
    held.sort(key=lambda key: (not f" {key}".endswith(f" {text}"), known[key].genus not in studied, len(key)))
    found = [*index.common.get(text, ()), *misspelt(name), *map(known.__getitem__, held)]
    if not found:
        close = process.extract(text, list(known), scorer=fuzz.ratio, score_cutoff=86, limit=_MOST_OFFERED)
        found = [known[key] for key, _, _ in close]
    return tuple(dict.fromkeys(found))[:_MOST_OFFERED]


def placed(taxon: Taxon) -> KnownTaxon | None:
    """Where a stock's names put it among the fishes; nowhere if its own name is in doubt.

    The table lacks a third of all species, so one that is like no other of its genus is placed by that genus.
    """
    if fish := find(taxon.species):
        return fish
    if misspelt(taxon.species):
        return None
    is_binomial = len(_words(taxon.species)) > 1 and not _is_in_a_common_name(taxon.species)
    higher = _index().higher
    names = (taxon.genus if is_binomial else "", taxon.family, taxon.order)
    return next(filter(None, (higher.get(name.strip().lower()) for name in names)), None)


def _is_in_a_common_name(name: str) -> bool:
    """Some genera are English words too."""
    return _words(name)[1] in _kinds()


@cache
def _kinds() -> Counter[str]:
    """The last words of common names."""
    return Counter(name.rpartition(" ")[2] for name in _index().common)
