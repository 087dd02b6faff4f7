"""Yield and spawning biomass per recruit, with knife-edge selection and maturity.

For one recruit at age a_r, fished at the rate F (1/yr) from the age at first capture a_c:

    N(a) = exp(−∫ M − F·max(a − a_c, 0))    the proportion alive, with M integrated from a_r to a
    w(a) = (1 − exp(−k·(a − t0)))^b         weight as a share of the asymptotic weight, and 0 before t0

    yield per recruit            = F·∫ N(a)·w(a) da, over the ages above a_c
    spawning biomass per recruit =   ∫ N(a)·w(a) da, over the ages above maturity

Ages are in years. M and the growth coefficient k are in 1/yr, and b is the exponent of the length–weight curve.
The integrals are calculated numerically, so that M may vary with age.
"""

import math
from collections.abc import Callable

import numpy as np

from mtool_core.analysis.results import Result
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.inputs.growth import length_at
from mtool_core.inputs.life_history import DEFAULT_LW_B, terms
from mtool_core.schedules.fish import Life, typical_life

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)  # Gauss–Legendre quadrature from −1 to 1
_PLUS_GROUP_MORTALITY = 40  # the plus group is followed until exp(−40) of it is left
_HIGHEST_F_OVER_M = 30
_NO_BIOMASS = 1e-200


class Cohort:
    """One recruit, followed through its life. The module's docstring gives the equations.

    Parameters
    ----------
    life
        The life history, with k and t0, and optionally lw_b.
    edges
        The edges of the age classes (yr). Fish recruit at the first, and live until the last.
    m
        M (1/yr) in each class.
    capture, maturity
        The ages at first capture and at maturity (yr).
    plus_group
        If True, fish live on after the last edge with the M of the last class, and continue to grow.

    Attributes
    ----------
    highest_f
        The highest F (1/yr) at which reference points are sought: 30 times the M at first capture.

    Examples
    --------
    These fish have their full weight from the start, so yield is F/(F + M) and the spawning ratio is M/(F + M).

    >>> cohort = Cohort(Life(k=1, t0=-50), np.array([0.0, 10]), np.array([0.2]), 0, 0, plus_group=True)
    >>> print(f"{cohort.yield_at(0.6):.2f} {cohort.spawning_ratio(0.6):.2f}")
    0.75 0.25
    >>> round(cohort.reference_points(0.4)["F40%"], 3)
    0.3
    """

    def __init__(
        self, life: Life, edges: Array, m: Array, capture: float, maturity: float, plus_group: bool = False
    ) -> None:
        if not edges[0] <= capture < edges[-1] or maturity >= edges[-1]:
            raise InputError(
                f"The age at first capture and the age at maturity must each be at least {edges[0]:g} "
                f"and below {edges[-1]:g}."
            )
        cuts = _integration_cuts(edges, capture, maturity)
        if plus_group:
            older_ages = edges[-1] + _PLUS_GROUP_MORTALITY / m[-1] * np.geomspace(1e-4, 1, 40)
            cuts = np.append(cuts, older_ages)
            edges = np.append(edges, older_ages[-1])
            m = np.append(m, m[-1])
        ages, age_widths = _quadrature(cuts)
        cumulative_m = np.interp(ages, edges, np.concatenate([[0], np.cumsum(m * np.diff(edges))]))
        relative_length = np.maximum(length_at(ages, 1, life["k"], life["t0"]), 0)
        relative_weight = relative_length ** life.get("lw_b", DEFAULT_LW_B)

        # Each array has a value for each of the ages, so an integral over age is a sum.
        self._unfished_biomass = age_widths * relative_weight * np.exp(-cumulative_m)  # N(a)·w(a)·da at F = 0
        self._years_fished = np.maximum(ages - capture, 0)
        self._is_selected = self._years_fished > 0
        self._is_mature = ages > maturity

        class_at_capture = int(np.searchsorted(edges, capture, "right")) - 1
        self.highest_f = _HIGHEST_F_OVER_M * float(m[class_at_capture])
        spawners = self._unfished_biomass @ self._is_mature
        catchable = self._unfished_biomass @ self._years_fished
        if not min(spawners, catchable) > _NO_BIOMASS:
            raise InputError(
                "At this M no fish survive to be caught or to spawn. Check M and the ages at first capture and at maturity."
            )

    def _biomass(self, f: Array | float) -> Array:
        return self._unfished_biomass * np.exp(-np.multiply.outer(f, self._years_fished))

    def yield_at(self, f: Array | float) -> Array:
        """Return the yield per recruit at each F (1/yr), as a share of the asymptotic weight."""
        return f * (self._biomass(f) @ self._is_selected)

    def spawning_ratio(self, f: Array | float) -> Array:
        """Return the spawning biomass per recruit at each F (1/yr), as a share of that without fishing."""
        return self._biomass(f) @ self._is_mature / (self._unfished_biomass @ self._is_mature)

    def _yield_slope(self, f: float) -> float:
        """Return the derivative of yield with respect to F: ∫ N(a)·w(a)·(1 − F·(a − a_c)) da, above a_c."""
        return float(self._biomass(f) @ (self._is_selected - f * self._years_fished))

    def reference_points(self, ratio: float) -> dict[str, float | None]:
        """Return three reference points for F (1/yr) by name.

        At F0.1 the slope of yield is a tenth of its slope at F = 0. At Fmax the yield is highest.
        At the third, such as F40% for a `ratio` of 0.4, the spawning ratio equals `ratio`.
        A point is None if it does not exist below `highest_f`, as when yield never falls.
        """
        slope_at_zero = self._yield_slope(0)
        return {
            "F0.1": self._f_at_zero_of(lambda f: self._yield_slope(f) - 0.1 * slope_at_zero),
            "Fmax": self._f_at_zero_of(self._yield_slope),
            f"F{ratio:.0%}": self._f_at_zero_of(lambda f: float(self.spawning_ratio(f)) - ratio),
        }

    def _f_at_zero_of(self, falling_function: Callable[[float], float]) -> float | None:
        from scipy.optimize import brentq

        if falling_function(self.highest_f) < 0:
            return brentq(falling_function, 0, self.highest_f, xtol=1e-12)
        return None


