"""Type what you know; see the prior and every estimate."""

import streamlit as st

from mtool_ui.app import form, state, widgets
from mtool_ui.app.views import estimates

st.title("Natural mortality of a fish stock")
st.write(
    "Type what you know of its life history to get published estimates of M and a prior for its assessment."
)
form.examples()
left, right = widgets.panes()
with left:
    form.inputs()
with right:
    estimates.show(state.sexes())
