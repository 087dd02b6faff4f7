"""The curve of each fit, from the values that are kept of it."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.regression import probability
from mtool_core.inputs.growth import length_at, weight_at
from mtool_core.specimens.record import Relation
from mtool_core.specimens.topics import Topic


def predicted(topic: Topic, relation: Relation, x: Array) -> Array:
    values = {name: np.asarray(value) for name, value in relation.values.items()}
    with np.errstate(all="ignore"):
        if topic == "growth":
            return length_at(x, values["linf"], values["k"], values["t0"])
        if topic == "weight":
            return weight_at(x, values["lw_a"], values["lw_b"])
        if topic == "sex_ratio":
            return probability(values["intercept"] + values["delta"] * x)
        return probability(values["slope"] * (x - values["lm" if topic == "maturity_length" else "tm"]))
