"""Saying in plain words when a composite has several modes, or its families disagree."""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.errors import join
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.priors.basis import SUBJECTS
from mtool_core.priors.distributions import Mixture

SMALLEST_MODE = 0.03  # a peak or a family counts if it holds this share of the prior
_STEPS = np.linspace(-3, 3, 37)


def modes(mixture: Mixture) -> list[float]:
    """The peaks of the density, on the natural or the log scale, whichever shows more."""
    smooth = mixture.sd > 0
    if not smooth.any():
        return []
    centres = np.log(mixture.m[smooth, None]) + mixture.sd[smooth, None] * (
        _STEPS - mixture.sd[smooth, None] / 2
    )
    x = np.exp(np.unique(centres.round(9)))
    x = x[:: len(x) // (2000 if len(centres) <= 500 else 300) + 1]  # each point costs every component
    density = mixture.pdf(x)
    return max((_peaks(mixture, x, values) for values in (density, density * x)), key=len)


def _peaks(mixture: Mixture, x: Array, density: Array) -> list[float]:
    rising = density[1:] > density[:-1]
    valleys = np.flatnonzero(~rising[:-1] & rising[1:]) + 1
    if not len(valleys):
        return [float(x[density.argmax()])]
    masses = np.diff([0, *mixture.cdf(x[valleys]), 1])
    basins = itertools.pairwise([0, *valleys, len(x)])
    return [
        float(x[start + density[start:end].argmax()])
        for (start, end), mass in zip(basins, masses, strict=True)
        if mass >= SMALLEST_MODE
    ]


def family_centres(parts: Iterable[tuple[str, float, float, float]]) -> dict[str, tuple[float, float, float]]:
    """From (family, m, sd, weight): each family's weighted mean of ln M, mean variance and total weight."""
    sums: dict[str, tuple[float, float, float]] = {}
    for family, m, sd, weight in parts:
        log_m, variance, total = sums.get(family, (0, 0, 0))
        sums[family] = (log_m + weight * math.log(m), variance + weight * sd**2, total + weight)
    return {family: (a / total, b / total, total) for family, (a, b, total) in sums.items()}


def disagreement(peaks: list[float], centres: dict[str, tuple[float, float, float]]) -> list[Notice]:
    """At most one warning, naming the families on each side."""

    def named(family: str) -> str:
        return f"{SUBJECTS[family]} ({brief(math.exp(centres[family][0]))})"

    weighty = sorted(
        (f for f in centres if centres[f][2] >= SMALLEST_MODE), key=lambda family: centres[family][0]
    )
    if len(peaks) > 1:
        start = f"The composite has {len(peaks)} peaks, near M = {join(map(brief, peaks))}."
        if len(weighty) < 2:
            cause = "Its components disagree, although nearly all use the same inputs."
        else:
            gaps = [centres[b][0] - centres[a][0] for a, b in itertools.pairwise(weighty)]
            cut = gaps.index(max(gaps)) + 1
            cause = (
                f"The groups of estimators disagree: M from {join(map(named, weighty[:cut]))} is much lower than M from "
                f"{join(map(named, weighty[cut:]))}."
            )
        return [
            Notice(
                "conflict",
                "",
                f"{start} {cause} A single median and SD hide this disagreement. Check the inputs behind each peak.",
            )
        ]
    for low, high in sorted(
        itertools.combinations(weighty, 2), key=lambda p: centres[p[0]][0] - centres[p[1]][0]
    ):
        spread = math.sqrt(centres[low][1] + centres[high][1])
        if spread and centres[high][0] - centres[low][0] > Z95 * spread:
            return [
                Notice(
                    "conflict",
                    "",
                    f"The estimates of M from {named(low)} and from {named(high)} disagree by more than their SDs allow. "
                    "Check their inputs.",
                )
            ]
    return []
