"""How well the prior from maximum age predicts direct estimates of M in animals other than bony fish."""

import csv
import io
from typing import Any

import numpy as np

from mtool_core.evidence.observations import Observations
from mtool_core.evidence.scoring import Prediction, score
from mtool_core.inputs.block import Block
from mtool_core.priors.combination import combine
from mtool_core.priors.named import NAMED
from mtool_core.sources.shipped import DIRECT_VARIANCE

Rows = list[dict[str, str]]
# Each kind that is scored, and the groups of the third test set that belong to it.
_GROUPS = {"marine_mammal": ("mammal",), "invertebrate": ("mollusc", "invertebrate")}


def measure(sharks: bytes, third_set: bytes) -> list[dict[str, Any]]:
    """Scores of the recommended prior and of 5.4/tmax, from shark_direct_m.csv and third_test_set.csv.

    The third set seldom has a stock's own maximum age, so the record age of the species stands in for it.
    """
    by_animal = {"shark": _rows(sharks)}
    for animal, groups in _GROUPS.items():
        by_animal[animal] = [
            row | {"tmax": row["record_age"]}
            for row in _rows(third_set)
            if row["group"] in groups and row["record_age"] and row["value_seen"] == "False"
        ]
    return [found for animal, rows in by_animal.items() for found in _scores(animal, rows)]


def _rows(content: bytes) -> Rows:
    return list(csv.DictReader(io.StringIO(content.decode())))


def _scores(animal: str, rows: Rows) -> list[dict[str, Any]]:
    m, tmax = (np.array([float(row[name]) for row in rows]) for name in ("M", "tmax"))
    data = Observations([row["species"] for row in rows], [], m, {"tmax": tmax}, [])
    block = Block((len(rows), 1), {"tmax": tmax[:, None]}, animals=[animal] * len(rows))
    scores = []
    for key in ("recommended", "west_coast"):
        moments = combine(block, NAMED[key].choices).priors.moments()
        sd = np.sqrt(moments["sd_log"][:, 0] ** 2 + DIRECT_VARIANCE)
        prediction = Prediction.lognormal(m, moments["mu_log"][:, 0], sd)
        (found,) = score(data, {key: prediction}, data.has())
        scores.append({"animal": animal, "species": len(set(data.names))} | found)
    return scores
