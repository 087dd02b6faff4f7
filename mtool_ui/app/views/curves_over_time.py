"""M by year and age: its tables, heat map and download."""

from functools import partial

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.exports.curves import matrix_csv, matrix_of
from mtool_core.schedules.over_time import varies
from mtool_ui.app import state, widgets
from mtool_ui.figures.curves import year_by_age_figure

_EXAMPLES = {
    "predators": "year,seals\n2020,1.0\n2021,1.4",
    "predation": "age,seals\n1,0.20\n2,0.05",
    "events": "year,m,first_age\n2021,0.3,1",
}


def controls() -> bool:
    """The fold for predation and events. Returns whether it is open and asks for M by year."""
    choices = state.analysis().curve
    with widgets.section("M by year: predation and episodic events", "by_year", varies(choices)) as section:
        if section.open:
            st.caption("The curve is the residual M. Predation and events are added to it.")
            widgets.setting("years")
            for key, example in _EXAMPLES.items():
                widgets.setting(key, placeholder=example, height=100)
    return bool(section.open and (varies(choices) or choices.years))


def show(sexes: list[Result]) -> None:
    """A heat map of M by year and age for each sex, and its download."""
    matrices = {result.sex: matrix_of(result) for result in sexes}
    widgets.messages(by_sex(sexes, lambda result: matrices[result.sex].warnings))
    highest = max(matrix.highest for matrix in matrices.values())
    for place, (sex, matrix) in zip(st.columns(len(sexes)), matrices.items(), strict=True):
        with place:
            if sex:
                st.caption(f"{sex.capitalize()}s")
            widgets.chart(year_by_age_figure(matrix, highest), f"m-by-year-{sex}".strip("-"))
    widgets.download("Matrix (CSV)", "m-by-year-and-age.csv", partial(matrix_csv, sexes))
