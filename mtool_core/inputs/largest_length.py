"""Inputs that are predicted from the largest length seen.

The coefficients are second-hand: they are those that FishBase's life-history table uses.
"""

import numpy as np

from mtool_core.base.arrays import Array

# The SD of ln linf, given lmax. The standard error of the relation is 0.074 in log10 units.
LINF_LOG_SD = 0.074 * np.log(10)


def linf_from(lmax: Array) -> Array:
    """Return the asymptotic length linf (cm) from the largest length lmax (cm).

        log10(linf) = 0.044 + 0.9841·log10(lmax)

    The source is Froese & Binohlan (2000).

    Examples
    --------
    >>> print(linf_from(np.array(100.0)).round(2))
    102.85
    """
    return np.asarray(10 ** (0.044 + 0.9841 * np.log10(lmax)))


def lm_from(linf: Array) -> Array:
    """Return the length at maturity lm (cm) from the asymptotic length linf (cm).

        log10(lm) = −0.0782 + 0.8979·log10(linf)

    The source is Froese & Binohlan (2000).

    Examples
    --------
    >>> print(lm_from(np.array(102.85)).round(1))
    53.5
    """
    return np.asarray(10 ** (-0.0782 + 0.8979 * np.log10(linf)))


def t0_from(linf: Array, k: Array) -> Array:
    """Return the age at zero length t0 (yr) from the asymptotic length linf (cm) and the growth rate k (1/yr).

        log10(−t0) = −0.3922 − 0.2752·log10(linf) − 1.038·log10(k)

    The source is Pauly (1979). The result is always negative.

    Examples
    --------
    >>> print(t0_from(np.array(102.85), np.array(0.2)).round(3))
    -0.602
    """
    return np.asarray(-(10 ** (-0.3922 - 0.2752 * np.log10(linf) - 1.038 * np.log10(k))))
