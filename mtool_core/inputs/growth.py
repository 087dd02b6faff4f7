"""Von Bertalanffy growth and body weight."""

from typing import TypeVar

import numpy as np

from mtool_core.base.arrays import Array

Number = TypeVar("Number", Array, float)

DRY_FRACTION = 0.2


def length_at(age: Array | float, linf: Array | float, k: Array | float, t0: Array | float) -> Array:
    """Length in cm. It is not positive at or before t0."""
    return np.asarray(-linf * np.expm1(-k * (age - t0)))


def age_at(length: Array | float, linf: Array | float, k: Array | float, t0: Array | float) -> Array:
    """Age in years; NaN for a length that is never reached."""
    share = np.asarray(length / linf)
    return np.asarray(t0 - np.log1p(-np.where(share < 1, share, np.nan)) / k)


def weight_at(length: Number, lw_a: Number | float, lw_b: Number | float) -> Number:
    """Wet weight in g."""
    return lw_a * length**lw_b
