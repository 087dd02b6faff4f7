"""Choose the anchor of a curve: the ages, or the length, at which it is made to equal its target."""

import math
from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import rounded_age
from mtool_core.base.remedies import Remedy
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.fish import Life
from mtool_core.schedules.rates import CurveRate

ANCHORS = ("scale_ages", "scale_age", "scale_length")  # the choices that set an anchor
MAX_CLASSES = 5000
MATURE_SHARE_OF_LINF = 0.66  # stands for lm/linf when maturity is unknown
_ROUNDING_ERROR = 1e-6  # in steps
_CHOOSE_AGES = Remedy("choose the ages to scale over", "scale_ages")


def classes(first: float, last: float, step: float, origin: float) -> Array:
    """Return the values of origin + i·step, for whole numbers i, that lie from `first` to `last` inclusive.

    Examples
    --------
    >>> classes(2.5, 5, step=1, origin=0).tolist()
    [3.0, 4.0, 5.0]
    """
    first_index = math.ceil((first - origin) / step - _ROUNDING_ERROR)
    last_index = math.floor((last - origin) / step + _ROUNDING_ERROR)
    if last_index - first_index >= MAX_CLASSES:
        raise InputError(
            f"Ages {rounded_age(first)} to {rounded_age(last)} in steps of {rounded_age(step)} give more than "
            f"{MAX_CLASSES} age classes, which is the limit. Use a longer step."
        )
    values = origin + step * np.arange(first_index, last_index + 1.0)
    return values.round(12) + 0.0  # adding 0.0 turns −0.0 into 0.0


@dataclass(frozen=True)
class Anchor:
    """The place at which a curve equals its target. It has either ages or a length.

    Attributes
    ----------
    ages
        The age classes (yr) whose plain mean M equals the target. The mean is not weighted by numbers of fish.
    length
        The length (cm) at which M equals the target.
    """

    ages: Array | None = None
    length: float | None = None

    def __str__(self) -> str:
        if self.ages is None:
            return f"at {self.length:g} cm"
        if len(self.ages) == 1:
            return f"at age {rounded_age(self.ages[0])}"
        return f"over ages {rounded_age(self.ages[0])} to {rounded_age(self.ages[-1])}"

    def level(self, rate: CurveRate) -> float:
        """Return the mean of an unscaled curve at this anchor."""
        m = rate.at_lengths(np.array([self.length])) if self.ages is None else rate.at_ages(self.ages)
        if np.isnan(m).any():
            where = "there" if self.ages is None else f"at age {rounded_age(self.ages[np.isnan(m)][0])}"
            raise InputError(
                f"cannot be scaled {self}, because it gives no M {where}. Choose other ages or another length for the scaling"
            )
        return float(m.mean())


def anchors_given(choices: CurveChoices) -> list[str]:
    """Return the names of those choices in `ANCHORS` that the user has set."""
    return [name for name in ANCHORS if getattr(choices, name) is not None]


def find_anchor(choices: CurveChoices, typical: Life, step: float) -> Anchor:
    """Return the anchor that the user chose, or else the age classes from maturity to tmax.

    Scaling by the mean over a range of ages is Porch's rule in Brodziak et al. (2011).

    Examples
    --------
    >>> print(find_anchor(CurveChoices(), Life(tm=4.5, tmax=20), step=1))
    over ages 5 to 20
    """
    n_given = len(anchors_given(choices))
    if n_given > 1:
        raise InputError(
            "can be scaled in only one way: over a range of ages, at one age, or at one length. "
            f"You gave {n_given} of these. Keep only one"
        )
    if choices.scale_length is not None:
        return Anchor(length=choices.scale_length)
    if choices.scale_age is not None:
        return Anchor(np.array([choices.scale_age]))

    origin = choices.ages[0] if choices.ages else 0  # so that these classes line up with the curve's
    if choices.scale_ages:
        first, last = choices.scale_ages
        ages = classes(max(first, 0), last, step, origin)
        first_in_words = f"{first:g}"
    else:
        first, last = _first_adult_age(typical), _last_age(choices, typical)
        ages = classes(max(first, 0), last, step, origin)
        if not len(ages) and first <= last:  # both lie within one class, so use that class
            ages = classes(max(last - step, 0), last, step, origin)[-1:]
        first_in_words = f"maturity ({first:.3g})"
    if not len(ages):
        raise InputError(
            f"cannot be scaled, because no age lies between {first_in_words} and {last:g}", _CHOOSE_AGES
        )
    return Anchor(ages)


def _first_adult_age(life: Life) -> float:
    if life.age_at_maturity is not None:
        return life.age_at_maturity
    if not life.has_growth:
        raise InputError(
            "needs tm or the growth parameters. mtool uses them to find the adult ages, "
            "over which the mean of the curve must equal the target M",
            _CHOOSE_AGES,
        )
    return life.age_at(MATURE_SHARE_OF_LINF * life["linf"])


def _last_age(choices: CurveChoices, life: Life) -> float:
    if "tmax" in life:
        return life["tmax"]
    if choices.ages:
        return choices.ages[1]
    raise InputError(
        "needs tmax. mtool uses it to find the adult ages, over which the mean of the curve must equal the target M",
        _CHOOSE_AGES,
    )
