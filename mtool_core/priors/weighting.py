"""Which estimators enter a prior, and with what weight."""

from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import (
    FISHLIFE,
    Evaluation,
    as_evidence,
    evaluate,
    family_of,
    possible_ids,
)
from mtool_core.inputs.block import Block
from mtool_core.priors.choices import PriorChoices

RECOMMENDED = (
    "hamel_cope_tmax",
    "then_growth",
    "hamel_cope_k",
    "jensen_tm",
    "beverton_lm",
    "hamel_gsi",
    "lorenzen_1996",
)
NMT = {key: item.nmt_weight for key, item in CATALOGUE.items() if item.nmt_weight is not None}
NMT_SD = 0.31


@dataclass(frozen=True)
class Weighting:
    """Arrays are (stock, estimator), in the order of `evaluation.ids`. Weights do not yet sum to 1."""

    evaluation: Evaluation
    preset_weight: Array  # by the preset's rule, before the user's changes
    weight: Array
    preset_overlap: Array
    overlap: Array
    dependent: Mask  # left out because FishLife already holds all that feeds it
    fell_back: Mask  # per stock: no member of the preset was available


def members(block: Block, choices: PriorChoices) -> list[str]:
    """The ids that the choices ask for, whether or not they have a value."""
    if choices.only:
        return list(choices.only)
    if choices.preset == "longevity":
        return ["hamel_cope_tmax"]
    return [*(NMT if choices.preset == "nmt" else RECOMMENDED), FISHLIFE, *block.user]


def weigh(block: Block, choices: PriorChoices) -> Weighting:
    wanted = set(members(block, choices))
    possible = possible_ids(block)
    ids = [key for key in possible if key in wanted or key in choices.weights or key in choices.overlaps]
    evaluation = _evaluate(block, ids, choices)
    member = _available(evaluation) & np.array([key in wanted for key in ids], bool)
    fell_back = ~member.any(axis=1) & (choices.preset == "recommended" and not choices.only)
    if fell_back.any():
        ids, evaluation = possible, _evaluate(block, possible, choices)
        member = _available(evaluation) & (
            np.array([key in wanted for key in ids], bool) | fell_back[:, None]
        )
    available = _available(evaluation)
    dependent = _dependent(block, ids, member, choices)
    member &= ~dependent

    families = [family_of(key) for key in ids]
    same_family = np.array([[a == b for a in families] for b in families], float).reshape(len(ids), len(ids))
    if choices.preset == "nmt":
        preset_weight = member * np.array([_nmt_weight(key, choices) for key in ids])
    else:
        preset_weight = _precision(evaluation, member) / np.maximum(member @ same_family, 1)
    multiplier = np.array([choices.family_weights.get(family, 1) for family in families])
    weight = _override(preset_weight, ids, choices.weights) * multiplier * available

    # A weight of zero removes an estimator from the product too, and a positive one adds it.
    counted = (_override(member * 1.0, ids, choices.weights) * multiplier * available) > 0
    preset_overlap = counted / (1 if choices.preset == "nmt" else np.maximum(counted @ same_family, 1))
    overlap = _override(preset_overlap, ids, choices.overlaps) * available
    return Weighting(evaluation, preset_weight, weight, preset_overlap, overlap, dependent, fell_back)


def _evaluate(block: Block, ids: list[str], choices: PriorChoices) -> Evaluation:
    common_sd = NMT_SD if choices.sd is None and choices.preset == "nmt" else choices.sd
    return as_evidence(
        block,
        evaluate(block, ids, common_sd, choices.cv, choices.correlation, choices.rules.sds_from_bony_fish),
    )


def _available(evaluation: Evaluation) -> Mask:
    return np.asarray(~np.isnan(evaluation.m).all(axis=2))


def _nmt_weight(key: str, choices: PriorChoices) -> float:
    """A member picked by name must count, so it gets 1 where the NMT gives it nothing."""
    weight = NMT.get(key, 1)
    return (weight or 1) if choices.only else weight


def _precision(evaluation: Evaluation, member: Mask) -> Array:
    """1/σ² of each member. Points are infinitely precise, so where there are any they share all the weight."""
    valid = ~np.isnan(evaluation.m)
    variance = np.where(valid, evaluation.sd**2, 0).sum(axis=2) / np.maximum(valid.sum(axis=2), 1)
    point = member & (variance < 1e-200)
    return np.where(point.any(axis=1, keepdims=True), point, member / np.maximum(variance, 1e-200))


def _dependent(block: Block, ids: list[str], member: Mask, choices: PriorChoices) -> Mask:
    dependent = np.zeros_like(member)
    counts = choices.weights.get(FISHLIFE, 1) and choices.family_weights.get(FISHLIFE, 1)
    if block.borrowed and FISHLIFE in ids and counts:
        for at, key in enumerate(ids):
            if key in CATALOGUE:
                dependent[:, at] = block.only_borrowed(CATALOGUE[key].inputs).all(axis=1)
        dependent &= member & (member[:, [ids.index(FISHLIFE)]] | (FISHLIFE in choices.weights))
    return dependent


def _override(defaults: Array, ids: list[str], typed: dict[str, float]) -> Array:
    if not typed:
        return defaults
    values = np.array([typed.get(key, np.nan) for key in ids])
    return np.where(np.isnan(values), defaults, values)
