"""Which estimators enter a mixture or an inverse-variance prior, and with what weight.

Each estimator has a weight w in the mixture, and an overlap weight o in the inverse-variance prior.
`combination` says how they are used. The members of a preset get these:

| Preset                 | w                    | o   | Source                                          |
| ---------------------- | -------------------- | --- | ----------------------------------------------- |
| recommended, longevity | 1 / (n·σ²)           | 1/n | mtool's own rule                                |
| nmt                    | the default in `NMT` | 1   | The Natural Mortality Tool (Cope & Hamel 2022)  |

σ² is the estimator's variance of ln M, averaged over the parameter sets. n is the number of members of its family
that have a value. A family therefore gains no weight by having many estimators of the same input.
With the nmt preset, w is 1 for a member that is not in `NMT`, such as a value of the user's.

A weight that the user gives replaces w, and w is then multiplied by the user's weight for the family. An overlap weight
that the user gives replaces o.
"""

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
# The estimators of the Natural Mortality Tool with their default weights, and the log SD that its preset gives to all.
NMT = {key: estimator.nmt_weight for key, estimator in CATALOGUE.items() if estimator.nmt_weight is not None}
NMT_SD = 0.31

_POINT_VARIANCE = 1e-200  # a variance below this counts as 0


@dataclass(frozen=True)
class Weighting:
    """The weights of the estimators. Arrays are (stock, estimator), in the order of `evaluation.ids`.

    Attributes
    ----------
    evaluation
        M (1/yr) and log SD of each estimator.
    preset_weight, weight
        The weight in the mixture, before and after the user's changes. The weights do not yet sum to 1.
    preset_overlap, overlap
        The overlap weight in the inverse-variance prior, before and after the user's overlap weights.
    dependent
        Whether the preset leaves the estimator out because all its inputs come from FishLife, whose own M counts.
    fell_back
        For each stock, whether no member of the recommended preset has a value. Every estimator that has one is
        then a member.
    """

    evaluation: Evaluation
    preset_weight: Array
    weight: Array
    preset_overlap: Array
    overlap: Array
    dependent: Mask
    fell_back: Mask


def members(block: Block, choices: PriorChoices) -> list[str]:
    """Return the ids that the choices ask for, whether or not they have a value."""
    if choices.only:
        return list(choices.only)
    if choices.preset == "longevity":
        return ["hamel_cope_tmax"]
    estimators = NMT if choices.preset == "nmt" else RECOMMENDED
    return [*estimators, FISHLIFE, *block.user]


def weigh(block: Block, choices: PriorChoices) -> Weighting:
    """Return the weights and overlap weights of each stock, by the rules in this module's docstring.

    Examples
    --------
    The two families have one member each, with SDs of 0.31 and 0.85.

    >>> block = Block((1, 1), {"tmax": np.array([[27.0]]), "k": np.array([[0.2]])})
    >>> weighting = weigh(block, PriorChoices(method="mixture"))
    >>> dict(zip(weighting.evaluation.ids, weighting.weight[0].round(2).tolist()))
    {'hamel_cope_tmax': 10.41, 'hamel_cope_k': 1.38}
    """
    evaluation, is_member, fell_back = _evaluate_members(block, choices)
    ids = evaluation.ids
    has_value = _has_value(evaluation)
    dependent = _dependent_on_fishlife(block, ids, is_member, choices)
    is_member &= ~dependent

    families = [family_of(key) for key in ids]
    if choices.preset == "nmt":
        preset_weight = is_member * np.array([_nmt_weight(key, choices) for key in ids])
    else:
        preset_weight = _precision(evaluation, is_member) / _family_size(is_member, families)
    family_weight = np.array([choices.family_weights.get(family, 1) for family in families])
    weight = _override(preset_weight, ids, choices.weights) * family_weight * has_value

    # A weight of zero removes an estimator from the product too, and a positive one adds it.
    in_product = (_override(is_member.astype(float), ids, choices.weights) * family_weight * has_value) > 0
    if choices.preset == "nmt":
        preset_overlap = in_product.astype(float)
    else:
        preset_overlap = in_product / _family_size(in_product, families)
    overlap = _override(preset_overlap, ids, choices.overlaps) * has_value
    return Weighting(evaluation, preset_weight, weight, preset_overlap, overlap, dependent, fell_back)


