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
    """The inputs of stocks that have the same number of parameter sets.

    A parameter set is one combination of a stock's values: tmax of 28 and 35 make two sets.
    Arrays and masks have a row for each stock and a column for each set.

    Attributes
    ----------
    shape
        The number of stocks, and the number of parameter sets.
    values
        Each input's array, in the unit that `INPUTS` gives. NaN means no value.
    taxa
        The names of each stock. It may be empty, if no stock has a name.
    user
        For the id of each of the user's own values: M (1/yr) for each stock, and the SD of ln M.
    fishlife
        FishLife's prediction for each stock, or None for a name that it lacks. It is empty if FishLife was not used.
    derived
        For each input, where its value was computed from other inputs.
    borrowed
        For each input, where its value was taken from FishLife, or derived only from such values.
    animals
        The kind of animal of each stock, or "" where that is unknown. It may be empty, if no kind is known.
    by_lmax
        For each input, where its value was derived, wholly or partly, from the largest length.
    """

    shape: tuple[int, int]
    values: dict[str, Array]
    taxa: Sequence[Taxon] = ()
    user: dict[str, tuple[Array, float]] = field(default_factory=dict)
    fishlife: Sequence[Match | None] = ()
    derived: dict[str, Mask] = field(default_factory=dict)
    borrowed: dict[str, Mask] = field(default_factory=dict)
    animals: Sequence[str] = ()
    by_lmax: dict[str, Mask] = field(default_factory=dict)

    @classmethod
    def of(cls, stock: Stock, taxon: Taxon) -> "Block":
        """Return the block that holds one stock."""
        values = {name: np.array([items]) for name, items in parameter_sets(stock.values).items()}
        user_values = {}
        for user_m in stock.user_m:
            sd = USER_SD if user_m.sd is None else user_m.sd
            user_values[user_m.id] = (np.array([user_m.m]), sd)
        set_count = max((array.shape[1] for array in values.values()), default=1)
        taxa = [taxon] if taxon else ()
        return cls((1, set_count), values, taxa, user_values)

    def take(self, stocks: Sequence[int]) -> "Block":
        """Return a block of the stocks at these positions."""

        def rows(arrays: Mapping[str, Any]) -> dict[str, Any]:
            return {name: array[stocks] for name, array in arrays.items()}

        def items(per_stock: Sequence[Any]) -> list[Any]:
            return [per_stock[stock] for stock in stocks] if per_stock else []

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
        """Return the kind of animal of the stock at this position, or "" if that is unknown."""
        return self.animals[stock] if self.animals else ""

    def is_given(self, name: str) -> Mask:
        """Return where an input has a value that is neither derived nor borrowed."""
        filled = np.logical_or(self.derived.get(name, False), self.borrowed.get(name, False))
        return np.asarray(~np.isnan(self.get(name)) & ~filled)

    def get(self, name: str) -> Array:
        """Return an input's array, with NaN where it has no value. Only lw_b has a default, which fills its gaps."""
        given = self.values.get(name)
        if given is None:
            return np.full(self.shape, DEFAULT_LW_B if name == "lw_b" else np.nan)
        if name == "lw_b":
            return np.nan_to_num(given, nan=DEFAULT_LW_B)
        return given

    def missing(self, names: Iterable[str]) -> list[str]:
        """Return those of `names` that the block has no array for. lw_b has a default, so it is never missing."""
        return [name for name in names if name not in self.values and name != "lw_b"]

    def uses_lmax(self, names: Iterable[str]) -> Mask:
        """Return where any of these inputs was derived from lmax, and so adds no evidence of its own."""
        mask = np.zeros(self.shape, bool)
        for name in names:
            mask |= self.by_lmax.get(name, False)
        return mask

    def only_borrowed(self, names: Iterable[str]) -> Mask:
        """Return where all of these inputs come from FishLife alone. lw_b is not counted."""
        mask = np.ones(self.shape, bool)
        for name in names:
            if name != "lw_b":
                mask &= self.borrowed.get(name, False)
        return mask


def first_sets(mask: Mask) -> list[tuple[int, int]]:
    """Return (stock, parameter set) for the first set of each stock where the mask is true."""
    if not mask.any():
        return []
    stocks = np.flatnonzero(mask.any(axis=1))
    first_true = mask[stocks].argmax(axis=1)
    return list(zip(stocks.tolist(), first_true.tolist(), strict=True))
