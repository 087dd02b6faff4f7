"""Checks on the oldest fish of a sample. tmax carries the whole prior, so a wrong one must not pass unnoticed.

In a complete sample, numbers fall with age until only one or two fish have the oldest age. The checks look for the
ways in which a real file departs from that. All of them are mtool's own rules. Ages are in years, and `rows` holds
each fish's row in the file. A check returns None if it finds nothing.
"""

from itertools import pairwise

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import rows_named
from mtool_core.specimens.record import Doubt, Relation

LEAST_MATURE_SHARE = 0.05  # below this, the sample has almost no adults
LEAST_SHARE_OF_LINF = 0.7  # of the fitted length at the oldest age
_FEWEST_OF_KNOWN_MATURITY = 20
_FEWEST_AT_AN_ABRUPT_END = 15

_FEWEST_IN_A_PLUS_GROUP = 5
_CHANCE_OF_A_RISE = 0.001  # a rise in numbers that is less likely than this is not due to chance

_AGES_TO_CHECK = 3  # gaps are sought only below this many of the oldest ages
_LEAST_GAP_RATIO = 1.2  # the age above a gap, divided by the age below it
_OLD_FISH_COUNT = 30  # the number of old fish from which the usual gap between ages is judged


def plus_group_age(age: Array) -> float | None:
    """Return the oldest age, if so many fish have it that it must stand for "this age or older".

    Numbers must first have fallen to half of their peak. Then they must rise at the oldest age, either by more
    than chance allows, or to at least 10 fish and 1.5 times the number at each of the two ages before.

    Examples
    --------
    >>> ages = np.arange(1.0, 8)
    >>> plus_group_age(np.repeat(ages, [80, 40, 20, 10, 5, 3, 30]))
    7.0
    >>> print(plus_group_age(np.repeat(ages, [80, 40, 20, 10, 5, 3, 1])))
    None
    """
    from scipy.special import bdtrc

    if not len(age):
        return None
    at_oldest, younger = _counts_by_year(age)
    if at_oldest < _FEWEST_IN_A_PLUS_GROUP or len(younger) < 4 or _first_outlying_age(age) is not None:
        return None
    has_fallen = younger[:2].mean() <= younger.max() / 2
    # If the last four ages were equally common, each of their fish would have the oldest with a chance of 1/4.
    # This is the binomial probability that `at_oldest` or more of them do.
    chance = bdtrc(at_oldest - 1, at_oldest + younger[:3].sum(), 1 / 4)
    has_risen = chance < _CHANCE_OF_A_RISE or at_oldest >= max(10, 1.5 * younger[:2].max())
    return float(age.max()) if has_fallen and has_risen else None


def _counts_by_year(age: Array) -> tuple[int, np.ndarray]:
    """Return the number of fish at exactly the oldest age, and the numbers that are 1, 2, 3… years younger."""
    years_younger = np.ceil((age.max() - age).round(6)).astype(int)
    counts = np.bincount(years_younger)
    return int(counts[0]), counts[1:]


def _first_outlying_age(age: Array) -> float | None:
    """Return the youngest of a few ages that stand far above all the others, as a code or a typing error does.

    Of several such gaps, the one with the largest ratio of ages counts.
    """
    distinct_ages = np.unique(age)
    first_outlying, largest_ratio = None, _LEAST_GAP_RATIO
    for below, above in pairwise(distinct_ages[-_AGES_TO_CHECK - 1 :]):
        if above > largest_ratio * below and _is_unlikely_gap(age, below, above):
            first_outlying = float(above)
            largest_ratio = above / max(below, 0.1)  # the age below may be 0
    return first_outlying


def _is_unlikely_gap(age: Array, below: float, above: float) -> bool:
    """Check whether the gap between two neighbouring ages of the sample is too long for chance.

    Among old fish the years left to live are about exponential, so a gap of 4.5 times their mean has a chance of
    about 1%. A shorter gap counts if several fish share the age above it, or if that age is 2.5 times the one below.

    A gap never counts if it is one year or less, or if over a quarter of the fish are above it.
    A gap of up to two years counts only if the age above is over 1.5 times the one below.
    """
    gap = above - below
    younger_ages = np.sort(age[age <= below])
    n_older = int((age >= above).sum())
    if gap <= 1.001 or len(younger_ages) < 3 * n_older:
        return False
    if gap <= 2 and above <= 1.5 * below:
        return False
    old_ages = younger_ages[-_OLD_FISH_COUNT - 1 :]
    mean_years_left = float((old_ages - old_ages[0]).mean()) + 0.5  # ages are mostly rounded down
    n_at_age_above = int((age == above).sum())
    return bool(n_at_age_above * gap > 4.5 * mean_years_left or above >= 2.5 * below)


