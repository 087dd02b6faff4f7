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
_SHORTEST_SEARCH = 3  # characters
# How similar, from 0 to 100, a known name must be to be offered.
_SIMILAR_EPITHET = 80
_SIMILAR_NAME = 86
_SIMILAR_WORD = 80
# The species that a short name usually means in stock assessment. It is offered first, but never taken unasked.
_USUALLY_MEANT = {
    "red snapper": "Lutjanus campechanus",
    "cod": "Gadus morhua",
    "herring": "Clupea harengus",
    "mackerel": "Scomber scombrus",
    "plaice": "Pleuronectes platessa",
    "sole": "Solea solea",
    "hake": "Merluccius merluccius",
}


class KnownTaxon(NamedTuple):
    """A species in mtool's list of fish, or a higher taxon with its lower ranks empty.

    Attributes
    ----------
    species
        The scientific name, such as "Gadus morhua".
    common
        The English common name, or "".
    genus, family, order
        The higher taxa.
    animal
        The kind of animal, as a key of `ANIMALS`, or "" if it is none of them.
    """

    species: str
    common: str
    genus: str
    family: str
    order: str
    animal: str

    @property
    def name(self) -> str:
        """The scientific name at its lowest rank."""
        return self.species or self.genus or self.family or self.order

    @property
    def label(self) -> str:
        """The scientific name, with any common name in brackets."""
        return f"{self.name} ({self.common})" if self.common else self.name


class _Index(NamedTuple):
    """The known taxa by their names in lower case. Several species can share a common name."""

    species: dict[str, KnownTaxon]
    higher: dict[str, KnownTaxon]
    common: dict[str, list[KnownTaxon]]


@cache
def _index() -> _Index:
    """Read the list. A line with a family, its order and its kind of animal is followed by a line for each species."""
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
        species, common_name = cells[0], cells[1]
        genus = species.partition(" ")[0]
        fish = KnownTaxon(species, common_name, genus, family, order, animal)
        index.species[fish.species.lower()] = fish
        if fish.genus.lower() not in index.higher:
            index.higher[fish.genus.lower()] = fish._replace(species="", common="")
        if fish.common:
            index.common.setdefault(fish.common.lower(), []).append(fish)
    return index


def _words(name: str) -> list[str]:
    return name.replace("_", " ").lower().split()


def find(name: str) -> KnownTaxon | None:
    """Return the species or higher taxon with this name, or None. A common name counts if only one species has it.

    Examples
    --------
    >>> find("Atlantic cod").species, find("Gadus sp.").family
    ('Gadus morhua', 'Gadidae')
    """
    words = _words(name)
    if not words:
        return None
    index = _index()
    binomial = " ".join(words[:2])  # an author or a subspecies may follow
    if binomial in index.species:
        return index.species[binomial]
    if words[0] in index.higher and all(word in _ANY_SPECIES for word in words[1:]):
        return index.higher[words[0]]

    with_common_name = index.common.get(" ".join(words), [])
    names_a_group = len(words) == 1 and _last_words()[words[0]] > 1  # there are many breams
    if len(with_common_name) == 1 and not names_a_group:
        return with_common_name[0]
    return None


def is_common(name: str, fish: KnownTaxon | None) -> bool:
    """Return whether `name`, by which `fish` was found, is its common name and not its scientific name."""
    return fish is not None and bool(fish.species) and _words(name)[:2] != _words(fish.species)


@lru_cache(maxsize=256)
def misspelt(name: str) -> tuple[KnownTaxon, ...]:
    """Return the species of the same genus whose epithet is similar, or starts with this one. The closest is first."""
    from rapidfuzz import fuzz

    words = _words(name)
    if len(words) < 2:
        return ()
    genus, epithet = words[:2]
    similar = []
    for fish in _by_genus().get(genus, ()):
        known_epithet = fish.species.partition(" ")[2]
        similarity = 100 if known_epithet.startswith(epithet) else fuzz.ratio(known_epithet, epithet)
        if similarity >= _SIMILAR_EPITHET:
            similar.append((similarity, fish))
    similar.sort(key=lambda pair: -pair[0])
    return tuple(fish for _, fish in similar)


