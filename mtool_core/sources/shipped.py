"""Figures fitted to the Then et al. data by scripts/refit.py, so that nothing need be downloaded."""

import json
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "fitted"

# The variance of ln M that Hamel & Cope (2022) assign to error in the direct estimates themselves.
DIRECT_VARIANCE = 0.097

LIMITS = (
    "Some estimators were fitted to the Then et al. data, so they look more accurate on these data than they really are. "
    "Estimators that use maximum age also have an advantage, because 79% of the direct estimates of M in these data "
    "come from age-based catch curves."
)


def _read(name: str) -> Any:
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


@cache
def scores() -> list[dict[str, Any]]:
    """Return the scores of the estimators and priors on the Then et al. (2015) data.

    Each has the error (`rmse_log`) and bias (`bias_log`) of ln M, and the share of the direct estimates that lie in
    its 95% intervals (`coverage95`).
    """
    return _read("scores")


@cache
def measured_sd() -> dict[str, float]:
    """Return the measured SD of ln M, by the id of each estimator that has one.

    It is √(mean square error of ln M − `DIRECT_VARIANCE`), rounded to two decimals. This is mtool's own rule.
    """
    return {score["id"]: score["measured_sd"] for score in scores() if score["measured_sd"]}


@cache
def calibration() -> dict[str, Any]:
    """Return the regressions of the calibrated prior (`models`), and the `ranges` and taxonomy (`parents`) of their data."""
    return _read("calibration")


@cache
def named_scores() -> list[dict[str, Any]]:
    """Return the scores of the named priors, for each test data set and each combination of inputs."""
    return _read("named_scores")


@cache
def animal_scores() -> list[dict[str, Any]]:
    """Return the scores of the priors for animals other than bony fish."""
    return _read("animal_scores")
