"""Combining weighted estimates into a prior, for every stock of a block at once."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, LARGEST_SD, Evaluation, family_of
from mtool_core.estimators.ranges import outside_fitted_range
from mtool_core.inputs.block import Block, Note
from mtool_core.priors import calibrated
from mtool_core.priors import caveats as basis
from mtool_core.priors.caveats import other_animals
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.distributions import Mixture
from mtool_core.priors.pooled import Pool, pool
from mtool_core.priors.weighting import Weighting, weigh
from mtool_core.sources.animals import is_not_fish

LOGNORMAL_TOLERANCE = 0.05
NAME_BASED = {calibrated.ID, FISHLIFE}
MISFIT = "Most assessment models take a lognormal prior, but a lognormal describes this distribution badly"


@dataclass(frozen=True)
class Combination:
    """The parts of each stock's prior as (stock, estimator, set), and the priors they make.

    Where `found` is false a stock has no prior, and its entries are placeholders.
    """

    ids: list[str]
    m: Array
    sd: Array
    share: Array  # sums to 1 over estimators and sets
    found: Mask
    priors: Mixture  # (stock, 1, component)
    notes: list[Note]
    weighting: Weighting | None
    pool: Pool | None = None

    def with_weight(self, ids: Collection[str]) -> Mask:
        """For each stock, whether any of these has weight."""
        return np.asarray(self.share[:, [key in ids for key in self.ids]].any(axis=(1, 2)))

    def rests_on(self, block: Block) -> list[str]:
        """For each stock, the families that have weight, or what the calibrated regression was given."""
        used, regressed = np.asarray(self.share.any(axis=2)), np.array(self.ids, str) == calibrated.ID
        subjects = ["" if key == calibrated.ID else basis.SUBJECTS[family_of(key)] for key in self.ids]
        patterns = [row.tobytes() for row in used]
        by_pattern = {row: join(dict.fromkeys(compress(subjects, row))) for row in {*patterns}}
        texts = [by_pattern[row] for row in patterns]
        stocks = np.flatnonzero(used[:, regressed].any(axis=1)).tolist()
        for at, given in zip(stocks, calibrated.predicted_from(block.take(stocks)), strict=True):
            texts[at] = f"{given}, by regression"
        return texts


def combine(block: Block, choices: PriorChoices) -> Combination:
    return _pooled(block, choices) if choices.method == "pooled" else _combined(block, choices)


def _combined(block: Block, choices: PriorChoices, **how: bool) -> Combination:
    """`how` is for `calibrated.predict`."""
    weighting = None
    if choices.method == "calibrated":
        evaluation, notes = calibrated.predict(block, choices, **how)
        weight: Array = np.ones((block.shape[0], 1))
    else:
        weighting = weigh(block, choices)
        evaluation = weighting.evaluation
        weight = weighting.weight if choices.method == "mixture" else weighting.overlap
        notes = _notes(block, weighting, weight)

    valid = ~np.isnan(evaluation.m) & (evaluation.sd <= LARGEST_SD)
    share = valid * (weight / np.maximum(valid.sum(axis=2), 1))[:, :, None]
    m = np.where(share > 0, evaluation.m, 1)
    sd = np.where(share > 0, np.hypot(evaluation.sd, choices.extra_sd), 1)
    sd[sd < 1e-9] = 0  # narrower than this, a component is a point in all but name
    found = np.asarray((share > 0).any(axis=(1, 2)))
    normal = choices.error == "normal" and choices.method != "calibrated"
    if choices.method == "inverse-variance":
        share, priors = _product(m, sd, share, normal)
    else:
        share = _normalised(share)
        priors = _mixture(m, sd, share, found, normal)
    notes += other_animals(block, evaluation.ids, share)
    return Combination(evaluation.ids, m, sd, share, found, priors, notes, weighting)


def _pooled(block: Block, choices: PriorChoices) -> Combination:
    """Stocks with no family fall back on the calibrated model, then on the estimators that have a value, then on their name."""
    pooled = pool(block, choices)
    members, mu, sd, found = pooled.members, pooled.mu_log.copy(), pooled.sd_log.copy(), pooled.found.copy()
    used = zip(members.ids, (pooled.share > 0).swapaxes(0, 1), strict=True)
    notes = basis.conflicts(pooled) + outside_fitted_range(block, used)
    notes += other_animals(block, members.ids, pooled.share, choices.rules.longevity_by_animal)
    ids, parts = (
        list(members.ids),
        np.array([members.m, np.where(members.sd > 1e-9, members.sd, 0), pooled.share]),
    )
    for method, name_alone in (("calibrated", False), ("mixture", False), ("calibrated", True)):
        rest = np.flatnonzero(~found).tolist()
        if method == "calibrated":
            rest = [at for at in rest if not is_not_fish(block.animal(at))]
        if not rest or (name_alone and not block.taxa):
            continue
        rules = replace(choices.rules, sds_from_bony_fish=False, allows_temperature_alone=False)
        plain = PriorChoices(
            method, extra_sd=choices.extra_sd, cv=choices.cv, correlation=choices.correlation, rules=rules
        )
        other = _combined(block.take(rest), plain, name_alone=name_alone, fallback=True)
        moments = other.priors.moments()
        mu[rest], sd[rest], found[rest] = moments["mu_log"][:, 0], moments["sd_log"][:, 0], other.found
        added = np.zeros((3, block.shape[0], len(other.ids), block.shape[1]))
        added[:, rest] = other.m, other.sd, other.share
        ids, parts = ids + other.ids, np.concatenate([parts, added], axis=2)
        notice = basis.BY_CALIBRATION if method == "calibrated" else basis.BY_OTHER_ESTIMATORS
        said = {at for at, text in other.notes if text.kind == "rough"}
        notes += [(rest[at], notice) for at in np.flatnonzero(other.found).tolist() if at not in said]
        notes += [(rest[at], text) for at, text in other.notes if other.found[at] and text.kind != "weak"]
    centre = np.exp(mu)[:, None, None]
    priors = Mixture(centre, sd[:, None, None], np.ones_like(centre))
    m, spread, share = parts
    return Combination(ids, m, spread, share, found, priors, notes, None, pooled)


def may_use_fishlife(block: Block, choices: PriorChoices) -> Mask:
    """For each stock, whether FishLife could have weight, so that trouble with its name matters to the prior."""
    if choices.method == "pooled" and not choices.cv.get("tmax"):
        return np.asarray(~block.is_given("tmax").all(axis=1))
    return np.full(block.shape[0], choices.method != "calibrated")


def rests_on_a_name(block: Block, uses_name: Mask | bool) -> Mask:
    """For each stock, whether its name is the main evidence for its prior. Trouble with the name is then a warning.

    `uses_name` says whether one of `NAME_BASED` has weight.
    """
    own_traits = [block.is_given(name).any(axis=1) for name in ("tmax", "k", "tm", "lm", "gsi")]
    return np.asarray(uses_name & ~np.any(own_traits, axis=0))


def misfit_note(gap: float) -> Notice:
    return Notice(
        "misfit", "", f"{MISFIT}: the cumulative probabilities of the two differ by up to {gap:.3f}."
    )


def _normalised(share: Array) -> Array:
    total = share.sum(axis=(1, 2), keepdims=True)
    return share / np.where(total > 0, total, 1)


def _mixture(m: Array, sd: Array, share: Array, found: Mask, normal: bool) -> Mixture:
    """Keep only as many components as the richest stock has, and give a stock with none a placeholder."""
    stocks = len(found)
    if not share.size:
        ones = np.ones((stocks, 1, 1))
        return Mixture(ones, ones, ones, normal)
    flat = [values.reshape(stocks, 1, -1) for values in (m, sd, share)]
    unused = flat[2] == 0
    order = np.argsort(unused, axis=2, kind="stable")[:, :, : max((~unused).sum(axis=2).max(), 1)]
    m, sd, share = (np.take_along_axis(values, order, axis=2) for values in flat)
    share[~found, 0, 0] = 1
    return Mixture(m, sd, share, normal)


def _product(m: Array, sd: Array, overlap: Array, normal: bool) -> tuple[Array, Mixture]:
    """Hamel (2015): each part's share of the precision, and the product of the parts."""
    if (sd == 0).any():
        raise InputError("The inverse-variance prior needs every SD to be above 0.")
    precision = overlap / (sd * m if normal else sd) ** 2
    total = precision.sum(axis=(1, 2), keepdims=True)
    share = _normalised(precision)
    centre = (share * (m if normal else np.log(m))).sum(axis=(1, 2), keepdims=True)
    centre = np.where(total > 0, centre if normal else np.exp(centre), 1)
    spread = np.where(total > 0, total, 1) ** -0.5 / (centre if normal else 1)
    if (spread > 20).any():
        raise InputError(
            "The overlap weights are so small that the inverse-variance prior says nothing about M."
        )
    return share, Mixture(centre, spread, np.ones_like(centre), normal)


