"""M by year and age for SAM, ASAP and WHAM."""

from collections.abc import Iterable

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, is_kind
from mtool_core.base.remedies import Remedy
from mtool_core.exports.text import curve_document, numbers, scaled_to, suffix, title
from mtool_core.schedules.caveats import starts_before_growth, young_remedies
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.fish import typical_life
from mtool_core.schedules.models import MODELS
from mtool_core.schedules.over_time import YearByAge, varies, year_by_age

RESIDUAL_ONLY = Notice(
    "format",
    "",
    "This curve is only the residual (background) M. It does not include the mortality from predators or episodic events.",
)


def at_age(
    result: Result, warnings: list[Notice], ages: tuple[float, float] | None = None, step: float = 1
) -> Schedule:
    """The curve at whole ages or steps, with no gap."""
    schedule = result.schedule_with(ages=ages or result.curve_choices.ages, step=step, axis="age")
    in_use = schedule.curves if schedule.main.id == "mean" else [schedule.main]
    for model in (
        MODELS[curve.id] for curve in in_use if curve.id in MODELS and MODELS[curve.id].in_recruitment
    ):
        raise InputError(
            f"{model.name} cannot be exported. The assessment model's recruitment curve already includes this density dependence."
        )
    if step == 1 and schedule.x[0] % 1:
        raise InputError("The assessment model needs whole ages, as in 1-28.")
    if len(gaps := np.flatnonzero(np.isnan(schedule.m))):
        why = schedule.main.reasons[gaps[0]]
        remedies = (
            young_remedies(schedule.typical, float(schedule.x[-1])) if starts_before_growth(schedule) else []
        )
        raise InputError(
            f"The assessment model needs M at age {schedule.x[gaps[0]]:g}, where it is undefined: {why}.",
            *_keeping(ages, remedies),
        )
    if step == 1 and (result.curve_choices.step not in (None, 1) or schedule.typical.get("tmax", 1) < 1):
        warnings.append(
            Notice.note(
                "format",
                "step",
                "The assessment model needs ages in whole years, so M is exported in steps of 1 year.",
            )
        )
    warnings += [
        Notice(one.kind, one.field, one, *_keeping(ages, one.remedies), level=one.level)
        for one in schedule.warnings
    ]
    return schedule


def _keeping(ages: tuple[float, float] | None, remedies: Iterable[Remedy]) -> list[Remedy]:
    """If the program decides the ages, choosing other ages is no remedy."""
    return [remedy for remedy in remedies if ages is None or remedy.option != "ages"]


def each_at_age(
    results: list[Result], warnings: list[Notice], ages: tuple[float, float] | None = None, step: float = 1
) -> list[Schedule]:
    """Each sex's curve. A warning names the sex if only one has it."""
    own: dict[Result, list[Notice]] = {result: [] for result in results}
    schedules = [at_age(result, own[result], ages, step) for result in results]
    warnings += by_sex(results, own.__getitem__)
    return schedules


def _of_one_sex(result: Result, warnings: list[Notice], span: tuple[float, float], plus: bool) -> YearByAge:
    """A plus group has the mean M of its ages up to tmax, weighted by survival without fishing."""
    oldest = max(span[1], typical_life(result.block).get("tmax", 0)) if plus else span[1]
    matrix = year_by_age(at_age(result, warnings, (span[0], oldest)), result.curve_choices)
    if not plus:
        return matrix
    if "tmax" not in result.block.values:
        warnings.append(
            Notice.note("format", "tmax", "Without tmax, the plus group has the M of its first age.")
        )
    at = int(span[1] - span[0])
    old = matrix.m[:, at:]
    alive = np.exp(old - np.cumsum(old, axis=1))
    m = np.column_stack([matrix.m[:, :at], (alive * old).sum(axis=1) / alive.sum(axis=1)])
    return YearByAge(matrix.years, matrix.ages[: at + 1], m, matrix.warnings)


def _size(matrix: YearByAge, plus: bool) -> str:
    years, ages = matrix.years, matrix.ages
    return (
        f"The matrix is {len(years)} years ({years[0]:g} to {years[-1]:g}) by {len(ages)} ages "
        f"({ages[0]:g} to {ages[-1]:g}{'+' if plus else ''})"
    )


def _matrix(results: list[Result], warnings: list[Notice]) -> YearByAge:
    model_ages = results[0].analysis.export.model_ages
    span = (
        model_ages
        or results[0].curve_choices.ages
        or (0, max(at_age(result, []).x[-1] for result in results))
    )
    own: dict[Result, list[Notice]] = {result: [] for result in results}
    found = [_of_one_sex(result, own[result], span, bool(model_ages)) for result in results]
    warnings += by_sex(results, own.__getitem__)
    if model_ages:
        warnings.append(
            Notice.note(
                "format", "", f"{_size(found[0], True)}. The model must have exactly these years and ages."
            )
        )
    else:
        message = (
            f"{_size(found[0], False)}, with no plus group. "
            "If the model has other ages, it will read the matrix wrongly."
        )
        warnings.append(
            Notice(
                "format",
                "model_ages",
                message,
                Remedy("give the model's first age and plus group", "model_ages"),
            )
        )
    warnings += [text for matrix in found for text in matrix.warnings]
    if len(found) > 1:
        message = "The assessment model has one sex, so the file has the mean of female and male M."
        warnings.append(Notice.note("format", "two_sexes", message))
    mean: Array = np.mean([matrix.m for matrix in found], axis=0)
    return YearByAge(found[0].years, found[0].ages, mean, [])


def sam(results: list[Result], warnings: list[Notice]) -> str:
    matrix = _matrix(results, warnings)
    if len(matrix.years) < 2:
        raise InputError("SAM cannot read a file of one year. Give at least two years.")
    if len(matrix.ages) < 2:
        raise InputError("SAM cannot read a file of one age. Give at least two ages.")
    constant = bool((matrix.m == matrix.m[0]).all())
    heading = [
        title(results),
        _size(matrix, bool(results[0].analysis.export.model_ages)),
        *scaled_to(results),
    ]
    if any(is_kind(text, "young") for text in warnings):
        heading.append(
            "Warning: M at the youngest age is too high, because the growth curve gives a length near zero."
        )
    head = [" - ".join(heading), "1 5", numbers(*matrix.years[[0, -1]]), numbers(*matrix.ages[[0, -1]])]
    rows = [numbers(*row) for row in (matrix.m[:1] if constant else matrix.m)]
    return "\n".join([*head, "2" if constant else "1", *rows, ""])


def asap(results: list[Result], warnings: list[Notice]) -> str:
    matrix = _matrix(results, warnings)
    if matrix.ages[0] != 1:
        message = f"The first column is age {matrix.ages[0]:g}, but ASAP and WHAM count their first column as age 1."
        warnings.append(Notice("format", "model_ages", message))
    note = f"# {_size(matrix, bool(results[0].analysis.export.model_ages))}. A row is a year."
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
