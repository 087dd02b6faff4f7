"""Von Bertalanffy growth and body weight.

linf is the asymptotic length (cm), k is the growth rate (1/yr), and t0 is the age at zero length (yr).
"""

from typing import TypeVar

import numpy as np

from mtool_core.base.arrays import Array

Number = TypeVar("Number", Array, float)

DRY_FRACTION = 0.2  # dry weight as a share of wet weight, assumed when dry weight is derived


def length_at(age: Array | float, linf: Array | float, k: Array | float, t0: Array | float) -> Array:
    """Return the length (cm) at an age (yr): L = linf·(1 − exp(−k·(age − t0))).

    The length is zero at t0, and negative before it.

    Examples
    --------
    >>> print(length_at(5, linf=100, k=0.2, t0=0).round(1))  # 100·(1 − exp(−1))
    63.2
    """
    return np.asarray(-linf * np.expm1(-k * (age - t0)))


def age_at(length: Array | float, linf: Array | float, k: Array | float, t0: Array | float) -> Array:
    """Return the age (yr) at a length (cm): age = t0 − ln(1 − length/linf)/k.

    The age is NaN for a length of linf or more, which the curve never reaches.

    Examples
    --------
    >>> print(age_at(50, linf=100, k=0.2, t0=0).round(2))  # ln(2)/0.2
    3.47
    """
    relative_length = np.asarray(length / linf)
    relative_length = np.where(relative_length < 1, relative_length, np.nan)
    return np.asarray(t0 - np.log1p(-relative_length) / k)


def weight_at(length: Number, lw_a: Number | float, lw_b: Number | float) -> Number:
    """Return the wet weight (g) at a length (cm): W = lw_a·length^lw_b.

    The coefficient lw_a must be the one for grams and centimetres. The exponent lw_b has no unit.

    Examples
    --------
    >>> round(weight_at(30.0, lw_a=0.01, lw_b=3), 1)
    270.0
    """
    return lw_a * length**lw_b
