"""Maximum age from aged fish, with the alternatives to the oldest."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.specimens.record import Relation
from mtool_core.specimens.topics import TMAX_RULES

FEW, MANY = 200, 5000
CAUTION = (
    "The oldest fish gets older as more are aged, and younger as the stock is fished. In simulation, 5.4/tmax is "
    "right with 200 fish, 29% high with 50 and 43% low with 10,000. If F has equalled M, 1,000 fish give an M that "
    "is 50% high: take tmax from before heavy fishing if you can."
)


def fit_longevity(age: Array, rule: str) -> Relation:
    """No correction is made for sample size, as Then et al. (2015) advise."""
    ages, n = np.sort(age), len(age)
    values = dict(
        zip(TMAX_RULES, (ages[-1], ages[-5:].mean(), *np.quantile(ages, [0.99, 0.999])), strict=True)
    )
    if values[rule] <= 0:
        raise InputError("the fish are of age 0.")
    warnings = []
    if n < FEW:
        warnings.append(
            f"Only {n} fish were aged. With under {FEW}, tmax tends to be too low, and M too high."
        )
    if n > MANY and rule == "oldest" and values["p99.9"] < values["oldest"]:
        warnings.append(
            f"Among {n:,} fish the oldest tends to be too old, and M too low. Consider the 99.9th percentile, "
            f"{values['p99.9']:.4g} yr."
        )
    return Relation(
        n=n, method=TMAX_RULES[rule].lower(), values={"tmax": values[rule], **values}, warnings=warnings
    )
