"""From fish: growth, maturity and maximum age fitted to specimens."""

import streamlit as st

from mtool_ui.app import form, widgets
from mtool_ui.app.views import specimens

st.title("From fish")
st.write("Fit growth, maturity and length–weight to your own fish, and take the maximum age from them.")
form.problems()
left, right = widgets.panes()
with left:
    specimens.data()
with right:
    specimens.results()
