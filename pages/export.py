"""Files for assessment models, the report, and saving and opening an analysis."""

import streamlit as st

from mtool_ui.app import stock, widgets
from mtool_ui.app.views import direct_update, export

widgets.heading("Export", "Take the result to an assessment model, make a report, or save it for later.")
controls, results = stock.panes(needed=False, results_first=True)
with controls:
    with st.container(), widgets.explained():
        direct_update.ask_for_f()
    with st.container(gap="xsmall"):
        export.model_files(results)
    export.keep()
