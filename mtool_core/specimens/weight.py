"""W = a·L^b, by regression in logs."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, first_few
from mtool_core.specimens.classes import means
from mtool_core.specimens.record import Relation

FEWEST_FISH = 10
FAR = 4  # externally studentised residuals


def fit_weight(length: Array, weight: Array, rows: Array) -> Relation:
    """a is not corrected for the bias of logs. `rows` are the fish's places in the file."""
    x, y, n = np.log(length), np.log(weight), len(length)
    if n < FEWEST_FISH or np.ptp(x) == 0:
        raise InputError(f"it needs {FEWEST_FISH} fish, of more than one length, and there are {n}.")
    centred = x - x.mean()
    squares = centred @ centred
    b = centred @ y / squares
    a = np.exp(np.clip(y.mean() - b * x.mean(), -200, 200))
    residuals = y - y.mean() - b * centred
    variance = residuals @ residuals / (n - 2)
    unexplained = np.maximum(1 - 1 / n - centred**2 / squares, 1e-12)
    without_it = np.maximum(((n - 2) * variance - residuals**2 / unexplained) / (n - 3), 1e-18)
    far = np.abs(residuals) / np.sqrt(without_it * unexplained) > FAR
    warnings = [] if 2.5 <= b <= 3.5 else [f"lw_b is {b:.3g}, but is from 2.5 to 3.5 for nearly all fish."]
    if far.any():
        listed = first_few([f"{row:.0f}" for row in np.unique(rows[far])], 20)
        warnings.append(
            f"Far from the length–weight curve, but kept: {counted(int(far.sum()), 'weight')}, in row {listed}."
        )
    relation = Relation(
        n=n,
        method="regression of ln weight on ln length",
        values={"lw_a": a, "lw_b": b, "outliers": far.sum()},
        se={
            "lw_a": a * np.sqrt(variance * (1 / n + x.mean() ** 2 / squares)),
            "lw_b": np.sqrt(variance / squares),
        },
        means=means(length, weight),
        warnings=warnings,
    )
    if len(relation.inputs) < 2:
        raise InputError(f"it gives a {a:.3g} and b {b:.3g}, which no fish has.")
    return relation
