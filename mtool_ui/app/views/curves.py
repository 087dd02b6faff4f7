"""The curves, their numbers, and the survival they imply."""

from functools import partial

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import brief
from mtool_core.exports.curves import curve_csv, curve_json
from mtool_core.schedules.schedule import by_first_age
from mtool_core.schedules.survivorship import survivorship
from mtool_ui.app import form, widgets
from mtool_ui.app.views import young_ages
from mtool_ui.figures.curves import curves_figure, first_age_figure, survivorship_figure
from mtool_ui.wording import rows


def show(sexes: list[Result]) -> list[Result]:
    """Draw what can be drawn, and return the results that have a curve."""
    drawn = []
    for result in sexes:
        try:
            main = result.schedule.main
            source = "" if main.low is None else f" {result.final.title}."
            st.markdown(widgets.plain(result.prefix + main.description + source))
            drawn.append(result)
        except InputError as error:
            widgets.refusal(error, result.prefix)
    if not drawn:
        st.caption(f"Life-history inputs are under “{form.EDIT}”, above.")
        return []
    with st.container():
        widgets.warnings(warnings := by_sex(drawn, lambda result: result.schedule.warnings))
        young_ages.remedies(warnings, drawn)
    log = widgets.toggle("view.log_m", "Log scale")
    widgets.chart(curves_figure({result.sex: result.schedule for result in drawn}, log), "m-at-age")
    with st.container(horizontal=True):
        widgets.download("Curves (CSV)", "m-at-age.csv", partial(curve_csv, drawn))
        with widgets.explained():
            text = curve_json(drawn)  # made now, since a fault in the tables by year must be shown
            widgets.download("Curves (JSON)", "m-at-age.json", lambda: text)
    for title, key, fill in (
        ("The numbers", "curve_numbers", _numbers),
        ("If the scaling starts at another age", "first_age", _first_age),
    ):
        with widgets.section(title, key) as section:
            for place, result in zip(st.columns(len(drawn)), drawn, strict=True) if section.open else ():
                with place:
                    if result.sex:
                        st.caption(f"{result.sex.capitalize()}s")
                    fill(result)
    if drawn[0].schedule.axis != "age":
        return drawn
    st.subheader("Survivorship")
    for place, result in zip(st.columns(len(drawn)), drawn, strict=True):
        with place, widgets.explained():
            _survivorship(result)
    return drawn


def _numbers(result: Result) -> None:
    widgets.table(rows.curve(result.schedule))


def _first_age(result: Result) -> None:
    curves = by_first_age(result.block, result.curve_choices, lambda: result.final, result.schedule)
    if not curves:
        st.info("The curve in use is not scaled over a range of ages.")
        return
    widgets.chart(first_age_figure(result.schedule, curves), f"first-age-{result.sex}".strip("-"))
    st.caption(
        "Every curve has the same mean over its own range. Taking in young ages, where M is high, lowers it all."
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
        widgets.warnings(cohort.warnings)
    widgets.chart(survivorship_figure(cohort), f"survivorship-{result.sex}".strip("-"))
