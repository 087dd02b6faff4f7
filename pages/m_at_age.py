"""Curves of M at age or length, their scaling, survivorship, and M by year."""

import streamlit as st

from mtool_ui.app import form, state, widgets
from mtool_ui.app.views import curves, curves_controls, curves_over_time

st.title("M at age")
st.write("Let M change with age or length, at a level set by the prior or by your own target.")
form.summary()
left, right = widgets.panes()
with left:
    curves_controls.show(state.sexes())
with right, widgets.explained():
    if not (state.analysis().curve.ages or state.analysis().curve.lengths):
        form.require_stock("the maximum age and growth (k, linf and t0)")
    if drawn := curves.show(state.sexes()):
        curves_over_time.show(drawn)
