"""The proportion of a cohort that is left at each age, and whether that is plausible."""

from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.schedules.curves import Schedule

# Hamel & Cope's prior leaves 0.005% to 5% alive at tmax (95% interval).
# These limits are mtool's own, and lie a little beyond that.
TOO_MANY = 0.10  # of the whole cohort
TOO_FEW = 1e-5  # of the adults


@dataclass(frozen=True)
class Survivorship:
    """The proportion alive without fishing, counted from the first age at which M is defined.

    Attributes
    ----------
    ages
        The start of each age class, and the end of the last (yr).
    alive
        The proportion alive at each of those ages.
    at_tmax
        The proportion alive at tmax. It is None if tmax is unknown or is outside those ages.
    warnings
        A message if survival to tmax is implausible, or if the curve does not reach tmax.
    maturity, tmax
        The age at maturity and the maximum age (yr), or None where unknown.
    """

    ages: Array
    alive: Array
    at_tmax: float | None
    warnings: list[Notice]
    maturity: float | None
    tmax: float | None


def survivorship(schedule: Schedule) -> Survivorship:
    """Return the proportion alive at each age under the schedule's main curve.

        alive(a) = exp(−Σ M·step)

    The sum is over the age classes below age a, M is in 1/yr, and step is the width of a class (yr).
    It runs from the first class in which M is defined, and stops at the next class in which it is not.

    Examples
    --------
    >>> import mtool_core as mt
    >>> result = survivorship(mt.curve(tmax=20, model="constant", target_m=0.2))
    >>> print(f"{result.alive[1]:.3f} {result.at_tmax:.4f}")  # exp(−0.2) and exp(−4)
    0.819 0.0183
    """
    ages, cumulative_m = _cumulative_mortality(schedule)
    alive = np.exp(-cumulative_m)
    maturity, tmax = schedule.typical.age_at_maturity, schedule.typical.get("tmax")
    if tmax is None:
        return Survivorship(ages, alive, None, [], maturity, tmax)
    if not ages[0] < tmax <= ages[-1] + 1e-9:
        message = f"The curve of M at age does not reach tmax ({tmax:g} yr), so survival to that age cannot be calculated."
        return Survivorship(ages, alive, None, [Notice.note("curve", "ages", message)], maturity, tmax)

    # Without an age at maturity, fish count as adults from age 1, or earlier if their life is short.
    first_adult_age = maturity or min(1, tmax / 4)
    m_to_tmax, m_to_maturity = np.interp([tmax, first_adult_age], ages, cumulative_m)
    cohort_survival = float(np.exp(-m_to_tmax))
    adult_survival = float(np.exp(min(m_to_maturity - m_to_tmax, 0)))
    warnings = _implausible_survival(cohort_survival, adult_survival, tmax)
    return Survivorship(ages, alive, cohort_survival, warnings, maturity, tmax)


def _cumulative_mortality(schedule: Schedule) -> tuple[Array, Array]:
    """Return the edges of the age classes, and Σ M·step up to each edge."""
    if schedule.axis != "age":
        raise InputError(
            "Survivorship needs a curve of M at age, but this curve is of M at length. Choose age as the axis."
        )
    if not np.allclose(np.diff(schedule.x), schedule.step):
        raise InputError(
            "Survivorship needs M at every age, but this curve was calculated at only some ages. "
            "Calculate the curve for a range of ages without gaps."
        )
    is_defined = ~np.isnan(schedule.m)
    if not is_defined.any():
        raise InputError("Survivorship cannot be calculated, because the curve gives no M at any age.")
    first = int(is_defined.argmax())
    m = schedule.m[first:]
    gaps = np.flatnonzero(np.isnan(m))
    if len(gaps):
        m = m[: gaps[0]]
    ages = schedule.x[first] + schedule.step * np.arange(len(m) + 1)
    return ages, np.concatenate([[0], np.cumsum(m) * schedule.step])


def _implausible_survival(cohort_survival: float, adult_survival: float, tmax: float) -> list[Notice]:
    if cohort_survival > TOO_MANY:
        message = (
            f"With this M, {cohort_survival:.0%} of a cohort would still be alive at tmax ({tmax:g} yr). "
            "If so many survived, your samples would contain much older fish. So either M or tmax is too low."
        )
    elif adult_survival < TOO_FEW:
        message = (
            f"Fewer than 1 in {1 / TOO_FEW:,.0f} adults would reach tmax ({tmax:g} yr). That is implausible: "
            "such an old fish would almost never be caught. Either M or tmax is too high."
        )
    else:
        return []
    return [Notice("conflict", "tmax", message)]
