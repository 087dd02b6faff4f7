"""Checks on the oldest fish of a sample. tmax carries the whole prior, so a wrong one must not pass unnoticed.

In a complete sample, numbers fall with age until only one or two fish have the oldest age. The checks look for the
ways in which a real file departs from that.
"""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import rows_named
from mtool_core.specimens.record import Doubt, Relation

LEAST_MATURE_SHARE = 0.05  # below this, the sample has almost no adults
LEAST_SHARE_OF_LINF = 0.7  # of the fitted length at the oldest age
_TAIL = 30  # the number of old fish from which the usual gap between ages is judged


def plus_group_age(age: Array) -> float | None:
    """The oldest age, if so many fish have it that it must stand for "this age or older".

    Numbers must first have fallen from their peak, and then rise at the oldest age by more than chance allows.
    """
    from scipy.special import bdtrc

    if not len(age):
        return None
    at_oldest, younger = _counts_by_year(age)
    if at_oldest < 5 or len(younger) < 4 or _first_outlying_age(age) is not None:
        return None
    has_fallen = younger[:2].mean() <= younger.max() / 2
    # If the last four ages were equally common, each of their fish would have the oldest with a chance of 1/4.
    chance = bdtrc(at_oldest - 1, at_oldest + younger[:3].sum(), 1 / 4)
    has_risen = chance < 0.001 or at_oldest >= max(10, 1.5 * younger[:2].max())
    return float(age.max()) if has_fallen and has_risen else None


def _counts_by_year(age: Array) -> tuple[int, np.ndarray]:
    """The number of fish at exactly the oldest age, and the numbers that are 1, 2, 3… years younger."""
    years_younger = np.ceil((age.max() - age).round(6)).astype(int)
    counts = np.bincount(years_younger)
    return int(counts[0]), counts[1:]


def _first_outlying_age(age: Array) -> float | None:
    """The youngest of a few ages that stand far above all the others, as a code or a typing error does.

    A gap counts if it is over one year, if it is over 20% of the age below it, and if it is too long for chance. Among
    old fish the years left to live are about exponential, so a gap of 4.5 times their mean has a chance of about 1%.
    A shorter gap counts if several fish share the age above it, or if that age is 2.5 times the one below.
    Of several gaps, the widest counts.
    """
    distinct = np.unique(age)
    first, widest = None, 1.2
    for at in range(max(len(distinct) - 3, 1), len(distinct)):
        below, above = distinct[at - 1], distinct[at]
        others, outlying = np.sort(age[age <= below]), int((age >= above).sum())
        if above - below <= 1.001 or above <= widest * below or len(others) < 3 * outlying:
            continue
        tail = others[-_TAIL - 1 :]
        mean_years_left = float((tail - tail[0]).mean()) + 0.5  # ages are mostly rounded down
        repeats = int((age == above).sum())
        is_too_long = repeats * (above - below) > 4.5 * mean_years_left or above >= 2.5 * below
        if is_too_long and (above - below > 2 or above > 1.5 * below):
            first, widest = float(above), above / max(below, 0.1)
    return first


def plus_group(age: Array) -> Doubt:
    """For a sample whose oldest age is a plus group."""
    at_oldest, younger = _counts_by_year(age)
    text = (
        f"Age {age.max():g} looks like a plus group: {at_oldest:,} of {len(age):,} fish have this age, against "
        f"{younger[:1].sum():,} at the age before. Some fish that were given this age are probably older."
    )
    return Doubt(kind="plus_group", text=text)


def outlying_ages(age: Array, rows: Array, tmax: float) -> Doubt | None:
    """A code such as 99, or a typing error, among the fish that set `tmax`."""
    first = _first_outlying_age(age)
    if first is None or tmax <= (next_age := age[age < first].max()):
        return None
    outlying = age >= first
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
    """If every fish of the oldest age lies far from the growth curve, that age may be the error."""
    oldest = rows[age == age.max()]
    if not np.isin(oldest, outlier_rows).all():
        return None
    text = (
        f"The oldest fish ({age.max():g} yr, {rows_named(oldest)}) has an unlikely length for that age. "
        "Check its age and length."
    )
    return Doubt(kind="suspect", text=text)


def abrupt_end(age: Array) -> Doubt | None:
    """The oldest age is still common, so the stock has older fish that the sample lacks."""
    at_oldest, younger = _counts_by_year(age)
    if at_oldest < 15 or at_oldest < younger[:1].sum() / 2:
        return None
    text = (
        f"The ages end suddenly: {at_oldest:,} of {len(age):,} fish have the oldest age, {age.max():g}. "
        "Older fish were not sampled, or were given this age."
    )
    return Doubt(kind="lower_bound", text=text)


def no_adults(mature: Array) -> Doubt | None:
    """`mature` is 1 or 0 for each fish whose maturity is known."""
    if len(mature) < 20 or mature.mean() >= LEAST_MATURE_SHARE:
        return None
    text = f"The sample has almost no adults: {int(mature.sum()):,} of {len(mature):,} fish are mature."
    return Doubt(kind="lower_bound", text=text)


def still_growing(growth: Relation | None, never_levels_off: bool, oldest: float) -> Doubt | None:
    """Fish near their maximum age are close to linf. `never_levels_off` is why there is no `growth`, if it is so."""
    if never_levels_off:
        return Doubt(
            kind="lower_bound",
            text="Length does not level off with age, so the sample seems to lack old fish.",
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
