"""M at the ages of an assessment model: by year and age for SAM, ASAP and WHAM, and by age for R.

In a matrix, a row is a year and a column is a whole age. Each cell is M (1/yr), not on a log scale:

    M(year, age) = the chosen curve at that age + any predation and episodic events in that year and age

If the user gave the model's ages, the last column is a plus group (see `plus_group_m`). These models have one sex,
so with two sexes each cell is (female M + male M)/2. The layouts follow the source code of each program.
"""

from collections.abc import Iterable

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, is_kind
from mtool_core.base.parsing import rounded_age
from mtool_core.base.remedies import Remedy
from mtool_core.exports.text import curve_document, numbers, scaled_to, suffix, title
from mtool_core.schedules.caveats import starts_before_growth, young_remedies
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.fish import typical_life
from mtool_core.schedules.models import MODELS
from mtool_core.schedules.over_time import LEFT_OUT_OF_A_CURVE, YearByAge, varies, year_by_age

RESIDUAL_ONLY = Notice(
    "format",
    "",
    f"{LEFT_OUT_OF_A_CURVE} To include them, export M by year and age.",
)

# SAM's format codes
_SAM_ROW_PER_YEAR = "1"
_SAM_ONE_ROW = "2"


# M at age


def at_age(
    result: Result, warnings: list[Notice], ages: tuple[float, float] | None = None, step: float = 1
) -> Schedule:
    """Return the chosen curve of M (1/yr) at the ages of an assessment model.

    Raise `InputError` if a model cannot use the curve, as when M is undefined at some age.

    Parameters
    ----------
    result
        The result for one sex.
    warnings
        The curve's messages are added to this list.
    ages
        The model's first and last age (yr). By default they are the curve's own.
    step
        The model's time step (yr).
    """
    schedule = result.schedule_with(ages=ages or result.curve_choices.ages, step=step, axis="age")
    _refuse_density_dependence(schedule)
    if step == 1 and schedule.x[0] % 1 != 0:
        raise InputError(
            "The assessment model needs ages in whole years. "
            "Choose a first and last age that are whole numbers, as in 1-28."
        )
    _require_m_at_every_age(schedule, ages)

    chose_another_step = result.curve_choices.step not in (None, 1)
    lives_under_a_year = schedule.typical.get("tmax", 1) < 1
    if step == 1 and (chose_another_step or lives_under_a_year):
        text = "The assessment model needs ages in whole years, so M is exported in steps of 1 year."
        warnings.append(Notice.note("format", "step", text))
    for message in schedule.warnings:
        remedies = _usable_remedies(message.remedies, ages)
        warnings.append(Notice(message.kind, message.field, message, *remedies, level=message.level))
    return schedule


def each_at_age(
    results: list[Result], warnings: list[Notice], ages: tuple[float, float] | None = None, step: float = 1
) -> list[Schedule]:
    """Return `at_age` for each sex. A message names the sex if only one sex has it."""
    warnings_of: dict[Result, list[Notice]] = {result: [] for result in results}
    schedules = [at_age(result, warnings_of[result], ages, step) for result in results]
    warnings += by_sex(results, lambda result: warnings_of[result])
    return schedules


def _refuse_density_dependence(schedule: Schedule) -> None:
    curves_in_use = schedule.curves if schedule.main.id == "mean" else [schedule.main]
    for curve in curves_in_use:
        model = MODELS.get(curve.id)
        if model is not None and model.in_recruitment:
            raise InputError(
                f"The curve “{model.name}” cannot be exported. "
                "The assessment model's recruitment curve already includes this density dependence, so it would count "
                "twice. Choose another curve."
            )


def _require_m_at_every_age(schedule: Schedule, model_ages: tuple[float, float] | None) -> None:
    gaps = np.flatnonzero(np.isnan(schedule.m))
    if len(gaps) == 0:
        return
    age = schedule.x[gaps[0]]
    reason = schedule.main.reasons[gaps[0]]
    remedies: Iterable[Remedy] = []
    if starts_before_growth(schedule):
        remedies = young_remedies(schedule.typical, float(schedule.x[-1]))
    raise InputError(
        f"The export needs M at every age, but the curve gives no M at age {rounded_age(age)}: {reason}.",
        *_usable_remedies(remedies, model_ages),
    )


