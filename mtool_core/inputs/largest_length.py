"""Inputs from the largest length seen (Froese & Binohlan 2000; t0 after Pauly 1979). Lengths are in cm."""

import numpy as np

from mtool_core.base.arrays import Array

LINF_LOG_SD = 0.074 * np.log(10)  # of ln linf, given lmax


def linf_from(lmax: Array) -> Array:
    return np.asarray(10 ** (0.044 + 0.9841 * np.log10(lmax)))


def lm_from(linf: Array) -> Array:
    return np.asarray(10 ** (-0.0782 + 0.8979 * np.log10(linf)))


def t0_from(linf: Array, k: Array) -> Array:
    return np.asarray(-(10 ** (-0.3922 - 0.2752 * np.log10(linf) - 1.038 * np.log10(k))))
