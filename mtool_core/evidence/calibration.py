"""Everything that is fitted to, or measured on, the Then et al. data."""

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

_FITTED_TO_THEN = ("then_2015", "hamel_2022")


def fit(then: Observations) -> dict[str, Any]:
    """One model for each subset of the predictors, with the data's ranges and classification."""
    subsets = [names for size in range(len(PREDICTORS) + 1) for names in combinations(PREDICTORS, size)]
    above = [[""] * len(then.m), *map(then.level, LEVELS)]
    parents = {
        level: dict(sorted(zip(then.level(level), above[at], strict=True))) for at, level in enumerate(LEVELS)
    }
    models = {model_key(names): MixedModel(then, names).figures() for names in subsets}
    ranges = {
        name: [float(np.nanmin(then.values[name])), float(np.nanmax(then.values[name]))]
        for name in PREDICTORS
    }
    return {"ranges": ranges, "parents": parents, "models": models}


def predictions(then: Observations) -> dict[str, Prediction]:
    """As `scoring.predict`, but the calibrated prior never sees the row that it predicts."""
    found = predict(then)
    for key, (_, names, whole_family) in HELD_OUT.items():
        found[key] = Prediction.lognormal(then.m, *_as_shipped(then, names).left_out(whole_family))
    return found


def _as_shipped(then: Observations, names: tuple[str, ...]) -> MixedModel:
    variances = shipped.calibration()["models"][model_key(names)]["variances"]
    return MixedModel(then, names, [variances[level] for level in (*LEVELS, "residual")])


def rough_predictions(then: Observations) -> dict[str, Prediction]:
    """From a name, and from a name with lmax, each row left out. These data have no lmax, so linf stands in for it."""
    found = {}
    slope = shipped.calibration()["models"]["linf"]["coefficients"][1]
    for given, names, error in (("name", (), 0), ("lmax", ("linf",), slope * LINF_LOG_SD)):
        model = _as_shipped(then, names)
        (log_m, _), (_, unrelated) = model.left_out(), model.left_out(whole_family=True)
        found[given] = Prediction.lognormal(then.m, log_m, np.hypot(unrelated, error))
    return found


def complete_rows(then: Observations) -> Mask:
    """The rows on which every method can be compared."""
    return then.has(*PREDICTORS)


def scores(then: Observations, predicted: dict[str, Prediction], rows: Mask) -> list[dict[str, Any]]:
    """Scores on the complete rows among `rows`, marking what was fitted to these data, wholly or in part."""
    return [
        row | {"in_sample": in_sample(row["id"])}
        for row in score(then, predicted, rows & complete_rows(then))
    ]


def measure(then: Observations) -> list[dict[str, Any]]:
    """The scores to ship. An estimator's measured SD is its RMSE less the error of the direct estimates."""
    rows = scores(then, predictions(then), then.has())
    for row in rows:
        variance = row["rmse_log"] ** 2 - shipped.DIRECT_VARIANCE
        row["measured_sd"] = round(variance**0.5, 2) if row["id"] in CATALOGUE else None
    return rows


def in_sample(key: str) -> bool:
    return CATALOGUE[key].source in _FITTED_TO_THEN if key in CATALOGUE else key not in HELD_OUT
