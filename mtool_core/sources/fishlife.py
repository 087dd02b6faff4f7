"""FishLife (Thorson et al. 2017): M and life history predicted from a scientific name.

FishLife gives each taxon a mean of ln M, and the variance of that mean. One stock also differs from the mean of its
taxon, so mtool adds the variance among the records of one species:

    M  = exp(mean of ln M)                         in 1/yr
    sd = √(taxon variance + record variance)       the SD of ln M for one stock

In FishBase.rda the means are `beta_gv`, the taxon variances are in `Cov_gvv`, and the record variance is in `obsCov_jj`.
"""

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

# The columns of FishLife's means. FishBase.rda holds the logs of all but temperature.
_COLUMNS = ("linf", "k", "winf", "tmax", "tm", "m", "lm", "temperature")
LIFE_HISTORY = tuple(name for name in _COLUMNS if name != "m")
_RANKS = ("class", "order", "family", "genus", "species")
# How similar, from 0 to 100, a known name must be to be suggested.
_SIMILAR_NAME = 86
_SIMILAR_GENUS = 82
_MOST_SUGGESTIONS = 3

NOT_INSTALLED = (
    "FishLife is not installed, so mtool cannot use FishLife's prediction of M from a species name. "
    "Install it under “More inputs” in the app, or with the command: mtool data install fishlife"
)


@dataclass(frozen=True)
class Match:
    """FishLife's prediction for a species, or for an unobserved member of a higher taxon.

    Attributes
    ----------
    rank
        The rank at which the name was found: "species", "genus", "family" or "order".
    name
        The name of that taxon.
    family, order
        Its family and order in FishLife. The family is "" if the taxon is an order.
    m
        The predicted natural mortality (1/yr).
    own_sd
        The SD of the taxon's mean of ln M.
    sd
        The SD of ln M for one stock.
    life_history
        The predicted linf and lm (cm), k (1/yr), winf (g), tmax and tm (yr), and temperature (°C).
    """

    rank: str
    name: str
    family: str
    order: str
    m: float
    own_sd: float
    sd: float
    life_history: dict[str, float]

    @property
    def taxon(self) -> str:
        """The name for a sentence. Above species it has its rank, as in `genus Sebastes`."""
        return self.name if self.rank == "species" else f"{self.rank} {self.name}"


