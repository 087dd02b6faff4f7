"""Direct estimates of M with their stocks' inputs: the data of Then et al. (2015), or a user's table."""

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
_OUTLIER_GENUS = "Eviota"
_MISSPELT_ORDERS = {"Perciforme": "Perciformes"}
_MM_PER_CM = 10
_MOST_CELL_NOTES = 10


@dataclass(frozen=True)
class Observations:
    """Direct estimates of M, with one entry for each stock.

    Attributes
    ----------
    names, taxa
        The name of each stock, and its species, family and order.
    m
        The direct estimate (1/yr). It is NaN where there is none.
    values
        The inputs by name, in mtool's units. They are NaN where a stock has no value, or several.
    blocks
        The inputs as the estimators take them. Each block comes with the positions of its stocks.
    messages
        How the data were read.
    """

    names: list[str]
    taxa: list[Taxon]
    m: Array
    values: dict[str, Array]
    blocks: list[tuple[list[int], Block]]
    messages: list[str] = field(default_factory=list)

    def has(self, *names: str) -> Mask:
        """Return which stocks have a value above 0 for M, and for each of these inputs."""
        mask = self.m > 0
        for name in names:
            mask &= self.values.get(name, np.nan) > 0
        return mask

    def level(self, level: str) -> list[str]:
        """Return the `order`, `family` or `genus` of each stock."""
        return [getattr(taxon, level) for taxon in self.taxa]


def csv_rows(content: bytes, encoding: str = "utf-8") -> list[dict[str, str]]:
    """Return the rows of a CSV file whose layout is known, each as its cells by header."""
    return list(csv.DictReader(io.StringIO(content.decode(encoding))))


def number_column(rows: list[dict[str, str]], header: str) -> Array:
    """Return one column of `csv_rows` as numbers, with NaN for an empty cell."""
    return np.array([float(row[header] or "nan") for row in rows])


def read_then(content: bytes) -> Observations:
    """Return the data in the published file of Then et al. (2015). That file is Windows-1252, and has linf in mm."""
    rows = [row for row in csv_rows(content, "cp1252") if row["Genus"] != _OUTLIER_GENUS]
    taxa = []
    for row in rows:
        species = f"{row['Genus'].strip()} {row['Species']}"
        order = _MISSPELT_ORDERS.get(row["Order"], row["Order"])
        taxa.append(Taxon(species, row["Family"], order))
    values = {
        "tmax": number_column(rows, "tmax"),
        "k": number_column(rows, "K"),
        "linf": number_column(rows, "Linf") / _MM_PER_CM,
        "temperature": number_column(rows, "Temp"),
    }
    block = Block((len(rows), 1), {name: numbers[:, None] for name, numbers in values.items()}, taxa)
    return Observations(
        names=[taxon.species for taxon in taxa],
        taxa=taxa,
        m=number_column(rows, "M"),
        values=values,
        blocks=[(list(range(len(rows))), block)],
    )


def load_then() -> Observations:
    """Return the installed data of Then et al. (2015). Raise an `InputError` if they are missing or damaged."""
    if not THEN.installed:
        raise InputError(
            "The Then et al. data are not installed. "
            "Install them on the “Evidence” page of the app, or with the command: mtool data install then2015"
        )
    content = read_bytes(THEN.path)
    if not THEN.matches(content):
        raise THEN.damaged()
    return read_then(content)


def in_taxon(data: Observations, name: str) -> Mask:
    """Return which stocks belong to this order, family or genus. An empty name selects all."""
    taxa = np.array([data.level(level) for level in LEVELS])
    is_member = (taxa == name.strip().capitalize()).any(axis=0)
    selected = np.asarray(is_member | (name == ""))
    if not selected.any():
        raise unknown("order, family or genus of these data", name, sorted(set(taxa.ravel().tolist())))
    return selected


def from_table(stocks: StockTable) -> Observations:
    """Return the direct estimates in a user's table, which was read with `TableOptions(observed=True)`."""
    m = stocks.values.get(OBSERVED, np.full(len(stocks), np.nan))
    if not (m > 0).any():
        raise InputError(
            "To compare the estimators with your data, the table needs a column named M, with one direct "
            "estimate above 0 for each stock."
        )
    messages = _table_messages(stocks, m)
    blocks = list(stocks.blocks())
    for _, block in blocks:
        block.user = {}  # the user's own values of M must not enter the priors that are scored
        complete(block, derive=False, borrow=False)
    values = {name: column.copy() for name, column in stocks.values.items()}
    for stock, inputs_with_several_values in stocks.several.items():
        for name in inputs_with_several_values.keys() & values.keys():
            values[name][stock] = np.nan
    return Observations(stocks.names, stocks.taxa, m, values, blocks, messages)


def _table_messages(stocks: StockTable, m: Array) -> list[str]:
    messages: list[str] = list(stocks.messages)
    n_without_m = len(m) - int((m > 0).sum())
    if n_without_m:
        messages.append(
            f"{n_without_m} of {len(stocks)} stocks have no direct estimate of M, and were left out."
        )
    if stocks.several:
        messages.append(
            "Some stocks have several values of one input. mtool includes these stocks when it compares the estimators, "
            "but leaves them out when it refits an estimator that needs that input."
        )
    cell_notes = []
    for texts_by_stock in (stocks.notes, stocks.remarks):
        for stock, texts in sorted(texts_by_stock.items()):
            cell_notes += [f"{stocks.names[stock]}: {text}" for text in texts]
    messages += cell_notes[:_MOST_CELL_NOTES]
    if len(cell_notes) > _MOST_CELL_NOTES:
        messages.append(f"{len(cell_notes) - _MOST_CELL_NOTES:,} more notes on cells are not shown.")
    return messages
