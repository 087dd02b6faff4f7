"""Stock Synthesis 3.30 control-file lines."""

import math

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.exports.matrices import RESIDUAL_ONLY, at_age, each_at_age
from mtool_core.exports.text import (
    curve_document,
    document,
    numbers,
    prior_document,
    require_spread,
    young_comments,
)
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.over_time import varies
from mtool_core.ss3.control import CONSTANT, LORENZEN, LORENZEN_MEAN
from mtool_core.ss3.model import TYPE_6

_HEAD = "#_LO HI INIT PRIOR PR_SD PR_type PHASE env_var dev_link dev_minyr dev_maxyr dev_PH Block Block_Fxn"
_LOGNORMAL = "# PR_type 3: PRIOR and PR_SD are the mean and SD of ln M. A negative PHASE fixes M."
_NAMES = {CONSTANT: "uniform_", LORENZEN: "Lorenzen_", LORENZEN_MEAN: "Lorenzen_average"}


def whose(male: bool, pattern: int = 1) -> str:
    return f"{'Mal' if male else 'Fem'}_GP_{pattern}"


def label(m_type: int, male: bool, pattern: int = 1) -> str:
    """The program's own, by which r4ss finds the row."""
    return f"NatM_{_NAMES.get(m_type, '')}{whose(male, pattern)}"


def centre(result: Result, fixed: float | None = None) -> tuple[float, float]:
    """The mean and SD of ln M."""
    return (math.log(fixed), 0) if fixed else (result.final.mu_log, result.final.sd_log)


def _bounded(result: Result) -> str:
    prior = result.final
    return numbers(min(prior.q025 / 4, prior.median / 10), prior.q975 * 2, prior.median)


def direct_values(result: Result, fixed: float | None = None, phase: int = 2) -> str:
    """A row's first seven values: a lognormal prior, or a fixed M."""
    if fixed:
        return f"{numbers(fixed / 10, fixed * 4, fixed)} 0 0 0 -2"
    return f"{_bounded(result)} {result.final.mu_log:.4f} {numbers(result.final.sd_log)} 3 {phase}"


def offset_values(
    female: Result, male: Result, her_m: float | None, his_m: float | None, phase: int, warnings: list[Notice]
) -> str:
    """The same for ln(male M / female M), with a normal prior."""
    (hers, her_sd), (his, his_sd) = centre(female, her_m), centre(male, his_m)
    gap, sd = his - hers, math.hypot(her_sd, his_sd)
    if his_m:
        return f"{numbers(gap - 3, gap + 3, gap)} 0 99 0 -2"
    message = (
        "The SD of the males' offset assumes that the errors in female and male M are independent. "
        "If they are correlated, this SD is too large."
    )
    warnings.append(Notice.note("format", "two_sexes", message))
    return f"{numbers(gap - 5 * sd, gap + 5 * sd, gap, gap, sd)} 6 {phase}"


def _line(result: Result, values: str, m_type: int = CONSTANT) -> str:
    return f"{values}{' 0' * 7} # {label(m_type, result.sex == 'male')}"


def _phase(result: Result) -> int:
    return -2 if result.analysis.export.fix_m else 2


def lognormal(results: list[Result], warnings: list[Notice]) -> str:
    lines = [_line(r, direct_values(r, None, _phase(r))) for r in results]
    notes = [_LOGNORMAL]
    if len(results) > 1:
        notes.append("# For parameter_offset_approach 1. For 2 or 3, export the males as an offset.")
    return prior_document(results, [*notes, _HEAD, *lines], as_lognormal=True)


def normal(results: list[Result], warnings: list[Notice]) -> str:
    if results[0].analysis.prior.error != "normal":
        message = "A normal prior keeps the mean and SD of M, but not its skew."
        warnings.append(Notice.note("format", "error", message))
    lines = [_line(r, f"{_bounded(r)} {numbers(r.final.mean, r.final.sd)} 6 {_phase(r)}") for r in results]
    note = "# PR_type 6: PRIOR and PR_SD are the mean and SD of M. For parameter_offset_approach 1."
    return prior_document(results, [note, _HEAD, *lines])


def offset(results: list[Result], warnings: list[Notice]) -> str:
    if len(results) < 2:
        raise InputError("To export male M as an offset from female M, give inputs for two sexes.")
    female, male = results
    note = "# For parameter_offset_approach 2 or 3: the male line is a normal prior on ln(male M / female M)."
    first = _line(female, direct_values(female, None, _phase(female)))
    second = _line(male, offset_values(female, male, None, None, _phase(male), warnings))
    return prior_document(results, [_LOGNORMAL, note, _HEAD, first, second], as_lognormal=True)


def _step(results: list[Result]) -> float:
    """A model steps in years or in parts of one."""
    return min(1, *(result.schedule_with(axis="age").step for result in results))


def _steps_note(step: float) -> list[str]:
    note = f"# Ages count steps of {12 * step:.4g} months, which must be the total length of the model's seasons. M is per year."
    return [note] if step < 1 else []


def by_age(results: list[Result], warnings: list[Notice]) -> str:
    step = _step(results)
    last = max(round(at_age(result, [], None, step).x[-1] / step) for result in results)
    if last < 1:
        raise InputError("Stock Synthesis needs at least two ages. Give more ages, or a shorter step.")
    if varies(results[0].analysis.curve):
        warnings.append(RESIDUAL_ONLY)
    lines = [
        "3 #_natM_type",
        f"# M at ages 0 to {last} (Nages must be {last}). Remove the NatM parameter lines.",
        *_steps_note(step),
    ]
    for result, schedule in zip(results, each_at_age(results, warnings, (0, last * step), step), strict=True):
        lines.append(f"{numbers(*schedule.m)} # {result.sex or 'one sex'}: {schedule.main.description}")
    if (ages := results[0].curve_choices.ages) and ages[0] > 0:
        text = f"Stock Synthesis needs M from age 0, so the file starts there and not at age {ages[0]:g}."
        warnings.append(Notice.note("format", "ages", text))
    return curve_document(results, lines, warnings)


