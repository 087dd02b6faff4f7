"""What the user should know about a curve: what it assumes, and where it does not hold.

A curve "explodes" when the growth curve gives the youngest fish almost no length, so that their M is far too high.
The limits for this are mtool's own rules.
"""

import math
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief, rounded_age
from mtool_core.base.remedies import Remedy
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs.growth import length_at
from mtool_core.schedules.curves import Curve, Schedule
from mtool_core.schedules.fish import Life, ModelledFish
from mtool_core.schedules.models import CurveModel, Parameters
from mtool_core.schedules.rates import CurveRate
from mtool_core.schedules.scaling import Anchor

NEAR_T0 = 0.6  # M can explode only within this many years after t0
STEEP = 2.0  # it does so if it is over this many times the M of a year later


class Remedies(NamedTuple):
    """Two ways to avoid an exploding M at the youngest ages. Either is None where it would not help.

    Attributes
    ----------
    ages
        A first and last age (yr) that leave the youngest fish out.
    min_length
        A length (cm) below which to hold M constant.
    """

    ages: tuple[float, float] | None
    min_length: float | None


def assumptions(model: CurveModel, life: Life, values: Parameters, typed: Parameters) -> list[Notice]:
    """Return messages on what mtool assumed in order to calculate a curve.

    `values` holds all the model's parameters, and `typed` those that the user gave.
    """
    warnings = []
    for name, parameter in model.parameters.items():
        if parameter.assumed and name not in typed:
            message = (
                f"You gave no value for the parameter “{parameter.label}” of the curve “{model.name}”. "
                f"mtool uses {values[name]:.3g}, which assumes that {parameter.origin}."
            )
            remedy = Remedy("give your own value", "params", key=f"{model.id}.{name}")
            warnings.append(Notice("filled", f"params.{model.id}.{name}", message, remedy))
    if model.id == "chen_watanabe" and values["senescence"] and life["t0"] >= 0:
        message = (
            f"When t0 ≥ 0, the curve “{model.name}” has no age at which M starts to rise again. "
            "Only the falling part of the curve is used."
        )
        warnings.append(Notice.note("curve", "t0", message))
    return warnings


def outside_fit(rate: CurveRate, x: Array, axis: str) -> list[Notice]:
    """Return a warning if the curve reaches heavier fish than those to which its model was fitted."""
    estimator = CATALOGUE.get(rate.model.id)
    if estimator is None or "dry_weight" not in estimator.fitted:
        return []
    first_life, _ = rate.sets[0]
    fish = ModelledFish(first_life, x + rate.offset, by_length=axis == "length")
    heaviest = estimator.dry_fraction * np.nanmax(fish.weight)
    limit = estimator.fitted["dry_weight"][1]
    if heaviest > limit:
        message = (
            f"“{estimator.name}” was fitted to dry weights up to {limit:g} g, but this curve reaches {heaviest:.0f} "
            "g. M of the largest fish is an extrapolation."
        )
        return [Notice("range", "model", message)]
    return []


def why_undefined(rate: CurveRate, x: float, axis: str) -> str:
    """Return the reason why a curve has no value at one age or length."""
    for life, _ in rate.sets:
        if axis == "length" and life.has_growth:
            age = life.age_at(x)
            if math.isnan(age) or age < 0:
                return "no age on the growth curve has this length"
        if axis == "age" and rate.model.follows_growth and x + rate.offset <= life.get("t0", -1):
            return f"M depends on length, and the growth curve gives a length only at ages above t0 ({life['t0']:g} yr)"
    return rate.model.undefined


def beyond_tmax(anchor: Anchor | None, lives: list[Life]) -> list[Notice]:
    """Return a warning if the curve is scaled at ages above the tmax of every parameter set."""
    oldest = max((life["tmax"] for life in lives if "tmax" in life), default=math.inf)
    if anchor is None or anchor.ages is None or anchor.ages[-1] <= np.ceil(oldest):
        return []
    message = (
        f"You chose to make the curve equal to the target M {anchor}, but the maximum age is only {oldest:g} yr. "
        "The level of the whole curve then depends on ages that these fish never reach."
    )
    if len(anchor.ages) == 1:
        remedy = Remedy("scale the curve at a younger age", "scale_age")
    else:
        remedy = Remedy("scale the curve over younger ages", "scale_ages")
    return [Notice("curve", "scale_ages", message, remedy)]


def exploding_class(rate: CurveRate, ages: Array, m: Array) -> int | None:
    """Return the index of the first age class that has a value, if M explodes in it. Otherwise return None."""
    if not rate.model.follows_growth:
        return None
    first = int(np.isnan(m).argmin())
    age = ages[first] if rate.timing == "start" else ages[first] + rate.step / 2
    is_near_t0 = any(
        age - life.get("t0", -math.inf) <= NEAR_T0 and age >= rate.youngest(life) for life, _ in rate.sets
    )
    if not is_near_t0:
        return None
    (m_a_year_later,) = rate.at_ages(np.array([ages[first] + 1]))
    return first if m[first] > STEEP * m_a_year_later else None


def explosion(curves: list[Curve], ages: Array, life: Life) -> list[Notice]:
    """Return at most one warning: for the curve in use if it explodes, or else for the first curve that does."""
    mean_first = sorted(curves, key=lambda curve: curve.id != "mean")
    for curve in mean_first:
        index = curve.explodes_at
        if index is not None:
            text = (
                f"The curve “{curve.name}” gives M = {brief(curve.m[index])} at age {rounded_age(ages[index])}. "
                f"This is far too high: with t0 = {life['t0']:g}, the growth curve gives a length near zero at that age."
            )
            return [Notice("young", "t0", text, *young_remedies(life, float(ages[-1])))]
    return []


def starts_before_growth(schedule: Schedule) -> bool:
    """Check whether the curve in use has no value at its first age because the fish has no length yet."""
    t0 = schedule.typical.get("t0", -math.inf)
    return schedule.axis == "age" and bool(np.isnan(schedule.m[0])) and schedule.x[0] <= t0


def remedies(schedule: Schedule) -> Remedies:
    """Return the ages, and the smallest length, that would keep this schedule's M from exploding."""
    return _remedies(schedule.typical, float(schedule.x[-1]))


def young_remedies(life: Life, last_age: float) -> list[Remedy]:
    """Return the ways to keep M from exploding, in the form in which a message offers them."""
    ages, min_length = _remedies(life, last_age)
    offers = []
    if min_length:
        offers.append(Remedy(f"keep M constant below {min_length:g} cm", "min_length", min_length))
    if ages:
        first, last = ages
        offers.append(Remedy(f"start at age {first:g}, well above t0", "ages", f"{first:g}-{last:g}"))
    return offers


def _remedies(life: Life, last_age: float) -> Remedies:
    """Suggest the first whole age that is not near t0, and the length one year after t0 (less in a short life)."""
    lifespan = life.get("tmax", last_age)
    first_age = max(math.floor(life["t0"] + NEAR_T0) + 1, 1)
    ages = (first_age, last_age) if first_age <= min(lifespan / 2, last_age) else None
    if not life.has_growth:
        return Remedies(ages, None)
    length = float(length_at(life["t0"] + min(1, lifespan / 4), *life.growth))
    rounded_length = float(f"{length:.2g}")
    return Remedies(ages, rounded_length if 0 < rounded_length < life["linf"] else None)
