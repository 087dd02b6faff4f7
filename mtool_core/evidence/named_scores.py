"""The named priors, scored as the lognormal that an assessment model receives.

There are two sets of direct estimates of M: `then`, from Then et al. (2015), and a second test set, `fishbase`.
"""

from typing import Any

from mtool_core.base.arrays import Mask
from mtool_core.evidence import calibration
from mtool_core.evidence.observations import Observations, csv_rows, number_column
from mtool_core.evidence.scoring import Prediction, predict_as_lognormal, score
from mtool_core.inputs.block import Block
from mtool_core.priors.named import NAMED
from mtool_core.sources.taxon import Taxon

_EVERY_INPUT = ("tmax", "k", "linf", "tm", "temperature")
_GROWTH = ("k", "linf")


def read_second_set(content: bytes) -> Observations:
    """Return FishBase's direct estimates from fishbase_direct_m.csv, without the species that Then et al. have."""
    rows = [row for row in csv_rows(content) if row["species_in_then"] == "False"]
    taxa = [Taxon(row["species"], row["family"], row["order"]) for row in rows]
    return Observations(
        names=[taxon.species for taxon in taxa],
        taxa=taxa,
        m=number_column(rows, "M"),
        values={name: number_column(rows, name) for name in ("lmax", *_EVERY_INPUT)},
        blocks=[],
    )


def measure(then: Observations, second: Observations) -> list[dict[str, Any]]:
    """Return the scores of `scoring.score` for each named prior, labelled with the `data` and the `inputs` used.

    The inputs are `all`, `growth` (k and linf), `name` or `lmax`. Only the calibrated prior is scored on the last two.
    No score uses FishLife. On the Then et al. data, the calibrated prior never sees the stock that it predicts.
    """
    complete = calibration.complete_rows(then)
    left_out = calibration.predictions(then)
    scores = []
    for given, inputs, key in (("all", _EVERY_INPUT, "calibrated"), ("growth", _GROWTH, "calibrated_growth")):
        predictions = _named_predictions(then, inputs) | {"calibrated": left_out[key]}
        scores += _labelled_scores("then", given, then, predictions, complete)
    for given, inputs, required in (("all", _EVERY_INPUT, ("tmax",)), ("growth", _GROWTH, _GROWTH)):
        predictions = _named_predictions(second, inputs)
        scores += _labelled_scores("fishbase", given, second, predictions, second.has(*required))

    for given, prediction in calibration.rough_predictions(then).items():
        scores += _labelled_scores("then", given, then, {"calibrated": prediction}, complete)
    for given, rough_inputs in (("name", ()), ("lmax", ("lmax",))):
        prediction = _named_predictions(second, rough_inputs)["calibrated"]
        rows = second.has(*_GROWTH, *rough_inputs)
        scores += _labelled_scores("fishbase", given, second, {"calibrated": prediction}, rows)
    return scores


def _named_predictions(data: Observations, inputs: tuple[str, ...]) -> dict[str, Prediction]:
    """Return what each named prior predicts from the stocks' names and these inputs."""
    values = {name: data.values[name][:, None] for name in inputs if name in data.values}
    block = Block((len(data.m), 1), values, data.taxa)
    return {key: predict_as_lognormal(data.m, block, named.choices) for key, named in NAMED.items()}


def _labelled_scores(
    data_name: str, given: str, data: Observations, predictions: dict[str, Prediction], rows: Mask
) -> list[dict[str, Any]]:
    """Return the scores in the order of `NAMED`."""
    by_id = {row["id"]: row for row in score(data, predictions, rows)}
    return [{"data": data_name, "inputs": given} | by_id[key] for key in NAMED if key in by_id]
