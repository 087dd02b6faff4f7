"""Evaluate a model, with given parameters, in age classes or at lengths."""

from dataclasses import dataclass, replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.estimators.evaluation import LARGEST_M, SMALLEST_M
from mtool_core.schedules.fish import Life, ModelledFish
from mtool_core.schedules.models import CurveModel, Parameters

# The mean of f from 0 to 1 is Σ weight·f(node), by tanh-sinh quadrature. The nodes crowd towards both ends,
# so the mean stays accurate when M is steep at one end, as it is just after t0.
POINTS_IN_A_MEAN = 161
_GRID = np.linspace(-3.2, 3.2, POINTS_IN_A_MEAN)
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_GRID)))
_WEIGHTS = np.cosh(_GRID) / np.cosh(np.pi / 2 * np.sinh(_GRID)) ** 2
_WEIGHTS /= _WEIGHTS.sum()


@dataclass(frozen=True)
class CurveRate:
    """A model with its parameters, which gives M before any scaling. M is NaN where it is undefined.

    Attributes
    ----------
    model
        The model.
    sets
        One or more pairs of a life history and the model's parameters. M is the mean of their curves.
    timing
        "start", "mid" or "mean": which M stands for an age class.
    step
        The width of an age class (yr).
    min_length
        Fish below this length (cm) get the M of this length. None means that there is no such limit.

    Examples
    --------
    With M = 0.2 + 1/a, the class from age 1 to 2 has 0.2 + 1/1.5 at its middle, and a mean of 0.2 + ln(2).

    >>> from mtool_core.schedules.models import MODELS
    >>> for timing in ("start", "mid", "mean"):
    ...     rate = CurveRate(MODELS["caddy"], [(Life(), {"A": 0.2, "B": 1})], timing, step=1)
    ...     print(timing, rate.at_ages(np.array([1.0])).round(3))
    start [1.2]
    mid [0.867]
    mean [0.893]
    """

    model: CurveModel
    sets: list[tuple[Life, Parameters]]
    timing: str
    step: float
    min_length: float | None = None

    def at_lengths(self, lengths: Array) -> Array:
        """Return M at each length (cm)."""
        curves = [
            self._at_points(ModelledFish(life, lengths, by_length=True), parameters)
            for life, parameters in self.sets
        ]
        return np.mean(curves, axis=0)

    def at_ages(self, ages: Array) -> Array:
        """Return M of the age classes that begin at `ages` (yr).

        For the class that begins at age a, the timing "start" gives M(a), "mid" gives M(a + step/2),
        and "mean" gives the integral of M from a to a + step, divided by the step.
        """
        curves = []
        for life, parameters in self.sets:
            if self.timing == "mean":
                curves.append(self._class_means(life, parameters, ages))
            else:
                curves.append(self._at_points(ModelledFish(life, ages + self.offset), parameters))
        return np.mean(curves, axis=0)

    def along(self, axis: str, x: Array) -> Array:
        """Return M at `x`, which holds lengths if `axis` is "length" and otherwise ages."""
        return self.at_lengths(x) if axis == "length" else self.at_ages(x)

    @property
    def offset(self) -> float:
        """The time (yr) from the start of an age class to the first age at which M is calculated."""
        return self.step / 2 if self.timing == "mid" else 0

    def youngest(self, life: Life) -> float:
        """Return the age (yr) at `min_length`, below which M is constant. It is −∞ if there is no such limit."""
        if self.min_length is None:
            return -np.inf
        age = life.age_at(self.min_length)
        if np.isnan(age):
            raise InputError(
                f"cannot use the smallest length that you chose ({self.min_length:g} cm), below which M is constant. "
                "That length must be below linf"
            )
        return age

    def _at_points(self, fish: ModelledFish, parameters: Parameters) -> Array:
        """Return M at exactly the fish's ages or lengths."""
        if self.min_length is not None:
            lowest = self.min_length if fish.by_length else self.youngest(fish.life)
            fish = replace(fish, x=np.maximum(fish.x, lowest))
        with np.errstate(all="ignore"):
            m = self.model.rate(fish, parameters)
        return np.where((m > SMALLEST_M) & (m < LARGEST_M), m, np.nan)

    def _class_means(self, life: Life, parameters: Parameters, ages: Array) -> Array:
        """Return the mean M of each age class, which is undefined if M is undefined at the start of the class.

        Quadrature needs a smooth curve, so each class is cut into pieces at the curve's kinks.
        A kink outside a class gives a piece of width 0.
        """
        with np.errstate(all="ignore"):
            kinks = [*self.model.kinks(life, parameters), self.youngest(life)]
        ends = ages + self.step
        cuts = [np.clip(kink, ages, ends) for kink in sorted(filter(np.isfinite, kinks))]
        edges = np.stack([ages, *cuts, ends], axis=1)
        widths = np.diff(edges, axis=1)  # by class and piece
        node_ages = edges[:, :-1, None] + widths[:, :, None] * _NODES  # by class, piece and node
        piece_means = self._at_points(ModelledFish(life, node_ages), parameters) @ _WEIGHTS
        class_means = (piece_means * widths).sum(axis=1) / widths.sum(axis=1)
        m_at_start = self._at_points(ModelledFish(life, ages), parameters)
        return np.where(np.isnan(m_at_start), np.nan, class_means)
