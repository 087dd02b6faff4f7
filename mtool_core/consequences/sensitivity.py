"""How a stock's prior depends on its inputs. Each answer rebuilds the whole prior, derived inputs included."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from statistics import median

import numpy as np

from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.inputs.life_history import INPUTS, term_of
from mtool_core.inputs.stock import Stock, conflicts
from mtool_core.priors.caveats import family_centres
from mtool_core.priors.prior import Prior

SHIFTS = {"temperature": 2.0, "t0": 0.5}  # these have no natural zero, so a percentage would mean nothing
TMAX_FACTORS = (0.5, 0.67, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2)
OWN_FAMILY = {"tmax": "longevity", "k": "growth"}
WIDEST_FACTOR = 30


@dataclass(frozen=True)
class Effect:
    """The prior's median when one input is lowered and raised. None where that is impossible, with the reason."""

    name: str
    change: str
    lowered: float | None
    raised: float | None
    note: str


@dataclass(frozen=True)
class Agreement:
    """The value of an input at which its own family gives the same M as another. None if there is none."""

    name: str
    given: float
    family: str
    needed: float | None
    m: float | None
    note: str


def _changed(stock: Stock, name: str, factor: float = 1, shift: float = 0) -> Stock:
    if name not in INPUTS:
        return replace(
            stock, user_m=tuple(replace(u, m=u.m * factor) if u.id == name else u for u in stock.user_m)
        )
    values = tuple(None if value is None else value * factor + shift for value in stock.values[name])
    return replace(stock, values=stock.values | {name: values})


def _given(stock: Stock, name: str) -> float:
    return median(value for value in stock.values[name] if value is not None)


def _impossible(stock: Stock) -> str:
    for name, values in stock.values.items():
        for value in values:
            if value is not None and value not in INPUTS[name].bounds:
                return f"{term_of(name)} would be {value:.4g}, but must be {INPUTS[name].bounds}."
    return " ".join(conflicts(stock.values).values())


def _prior(result: Result, stock: Stock) -> Prior:
    if reason := _impossible(stock):
        raise InputError(reason)
    return Result(result.analysis, stock, result.sex).prior


def effects(result: Result, share: float = 0.2) -> list[Effect]:
    """Each given input moved down and up by `share`, one at a time; the largest effect first."""
    if not 0 < share < 1:
        raise InputError("The change must be above 0% and below 100%.")
    base, found = result.prior.median, []
    for name in (*result.stock.values, *(own.id for own in result.stock.user_m)):
        medians: list[float | None] = []
        note, shift = "", SHIFTS.get(name, 0)
        for sign in (-1, 1):
            stock = _changed(result.stock, name, 1 if shift else 1 + sign * share, sign * shift)
            try:
                medians.append(_prior(result, stock).median)
            except InputError as error:
                medians.append(None)
                note = error.text
        change = f"±{shift:g} {INPUTS[name].unit}" if shift else f"±{100 * share:g}%"
        found.append(Effect(name, change, medians[0], medians[1], note))
    return sorted(found, key=lambda e: -sum(abs(math.log((m or base) / base)) for m in (e.lowered, e.raised)))


def over_tmax(result: Result, factors: tuple[float, ...] = TMAX_FACTORS) -> dict[float, Prior]:
    """The prior at multiples of the maximum age. Impossible ages, such as those before maturity, are left out."""
    if "tmax" not in result.stock.values:
        raise InputError("The table over maximum ages needs tmax.")
    stocks = [_changed(result.stock, "tmax", factor) for factor in factors]
    priors = {}
    for stock in stocks:
        try:
            priors[_given(stock, "tmax")] = _prior(result, stock)
        except InputError:
            continue
    return priors


def _centres(result: Result, stock: Stock) -> dict[str, float]:
    """Each family's weighted mean of ln M in the composite prior."""
    try:
        parts = Result(result.analysis, stock, result.sex).prior_by("mixture").components
    except InputError:
        return {}
    centres = family_centres((part.family, part.m, part.sd_log, part.weight) for part in parts)
    return {family: log_m for family, (log_m, _, _) in centres.items()}


def _nearest_root(gap: Callable[[float], float]) -> float | None:
    """The root nearest 0, within ± ln WIDEST_FACTOR. A jump, where an estimator drops out, is no root."""
    from scipy.optimize import brentq

    steps = np.linspace(0, math.log(WIDEST_FACTOR), 7).tolist()
    for near, far in pairwise(steps):
        for sign in (1, -1):
            if gap(sign * near) * gap(sign * far) <= 0:
                try:
                    root = float(brentq(gap, sign * near, sign * far, xtol=1e-9))
                except ValueError:  # a family has no value somewhere in between
                    continue
                if abs(gap(root)) < 1e-6:
                    return root
    return None


def agreements(result: Result, name: str) -> list[Agreement]:
    """What `tmax` or `k` would have to be for its family to agree with each other family of the composite prior."""
    if name not in result.stock.values:
        return []
    own, given = OWN_FAMILY[name], _given(result.stock, name)

    @cache
    def centres(log_factor: float) -> dict[str, float]:
        return _centres(result, _changed(result.stock, name, math.exp(log_factor)))

    def agreement(family: str) -> Agreement:
        root = _nearest_root(lambda x: centres(x).get(own, math.nan) - centres(x).get(family, math.nan))
        if root is None:
            return Agreement(
                name,
                given,
                family,
                None,
                None,
                f"No {name} within a factor of {WIDEST_FACTOR} of the given one makes them agree.",
            )
        reason = _impossible(_changed(result.stock, name, math.exp(root)))
        note = f"Impossible: {reason}" if reason else ""
        return Agreement(name, given, family, given * math.exp(root), math.exp(centres(root)[own]), note)

    return [agreement(family) for family in centres(0.0) if family != own and own in centres(0.0)]
