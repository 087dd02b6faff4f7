"""Lines to paste into a Stock Synthesis 3.30 control file. The module `ss3_control` puts them in place for you.

A parameter line has 14 numbers. mtool sets the first seven, and writes 0 for the seven that make M vary in time.

| Line                 | LO         | HI         | INIT   | PRIOR     | PR_SD   | PR_type | PHASE   |
| -------------------- | ---------- | ---------- | ------ | --------- | ------- | ------- | ------- |
| M, lognormal prior   | lower      | upper      | median | mu_log    | sd_log  | 3       | 2 or −2 |
| M, normal prior      | lower      | upper      | median | mean      | sd      | 6       | 2 or −2 |
| M, fixed at a target | target/10  | 4 · target | target | 0         | 0       | 0       | −2      |
| Offset, normal prior | d − 5 · s  | d + 5 · s  | d      | d         | s       | 6       | 2 or −2 |
| Offset, fixed        | d − 3      | d + 3      | d      | 0         | 99      | 0       | −2      |

- median, mean and sd are those of the prior for M (1/yr). mu_log and sd_log are the mean and SD of ln M.
- lower and upper come from `_bounds`. The target is an M (1/yr) that the user typed.
- d is the males' offset, ln(male M / female M), and s is its SD. They come from `offset_values`.
- PHASE is −2 if the user chose to fix M. The program then holds the parameter at INIT.

The meaning of the columns is from the source code of Stock Synthesis. The bounds are mtool's own rules.

A model may step in parts of a year. Its ages then count steps, but M is still per year, so M is never converted:

    age in the file = age (yr) / step (yr)
"""

import math
from typing import NamedTuple

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import rounded_age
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
from mtool_core.priors.prior import Prior
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.over_time import varies
from mtool_core.ss3.control import AT_AGE, COLUMNS, CONSTANT, LORENZEN, LORENZEN_MEAN, TIME_VARYING_COLUMNS
from mtool_core.ss3.remarks import TYPE_6

# PR_type
_NO_PRIOR = 0
_LOGNORMAL_PRIOR = 3
_NORMAL_PRIOR = 6

# PHASE
ESTIMATED_PHASE = 2
FIXED_PHASE = -2

_COLUMN_HEADER = "#_" + " ".join(COLUMNS)
_LOGNORMAL_COMMENT = "# PR_type 3: PRIOR and PR_SD are the mean and SD of ln M. A negative PHASE fixes M."
# The middle of the label of a NatM line, by natM_type. The program writes no "_" after "average".
_LABELS = {CONSTANT: "uniform_", LORENZEN: "Lorenzen_", LORENZEN_MEAN: "Lorenzen_average"}

_STEP_TOLERANCE = 0.01  # of a step, so that a month may be typed as 0.083 yr
_REFERENCE_AGE = (
    "(At the reference age, the curve equals the target M, which by default is the median of the prior.)"
)
_CHOOSE_AGE = Remedy("choose the reference age", "scale_age")


# One parameter line


class _Parameter(NamedTuple):
    """The first seven columns of a parameter line."""

    lo: float
    hi: float
    init: float
    prior: float
    pr_sd: float
    pr_type: int
    phase: int

    def text(self) -> str:
        """Return the columns in order. The mean of ln M has four decimals, and the others six significant digits."""
        prior = f"{self.prior:.4f}" if self.pr_type == _LOGNORMAL_PRIOR else numbers(self.prior)
        return f"{numbers(self.lo, self.hi, self.init)} {prior} {numbers(self.pr_sd)} {self.pr_type} {self.phase}"


# INIT 0 with a negative PHASE gives males the females' M, under every parameter_offset_approach.
TIED_VALUES = _Parameter(lo=-3, hi=3, init=0, prior=0, pr_sd=99, pr_type=_NO_PRIOR, phase=-3).text()


def whose(male: bool, pattern: int = 1) -> str:
    """Return the program's name for a sex and growth pattern, such as `Fem_GP_1`."""
    sex = "Mal" if male else "Fem"
    return f"{sex}_GP_{pattern}"


def label(m_type: int, male: bool, pattern: int = 1) -> str:
    """Return the program's own label for a NatM line, by which r4ss finds the line.

    Examples
    --------
    >>> label(LORENZEN, male=True)
    'NatM_Lorenzen_Mal_GP_1'
    """
    return f"NatM_{_LABELS.get(m_type, '')}{whose(male, pattern)}"


