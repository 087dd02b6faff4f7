"""Figures fitted to the Then et al. data by scripts/refit.py, so that nothing need be downloaded."""

import json
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "fitted"

# The variance of ln M that Hamel & Cope (2022) assign to error in the direct estimates themselves.
DIRECT_VARIANCE = 0.097

LIMITS = (
    "Several estimators were fitted to these same data, and 79% of the direct estimates come from "
    "age-based catch curves, which favours maximum age."
)


def _read(name: str) -> Any:
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


@cache
def scores() -> list[dict[str, Any]]:
    return _read("scores")


@cache
def measured_sd() -> dict[str, float]:
    return {score["id"]: score["measured_sd"] for score in scores() if score["measured_sd"]}


@cache
def calibration() -> dict[str, Any]:
    return _read("calibration")


@cache
def named_scores() -> list[dict[str, Any]]:
    return _read("named_scores")


@cache
def animal_scores() -> list[dict[str, Any]]:
    return _read("animal_scores")
