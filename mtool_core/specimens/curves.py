"""Calculate the curve of a fit from its saved values."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.regression import probability
from mtool_core.inputs.growth import length_at, weight_at
from mtool_core.specimens.record import Relation
from mtool_core.specimens.topics import Topic


def predicted(topic: Topic, relation: Relation, x: Array) -> Array:
    """Return the fitted curve at each x.

    | Topic           | x           | Result            |
    | --------------- | ----------- | ----------------- |
    | growth          | age (yr)    | length (cm)       |
    | weight          | length (cm) | weight (g)        |
    | sex_ratio       | age (yr)    | proportion female |
    | maturity_length | length (cm) | proportion mature |
    | maturity_age    | age (yr)    | proportion mature |
    """
    values = {name: np.asarray(value) for name, value in relation.values.items()}
    with np.errstate(all="ignore"):
        if topic == "growth":
            return length_at(x, values["linf"], values["k"], values["t0"])
        if topic == "weight":
            return weight_at(x, values["lw_a"], values["lw_b"])
        if topic == "sex_ratio":
            return probability(values["intercept"] + values["delta"] * x)
        x50 = values["lm"] if topic == "maturity_length" else values["tm"]
        return probability(values["slope"] * (x - x50))
