"""The names by which a stock's species is looked up."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Taxon:
    """A stock's names, as the user gave them. It counts as false if it has no species, family or order.

    Attributes
    ----------
    species
        A scientific or common name, or "".
    family, order
        The higher taxa, or "".
    animal
        The kind of animal as a key of `ANIMALS`, if a table states it.
    """

    species: str = ""
    family: str = ""
    order: str = ""
    animal: str = ""

    @property
    def genus(self) -> str:
        """The first word of `species`, with a capital letter. It is the genus only if that name is scientific."""
        words = self.species.replace("_", " ").split()
        return words[0].capitalize() if words else ""

    def __bool__(self) -> bool:
        return bool(self.species or self.family or self.order)
