"""Maximum age from aged fish, with the alternatives to the oldest."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.remedies import Remedy
from mtool_core.specimens.record import Relation, note, warning
from mtool_core.specimens.topics import TMAX_RULES

FEW, MANY = 200, 5000  # between these numbers of fish, the oldest gives about the right M
VERY_FEW = 100  # below this, M is over 15% too high in simulation
CAUTION = (
    "The oldest fish found is older when more fish are aged, and younger when the stock is fished. In simulation, "
    "5.4/tmax is right with 200 fish, 29% too high with 50 fish, and 43% too low with 10,000. If F has been equal to M, "
    "1,000 fish give an M that is 50% too high. If you can, take tmax from before heavy fishing."
)


def fit_longevity(age: Array, rule: str) -> Relation:
    """No correction is made for sample size, as Then et al. (2015) advise."""
    ages, n = np.sort(age), len(age)
    values = dict(
        zip(TMAX_RULES, (ages[-1], ages[-5:].mean(), *np.quantile(ages, [0.99, 0.999])), strict=True)
    )
    if values[rule] <= 0:
        raise InputError("all the fish are of age 0.")
    warnings = []
    if n < FEW:
        text = f"Only {n} fish were aged. With fewer than {FEW}, tmax tends to be too low, and M too high."
        warnings.append(
            warning(text, Remedy("give tmax from another source", "tmax")) if n < VERY_FEW else note(text)
        )
    if n > MANY and rule == "oldest" and values["p99.9"] < values["oldest"]:
        text = (
            f"With as many as {n:,} fish, the oldest ({values['oldest']:g} yr) tends to give an M that is too low. "
            f"The 99.9th percentile of age is {values['p99.9']:.4g} yr."
        )
        remedy = Remedy("take tmax as the 99.9th percentile", "tmax_rule", "p99.9")
        warnings.append(
            warning(text, remedy) if values["oldest"] > 1.15 * values["p99.9"] else note(text, remedy)
        )
    return Relation(
        n=n, method=TMAX_RULES[rule].lower(), values={"tmax": values[rule], **values}, warnings=warnings
    )