def _usable_remedies(remedies: Iterable[Remedy], model_ages: tuple[float, float] | None) -> list[Remedy]:
    """If the assessment model decides the ages, the user cannot solve a problem by choosing other ages."""
    if model_ages is None:
        return list(remedies)
    return [remedy for remedy in remedies if remedy.option != "ages"]


# M by year and age


def plus_group_m(m: Array) -> Array:
    """Return the M (1/yr) of a plus group in each year: the mean M of its ages, weighted by survival without fishing.

        plus-group M = Σ S(a) · M(a) / Σ S(a)
        S(a)         = exp(−(the sum of M over the group's ages before a))

    S(a) is the share of the fish that enter the group and are alive at the start of age a. Each year's S comes from
    that year's M alone. This is mtool's own rule.

    Parameters
    ----------
    m
        M (1/yr), with a row for each year and a column for each whole age in the plus group.

    Examples
    --------
    With two ages, this is (0.4 + exp(−0.4) · 0.2) / (1 + exp(−0.4)).

    >>> plus_group_m(np.array([[0.4, 0.2]])).round(3).tolist()
    [0.32]
    """
    survival = np.exp(m - np.cumsum(m, axis=1))
    return np.asarray((survival * m).sum(axis=1) / survival.sum(axis=1))


def _without_plus_group(result: Result, warnings: list[Notice], ages: tuple[float, float]) -> YearByAge:
    return year_by_age(at_age(result, warnings, ages), result.curve_choices)


def _with_plus_group(result: Result, warnings: list[Notice], ages: tuple[float, float]) -> YearByAge:
    """The last of `ages` is a plus group, which holds the ages from there up to tmax."""
    first_age, plus_age = ages
    oldest_age = max(plus_age, typical_life(result.block).get("tmax", 0))
    all_ages = _without_plus_group(result, warnings, (first_age, oldest_age))
    if "tmax" not in result.block.values:
        text = "No tmax was given, so the plus group gets the M of its first age."
        warnings.append(Notice.note("format", "tmax", text))
    plus_column = int(plus_age - first_age)
    m = np.column_stack([all_ages.m[:, :plus_column], plus_group_m(all_ages.m[:, plus_column:])])
    return YearByAge(all_ages.years, all_ages.ages[: plus_column + 1], m, all_ages.warnings)


def _has_plus_group(results: list[Result]) -> bool:
    return bool(results[0].analysis.export.model_ages)


def _matrix_ages(results: list[Result]) -> tuple[float, float]:
    """Return the first and last age (yr): the model's, or else those chosen for the curve, or else all ages."""
    if results[0].analysis.export.model_ages:
        return results[0].analysis.export.model_ages
    if results[0].curve_choices.ages:
        return results[0].curve_choices.ages
    return 0, max(at_age(result, []).x[-1] for result in results)


def _matrix(results: list[Result], warnings: list[Notice]) -> YearByAge:
    """Return M by year and age, as the mean of the sexes."""
    ages = _matrix_ages(results)
    has_plus_group = _has_plus_group(results)
    warnings_of: dict[Result, list[Notice]] = {result: [] for result in results}
    matrices = []
    for result in results:
        if has_plus_group:
            matrices.append(_with_plus_group(result, warnings_of[result], ages))
        else:
            matrices.append(_without_plus_group(result, warnings_of[result], ages))

    warnings += by_sex(results, lambda result: warnings_of[result])
    warnings.append(_size_message(matrices[0], has_plus_group))
    for matrix in matrices:
        warnings += matrix.warnings
    if len(matrices) > 1:
        text = "This export format has only one sex, so the file has the mean of female and male M."
        warnings.append(Notice.note("format", "two_sexes", text))

    mean_m: Array = np.mean([matrix.m for matrix in matrices], axis=0)
    return YearByAge(matrices[0].years, matrices[0].ages, mean_m, [])


