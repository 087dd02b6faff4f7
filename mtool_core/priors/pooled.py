"""The pooled prior, which is the recommended one: a lognormal around the most precise weighted mean of ln M.

The estimators are published. The way in which they are pooled is mtool's own rule. M is per year, and every
SD is that of ln M. A *family* is a group of estimators that use the same kind of input. A *source* is a
family, or one value of M that the user gave. Steps 1 to 4 are done for each parameter set.

Step 1. The estimators that count
---------------------------------
For a bony fish, or an animal of unknown kind, these are the `MEMBERS`. Their formulas and sources are in
`mtool_core.estimators`. Each counts only if the user gave the input shown, and not if any of its inputs was
derived from lmax. then_growth also needs linf. beverton_lm also needs linf and k, and lm below linf.

| Family       | Estimator       | Input | Log SD                      |
| ------------ | --------------- | ----- | --------------------------- |
| longevity    | hamel_cope_tmax | tmax  | 0.31                        |
| growth       | then_growth     | k     | 0.80                        |
| growth       | hamel_cope_k    | k     | 0.85                        |
| maturity     | jensen_tm       | tm    | 0.85                        |
| maturity     | beverton_lm     | lm    | 0.85                        |
| reproduction | hamel_gsi       | gsi   | 0.43, raised to 0.85        |
| fishlife     | its prediction  | name  | its own, but at least 0.65  |

Other animals take their longevity estimator and its SD from `rules.LONGEVITY_BY_ANIMAL`. Each of their
other members has an SD of at least `rules.OTHER_ANIMALS_SD`.

Step 2. One value and one SD for each family
--------------------------------------------
    yᵢ  = the mean of ln M over the members of family i that count
    σᵢ² = max(the smallest SD among those members, the family's `LEAST_SD`)² + gᵀΣg

The term gᵀΣg is 0 unless the user gave a CV for an input. g holds the slopes of yᵢ against the logs of the
inputs. Σ is the covariance of those logs: each has variance ln(1 + CV²), and only linf and k can be
correlated. A source whose σᵢ is above `LARGEST_SD` is left out.

Step 3. The families combined
-----------------------------
The errors of any two families have correlation ρ = `CORRELATION` = 0.5. Their covariance matrix V is

    Vᵢᵢ = σᵢ²        Vᵢⱼ = ρ·σᵢ·σⱼ

The weights w sum to 1, are not negative, and make the variance wᵀVw as small as possible. For n families,

    c  = ρ / (1 + (n − 1)·ρ)
    wᵢ ∝ (1/σᵢ)·(1/σᵢ − c·Σⱼ 1/σⱼ)

Families whose weight is negative get weight 0, and the weights are computed again without them. From here on,
n and the sums cover only the families that remain. They conflict if Q is above χ²(n − 1), the 95% point of the
chi-squared distribution with n − 1 degrees of freedom. The SD is then widened, and the user is warned.

    μ  = Σᵢ wᵢ·yᵢ
    zᵢ = (yᵢ − μ) / σᵢ
    Q  = (y − μ)ᵀV⁻¹(y − μ) = (Σᵢ zᵢ² − c·(Σᵢ zᵢ)²) / (1 − ρ)
    s² = wᵀVw · max(1, Q / χ²(n − 1))        With one family, s is its σ.

A family gets no weight beside one whose SD is at most half its own. So among the families, longevity takes
all the weight, unless a CV on tmax raises its SD above half of another's. For other animals it takes all the
families' weight whatever the SDs are.

Step 4. The user's own values
-----------------------------
Step 3 is repeated with ρ = 0, which gives weights in proportion to 1/σᵢ². One source is now the families
together, with y = μ and σ = s. The others are the user's values, each with its own SD. Where the user gives no
SD, it is `inputs.stock.USER_SD`.

Step 5. The parameter sets combined
-----------------------------------
Set t has given μₜ and sₜ. Sets that have no family are left out, unless no set has one. The prior is
ln M ~ Normal(mu_log, sd_log²), so its median is exp(mu_log):

    mu_log  = the mean of μₜ
    sd_log² = the mean of (sₜ² + (μₜ − mu_log)²) + extra_sd²

Step 6. The checks
------------------
A source that has a value but no weight is a check. It does not change the prior. Its distance from the prior is

    gap = (y − mu_log) / √(σ² + sd_log² − 2·ρ·σ·sd_log)

Here ρ = `CORRELATION`, and y and σ² are means over the sets in which the source has a value. A gap of up to
1.96 either way is no clear conflict. Up to `CHECK_LIMIT` = 2.5 it is a possible conflict. Beyond that it is a
conflict, and the user is warned. `caveats.Source` gives these verdicts. Growth is also a conflict, whatever its
gap, if `inputs.checks` finds tmax·k outside 0.7 to 17.4.

Step 7. The fallbacks
---------------------
A stock with no source at all gets the first of these that has a value. `combination._FALLBACKS` lists them.

1. The regression in `calibrated`, from linf or lmax, with an SD of at least `PriorRules.least_fallback_sd`
   (0.80), or `rules.OTHER_ANIMALS_SD` (0.9) for a shark or ray.
2. The mixture with the recommended preset, which is in `weighting`.
3. The same regression as in 1, from the name alone.

An animal that is known not to be a fish can use only the second. In each case the prior is the lognormal that
has the same mean and SD of ln M as the fallback.

Examples
--------
Growth gives M = 1.55·0.2 = 0.31, and maturity gives M = 1.65/3 = 0.55. Both have SD 0.85, so each has weight
0.5. The median is √(0.31·0.55), and the SD is 0.85·√(0.5² + 0.5² + 2·0.5·0.5²).

>>> import mtool_core as mt
>>> prior = mt.prior(k=0.2, tm=3)
>>> print(f"{prior.median:.3f} {prior.sd_log:.3f}")
0.413 0.736

With a maximum age, the median is 5.4/27 and growth is a check. Its gap is
ln(0.31/0.2) / √(0.85² + 0.31² − 0.85·0.31).

>>> prior = mt.prior(tmax=27, k=0.2)
>>> print(f"{prior.median:.3f} {prior.sd_log:.3f} {prior.checks[0].gap:.2f}")
0.200 0.310 0.59
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
from mtool_core.priors.distributions import NEGLIGIBLE_SD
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
# Of two families' errors. It is 0.52 for longevity and growth on the Then et al. data, and assumed for the others.
CORRELATION = 0.5
CHECK_LIMIT = 2.5  # how many SDs a family without weight may lie from the prior

_POINT_SD = 1e-12  # stands for an SD of 0, so that 1/SD is finite
_NEGLIGIBLE_WEIGHT = 1e-12
# The 95% points of χ² with 1 to 4 degrees of freedom. The families need no more, and SciPy is slow to import.
_CHI2_95 = (3.8414588206941285, 5.991464547107983, 7.814727903251178, 9.487729036781158)


class OverSets(NamedTuple):
    """Each source of each stock, summarised over the parameter sets. Arrays are (stock, source).

    Attributes
    ----------
    log_m
        The mean of ln M, with M per year. It is NaN if the source has no value.
    sd
        The root mean square of the log SDs. It is NaN if the source has no value.
    weight
        The source's total weight in the prior.
    """

    log_m: Array
    sd: Array
    weight: Array


@dataclass(frozen=True)
class Pool:
    """The pooled priors of a block of stocks, and the sources behind them.

    Attributes
    ----------
    sources
        The names of the families, followed by the ids of the user's values.
    log_m, sd
        yᵢ and σᵢ of step 2, as (stock, source, set). Where a source has no value, they are 0 and infinite.
    weight
        The weight of each yᵢ in `mu_log`, as (stock, source, set). It sums to 1 over sources and sets.
    members
        M (1/yr) of the estimators that count and of the user's values, each with the SD of its source.
    share
        The weight of each member, as (stock, member, set). The members of a family share its weight equally.
    found
        For each stock, whether it has any source. If not, its `mu_log` and `sd_log` mean nothing.
    mu_log, sd_log
        For each stock, the mean and SD of ln M in the prior.
    families_conflict, own_values_conflict
        Whether the SD was widened in step 3 and in step 4, as (stock, set).
    """

    sources: list[str]
    log_m: Array
    sd: Array
    weight: Array
    members: Evaluation
    share: Array
    found: Mask
    mu_log: Array
    sd_log: Array
    families_conflict: Mask
    own_values_conflict: Mask

    def over_sets(self) -> OverSets:
        """Return each source's mean over the parameter sets.

        Each set counts by the source's weight in it. For a source without weight, the sets count equally.
        """
        weight = self.weight.sum(axis=2)
        has_value = np.isfinite(self.sd)
        set_share = np.where(weight[:, :, None] > 0, self.weight, has_value)
        total_share = np.where(has_value.any(axis=2), set_share.sum(axis=2), np.nan)
        set_share = set_share / total_share[:, :, None]
        log_m = (set_share * self.log_m).sum(axis=2)
        variance = (set_share * np.where(has_value, self.sd, 0) ** 2).sum(axis=2)
        return OverSets(log_m, np.sqrt(variance), weight)

    def gaps(self) -> Array:
        """Return the gap of each check (step 6), as (stock, source). It is NaN for the other sources."""
        log_m, sd, weight = self.over_sets()
        prior_sd = self.sd_log[:, None]
        sd_of_difference = np.sqrt(sd**2 + prior_sd**2 - 2 * CORRELATION * sd * prior_sd)
        return np.where(weight == 0, (log_m - self.mu_log[:, None]) / sd_of_difference, np.nan)


class _Combined(NamedTuple):
    """The result of step 3 or 4. Arrays are (stock, 1, set), except `weight`, which is (stock, source, set)."""

    mu: Array
    sd: Array  # infinite if there is no source
    weight: Array
    widened: Mask


def pool(block: Block, choices: PriorChoices) -> Pool:
    """Return the pooled prior of each stock, by steps 1 to 5 in this module's docstring."""
    animals = _animals_with_own_rules(block, choices.rules)
    members = _members(block, choices.rules, animals)

    source_of_member = [key if key in block.user else family_of(key) for key in members.ids]
    sources = list(dict.fromkeys(source_of_member))  # the families come first
    source_columns = np.array([sources.index(source) for source in source_of_member], int)
    log_m, sd = np.zeros((2, block.shape[0], len(sources), block.shape[1]))
    for column, source in enumerate(sources):
        member_columns = np.flatnonzero(source_columns == column).tolist()
        log_m[:, column], sd[:, column] = _source_value(block, choices, source, members, member_columns)

    n_families = len(sources) - len(block.user)
    family_sd = _only_longevity_where_known(sd[:, :n_families], sources[:n_families], animals)
    families = _combine_sources(log_m[:, :n_families], family_sd, CORRELATION)
    all_sources = _combine_sources(
        np.concatenate([families.mu, log_m[:, n_families:]], axis=1),
        np.concatenate([families.sd, sd[:, n_families:]], axis=1),
        correlation=0,
    )

    set_weight = _set_weights(families, all_sources)
    mu_log, sd_log = _combine_sets(all_sources, set_weight, choices.extra_sd)

    # In step 4 the families together are the first source, so they divide its weight among them.
    family_weight = families.weight * all_sources.weight[:, :1]
    user_weight = all_sources.weight[:, 1:]
    weight = set_weight * np.concatenate([family_weight, user_weight], axis=1)
    weight[weight < _NEGLIGIBLE_WEIGHT] = 0
    return Pool(
        sources=sources,
        log_m=log_m,
        sd=sd,
        weight=weight,
        members=Evaluation(members.ids, members.m, sd[:, source_columns]),
        share=_member_shares(members, source_columns, weight),
        found=np.asarray(set_weight.any(axis=(1, 2))),
        mu_log=mu_log,
        sd_log=sd_log,
        families_conflict=families.widened[:, 0],
        own_values_conflict=all_sources.widened[:, 0],
    )