def parameter_line(values: str, line_label: str) -> str:
    """Return a whole line: the first seven `values`, seven zeros for an M that is constant in time, and the label."""
    zeros = " ".join("0" for _ in TIME_VARYING_COLUMNS)
    return f"{values} {zeros} # {line_label}"


def centre(result: Result, fixed: float | None = None) -> tuple[float, float]:
    """Return the mean and SD of ln M: those of the prior, or ln(fixed) and 0 if M is `fixed` (1/yr)."""
    if fixed:
        return math.log(fixed), 0
    return result.final.mu_log, result.final.sd_log


def _bounds(prior: Prior) -> tuple[float, float]:
    """Return LO and HI (1/yr), well outside the prior's 95% interval from q025 to q975.

        LO = min(q025/4, median/10)
        HI = 2 · q975

    They are bounds on M, and not on ln M. LO must be above 0, or the program drops a lognormal prior.
    """
    return min(prior.q025 / 4, prior.median / 10), prior.q975 * 2


def direct_values(result: Result, fixed: float | None = None, phase: int = ESTIMATED_PHASE) -> str:
    """Return the columns LO to PHASE of a line that holds M itself, and not an offset.

    The line has the lognormal prior, in this `phase`. With `fixed` (1/yr), it holds M at that value and has no prior.

    Examples
    --------
    A maximum age of 30 gives a median of 5.4/30 = 0.18, so PRIOR is ln(0.18).

    >>> import mtool_core as mt
    >>> (result,) = mt.analyse(tmax=30)
    >>> direct_values(result)
    '0.018 0.66096 0.18 -1.7148 0.31 3 2'
    >>> direct_values(result, fixed=0.2)
    '0.02 0.8 0.2 0 0 0 -2'
    """
    if fixed:
        return _Parameter(
            lo=fixed / 10,
            hi=fixed * 4,
            init=fixed,
            prior=0,
            pr_sd=0,
            pr_type=_NO_PRIOR,
            phase=FIXED_PHASE,
        ).text()
    prior = result.final
    lower, upper = _bounds(prior)
    return _Parameter(
        lo=lower,
        hi=upper,
        init=prior.median,
        prior=prior.mu_log,
        pr_sd=prior.sd_log,
        pr_type=_LOGNORMAL_PRIOR,
        phase=phase,
    ).text()


def _normal_values(result: Result, phase: int) -> str:
    """Return the columns LO to PHASE of a line with a normal prior on M."""
    prior = result.final
    lower, upper = _bounds(prior)
    return _Parameter(
        lo=lower,
        hi=upper,
        init=prior.median,
        prior=prior.mean,
        pr_sd=prior.sd,
        pr_type=_NORMAL_PRIOR,
        phase=phase,
    ).text()


def offset_values(
    female: Result, male: Result, her_m: float | None, his_m: float | None, phase: int, warnings: list[Notice]
) -> str:
    """Return the columns LO to PHASE of the males' line under parameter_offset_approach 2 or 3.

    The program then computes male M = female M · exp(d). The offset d gets a normal prior, with

        d = male mu_log − female mu_log
        s = √(female sd_log² + male sd_log²)

    The SD s is mtool's own rule. It assumes that the errors of the two sexes are independent.

    Parameters
    ----------
    female, male
        The result for each sex.
    her_m, his_m
        A fixed M (1/yr) for the females and for the males, or None to use the prior. A fixed M has mu_log = ln M and
        sd_log = 0. If the males' M is fixed, it is the offset that is fixed, so male M still follows female M.
    phase
        The PHASE of an offset that has a prior.
    warnings
        A note on the assumption is added to this list.

    Examples
    --------
    Here d = ln(0.27/0.18) = 0.405 and s = 0.31 · √2 = 0.438.

    >>> import mtool_core as mt
    >>> female, male = mt.analyse(tmax=30, male={"tmax": 20})
    >>> offset_values(female, male, None, None, 2, [])
    '-1.78657 2.5975 0.405465 0.405465 0.438406 6 2'
    """
    female_mu_log, female_sd_log = centre(female, her_m)
    male_mu_log, male_sd_log = centre(male, his_m)
    log_ratio = male_mu_log - female_mu_log
    if his_m:
        return _Parameter(
            lo=log_ratio - 3,
            hi=log_ratio + 3,
            init=log_ratio,
            prior=0,
            pr_sd=99,
            pr_type=_NO_PRIOR,
            phase=FIXED_PHASE,
        ).text()
    message = (
        "Male M is exported as an offset, ln(male M / female M). "
        "The SD of its prior assumes that the errors in female and male M are independent. "
        "If the errors are positively correlated, this SD is too large."
    )
    warnings.append(Notice.note("format", "two_sexes", message))
    sd = math.hypot(female_sd_log, male_sd_log)
    return _Parameter(
        lo=log_ratio - 5 * sd,
        hi=log_ratio + 5 * sd,
        init=log_ratio,
        prior=log_ratio,
        pr_sd=sd,
        pr_type=_NORMAL_PRIOR,
        phase=phase,
    ).text()


