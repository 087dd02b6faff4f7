"""The standard normal distribution function and its inverse.

Importing scipy.special takes a quarter of a second, as long as all the rest of `mtool prior`.
The few values that one stock needs therefore come from the standard library.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from mtool_core.base.arrays import Array

_MOST_WITHOUT_SCIPY = 2000  # values in one array
_LARGEST_BELOW_ONE = 1 - 2**-53
_quantile = NormalDist().inv_cdf


def ndtr(z: Array) -> Array:
    """Return the probability that a standard normal variable is below z: Φ(z) = erfc(−z/√2) / 2.

    Examples
    --------
    >>> ndtr(np.array([0, 1.96])).round(3).tolist()
    [0.5, 0.975]
    """
    if z.size > _MOST_WITHOUT_SCIPY:
        from scipy import special

        return special.ndtr(z)
    return 0.5 * _apply_to_each(math.erfc, z * -math.sqrt(0.5))


def ndtri(q: Array) -> Array:
    """Return the z for which Φ(z) = q. The probability q must be above 0.

    Rounding can bring q to 1. That counts as the largest number below 1, so z stays finite.

    Examples
    --------
    >>> ndtri(np.array([0.5, 0.975])).round(2).tolist()
    [0.0, 1.96]
    """
    q = np.minimum(q, _LARGEST_BELOW_ONE)
    if q.size > _MOST_WITHOUT_SCIPY:
        from scipy import special

        return special.ndtri(q)
    return _apply_to_each(_quantile, q)


def _apply_to_each(function: Callable[[float], float], values: Array) -> Array:
    results = map(function, values.ravel().tolist())
    return np.fromiter(results, float, values.size).reshape(values.shape)
