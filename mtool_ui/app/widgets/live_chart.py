"""A chart for the pages on which every edit redraws it. assets/live_chart.js draws it in place."""

import html

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from mtool_ui.app.widgets.component import component, packed
from mtool_ui.app.widgets.display import file_name
from mtool_ui.figures.base import Spec

_NO_FIGURE = go.Figure(layout={"template": {}})


def live_chart(figure: Spec, name: str, description: str) -> None:
    """A page's main chart, with buttons that save it as `name`.png or `name`.svg. A screen reader says `description`."""
    traces = [
        {key: packed(value) if isinstance(value, np.ndarray) else value for key, value in trace.items()}
        for trace in figure["data"]
    ]
    text = to_json_plotly(figure | {"data": traces})
    # A component gets its data only after the whole page is drawn. An element of HTML gets there sooner.
    st.html(f'<div class="mt-figure" data-figure="{html.escape(text)}"></div>')
    component("live_chart", "live-chart", {"name": file_name(name), "description": description})
    st.plotly_chart(_NO_FIGURE, key="plotly-loader")  # it is hidden, and only makes Streamlit load plotly.js
