"""Type what you know; see the prior and every estimate."""

import streamlit as st

from mtool_ui.app import form, state, stock, widgets
from mtool_ui.app.views import dropping, estimates

top = st.container(key="top")
with st.container(key="start"):
    controls, results = widgets.panes()
on_a_dropped_file = results.container()
with results:  # first, so that the browser shows the new answer before it redraws the rest
    form.prepare()
    estimates.show(state.sexes())
with top:
    widgets.heading(
        "Natural mortality of a fish stock", "Type what you know, and get estimates of M and a prior."
    )
    stock.examples()
with controls:
    stock.answer_on_a_phone()
    form.common()
    form.more()
    dropping.show("Or drop a file: fish, stocks, a Stock Synthesis model, saved work", on_a_dropped_file)
