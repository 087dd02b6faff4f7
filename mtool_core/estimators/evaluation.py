"""Evaluating estimators on a block of stocks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import join, unknown
from mtool_core.estimators import CATALOGUE, Estimator
from mtool_core.inputs.block import Block
from mtool_core.inputs.growth import DRY_FRACTION
from mtool_core.inputs.life_history import term_of, terms
from mtool_core.sources.animals import is_not_fish

FISHLIFE = "fishlife"
SMALLEST_M, LARGEST_M = 1e-30, 1e30  # beyond these a result is an artefact of floating point
LARGEST_SD = 10.0


@dataclass(frozen=True)
class Evaluation:
    """M and its log-scale SD as (stock, estimator, set). M is NaN where there is no value."""

    ids: list[str]
    m: Array
    sd: Array


def check_id(key: str) -> str:
    """Return `key` if it names an estimator, FishLife or a user's value."""
    if key in CATALOGUE or key == FISHLIFE or re.fullmatch(r"user_[1-9]\d{0,2}", key):
        return key
    raise unknown("estimator", key, [*CATALOGUE, FISHLIFE, "user_1"])


def family_of(key: str) -> str:
    return CATALOGUE[key].family if key in CATALOGUE else FISHLIFE if key == FISHLIFE else "user"


def suits(key: str, animal: str) -> bool:
    """Whether a source of M is meant for this kind of animal. FishLife and the calibrated prior are for fish."""
    if key in CATALOGUE:
        return CATALOGUE[key].suits(animal)
    return key.startswith("user_") or not is_not_fish(animal)


def possible_ids(block: Block) -> list[str]:
    """Everything that at least has its inputs in this block."""
    given = block.values.keys() | {"lw_b"}
    ids = [key for key, item in CATALOGUE.items() if given.issuperset(item.inputs)]
    if any(block.fishlife):
        ids.append(FISHLIFE)
    return [*ids, *block.user]


def evaluate(
    block: Block,
    ids: Sequence[str],
    common_sd: float | None = None,
    cv: Mapping[str, float] | None = None,
    correlation: float = 0,
    sds_from_bony_fish: bool = False,
) -> Evaluation:
    """Evaluate some of `possible_ids(block)`. Input CVs widen each SD, whether its own or the common one."""
    stocks, sets = block.shape
    m = np.empty((stocks, len(ids), sets))
    sd = np.empty_like(m)
    extra = np.zeros_like(m)
    with np.errstate(all="ignore"):
        for at, key in enumerate(ids):
            if key in CATALOGUE:
                estimator = CATALOGUE[key]
                inputs = _inputs(block, estimator)
                m[:, at] = estimator.function(**inputs)
                sd[:, at] = estimator.sd_on_bony_fish if sds_from_bony_fish else estimator.sd
                if cv:
                    extra[:, at] = input_variance(_gradient(estimator, inputs, cv), cv, correlation)
            elif key == FISHLIFE:
                m[:, at] = [[match.m if match else np.nan] for match in block.fishlife]
                sd[:, at] = [[match.sd if match else np.nan] for match in block.fishlife]
            else:
                m[:, at], sd[:, at] = block.user[key][0][:, None], block.user[key][1]
        if common_sd is not None:
            sd[:] = common_sd
        if cv:
            sd = np.sqrt(sd**2 + extra)
    m[~((m > SMALLEST_M) & (m < LARGEST_M) & (sd <= LARGEST_SD))] = np.nan
    return Evaluation(list(ids), m, sd)


def as_evidence(block: Block, evaluation: Evaluation) -> Evaluation:
    """Without the estimates that a value derived from lmax feeds: lmax gives M only through the calibrated prior."""
    for at, key in enumerate(evaluation.ids if block.by_lmax else ()):
        if key in CATALOGUE:
            evaluation.m[:, at][block.uses_lmax(CATALOGUE[key].inputs)] = np.nan
    return evaluation


def input_variance(gradient: Mapping[str, Array], cv: Mapping[str, float], correlation: float) -> Array:
    """gᵀΣg, where g is the gradient of ln M in the log inputs. Each input is lognormal with its CV."""
    terms = {name: slope * np.sqrt(np.log1p(cv[name] ** 2)) for name, slope in gradient.items() if name in cv}
    covariance = 2 * correlation * terms.get("linf", 0) * terms.get("k", 0)
    return np.maximum(sum(term**2 for term in terms.values()) + covariance, 0)


def log_gradient(block: Block, key: str, cv: Mapping[str, float]) -> dict[str, Array]:
    """The slope of an estimator's ln M in the log of each input that has a CV."""
    with np.errstate(all="ignore"):
        return _gradient(CATALOGUE[key], _inputs(block, CATALOGUE[key]), cv)


def why_no_value(block: Block, key: str) -> str:
    """Why an estimator has no value for the first stock of a block."""
    if key not in CATALOGUE:
        return "needs a scientific name that FishLife knows" if key == FISHLIFE else "no such value was given"
    estimator = CATALOGUE[key]
    if missing := block.missing(estimator.inputs):
        return f"needs {terms(missing)}"
    inputs = _inputs(block, estimator)
    complete = ~np.isnan(list(inputs.values())).any(axis=0)
    if not complete.any():
        return f"no parameter set has all of {terms(estimator.inputs)}"
    with np.errstate(all="ignore"):
        value = estimator.function(**inputs)[complete][0]
    if SMALLEST_M < value < LARGEST_M and block.uses_lmax(estimator.inputs).any():
        return "one of its inputs was derived from lmax, so it adds no information"
    if SMALLEST_M < value < LARGEST_M:
        return "the input CVs make it too uncertain to use"
    outcome = "is not positive" if value <= SMALLEST_M else "is undefined"
    return f"the formula {outcome} at {join(f'{term_of(name)} {values[complete][0]:g}' for name, values in inputs.items())}"


def _inputs(block: Block, estimator: Estimator) -> dict[str, Array]:
    inputs = {name: block.get(name) for name in estimator.inputs}
    if "dry_weight" in block.derived and estimator.dry_fraction != DRY_FRACTION:
        factor = np.where(block.derived["dry_weight"], estimator.dry_fraction / DRY_FRACTION, 1)
        inputs["dry_weight"] = inputs["dry_weight"] * factor
    return inputs


def _gradient(estimator: Estimator, inputs: dict[str, Array], cv: Mapping[str, float]) -> dict[str, Array]:
    step = 1e-5
    gradient: dict[str, Array] = {}
    for name in inputs:
        if name in cv:
            up, down = (
                estimator.function(**inputs | {name: inputs[name] * np.exp(h)}) for h in (step, -step)
            )
            gradient[name] = np.log(up / down) / (2 * step)
    return gradient