def _animals_with_own_rules(block: Block, rules: PriorRules) -> dict[str, Mask]:
    """Return each kind of animal in the block that is not treated as a bony fish, and which stocks are of that kind."""
    kinds = rules.longevity_by_animal.keys() & set(block.animals)
    return {kind: np.array(block.animals) == kind for kind in sorted(kinds)}


def _members(block: Block, rules: PriorRules, animals: dict[str, Mask]) -> Evaluation:
    """Step 1: return M and SD of the members and of the user's values. M is NaN where a member does not count."""
    longevity_ids = {BONY_FISH_LONGEVITY} | {rules.longevity_by_animal[kind].estimator for kind in animals}
    members = as_evidence(block, evaluate(block, _member_ids(block, longevity_ids)))

    is_bony_fish = np.ones(block.shape[0], bool)  # or of unknown kind
    for stocks in animals.values():
        is_bony_fish &= ~stocks

    for column, key in enumerate(members.ids):
        m, sd = members.m[:, column], members.sd[:, column]  # views: a change to them changes `members`
        if key in longevity_ids:
            # Each stock keeps one longevity estimator, that of its kind.
            applies = is_bony_fish & (key == BONY_FISH_LONGEVITY)
            for kind, stocks in animals.items():
                rule = rules.longevity_by_animal[kind]
                if key == rule.estimator:
                    applies |= stocks
                    sd[stocks] = rule.sd_log
            m[~applies] = np.nan
        elif key in MEMBERS and animals:
            sd[~is_bony_fish] = np.maximum(sd[~is_bony_fish], OTHER_ANIMALS_SD)
        required_input = MEMBERS.get(key)
        if required_input:
            m[~block.is_given(required_input)] = np.nan
    return members


