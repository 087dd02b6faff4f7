"""Everything that is fitted to, or measured on, the direct estimates of M in Then et al. (2015)."""

from itertools import combinations
from typing import Any

import numpy as np

from mtool_core.base.arrays import Mask
from mtool_core.estimators import CATALOGUE
from mtool_core.evidence.mixed_model import MixedModel
from mtool_core.evidence.observations import Observations
from mtool_core.evidence.scoring import HELD_OUT, Prediction, predict, score
from mtool_core.inputs.largest_length import LINF_LOG_SD
from mtool_core.priors.calibrated import LEVELS, PREDICTORS, model_key
from mtool_core.sources import shipped

_FITTED_TO_THEN = ("then_2015", "hamel_2022")  # the papers whose estimators were fitted to these data


def fit(then: Observations) -> dict[str, Any]:
    """Return the figures behind the calibrated prior.

    `models` holds one `MixedModel` for each subset of the predictors, and `ranges` the lowest and highest value of each
    predictor. `parents` gives the family of each genus and the order of each family.
    """
    models = {}
    for size in range(len(PREDICTORS) + 1):
        for predictors in combinations(PREDICTORS, size):
            models[model_key(predictors)] = MixedModel(then, predictors).figures()

    parents = {}
    taxa_above = [""] * len(then.m)  # an order has no parent
    for level in LEVELS:
        taxa = then.level(level)
        parents[level] = dict(sorted(zip(taxa, taxa_above, strict=True)))
        taxa_above = taxa

    ranges = {}
    for name in PREDICTORS:
        ranges[name] = [float(np.nanmin(then.values[name])), float(np.nanmax(then.values[name]))]
    return {"ranges": ranges, "parents": parents, "models": models}


def predictions(then: Observations) -> dict[str, Prediction]:
    """Return the predictions of `scoring.predict`, but with the calibrated prior cross-validated as in `HELD_OUT`."""
    by_method = predict(then)
    for key, (_, predictors, whole_family) in HELD_OUT.items():
        log_m, sd = _shipped_model(then, predictors).left_out(whole_family)
        by_method[key] = Prediction.lognormal(then.m, log_m, sd)
    return by_method


def _shipped_model(then: Observations, predictors: tuple[str, ...]) -> MixedModel:
    variances = shipped.calibration()["models"][model_key(predictors)]["variances"]
    return MixedModel(then, predictors, [variances[level] for level in (*LEVELS, "residual")])


def rough_predictions(then: Observations) -> dict[str, Prediction]:
    """Return the predictions from a `name` alone, and from a name with `lmax`, with each stock left out in turn.

    Relatives do not narrow these priors, so the SD is that with the whole family left out.
    These data have no lmax. So linf stands in for it, and the error of estimating linf from lmax is added.
    """
    linf_slope = shipped.calibration()["models"]["linf"]["coefficients"][1]
    by_input = {}
    for given, predictors, added_sd in (("name", (), 0), ("lmax", ("linf",), linf_slope * LINF_LOG_SD)):
        model = _shipped_model(then, predictors)
        log_m, _ = model.left_out()
        _, sd_without_family = model.left_out(whole_family=True)
        by_input[given] = Prediction.lognormal(then.m, log_m, np.hypot(sd_without_family, added_sd))
    return by_input


def complete_rows(then: Observations) -> Mask:
    """Return the stocks that have tmax, k, linf and temperature, so that every method can be compared on them."""
    return then.has(*PREDICTORS)


def scores(then: Observations, predicted: dict[str, Prediction], rows: Mask) -> list[dict[str, Any]]:
    """Return the scores of `scoring.score` on the complete rows among `rows`, each with its `in_sample`."""
    method_scores = score(then, predicted, rows & complete_rows(then))
    return [row | {"in_sample": in_sample(row["id"])} for row in method_scores]


def measure(then: Observations) -> list[dict[str, Any]]:
    """Return the scores that mtool ships, with the measured log SD of each estimator.

        measured SD = √(RMSE² − 0.097), to two decimals

    RMSE is that of ln M. 0.097 is the variance that Hamel & Cope (2022) assign to error in the direct estimates.
    """
    rows = scores(then, predictions(then), then.has())
    for row in rows:
        variance = row["rmse_log"] ** 2 - shipped.DIRECT_VARIANCE
        row["measured_sd"] = round(variance**0.5, 2) if row["id"] in CATALOGUE else None
    return rows


def in_sample(key: str) -> bool:
    """Return whether a method was fitted, wholly or in part, to the stocks on which it is scored here."""
    if key in CATALOGUE:
        return CATALOGUE[key].source in _FITTED_TO_THEN
    return key not in HELD_OUT
