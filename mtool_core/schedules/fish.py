"""A fish at given ages or lengths. Asking for what the inputs cannot give raises the reason."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join
from mtool_core.inputs import growth
from mtool_core.inputs.block import Block
from mtool_core.inputs.growth import Number
from mtool_core.inputs.life_history import DEFAULT_LW_B, GROWTH_CURVE


class Life(dict[str, float]):
    """One parameter set."""

    def __missing__(self, name: str) -> float:
        hint = " (if t0 is unknown, 0 is good enough for adults)" if name == "t0" else ""
        raise InputError(f"needs {name}{hint}")

    @property
    def has_growth(self) -> bool:
        return all(name in self for name in GROWTH_CURVE)

    @property
    def growth(self) -> tuple[float, float, float]:
        if len(missing := [name for name in GROWTH_CURVE if name not in self]) > 1:
            raise InputError(f"needs {join(missing)}")
        return self["linf"], self["k"], self["t0"]

    def age_at(self, length: float) -> float:
        return float(growth.age_at(length, *self.growth))

    def weight_at(self, length: Number) -> Number:
        if "lw_a" not in self:
            raise InputError("needs the length–weight relationship (a, and also b unless it is 3)")
        return growth.weight_at(length, self["lw_a"], self.get("lw_b", DEFAULT_LW_B))

    @property
    def age_at_maturity(self) -> float | None:
        if "tm" in self:
            return self["tm"]
        known = "lm" in self and self.has_growth and self["lm"] < self["linf"]
        return max(self.age_at(self["lm"]), 0) if known else None

    @property
    def length_at_maturity(self) -> float:
        if "lm" in self:
            return self["lm"]
        if "tm" not in self:
            raise InputError("needs lm or tm")
        if (length := float(growth.length_at(self["tm"], *self.growth))) <= 0:
            raise InputError("needs lm, as tm is not above t0")
        return length


@dataclass(frozen=True)
class ModelledFish:
    life: Life
    x: Array  # ages, or lengths
    by_length: bool = False

    @cached_property
    def age(self) -> Array:
        if not self.by_length:
            return self.x
        age = growth.age_at(self.x, *self.life.growth)
        return np.where(age >= 0, age, np.nan)

    @cached_property
    def length(self) -> Array:
        length = self.x if self.by_length else growth.length_at(self.x, *self.life.growth)
        return np.where(length > 0, length, np.nan)

    @property
    def weight(self) -> Array:
        return self.life.weight_at(self.length)


def lives_of(block: Block) -> list[Life]:
    """The parameter sets of a block's first stock."""
    return [
        Life(
            {
                name: float(values[0, at])
                for name, values in block.values.items()
                if not np.isnan(values[0, at])
            }
        )
        for at in range(block.shape[1])
    ]


def typical_life(block: Block) -> Life:
    return Life({name: float(np.nanmedian(values)) for name, values in block.values.items()})
