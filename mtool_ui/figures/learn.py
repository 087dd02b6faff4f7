"""Simple charts for the lessons."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from mtool_ui.figures.base import DASHES, GREY, PALETTE, figure, line

_SYMBOLS = ("circle", "square", "diamond")


def lines_figure(x: Any, lines: Mapping[str, Any], x_title: str, y_title: str, **layout: Any) -> go.Figure:
    """Up to three named lines over the same values of x."""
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
    """A horizontal bar for each named value."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(values),
        "x": list(values.values()),
        "marker": {"color": PALETTE[0]},
    }
    return figure([bars], x_title, "", 240, **layout)


def histogram_figure(values: Any, x_title: str, **layout: Any) -> go.Figure:
    """How many simulated surveys gave each value, in bins of width 1."""
    bars = {
        "type": "histogram",
        "x": values,
        "xbins": {"start": 0, "size": 1},
        "marker": {"color": PALETTE[0]},
    }
    return figure([bars], x_title, "Simulated surveys", 380, **layout)


def steps_figure(steps: Mapping[str, bool]) -> go.Figure:
    """A staircase of tiers, from the first up. `steps` says of each whether it is open to the user."""
    traces = []
    for name, is_open, colour in (("Open to you", True, PALETTE[0]), ("Needs more data", False, GREY)):
        texts = {tier: text for tier, text in enumerate(steps, 1) if steps[text] == is_open}
        if not texts:
            continue
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "marker": {"color": colour},
                "hoverinfo": "skip",
                "y": list(texts),
                "x": [2 * len(steps) + 2 - tier for tier in texts],  # so that all bars end together
                "base": list(texts),
                "text": list(texts.values()),
                "textposition": "inside",
                "insidetextanchor": "start",
                "textfont": {"color": "white" if is_open else "black", "size": 14},
            }
        )
    tiers = {"dtick": 1, "showgrid": False}
    return figure(
        traces, "", "Tier", 300, xaxis={"visible": False}, yaxis=tiers, barmode="overlay", showlegend=True
    )
