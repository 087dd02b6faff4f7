"""The adult ages of a Stock Synthesis model.

A prior for M describes adults. In a model whose M changes with age, it must not be put on a juvenile age.

    adult ages = the model's ages from tm to tmax (or to its last age, if that is lower)
    adult M    = the mean of M over those ages, without weights

tm is the model's own age at 50% maturity, or the age at which its fish reach lm, or else the user's.
"""

import math

import numpy as np

from mtool_core.analysis.results import Result
from mtool_core.base.arrays import Array
from mtool_core.ss3.model import Ss3Model

_ROUNDING = 1e-9


def age_at_maturity(model: Ss3Model, result: Result) -> float | None:
    """Return the females' tm (yr), or None if neither the model nor the user gives it.

    From a length at maturity, tm = t0 − ln(1 − lm/linf) / k.
    """
    for inputs in (model.inputs("female"), _first_values(result)):
        if "tm" in inputs:
            return inputs["tm"]
        if {"linf", "k", "t0", "lm"} <= inputs.keys() and inputs["lm"] < inputs["linf"]:
            return inputs["t0"] - math.log(1 - inputs["lm"] / inputs["linf"]) / inputs["k"]
    return None


def adult_ages(model: Ss3Model, result: Result) -> list[int] | None:
    """Return the adult ages, in the model's steps, or None if the age at maturity is unknown."""
    tm = age_at_maturity(model, result)
    if tm is None:
        return None
    step, nages = model.data.step, model.data.nages
    first = min(max(math.ceil(tm / step - _ROUNDING), 0), nages)
    tmax = _first_values(result).get("tmax", nages * step)
    last = min(max(math.floor(tmax / step + _ROUNDING), first), nages)
    return list(range(first, last + 1))


def is_juvenile(age: float, model: Ss3Model, result: Result) -> bool:
    """Return whether fish are known to be immature for the whole of the step that starts at this age (in steps)."""
    tm = age_at_maturity(model, result)
    return tm is not None and (age + 1) * model.data.step <= tm and age < model.data.nages


def typical_adult_age(m_at_age: Array, ages: list[int]) -> int:
    """Return the one of `ages` at which M is closest to its mean over them.

    Examples
    --------
    >>> typical_adult_age(np.array([0.9, 0.5, 0.32, 0.2, 0.18]), [1, 2, 3, 4])
    2
    """
    adult_m = m_at_age[ages]
    return ages[np.argmin(np.abs(adult_m - adult_m.mean()))]


def _first_values(result: Result) -> dict[str, float]:
    return {name: values[0] for name, values in result.stock.values.items() if values[0] is not None}