def _evaluate_members(block: Block, choices: PriorChoices) -> tuple[Evaluation, Mask, Mask]:
    """Return the estimates that may get weight, which of them are members with a value, and `Weighting.fell_back`."""
    wanted = set(members(block, choices))
    possible = possible_ids(block)
    ids = [key for key in possible if key in wanted or key in choices.weights or key in choices.overlaps]
    evaluation = _evaluate(block, ids, choices)
    is_member = _has_value(evaluation) & np.array([key in wanted for key in ids], bool)

    may_fall_back = choices.preset == "recommended" and not choices.only
    fell_back = ~is_member.any(axis=1) & may_fall_back
    if fell_back.any():
        evaluation = _evaluate(block, possible, choices)
        is_wanted = np.array([key in wanted for key in possible], bool)
        is_member = _has_value(evaluation) & (is_wanted | fell_back[:, None])
    return evaluation, is_member, fell_back


def _evaluate(block: Block, ids: list[str], choices: PriorChoices) -> Evaluation:
    common_sd = choices.sd
    if common_sd is None and choices.preset == "nmt":
        common_sd = NMT_SD
    evaluation = evaluate(
        block, ids, common_sd, choices.cv, choices.correlation, choices.rules.sds_from_bony_fish
    )
    return as_evidence(block, evaluation)


def _has_value(evaluation: Evaluation) -> Mask:
    """Return whether each estimator has a value in any parameter set, as (stock, estimator)."""
    return np.asarray(~np.isnan(evaluation.m).all(axis=2))


def _family_size(counts: Mask, families: list[str]) -> Array:
    """Return n as (stock, estimator): how many of the estimator's family count. It is at least 1."""
    family_names = np.array(families, str)
    same_family = (family_names[:, None] == family_names).astype(float)
    return np.maximum(counts @ same_family, 1)


def _nmt_weight(key: str, choices: PriorChoices) -> float:
    weight = NMT.get(key, 1)
    if choices.only and weight == 0:
        return 1  # an estimator that the user picked by name must count
    return weight


def _precision(evaluation: Evaluation, is_member: Mask) -> Array:
    """Return 1/σ² of each member. If any member has SD 0, those members get 1 and all the others get 0."""
    valid = ~np.isnan(evaluation.m)
    variance = np.where(valid, evaluation.sd**2, 0).sum(axis=2) / np.maximum(valid.sum(axis=2), 1)
    is_point = is_member & (variance < _POINT_VARIANCE)
    precision = is_member / np.maximum(variance, _POINT_VARIANCE)
    return np.where(is_point.any(axis=1, keepdims=True), is_point, precision)


def _dependent_on_fishlife(block: Block, ids: list[str], is_member: Mask, choices: PriorChoices) -> Mask:
    """Return the members that would count FishLife a second time, because all their inputs are borrowed from it."""
    only_borrowed = np.zeros_like(is_member)
    is_switched_off = choices.weights.get(FISHLIFE) == 0 or choices.family_weights.get(FISHLIFE) == 0
    if not block.borrowed or FISHLIFE not in ids or is_switched_off:
        return only_borrowed
    for column, key in enumerate(ids):
        if key in CATALOGUE:
            only_borrowed[:, column] = block.only_borrowed(CATALOGUE[key].inputs).all(axis=1)
    fishlife_counts = is_member[:, [ids.index(FISHLIFE)]] | (FISHLIFE in choices.weights)
    return only_borrowed & is_member & fishlife_counts


def _override(defaults: Array, ids: list[str], user_weights: dict[str, float]) -> Array:
    if not user_weights:
        return defaults
    values = np.array([user_weights.get(key, np.nan) for key in ids])
    return np.where(np.isnan(values), defaults, values)
