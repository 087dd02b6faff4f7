"""A model's natural mortality, worked out from its control file.

M is always per year. An age `a` counts the model's steps from 1 January, and `step` is the length of a step in years.
Seasons, predator fleets and changes over time are left out.

| natM_type | M at age                                                                                  |
| --------- | ----------------------------------------------------------------------------------------- |
| 0         | NatM at every age                                                                         |
| 1         | Straight lines between the NatM of the breaks, and constant outside the first and last    |
| 2, 6      | The Lorenzen curve: see `_lorenzen_m` and `_lorenzen_shape`                               |
| 3, 4      | The values in the file                                                                    |
| 5         | Not worked out                                                                            |
"""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.ss3.control import (
    AT_AGE,
    BREAKS,
    BY_SEASON,
    CONSTANT,
    LORENZEN,
    LORENZEN_MEAN,
    MAUNDER,
    Biology,
    Control,
)
from mtool_core.ss3.data import Data
from mtool_core.ss3.life_history import settlement_age
from mtool_core.ss3.offsets import growth_parameters, m_parameters

_MAX_REFERENCE_SPAN = 2000  # steps; the last reference age may be far above Nages


def natm_ages(control: Control) -> list[float]:
    """Return the ages, in steps, of the breaks (natM_type 1) or the reference ages (2 and 6). Other types have none."""
    m_type = control.m_type.number
    if m_type == BREAKS:
        return [value.number for value in control.m_values[1:]]  # the first value is the number of breaks
    if m_type in (LORENZEN, LORENZEN_MEAN):
        return [value.number for value in control.m_values]
    return []


def stated_m(control: Control, data: Data, group: Biology) -> float | list[float] | None:
    """Return the M (1/yr) that the file states for one sex of the first growth pattern, with offsets applied.

    It is one number for natM_type 0, 2 and 6, a list by break for type 1, a list by age for 3 and 4, and None for 5.
    """
    m_type = control.m_type.number
    if m_type == MAUNDER:
        return None
    if m_type in (AT_AGE, BY_SEASON):
        age_count = data.nages + 1
        start = control.groups.index(group) * age_count
        return [value.number for value in control.m_values[start : start + age_count]]
    if m_type == BREAKS:
        return m_parameters(control, group)
    return m_parameters(control, group)[0]


def m_at_age(control: Control, data: Data, group: Biology, inputs: dict[str, float]) -> Array | None:
    """Return M (1/yr) at ages 0 to Nages for one sex of the first growth pattern, or None if it is unknown.

    `inputs` holds that sex's linf, k and t0, if they could be read. Only the Lorenzen curve needs them.
    """
    m = stated_m(control, data, group)
    if m is None:
        return None
    m_type = control.m_type.number
    ages = np.arange(data.nages + 1.0)
    if m_type in (AT_AGE, BY_SEASON):
        return np.array(m)
    if isinstance(m, list):  # M at the breaks, whose ages count from settlement
        steps_since_settlement = ages - settlement_age(control, data) / data.step
        return np.interp(steps_since_settlement, natm_ages(control), m)
    if m_type == CONSTANT:
        return np.full(len(ages), m)
    if "linf" not in inputs:
        return None
    return _lorenzen_m(control, data, group, inputs, m, ages)


def _lorenzen_m(
    control: Control, data: Data, group: Biology, growth: dict[str, float], natm: float, ages: Array
) -> Array | None:
    """Return the Lorenzen curve of natM_type 2 and 6 at `ages`, or None if it is not finite at all of them.

        M(a) = NatM · shape(a) / (the mean of shape over the reference ages)

    Type 2 has one reference age. Type 6 has every age from its first reference age to its last.
    """
    stated_ages = natm_ages(control)
    first = stated_ages[0]
    last = min(max(stated_ages), first + _MAX_REFERENCE_SPAN)
    with np.errstate(all="ignore"):
        reference_ages = np.arange(first, last + 1)
        reference_shape = _lorenzen_shape(control, data, group, growth, reference_ages).mean()
        m = natm * _lorenzen_shape(control, data, group, growth, ages) / reference_shape
    return m if np.isfinite(m).all() else None


def _lorenzen_shape(
    control: Control, data: Data, group: Biology, growth: dict[str, float], ages: Array
) -> Array:
    """Return the shape of the Lorenzen curve of Stock Synthesis (Methot & Wetzel 2013) at `ages`.

        shape(a) = ln(1 + linf · (exp(k · step) − 1) / L(t))
        t        = (a + 0.5) · step − settlement age, and at least 0

    So t is the time (yr) from settlement to the middle of the step. With A1 = Amin · step, the length (cm) is

        L(t) = linf · (1 − exp(−k · (t − t0)))                      from A1 on
        L(t) = first bin + (L_at_Amin − first bin) · t / A1         below A1

    where the first bin is the smallest population length bin. If that is unknown, the first equation is used at all t.
    """
    linf, k, t0 = growth["linf"], growth["k"], growth["t0"]
    years_since_settlement = np.maximum((ages + 0.5) * data.step - settlement_age(control, data), 0)
    length = linf * -np.expm1(-k * (years_since_settlement - t0))

    amin_years = control.growth_ages[0] * data.step
    first_bin = data.smallest
    if amin_years > 0 and first_bin is not None:
        l_at_amin = growth_parameters(control, group)[0]
        linear_length = first_bin + (l_at_amin - first_bin) * years_since_settlement / amin_years
        length = np.where(years_since_settlement < amin_years, linear_length, length)
    return np.asarray(np.log1p(linf * np.expm1(k * data.step) / length))
