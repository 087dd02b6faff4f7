"""The curves, their numbers, and the survival they imply."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.parsing import brief
from mtool_core.exports.curves import curve_csv, curve_json
from mtool_core.schedules.schedule import by_first_age
from mtool_core.schedules.survivorship import survivorship
from mtool_ui.app import stock, widgets
from mtool_ui.figures.curves import curves_figure, first_age_figure, survivorship_figure
from mtool_ui.wording import rows
from mtool_ui.wording.notation import notation


def with_a_curve(sexes: list[Result]) -> list[Result]:
    """Say what each curve is, or why there is none, and return the results that have one."""
    drawn = []
    with st.container(gap="xsmall"):
        for result in sexes:
            with widgets.explained(result.prefix):
                _ = result.schedule  # if there is none, its error is shown
                drawn.append(result)
        if not drawn:
            st.caption(f"Life-history inputs are under “{stock.EDIT}”.")
    if drawn:
        names = {result: f"{result.sex.capitalize()}s" if result.sex else "" for result in drawn}
        widgets.answer(
            " ".join(by_sex(drawn, _described)), {names[result]: _figures(result) for result in drawn}
        )
        with st.container(gap="xsmall"):
            widgets.messages(by_sex(drawn, lambda result: result.schedule.warnings))
    return drawn


def _described(result: Result) -> list[str]:
    main = result.schedule.main
    if main.low is None:
        return [main.description]
    return [main.description, f"{notation(result.final.title)}."]  # which distribution gave the band


def _figures(result: Result) -> dict[str, str]:
    """M at the first, middle and last class that has a value."""
    schedule = result.schedule
    defined = np.flatnonzero(~np.isnan(schedule.m))
    unit = "cm" if schedule.axis == "length" else "yr"
    classes = {"first": defined[0], "middle": defined[(len(defined) - 1) // 2], "last": defined[-1]}
    return {
        f"M (1/yr) at the {name} {schedule.axis}": f"{brief(schedule.m[index])} at {schedule.x[index]:.3g} {unit}"
        for name, index in classes.items()
    }


def show(drawn: list[Result]) -> None:
    """The chart of the curves, their downloads and their numbers, and survivorship."""
    figure = curves_figure({result.sex: result.schedule for result in drawn}, widgets.is_on("view.log_m"))
    widgets.chart(figure, "m-at-age")
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.toggle("view.log_m", "Log scale")
        widgets.download("Curves (CSV)", "m-at-age.csv", partial(curve_csv, drawn))
        with widgets.explained():
            text = curve_json(drawn)  # made now, since a fault in the tables by year must be shown
            widgets.download("Curves (JSON)", "m-at-age.json", lambda: text)
    with widgets.section("The numbers", "curve_numbers") as section:
        if section.open:
            _side_by_side(drawn, _numbers)
    with widgets.section("If the scaling starts at another age", "first_age") as section:
        if section.open:
            _side_by_side(drawn, _first_age)
    if drawn[0].schedule.axis != "age":
        return
    widgets.subheading("Survivorship")
    for place, result in zip(st.columns(len(drawn)), drawn, strict=True):
        with place, widgets.explained():
            _survivorship(result)


def _side_by_side(sexes: list[Result], draw: Callable[[Result], None]) -> None:
    for place, result in zip(st.columns(len(sexes)), sexes, strict=True):
        with place:
            if result.sex:
                st.caption(f"{result.sex.capitalize()}s")
            draw(result)


def _numbers(result: Result) -> None:
    widgets.table(rows.curve(result.schedule))


def _first_age(result: Result) -> None:
    curves = by_first_age(result.block, result.curve_choices, lambda: result.final, result.schedule)
    if not curves:
        st.info("The curve in use is not scaled over a range of ages.")
        return
    widgets.chart(first_age_figure(result.schedule, curves), f"first-age-{result.sex}".strip("-"))
    st.caption(
        "Every curve has the same mean over its own range. "
        "If the range includes young ages, where M is high, the whole curve is lower."
    )


def _survivorship(result: Result) -> None:
    cohort = survivorship(result.schedule)
    with st.container():
        if cohort.at_tmax is not None:
            st.metric(
                f"{result.prefix}Alive at tmax",
                f"{brief(100 * cohort.at_tmax)}%" if cohort.at_tmax >= 1e-6 else "< 0.0001%",
            )
        st.caption(f"Without fishing, as a share of those alive at age {cohort.ages[0]:.3g}.")
        widgets.messages(cohort.warnings)
    widgets.chart(survivorship_figure(cohort), f"survivorship-{result.sex}".strip("-"))