def _natm_line(result: Result, values: str, m_type: int = CONSTANT) -> str:
    return parameter_line(values, label(m_type, male=result.sex == "male"))


def _phase(result: Result) -> int:
    return FIXED_PHASE if result.analysis.export.fix_m else ESTIMATED_PHASE


# A prior on a constant M: natM_type 0


def lognormal(results: list[Result], warnings: list[Notice]) -> str:
    """Return a NatM line for each sex, with the lognormal prior of `direct_values`."""
    lines = [_LOGNORMAL_COMMENT]
    if len(results) > 1:
        lines.append("# For parameter_offset_approach 1. For 2 or 3, export the males as an offset.")
    lines.append(_COLUMN_HEADER)
    for result in results:
        lines.append(_natm_line(result, direct_values(result, phase=_phase(result))))
    return prior_document(results, lines, as_lognormal=True)


def normal(results: list[Result], warnings: list[Notice]) -> str:
    """Return a NatM line for each sex, with a normal prior that has the mean and SD of M."""
    if results[0].analysis.prior.error != "normal":
        message = "The exported normal prior has the same mean and SD as mtool's prior, but it is symmetric and mtool's is not."
        warnings.append(Notice.note("format", "error", message))
    lines = [
        "# PR_type 6: PRIOR and PR_SD are the mean and SD of M. For parameter_offset_approach 1.",
        _COLUMN_HEADER,
    ]
    for result in results:
        lines.append(_natm_line(result, _normal_values(result, _phase(result))))
    return prior_document(results, lines)


def offset(results: list[Result], warnings: list[Notice]) -> str:
    """Return the females' NatM line with a lognormal prior, and the males' line as the offset of `offset_values`."""
    if len(results) < 2:
        raise InputError(
            "Male M cannot be exported as an offset from female M, because you gave only one sex. "
            "Give the inputs (such as tmax) separately for females and males."
        )
    female, male = results
    female_values = direct_values(female, phase=_phase(female))
    male_values = offset_values(female, male, her_m=None, his_m=None, phase=_phase(male), warnings=warnings)
    lines = [
        _LOGNORMAL_COMMENT,
        "# For parameter_offset_approach 2 or 3: the male line is a normal prior on ln(male M / female M).",
        _COLUMN_HEADER,
        _natm_line(female, female_values),
        _natm_line(male, male_values),
    ]
    return prior_document(results, lines, as_lognormal=True)


# M at age: natM_type 3


def by_age(results: list[Result], warnings: list[Notice]) -> str:
    """Return natM_type 3, and a line of M (1/yr) at ages 0 to Nages for each sex. These values are never offsets.

        column a = the chosen curve's M for the step that starts at age a · step
        Nages    = the last age (yr) of the curve / step, for the sex whose curve is longer

    The line starts at age 0, whatever ages the user chose. The curve's `timing` says where in each step M is taken,
    which by default is the middle.
    """
    step = _model_step([result.schedule_with(axis="age") for result in results])
    last_age = max(at_age(result, [], step=step).x[-1] for result in results)
    nages = round(last_age / step)
    if nages < 1:
        raise InputError("Stock Synthesis needs at least two ages. Give more ages, or a shorter step.")
    if varies(results[0].analysis.curve):
        warnings.append(RESIDUAL_ONLY)

    lines = [
        f"{AT_AGE} #_natM_type",
        f"# M at ages 0 to {nages} (Nages must be {nages}). Remove the NatM parameter lines.",
        *_step_comments(step),
    ]
    schedules = each_at_age(results, warnings, ages=(0, nages * step), step=step)
    for result, schedule in zip(results, schedules, strict=True):
        lines.append(f"{numbers(*schedule.m)} # {result.sex or 'one sex'}: {schedule.main.description}")

    chosen_ages = results[0].curve_choices.ages
    if chosen_ages and chosen_ages[0] > 0:
        text = (
            f"Stock Synthesis needs M from age 0, so the file starts there and not at age {chosen_ages[0]:g}."
        )
        warnings.append(Notice.note("format", "ages", text))
    return curve_document(results, lines, warnings)


