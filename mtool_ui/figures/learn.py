"""Simple charts for the lessons."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from mtool_ui.figures.base import DASHES, GREY, PALETTE, figure, line

_SYMBOLS = ("circle", "square", "diamond")


def lines_figure(x: Any, lines: Mapping[str, Any], x_title: str, y_title: str, **layout: Any) -> go.Figure:
    styles = zip(lines.items(), PALETTE, DASHES, strict=False)
    return figure(
        [line(name, x, y, colour, 3, dash) for (name, y), colour, dash in styles],
        x_title,
        y_title,
        380,
        **layout,
    )


def with_marks(chart: go.Figure, marks: Mapping[str, list[tuple[float, float]]]) -> go.Figure:
    """Add named sets of points, each with its own symbol."""
    for (name, points), symbol in zip(marks.items(), _SYMBOLS, strict=False):
        if points:
            x, y = zip(*points, strict=True)
            chart.add_scatter(
                x=x, y=y, name=name, mode="markers", marker={"symbol": symbol, "size": 11, "color": GREY}
            )
    return chart


def bars_figure(values: Mapping[str, float], x_title: str, **layout: Any) -> go.Figure:
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(values),
        "x": list(values.values()),
        "marker": {"color": PALETTE[0]},
    }
    return figure([bars], x_title, "", 240, **layout)


def histogram_figure(values: Any, x_title: str, **layout: Any) -> go.Figure:
    bars = {
        "type": "histogram",
        "x": values,
        "xbins": {"start": 0, "size": 1},
        "marker": {"color": PALETTE[0]},
    }
    return figure([bars], x_title, "Simulated surveys", 380, **layout)


def steps_figure(steps: Mapping[str, bool]) -> go.Figure:
    """A staircase from the first step up. Those that are open are filled."""
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "marker": {"color": colour},
            "hoverinfo": "skip",
            "y": [n for n, text in own],
            "x": [2 * len(steps) + 2 - n for n, text in own],
            "base": [n for n, text in own],
            "text": [text for n, text in own],
            "textposition": "inside",
            "insidetextanchor": "start",
            "textfont": {"color": "white" if wanted else "black", "size": 14},
        }
        for name, wanted, colour in (("Open to you", True, PALETTE[0]), ("Needs more data", False, GREY))
        if (own := [(n, text) for n, (text, is_open) in enumerate(steps.items(), 1) if is_open == wanted])
    ]
    tiers = {"dtick": 1, "showgrid": False}
    return figure(
        traces, "", "Tier", 300, xaxis={"visible": False}, yaxis=tiers, barmode="overlay", showlegend=True
    )
