"""FishLife (Thorson et al. 2017): M and life history predicted from a scientific name."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.files import note_read
from mtool_core.sources.datasets import FISHLIFE
from mtool_core.sources.taxon import Taxon

_COLUMNS = ("linf", "k", "winf", "tmax", "tm", "m", "lm", "temperature")  # all but the last are logs
LIFE_HISTORY = tuple(name for name in _COLUMNS if name != "m")
_RANKS = ("class", "order", "family", "genus", "species")

NOT_INSTALLED = (
    "FishLife is not installed, so mtool cannot use FishLife's prediction of M for this species. "
    "Install it under “More inputs” in the app, or with the command: mtool data install fishlife"
)


@dataclass(frozen=True)
class Match:
    """FishLife's prediction for a species, or for an unobserved member of a higher taxon."""

    rank: str
    name: str
    family: str
    order: str
    m: float
    own_sd: float  # of the taxon's mean
    sd: float  # for one stock: adds the spread among records of a species
    life_history: dict[str, float]

    @property
    def taxon(self) -> str:
        return self.name if self.rank == "species" else f"{self.rank} {self.name}"


class FishLife:
    """The converted data set, indexed by name."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file, np.load(file) as stored:
            note_read(file)
            paths, self._means = stored["names"].tolist(), stored["means"]
            self._variances, self._record_variance = stored["variances"], float(stored["record_variance"])
        self._rows: dict[str, dict[str, tuple[int, list[str]]]] = {rank: {} for rank in _RANKS}
        for row, text in enumerate(paths):
            parts = text.split("_")
            known = [part for part in parts if part != "predictive"]
            if len(parts) == len(_RANKS) and known:
                self._rows[_RANKS[len(known) - 1]].setdefault(_name(known).lower(), (row, known))

    def match(self, taxon: Taxon) -> Match | None:
        """The species, else its genus, family or order. The name may itself be that of a higher taxon."""
        binomial, first = _binomial(taxon), taxon.genus.lower()
        tries = (
            ("species", binomial),
            ("genus", first),
            ("family", first),
            ("family", taxon.family),
            ("order", first),
            ("order", taxon.order),
        )
        for rank, name in tries:
            if found := self._rows[rank].get(name.strip().lower()):
                row, known = found
                values = dict(zip(_COLUMNS, self._means[row].tolist(), strict=True))
                own, family = float(self._variances[row]), "".join(known[2:3])
                sd = (own + self._record_variance) ** 0.5
                return Match(rank, _name(known), family, known[1], values.pop("m"), own**0.5, sd, values)
        return None

    def suggestions(self, taxon: Taxon) -> list[str]:
        """Names that the user may have meant."""
        from rapidfuzz import fuzz, process

        binomial = _binomial(taxon)
        if binomial in self._rows["species"] or not binomial:
            return []
        names = [*self._rows["species"]] if " " in binomial else [*self._rows["genus"], *self._rows["family"]]
        close = process.extract(binomial, names, scorer=fuzz.ratio, score_cutoff=86, limit=3)
        if not close and " " in binomial and taxon.genus.lower() not in self._rows["genus"]:
            genera = process.extract(
                taxon.genus.lower(), [*self._rows["genus"]], scorer=fuzz.ratio, score_cutoff=82
            )
            return [f"{genus.capitalize()} {binomial.split()[1]}" for genus, _, _ in genera[:3]]
        return [name.capitalize() for name, _, _ in close if name != binomial]


def _name(known: list[str]) -> str:
    return " ".join(known[-2:]) if len(known) == len(_RANKS) else known[-1]


def _binomial(taxon: Taxon) -> str:
    return " ".join(taxon.species.replace("_", " ").lower().split()[:2])


def convert(rda: bytes) -> bytes:
    """Reduce FishBase.rda, which takes seconds to parse, to the arrays that are used."""
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = rdata.conversion.convert(rdata.parser.parse_data(rda, extension=".rda"))["FishBase"]
    means = np.array(fit["beta_gv"])
    means[:, :-1] = np.exp(means[:, :-1])
    m = _COLUMNS.index("m")
    stored = io.BytesIO()
    np.savez_compressed(
        stored,
        names=np.array([str(name) for name in fit["ParentChild_gz"]["ChildName"]]),
        means=means,
        variances=np.asarray(fit["Cov_gvv"])[:, m, m],
        record_variance=np.asarray(fit["obsCov_jj"])[m, m],
    )
    return stored.getvalue()


def load() -> FishLife:
    if not FISHLIFE.installed:
        raise InputError(NOT_INSTALLED)
    try:
        status = FISHLIFE.path.stat()
        return _load(FISHLIFE.path, status.st_mtime_ns, status.st_size)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        raise FISHLIFE.damaged() from None


@lru_cache(maxsize=1)
def _load(path: Path, *version: int) -> FishLife:
    return FishLife(path)


def problem() -> str:
    """Why FishLife cannot be used; empty if it can."""
    try:
        load()
    except InputError as error:
        return error.text
    return ""


def match_all(taxa: Sequence[Taxon]) -> list[Match | None]:
    if problem():
        return []
    data = load()
    return [data.match(taxon) for taxon in taxa]


def describe(taxon: Taxon, match: Match | None, suggestions: Sequence[str] = ()) -> str:
    """What to tell the user when FishLife did not have the species itself; empty when it did."""
    name = quote(taxon.species or taxon.family or taxon.order)
    hint = f" Did you mean {join(suggestions, 'or')}?" if suggestions else ""
    if match is None:
        advice = hint or " It covers only fish. If this is a fish, give its family or order."
        return f"FishLife does not know {name}, so it is not in the prior.{advice}"
    if match.rank == "species":
        return ""
    return f"FishLife has no species {name}, so its prediction for the {match.taxon} is used.{hint}"
