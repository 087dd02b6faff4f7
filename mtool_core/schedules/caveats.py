"""What the user should know about a curve: what it assumes, and where it does not hold."""

import math
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs.growth import length_at
from mtool_core.schedules.curves import Curve, Schedule
from mtool_core.schedules.fish import Life, ModelledFish
from mtool_core.schedules.models import CurveModel, Parameters
from mtool_core.schedules.rates import CurveRate
from mtool_core.schedules.scaling import Anchor

# M explodes in a class that lies within this many years of t0, if it is over this many times M a year later.
NEAR_T0, STEEP = 0.6, 2.0


class Remedies(NamedTuple):
    """Two ways to tame the youngest ages. Either is None where it would not serve."""

    ages: tuple[float, float] | None
    min_length: float | None


def assumptions(model: CurveModel, life: Life, values: Parameters, typed: Parameters) -> list[Notice]:
    warnings = [
        Notice(
            "filled",
            f"params.{model.id}.{name}",
            f"{model.name}: “{item.label}” was not given. mtool assumes that {item.origin}, which gives "
            f"{values[name]:.3g}.",
            Remedy("give your own value", "params", key=f"{model.id}.{name}"),
        )
        for name, item in model.parameters.items()
        if item.assumed and name not in typed
    ]
    if model.id == "chen_watanabe" and values["senescence"] and life["t0"] >= 0:
        message = (
            f"{model.name} gives no age at which M starts to rise again when t0 ≥ 0. "
            "Only the falling part of its curve is used."
        )
        warnings.append(Notice.note("curve", "t0", message))
    return warnings


def outside_fit(rate: CurveRate, x: Array, axis: str) -> list[Notice]:
    estimator = CATALOGUE.get(rate.model.id)
    if estimator and "dry_weight" in estimator.fitted:
        fish = ModelledFish(rate.sets[0][0], x + rate.offset, axis == "length")
        heaviest = estimator.dry_fraction * np.nanmax(fish.weight)
        if heaviest > (limit := estimator.fitted["dry_weight"][1]):
            return [
                Notice(
                    "range",
                    "model",
                    f"{estimator.name} was fitted to dry weights up to {limit:g} g, but this curve reaches {heaviest:.0f} g. "
                    "M of the largest fish is an extrapolation.",
                )
            ]
    return []


def why_undefined(rate: CurveRate, x: float, axis: str) -> str:
    for life, _ in rate.sets:
        if axis == "length" and life.has_growth and not life.age_at(x) >= 0:
            return "no age on the growth curve has this length"
        if axis == "age" and rate.model.follows_growth and x + rate.offset <= life.get("t0", -1):
            return f"length is not positive at or before t0 ({life['t0']:g})"
    return rate.model.undefined


def beyond_tmax(anchor: Anchor | None, lives: list[Life]) -> list[Notice]:
    oldest = max((life["tmax"] for life in lives if "tmax" in life), default=math.inf)
    if anchor is None or anchor.ages is None or anchor.ages[-1] <= np.ceil(oldest):
        return []
    return [
        Notice(
            "curve",
            "scale_ages",
            f"M is scaled {anchor}, which goes beyond tmax ({oldest:g} yr). "
            "The whole curve then depends on ages that no fish reach. Scale it at younger ages.",
        )
    ]


def exploding_class(rate: CurveRate, ages: Array, m: Array) -> int | None:
    """The first class that has a value, if that value is an artefact of a length near 0."""
    first = int(np.isnan(m).argmin())
    age = ages[first] + (0 if rate.timing == "start" else rate.step / 2)
    near = rate.model.follows_growth and any(
        age - life.get("t0", -math.inf) <= NEAR_T0 and age >= rate.youngest(life) for life, _ in rate.sets
    )
    return first if near and m[first] > STEEP * rate.at_ages(ages[[first]] + 1)[0] else None


def explosion(curves: list[Curve], ages: Array, life: Life) -> list[Notice]:
    """One warning, for the curve in use if it explodes and else for the first that does."""
    for curve in sorted(curves, key=lambda curve: curve.id != "mean"):
        if (at := curve.explodes_at) is not None:
            text = (
                f"M at age {ages[at]:g} is {brief(curve.m[at])} by {curve.name}. This is far too high: with t0 at "
                f"{life['t0']:g}, the growth curve gives a length near zero at that age."
            )
            return [Notice("young", "t0", text, *young_remedies(life, float(ages[-1])))]
    return []


def starts_before_growth(schedule: Schedule) -> bool:
    """Whether the curve in use has no value at its first age because the fish has no length yet."""
    t0 = schedule.typical.get("t0", -math.inf)
    return schedule.axis == "age" and bool(np.isnan(schedule.m[0])) and schedule.x[0] <= t0


def remedies(schedule: Schedule) -> Remedies:
    """The first whole age clear of t0, and the length a year after t0 (less for a short life)."""
    return _remedies(schedule.typical, float(schedule.x[-1]))


def young_remedies(life: Life, last_age: float) -> list[Remedy]:
    """The ways to avoid the ages at which the growth curve gives almost no length."""
    ages, min_length = _remedies(life, last_age)
    found = []
    if min_length:
        found.append(Remedy(f"keep M constant below {min_length:g} cm", "min_length", min_length))
    if ages:
        found.append(Remedy(f"start at age {ages[0]:g}", "ages", f"{ages[0]:g}-{ages[1]:g}"))
    return found


def _remedies(life: Life, last: float) -> Remedies:
    first, lifespan = math.floor(life["t0"] + NEAR_T0) + 1, life.get("tmax", last)
    ages = (max(first, 1), last) if max(first, 1) <= min(lifespan / 2, last) else None
    if not life.has_growth:
        return Remedies(ages, None)
    length = float(length_at(life["t0"] + min(1, lifespan / 4), *life.growth))
    rounded = float(f"{length:.2g}")
    return Remedies(ages, rounded if 0 < rounded < life["linf"] else None)