def _member_ids(block: Block, longevity_ids: set[str]) -> list[str]:
    """Return the members whose inputs are in the block, followed by the user's values."""
    ids = []
    for key in possible_ids(block):
        is_for_absent_animals = MEMBERS.get(key) == "tmax" and key not in longevity_ids
        if key in block.user or (key in MEMBERS and not is_for_absent_animals):
            ids.append(key)
    return ids


def _source_value(
    block: Block, choices: PriorChoices, source: str, members: Evaluation, columns: list[int]
) -> tuple[Array, Array]:
    """Step 2: return y and σ of one source, as (stock, set). `columns` says which of `members` belong to it."""
    m = members.m[:, columns]
    counts = ~np.isnan(m)
    share = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    log_m = (share * np.log(np.where(counts, m, 1))).sum(axis=1)
    smallest_sd = np.where(counts, members.sd[:, columns], np.inf).min(axis=1)
    sd = np.maximum(smallest_sd, LEAST_SD.get(source, _POINT_SD))

    if choices.cv:
        ids = [members.ids[column] for column in columns]
        gradient = _mean_gradient(block, ids, share, choices.cv)
        if gradient:
            sd = np.sqrt(sd**2 + input_variance(gradient, choices.cv, choices.correlation))

    usable = sd <= LARGEST_SD
    return np.where(usable, log_m, 0), np.where(usable, sd, np.inf)


