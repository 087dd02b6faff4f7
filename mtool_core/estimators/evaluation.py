"""Evaluating estimators on a block of stocks, with the uncertainty of their inputs.

Each estimate of M is lognormal. Its SD on the log scale, σ, belongs to the estimator. If the user gives coefficients
of variation (CVs) for some inputs, their uncertainty is added by the delta method, which treats ln M as linear in
the logs of the inputs:

    sd² = σ² + gᵀΣg = σ² + Σᵢ (gᵢ·sᵢ)² + 2·ρ·(g_linf·s_linf)·(g_k·s_k)

    gᵢ = ∂ln M / ∂ln xᵢ     the slope for input xᵢ; for M = 5.4/tmax it is −1
    sᵢ = √ln(1 + CVᵢ²)      the SD of ln xᵢ, as each input is taken to be lognormal
    ρ                       the correlation of ln linf with ln k; all other inputs are independent

None of these has a unit. Published SDs already include ordinary input error, so a CV is for uncertainty beyond
that. Adding it in this way is mtool's own rule. It widens the SD, and does not change M.
"""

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
LARGEST_SD = 10.0  # of ln M; an estimate with a larger SD is too uncertain to use
_LOG_STEP = 1e-5  # the change in the log of an input by which a slope is measured


@dataclass(frozen=True)
class Evaluation:
    """The values of several estimators for a block of stocks.

    Attributes
    ----------
    ids
        The sources of M, in the order of the arrays' second axis.
    m
        Natural mortality (1/yr), with the axes (stock, estimator, parameter set). NaN means no value.
    sd
        The SD of ln M, with the same axes.
    """

    ids: list[str]
    m: Array
    sd: Array


def check_id(key: str) -> str:
    """Return `key` if it names an estimator, FishLife or a user's value. Otherwise raise `InputError`."""
    if key in CATALOGUE or key == FISHLIFE or re.fullmatch(r"user_[1-9]\d{0,2}", key):
        return key
    raise unknown("estimator", key, [*CATALOGUE, FISHLIFE, "user_1"])


def family_of(key: str) -> str:
    """Return the family of a source of M, as a key of `FAMILIES`."""
    if key in CATALOGUE:
        return CATALOGUE[key].family
    return FISHLIFE if key == FISHLIFE else "user"


def suits(key: str, animal: str) -> bool:
    """Return whether a source of M is meant for this kind of animal.

    A user's own value suits any animal. FishLife and the calibrated prior are for fish.
    """
    if key in CATALOGUE:
        return CATALOGUE[key].suits(animal)
    return key.startswith("user_") or not is_not_fish(animal)


def possible_ids(block: Block) -> list[str]:
    """Return the id of every source of M whose inputs the block has. Some may still give no value."""
    given = block.values.keys() | {"lw_b"}  # lw_b has a default
    ids = [key for key, estimator in CATALOGUE.items() if given.issuperset(estimator.inputs)]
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
    """Return M (1/yr) and the SD of ln M for every stock, source of M and parameter set.

    M is NaN unless it lies between `SMALLEST_M` and `LARGEST_M`, and its SD is at most `LARGEST_SD`.

    Parameters
    ----------
    block
        The stocks.
    ids
        Some or all of `possible_ids(block)`.
    common_sd
        If it is given, it replaces the σ of every source.
    cv
        The CV of each uncertain input. It widens the SDs of the estimators, also with `common_sd`.
    correlation
        The correlation ρ of ln linf with ln k.
    sds_from_bony_fish
        If true, σ is `Estimator.sd_on_bony_fish` instead of `Estimator.sd`.

    Examples
    --------
    M is 5.4/27. With a CV of 0.2 for tmax, the SD is √(0.31² + ln 1.04):

    >>> block = Block((1, 1), {"tmax": np.array([[27.0]])})
    >>> result = evaluate(block, ["hamel_cope_tmax"], cv={"tmax": 0.2})
    >>> round(result.m.item(), 3), round(result.sd.item(), 3)
    (0.2, 0.368)
    """
    stock_count, set_count = block.shape
    m = np.empty((stock_count, len(ids), set_count))
    sd = np.empty_like(m)
    added_variance = np.zeros_like(m)
    with np.errstate(all="ignore"):
        for column, key in enumerate(ids):
            if key in CATALOGUE:
                estimator = CATALOGUE[key]
                inputs = _inputs(block, estimator)
                m[:, column] = estimator.function(**inputs)
                sd[:, column] = estimator.sd_on_bony_fish if sds_from_bony_fish else estimator.sd
                if cv:
                    gradient = _gradient(estimator, inputs, cv)
                    added_variance[:, column] = input_variance(gradient, cv, correlation)
            elif key == FISHLIFE:
                m[:, column] = [[match.m if match else np.nan] for match in block.fishlife]
                sd[:, column] = [[match.sd if match else np.nan] for match in block.fishlife]
            else:
                user_m, user_sd = block.user[key]
                m[:, column] = user_m[:, None]
                sd[:, column] = user_sd
        if common_sd is not None:
            sd[:] = common_sd
        if cv:
            sd = np.sqrt(sd**2 + added_variance)
    is_usable = (m > SMALLEST_M) & (m < LARGEST_M) & (sd <= LARGEST_SD)
    m[~is_usable] = np.nan
    return Evaluation(list(ids), m, sd)


