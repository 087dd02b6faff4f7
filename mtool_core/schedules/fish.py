"""A stock's life history, and the average fish that it implies at given ages or lengths.

If a model asks for something that the inputs cannot give, an `InputError` says what is needed.
"""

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
    """One set of life-history inputs by name, such as linf (cm), k (1/yr), t0 (yr) and tmax (yr).

    Examples
    --------
    >>> life = Life(linf=100, k=0.2, t0=0, lm=50)
    >>> round(life.age_at_maturity, 2)  # ln(2) / k
    3.47
    """

    def __missing__(self, name: str) -> float:
        hint = " (if t0 is unknown, 0 is good enough for adults)" if name == "t0" else ""
        raise InputError(f"needs {name}{hint}")

    @property
    def has_growth(self) -> bool:
        """Whether linf, k and t0 are all known."""
        return all(name in self for name in GROWTH_CURVE)

    @property
    def growth(self) -> tuple[float, float, float]:
        """The growth parameters linf, k and t0."""
        missing = [name for name in GROWTH_CURVE if name not in self]
        if len(missing) > 1:  # `__missing__` reports a single one
            raise InputError(f"needs {join(missing)}")
        return self["linf"], self["k"], self["t0"]

    def age_at(self, length: float) -> float:
        """Return the age (yr) at a length (cm). It is NaN for a length that is never reached."""
        return float(growth.age_at(length, *self.growth))

    def weight_at(self, length: Number) -> Number:
        """Return the wet weight (g) at a length (cm)."""
        if "lw_a" not in self:
            raise InputError(
                "needs the length–weight relationship W = a·L^b (a is required, and b is 3 by default)"
            )
        return growth.weight_at(length, self["lw_a"], self.get("lw_b", DEFAULT_LW_B))

    @property
    def age_at_maturity(self) -> float | None:
        """The age at maturity (yr): tm, or else the age at lm, but at least 0. It is None if neither is known."""
        if "tm" in self:
            return self["tm"]
        if "lm" in self and self.has_growth and self["lm"] < self["linf"]:
            return max(self.age_at(self["lm"]), 0)
        return None

    @property
    def length_at_maturity(self) -> float:
        """The length at maturity (cm): lm, or else the length at tm."""
        if "lm" in self:
            return self["lm"]
        if "tm" not in self:
            raise InputError("needs lm or tm")
        length = float(growth.length_at(self["tm"], *self.growth))
        if length <= 0:
            raise InputError("needs lm, because tm is at or below t0 and so gives no length")
        return length


@dataclass(frozen=True)
class ModelledFish:
    """A fish that follows the growth curve, at each of several ages or lengths.

    Attributes
    ----------
    life
        The life history.
    x
        The ages (yr) or the lengths (cm).
    by_length
        True if x holds lengths.
    """

    life: Life
    x: Array
    by_length: bool = False

    @cached_property
    def age(self) -> Array:
        """The ages (yr). A length that the fish never has, from age 0 on, gives NaN."""
        if not self.by_length:
            return self.x
        age = growth.age_at(self.x, *self.life.growth)
        return np.where(age >= 0, age, np.nan)

    @cached_property
    def length(self) -> Array:
        """The lengths (cm). An age at or before t0 gives NaN."""
        length = self.x if self.by_length else growth.length_at(self.x, *self.life.growth)
        return np.where(length > 0, length, np.nan)

    @property
    def weight(self) -> Array:
        """The wet weights (g)."""
        return self.life.weight_at(self.length)


def lives_of(block: Block) -> list[Life]:
    """Return each parameter set of a block's first stock."""
    _, n_sets = block.shape
    lives = [Life() for _ in range(n_sets)]
    for name, values in block.values.items():
        for index, life in enumerate(lives):
            if not np.isnan(values[0, index]):
                life[name] = float(values[0, index])
    return lives


def typical_life(block: Block) -> Life:
    """Return the median of each input over the parameter sets of a block that holds one stock."""
    return Life({name: float(np.nanmedian(values)) for name, values in block.values.items()})
