"""How many of a cohort are left at each age, and whether that is believable."""

from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.schedules.curves import Schedule

# Hamel & Cope's prior leaves 0.005% to 5% alive at tmax (95% interval). These limits lie a little beyond it.
TOO_MANY, TOO_FEW = 0.10, 1e-5


@dataclass(frozen=True)
class Survivorship:
    """The proportion alive without fishing, counted from the first age at which M is defined."""

    ages: Array
    alive: Array
    at_tmax: float | None
    warnings: list[Notice]
    maturity: float | None
    tmax: float | None


def survivorship(schedule: Schedule) -> Survivorship:
    if schedule.axis != "age":
        raise InputError("Survivorship needs M against age.")
    defined = ~np.isnan(schedule.m)
    if not defined.any():
        raise InputError("Survivorship needs a curve that is defined at some age.")
    first = int(defined.argmax())
    count = int(np.append(~defined[first:], True).argmax())
    ages = schedule.x[first] + schedule.step * np.arange(count + 1)
    hazard = np.concatenate([[0], np.cumsum(schedule.m[first : first + count]) * schedule.step])
    maturity, tmax = schedule.typical.age_at_maturity, schedule.typical.get("tmax")
    if tmax is None or not ages[0] < tmax <= ages[-1] + 1e-9:
        reason = (
            []
            if tmax is None
            else [
                Notice.note(
                    "curve",
                    "ages",
                    f"The curve of M at age does not reach tmax ({tmax:g} yr), so survival to that age cannot be calculated.",
                )
            ]
        )
        return Survivorship(ages, np.exp(-hazard), None, reason, maturity, tmax)

    to_tmax, to_maturity = np.interp([tmax, maturity or min(1, tmax / 4)], ages, hazard)
    alive, of_adults = float(np.exp(-to_tmax)), float(np.exp(min(to_maturity - to_tmax, 0)))
    warnings = []
    if alive > TOO_MANY:
        message = (
            f"{alive:.0%} of a cohort would still be alive at tmax ({tmax:g} yr). That is implausible: "
            "much older fish would have been found. Either M or tmax is too low."
        )
        warnings.append(Notice("conflict", "tmax", message))
    elif of_adults < TOO_FEW:
        message = (
            f"Fewer than 1 in {1 / TOO_FEW:,.0f} adults would reach tmax ({tmax:g} yr). That is implausible: "
            "such an old fish would almost never be caught. Either M or tmax is too high."
        )
        warnings.append(Notice("conflict", "tmax", message))
    return Survivorship(ages, np.exp(-hazard), alive, warnings, maturity, tmax)
