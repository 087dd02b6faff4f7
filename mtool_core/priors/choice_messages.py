"""Messages on choices and values of the user's that have no effect on a prior, or that make it too narrow.

Each private function is one case. It returns a list of messages, which is empty if the case does not apply.
"""

import numpy as np

from mtool_core.base.errors import join, titled
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.base.settings import settings_of
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import family_of, why_no_value_as_clause
from mtool_core.inputs.block import Block
from mtool_core.inputs.life_history import terms
from mtool_core.inputs.stock import Stock
from mtool_core.priors import named
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import Combination
from mtool_core.priors.weighting import NMT, Weighting

_ROUNDING_ERROR = 1e-9

APPLY_CURRENT_DEFAULTS = Remedy("apply the current defaults", "defaults", CURRENT_DEFAULTS)


def choice_warnings(choices: PriorChoices) -> list[Notice]:
    """Return the messages that follow from the choices alone, whatever the stock."""
    return [
        *_choices_ignored_by_method(choices),
        *_nmt_counts_inputs_repeatedly(choices),
        *_chosen_without_nmt_weight(choices),
        *_correlation_without_cvs(choices),
    ]


def stock_warnings(
    combination: Combination, block: Block, stock: Stock, choices: PriorChoices
) -> list[Notice]:
    """Return the messages on how the choices suit the one stock in `block`."""
    used = {key for key, share in zip(combination.ids, combination.share[0], strict=True) if share.any()}
    warnings = _user_values_unused(block, stock, choices, used)
    warnings += _cv_without_value(block, choices)
    if combination.weighting is not None:
        warnings += _sd_from_bony_fish(choices, used)
        warnings += _chosen_without_value(combination.weighting, block, stock, choices)
        warnings += _family_overlaps_above_one(combination.weighting, choices)
    warnings += _user_value_with_zero_sd(stock, choices)
    return warnings


def _choices_ignored_by_method(choices: PriorChoices) -> list[Notice]:
    if choices.method not in ("calibrated", "pooled"):
        return []
    ignored = named.ignored(choices)
    if not ignored:
        return []
    labels = join(f"“{settings_of(PriorChoices)[name].label}”" for name in ignored)
    if choices.method == "calibrated":
        reason = "The calibrated prior is one fitted model"
    else:
        reason = "The recommended prior sets its own weights and SD"
    text = f"{reason}, so it ignores your choice of {labels}. The weighted composite would use your choice."
    remedy = Remedy("switch to the weighted composite", "method", "mixture")
    return [Notice("unused", ignored[0], text, remedy)]


def _nmt_counts_inputs_repeatedly(choices: PriorChoices) -> list[Notice]:
    if choices.preset != "nmt" or choices.method != "inverse-variance":
        return []
    text = (
        "The inverse-variance prior of the Natural Mortality Tool (NMT) treats every estimator as independent. "
        "It therefore counts each input several times, which makes the prior too narrow."
    )
    return [Notice("weak", "preset", text, Remedy("count each input once", "preset", "recommended"))]


def _chosen_without_nmt_weight(choices: PriorChoices) -> list[Notice]:
    if choices.preset != "nmt" or choices.method != "mixture":
        return []
    names = [CATALOGUE[key].name for key in choices.only if NMT.get(key) == 0 and key not in choices.weights]
    if not names:
        return []
    text = (
        f"The Natural Mortality Tool (NMT) gives no weight to {join(map(titled, names))}. "
        "mtool gives a weight of 1 instead, because of your choice of estimators."
    )
    return [Notice.note("weak", "only", text)]


def _correlation_without_cvs(choices: PriorChoices) -> list[Notice]:
    if not choices.correlation or (choices.cv.get("linf") and choices.cv.get("k")):
        return []
    text = "The correlation has an effect only if both linf and k have a CV."
    return [Notice.note("unused", "correlation", text)]


def _user_values_unused(block: Block, stock: Stock, choices: PriorChoices, used: set[str]) -> list[Notice]:
    unused = [key for key in block.user if key not in used and choices.weights.get(key) != 0]
    if not unused:
        return []
    names = join(name_of(key, block, stock) for key in unused)
    text = (
        f"This prior does not use your own M ({names}). "
        "To include it, choose the recommended prior or the weighted composite."
    )
    return [Notice("unused", "user_m", text)]


def _cv_without_value(block: Block, choices: PriorChoices) -> list[Notice]:
    missing = block.missing(name for name, cv in choices.cv.items() if cv)
    if not missing:
        return []
    text = f"The CV of {terms(missing)} has no effect, because no value of {terms(missing, 'or')} was given."
    return [Notice.note("unused", "cv", text)]


def _sd_from_bony_fish(choices: PriorChoices, used: set[str]) -> list[Notice]:
    uses_own_sds = choices.sd is None and choices.preset != "nmt"
    if not (choices.rules.sds_from_bony_fish and uses_own_sds):
        return []
    names = []
    for key, estimator in CATALOGUE.items():
        if key in used and estimator.sd_on_bony_fish != estimator.sd:
            names.append(estimator.name)
    if not names:
        return []
    text = (
        f"The SD of {join(map(titled, names))} comes from data on bony fish, and may be wrong for this animal. "
        "Newer versions of mtool use another SD, but this analysis uses the default settings of version 0.1."
    )
    return [Notice("animal", "defaults", text, APPLY_CURRENT_DEFAULTS)]


def _chosen_without_value(
    weighting: Weighting, block: Block, stock: Stock, choices: PriorChoices
) -> list[Notice]:
    evaluation = weighting.evaluation
    has_value = {key for key, m in zip(evaluation.ids, evaluation.m[0], strict=True) if (m > 0).any()}
    given_weight = [key for key, weight in (choices.weights | choices.overlaps).items() if weight]
    warnings = []
    for key in dict.fromkeys([*choices.only, *given_weight]):
        if key not in has_value:
            reason = why_no_value_as_clause(block, key)
            text = f"{titled(name_of(key, block, stock))} is not in the prior: {reason}."
            warnings.append(Notice("unused", "only", text))
    return warnings


def _family_overlaps_above_one(weighting: Weighting, choices: PriorChoices) -> list[Notice]:
    if choices.method != "inverse-variance" or choices.preset == "nmt":
        return []
    families = np.array([family_of(key) for key in weighting.evaluation.ids])
    totals = [weighting.overlap[0][families == family].sum() for family in set(families) - {"user"}]
    if not any(total > 1 + _ROUNDING_ERROR for total in totals):
        return []
    text = (
        "The overlap weights of one family of estimators add up to more than 1. "
        "The same input then counts several times, which makes the prior too narrow. Lower these weights."
    )
    return [Notice("weak", "overlaps", text)]


def _user_value_with_zero_sd(stock: Stock, choices: PriorChoices) -> list[Notice]:
    weighs_by_precision = choices.method == "pooled" or (
        choices.method == "mixture" and choices.preset != "nmt"
    )
    keeps_its_sd = choices.method == "pooled" or choices.sd is None  # a common SD replaces it in a mixture
    if weighs_by_precision and keeps_its_sd and any(value.sd == 0 for value in stock.user_m):
        return [
            Notice(
                "weak",
                "user_m",
                "One of your own values of M has an SD of 0. "
                "mtool treats that value as exact, so the value gets all the weight in the prior. "
                "To include the other estimates too, give the value an SD above 0.",
            )
        ]
    return []
