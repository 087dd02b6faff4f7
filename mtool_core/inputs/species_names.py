"""What is made of a stock's name, and what to ask of one that is not known."""

from dataclasses import replace

from mtool_core.base.errors import join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.sources import names
from mtool_core.sources.animals import animal_of, is_not_fish
from mtool_core.sources.taxon import Taxon


def scientific(taxon: Taxon) -> Taxon:
    """With the scientific name in place of a common one."""
    fish = names.find(taxon.species)
    if fish and names.is_common(taxon.species, fish) and not is_not_fish(taxon.animal):
        return replace(taxon, species=fish.species)
    return taxon


def offers(taxon: Taxon, animal: str = "") -> tuple[names.KnownTaxon, ...]:
    """Fish that an unknown name may have meant. Another kind of animal is offered none."""
    return () if is_not_fish(animal or animal_of(taxon)) else names.near(taxon.species)


def doubt(taxon: Taxon, animal: str = "") -> str:
    """Why a name gives no prior."""
    name = quote(taxon.species or taxon.family or taxon.order)
    if is_not_fish(animal or animal_of(taxon)):
        return f"mtool can predict M from a name only for fish, and {name} is not a fish."
    if not (offered := [fish.label for fish in offers(taxon)]):
        return f"mtool does not know {name} as a fish. If it is one, give its family or order."
    genus = (
        f" If your name is right, give its genus: {taxon.genus} sp." if names.misspelt(taxon.species) else ""
    )
    return f"mtool does not know {name}. Did you mean {join(offered, 'or')}?{genus}"


def misspelling(taxon: Taxon, meant: names.KnownTaxon) -> Notice:
    """The warning for a name that is almost that of a known fish."""
    text = f"mtool does not know the name {quote(taxon.species)}. Did you mean {meant.label}?"
    return Notice("taxon", "species", text, Remedy(f"change the name to {meant.name}", "species", meant.name))


def how_read(taxon: Taxon) -> str:
    """What a name was taken for, unless that is just what it says."""
    fish = names.placed(taxon) if taxon.species else None
    if fish is None:
        return ""
    if names.is_common(taxon.species, fish):
        return f"{quote(taxon.species)} was taken as {fish.species}."
    if names.find(taxon.species):
        return ""
    return f"The species {quote(taxon.species)} is not in mtool's list of names, so it was taken as a member of {fish.name}."