def _model_step(schedules: list[Schedule]) -> float:
    """Return the model's time step (yr): the shortest step of the curves, and at most a year."""
    return min(1, *(schedule.step for schedule in schedules))


def _step_comments(step: float) -> list[str]:
    if step >= 1:
        return []
    months = 12 * step
    return [
        f"# Ages count steps of {months:.4g} months, which must be the total length of the model's seasons. M is per year."
    ]


# The program's own Lorenzen curve: natM_type 2 and 6


def lorenzen(results: list[Result], warnings: list[Notice]) -> str:
    """Return natM_type 2 or 6, its reference ages in steps, and a NatM line for each sex.

    The program builds the curve itself, from its own growth parameters. NatM sets only the level:

        natM_type 2:  NatM = M at the reference age
        natM_type 6:  NatM = the mean of M from the first reference age to the last

    The reference ages are those at which mtool scales its curve. One age gives type 2, and a range gives type 6.
    NatM gets the lognormal prior, or is fixed at the target M if the user typed one.
    """
    # The constant model needs no growth, so it can always give the step.
    step = _model_step(
        [result.schedule_with(model=("constant",), axis="age", params={}) for result in results]
    )
    schedules = {result: _program_curve(result, step) for result in results}
    first_age, last_age = _reference_ages(list(schedules.values()), step)
    m_type = LORENZEN if first_age == last_age else LORENZEN_MEAN
    with_prior = [result for result in results if result.curve_choices.target_m is None]

    warnings += own_curve_warnings(results[0])
    warnings.append(Notice.note("format", "", linear_growth("the first age of the growth curve (Amin)")))
    warnings += by_sex(results, lambda result: _high_m_warnings(schedules[result]))
    warnings += by_sex(results, lambda result: result.final.warnings if result in with_prior else [])

    lines = [*young_comments(warnings), *_step_comments(step)]
    if m_type == LORENZEN_MEAN:
        warnings.append(_type_6_warning(results[0], step))
        lines.append(f"# Warning: {TYPE_6}")
        lines += [f"{m_type} #_natM_type", f"{first_age} #_reference age", f"{last_age} #_reference age"]
    else:
        lines += [f"{m_type} #_natM_type", f"{first_age} #_reference age"]
    lines.append("# Among the parameter lines, for parameter_offset_approach 1:")
    lines += [_LOGNORMAL_COMMENT, _COLUMN_HEADER]
    for result in results:
        if result in with_prior:
            require_spread(result)
        values = direct_values(result, fixed=result.curve_choices.target_m, phase=_phase(result))
        lines.append(_natm_line(result, values, m_type))

    if with_prior:
        return prior_document(with_prior, lines, as_lognormal=True)
    return document(results, lines)


def _program_curve(result: Result, step: float, last_age: float | None = None) -> Schedule:
    """Return mtool's version of the curve that the program builds, from 0 to `last_age` (yr) or at the chosen ages.

    The model `lorenzen_ss3` is for yearly steps. With shorter steps, the program's curve is very close to 1/length.
    """
    model = "lorenzen_ss3" if step == 1 else "lorenzen"
    ages = result.curve_choices.ages if last_age is None else (0, last_age)
    return result.schedule_with(
        model=(model,), ages=ages, step=step, axis="age", timing="mid", min_length=None, params={}
    )


def _reference_ages(schedules: list[Schedule], step: float) -> tuple[int, int]:
    """Return the first and last age, in steps, over which the curves are scaled. The sexes must agree."""
    spans = set()
    for schedule in schedules:
        anchor = schedule.main.anchor
        if not anchor or anchor.ages is None:
            raise InputError(
                "You chose a reference length for the curve, but Stock Synthesis accepts only a reference age. "
                f"Remove the reference length, and choose an age instead. {_REFERENCE_AGE}",
                _CHOOSE_AGE,
            )
        spans.add((anchor.ages[0], anchor.ages[-1]))
    if len(spans) > 1:
        used = " and ".join(str(schedule.main.anchor) for schedule in schedules)
        raise InputError(
            f"Stock Synthesis accepts only one reference age for both sexes, but their curves are scaled {used}. "
            f"{_REFERENCE_AGE}",
            Remedy("choose one reference age for both sexes", "scale_age"),
        )
    first_age, last_age = spans.pop()
    oldest_age = max(schedule.x[-1] for schedule in schedules)
    # The program lets the end of a range lie above Nages, but not its start.
    return in_steps(first_age, step, last=oldest_age), in_steps(last_age, step, last=math.inf)


