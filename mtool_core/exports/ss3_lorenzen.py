"""Where the prior goes on a Stock Synthesis model's own Lorenzen curve, and what can go wrong with that curve."""

from dataclasses import replace

from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import rounded_age
from mtool_core.base.remedies import Remedy
from mtool_core.exports import ss3
from mtool_core.exports.ss3_adults import adult_ages, age_at_maturity, is_juvenile, typical_adult_age
from mtool_core.ss3.control import LORENZEN, LORENZEN_MEAN, Control
from mtool_core.ss3.model import Ss3Model, sexes_of
from mtool_core.ss3.mortality import natm_ages
from mtool_core.ss3.stream import line_of

_VERY_HIGH_M = 3  # 1/yr, at which 95% of the fish die in a year


def reference_age(model: Ss3Model, result: Result, warnings: list[Notice]) -> int:
    """Return the reference age in steps: the user's, or else the model's, or else the one that suits mtool's curve."""
    choices = result.curve_choices
    step, last_age = model.data.step, model.ages[-1]
    if choices.scale_age is not None:
        return ss3.in_steps(choices.scale_age, step, last_age)
    if model.m_type == LORENZEN and not (choices.scale_ages or choices.scale_length):
        return models_own_age(model, result, warnings)

    age = ss3.equivalent_age(result, step, last_age)
    text = (
        f"mtool set the reference age of the Lorenzen curve to {age}. Stock Synthesis uses the new M at that age, "
        "and calculates M at the other ages from it. This reference age gives the closest match to the curve in mtool."
    )
    warnings.append(Notice.note("format", "", text))
    return age


def models_own_age(model: Ss3Model, result: Result, warnings: list[Notice]) -> int:
    """Return the reference age of a model with natM_type 2, in steps. A juvenile age is replaced by an adult one."""
    age, step = int(natm_ages(model.control)[0]), model.data.step
    adults, m_at_age = adult_ages(model, result), model.sexes["female"].m_at_age
    kept = f"mtool kept the reference age of your model's Lorenzen curve, which is {age}."
    if adults is None:
        text = f"{kept} The prior describes adults, so check that fish are adult at this age."
        warnings.append(Notice("format", "", text))
        return age
    if not is_juvenile(age, model, result) or result.curve_choices.target_m is not None:
        warnings.append(Notice.note("format", "", f"{kept} The new M applies to that age."))
        return age
    if result.curve_choices.scale_age is not None:
        return ss3.in_steps(result.curve_choices.scale_age, step, model.ages[-1])

    new_age = adults[len(adults) // 2] if m_at_age is None else typical_adult_age(m_at_age, adults)
    text = (
        f"mtool moved the reference age of the Lorenzen curve from {age} to {new_age}, because the prior describes adults "
        f"and these fish mature at {rounded_age(age_at_maturity(model, result) or 0)} yr."
    )
    if m_at_age is not None:
        text += (
            f" With the old reference age, the prior would make adult M {1 - m_at_age[adults].mean() / m_at_age[age]:.0%} "
            "too low."
        )
    keep = Remedy("keep the old reference age", "scale_age", float(f"{age * step:.6g}"))
    warnings.append(Notice("format", "scale_age", text, keep))
    return new_age


def on_a_range_of_ages(model: Ss3Model, result: Result) -> Notice:
    """Return the message on the reference ages of a model with natM_type 6, which mtool keeps."""
    first, last = natm_ages(model.control)
    text = f"Your model's M parameter is the mean M of ages {first:g} to {last:g}, so the prior applies to those ages."
    if age_at_maturity(model, result) is not None and not is_juvenile(first, model, result):
        return Notice.note("format", "", text)
    advice = (
        " The prior describes adults. If these ages include juveniles, adult M will be too low, "
        "so choose older ages in the control file."
    )
    return Notice("format", "", text + advice)


def require_constant_m(model: Ss3Model) -> None:
    """Refuse to introduce the Lorenzen curve where M varies in time, because Stock Synthesis may then give NaN."""
    varying = [row for group in model.control.groups for row in group.m if row.varies]
    if varying and model.m_type not in (LORENZEN, LORENZEN_MEAN):
        raise InputError(
            f"{model.name}, line {line_of(model.control.text, varying[0].values[0].start)}: mtool cannot change this M "
            "to a Lorenzen curve, because this M varies in time. Stock Synthesis could then calculate an infinite M. "
            "First remove the time blocks, deviations or environmental link of M. "
            "Or keep the present form of M, and write only the prior into the control file."
        )


def on_late_settlements(model: Ss3Model, control: Control) -> list[Notice]:
    """Return a warning if recruits that settle later than the first get a very high M. `control` is the new file.

    They are still tiny in the middle of their first year, and the Lorenzen curve rises without limit as length nears 0.
    """
    if control.m_type.number not in (LORENZEN, LORENZEN_MEAN):
        return []
    for month, age in control.settlements[1:]:
        m = sexes_of(replace(control, settlements=[(month, age)]), model.data, [])["female"].m_at_age
        if (month, age) != control.settlements[0] and (m is None or m[0] > _VERY_HIGH_M):
            text = (
                f"In your model, some recruits enter the population in month {month:g}. They are very small in their first year, "
                "so a Lorenzen curve in Stock Synthesis gives them a very high M, and few of them survive. "
                "The chart in mtool does not show this. "
                "To avoid the high M, let mtool write M at age instead of a Lorenzen curve."
            )
            return [Notice("young", "", text)]
    return []
