"""The named priors, their weights and their components."""

import streamlit as st

from mtool_ui.app import form, state, widgets
from mtool_ui.app.views import priors, weights

st.title("Prior for M")
st.write("Choose the prior that curves, exports and the report will use.")
form.summary()
form.require_stock("one value, such as the maximum age")
left, right = widgets.panes()
with left:
    weights.show(state.sexes())
with right:
    priors.show(state.sexes())
