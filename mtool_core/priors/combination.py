"""Combining estimates of M into a prior, for every stock of a block at once.

| Method           | Its equations are in                                      |
| ---------------- | --------------------------------------------------------- |
| pooled           | `pooled`. Its fallbacks are applied here                  |
| mixture          | `_mixture`, with the weights of `weighting`               |
| inverse-variance | `_product`, with the overlap weights of `weighting`       |
| calibrated       | `calibrated`. Several parameter sets give an even mixture |
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, LARGEST_SD, Evaluation, family_of
from mtool_core.estimators.ranges import outside_fitted_range
from mtool_core.inputs.block import Block, Note
from mtool_core.priors import calibrated, caveats
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.distributions import NEGLIGIBLE_SD, Mixture
from mtool_core.priors.pooled import Pool, pool
from mtool_core.priors.weighting import Weighting, weigh
from mtool_core.sources.animals import is_not_fish

LOGNORMAL_TOLERANCE = 0.05  # a larger `Distribution.lognormal_gap` brings a warning
NAME_BASED = {calibrated.ID, FISHLIFE}  # the sources of M that use a stock's name
MISFIT = "This distribution is not close to a lognormal, which is the form of prior that most assessment models take"

_LARGEST_PRODUCT_SD = 20


class _Fallback(NamedTuple):
    method: str
    name_alone: bool  # whether a name is enough
    warning: Notice


# A stock with no source for the pooled prior gets the first of these that has a value.
_FALLBACKS = (
    _Fallback("calibrated", name_alone=False, warning=caveats.BY_CALIBRATION),
    _Fallback("mixture", name_alone=False, warning=caveats.BY_OTHER_ESTIMATORS),
    _Fallback("calibrated", name_alone=True, warning=caveats.BY_CALIBRATION),
)


@dataclass(frozen=True)
class Combination:
    """The prior of each stock in a block, and the estimates from which it was made.

    Attributes
    ----------
    ids
        The ids of the estimates: estimators, FishLife, the user's values and the calibrated regression.
    m, sd
        M (1/yr) and its log SD, as (stock, estimator, set). They mean nothing where `share` is 0.
    share
        The weight of each estimate, as (stock, estimator, set). It sums to 1 over estimators and sets.
    found
        For each stock, whether it has a prior. If not, its other entries are placeholders.
    priors
        The distributions of M, with arrays of shape (stock, 1, component).
    notes
        The messages, each with the position of its stock.
    weighting
        The weights behind a mixture or an inverse-variance prior. It is None for the other methods.
    pool
        The sources behind a pooled prior. It is None for the other methods.
    """

    ids: list[str]
    m: Array
    sd: Array
    share: Array
    found: Mask
    priors: Mixture
    notes: list[Note]
    weighting: Weighting | None
    pool: Pool | None = None

    def with_weight(self, ids: Collection[str]) -> Mask:
        """Return for each stock whether any of these estimates has weight."""
        columns = [key in ids for key in self.ids]
        return np.asarray(self.share[:, columns].any(axis=(1, 2)))

    def rests_on(self, block: Block) -> list[str]:
        """Return for each stock, in words, the families that have weight or what the regression was given."""
        has_weight = np.asarray(self.share.any(axis=2))
        subjects = ["" if key == calibrated.ID else caveats.SUBJECTS[family_of(key)] for key in self.ids]
        # Most stocks of a large table use the same estimators, so each text is made only once.
        patterns = [row.tobytes() for row in has_weight]
        text_by_pattern = {}
        for pattern in set(patterns):
            text_by_pattern[pattern] = join(dict.fromkeys(compress(subjects, pattern)))
        texts = [text_by_pattern[pattern] for pattern in patterns]

        regressed = np.flatnonzero(self.with_weight([calibrated.ID])).tolist()
        for stock, inputs in zip(regressed, calibrated.predicted_from(block.take(regressed)), strict=True):
            texts[stock] = f"{inputs}, by regression"
        return texts


def combine(block: Block, choices: PriorChoices) -> Combination:
    """Return the prior of every stock in the block, by the method that the choices name."""
    if choices.method == "pooled":
        return _pooled_prior(block, choices)
    if choices.method == "calibrated":
        return _calibrated_prior(block, choices, name_alone=True, fallback=False)
    return _weighted_prior(block, choices)


def _pooled_prior(block: Block, choices: PriorChoices) -> Combination:
    """Return the pooled priors, with the `_FALLBACKS` for the stocks that have no source."""
    pooled = pool(block, choices)
    mu_log, sd_log, found = pooled.mu_log.copy(), pooled.sd_log.copy(), pooled.found.copy()
    ids, m, share = list(pooled.members.ids), pooled.members.m, pooled.share
    sd = np.where(pooled.members.sd > NEGLIGIBLE_SD, pooled.members.sd, 0)

    notes = caveats.conflicts(pooled)
    notes += _extrapolations(block, ids, share > 0)
    notes += caveats.other_animals(block, ids, share, choices.rules.longevity_by_animal)

    for fallback in _FALLBACKS:
        stocks = _stocks_for(fallback, block, found)
        if not stocks:
            continue
        substitute = _fallback_prior(fallback, block.take(stocks), choices)
        moments = substitute.priors.moments()
        mu_log[stocks] = moments["mu_log"][:, 0]
        sd_log[stocks] = moments["sd_log"][:, 0]
        found[stocks] = substitute.found
        ids = ids + substitute.ids
        m = _with_more_estimators(m, substitute.m, stocks)
        sd = _with_more_estimators(sd, substitute.sd, stocks)
        share = _with_more_estimators(share, substitute.share, stocks)
        notes += _fallback_notes(fallback, substitute, stocks)

    median = np.exp(mu_log)[:, None, None]
    priors = Mixture(median, sd_log[:, None, None], np.ones_like(median))
    return Combination(ids, m, sd, share, found, priors, notes, weighting=None, pool=pooled)


def _stocks_for(fallback: _Fallback, block: Block, found: Mask) -> list[int]:
    """Return the stocks that still have no prior, and that may use this fallback."""
    if fallback.name_alone and not block.taxa:
        return []
    stocks = np.flatnonzero(~found).tolist()
    if fallback.method == "calibrated":
        return [stock for stock in stocks if not is_not_fish(block.animal(stock))]
    return stocks


def _fallback_prior(fallback: _Fallback, block: Block, choices: PriorChoices) -> Combination:
    """Return the fallback's priors. Of the user's choices, only those that add uncertainty apply to them."""
    rules = replace(choices.rules, sds_from_bony_fish=False, allows_temperature_alone=False)
    plain_choices = PriorChoices(
        fallback.method,
        extra_sd=choices.extra_sd,
        cv=choices.cv,
        correlation=choices.correlation,
        rules=rules,
    )
    if fallback.method == "calibrated":
        return _calibrated_prior(block, plain_choices, fallback.name_alone, fallback=True)
    return _weighted_prior(block, plain_choices)


def _with_more_estimators(values: Array, new_values: Array, stocks: list[int]) -> Array:
    """Append estimators to a (stock, estimator, set) array. `new_values` covers only `stocks`, and the others get 0."""
    n_stocks, _, n_sets = values.shape
    added = np.zeros((n_stocks, new_values.shape[1], n_sets))
    added[stocks] = new_values
    return np.concatenate([values, added], axis=1)


def _fallback_notes(fallback: _Fallback, substitute: Combination, stocks: list[int]) -> list[Note]:
    """Return the messages for the stocks that got their prior from this fallback. Each is told once that it is weak."""
    called_rough = {row for row, notice in substitute.notes if notice.kind == "rough"}
    notes = []
    for row in np.flatnonzero(substitute.found).tolist():
        if row not in called_rough:
            notes.append((stocks[row], fallback.warning))
    for row, notice in substitute.notes:
        if substitute.found[row] and notice.kind != "weak":
            notes.append((stocks[row], notice))
    return notes


def _calibrated_prior(block: Block, choices: PriorChoices, name_alone: bool, fallback: bool) -> Combination:
    evaluation, notes = calibrated.predict(block, choices, name_alone, fallback)
    weight = np.ones((block.shape[0], 1))
    return _from_estimates(block, choices, evaluation, weight, notes)


def _weighted_prior(block: Block, choices: PriorChoices) -> Combination:
    """Return the mixtures, or the inverse-variance priors."""
    weighting = weigh(block, choices)
    weight = weighting.weight if choices.method == "mixture" else weighting.overlap
    notes = _weighting_notes(block, weighting, weight)
    return _from_estimates(block, choices, weighting.evaluation, weight, notes, weighting)


def _from_estimates(
    block: Block,
    choices: PriorChoices,
    evaluation: Evaluation,
    weight: Array,
    notes: list[Note],
    weighting: Weighting | None = None,
) -> Combination:
    """Return the mixture or the product of the estimates. `weight` is (stock, estimator)."""
    m, sd, share = weighted_estimates(evaluation, weight, choices.extra_sd)
    found = np.asarray((share > 0).any(axis=(1, 2)))
    normal = choices.error == "normal" and choices.method != "calibrated"
    if choices.method == "inverse-variance":
        share, priors = _product(m, sd, share, normal)
    else:
        share = _normalised(share)
        priors = _mixture(m, sd, share, found, normal)
    notes = notes + caveats.other_animals(block, evaluation.ids, share)
    return Combination(evaluation.ids, m, sd, share, found, priors, notes, weighting)


def weighted_estimates(evaluation: Evaluation, weight: Array, extra_sd: float) -> tuple[Array, Array, Array]:
    """Return M (1/yr), the log SD and the weight of each estimate, as (stock, estimator, set).

    An estimator's weight is divided equally among the parameter sets in which it has a value.
    The SD of each estimate becomes √(SD² + extra_sd²).
    """
    valid = ~np.isnan(evaluation.m) & (evaluation.sd <= LARGEST_SD)
    weight_per_set = weight / np.maximum(valid.sum(axis=2), 1)
    share = valid * weight_per_set[:, :, None]

    # Estimates without weight get the placeholder 1, because a NaN would spread through the sums.
    m = np.where(share > 0, evaluation.m, 1)
    sd = np.where(share > 0, np.hypot(evaluation.sd, extra_sd), 1)
    sd[sd < NEGLIGIBLE_SD] = 0
    return m, sd, share


def _normalised(share: Array) -> Array:
    total = share.sum(axis=(1, 2), keepdims=True)
    return share / np.where(total > 0, total, 1)


def _mixture(m: Array, sd: Array, share: Array, found: Mask, normal: bool) -> Mixture:
    """Return each stock's mixture, with one component for each estimate that has weight.

    Its density is the weighted average of theirs, as `Mixture` describes. A stock with no estimate gets a placeholder.
    """
    n_stocks = len(found)
    if not share.size:
        ones = np.ones((n_stocks, 1, 1))
        return Mixture(ones, ones, ones, normal)
    m, sd, share = (values.reshape(n_stocks, 1, -1) for values in (m, sd, share))
    # To save time, put the components with weight first, and cut off those that no stock needs.
    unused = share == 0
    n_components = max((~unused).sum(axis=2).max(), 1)
    kept = np.argsort(unused, axis=2, kind="stable")[:, :, :n_components]
    m, sd, share = (np.take_along_axis(values, kept, axis=2) for values in (m, sd, share))
    share[~found, 0, 0] = 1
    return Mixture(m, sd, share, normal)


def _product(m: Array, sd: Array, overlap: Array, normal: bool) -> tuple[Array, Mixture]:
    """Return each estimate's share of the precision, and the inverse-variance prior of Hamel (2015).

    The prior is the product of the estimates' lognormals, each raised to the power of its overlap weight oᵢ.
    With Mᵢ an estimate (1/yr) and σᵢ its log SD, the product is a lognormal with

        precision    P = Σ oᵢ/σᵢ²
        mean of ln M   = Σ (oᵢ/σᵢ²)·ln Mᵢ / P
        SD of ln M     = 1/√P

    With normal errors, M takes the place of ln M, and σᵢ·Mᵢ that of σᵢ. The product is then a normal, truncated at 0.

    Examples
    --------
    >>> m, sd = np.array([[[0.1], [0.4]]]), np.full((1, 2, 1), 0.5)
    >>> share, prior = _product(m, sd, overlap=np.ones((1, 2, 1)), normal=False)
    >>> print(f"{prior.m.item():.3f} {prior.sd.item():.3f}")  # √(0.1·0.4) and 0.5/√2
    0.200 0.354
    """
    if (sd == 0).any():
        raise InputError("The inverse-variance prior needs every SD to be above 0.")
    error_sd = sd * m if normal else sd
    precision = overlap / error_sd**2
    share = _normalised(precision)
    total_precision = precision.sum(axis=(1, 2), keepdims=True)
    has_prior = total_precision > 0
    product_sd = np.where(has_prior, total_precision, 1) ** -0.5
    if normal:
        mean = (share * m).sum(axis=(1, 2), keepdims=True)
        centre = np.where(has_prior, mean, 1)
        product_sd = product_sd / centre  # a `Mixture` holds a normal's SD as a fraction of its mean
    else:
        mean_log_m = (share * np.log(m)).sum(axis=(1, 2), keepdims=True)
        centre = np.where(has_prior, np.exp(mean_log_m), 1)
    if (product_sd > _LARGEST_PRODUCT_SD).any():
        raise InputError(
            "The overlap weights are so small that the inverse-variance prior says nothing about M. "
            "Raise these weights."
        )
    return share, Mixture(centre, product_sd, np.ones_like(centre), normal)


_NO_RECOMMENDED_ESTIMATOR = Notice(
    "weak",
    "",
    "The recommended estimators need tmax, k, maturity, gsi or a weight. None was given, so this prior uses "
    "less reliable estimators.",
)
_BORROWED_LEFT_OUT = Notice.note(
    "unused",
    "borrow",
    "The prior leaves out the estimators whose inputs were all predicted by FishLife. "
    "It already includes FishLife's own M, so they would count the same information twice.",
)
_LMAX_LEFT_OUT = Notice.note(
    "unused",
    "lmax",
    "The prior leaves out the estimators that use a linf or another input that mtool calculated from lmax. "
    "They would only repeat the information in lmax.",
)
_BORROWED_USED = Notice(
    "weak",
    "borrow",
    "This prior is too narrow, because it treats the inputs that FishLife predicted as if they were measured. "
    "Enter measured values for this stock if you have them.",
)


def _weighting_notes(block: Block, weighting: Weighting, weight: Array) -> list[Note]:
    """Return messages on the estimators that a mixture or a product uses, or leaves out."""
    ids = weighting.evaluation.ids
    used = ~np.isnan(weighting.evaluation.m) & (weight > 0)[:, :, None]
    notes = _extrapolations(block, ids, used)
    notes += _for_stocks(weighting.fell_back & used.any(axis=(1, 2)), _NO_RECOMMENDED_ESTIMATOR)
    notes += _for_stocks((weighting.dependent & (weight == 0)).any(axis=1), _BORROWED_LEFT_OUT)
    if block.by_lmax:
        notes += [(stock, _LMAX_LEFT_OUT) for stock in range(block.shape[0])]
    if block.borrowed:
        uses_borrowed = np.zeros(block.shape[0], bool)
        for column, key in enumerate(ids):
            if key in CATALOGUE:
                uses_borrowed |= (block.only_borrowed(CATALOGUE[key].inputs) & used[:, column]).any(axis=1)
        notes += _for_stocks(uses_borrowed, _BORROWED_USED)
    return notes


def _extrapolations(block: Block, ids: list[str], used: Mask) -> list[Note]:
    """Return warnings on inputs beyond the data behind an estimator. `used` is (stock, estimator, set)."""
    return outside_fitted_range(block, zip(ids, used.swapaxes(0, 1), strict=True))


def _for_stocks(applies: Mask | np.bool_, notice: Notice) -> list[Note]:
    return [(stock, notice) for stock in np.flatnonzero(applies).tolist()]


def may_use_fishlife(block: Block, choices: PriorChoices) -> Mask:
    """Return for each stock whether FishLife could have weight, so that trouble with its name matters to the prior."""
    if choices.method == "pooled" and not choices.cv.get("tmax"):
        return np.asarray(~block.is_given("tmax").all(axis=1))  # a maximum age takes all the weight
    return np.full(block.shape[0], choices.method != "calibrated")


def rests_on_a_name(block: Block, uses_name: Mask | bool) -> Mask:
    """Return for each stock whether its name is the main evidence for its prior. Trouble with the name is then a warning.

    `uses_name` says whether one of `NAME_BASED` has weight.
    """
    has_trait = [block.is_given(name).any(axis=1) for name in ("tmax", "k", "tm", "lm", "gsi")]
    return np.asarray(uses_name & ~np.any(has_trait, axis=0))


def misfit_note(gap: float) -> Notice:
    """Return the warning that a prior is far from lognormal. `gap` is its `Distribution.lognormal_gap`."""
    text = (
        f"{MISFIT}. The cumulative probabilities of the two differ by up to {100 * gap:.1f} percentage points. "
        "If you export the lognormal, also run your assessment with a low and a high M from this distribution."
    )
    return Notice("misfit", "", text)