def equivalent_age(result: Result, step: float, last: float | None = None) -> int:
    """Return the reference age, in steps, with which natM_type 2 comes closest to mtool's scaled curve.

    By mtool's own rule, this is the age at which |M(age) − target| is smallest. M(age) is the program's Lorenzen curve,
    scaled to the target as the user chose. `step` is the model's time step (yr), and `last` is its last age (yr).
    """
    schedule = _program_curve(result, step, last)
    target = schedule.main.target or 0
    closest = np.nanargmin(np.abs(schedule.m - target))
    return round(schedule.x[closest] / step)


def in_steps(age: float, step: float, last: float) -> int:
    """Return a reference age (yr) as a whole number of the model's steps, age/step.

    Raise `InputError` if it is not a whole number of steps, or if it is above the model's `last` age (yr).

    Examples
    --------
    >>> in_steps(2, step=0.25, last=3)
    8
    """
    steps = age / step
    if abs(steps - round(steps)) > _STEP_TOLERANCE:
        if step == 1:
            raise InputError(
                f"Stock Synthesis needs a reference age in whole years, but it is {rounded_age(age)}. {_REFERENCE_AGE}",
                _CHOOSE_AGE,
            )
        raise InputError(
            f"The reference age, {rounded_age(age)} yr, must be a whole number of the model's steps of {step:.4g} yr.",
            _CHOOSE_AGE,
        )
    if age > last + 1e-6:
        raise InputError(
            f"The reference age, {rounded_age(age)}, is above the last age, {rounded_age(last)}. "
            "Stock Synthesis would stop with an error. Choose a younger reference age."
        )
    return round(steps)


def linear_growth(age: str) -> str:
    """Return the message that the program's curve differs from mtool's below Amin. `age` names Amin in words."""
    return (
        f"For fish younger than {age}, Stock Synthesis usually gives a higher M than mtool, because Stock Synthesis uses "
        "linear growth at those ages. If you want mtool's values, export M at age instead."
    )


def own_curve_warnings(result: Result) -> list[Notice]:
    """Return a warning for each of the user's curve choices that the program's own Lorenzen curve cannot follow."""
    choices = result.analysis.curve
    warnings = []
    if choices.model != ("lorenzen_ss3",) or varies(choices):
        text = (
            "With this export, Stock Synthesis calculates its own Lorenzen curve, and does not use the curve that you "
            "chose. To use your curve, export M at age instead."
        )
        warnings.append(Notice("format", "model", text))
    if choices.min_length:
        text = (
            "You chose a length below which M is constant, but the built-in Lorenzen curve of Stock Synthesis has no "
            "such option. To keep your choice, export M at age instead."
        )
        warnings.append(Notice("format", "min_length", text))
    return warnings


def _type_6_warning(result: Result, step: float) -> Notice:
    age_in_years = equivalent_age(result, step) * step
    remedy = Remedy(
        "export natM_type 2 instead",
        "scale_age",
        float(f"{age_in_years:.6g}"),
    )
    text = f"{TYPE_6} natM_type 2 with a reference age of {rounded_age(age_in_years)} yr gives nearly the same curve."
    return Notice("format", "scale_age", text, remedy)


def _high_m_warnings(schedule: Schedule) -> list[Notice]:
    """Return a warning if M is very high at some age, because the growth curve gives a length near 0 there."""
    index = schedule.main.explodes_at
    if index is None:
        return []
    text = (
        f"This curve gives a very high M ({schedule.m[index]:.3g}) at age {rounded_age(schedule.x[index])}, "
        f"because with t0 = {schedule.typical['t0']:g} the fish have almost no length at that age. "
        "Stock Synthesis cannot limit M in its built-in Lorenzen curve. To avoid the high M, choose a length "
        "below which M is constant, and export in the format ss3 (“Stock Synthesis: M at age”)."
    )
    return [Notice("young", "t0", text, Remedy("choose that length", "min_length"))]
