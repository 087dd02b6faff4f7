"""A chart for the pages on which every edit redraws it. assets/live_chart.js draws it in place."""

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from mtool_ui.app.widgets.component import component
from mtool_ui.app.widgets.display import file_name

_NO_FIGURE = go.Figure(layout={"template": {}})


def live_chart(figure: go.Figure, name: str, description: str) -> None:
    """A page's main chart, with buttons that save it as `name`.png or `name`.svg. A screen reader says `description`."""
    content = figure.to_plotly_json()
    content["layout"].pop("template", None)  # the browser gives it the colours of the page
    data = {
        "figure": to_json_plotly(content),
        "height": figure.layout.height,
        "name": file_name(name),
        "description": description,
    }
    component("live_chart", "live-chart", data)
    st.plotly_chart(_NO_FIGURE, key="plotly-loader")  # it is hidden, and only makes Streamlit load plotly.js