def _notes(block: Block, weighting: Weighting, weight: Array) -> list[Note]:
    evaluation: Evaluation = weighting.evaluation
    used = ~np.isnan(evaluation.m) & (weight > 0)[:, :, None]
    notes = outside_fitted_range(block, zip(evaluation.ids, used.swapaxes(0, 1), strict=True))
    flagged = [
        (
            weighting.fell_back & used.any(axis=(1, 2)),
            Notice(
                "weak",
                "",
                "The recommended estimators need tmax, k, maturity, gsi or a weight. None was given, so this prior uses "
                "less reliable estimators.",
            ),
        ),
        (
            (weighting.dependent & (weight == 0)).any(axis=1),
            Notice.note(
                "unused",
                "borrow",
                "Estimators that use only values borrowed from FishLife are left out of the prior, because FishLife's M "
                "already includes that information.",
            ),
        ),
    ]
    if block.by_lmax:
        text = "Estimators that use a value derived from lmax are left out of the prior, because they add no information."
        flagged.append((np.ones(block.shape[0], bool), Notice.note("unused", "lmax", text)))
    if block.borrowed:
        borrowed = np.zeros(block.shape[0], bool)
        for at, key in enumerate(evaluation.ids):
            if key in CATALOGUE:
                borrowed |= (block.only_borrowed(CATALOGUE[key].inputs) & used[:, at]).any(axis=1)
        text = (
            "An estimator in this prior uses only values borrowed from FishLife. "
            "Its SD ignores their error, so the prior is too narrow."
        )
        flagged.append((borrowed, Notice("weak", "borrow", text)))
    return notes + [(int(stock), text) for mask, text in flagged for stock in np.flatnonzero(mask)]
