"""What the user should know about a curve: what it assumes, and where it does not hold."""

import math

import numpy as np

from mtool_core.arrays import Array
from mtool_core.estimators import CATALOGUE
from mtool_core.notices import Notice
from mtool_core.schedules.fish import Fish, Life
from mtool_core.schedules.models import FITTABLE, Model, Parameters
from mtool_core.schedules.rates import Rate
from mtool_core.schedules.scaling import Anchor


def assumptions(model: Model, life: Life, values: Parameters, typed: Parameters) -> list[Notice]:
    warnings = [
        Notice(
            "filled",
            f"params.{model.id}.{name}",
            f"{model.name}: {name} was not given, so it is assumed that {item.origin} "
            f"({name} {values[name]:.3g}). Enter the stock's own value.",
        )
        for name, item in model.parameters.items()
        if item.assumed and name not in typed
    ]
    if model.id == "chen_watanabe" and values["senescence"] and life["t0"] >= 0:
        warnings.append(
            Notice(
                "curve",
                "t0",
                f"{model.name} has no onset of senescence when t0 ≥ 0, so only its first phase is used.",
            )
        )
    return warnings


def outside_fit(rate: Rate, x: Array, axis: str) -> list[Notice]:
    estimator = CATALOGUE.get(rate.model.id)
    if estimator and "dry_weight" in estimator.fitted:
        fish = Fish(rate.sets[0][0], x + rate.offset, axis == "length")
        heaviest = estimator.dry_fraction * np.nanmax(fish.weight)
        if heaviest > (limit := estimator.fitted["dry_weight"][1]):
            return [
                Notice(
                    "range",
                    "model",
                    f"{estimator.name} was fitted up to {limit:g} g dry weight; this curve reaches {heaviest:.0f} g.",
                )
            ]
    return []


def why_undefined(rate: Rate, x: float, axis: str) -> str:
    uses_length = rate.model.id not in (*FITTABLE, "lehodey")
    for life, _ in rate.sets:
        if axis == "length" and life.has_growth and not life.age_at(x) >= 0:
            return "no age on the growth curve has this length"
        if axis == "age" and uses_length and x + rate.offset <= life.get("t0", -1):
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
            f"M is scaled {anchor}, beyond tmax ({oldest:g} yr). Ages that no fish reach then help to set its level.",
        )
    ]
