"""The values of M and growth that the parameter lines stand for, under each parameter_offset_approach.

The lines of the first female growth pattern hold ordinary values. For the males' lines:

    approach 1:        male value = INIT, or the female value if INIT is 0 and PHASE is negative
    approach 2 and 3:  male value = female value · exp(INIT)

M has two more rules:

    approach 1:  a negative male M means the female M
    approach 3:  M[i] = M[i − 1] · exp(INIT[i]) for each NatM line after the first, in females too

Weight and maturity are never offsets.
"""

import math

from mtool_core.ss3.control import CHAINED_OFFSETS, NO_OFFSETS, Biology, Control, Row

_MAX_OFFSET = 200  # an impossible offset must not make exp() overflow


def growth_parameters(control: Control, group: Biology) -> list[float]:
    """Return L_at_Amin (cm), L_at_Amax (cm) and VonBert_K (1/yr) for one sex of the first growth pattern."""
    rows = group.growth[:3]
    if group.male:
        return _male_values(control, rows, female_rows=control.groups[0].growth[:3])
    return [row.init for row in rows]


def m_parameters(control: Control, group: Biology) -> list[float]:
    """Return the M (1/yr) of each NatM line, for one sex of the first growth pattern."""
    female_rows = control.groups[0].m
    if group.male:
        m = _male_values(control, group.m, female_rows)
    else:
        m = [row.init for row in group.m]

    if control.offsets == NO_OFFSETS:
        for line, female_row in enumerate(female_rows):
            if m[line] < 0:
                m[line] = female_row.init
    elif control.offsets == CHAINED_OFFSETS:
        for line in range(1, len(m)):
            m[line] = m[line - 1] * _ratio(group.m[line])
    return m


def _male_values(control: Control, male_rows: list[Row], female_rows: list[Row]) -> list[float]:
    values = []
    for male, female in zip(male_rows, female_rows, strict=True):
        if control.offsets != NO_OFFSETS:
            values.append(female.init * _ratio(male))
        elif male.is_tied:
            values.append(female.init)
        else:
            values.append(male.init)
    return values


def _ratio(offset_row: Row) -> float:
    return math.exp(min(offset_row.init, _MAX_OFFSET))