def _mean_gradient(block: Block, ids: list[str], share: Array, cv: dict[str, float]) -> dict[str, Array]:
    """Return g of step 2: for each input that has a CV, the mean of the members' slopes."""
    gradient: dict[str, Array] = {}
    for column, key in enumerate(ids):
        if not MEMBERS.get(key):  # FishLife and the user's values have no inputs
            continue
        member_share = share[:, column]
        for name, slope in log_gradient(block, key, cv).items():
            gradient[name] = gradient.get(name, 0) + member_share * np.where(member_share > 0, slope, 0)
    return gradient


def _only_longevity_where_known(sd: Array, families: list[str], animals: dict[str, Mask]) -> Array:
    """Return the SDs with which maximum age takes all the weight for other animals. An infinite SD has no weight."""
    if not animals or "longevity" not in families:
        return sd
    is_longevity = np.array(families)[:, None] == "longevity"
    is_other_animal = np.any(list(animals.values()), axis=0)[:, None, None]
    has_longevity = np.isfinite(sd[:, [families.index("longevity")]])
    return np.where(is_other_animal & has_longevity & ~is_longevity, np.inf, sd)


def _combine_sources(log_m: Array, sd: Array, correlation: float) -> _Combined:
    """Steps 3 and 4: return μ, s and w. The arguments are y and σ as (stock, source, set), and ρ."""
    inverse_sd = 1 / sd  # 0 for a source that has no value, or that was dropped
    for _ in range(sd.shape[1] + 1):
        n = _sum_of_sources(inverse_sd > 0)
        c = correlation / (1 + (n - 1) * correlation)
        weight = inverse_sd * (inverse_sd - c * _sum_of_sources(inverse_sd))
        if not (weight < 0).any():
            break
        inverse_sd = np.where(weight < 0, 0, inverse_sd)
    weight = weight / np.where(n > 0, _sum_of_sources(weight), 1)
    mu = _sum_of_sources(weight * log_m)

    # wᵀVw = (1 − ρ)·Σ(w·σ)² + ρ·(Σ w·σ)²
    weighted_sd = weight * np.where(inverse_sd > 0, sd, 0)
    independent_part = (1 - correlation) * _sum_of_sources(weighted_sd**2)
    shared_part = correlation * _sum_of_sources(weighted_sd) ** 2
    variance = independent_part + shared_part

    z = (log_m - mu) * inverse_sd
    q = (_sum_of_sources(z**2) - c * _sum_of_sources(z) ** 2) / (1 - correlation)
    inflation = _variance_inflation(q, df=n - 1)
    combined_sd = np.where(n > 0, np.sqrt(variance * inflation), np.inf)
    return _Combined(mu, combined_sd, weight, widened=inflation > 1)


