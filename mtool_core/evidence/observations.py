"""Direct estimates of M with their stocks' inputs: the Then et al. data, or a user's table."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, unknown
from mtool_core.base.files import read_bytes
from mtool_core.inputs.block import Block
from mtool_core.inputs.completion import complete
from mtool_core.priors.calibrated import LEVELS
from mtool_core.sources.datasets import THEN
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns.headers import OBSERVED
from mtool_core.tables.stocks.reading import StockTable

# At M 49.57 and tmax 0.16 it would decide every fit, so Then et al. leave it out.
_OUTLIER = "Eviota"
_MISSPELT = {"Perciforme": "Perciformes"}


@dataclass(frozen=True)
class Observations:
    """One entry per stock. `values` is NaN where a stock has no value, or several."""

    names: list[str]
    taxa: list[Taxon]
    m: Array
    values: dict[str, Array]
    blocks: list[tuple[list[int], Block]]
    messages: list[str] = field(default_factory=list)

    def has(self, *names: str) -> Mask:
        mask = self.m > 0
        for name in names:
            mask &= self.values.get(name, np.nan) > 0
        return mask

    def level(self, level: str) -> list[str]:
        return [getattr(taxon, level) for taxon in self.taxa]


def read_then(content: bytes) -> Observations:
    """The published file is Windows-1252, with linf in mm."""
    rows = [row for row in csv.DictReader(io.StringIO(content.decode("cp1252"))) if row["Genus"] != _OUTLIER]

    def column(header: str) -> Array:
        return np.array([float(row[header] or "nan") for row in rows])

    taxa = [
        Taxon(
            f"{row['Genus'].strip()} {row['Species']}",
            row["Family"],
            _MISSPELT.get(row["Order"], row["Order"]),
        )
        for row in rows
    ]
    values = {
        "tmax": column("tmax"),
        "k": column("K"),
        "linf": column("Linf") / 10,
        "temperature": column("Temp"),
    }
    block = Block((len(rows), 1), {name: numbers[:, None] for name, numbers in values.items()}, taxa)
    names = [taxon.species for taxon in taxa]
    return Observations(names, taxa, column("M"), values, [(list(range(len(rows))), block)])


def load_then() -> Observations:
    if not THEN.installed:
        raise InputError(
            "The Then et al. data are not installed. Install them on the Evidence page, or with the command: "
            "mtool data install then2015"
        )
    if not THEN.matches(content := read_bytes(THEN.path)):
        raise THEN.damaged()
    return read_then(content)


def in_taxon(data: Observations, name: str) -> Mask:
    """The rows of one order, family or genus; all of them for no name."""
    levels = np.array([data.level(level) for level in LEVELS])
    keep = np.asarray((levels == name.strip().capitalize()).any(axis=0) | (not name))
    if not keep.any():
        raise unknown("order, family or genus of these data", name, sorted(set(levels.ravel().tolist())))
    return keep


def from_table(stocks: StockTable) -> Observations:
    """A table read with `TableOptions(observed=True)`."""
    m = stocks.values.get(OBSERVED, np.full(len(stocks), np.nan))
    if not (m > 0).any():
        raise InputError(
            "To compare the estimators with your data, the table needs a column named M, with one direct "
            "estimate above 0 for each stock."
        )
    messages = list(stocks.messages)
    if unscored := int((~(m > 0)).sum()):
        messages.append(
            f"{unscored} of {len(stocks)} stocks have no direct estimate of M, and were left out."
        )
    if stocks.several:
        messages.append(
            "Where a stock has several values of an input, it is scored, but left out of refits that need it."
        )
    notes = [
        f"{stocks.names[at]}: {text}"
        for said in (stocks.notes, stocks.remarks)
        for at, texts in sorted(said.items())
        for text in texts
    ]
    messages += notes[:10]
    if len(notes) > 10:
        messages.append(f"{len(notes) - 10:,} more notes on cells are not shown.")
    blocks = list(stocks.blocks())
    for _, block in blocks:
        block.user = {}
        complete(block, derive=False, borrow=False)
    values = {name: column.copy() for name, column in stocks.values.items()}
    for at, given in stocks.several.items():
        for name in given.keys() & values.keys():
            values[name][at] = np.nan
    return Observations(stocks.names, stocks.taxa, m, values, blocks, messages)
