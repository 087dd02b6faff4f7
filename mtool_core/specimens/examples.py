"""Simulated fish, whose truth is known."""

import numpy as np

from mtool_core.base.regression import probability
from mtool_core.inputs.growth import length_at, weight_at

TRUTH = {"linf": 60.0, "k": 0.2, "t0": -0.5, "lm": 34.0, "lw_a": 0.01, "lw_b": 3.0}
M = {"F": 0.2, "M": 0.26}


def simulated(count: int = 400, seed: int = 1) -> dict[str, list[object]]:
    """An unfished stock, sampled from age 1, whose sexes differ only in M."""
    random = np.random.RandomState(seed)  # its stream is the same in every version of NumPy
    sex = random.choice(list(M), count, p=np.array([M["M"], M["F"]]) / sum(M.values()))
    age = 1 + np.floor(random.exponential(1 / np.where(sex == "F", M["F"], M["M"])))
    linf, k, t0, lm, a, b = map(np.asarray, TRUTH.values())
    length = np.maximum(length_at(age, linf, k, t0) + random.normal(0, 3, count), 1).round(1)
    weight = (weight_at(length, a, b) * random.lognormal(0, 0.08, count)).round(2)
    mature = random.random_sample(count) < probability(0.3 * (length - lm))
    columns = {
        "age": age.astype(int),
        "length (cm)": length,
        "weight (g)": weight,
        "sex": sex,
        "mature": mature.astype(int),
    }
    return {name: values.tolist() for name, values in columns.items()}
