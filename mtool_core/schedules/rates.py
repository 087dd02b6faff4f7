"""A model with its parameters settled, evaluated over age classes or at lengths."""

from dataclasses import dataclass, replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.estimators.evaluation import LARGEST_M, SMALLEST_M
from mtool_core.schedules.fish import Life, ModelledFish
from mtool_core.schedules.models import CurveModel, Parameters

# Tanh-sinh quadrature on [0, 1]. It stays accurate when M is steep at one end, as it is just after t0.
POINTS_IN_A_MEAN = 161
_T = np.linspace(-3.2, 3.2, POINTS_IN_A_MEAN)
_NODES = 1 / (1 + np.exp(-np.pi * np.sinh(_T)))
_WEIGHTS = np.cosh(_T) / np.cosh(np.pi / 2 * np.sinh(_T)) ** 2
_WEIGHTS /= _WEIGHTS.sum()


@dataclass(frozen=True)
class CurveRate:
    """With several parameter sets it is the mean of their curves. NaN marks where M is undefined."""

    model: CurveModel
    sets: list[tuple[Life, Parameters]]
    timing: str
    step: float
    min_length: float | None = None  # smaller fish are taken to be this long

    def at_lengths(self, lengths: Array) -> Array:
        return np.mean(
            [self._instant(ModelledFish(life, lengths, by_length=True), p) for life, p in self.sets], axis=0
        )

    def at_ages(self, ages: Array) -> Array:
        """M of the age classes that begin at `ages`."""
        if self.timing == "mean":
            return np.mean([self._class_means(life, p, ages) for life, p in self.sets], axis=0)
        return np.mean(
            [self._instant(ModelledFish(life, ages + self.offset), p) for life, p in self.sets], axis=0
        )

    @property
    def offset(self) -> float:
        """How far into a class the earliest age that matters lies."""
        return self.step / 2 if self.timing == "mid" else 0

    def youngest(self, life: Life) -> float:
        """The age below which M is held at that of the smallest length."""
        if self.min_length is None:
            return -np.inf
        if np.isnan(age := life.age_at(self.min_length)):
            raise InputError(f"needs the smallest length ({self.min_length:g} cm) to be below linf")
        return age

    def _instant(self, fish: ModelledFish, p: Parameters) -> Array:
        if self.min_length is not None:
            least = self.min_length if fish.by_length else self.youngest(fish.life)
            fish = replace(fish, x=np.maximum(fish.x, least))
        with np.errstate(all="ignore"):
            m = self.model.rate(fish, p)
        return np.where((m > SMALLEST_M) & (m < LARGEST_M), m, np.nan)

    def _class_means(self, life: Life, p: Parameters, ages: Array) -> Array:
        with np.errstate(all="ignore"):
            kinks = sorted(
                kink for kink in (*self.model.kinks(life, p), self.youngest(life)) if np.isfinite(kink)
            )
        ends = ages + self.step
        edges = np.stack([ages, *(np.clip(kink, ages, ends) for kink in kinks), ends], axis=1)
        widths = np.diff(edges, axis=1)
        m = self._instant(ModelledFish(life, edges[:, :-1, None] + widths[:, :, None] * _NODES), p)
        means = ((m @ _WEIGHTS) * widths).sum(axis=1) / widths.sum(axis=1)
        return np.where(np.isnan(self._instant(ModelledFish(life, ages), p)), np.nan, means)
