"""The standard normal distribution function and its inverse.

Importing scipy.special takes a quarter of a second, as long as all the rest of `mtool prior`.
The few values that one stock needs therefore come from the standard library.
"""

import math
from statistics import NormalDist

import numpy as np

from mtool_core.base.arrays import Array

_FEW = 2000
_quantile = NormalDist().inv_cdf


def ndtr(z: Array) -> Array:
    if z.size > _FEW:
        from scipy import special

        return special.ndtr(z)
    return 0.5 * np.fromiter(map(math.erfc, (z * -math.sqrt(0.5)).ravel().tolist()), float, z.size).reshape(
        z.shape
    )


def ndtri(q: Array) -> Array:
    """For q above 0. Rounding can bring q to 1, which counts as the last number below it."""
    q = np.minimum(q, 1 - 2**-53)
    if q.size > _FEW:
        from scipy import special

        return special.ndtri(q)
    return np.fromiter(map(_quantile, q.ravel().tolist()), float, q.size).reshape(q.shape)
