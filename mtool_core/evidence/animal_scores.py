"""How well the prior from maximum age predicts direct estimates of M in animals other than bony fish."""

from typing import Any

import numpy as np

from mtool_core.evidence.observations import Observations, csv_rows
from mtool_core.evidence.scoring import predict_as_lognormal, score
from mtool_core.inputs.block import Block
from mtool_core.priors.named import NAMED

Rows = list[dict[str, str]]
# Each kind of animal that is scored, and the groups of the third test set that belong to it.
_GROUPS = {"marine_mammal": ("mammal",), "invertebrate": ("mollusc", "invertebrate")}


def measure(sharks: bytes, third_set: bytes) -> list[dict[str, Any]]:
    """Return the scores of the recommended prior and of 5.4/tmax, for each kind of animal.

    The arguments are the contents of shark_direct_m.csv and third_test_set.csv. The third set seldom has a stock's own
    maximum age, so the record age of the species stands in for it.
    """
    scores = _scores("shark", csv_rows(sharks))
    third_rows = csv_rows(third_set)
    for animal, groups in _GROUPS.items():
        rows = []
        for row in third_rows:
            if row["group"] in groups and row["record_age"] and row["value_seen"] == "False":
                rows.append(row | {"tmax": row["record_age"]})
        scores += _scores(animal, rows)
    return scores


def _scores(animal: str, rows: Rows) -> list[dict[str, Any]]:
    species = [row["species"] for row in rows]
    m = np.array([float(row["M"]) for row in rows])
    tmax = np.array([float(row["tmax"]) for row in rows])
    data = Observations(names=species, taxa=[], m=m, values={"tmax": tmax}, blocks=[])
    block = Block((len(rows), 1), {"tmax": tmax[:, None]}, animals=[animal] * len(rows))
    scores = []
    for key in ("recommended", "west_coast"):
        prediction = predict_as_lognormal(m, block, NAMED[key].choices)
        (prior_score,) = score(data, {key: prediction}, data.has())
        scores.append({"animal": animal, "species": len(set(species))} | prior_score)
    return scores