def as_evidence(block: Block, evaluation: Evaluation) -> Evaluation:
    """Set M to NaN wherever one of its inputs was derived from lmax. Return the same, changed `evaluation`.

    lmax gives M only through the calibrated prior.
    """
    if not block.by_lmax:
        return evaluation
    for column, key in enumerate(evaluation.ids):
        if key in CATALOGUE:
            uses_lmax = block.uses_lmax(CATALOGUE[key].inputs)
            evaluation.m[:, column][uses_lmax] = np.nan
    return evaluation


def input_variance(gradient: Mapping[str, Array], cv: Mapping[str, float], correlation: float) -> Array:
    """Return gᵀΣg, the variance that uncertain inputs add to ln M. The module's docstring gives the equation.

    `gradient` holds g for each input, and `correlation` is ρ. An input without a CV adds nothing.

    Examples
    --------
    For M = 5.4/tmax the slope is −1, so a CV of 0.2 adds ln(1 + 0.2²):

    >>> print(input_variance({"tmax": np.array(-1.0)}, {"tmax": 0.2}, correlation=0).round(4))
    0.0392
    """
    effects = {}  # gᵢ·sᵢ: the change in ln M for one SD of each input
    for name, slope in gradient.items():
        if name in cv:
            input_log_sd = np.sqrt(np.log1p(cv[name] ** 2))
            effects[name] = slope * input_log_sd
    if_independent = sum(effect**2 for effect in effects.values())
    from_correlation = 2 * correlation * effects.get("linf", 0) * effects.get("k", 0)
    return np.maximum(if_independent + from_correlation, 0)  # rounding could make it negative


def log_gradient(block: Block, key: str, cv: Mapping[str, float]) -> dict[str, Array]:
    """Return g = ∂ln M / ∂ln x of the estimator `key`, for each of its inputs x that has a CV."""
    with np.errstate(all="ignore"):
        return _gradient(CATALOGUE[key], _inputs(block, CATALOGUE[key]), cv)


def why_no_value(block: Block, key: str) -> str:
    """Return the reason why a source of M has no value, for a block of one stock."""
    needed = _what_is_missing(block, key)
    if needed:
        return f"needs {needed}"
    if key not in CATALOGUE:
        return "no such value was given"
    estimator = CATALOGUE[key]
    inputs = _inputs(block, estimator)
    has_all_inputs = ~np.isnan(list(inputs.values())).any(axis=0)
    if not has_all_inputs.any():
        return f"no parameter set has all of {terms(estimator.inputs)}"

    with np.errstate(all="ignore"):
        m = estimator.function(**inputs)[has_all_inputs][0]
    if SMALLEST_M < m < LARGEST_M:
        if block.uses_lmax(estimator.inputs).any():
            return "one of its inputs was derived from lmax, so it adds no information"
        return "the input CVs make it too uncertain to use"
    outcome = "is not positive" if m <= SMALLEST_M else "is undefined"
    input_values = join(f"{term_of(name)} {values[has_all_inputs][0]:g}" for name, values in inputs.items())
    return f"the formula {outcome} at {input_values}"


def why_no_value_as_clause(block: Block, key: str) -> str:
    """Return the same reason with a subject and a verb, as in "it needs gsi"."""
    needed = _what_is_missing(block, key)
    return f"it needs {needed}" if needed else why_no_value(block, key)


def _what_is_missing(block: Block, key: str) -> str:
    if key == FISHLIFE:
        return "a scientific name that FishLife knows"
    return terms(block.missing(CATALOGUE[key].inputs)) if key in CATALOGUE else ""


def _inputs(block: Block, estimator: Estimator) -> dict[str, Array]:
    """Return the estimator's inputs by name. A derived dry weight is rescaled to the estimator's own dry fraction."""
    inputs = {name: block.get(name) for name in estimator.inputs}
    if "dry_weight" in block.derived and estimator.dry_fraction != DRY_FRACTION:
        factor = np.where(block.derived["dry_weight"], estimator.dry_fraction / DRY_FRACTION, 1)
        inputs["dry_weight"] = inputs["dry_weight"] * factor
    return inputs


def _gradient(estimator: Estimator, inputs: dict[str, Array], cv: Mapping[str, float]) -> dict[str, Array]:
    """Return g for each input x that has a CV, by the central difference with the step h = `_LOG_STEP`.

    g = ln(M(x·exp(h)) / M(x·exp(−h))) / (2·h)
    """
    gradient: dict[str, Array] = {}
    for name, values in inputs.items():
        if name in cv:
            raised_inputs = inputs | {name: values * np.exp(_LOG_STEP)}
            lowered_inputs = inputs | {name: values * np.exp(-_LOG_STEP)}
            ratio = estimator.function(**raised_inputs) / estimator.function(**lowered_inputs)
            gradient[name] = np.log(ratio) / (2 * _LOG_STEP)
    return gradient