def plus_group(age: Array) -> Doubt:
    """Return the doubt for a sample in which `plus_group_age` has found a plus group."""
    at_oldest, younger = _counts_by_year(age)
    text = (
        f"Age {age.max():g} looks like a plus group: {at_oldest:,} of {len(age):,} fish have this age, but only "
        f"{younger[:1].sum():,} have the previous age. Some fish that were given this age are probably older."
    )
    return Doubt(kind="plus_group", text=text)


def outlying_ages(age: Array, rows: Array, tmax: float) -> Doubt | None:
    """Return a doubt if a few ages stand far above the rest, and `tmax` is above the rest too."""
    first_outlying = _first_outlying_age(age)
    if first_outlying is None:
        return None
    outlying = age >= first_outlying
    next_age = age[~outlying].max()
    if tmax <= next_age:
        return None
    ages = " or ".join(f"{value:g}" for value in np.unique(age[outlying]))
    if outlying.sum() == 1:
        cause = f"The oldest fish ({ages} yr, {rows_named(rows[outlying])}) is far older than the next ({next_age:g} yr)."
        advice = "This may be a typing error. Check its age."
    else:
        cause = (
            f"{outlying.sum():,} fish have the age {ages} ({rows_named(rows[outlying])}), but the next oldest is "
            f"{next_age:g} yr."
        )
        advice = "This may be a typing error or a code for a missing age. Check these rows."
    return Doubt(kind="suspect", text=f"{cause} {advice}")


def wrong_size_for_its_age(age: Array, rows: Array, outlier_rows: Array) -> Doubt | None:
    """Return a doubt if every fish of the oldest age lies far from the growth curve. That age may be the error."""
    oldest_rows = rows[age == age.max()]
    if not np.isin(oldest_rows, outlier_rows).all():
        return None
    text = (
        f"The oldest fish ({age.max():g} yr, {rows_named(oldest_rows)}) has an unlikely length for that age. "
        "Check its age and length."
    )
    return Doubt(kind="suspect", text=text)


def abrupt_end(age: Array) -> Doubt | None:
    """Return a doubt if the oldest age is still common. The stock then has older fish that the sample lacks."""
    at_oldest, younger = _counts_by_year(age)
    if at_oldest < _FEWEST_AT_AN_ABRUPT_END or at_oldest < younger[:1].sum() / 2:
        return None
    text = (
        f"The ages end suddenly: {at_oldest:,} of {len(age):,} fish have the oldest age, {age.max():g}. "
        "Older fish were not sampled, or were given this age."
    )
    return Doubt(kind="lower_bound", text=text)


def no_adults(mature: Array) -> Doubt | None:
    """Return a doubt if almost no fish is mature. `mature` is 1 or 0 for each fish whose maturity is known."""
    if len(mature) < _FEWEST_OF_KNOWN_MATURITY or mature.mean() >= LEAST_MATURE_SHARE:
        return None
    text = f"The sample has almost no adults: {int(mature.sum()):,} of its {len(mature):,} fish are mature."
    return Doubt(kind="lower_bound", text=text)


def still_growing(growth: Relation | None, never_levels_off: bool, oldest: float) -> Doubt | None:
    """Return a doubt if the growth curve is still far below linf at the oldest age.

    The share of linf that is reached is 1 − exp(−k·(oldest − t0)).
    `never_levels_off` is True if growth could not be fitted because length keeps rising.
    """
    if never_levels_off:
        return Doubt(
            kind="lower_bound",
            text="Length does not approach a maximum as age increases, so the sample seems to lack old fish.",
        )
    if growth is None:
        return None
    share_of_linf = -np.expm1(-growth.values["k"] * (oldest - growth.values["t0"]))
    if share_of_linf >= LEAST_SHARE_OF_LINF:
        return None
    text = (
        f"At the oldest age, {oldest:g} yr, the fish have reached only {share_of_linf:.0%} of linf, so the sample "
        "seems to lack old fish."
    )
    return Doubt(kind="lower_bound", text=text)
