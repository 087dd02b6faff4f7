"""The one bibliography, kept in references.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class Reference:
    """One publication.

    Attributes
    ----------
    key
        Its name in references.toml, such as "then_2015".
    authors
        The authors, written as "Surname, I.; Surname, I.".
    year, title
        The year of publication, and the title.
    source
        The journal, book or report series.
    volume, pages, doi
        Each is empty if the publication has none.
    """

    key: str
    authors: str
    year: int
    title: str
    source: str
    volume: str = ""
    pages: str = ""
    doi: str = ""

    @property
    def short(self) -> str:
        """The citation for use in a sentence, such as `Hamel & Cope 2022` or `Then et al. 2015`."""
        surnames = [author.split(",")[0] for author in self.authors.split("; ")]
        if len(surnames) > 2:
            return f"{surnames[0]} et al. {self.year}"
        return f"{' & '.join(surnames)} {self.year}"

    @property
    def full(self) -> str:
        """The entry for a list of references."""
        authors = self.authors.replace("; ", ", ")
        title = self.title if self.title.endswith("?") else self.title + "."
        source_and_volume = f"{self.source} {self.volume}".strip()
        pages = self.pages.replace("-", "–")
        published_in = ": ".join(part for part in (source_and_volume, pages) if part)
        doi = f" doi:{self.doi}" if self.doi else ""
        return f"{authors} ({self.year}). {title} {published_in}.{doi}"

    @property
    def bibtex(self) -> str:
        """The entry for a BibTeX file. A publication with a volume counts as an article."""
        if self.volume:
            entry_type, source_field = "article", "journal"
        else:
            entry_type, source_field = "misc", "howpublished"
        fields = {
            "author": self.authors.replace("; ", " and "),
            "year": self.year,
            "title": f"{{{self.title}}}",
            source_field: self.source,
            "volume": self.volume,
            "pages": self.pages.replace("-", "--"),
            "doi": self.doi,
        }
        body = ",\n".join(f"  {name} = {{{value}}}" for name, value in fields.items() if value)
        return f"@{entry_type}{{{self.key},\n{body}\n}}"


@cache
def bibliography() -> dict[str, Reference]:
    """Return every reference by its key."""
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {key: Reference(key, **fields) for key, fields in entries.items()}


def cite(*keys: str) -> str:
    """Return the short citations for these keys of the bibliography.

    Examples
    --------
    >>> cite("hamel_2022", "then_2015")
    'Hamel & Cope 2022; Then et al. 2015'
    """
    return "; ".join(bibliography()[key].short for key in keys)
