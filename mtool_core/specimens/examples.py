"""Simulated fish, whose true parameters are known."""

import numpy as np

from mtool_core.base.regression import probability
from mtool_core.inputs.growth import length_at, weight_at

TRUTH = {"linf": 60.0, "k": 0.2, "t0": -0.5, "lm": 34.0, "lw_a": 0.01, "lw_b": 3.0}
M = {"F": 0.2, "M": 0.26}  # natural mortality (1/yr) of females and males
_LENGTH_SD = 3  # cm
_LOG_WEIGHT_SD = 0.08
_MATURITY_SLOPE = 0.3  # 1/cm


def simulated(count: int = 400, seed: int = 1) -> dict[str, list[object]]:
    """Return the columns of a table of fish from an unfished stock, whose sexes differ only in M.

    The fish are sampled from age 1. Length has a normal error, weight has a lognormal error,
    and maturity is logistic in length.
    """
    random = np.random.RandomState(seed)  # its stream is the same in every version of NumPy
    truth = {name: np.asarray(value) for name, value in TRUTH.items()}
    sex_shares = np.array([M["M"], M["F"]]) / sum(M.values())  # in proportion to 1/M of each sex
    sex = random.choice(list(M), count, p=sex_shares)
    mortality = np.where(sex == "F", M["F"], M["M"])
    age = 1 + np.floor(random.exponential(1 / mortality))
    mean_length = length_at(age, truth["linf"], truth["k"], truth["t0"])
    length = np.maximum(mean_length + random.normal(0, _LENGTH_SD, count), 1).round(1)
    median_weight = weight_at(length, truth["lw_a"], truth["lw_b"])
    weight = (median_weight * random.lognormal(0, _LOG_WEIGHT_SD, count)).round(2)
    mature = random.random_sample(count) < probability(_MATURITY_SLOPE * (length - truth["lm"]))
    columns = {
        "age": age.astype(int),
        "length (cm)": length,
        "weight (g)": weight,
        "sex": sex,
        "mature": mature.astype(int),
    }
    return {name: values.tolist() for name, values in columns.items()}
