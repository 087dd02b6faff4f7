"""Group many fish into a few classes, which is all that most of the fits need."""

from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array

_MOST_POINTS_IN_A_CHART = 20


class Classes(NamedTuple):
    """Fish that are grouped by one measurement x, such as age.

    Attributes
    ----------
    x
        The distinct values of x, in rising order. Each is one class.
    mean
        The mean of a second measurement y in each class.
    n
        The number of fish in each class.
    """

    x: Array
    mean: Array
    n: Array


def by_value(x: Array, y: Array) -> Classes:
    """Return one class for each distinct value of x, with the mean of y in it.

    Examples
    --------
    >>> classes = by_value(np.array([1.0, 2, 1]), np.array([10.0, 20, 14]))
    >>> classes.x.tolist(), classes.mean.tolist(), classes.n.tolist()
    ([1.0, 2.0], [12.0, 20.0], [2.0, 1.0])
    """
    values, class_of_each_fish, counts = np.unique(x, return_inverse=True, return_counts=True)
    sums = np.bincount(class_of_each_fish, y)
    return Classes(values, sums / counts, counts.astype(float))


def means(x: Array, y: Array) -> list[tuple[float, float]]:
    """Return at most 20 rounded points (mean x, mean y), which stand for the fish in a chart.

    If x has more distinct values than that, the fish are grouped in equal steps of x. No fit uses these points.
    """
    if len(np.unique(x)) <= _MOST_POINTS_IN_A_CHART:
        bins = x
    else:
        bins = ((x - x.min()) / np.ptp(x) * (_MOST_POINTS_IN_A_CHART - 1)).round()
    points = zip(by_value(bins, x).mean, by_value(bins, y).mean, strict=True)
    return [(float(f"{mean_x:.4g}"), float(f"{mean_y:.3g}")) for mean_x, mean_y in points]
