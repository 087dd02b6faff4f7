"""How a stock's species name is read, and the messages for a name that mtool does not know."""

from dataclasses import replace

from mtool_core.base.errors import join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.sources import names
from mtool_core.sources.animals import animal_of, is_not_fish
from mtool_core.sources.taxon import Taxon


def scientific(taxon: Taxon) -> Taxon:
    """Return the taxon with the scientific name in place of the common name of a fish."""
    fish = names.find(taxon.species)
    if fish and names.is_common(taxon.species, fish) and not is_not_fish(taxon.animal):
        return replace(taxon, species=fish.species)
    return taxon


def offers(taxon: Taxon, animal: str = "") -> tuple[names.KnownTaxon, ...]:
    """Return the fish that an unknown name may have meant. There are none for an animal that is not a fish."""
    if is_not_fish(animal or animal_of(taxon)):
        return ()
    return names.near(taxon.species)


def doubt(taxon: Taxon, animal: str = "") -> str:
    """Return the sentences that explain why a name gives no prior."""
    name = quote(taxon.species or taxon.family or taxon.order)
    if is_not_fish(animal or animal_of(taxon)):
        return f"{name} is not a fish, so mtool cannot predict its M from its name."
    offered = [fish.label for fish in offers(taxon)]
    if not offered:
        return f"mtool does not know {name} as a fish. If it is a fish, give its family or order."
    text = f"mtool cannot tell which species {name} is. Did you mean {join(offered, 'or')}?"
    if names.misspelt(taxon.species):
        text += f" If the name that you gave is right, give only its genus: {taxon.genus} sp."
    return text


def misspelling(taxon: Taxon, meant: names.KnownTaxon) -> Notice:
    """Return the warning for a name that is almost that of a known fish."""
    text = f"mtool does not know the name {quote(taxon.species)}. Did you mean {meant.label}?"
    return Notice("taxon", "species", text, Remedy(f"change the name to {meant.name}", "species", meant.name))


def how_read(taxon: Taxon) -> str:
    """Return a sentence on how a name was read, or "" if it is a known scientific name or cannot be placed."""
    fish = names.placed(taxon) if taxon.species else None
    if fish is None:
        return ""
    if names.is_common(taxon.species, fish):
        return f"{quote(taxon.species)} was taken as {fish.species}."
    if names.find(taxon.species):
        return ""
    is_in_the_name = fish.name.lower() == taxon.genus.lower()
    origin = "its genus" if is_in_the_name else "the family or order that you gave"
    return (
        f"The species {quote(taxon.species)} is not in mtool's list of names. "
        f"mtool uses {origin} instead: {fish.name}."
    )
