"""Files for assessment models, the report, and saving and opening an analysis."""

import streamlit as st

from mtool_ui.app import form, widgets
from mtool_ui.app.views import direct_update, export

st.title("Export")
st.write("Take the result to an assessment model, write it up, or save it for later.")
form.summary()
left, right = st.columns([2, 1], gap="large")
with right:
    export.keep()
with left:
    with st.container(), widgets.explained():
        direct_update.ask_for_f()
    export.model_files()
