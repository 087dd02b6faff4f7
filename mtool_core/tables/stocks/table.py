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
    """Many stocks' inputs. `values` holds single values, NaN for none; `several` holds the lists."""

    plan: Plan
    names: list[str]
    rows: Sequence[int]  # each stock's first row in the plan's table
    taxa: list[Taxon] = field(default_factory=list)
    values: dict[str, Array] = field(default_factory=dict)
    several: dict[int, dict[str, Values]] = field(default_factory=dict)
    notes: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    messages: list[str] = field(default_factory=list)  # about the table as a whole
    remarks: dict[int, list[str]] = field(
        default_factory=lambda: defaultdict(list)
    )  # on values that were used

    def __len__(self) -> int:
        return len(self.names)

    def given(self, at: int) -> dict[str, Values]:
        single = {
            name: (float(values[at]),) for name, values in self.values.items() if not math.isnan(values[at])
        }
        return {**single, **self.several.get(at, {})}

    def stock(self, at: int) -> Stock:
        given = self.given(at)
        own = [UserM(f"user_{n}", m) for n, m in enumerate(given.get("user_m", ()), 1) if m]
        return Stock({name: values for name, values in given.items() if name in INPUTS}, tuple(own))

    def as_read(self) -> dict[str, list[Any]]:
        """A plain table that reads back as these stocks."""
        table: dict[str, list[Any]] = {"stock": self.names}
        for name in ("species", "family", "order", "animal"):
            if any(cells := [getattr(taxon, name) for taxon in self.taxa]):
                table[name] = cells
        given = list(map(self.given, range(len(self))))
        for name in self.values:
            unit = NUMERIC[name].unit
            table[f"{name} ({unit})" if unit else name] = [_cell(own.get(name, ())) for own in given]
        return table

    def blocks(self, size: int = 4000) -> Iterator[tuple[list[int], Block]]:
        """The stocks in groups with equal numbers of parameter sets, and their positions."""
        plain = [at for at in range(len(self)) if at not in self.several]
        for start in range(0, len(plain), size):
            part = plain[start : start + size]
            values = {name: column[part, None] for name, column in self.values.items()}
            user = {"user_1": values["user_m"][:, 0]} if "user_m" in values else {}
            yield part, self._block(part, 1, values, user)
        groups = defaultdict(list)
        for at in sorted(self.several):
            stock = self.stock(at)
            sets = parameter_sets(stock.values)
            groups[max(map(len, sets.values()), default=1)].append(
                (at, sets, {own.id: own.m for own in stock.user_m})
            )
        for count, group in groups.items():
            for start in range(0, len(group), step := max(size // count, 1)):
                where, inputs, owns = zip(*group[start : start + step], strict=True)
                values = {
                    name: np.array([sets.get(name, [np.nan] * count) for sets in inputs])
                    for name in self.values
                }
                user = {key: np.array([own.get(key, np.nan) for own in owns]) for key in max(owns, key=len)}
                yield list(where), self._block(where, count, values, user)

    def _block(
        self, where: Sequence[int], sets: int, values: dict[str, Array], user: dict[str, Array]
    ) -> Block:
        inputs = {name: array for name, array in values.items() if name in INPUTS}
        taxa = [self.taxa[at] for at in where] if self.taxa else []
        return Block((len(where), sets), inputs, taxa, {key: (m, USER_SD) for key, m in user.items()})