def _size_in_words(matrix: YearByAge, has_plus_group: bool) -> str:
    years, ages = matrix.years, matrix.ages
    plus = "+" if has_plus_group else ""
    return (
        f"The exported matrix of M is {len(years)} years ({years[0]:g} to {years[-1]:g}) by {len(ages)} ages "
        f"({ages[0]:g} to {ages[-1]:g}{plus})"
    )


def _size_message(matrix: YearByAge, has_plus_group: bool) -> Notice:
    size = _size_in_words(matrix, has_plus_group)
    if has_plus_group:
        return Notice.note(
            "format", "", f"{size}. Your assessment model must have exactly these years and ages."
        )
    text = f"{size}, with no plus group. If your assessment model has other ages, it will read the matrix wrongly."
    remedy = Remedy("give the model's first age and plus group, as in 1-10", "model_ages")
    return Notice("format", "model_ages", text, remedy)


# The files


def sam(results: list[Result], warnings: list[Notice]) -> str:
    """Return SAM's file `nm.dat`.

    Its lines are a title, `1 5`, the first and last year, the first and last age, a format code, and the matrix. If M
    is the same in all years, the code is 2 and the matrix has one row. Otherwise it is 1, with a row for each year.
    """
    matrix = _matrix(results, warnings)
    if len(matrix.years) < 2:
        raise InputError(
            "SAM cannot read a file that has M for only one year. Give at least two years.",
            Remedy("give the first and last year", "years"),
        )
    if len(matrix.ages) < 2:
        raise InputError("SAM cannot read a file that has M for only one age. Give at least two ages.")

    # SAM's reader fails on comments in some lines, so all the remarks go in the title.
    remarks = [title(results), _size_in_words(matrix, _has_plus_group(results)), *scaled_to(results)]
    if any(is_kind(message, "young") for message in warnings):
        remarks.append(
            "Warning: M at the youngest age is too high, because the growth curve gives a length near zero."
        )

    is_same_in_all_years = (matrix.m == matrix.m[0]).all()
    if is_same_in_all_years:
        format_code, rows = _SAM_ONE_ROW, matrix.m[:1]
    else:
        format_code, rows = _SAM_ROW_PER_YEAR, matrix.m
    lines = [
        " - ".join(remarks),
        "1 5",
        numbers(matrix.years[0], matrix.years[-1]),
        numbers(matrix.ages[0], matrix.ages[-1]),
        format_code,
    ]
    lines += [numbers(*row) for row in rows]
    return "\n".join(lines) + "\n"


def asap(results: list[Result], warnings: list[Notice]) -> str:
    """Return the matrix for ASAP and WHAM, below some comments. Both programs take its first column as age 1."""
    matrix = _matrix(results, warnings)
    if matrix.ages[0] != 1:
        text = (
            f"The first column is age {matrix.ages[0]:g}, but ASAP and WHAM count their first column as age 1. "
            "Check that the ages in your model's other data are shifted in the same way."
        )
        warnings.append(Notice("format", "model_ages", text))
    lines = [f"# {_size_in_words(matrix, _has_plus_group(results))}. A row is a year."]
    lines += [numbers(*row) for row in matrix.m]
    return curve_document(results, lines, warnings)


def r_vector(results: list[Result], warnings: list[Notice]) -> str:
    """Return R code with a vector of M (1/yr) for each sex, named by whole ages. It has no plus group."""
    if varies(results[0].analysis.curve):
        warnings.append(RESIDUAL_ONLY)
    lines = ["# M at each age, named by the age."]
    for result, schedule in zip(results, each_at_age(results, warnings), strict=True):
        values = ",\n".join(f"  {numbers(m)}" for m in schedule.m)
        ages = f"{schedule.x[0]:g}:{schedule.x[-1]:g}"
        lines.append(f"# {result.prefix}{schedule.main.description}")
        lines.append(f"M_at_age{suffix(result)} <- setNames(c(\n{values}\n), {ages})")
    return curve_document(results, lines, warnings)
