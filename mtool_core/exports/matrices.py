"""M by year and age for SAM, ASAP and WHAM."""

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, is_kind
from mtool_core.exports.text import curve_document, numbers, scaled_to, suffix, title
from mtool_core.schedules.caveats import starts_before_growth
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.over_time import YearByAge, varies, year_by_age

RESIDUAL_ONLY = Notice("format", "", "This is the residual curve alone, without predation and events.")


def at_age(result: Result, warnings: list[Notice], ages: tuple[float, float] | None = None) -> Schedule:
    """The curve at whole ages, with no gap."""
    schedule = result.schedule_with(ages=ages or result.curve_choices.ages, step=1, axis="age")
    if schedule.x[0] % 1:
        raise InputError("This program needs whole ages, as in 1-28.")
    if len(gaps := np.flatnonzero(np.isnan(schedule.m))):
        why = schedule.main.reasons[gaps[0]]
        if starts_before_growth(schedule):
            why += ". A smallest length gives it a value"
        raise InputError(
            f"This program needs M at age {schedule.x[gaps[0]]:g}, where it is undefined: {why}."
        )
    if result.schedule.step != 1:
        warnings.append(Notice("format", "step", "This program takes yearly ages, so the step is 1."))
    warnings += schedule.warnings
    return schedule


def each_at_age(
    results: list[Result], warnings: list[Notice], ages: tuple[float, float] | None = None
) -> list[Schedule]:
    """Each sex's curve. A warning names the sex if only one has it."""
    own: dict[Result, list[Notice]] = {result: [] for result in results}
    schedules = [at_age(result, own[result], ages) for result in results]
    warnings += by_sex(results, own.__getitem__)
    return schedules


def _matrix(results: list[Result], warnings: list[Notice]) -> YearByAge:
    last = max(at_age(result, []).x[-1] for result in results)
    ages = results[0].curve_choices.ages or (0, last)
    found = [
        year_by_age(schedule, results[0].curve_choices) for schedule in each_at_age(results, warnings, ages)
    ]
    warnings += [text for matrix in found for text in matrix.warnings]
    if len(found) > 1:
        message = "This program has one sex, so the file holds the plain mean of female and male M."
        warnings.append(Notice("format", "two_sexes", message))
    mean: Array = np.mean([matrix.m for matrix in found], axis=0)
    return YearByAge(found[0].years, found[0].ages, mean, [])


def sam(results: list[Result], warnings: list[Notice]) -> str:
    matrix = _matrix(results, warnings)
    if len(matrix.years) < 2:
        raise InputError("SAM cannot read a file of one year. Give at least two years.")
    constant = bool((matrix.m == matrix.m[0]).all())
    heading = [title(results), *scaled_to(results)]
    if any(is_kind(text, "young") for text in warnings):
        heading.append("Warning: M at the youngest age is an artefact of t0.")
    head = [" - ".join(heading), "1 5", numbers(*matrix.years[[0, -1]]), numbers(*matrix.ages[[0, -1]])]
    rows = [numbers(*row) for row in (matrix.m[:1] if constant else matrix.m)]
    return "\n".join([*head, "2" if constant else "1", *rows, ""])


def asap(results: list[Result], warnings: list[Notice]) -> str:
    matrix = _matrix(results, warnings)
    years, ages = matrix.years, matrix.ages
    if ages[0] == 0:
        message = "The first column is age 0. If the model starts at age 1, choose ages from 1."
        warnings.append(Notice("format", "ages", message))
    note = f"# Rows are years {years[0]:g} to {years[-1]:g}; columns are ages {ages[0]:g} to {ages[-1]:g}."
    return curve_document(results, [note, *(numbers(*row) for row in matrix.m)], warnings)


def r_vector(results: list[Result], warnings: list[Notice]) -> str:
    if varies(results[0].analysis.curve):
        warnings.append(RESIDUAL_ONLY)
    lines = ["# M at each age, named by the age."]
    for result, schedule in zip(results, each_at_age(results, warnings), strict=True):
        lines.append(f"# {result.prefix}{schedule.main.description}")
        values = ",\n".join(f"  {numbers(m)}" for m in schedule.m)
        lines.append(
            f"M_at_age{suffix(result)} <- setNames(c(\n{values}\n), {schedule.x[0]:g}:{schedule.x[-1]:g})"
        )
    return curve_document(results, lines, warnings)
