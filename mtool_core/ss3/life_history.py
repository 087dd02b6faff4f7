"""A model's growth, weight and maturity parameters, converted to mtool's inputs.

The files state no units. mtool takes lengths to be in cm and weights in kg, as is usual in Stock Synthesis.
`step` is the length of the model's "year", in years.

| mtool's input | From Stock Synthesis                                    |
| ------------- | ------------------------------------------------------- |
| linf, k, t0   | See `von_bertalanffy`                                   |
| lw_a          | 1000 · Wtlen_1, because mtool's weights are in g        |
| lw_b          | Wtlen_2                                                 |
| lm (cm)       | Mat50%, under maturity option 1                         |
| tm (yr)       | Mat50% · step, under option 2, where it is an age       |
"""

import math

import numpy as np

from mtool_core.base.errors import join
from mtool_core.inputs.life_history import INPUTS
from mtool_core.ss3.control import (
    GROWTH_MODELS,
    LOGISTIC_IN_AGE,
    LOGISTIC_IN_LENGTH,
    VON_BERTALANFFY,
    Biology,
    Control,
)
from mtool_core.ss3.data import Data
from mtool_core.ss3.offsets import growth_parameters

_AMAX_FOR_LINF = 999  # the code for "L_at_Amax is linf"
_GRAMS_PER_KG = 1000


def settlement_age(control: Control, data: Data) -> float:
    """Return the age (yr), counted from 1 January, at which the recruits of the first settlement settle.

        settlement age = (month − 1)/12 + age · step

    `month` and `age` are those of the settlement in the control file. A month below 1 counts as 1.
    """
    month, age = control.settlements[0]
    return max(month - 1, 0) / 12 + age * data.step


def von_bertalanffy(
    l_at_amin: float, l_at_amax: float, k: float, amin: float, amax: float, step: float = 1
) -> dict[str, float]:
    """Convert the growth parameters of Stock Synthesis to those of L(t) = linf · (1 − exp(−k · (t − t0))).

    With the two growth ages in years, A1 = Amin · step and A2 = Amax · step:

        linf = L_at_Amin + (L_at_Amax − L_at_Amin) / (1 − exp(−k · (A2 − A1)))
        linf = L_at_Amax, if Amax is 999
        t0   = A1 + ln(1 − L_at_Amin/linf) / k

    Parameters
    ----------
    l_at_amin, l_at_amax
        The lengths (cm) at the ages Amin and Amax.
    k
        VonBert_K (1/yr), which is the same as k.
    amin, amax
        The two growth ages, in the model's steps.
    step
        The length of a step (yr).

    Returns
    -------
    dict
        linf (cm), k (1/yr) and t0 (years since settlement). Impossible parameters may give infinity or NaN.

    Examples
    --------
    >>> growth = von_bertalanffy(l_at_amin=15, l_at_amax=60, k=0.2, amin=1, amax=999)
    >>> growth["linf"], round(float(growth["t0"]), 3)  # t0 = 1 + ln(0.75)/0.2
    (60, -0.438)
    """
    amin_years = amin * step
    amax_years = amax * step
    with np.errstate(all="ignore"):
        if amax == _AMAX_FOR_LINF:
            linf = l_at_amax
        else:
            linf = l_at_amin + (l_at_amax - l_at_amin) / -np.expm1(-k * (amax_years - amin_years))
        t0 = amin_years + np.log(1 - np.divide(l_at_amin, linf)) / k
    return {"linf": linf, "k": k, "t0": t0}


def inputs_of(control: Control, data: Data, group: Biology, problems: list[str]) -> dict[str, float]:
    """Return mtool's inputs for one sex of the first growth pattern.

    Growth, weight and maturity are each read whole or not at all. The reason for leaving one out is added to `problems`.
    """
    growth = _growth(control, data, group, problems)
    weight = _weight(group)
    maturity = _maturity(control, data, group, problems)

    inputs = {}
    for values in (growth, weight, maturity):
        if _are_possible(values):
            for name, value in values.items():
                inputs[name] = float(f"{value:.15g}")  # 15 digits drop the rounding error of the conversion
        else:
            sex = "males" if group.male else "females"
            listed = join(f"{name} = {value:.4g}" for name, value in values.items())
            problems.append(
                "mtool did not use these values from the model, because at least one is impossible for a fish: the "
                f"{sex}' {listed}. Check the control file, or enter the values yourself."
            )
    return inputs


def _growth(control: Control, data: Data, group: Biology, problems: list[str]) -> dict[str, float]:
    if control.growth_model != VON_BERTALANFFY:
        problems.append(
            f"Growth was not read: the control file uses growth model {control.growth_model} "
            f"({GROWTH_MODELS[control.growth_model]}), and mtool needs the standard von Bertalanffy curve. "
            "Enter linf, k and t0 yourself."
        )
        return {}
    l_at_amin, l_at_amax, k = growth_parameters(control, group)
    amin, amax = control.growth_ages
    return von_bertalanffy(l_at_amin, l_at_amax, k, amin, amax, data.step)


def _weight(group: Biology) -> dict[str, float]:
    wtlen_1, wtlen_2 = group.weight
    return {"lw_a": _GRAMS_PER_KG * wtlen_1.init, "lw_b": wtlen_2.init}


def _maturity(control: Control, data: Data, group: Biology, problems: list[str]) -> dict[str, float]:
    if not group.maturity:
        return {}
    mat50 = group.maturity[0].init
    if control.maturity_option == LOGISTIC_IN_LENGTH:
        return {"lm": mat50}
    if control.maturity_option == LOGISTIC_IN_AGE:
        return {"tm": mat50 * data.step}
    problems.append(
        f"mtool could not read maturity from this model, because its maturity option ({control.maturity_option}) "
        "has no parameters. Enter the length at maturity (lm) or the age at maturity (tm) yourself."
    )
    return {}


def _are_possible(values: dict[str, float]) -> bool:
    return all(math.isfinite(value) and value in INPUTS[name].bounds for name, value in values.items())