def _sum_of_sources(values: Array | Mask) -> Array:
    return np.asarray(values.sum(axis=1, keepdims=True))


def _variance_inflation(q: Array, df: Array) -> Array:
    """Return max(1, Q / χ²(df)), where χ²(df) is the 95% point. It is 1 where df is below 1."""
    lowest_limit = Z95**2  # χ²(1)
    if not ((q > lowest_limit) & (df > 0)).any():
        return np.ones_like(q)
    limits_by_df = np.array([np.inf, *_CHI2_95])
    if df.max() > len(_CHI2_95):
        from scipy.special import chdtri

        limits_by_df = np.append(np.inf, chdtri(np.arange(1, df.max() + 1), 0.05))
    return np.maximum(q / limits_by_df[np.maximum(df, 0).astype(int)], 1)


def _set_weights(families: _Combined, all_sources: _Combined) -> Array:
    """Step 5: return equal weights for the sets that are used and 0 for the others, as (stock, 1, set)."""
    has_family = np.isfinite(families.sd)
    has_source = np.isfinite(all_sources.sd)
    used = np.where(has_family.any(axis=2, keepdims=True), has_family, has_source)
    return used / np.maximum(used.sum(axis=2, keepdims=True), 1)


def _combine_sets(sets: _Combined, set_weight: Array, extra_sd: float) -> tuple[Array, Array]:
    """Step 5: return mu_log and sd_log of each stock."""
    mu_log = (set_weight * sets.mu).sum(axis=(1, 2))
    within_sets = np.where(set_weight > 0, sets.sd, 0) ** 2
    among_sets = (sets.mu - mu_log[:, None, None]) ** 2
    variance = (set_weight * (within_sets + among_sets)).sum(axis=(1, 2))
    sd_log = np.sqrt(variance + extra_sd**2)
    return mu_log, np.where(sd_log > NEGLIGIBLE_SD, sd_log, 0)


def _member_shares(members: Evaluation, source_columns: NDArray[np.int_], weight: Array) -> Array:
    """Divide each source's weight equally among its members that count. Return (stock, member, set)."""
    counts = ~np.isnan(members.m)
    same_source = source_columns[:, None] == source_columns
    # For member i, in each stock s and set t: the number of members j of the same source that count.
    n_in_source = np.einsum("ij,sjt->sit", same_source.astype(float), counts.astype(float))
    return counts * weight[:, source_columns] / np.maximum(n_in_source, 1)
