"""Where a direct method's data and the prior's inputs are the same evidence, or contradict each other."""

import numpy as np

from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit
from mtool_core.direct.records import RECORDS
from mtool_core.inputs.block import Block
from mtool_core.priors.prior import Prior, inputs_of


def older_than_tmax(fit: Fit, block: Block) -> list[Notice]:
    """Return a warning if the sample has a fish that is older than the stock's tmax."""
    if not block.is_given("tmax").any():
        return []
    tmax = np.nanmax(block.get("tmax"))
    if fit.oldest <= tmax:
        return []
    text = (
        f"The sample has fish of age {fit.oldest:g}, which is above tmax ({tmax:g} yr). "
        "Either that age or tmax is wrong."
    )
    return [Notice("at_odds", "tmax", text, Remedy(f"set tmax to {fit.oldest:g}", "tmax", fit.oldest))]


def may_have_given_tmax(fit: Fit, prior: Prior, block: Block) -> bool:
    """Return whether the prior rests on a tmax that is also the oldest age of this fit's sample."""
    return (
        "tmax" in inputs_of(prior, block) and bool(fit.oldest) and fit.oldest in np.floor(block.get("tmax"))
    )


def counted_twice(method: str, fit: Fit, prior: Prior, block: Block, choices: DirectChoices) -> list[Notice]:
    """Return a warning if the prior and this method seem to rest on the same tmax or the same k."""
    if may_have_given_tmax(fit, prior, block):
        text = (
            f"The oldest fish in this sample is {fit.oldest:g} years old, which equals your tmax. "
            "Did you take tmax from this sample? "
            "If so, the updated prior uses the same fish twice, and its interval is too narrow. "
            "Then take tmax from other data, or do not update the prior with this sample."
        )
        return [Notice("weak", "tmax", text, Remedy("enter another tmax", "tmax"))]
    both_use_k = "k" in inputs_of(prior, block) and "sample_k" in RECORDS[method].settings
    if both_use_k and (not choices.sample_k or choices.sample_k in block.get("k")):
        text = (
            "The prior and this direct estimate both use the same growth rate k, so they are not independent. "
            "The interval of the updated prior is therefore too narrow. "
            "If you can, base the prior on tmax, or give a k from other data for the direct estimate."
        )
        return [Notice("weak", "k", text)]
    return []