class FishLife:
    """The installed FishLife data, indexed by name. `load` returns it."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file, np.load(file) as stored:
            note_read(file)
            labels = stored["names"].tolist()
            self._means = stored["means"]
            self._variances = stored["variances"]
            self._record_variance = float(stored["record_variance"])

        # For each rank and each name in lower case: its row, and its lineage from the class down.
        self._rows: dict[str, dict[str, tuple[int, list[str]]]] = {rank: {} for rank in _RANKS}
        for row, label in enumerate(labels):
            # A label is Class_Order_Family_Genus_species, with "predictive" for an unobserved member.
            parts = label.split("_")
            lineage = [part for part in parts if part != "predictive"]
            if len(parts) == len(_RANKS) and lineage:
                rank = _RANKS[len(lineage) - 1]
                self._rows[rank].setdefault(_name(lineage).lower(), (row, lineage))

    def match(self, taxon: Taxon) -> Match | None:
        """Return the prediction for the species, else for its genus, family or order, else None.

        The name that is given as the species may itself be that of a higher taxon.
        """
        first_word = taxon.genus.lower()
        candidates = (
            ("species", _binomial(taxon)),
            ("genus", first_word),
            ("family", first_word),
            ("family", taxon.family),
            ("order", first_word),
            ("order", taxon.order),
        )
        for rank, name in candidates:
            entry = self._rows[rank].get(name.strip().lower())
            if entry:
                row, lineage = entry
                return self._prediction(rank, row, lineage)
        return None

    def _prediction(self, rank: str, row: int, lineage: list[str]) -> Match:
        life_history = dict(zip(_COLUMNS, self._means[row].tolist(), strict=True))
        m = life_history.pop("m")
        taxon_variance = float(self._variances[row])
        name_by_rank = dict(zip(_RANKS, lineage, strict=False))
        return Match(
            rank=rank,
            name=_name(lineage),
            family=name_by_rank.get("family", ""),
            order=name_by_rank["order"],
            m=m,
            own_sd=taxon_variance**0.5,
            sd=(taxon_variance + self._record_variance) ** 0.5,
            life_history=life_history,
        )

    def suggestions(self, taxon: Taxon) -> list[str]:
        """Return a few names that the user may have meant. There are none if FishLife has the species."""
        from rapidfuzz import fuzz, process

        binomial = _binomial(taxon)
        if binomial in self._rows["species"] or not binomial:
            return []
        has_epithet = " " in binomial
        genera = list(self._rows["genus"])
        names = list(self._rows["species"]) if has_epithet else [*genera, *self._rows["family"]]
        similar = process.extract(
            binomial, names, scorer=fuzz.ratio, score_cutoff=_SIMILAR_NAME, limit=_MOST_SUGGESTIONS
        )

        typed_genus = taxon.genus.lower()
        if not similar and has_epithet and typed_genus not in self._rows["genus"]:
            epithet = binomial.split()[1]
            similar_genera = process.extract(
                typed_genus, genera, scorer=fuzz.ratio, score_cutoff=_SIMILAR_GENUS
            )
            return [f"{genus.capitalize()} {epithet}" for genus, _, _ in similar_genera[:_MOST_SUGGESTIONS]]
        return [name.capitalize() for name, _, _ in similar if name != binomial]


def _name(lineage: list[str]) -> str:
    """Return the genus and epithet of a species, or the one name of a higher taxon."""
    return " ".join(lineage[-2:]) if len(lineage) == len(_RANKS) else lineage[-1]


def _binomial(taxon: Taxon) -> str:
    return " ".join(taxon.species.replace("_", " ").lower().split()[:2])


def convert(rda: bytes) -> bytes:
    """Return the content of a .npz file with the parts of FishBase.rda that are used. The .rda takes seconds to read."""
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = rdata.conversion.convert(rdata.parser.parse_data(rda, extension=".rda"))["FishBase"]
    means = np.array(fit["beta_gv"])
    means[:, :-1] = np.exp(means[:, :-1])
    m_column = _COLUMNS.index("m")
    stored = io.BytesIO()
    np.savez_compressed(
        stored,
        names=np.array([str(name) for name in fit["ParentChild_gz"]["ChildName"]]),
        means=means,
        variances=np.asarray(fit["Cov_gvv"])[:, m_column, m_column],
        record_variance=np.asarray(fit["obsCov_jj"])[m_column, m_column],
    )
    return stored.getvalue()


def load() -> FishLife:
    """Return the installed data. Raise `InputError` if they are not installed, or are damaged."""
    if not FISHLIFE.installed:
        raise InputError(NOT_INSTALLED)
    try:
        status = FISHLIFE.path.stat()
        return _load(FISHLIFE.path, status.st_mtime_ns, status.st_size)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        raise FISHLIFE.damaged() from None


@lru_cache(maxsize=1)
def _load(path: Path, *version: int) -> FishLife:
    """`version` only makes the cache read the file again after it has changed."""
    return FishLife(path)


def problem() -> str:
    """Return the reason why FishLife cannot be used, or "" if it can."""
    try:
        load()
    except InputError as error:
        return error.text
    return ""


def match_all(taxa: Sequence[Taxon]) -> list[Match | None]:
    """Return FishLife's match, or None, for each taxon. The list is empty if FishLife cannot be used."""
    if problem():
        return []
    data = load()
    return [data.match(taxon) for taxon in taxa]


def describe(taxon: Taxon, match: Match | None, suggestions: Sequence[str] = ()) -> str:
    """Return what to tell the user if FishLife lacks the species itself, and otherwise ""."""
    name = quote(taxon.species or taxon.family or taxon.order)
    hint = f" Did you mean {join(suggestions, 'or')}?" if suggestions else ""
    if match is None:
        advice = hint or " FishLife covers only fish. If this is a fish, give its family or order."
        return f"FishLife does not know {name}, so the prior does not include a prediction from FishLife.{advice}"
    if match.rank == "species":
        return ""
    return f"FishLife has no species {name}, so mtool uses FishLife's prediction for the {match.taxon}.{hint}"
