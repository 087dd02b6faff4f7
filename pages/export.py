"""Files for assessment models, the report, and saving and opening an analysis."""

import streamlit as st

from mtool_ui.app import form
from mtool_ui.app.views import export

st.title("Export")
st.write("Take the result to an assessment model, write it up, or save it for later.")
form.summary()
left, right = st.columns([2, 1], gap="large")
with right:
    export.keep()
with left:
    export.model_files()
