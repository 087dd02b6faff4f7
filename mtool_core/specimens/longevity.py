"""Estimate the maximum age, tmax, from a sample of aged fish."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.specimens.record import Relation, note, warning
from mtool_core.specimens.topics import TMAX_RULES

FEW, MANY = 200, 5000  # between these numbers of fish, the oldest gives about the right M
VERY_FEW = 100  # below this, M is over 15% too high in simulation
_FAR_ABOVE_PERCENTILE = 1.15  # the oldest age, divided by the 99.9th percentile
CAUTION = (
    "The oldest fish found is older when more fish are aged, and younger when the stock is fished. In simulation, "
    "5.4/tmax is right with 200 fish, 29% too high with 50 fish, and 43% too low with 10,000. If F has been equal to M, "
    "1,000 fish give an M that is 50% too high. If you can, take tmax from before heavy fishing."
)


def fit_longevity(age: Array, rule: str) -> Relation:
    """Calculate tmax (yr) from the age of each fish, by one of the rules in `TMAX_RULES`.

    The rules are the oldest age, the mean of the five oldest, and the 99th and 99.9th percentiles.
    Percentiles are interpolated linearly, as by R's default (type 7).
    No correction is made for sample size, as Then et al. (2015) advise.

    Returns
    -------
    Relation
        Its values are tmax by the chosen rule, and the result of every rule under that rule's name.

    Examples
    --------
    >>> fit = fit_longevity(np.arange(1.0, 11), "oldest-five")
    >>> fit.values["tmax"], fit.values["oldest"]
    (8.0, 10.0)
    """
    ages = np.sort(age)
    p99, p99_9 = np.quantile(ages, [0.99, 0.999])
    tmax_by_rule = {"oldest": ages[-1], "oldest-five": ages[-5:].mean(), "p99": p99, "p99.9": p99_9}
    if tmax_by_rule[rule] <= 0:
        raise InputError("all the fish are of age 0.")
    warnings = []
    if len(ages) < FEW:
        warnings.append(_small_sample_message(len(ages)))
    if len(ages) > MANY and rule == "oldest" and p99_9 < ages[-1]:
        warnings.append(_large_sample_message(len(ages), ages[-1], p99_9))
    return Relation(
        n=len(ages),
        method=TMAX_RULES[rule].lower(),
        values={"tmax": tmax_by_rule[rule], **tmax_by_rule},
        warnings=warnings,
    )


def _small_sample_message(n: int) -> Notice:
    text = f"Only {n} fish were aged. With fewer than {FEW}, tmax tends to be too low, and M too high."
    if n < VERY_FEW:
        return warning(text, Remedy("give tmax from another source", "tmax"))
    return note(text)


def _large_sample_message(n: int, oldest: float, percentile: float) -> Notice:
    text = (
        f"The sample is very large ({n:,} fish), and large samples include unusually old fish. "
        f"So the oldest age ({oldest:g} yr) tends to give an M that is too low. "
        f"The 99.9th percentile of age is {percentile:.4g} yr."
    )
    remedy = Remedy("take tmax as the 99.9th percentile", "tmax_rule", "p99.9")
    if oldest > _FAR_ABOVE_PERCENTILE * percentile:
        return warning(text, remedy)
    return note(text, remedy)
