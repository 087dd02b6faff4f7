"""The named priors scored as an assessment model receives them: as a lognormal, on two sets of direct estimates."""

import csv
import io
from typing import Any

import numpy as np

from mtool_core.base.arrays import Mask
from mtool_core.evidence import calibration
from mtool_core.evidence.observations import Observations
from mtool_core.evidence.scoring import Prediction, score
from mtool_core.inputs.block import Block
from mtool_core.priors.combination import combine
from mtool_core.priors.named import NAMED
from mtool_core.sources.shipped import DIRECT_VARIANCE
from mtool_core.sources.taxon import Taxon

_EVERY_INPUT, _GROWTH = ("tmax", "k", "linf", "tm", "temperature"), ("k", "linf")


def read_second_set(content: bytes) -> Observations:
    """FishBase's direct estimates (fishbase_direct_m.csv), less the species that Then et al. have."""
    rows = [row for row in csv.DictReader(io.StringIO(content.decode())) if row["species_in_then"] == "False"]
    values = {
        name: np.array([float(row[name] or "nan") for row in rows]) for name in ("M", "lmax", *_EVERY_INPUT)
    }
    taxa = [Taxon(row["species"], row["family"], row["order"]) for row in rows]
    return Observations([taxon.species for taxon in taxa], taxa, values.pop("M"), values, [])


def measure(then: Observations, second: Observations) -> list[dict[str, Any]]:
    """No score uses FishLife. On the Then et al. data the calibrated prior never sees the row that it predicts."""
    complete, left_out = calibration.complete_rows(then), calibration.predictions(then)
    trials: list[tuple[str, str, Observations, Mask, tuple[str, ...], dict[str, Prediction]]] = [
        ("then", "all", then, complete, _EVERY_INPUT, {"calibrated": left_out["calibrated"]}),
        ("then", "growth", then, complete, _GROWTH, {"calibrated": left_out["calibrated_growth"]}),
        ("fishbase", "all", second, second.has("tmax"), _EVERY_INPUT, {}),
        ("fishbase", "growth", second, second.has(*_GROWTH), _GROWTH, {}),
    ]
    found = []
    for source, given, data, rows, inputs, held_out in trials:
        scores = {row["id"]: row for row in score(data, _as_exported(data, inputs) | held_out, rows)}
        found += [{"data": source, "inputs": given} | scores[key] for key in NAMED if key in scores]
    for given, prediction in calibration.rough_predictions(then).items():
        (row,) = score(then, {"calibrated": prediction}, complete)
        found.append({"data": "then", "inputs": given} | row)
    for given, inputs in (("name", ()), ("lmax", ("lmax",))):
        rows = second.has(*_GROWTH, *inputs)
        (row,) = score(second, {"calibrated": _as_exported(second, inputs)["calibrated"]}, rows)
        found.append({"data": "fishbase", "inputs": given} | row)
    return found


def _as_exported(data: Observations, inputs: tuple[str, ...]) -> dict[str, Prediction]:
    values = {name: data.values[name][:, None] for name in inputs if name in data.values}
    block = Block((len(data.m), 1), values, data.taxa)
    predictions = {}
    for key, named in NAMED.items():
        combination = combine(block, named.choices)
        moments = combination.priors.moments()
        log_m = np.where(combination.found, moments["mu_log"][:, 0], np.nan)
        sd = np.sqrt(moments["sd_log"][:, 0] ** 2 + DIRECT_VARIANCE)
        predictions[key] = Prediction.lognormal(data.m, log_m, sd)
    return predictions
