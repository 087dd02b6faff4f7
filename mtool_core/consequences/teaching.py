"""The small models behind the lessons."""

import numpy as np

from mtool_core.base.arrays import Array


def alive(z: float, ages: Array) -> Array:
    """The share of a cohort left at each age under a constant total mortality."""
    return np.exp(-z * ages)


def oldest_in_samples(z: float, size: int, samples: int = 2000, seed: int = 1) -> Array:
    """The oldest age in each of many random samples from a steady population, by inverting (1 − exp(−z·a))^size."""
    chance = np.random.default_rng(seed).uniform(1e-12, 1, samples)
    return -np.log(-np.expm1(np.log(chance) / size)) / z
