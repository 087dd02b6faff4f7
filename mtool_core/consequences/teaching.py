"""The small models behind the lessons."""

import numpy as np

from mtool_core.base.arrays import Array


def alive(z: float, ages: Array) -> Array:
    """Return exp(−Z·a), the share of a cohort that is left at each age a (yr) under a total mortality Z (1/yr)."""
    return np.exp(-z * ages)


def oldest_in_samples(z: float, size: int, samples: int = 2000, seed: int = 1) -> Array:
    """Return the oldest age (yr) in each of many random samples of `size` fish.

    In a steady population with total mortality Z (1/yr), the probability that all the fish of a sample
    are younger than age a is

        P = (1 − exp(−Z·a))^size

    Each sample draws P at random, and solves for a = −ln(1 − P^(1/size)) / Z.

    Examples
    --------
    >>> round(float(np.median(oldest_in_samples(z=0.2, size=200))))
    28
    """
    probabilities = np.random.default_rng(seed).uniform(1e-12, 1, samples)
    return -np.log(-np.expm1(np.log(probabilities) / size)) / z
