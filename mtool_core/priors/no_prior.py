"""Why a stock has no prior, and what would give it one."""

from mtool_core.base.errors import InputError, titled
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import possible_ids, why_no_value_as_clause
from mtool_core.inputs import species_names
from mtool_core.inputs.block import Block
from mtool_core.inputs.stock import Stock
from mtool_core.priors import calibrated
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.weighting import members
from mtool_core.sources.animals import is_not_fish

_NEEDS_AN_INPUT = "A prior needs an input such as tmax, k or tm."
_MOST_REASONS = 5  # a message explains at most this many estimators


def no_prior_error(
    block: Block, stock: Stock, choices: PriorChoices, input_warnings: list[Notice]
) -> InputError:
    """Return the error that says why the one stock in `block` has no prior.

    Doubts about a maximum age from a sample come first, because that age may have been withheld.
    """
    tmax_doubts = [warning for warning in input_warnings if warning.kind == "tmax"]
    remedies: list[Remedy] = []
    for doubt in tmax_doubts:
        remedies.extend(doubt.remedies)
    sentences = [*tmax_doubts, _reason(block, stock, choices)]
    if tmax_doubts and choices.method == "pooled" and "tmax" not in block.values:
        sentences.insert(0, "There is no prior, because the sample gives no usable tmax.")
    return InputError(" ".join(sentences), *remedies)


def _reason(block: Block, stock: Stock, choices: PriorChoices) -> str:
    has_only_a_name = bool(block.taxa) and not block.values
    if has_only_a_name and choices.method in ("calibrated", "pooled"):
        return _why_name_is_not_enough(block)
    if choices.method == "calibrated":
        return _why_no_calibrated_prior(block)
    if choices.method == "pooled":
        return _why_no_pooled_prior(block)
    return _why_no_weighted_prior(block, stock, choices)


def _why_name_is_not_enough(block: Block) -> str:
    doubt = species_names.doubt(block.taxa[0], block.animal())
    return f"{doubt} To get a prior without the name, enter tmax, k or tm."


def _why_no_calibrated_prior(block: Block) -> str:
    if _any_given(block, "temperature") and not _any_given(block, "tmax", "k", "linf"):
        return calibrated.TEMPERATURE_ALONE
    reason = "The calibrated prior needs a plausible value of tmax, k, linf or lmax, or a fish's name."
    if block.borrowed:
        reason += " It ignores values borrowed from FishLife."
    return reason


def _why_no_pooled_prior(block: Block) -> str:
    if is_not_fish(block.animal()) and _any_given(block, "linf", "lmax"):
        return (
            "The name or kind of animal that you gave is not a fish, so mtool cannot predict M from linf or lmax. "
            "Add tmax, k or tm."
        )
    if block.values:
        return f"These inputs give no estimate of M. {_NEEDS_AN_INPUT}"
    return _NEEDS_AN_INPUT


def _why_no_weighted_prior(block: Block, stock: Stock, choices: PriorChoices) -> str:
    """Return why there is no mixture or inverse-variance prior."""
    if _has_only_name_or_lmax(block):
        return (
            "Only the recommended and calibrated priors can predict M from a species name or lmax alone. "
            "The prior that you chose needs tmax, k or tm."
        )
    user_weights = [*choices.weights.values(), *choices.family_weights.values(), *choices.overlaps.values()]
    if 0 in user_weights and possible_ids(block):
        return (
            "There is no prior: every estimator that can be calculated from your inputs has zero weight. "
            "Give at least one of these estimators a weight above 0."
        )
    wanted = members(block, choices)
    if len(wanted) <= _MOST_REASONS or choices.only:
        sentences = ["There is no prior."]
        for key in wanted[:_MOST_REASONS]:
            name = titled(name_of(key, block, stock))
            sentences.append(f"The estimator {name} gives no estimate: {why_no_value_as_clause(block, key)}.")
        return " ".join(sentences)
    if possible_ids(block) or block.values:
        return f"None of the estimators in the prior that you chose can use these inputs. {_NEEDS_AN_INPUT}"
    return _NEEDS_AN_INPUT


def _has_only_name_or_lmax(block: Block) -> bool:
    has_name_or_lmax = bool(block.taxa) or "lmax" in block.values
    other_inputs = block.values.keys() - {"lmax", *block.derived}
    return has_name_or_lmax and not other_inputs and not possible_ids(block)


def _any_given(block: Block, *names: str) -> bool:
    return any(block.is_given(name).any() for name in names)
