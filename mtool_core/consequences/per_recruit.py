"""Yield and spawning biomass per recruit, with knife-edge selection and maturity."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mtool_core.analysis.results import Result
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.inputs.growth import length_at
from mtool_core.inputs.life_history import DEFAULT_LW_B, terms
from mtool_core.schedules.fish import Life, typical_life

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class Cohort:
    """Recruits at `edges[0]` that live to `edges[-1]`, with M constant between edges. Weight is a share of winf.

    With `plus_group` they live on past that age at its M, and go on growing.
    """

    def __init__(
        self, life: Life, edges: Array, m: Array, capture: float, maturity: float, plus_group: bool = False
    ) -> None:
        if not edges[0] <= capture < edges[-1] or maturity >= edges[-1]:
            raise InputError(
                f"The ages at first capture and at maturity must lie from {edges[0]:g} to below {edges[-1]:g}."
            )
        span = edges[-1] - capture  # the pieces are finest just after first capture, where a high F acts
        cuts = np.unique(
            [
                *edges,
                maturity,
                *np.linspace(edges[0], edges[-1], 20),
                *(capture + span * np.linspace(0, 1, 30) ** 3),
            ]
        )
        cuts = cuts[cuts >= edges[0]]
        if plus_group:  # followed until exp(−40) of it is left
            older = edges[-1] + 40 / m[-1] * np.geomspace(1e-4, 1, 40)
            cuts, edges, m = np.append(cuts, older), np.append(edges, older[-1]), np.append(m, m[-1])
        half = np.diff(cuts)[:, None] / 2
        ages = (cuts[:-1, None] + half * (_NODES + 1)).ravel()
        hazard = np.interp(ages, edges, np.concatenate([[0], np.cumsum(m * np.diff(edges))]))
        weight = np.maximum(length_at(ages, 1, life["k"], life["t0"]), 0) ** life.get("lw_b", DEFAULT_LW_B)
        self._biomass = (half * _WEIGHTS).ravel() * weight * np.exp(-hazard)
        self._exposure, self._mature = np.maximum(ages - capture, 0), ages > maturity
        self.highest_f = 30 * float(m[int(np.searchsorted(edges, capture, "right")) - 1])
        if not min(self._biomass @ self._mature, self._biomass @ self._exposure) > 1e-200:
            raise InputError("At this M no fish survive to be caught or to spawn.")

    def _fished(self, f: Array | float) -> Array:
        return self._biomass * np.exp(-np.multiply.outer(f, self._exposure))

    def yield_at(self, f: Array | float) -> Array:
        return f * (self._fished(f) @ (self._exposure > 0))

    def spawning_ratio(self, f: Array | float) -> Array:
        """Spawning biomass per recruit as a share of the unfished."""
        return self._fished(f) @ self._mature / (self._biomass @ self._mature)

    def _slope(self, f: float) -> float:
        return float(self._fished(f) @ ((self._exposure > 0) - f * self._exposure))

    def reference_points(self, ratio: float) -> dict[str, float | None]:
        """None where the point does not exist below 30 times M, as when yield never falls."""
        from scipy.optimize import brentq

        conditions: dict[str, Callable[[float], Any]] = {
            "F0.1": lambda f: self._slope(f) - 0.1 * self._slope(0),
            "Fmax": self._slope,
            f"F{ratio:.0%}": lambda f: self.spawning_ratio(f) - ratio,
        }
        top = self.highest_f
        return {name: brentq(g, 0, top, xtol=1e-12) if g(top) < 0 else None for name, g in conditions.items()}


def cohorts(result: Result, by_age: bool, capture: float) -> list[Cohort]:
    """The stock at the 2.5%, 50% and 97.5% points of its prior. Reference points rise with M, so these bound them."""
    life = typical_life(result.block)
    if missing := [name for name in ("tmax", "k", "linf", "t0") if name not in life]:
        raise InputError(
            f"Per-recruit analysis needs {terms(missing)}. Enter the stock's inputs, or pick an example."
        )
    if "tm" not in life and "lm" not in life:
        raise InputError(
            "Spawning biomass needs the age or length at maturity (tm or lm). Add one to the stock's inputs."
        )
    if math.isnan(maturity := life["tm"] if "tm" in life else life.age_at(life["lm"])):
        raise InputError("Spawning biomass needs lm to be below linf.")
    prior, edges = result.final, np.array([0, life["tmax"]])
    shape: Array = np.ones(1)
    if by_age:
        curve = result.schedule_with(axis="age", scale_all=True, target_m=None)
        defined = np.flatnonzero(~np.isnan(curve.m))
        if not len(defined) or len(defined) != len(curve.m) - defined[0]:
            raise InputError(
                f"{curve.main.name} is undefined at old ages. Choose another curve on the M at age page."
            )
        edges, shape = np.append(curve.x[defined], curve.x[-1] + curve.step), curve.m[defined] / prior.median
    plus_group = result.analysis.per_recruit.plus_group
    return [
        Cohort(life, edges, shape * m, capture, maturity, plus_group)
        for m in (prior.q025, prior.median, prior.q975)
    ]
