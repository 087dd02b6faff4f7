"""Many fish as a few classes, which is all that most of the fits need."""

from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array

_MOST_KEPT = 20


class Classes(NamedTuple):
    x: Array
    mean: Array  # of y
    n: Array


def by_value(x: Array, y: Array) -> Classes:
    values, places, n = np.unique(x, return_inverse=True, return_counts=True)
    return Classes(values, np.bincount(places, y) / n, n.astype(float))


def means(x: Array, y: Array) -> list[tuple[float, float]]:
    """The means of x and y in a few equal steps of x, to stand for the fish in a chart."""
    steps = x if len(np.unique(x)) <= _MOST_KEPT else ((x - x.min()) / np.ptp(x) * (_MOST_KEPT - 1)).round()
    pairs = zip(by_value(steps, x).mean, by_value(steps, y).mean, strict=True)
    return [(float(f"{one:.4g}"), float(f"{other:.3g}")) for one, other in pairs]