def _integration_cuts(edges: Array, capture: float, maturity: float) -> Array:
    """Return ages that cut the life into short pieces, within which M, selection and maturity do not change."""
    evenly_spaced = np.linspace(edges[0], edges[-1], 20)
    # These pieces are shortest just after first capture, where a high F removes the fish quickly.
    after_capture = capture + (edges[-1] - capture) * np.linspace(0, 1, 30) ** 3
    cuts = np.unique([*edges, maturity, *evenly_spaced, *after_capture])
    return cuts[cuts >= edges[0]]


def _quadrature(cuts: Array) -> tuple[Array, Array]:
    """Return the ages at which to evaluate an integrand, and the width (yr) that each age stands for."""
    half_widths = np.diff(cuts)[:, None] / 2
    ages = cuts[:-1, None] + half_widths * (_NODES + 1)
    return ages.ravel(), (half_widths * _WEIGHTS).ravel()


def cohorts(result: Result, by_age: bool, capture: float) -> list[Cohort]:
    """Return the stock's cohort at the 2.5%, 50% and 97.5% points of its prior or posterior for M.

    Reference points rise with M, so the first and last cohort give their 95% interval.
    With `by_age`, M follows the stock's curve of M at age, scaled to each point. Otherwise it is constant.
    `capture` is the age at first capture (yr).
    """
    life = typical_life(result.block)
    missing = [name for name in ("tmax", "k", "linf", "t0") if name not in life]
    if missing:
        raise InputError(
            f"Per-recruit analysis needs {terms(missing)}. Enter the stock's inputs, or pick an example."
        )
    maturity = _age_at_maturity(life)
    prior = result.final
    if by_age:
        edges, m_at_age = _m_at_age(result)
        relative_m = m_at_age / prior.median
    else:
        edges, relative_m = np.array([0, life["tmax"]]), np.ones(1)
    plus_group = result.analysis.per_recruit.plus_group
    return [
        Cohort(life, edges, relative_m * m, capture, maturity, plus_group)
        for m in (prior.q025, prior.median, prior.q975)
    ]


def _age_at_maturity(life: Life) -> float:
    if "tm" not in life and "lm" not in life:
        raise InputError(
            "Spawning biomass needs the age or length at maturity (tm or lm). Add one to the stock's inputs."
        )
    age = life["tm"] if "tm" in life else life.age_at(life["lm"])
    if math.isnan(age):
        raise InputError("Spawning biomass needs lm to be below linf. Check both.")
    return age


def _m_at_age(result: Result) -> tuple[Array, Array]:
    """Return the edges of the age classes, and M scaled to the prior's median, from the first class with a value."""
    schedule = result.schedule_with(axis="age", scale_all=True, target_m=None)
    first = int(np.isnan(schedule.m).argmin())
    m = schedule.m[first:]
    if np.isnan(m).any():
        raise InputError(
            f"The curve “{schedule.main.name}” gives no M at old ages. Choose another curve on the “M at age” page."
        )
    return np.append(schedule.x[first:], schedule.x[-1] + schedule.step), m
