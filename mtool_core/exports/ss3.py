"""Stock Synthesis 3.30 control-file lines."""

import math

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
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

_HEAD = "#_LO HI INIT PRIOR PR_SD PR_type PHASE env_var dev_link dev_minyr dev_maxyr dev_PH Block Block_Fxn"
_LOGNORMAL = "# PR_type 3: PRIOR and PR_SD are the mean and SD of ln M. A negative PHASE fixes M."


def _line(result: Result, centre: float, sd: float, kind: int) -> str:
    """`centre` is the mean of ln M, or for type 6 of M."""
    prior = result.final
    low, high = min(prior.q025 / 4, prior.median / 10), prior.q975 * 2
    return _format(result, low, high, prior.median, centre, sd, kind)


def _format(
    result: Result, low: float, high: float, start: float, centre: float, sd: float, kind: int
) -> str:
    values = f"{numbers(low, high, start)} {f'{centre:.4f}' if kind == 3 else numbers(centre)} {numbers(sd)}"
    return f"{values} {kind} 2{' 0' * 7} # NatM_{'Mal' if result.sex == 'male' else 'Fem'}_GP_1"


def lognormal(results: list[Result], warnings: list[Notice]) -> str:
    lines = [_line(r, r.final.mu_log, r.final.sd_log, 3) for r in results]
    notes = [_LOGNORMAL]
    if len(results) > 1:
        notes.append("# For parameter_offset_approach 1. For 2 or 3 use the format ss3-offset.")
    return prior_document(results, [*notes, _HEAD, *lines], as_lognormal=True)


def normal(results: list[Result], warnings: list[Notice]) -> str:
    if results[0].analysis.prior.error != "normal":
        message = "A normal prior keeps the mean and SD of M, but not its skew."
        warnings.append(Notice("format", "error", message))
    lines = [_line(r, r.final.mean, r.final.sd, 6) for r in results]
    note = "# PR_type 6: PRIOR and PR_SD are the mean and SD of M. For parameter_offset_approach 1."
    return prior_document(results, [note, _HEAD, *lines])


def offset(results: list[Result], warnings: list[Notice]) -> str:
    if len(results) < 2:
        raise InputError("A male offset needs two sexes.")
    female, male = (result.final for result in results)
    centre, sd = male.mu_log - female.mu_log, math.hypot(male.sd_log, female.sd_log)
    message = "The offset's SD takes the sexes' errors as independent. If they share errors it is too wide."
    warnings.append(Notice("format", "two_sexes", message))
    note = "# For parameter_offset_approach 2 or 3: the male line is a normal prior on ln(male M / female M)."
    first = _line(results[0], female.mu_log, female.sd_log, 3)
    second = _format(results[1], centre - 5 * sd, centre + 5 * sd, centre, centre, sd, 6)
    return prior_document(results, [_LOGNORMAL, note, _HEAD, first, second], as_lognormal=True)


def by_age(results: list[Result], warnings: list[Notice]) -> str:
    last = max(int(at_age(result, []).x[-1]) for result in results)
    if varies(results[0].analysis.curve):
        warnings.append(RESIDUAL_ONLY)
    lines = [
        "3 #_natM_type",
        f"# M at ages 0 to {last} (Nages must be {last}). Remove the NatM parameter lines.",
    ]
    for result, schedule in zip(results, each_at_age(results, warnings, (0, last)), strict=True):
        lines.append(f"{numbers(*schedule.m)} # {result.sex or 'one sex'}: {schedule.main.description}")
    if (ages := results[0].curve_choices.ages) and ages[0] > 0:
        text = f"Stock Synthesis needs M from age 0, so the file starts there and not at age {ages[0]:g}."
        warnings.append(Notice("format", "ages", text))
    return curve_document(results, lines, warnings)


def lorenzen(results: list[Result], warnings: list[Notice]) -> str:
    """natM_type 2 or 6: the program builds the curve itself from M at reference ages."""
    schedules = {
        result: result.schedule_with(
            model=("lorenzen_ss3",), step=1, axis="age", timing="mid", min_length=None
        )
        for result in results
    }
    first, last = _reference_ages(list(schedules.values()))
    choices = results[0].analysis.curve
    if choices.model != ("lorenzen_ss3",) or varies(choices):
        text = "Stock Synthesis builds its own Lorenzen curve (lorenzen_ss3), not the curve chosen here."
        warnings.append(Notice("format", "model", text))
    if choices.min_length:
        text = "Stock Synthesis's own curve takes no smallest length. Export M at age to keep one."
        warnings.append(Notice("format", "min_length", text))
    estimated = [result for result in results if result.curve_choices.target_m is None]
    warnings += by_sex(results, lambda result: _explosion(schedules[result]))
    warnings += by_sex(results, lambda result: result.final.warnings if result in estimated else [])
    lines = [*young_comments(warnings), f"{2 if first == last else 6} #_natM_type"]
    lines += [f"{age:g} #_reference age" for age in dict.fromkeys((first, last))]
    lines += ["# Among the parameter lines, for parameter_offset_approach 1:", _LOGNORMAL, _HEAD]
    for result in results:
        if (target := result.curve_choices.target_m) is None:
            require_spread(result)
            lines.append(_line(result, result.final.mu_log, result.final.sd_log, 3))
        else:
            lines.append(
                f"{numbers(target / 10, target * 4, target)} 0 0 0 -2{' 0' * 7} # NatM fixed {result.sex}"
            )
    return prior_document(estimated, lines, as_lognormal=True) if estimated else document(results, lines)


def _reference_ages(schedules: list[Schedule]) -> tuple[float, float]:
    anchors = [schedule.main.anchor for schedule in schedules]
    spans = {(a.ages[0], a.ages[-1]) if a and a.ages is not None else None for a in anchors}
    span = spans.pop()
    if spans or span is None or any(age % 1 for age in span):
        raise InputError(
            "Stock Synthesis needs whole reference ages, the same for both sexes. Choose the ages to scale over."
        )
    return span


def _explosion(schedule: Schedule) -> list[Notice]:
    if (at := schedule.main.explodes_at) is None:
        return []
    text = (
        f"With t0 at {schedule.typical['t0']:g}, this curve puts M at {schedule.m[at]:.3g} at age "
        f"{schedule.x[at]:g}. Check it in the model's output, or export M at age with a smallest length."
    )
    return [Notice("young", "t0", text)]