def _own_curve(result: Result, step: float, last: float | None = None) -> Schedule:
    """At steps under a year the program's curve is all but 1/L."""
    model = "lorenzen_ss3" if step == 1 else "lorenzen"
    ages = result.curve_choices.ages if last is None else (0, last)
    return result.schedule_with(
        model=(model,), ages=ages, step=step, axis="age", timing="mid", min_length=None, params={}
    )


def equivalent_age(result: Result, step: float, last: float | None = None) -> int:
    """The reference age, in steps, at which the curve is nearest the level that it is scaled to."""
    schedule = _own_curve(result, step, last)
    return round(schedule.x[np.nanargmin(np.abs(schedule.m - (schedule.main.target or 0)))] / step)


def in_steps(age: float, step: float, last: float) -> int:
    if abs(age / step - round(age / step)) > 0.01:
        raise InputError(
            "Stock Synthesis needs reference ages in whole years, and the same for both sexes. "
            "Choose the ages at which the curve must equal the target M."
            if step == 1
            else f"The reference age, {age:g} yr, must be a whole number of the model's steps of {step:.4g} yr."
        )
    if age > last + 1e-6:
        raise InputError(
            f"The reference age, {age:g}, is above the last age, {last:g}. Stock Synthesis would stop."
        )
    return round(age / step)


def linear_growth(age: str) -> str:
    return (
        f"Below {age}, Stock Synthesis assumes that length increases linearly from its smallest length bin. "
        "Its M at these ages is usually higher than mtool's. To use mtool's values, export M at age."
    )


def own_curve_warnings(result: Result) -> list[Notice]:
    choices, found = result.analysis.curve, []
    if choices.model != ("lorenzen_ss3",) or varies(choices):
        text = "Stock Synthesis builds its own Lorenzen curve, and not the curve chosen here."
        found.append(Notice("format", "model", text))
    if choices.min_length:
        text = (
            "Stock Synthesis's own curve has no smallest length below which M is constant. "
            "To keep that limit, export M at age."
        )
        found.append(Notice("format", "min_length", text))
    return found


def lorenzen(results: list[Result], warnings: list[Notice]) -> str:
    """natM_type 2 or 6: the program builds the curve itself from M at reference ages."""
    step = min(
        1, *(result.schedule_with(model=("constant",), axis="age", params={}).step for result in results)
    )
    schedules = {result: _own_curve(result, step) for result in results}
    first, last = _reference_ages(list(schedules.values()), step)
    m_type = LORENZEN if first == last else LORENZEN_MEAN
    warnings += [
        *own_curve_warnings(results[0]),
        Notice.note("format", "", linear_growth("its first growth age (Amin)")),
    ]
    estimated = [result for result in results if result.curve_choices.target_m is None]
    warnings += by_sex(results, lambda result: _explosion(schedules[result]))
    warnings += by_sex(results, lambda result: result.final.warnings if result in estimated else [])
    lines = [*young_comments(warnings), *_steps_note(step)]
    if m_type == LORENZEN_MEAN:
        age = equivalent_age(results[0], step) * step
        remedy = Remedy(
            "export type 2 instead, which gives nearly the same curve", "scale_age", float(f"{age:.6g}")
        )
        warnings.append(Notice("format", "scale_age", TYPE_6, remedy))
        lines.append(f"# Warning: {TYPE_6}")
    lines += [f"{m_type} #_natM_type", *(f"{age} #_reference age" for age in dict.fromkeys((first, last)))]
    lines += ["# Among the parameter lines, for parameter_offset_approach 1:", _LOGNORMAL, _HEAD]
    for result in results:
        if result in estimated:
            require_spread(result)
        lines.append(
            _line(result, direct_values(result, result.curve_choices.target_m, _phase(result)), m_type)
        )
    return prior_document(estimated, lines, as_lognormal=True) if estimated else document(results, lines)


def _reference_ages(schedules: list[Schedule], step: float) -> tuple[int, int]:
    """The last of a range may lie past the last age."""
    anchors = [schedule.main.anchor for schedule in schedules]
    spans = {(a.ages[0], a.ages[-1]) if a and a.ages is not None else None for a in anchors}
    span = spans.pop()
    if spans or span is None:
        raise InputError(
            "Stock Synthesis needs reference ages in whole years, and the same for both sexes. "
            "Choose the ages at which the curve must equal the target M."
        )
    oldest = max(schedule.x[-1] for schedule in schedules)
    return in_steps(span[0], step, oldest), in_steps(span[1], step, math.inf)


def _explosion(schedule: Schedule) -> list[Notice]:
    if (at := schedule.main.explodes_at) is None:
        return []
    text = (
        f"With t0 at {schedule.typical['t0']:g}, this curve gives a very high M of {schedule.m[at]:.3g} at age "
        f"{schedule.x[at]:g}. Check M at that age in the output of Stock Synthesis. "
        "To avoid the high value, set a smallest length and export M at age. Smaller fish then get the M of that length."
    )
    return [Notice("young", "t0", text, Remedy("set a smallest length", "min_length"))]
