"""Direct estimates: mortality from the stock's own data, and the prior updated with it."""

import streamlit as st

from mtool_ui.app import form, widgets
from mtool_ui.app.views import direct, direct_start, direct_update

st.title("Direct estimates")
st.write("Estimate mortality from the stock's own data, compare it with the prior, and combine the two.")
form.summary()
method = direct_start.method()
left, right = widgets.panes()
with left:
    direct.data(method)
with right:
    direct.results(method)
    direct_update.updating()
