"""The names by which a stock's species is looked up."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Taxon:
    species: str = ""
    family: str = ""
    order: str = ""
    animal: str = ""  # its kind, where a table states it

    @property
    def genus(self) -> str:
        return "".join(self.species.replace("_", " ").split()[:1]).capitalize()

    def __bool__(self) -> bool:
        return bool(self.species or self.family or self.order)
