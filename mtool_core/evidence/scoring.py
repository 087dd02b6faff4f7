"""How well estimators and priors predict direct estimates of M."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95, Array, Mask
from mtool_core.base.errors import InputError
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.estimators.evaluation import evaluate, possible_ids
from mtool_core.evidence.observations import Observations
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import combine
from mtool_core.priors.distributions import Mixture
from mtool_core.sources.shipped import DIRECT_VARIANCE

PRIORS = {
    "calibrated": ("Calibrated prior", PriorChoices(method="calibrated")),
    "pooled": ("Recommended prior", PriorChoices(method="pooled")),
    "recommended": ("Weighted composite", PriorChoices(method="mixture")),
    "recommended_inverse_variance": (
        "Inverse variance",
        PriorChoices(method="inverse-variance"),
    ),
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
    """Per stock: the predicted ln M, NaN for none, and whether the 95% interval holds the direct estimate."""

    log_m: Array
    covered: Mask

    @classmethod
    def lognormal(cls, observed: Array, log_m: Array, sd: Array | float) -> "Prediction":
        """`sd` includes the error of the direct estimates."""
        return cls(log_m, np.abs(np.log(observed) - log_m) <= Z95 * sd)


def name_of(key: str) -> str:
    if key in HELD_OUT:
        return HELD_OUT[key][0]
    if key in PRIORS:
        return PRIORS[key][0]
    return CATALOGUE[key].name if key in CATALOGUE else FAMILIES[key]


def predict(data: Observations) -> dict[str, Prediction]:
    """Every estimator and prior that has a value. Intervals are widened by the direct estimates' own error."""
    found: dict[str, Prediction] = {}
    observed = np.where(data.m > 0, data.m, 1)

    def store(key: str, where: list[int], part: Prediction) -> None:
        whole = found.setdefault(
            key, Prediction(np.full(len(observed), np.nan), np.zeros(len(observed), bool))
        )
        whole.log_m[where], whole.covered[where] = part

    for where, block in data.blocks:
        evaluation = evaluate(block, possible_ids(block))
        for at, key in enumerate(evaluation.ids):
            logs = np.ma.masked_invalid(np.log(evaluation.m[:, at]))
            sd = np.sqrt(evaluation.sd[:, at, 0] ** 2 + logs.var(axis=1).filled(0) + DIRECT_VARIANCE)
            store(key, where, Prediction.lognormal(observed[where], logs.mean(axis=1).filled(np.nan), sd))
        for key, (_, choices) in PRIORS.items():
            combination = combine(block, choices)
            prior = combination.priors
            widened = Mixture(prior.m, np.sqrt(prior.sd**2 + DIRECT_VARIANCE), prior.weight, False)
            level = np.ravel(widened.cdf(observed[where, None]))
            log_m = np.where(combination.found, np.log(np.ravel(prior.summary()["median"])), np.nan)
            store(key, where, Prediction(log_m, np.abs(level - 0.5) <= 0.475))
    return found


def score(data: Observations, predictions: Mapping[str, Prediction], rows: Mask) -> list[dict[str, Any]]:
    """Scores on some rows, best first. A positive bias is a prediction above the direct estimate."""
    scores: list[dict[str, Any]] = []
    for key, (log_m, covered) in predictions.items():
        if (used := rows & data.has() & np.isfinite(log_m)).any():
            error = log_m[used] - np.log(data.m[used])
            scores.append(
                {
                    "id": key,
                    "n": int(used.sum()),
                    "rmse_log": float(np.sqrt(np.mean(error**2))),
                    "bias_log": float(error.mean()),
                    "coverage95": float(covered[used].mean()),
                }
            )
    if not scores:
        raise InputError(
            "The estimators cannot be compared with your data: no stock has both a direct estimate of M and the inputs needed."
        )
    return sorted(scores, key=lambda row: (round(row["rmse_log"], 9), row["id"]))