@cache
def _by_genus() -> dict[str, list[KnownTaxon]]:
    members: dict[str, list[KnownTaxon]] = {}
    for fish in _index().species.values():
        members.setdefault(fish.genus.lower(), []).append(fish)
    return members


@lru_cache(maxsize=256)
def near(name: str) -> tuple[KnownTaxon, ...]:
    """Return a few taxa that an unknown name may have meant. A known name gives none.

    First come the species that it usually means or that share it as a common name, then similar species of its genus,
    then the names that contain it. Only if there are none of these, names with a similar spelling are offered.
    """
    from rapidfuzz import fuzz, process

    text = " ".join(_words(name))
    if len(text) < _SHORTEST_SEARCH or find(name):
        return ()
    index = _index()
    first_by_common_name = {common_name: species[0] for common_name, species in index.common.items()}
    known = index.species | index.higher | first_by_common_name

    offered = [*_called(text), *misspelt(name), *_containing(text, known)]
    if not offered:
        corrected = _with_words_corrected(text)
        offered = [*_called(corrected), *_containing(corrected, known)]
    if not offered:
        similar = process.extract(
            text, list(known), scorer=fuzz.ratio, score_cutoff=_SIMILAR_NAME, limit=_MOST_OFFERED
        )
        offered = [known[known_name] for known_name, _, _ in similar]
    return tuple(dict.fromkeys(offered))[:_MOST_OFFERED]


def _called(common_name: str) -> list[KnownTaxon]:
    usual = find(_USUALLY_MEANT.get(common_name, ""))
    return [*filter(None, [usual]), *_index().common.get(common_name, ())]


def _with_words_corrected(text: str) -> str:
    """Return the text with each word replaced by the most similar word of a common name, if one is similar enough."""
    from rapidfuzz import fuzz, process

    corrected = []
    for word in text.split():
        match = process.extractOne(word, _common_words(), scorer=fuzz.ratio, score_cutoff=_SIMILAR_WORD)
        corrected.append(match[0] if match else word)
    return " ".join(corrected)


@cache
def _common_words() -> list[str]:
    """Return the words of all common names. The most frequent come first, so that they win a tie."""
    counts = Counter(word for name in _index().common for word in name.split())
    return [word for word, _ in counts.most_common()]


def _containing(text: str, known: dict[str, KnownTaxon]) -> list[KnownTaxon]:
    """Return the taxa in whose name a word starts with `text`, the most likely first."""
    studied_genera = shipped.calibration()["parents"]["genus"]  # those that fisheries science knows best

    def sort_key(name: str) -> tuple[bool, bool, int]:
        ends_with_text = f" {name}".endswith(f" {text}")
        is_studied = known[name].genus in studied_genera
        return not ends_with_text, not is_studied, len(name)

    names = [name for name in known if f" {text}" in f" {name}"]
    return [known[name] for name in sorted(names, key=sort_key)]


def placed(taxon: Taxon) -> KnownTaxon | None:
    """Return the known species, genus, family or order that a stock belongs to, or None.

    The list lacks a third of all species. So an unknown species is placed by its genus, unless it looks like a
    misspelling of another in that genus. A name that looks misspelt gives None.
    """
    fish = find(taxon.species)
    if fish:
        return fish
    if misspelt(taxon.species):
        return None
    is_binomial = len(_words(taxon.species)) > 1 and not _is_in_a_common_name(taxon.species)
    genus = taxon.genus if is_binomial else ""
    for name in (genus, taxon.family, taxon.order):
        higher_taxon = _index().higher.get(name.strip().lower())
        if higher_taxon:
            return higher_taxon
    return None


def _is_in_a_common_name(name: str) -> bool:
    """Some genera are English words too, so look at whether the second word is one such as "cod"."""
    return _words(name)[1] in _last_words()


@cache
def _last_words() -> Counter[str]:
    """Return how many common names end in each word."""
    return Counter(name.rpartition(" ")[2] for name in _index().common)
