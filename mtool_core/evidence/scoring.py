"""How well estimators and priors predict direct estimates of M.

A direct estimate has an error of its own. So every interval is widened before it is tested: `DIRECT_VARIANCE`, the
0.097 that Hamel & Cope (2022) assign to that error, is added to the variance of ln M.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95, Array, Mask
from mtool_core.base.errors import InputError
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.estimators.evaluation import evaluate, possible_ids
from mtool_core.evidence.observations import Observations
from mtool_core.inputs.block import Block
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import combine
from mtool_core.priors.distributions import Mixture
from mtool_core.sources.shipped import DIRECT_VARIANCE

# The priors that are scored: name and choices. The id `recommended` is the mixture with the recommended preset.
PRIORS = {
    "calibrated": ("Calibrated prior", PriorChoices(method="calibrated")),
    "pooled": ("Recommended prior", PriorChoices(method="pooled")),
    "recommended": ("Weighted composite", PriorChoices(method="mixture")),
    "recommended_inverse_variance": ("Inverse variance", PriorChoices(method="inverse-variance")),
    "nmt": ("NMT composite", PriorChoices(preset="nmt")),
    "nmt_inverse_variance": ("NMT, inverse variance", PriorChoices(method="inverse-variance", preset="nmt")),
}
# Cross-validations of the calibrated prior: name, predictors, and whether the whole family is left out.
HELD_OUT = {
    "calibrated": ("Calibrated prior", ("tmax", "k", "linf", "temperature"), False),
    "calibrated_new_family": ("Calibrated, family left out", ("tmax", "k", "linf", "temperature"), True),
    "calibrated_tmax": ("Calibrated from tmax", ("tmax",), False),
    "calibrated_growth": ("Calibrated from k and linf", ("k", "linf"), False),
    "calibrated_growth_new_family": ("Calibrated from k and linf, family left out", ("k", "linf"), True),
}


class Prediction(NamedTuple):
    """What one method predicts for each stock.

    Attributes
    ----------
    log_m
        The predicted ln M, with M per year. It is NaN where the method has no value.
    covered
        Whether the 95% interval holds the direct estimate.
    """

    log_m: Array
    covered: Mask

    @classmethod
    def lognormal(cls, observed: Array, log_m: Array, sd: Array | float) -> "Prediction":
        """Return the prediction whose interval is `log_m` ± 1.96·`sd`, tested against the `observed` M (1/yr).

        `sd` must already include the error of the direct estimates.
        """
        return cls(log_m, np.abs(np.log(observed) - log_m) <= Z95 * sd)


def name_of(key: str) -> str:
    """Return what to call a scored method in front of the user."""
    if key in HELD_OUT:
        return HELD_OUT[key][0]
    if key in PRIORS:
        return PRIORS[key][0]
    return CATALOGUE[key].name if key in CATALOGUE else FAMILIES[key]


def predict(data: Observations) -> dict[str, Prediction]:
    """Return the predictions of every estimator whose inputs the data have, and of each of the `PRIORS`, by id."""
    n_stocks = len(data.m)
    observed = np.where(data.m > 0, data.m, 1)  # the placeholder 1 is never scored
    predictions: dict[str, Prediction] = {}
    for stocks, block in data.blocks:
        block_predictions = _predict_by_estimators(observed[stocks], block)
        for key, (_, choices) in PRIORS.items():
            block_predictions[key] = _predict_by_prior(observed[stocks], block, choices)
        for key, (log_m, covered) in block_predictions.items():
            if key not in predictions:
                predictions[key] = Prediction(np.full(n_stocks, np.nan), np.zeros(n_stocks, bool))
            predictions[key].log_m[stocks] = log_m
            predictions[key].covered[stocks] = covered
    return predictions


def _predict_by_estimators(observed: Array, block: Block) -> dict[str, Prediction]:
    """Predict the mean of ln M over the parameter sets. The variance among the sets adds to the estimator's own."""
    evaluation = evaluate(block, possible_ids(block))
    predictions = {}
    for column, key in enumerate(evaluation.ids):
        log_m_by_set = np.ma.masked_invalid(np.log(evaluation.m[:, column]))
        log_m = log_m_by_set.mean(axis=1).filled(np.nan)
        variance_among_sets = log_m_by_set.var(axis=1).filled(0)
        sd = np.sqrt(evaluation.sd[:, column, 0] ** 2 + variance_among_sets + DIRECT_VARIANCE)
        predictions[key] = Prediction.lognormal(observed, log_m, sd)
    return predictions


def _predict_by_prior(observed: Array, block: Block, choices: PriorChoices) -> Prediction:
    """Predict the prior's median. The interval is the central 95% of the prior, with each component widened."""
    combination = combine(block, choices)
    priors = combination.priors
    log_median = np.log(np.ravel(priors.summary()["median"]))
    widened = Mixture(priors.m, np.sqrt(priors.sd**2 + DIRECT_VARIANCE), priors.weight, normal=False)
    probability_below = np.ravel(widened.cdf(observed[:, None]))
    covered = np.abs(probability_below - 0.5) <= 0.475  # between 0.025 and 0.975
    return Prediction(np.where(combination.found, log_median, np.nan), covered)


def predict_as_lognormal(observed: Array, block: Block, choices: PriorChoices) -> Prediction:
    """Return the prediction of the lognormal that has the prior's mean and SD of ln M, as a model file holds it."""
    combination = combine(block, choices)
    moments = combination.priors.moments()
    log_m = np.where(combination.found, moments["mu_log"][:, 0], np.nan)
    sd = np.sqrt(moments["sd_log"][:, 0] ** 2 + DIRECT_VARIANCE)
    return Prediction.lognormal(observed, log_m, sd)


def score(data: Observations, predictions: Mapping[str, Prediction], rows: Mask) -> list[dict[str, Any]]:
    """Return the scores of each method, with the lowest RMSE first.

    A method is scored on the `n` stocks among `rows` that have a direct estimate and a prediction. With
    error = ln(predicted M) − ln(direct estimate),

        rmse_log   = √(the mean of error²)
        bias_log   = the mean of error, which is positive if the predictions are too high
        coverage95 = the share of the direct estimates that lie in their 95% interval

    Examples
    --------
    One prediction is twice its direct estimate, and the other is exact. The bias is (ln 2)/2.

    >>> data = Observations(["A", "B"], taxa=[], m=np.array([0.1, 0.2]), values={}, blocks=[])
    >>> prediction = Prediction.lognormal(data.m, log_m=np.log([0.2, 0.2]), sd=0.3)
    >>> (row,) = score(data, {"constant": prediction}, data.has())
    >>> print(f"{row['rmse_log']:.3f} {row['bias_log']:.3f} {row['coverage95']}")
    0.490 0.347 0.5
    """
    scores: list[dict[str, Any]] = []
    for key, (log_m, covered) in predictions.items():
        scored = rows & data.has() & np.isfinite(log_m)
        if not scored.any():
            continue
        error = log_m[scored] - np.log(data.m[scored])
        scores.append(
            {
                "id": key,
                "n": int(scored.sum()),
                "rmse_log": float(np.sqrt(np.mean(error**2))),
                "bias_log": float(error.mean()),
                "coverage95": float(covered[scored].mean()),
            }
        )
    if not scores:
        raise InputError(
            "The estimators cannot be compared with your data. At least one stock must have both a direct estimate of M "
            "and an input such as tmax or k."
        )
    # Methods that make the same predictions are ordered by id, and not by rounding error.
    return sorted(scores, key=lambda row: (round(row["rmse_log"], 9), row["id"]))
