"""Inputs as arrays, the form in which one stock and thirty thousand are computed alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.notices import Notice
from mtool_core.inputs.life_history import DEFAULT_LW_B
from mtool_core.inputs.stock import USER_SD, Stock, parameter_sets
from mtool_core.sources.fishlife import Match
from mtool_core.sources.taxon import Taxon

Note = tuple[int, Notice]  # the position of a stock in its block, and something to tell the user about it


@dataclass
class Block:
    """Stocks with the same number of parameter sets. Arrays are (stock, set), NaN where there is no value."""

    shape: tuple[int, int]
    values: dict[str, Array]
    taxa: Sequence[Taxon] = ()  # one per stock, or none at all
    user: dict[str, tuple[Array, float]] = field(default_factory=dict)  # id: M per stock, and its SD
    fishlife: Sequence[Match | None] = ()
    derived: dict[str, Mask] = field(default_factory=dict)
    borrowed: dict[str, Mask] = field(default_factory=dict)  # taken from FishLife, or derived only from such
    animals: Sequence[str] = ()  # one per stock, empty where the kind is unknown; or none at all
    by_lmax: dict[str, Mask] = field(default_factory=dict)  # derived, in any part, from the largest length

    @classmethod
    def of(cls, stock: Stock, taxon: Taxon) -> "Block":
        values = {name: np.array([items]) for name, items in parameter_sets(stock.values).items()}
        user = {own.id: (np.array([own.m]), USER_SD if own.sd is None else own.sd) for own in stock.user_m}
        shape = (1, max((array.shape[1] for array in values.values()), default=1))
        return cls(shape, values, [taxon] if taxon else (), user)

    def take(self, stocks: Sequence[int]) -> "Block":
        """A block of some of the stocks."""

        def rows(arrays: Mapping[str, Any]) -> dict[str, Any]:
            return {name: array[stocks] for name, array in arrays.items()}

        def items(per_stock: Sequence[Any]) -> list[Any]:
            return [per_stock[at] for at in stocks] if per_stock else []

        return Block(
            shape=(len(stocks), self.shape[1]),
            values=rows(self.values),
            taxa=items(self.taxa),
            user={key: (m[stocks], sd) for key, (m, sd) in self.user.items()},
            fishlife=items(self.fishlife),
            derived=rows(self.derived),
            borrowed=rows(self.borrowed),
            animals=items(self.animals),
            by_lmax=rows(self.by_lmax),
        )

    def animal(self, stock: int = 0) -> str:
        return self.animals[stock] if self.animals else ""

    def is_given(self, name: str) -> Mask:
        """Where an input has a value that is neither derived nor borrowed."""
        filled = np.logical_or(self.derived.get(name, False), self.borrowed.get(name, False))
        return np.asarray(~np.isnan(self.get(name)) & ~filled)

    def get(self, name: str) -> Array:
        """An input's values, with its default where it has one."""
        given = self.values.get(name)
        if name == "lw_b":
            return (
                np.full(self.shape, DEFAULT_LW_B) if given is None else np.nan_to_num(given, nan=DEFAULT_LW_B)
            )
        return np.full(self.shape, np.nan) if given is None else given

    def missing(self, names: Iterable[str]) -> list[str]:
        """Those of `names` that no stock has."""
        return [name for name in names if name not in self.values and name != "lw_b"]

    def uses_lmax(self, names: Iterable[str]) -> Mask:
        """Where any of these inputs was derived from lmax, and so is no evidence of its own."""
        mask = np.zeros(self.shape, bool)
        for name in names:
            mask |= self.by_lmax.get(name, False)
        return mask

    def only_borrowed(self, names: Iterable[str]) -> Mask:
        """Where every one of these inputs rests on FishLife alone."""
        mask = np.ones(self.shape, bool)
        for name in names:
            if name != "lw_b":
                mask &= self.borrowed.get(name, False)
        return mask


def first_sets(mask: Mask) -> list[tuple[int, int]]:
    """For each stock where the mask holds, the stock and its first such set."""
    if not mask.any():
        return []
    stocks = np.flatnonzero(mask.any(axis=1))
    return list(zip(stocks.tolist(), mask[stocks].argmax(axis=1).tolist(), strict=True))
