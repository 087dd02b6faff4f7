"""The pooled prior: one lognormal, centred on the weighted mean of ln M that has the least error.

Arrays are (stock, source, set) unless a field says otherwise. A source is a family or a value of the user's.
Where a source has no value, its ln M is 0 and its SD infinite.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95, Array, Mask
from mtool_core.estimators.evaluation import (
    FISHLIFE,
    LARGEST_SD,
    Evaluation,
    as_evidence,
    evaluate,
    family_of,
    input_variance,
    log_gradient,
    possible_ids,
)
from mtool_core.inputs.block import Block
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.rules import BONY_FISH_LONGEVITY, LONGEVITY_BY_ANIMAL, OTHER_ANIMALS_SD, PriorRules

# Each member counts only where the user gave this input. Size estimators give M at one size, so none is a member.
MEMBERS = {
    BONY_FISH_LONGEVITY: "tmax",
    **{rule.estimator: "tmax" for rule in LONGEVITY_BY_ANIMAL.values()},
    "then_growth": "k",
    "hamel_cope_k": "k",
    "jensen_tm": "tm",
    "beverton_lm": "lm",
    "hamel_gsi": "gsi",
    FISHLIFE: "",
}
# A family's SD is that of its best member, but no less than this. GSI's published 0.43 has no test on other data,
# and FishLife misses by about 0.65 on values of M that it was not fitted to.
LEAST_SD = {"reproduction": 0.85, FISHLIFE: 0.65}
CORRELATION = (
    0.5  # of two families' errors: 0.52 for longevity and growth on the Then et al. data, else assumed
)
CHECK_LIMIT = 2.5  # how many SDs a family without weight may lie from the prior
_POINT = 1e-12  # stands for an SD of 0


class _Lognormal(NamedTuple):
    """Sources combined, in each set. The axis of sources is kept, with length 1 in all but `weight`."""

    mu: Array
    sd: Array
    weight: Array
    widened: Mask


class OverSets(NamedTuple):
    """Arrays are (stock, source), with NaN for no value."""

    log_m: Array  # the mean
    sd: Array  # the root mean square
    weight: Array


@dataclass(frozen=True)
class Pool:
    sources: list[str]
    log_m: Array
    sd: Array
    weight: Array  # sums to 1 over sources and sets
    members: Evaluation  # the estimators that count, each with its family's SD
    share: Array  # of each member
    found: Mask  # per stock
    mu_log: Array  # per stock
    sd_log: Array  # per stock
    families_conflict: Mask  # (stock, set)
    own_values_conflict: Mask  # (stock, set)

    def over_sets(self) -> OverSets:
        """Each source as it counts: by its weight in each set or, if it has none, alike in all that have it."""
        weight, present = self.weight.sum(axis=2), np.isfinite(self.sd)
        share = np.where(weight[:, :, None] > 0, self.weight, present)
        share = share / np.where(present.any(axis=2), share.sum(axis=2), np.nan)[:, :, None]
        variance = (share * np.where(present, self.sd, 0) ** 2).sum(axis=2)
        return OverSets((share * self.log_m).sum(axis=2), np.sqrt(variance), weight)

    def gaps(self) -> Array:
        """How many SDs each source without weight lies above the prior, as (stock, source). NaN for the others."""
        log_m, sd, weight = self.over_sets()
        own = self.sd_log[:, None]
        spread = np.sqrt(sd**2 + own**2 - 2 * CORRELATION * sd * own)
        return np.where(weight == 0, (log_m - self.mu_log[:, None]) / spread, np.nan)


def pool(block: Block, choices: PriorChoices) -> Pool:
    """The pooled prior of each stock, with the sources behind it."""
    animals = _animals_with_own_rules(block, choices.rules)
    members = _members(block, choices.rules, animals)
    owners = [key if key in block.user else family_of(key) for key in members.ids]
    sources = list(dict.fromkeys(owners))  # the families come first
    log_m, sd = np.zeros((2, block.shape[0], len(sources), block.shape[1]))
    for at, source in enumerate(sources):
        own = [place for place, owner in enumerate(owners) if owner == source]
        log_m[:, at], sd[:, at] = _source(block, choices, source, members, own)

    count = len(sources) - len(block.user)
    family_sd = _only_longevity_where_known(sd[:, :count], sources[:count], animals)
    families = _combined(log_m[:, :count], family_sd, CORRELATION)
    whole = _combined(
        np.concatenate([families.mu, log_m[:, count:]], axis=1),
        np.concatenate([families.sd, sd[:, count:]], axis=1),
        0,
    )
    # A set that lacks every family's input says nothing, unless no set has one.
    has_family = np.isfinite(families.sd)
    used = np.where(has_family.any(axis=2, keepdims=True), has_family, np.isfinite(whole.sd))
    per_set = used / np.maximum(used.sum(axis=2, keepdims=True), 1)
    mu_log = (per_set * whole.mu).sum(axis=(1, 2))
    variance = per_set * (np.where(used, whole.sd, 0) ** 2 + (whole.mu - mu_log[:, None, None]) ** 2)
    sd_log = np.sqrt(variance.sum(axis=(1, 2)) + choices.extra_sd**2)

    weight = per_set * np.concatenate([families.weight * whole.weight[:, :1], whole.weight[:, 1:]], axis=1)
    weight[weight < 1e-12] = 0
    of_member = np.array([sources.index(owner) for owner in owners], int)
    counted = ~np.isnan(members.m)
    siblings = np.einsum("ij,sjt->sit", (of_member[:, None] == of_member) * 1.0, counted * 1.0)
    return Pool(
        sources=sources,
        log_m=log_m,
        sd=sd,
        weight=weight,
        members=Evaluation(members.ids, members.m, sd[:, of_member]),
        share=counted * weight[:, of_member] / np.maximum(siblings, 1),
        found=np.asarray(used.any(axis=(1, 2))),
        mu_log=mu_log,
        sd_log=np.where(sd_log > 1e-9, sd_log, 0),
        families_conflict=families.widened[:, 0],
        own_values_conflict=whole.widened[:, 0],
    )


def _animals_with_own_rules(block: Block, rules: PriorRules) -> dict[str, Mask]:
    """Each kind of animal in the block that is not treated as a bony fish, and which stocks are of that kind."""
    kinds = rules.longevity_by_animal.keys() & set(block.animals)
    return {kind: np.array(block.animals) == kind for kind in sorted(kinds)}


def _members(block: Block, rules: PriorRules, animals: dict[str, Mask]) -> Evaluation:
    """M and SD of the estimators that count. For each stock, one longevity estimator has a value: that of its kind."""
    longevity_ids = {BONY_FISH_LONGEVITY} | {rules.longevity_by_animal[kind].estimator for kind in animals}
    ids = []
    for key in possible_ids(block):
        is_for_absent_animals = MEMBERS.get(key) == "tmax" and key not in longevity_ids
        if key in block.user or (key in MEMBERS and not is_for_absent_animals):
            ids.append(key)
    members = as_evidence(block, evaluate(block, ids))

    is_fish = np.ones(block.shape[0], bool)
    for stocks in animals.values():
        is_fish &= ~stocks
    for at, key in enumerate(ids):
        if key in longevity_ids:
            applies = is_fish & (key == BONY_FISH_LONGEVITY)
            for kind, stocks in animals.items():
                if key == rules.longevity_by_animal[kind].estimator:
                    applies |= stocks
                    members.sd[stocks, at] = rules.longevity_by_animal[kind].sd_log
            members.m[~applies, at] = np.nan
        elif key in MEMBERS and animals:
            members.sd[~is_fish, at] = np.maximum(members.sd[~is_fish, at], OTHER_ANIMALS_SD)
        if MEMBERS.get(key):
            members.m[:, at][~block.is_given(MEMBERS[key])] = np.nan
    return members


def _only_longevity_where_known(sd: Array, families: list[str], animals: dict[str, Mask]) -> Array:
    """For other animals, maximum age takes all the weight. An infinite SD makes each other family a check."""
    if not animals or "longevity" not in families:
        return sd
    is_longevity = np.array(families)[:, None] == "longevity"
    is_other_animal = np.any(list(animals.values()), axis=0)[:, None, None]
    has_longevity = np.isfinite(sd[:, [families.index("longevity")]])
    return np.where(is_other_animal & has_longevity & ~is_longevity, np.inf, sd)


def _source(
    block: Block, choices: PriorChoices, source: str, members: Evaluation, own: list[int]
) -> tuple[Array, Array]:
    """The mean of its members' ln M, and its SD, as (stock, set). Input CVs act through that mean's gradient."""
    counted = ~np.isnan(members.m[:, own])
    share = counted / np.maximum(counted.sum(axis=1, keepdims=True), 1)
    log_m = (share * np.log(np.where(counted, members.m[:, own], 1))).sum(axis=1)
    sd = np.maximum(np.where(counted, members.sd[:, own], np.inf).min(axis=1), LEAST_SD.get(source, _POINT))
    gradient: dict[str, Array] = {}
    for at, key in enumerate(members.ids[place] for place in own):
        if choices.cv and MEMBERS.get(key):
            for name, slope in log_gradient(block, key, choices.cv).items():
                gradient[name] = gradient.get(name, 0) + share[:, at] * np.where(counted[:, at], slope, 0)
    if gradient:
        sd = np.sqrt(sd**2 + input_variance(gradient, choices.cv, choices.correlation))
    usable = sd <= LARGEST_SD
    return np.where(usable, log_m, 0), np.where(usable, sd, np.inf)


def _combined(log_m: Array, sd: Array, rho: float) -> _Lognormal:
    """The weights w ≥ 0 that minimise wᵀVw when all errors have correlation `rho`, and the result.

    If Q = rᵀV⁻¹r is past the 95% point of χ², the SD is widened until it is not.
    """

    def total(values: Array | Mask) -> Array:
        return np.asarray(values.sum(axis=1, keepdims=True))

    precision = 1 / sd
    for _ in range(sd.shape[1] + 1):  # each turn drops the sources whose weight is negative
        n = total(precision > 0)
        shrink = rho / (1 + (n - 1) * rho)
        weight = precision * (precision - shrink * total(precision))
        if not (weight < 0).any():
            break
        precision = np.where(weight < 0, 0, precision)
    weight = weight / np.where(n > 0, total(weight), 1)
    mu = total(weight * log_m)
    errors = weight * np.where(precision > 0, sd, 0)
    variance = (1 - rho) * total(errors**2) + rho * total(errors) ** 2
    z = (log_m - mu) * precision
    excess = _over_limit((total(z**2) - shrink * total(z) ** 2) / (1 - rho), n - 1)
    return _Lognormal(mu, np.where(n > 0, np.sqrt(variance * excess), np.inf), weight, excess > 1)


# For 1 to 4 degrees of freedom, which is all that the families need: importing SciPy takes a fifth of a second.
_CHI2_95 = (3.8414588206941285, 5.991464547107983, 7.814727903251178, 9.487729036781158)


def _over_limit(q: Array, df: Array) -> Array:
    """Q over the 95% point of χ², or 1 if it is below that."""
    if not ((q > Z95**2) & (df > 0)).any():  # the lowest of those points
        return np.ones_like(q)
    limits = np.array([np.inf, *_CHI2_95])
    if df.max() > len(_CHI2_95):
        from scipy.special import chdtri

        limits = np.append(np.inf, chdtri(np.arange(1, df.max() + 1), 0.05))
    return np.maximum(q / limits[np.maximum(df, 0).astype(int)], 1)
