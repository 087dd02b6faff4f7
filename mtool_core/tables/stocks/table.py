"""Many stocks' inputs, and their grouping into blocks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.inputs.block import Block
from mtool_core.inputs.life_history import INPUTS
from mtool_core.inputs.stock import USER_SD, Stock, UserM, Values, parameter_sets, values_text
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns.headers import NUMERIC
from mtool_core.tables.columns.plan import Plan


def _cell(values: Values) -> str | float:
    """One value is written as a number: as text, a negative one would be guarded like a formula."""
    if len(values) != 1 or values[0] is None:
        return values_text(values)
    return int(values[0]) if values[0].is_integer() else values[0]


@dataclass
class StockTable:
    """The inputs of many stocks, in mtool's units. A stock is known by its index in `names`.

    Attributes
    ----------
    plan
        How the table was read.
    names
        The name of each stock.
    rows
        The index of each stock's first row in the plan's table.
    taxa
        The taxon of each stock. The list is empty if no column gives one.
    values
        For each input, an array with each stock's value. It is NaN if the stock has none, or several.
    several
        For each stock with several values of an input, those values by input.
    notes
        For each stock, the problems that kept values from being used.
    messages
        Messages about the table as a whole.
    remarks
        For each stock, how values such as ranges were understood.
    lost
        For each input, the stocks that had values of it but could use none, each with the reason.

    Examples
    --------
    >>> from mtool_core.tables.io.grid import grid_of
    >>> from mtool_core.tables.stocks.layouts import plan_table
    >>> from mtool_core.tables.stocks.reading import read_stocks
    >>> stocks = read_stocks(plan_table(grid_of({"stock": ["A", "B"], "linf (mm)": ["306", "500; 600"]})))
    >>> stocks.given(0), stocks.given(1)
    ({'linf': (30.6,)}, {'linf': (50.0, 60.0)})
    """

    plan: Plan
    names: list[str]
    rows: Sequence[int]
    taxa: list[Taxon] = field(default_factory=list)
    values: dict[str, Array] = field(default_factory=dict)
    several: dict[int, dict[str, Values]] = field(default_factory=dict)
    notes: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    messages: list[str] = field(default_factory=list)
    remarks: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    lost: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))

    def __len__(self) -> int:
        return len(self.names)

    def given(self, at: int) -> dict[str, Values]:
        """Return the values of each input that the stock with this index has."""
        single = {
            name: (float(values[at]),) for name, values in self.values.items() if not math.isnan(values[at])
        }
        return {**single, **self.several.get(at, {})}

    def stock(self, at: int) -> Stock:
        """Return the stock with this index, with its inputs and the user's own values of M."""
        given = self.given(at)
        user_values = [UserM(f"user_{number}", m) for number, m in enumerate(given.get("user_m", ()), 1) if m]
        return Stock({name: values for name, values in given.items() if name in INPUTS}, tuple(user_values))

    def as_read(self) -> dict[str, list[Any]]:
        """Return the columns of a plain table that reads back as these stocks."""
        table: dict[str, list[Any]] = {"stock": self.names}
        for name in ("species", "family", "order", "animal"):
            cells = [getattr(taxon, name) for taxon in self.taxa]
            if any(cells):
                table[name] = cells
        all_given = list(map(self.given, range(len(self))))
        for name in self.values:
            unit = NUMERIC[name].unit
            header = f"{name} ({unit})" if unit else name
            table[header] = [_cell(given.get(name, ())) for given in all_given]
        return table

    def blocks(self, size: int = 4000) -> Iterator[tuple[list[int], Block]]:
        """Yield the indices of stocks with equal numbers of parameter sets, and their inputs as one block.

        A block holds at most `size` parameter sets, unless one stock alone has more.
        """
        yield from self._blocks_of_single_values(size)
        by_set_count = defaultdict(list)
        for index in sorted(self.several):
            stock = self.stock(index)
            sets = parameter_sets(stock.values)
            set_count = max(map(len, sets.values()), default=1)
            by_set_count[set_count].append((index, sets, {user.id: user.m for user in stock.user_m}))
        for set_count, stocks in by_set_count.items():
            step = max(size // set_count, 1)
            for start in range(0, len(stocks), step):
                yield self._block_of_sets(stocks[start : start + step], set_count)

    def _blocks_of_single_values(self, size: int) -> Iterator[tuple[list[int], Block]]:
        single = [index for index in range(len(self)) if index not in self.several]
        for start in range(0, len(single), size):
            indices = single[start : start + size]
            values = {name: column[indices, None] for name, column in self.values.items()}
            user_m = {"user_1": values["user_m"][:, 0]} if "user_m" in values else {}
            yield indices, self._block(indices, 1, values, user_m)

    def _block_of_sets(
        self, stocks: Sequence[tuple[int, Any, Any]], set_count: int
    ) -> tuple[list[int], Block]:
        """Each of `stocks` gives its index, its parameter sets by input, and the user's values of M by id."""
        indices, all_sets, all_user_m = zip(*stocks, strict=True)
        values, user_m = {}, {}
        for name in self.values:
            values[name] = np.array([sets.get(name, [np.nan] * set_count) for sets in all_sets])
        for key in max(all_user_m, key=len):
            user_m[key] = np.array([by_id.get(key, np.nan) for by_id in all_user_m])
        return list(indices), self._block(indices, set_count, values, user_m)

    def _block(
        self, indices: Sequence[int], set_count: int, values: dict[str, Array], user_m: dict[str, Array]
    ) -> Block:
        inputs = {name: array for name, array in values.items() if name in INPUTS}
        taxa = [self.taxa[index] for index in indices] if self.taxa else []
        return Block(
            (len(indices), set_count), inputs, taxa, {key: (m, USER_SD) for key, m in user_m.items()}
        )
