"""Curves of M at age or length, their scaling, survivorship, and M by year."""

import streamlit as st

from mtool_ui.app import state, stock, widgets
from mtool_ui.app.views import curves, curves_controls, curves_over_time

widgets.heading(
    "M at age", "Let M change with age or length, at a level set by the prior or by your own target."
)
controls, results = stock.panes(results_first=True)
with controls:
    curves_controls.show(state.sexes())
    by_year = curves_over_time.controls()
with results, widgets.explained():
    if not (state.analysis().curve.ages or state.analysis().curve.lengths):
        stock.require("the maximum age and growth")
    drawn = curves.with_a_curve(state.sexes())
    if drawn:
        with st.container(), widgets.explained():
            if by_year:  # it comes first while its controls are unfolded
                curves_over_time.show(drawn)
        curves.show(drawn)
