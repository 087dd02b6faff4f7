"""Where a curve is made to equal its target."""

import math
from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.remedies import Remedy
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.fish import Life
from mtool_core.schedules.rates import CurveRate

ANCHORS = ("scale_ages", "scale_age", "scale_length")
MAX_CLASSES = 5000
_CHOOSE_AGES = Remedy("choose the ages to scale over", "scale_ages")
MATURE_SHARE_OF_LINF = 0.66


def classes(first: float, last: float, step: float, origin: float) -> Array:
    """The ages from `first` to `last` inclusive, on the grid that passes through `origin`."""
    start, stop = math.ceil((first - origin) / step - 1e-6), math.floor((last - origin) / step + 1e-6)
    if stop - start >= MAX_CLASSES:
        raise InputError(
            f"Ages {first:g} to {last:g} in steps of {step:g} make over {MAX_CLASSES} classes. Use a longer step."
        )
    return (origin + step * np.arange(start, stop + 1.0)).round(12) + 0.0


@dataclass(frozen=True)
class Anchor:
    """The ages whose plain mean M equals the target, or the one length at which M does."""

    ages: Array | None = None
    length: float | None = None

    def __str__(self) -> str:
        if self.ages is None:
            return f"at {self.length:g} cm"
        return (
            f"at age {self.ages[0]:g}"
            if len(self.ages) == 1
            else f"over ages {self.ages[0]:g} to {self.ages[-1]:g}"
        )

    def level(self, rate: CurveRate) -> float:
        m = rate.at_lengths(np.array([self.length])) if self.ages is None else rate.at_ages(self.ages)
        if np.isnan(m).any():
            where = "there" if self.ages is None else f"at age {self.ages[np.isnan(m)][0]:g}"
            raise InputError(
                f"cannot be scaled {self}, as it is undefined {where}; choose another place to scale it"
            )
        return float(m.mean())


def anchors_given(choices: CurveChoices) -> list[str]:
    return [name for name in ANCHORS if getattr(choices, name) is not None]


def find_anchor(choices: CurveChoices, typical: Life, step: float) -> Anchor:
    """The user's choice, or else maturity to tmax (Porch's rule in Brodziak et al. 2011)."""
    if len(given := anchors_given(choices)) > 1:
        raise InputError(
            f"can be scaled in only one way, but {len(given)} are chosen. Give ages, one age or one length to scale at"
        )
    if choices.scale_length is not None:
        return Anchor(length=choices.scale_length)
    if choices.scale_age is not None:
        return Anchor(np.array([choices.scale_age]))
    first, last = choices.scale_ages or (_first_age(typical), _last_age(choices, typical))
    origin = choices.ages[0] if choices.ages else 0
    ages = classes(max(first, 0), last, step, origin)
    if not len(ages) and not choices.scale_ages and first <= last:  # both fall within one class
        ages = classes(max(last - step, 0), last, step, origin)[-1:]
    if not len(ages):
        start = f"{first:g}" if choices.scale_ages else f"maturity ({first:.3g})"
        raise InputError(f"cannot be scaled, because no age lies between {start} and {last:g}", _CHOOSE_AGES)
    return Anchor(ages)


def _first_age(life: Life) -> float:
    if (age := life.age_at_maturity) is not None:
        return age
    if not life.has_growth:
        raise InputError("needs tm, or growth, or the ages to scale over", _CHOOSE_AGES)
    return life.age_at(MATURE_SHARE_OF_LINF * life["linf"])


def _last_age(choices: CurveChoices, life: Life) -> float:
    if "tmax" not in life and not choices.ages:
        raise InputError("needs tmax, or the ages to scale over", _CHOOSE_AGES)
    return life["tmax"] if "tmax" in life or not choices.ages else choices.ages[1]
