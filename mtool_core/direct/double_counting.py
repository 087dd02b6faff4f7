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
    if not block.is_given("tmax").any() or fit.oldest <= (tmax := np.nanmax(block.get("tmax"))):
        return []
    text = f"The sample has fish of age {fit.oldest:g}, which is above tmax ({tmax:g} yr). One of the two is wrong."
    return [Notice("at_odds", "tmax", text, Remedy(f"set tmax to {fit.oldest:g}", "tmax", fit.oldest))]


def counted_twice(method: str, fit: Fit, prior: Prior, block: Block, choices: DirectChoices) -> list[Notice]:
    inputs = inputs_of(prior, block)
    if "tmax" in inputs and fit.oldest and fit.oldest in np.floor(block.get("tmax")):
        text = (
            f"tmax is the age of the oldest fish in this sample, {fit.oldest:g}. "
            "If tmax was taken from these same fish, the posterior counts them twice, and is too narrow."
        )
        return [Notice("weak", "tmax", text)]
    if (
        "k" in inputs
        and "sample_k" in RECORDS[method].settings
        and (choices.sample_k or 0) in (0, *block.get("k").ravel())
    ):
        text = "The same k is used in the prior and in this method. An error in k changes both, so the posterior is too narrow."
        return [Notice("weak", "k", text)]
    return []
