"""Priors for every stock in a table."""

import streamlit as st

from mtool_core.inputs.life_history import INPUTS
from mtool_ui.app import form
from mtool_ui.app.views import many_reading, many_results

st.title("Many stocks")
st.write(
    "Bring the spreadsheet you have: a row per stock, a column per stock, or a row per value. "
    "Gaps are fine, and units in the headers are converted."
)
many_reading.restore()
many_reading.starters()
upload = many_reading.source()
if upload and (stocks := many_reading.reading(upload)):
    form.problems(tuple(INPUTS))
    many_results.show(upload, stocks)
