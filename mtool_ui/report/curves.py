"""The report's sections on M at age or length, and on M by year."""

from collections.abc import Iterator

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.exports.curves import matrix_of
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.curves import Schedule
from mtool_ui.figures.curves import AXES, curves_figure, year_by_age_figure
from mtool_ui.report.citations import curve_credits
from mtool_ui.report.parts import Figure, Section, Table, titled
from mtool_ui.report.text import curve_sentence
from mtool_ui.wording import rows

MOST_CLASSES = 11  # of age or length, across a page


def schedules_of(results: list[Result]) -> tuple[dict[str, Schedule], list[str]]:
    """The curves of each sex or, if there are none and the user chose any, the reason."""
    try:
        return {result.sex: result.schedule for result in results}, []
    except InputError as error:
        was_asked_for = results[0].analysis.curve != CurveChoices()
        return {}, [f"M at age is left out. {error.text}"] if was_asked_for else []


def curve_sections(results: list[Result], schedules: dict[str, Schedule], full: bool) -> Iterator[Section]:
    """The chart of the curves, with M at some ages or, with `full`, at every age."""
    if not schedules:
        return
    choices, axis = results[0].analysis.curve, results[0].schedule.axis
    title = f"M at {axis}"
    sentences = by_sex(results, lambda result: [curve_sentence(result.schedule, choices)])
    text = " ".join([*sentences, curve_credits(schedules.values(), choices)]).strip()
    which = ", by mtool's default curve, for illustration only" if choices == CurveChoices() else ""
    chart = curves_figure(schedules).update_layout(height=280)
    figure = Figure(chart, f"How M changes with {axis}{which}.{_what_is_drawn(schedules)}")
    if full:
        yield title, [text, figure]
        for result in results:
            caption = f"{result.prefix}M at every {axis}{which}."
            if result.schedule.main.low is not None:
                caption += " The columns 2.5% and 97.5% are the edges of the band."
            yield titled(f"{title} in numbers", result), [Table(rows.curve(result.schedule), caption)]
    else:
        yield title, [text, figure, *_selected_classes(results, f"M at selected {axis}s{which}.")]


def _what_is_drawn(schedules: dict[str, Schedule]) -> str:
    text = ""
    if any(len(schedule.curves) > 1 for schedule in schedules.values()):
        text += " The thickest line is the curve in use."
    if any(schedule.main.low is not None for schedule in schedules.values()):
        text += " The 95% band shows the uncertainty in the level of M, and not in the shape of the curve."
    return text


def _selected_classes(results: list[Result], caption: str) -> list[Table]:
    """A row of M for each sex. The sexes share one table if they have the same classes."""
    sex_rows = [_row_of_classes(result) for result in results]
    if sex_rows[0].keys() == sex_rows[-1].keys():
        return [Table(sex_rows, caption)]
    return [Table([row], result.prefix + caption) for result, row in zip(results, sex_rows, strict=True)]


def _row_of_classes(result: Result) -> dict[str, str | float]:
    """M at classes that lie closer where the fish are small."""
    schedule = result.schedule
    count = len(schedule.x)
    if count <= MOST_CLASSES:
        classes = np.arange(count)
    else:
        classes = np.unique(np.geomspace(1, count, MOST_CLASSES).round()).astype(int) - 1
    values = {f"{schedule.x[index]:.4g}": float(schedule.m[index]) for index in classes}
    return {AXES[schedule.axis]: f"{result.prefix}M (1/yr)", **values}


def by_year(results: list[Result]) -> tuple[list[Section], list[str]]:
    """A section for each sex on M by year and age, and the messages that go with them."""
    try:
        matrices = {result.sex: matrix_of(result) for result in results}
    except InputError as error:
        return [], [f"M by year is left out. {error.text}"]
    highest = max(matrix.highest for matrix in matrices.values())
    sections: list[Section] = []
    for result in results:
        chart = year_by_age_figure(matrices[result.sex], highest)
        caption = f"{result.prefix}M in each year and at each age: the curve, plus any predation and episodic events."
        sections.append((titled("M by year and age", result), [Figure(chart, caption)]))
    return sections, [*by_sex(results, lambda result: matrices[result.sex].warnings)]
