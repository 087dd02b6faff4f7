"""What every figure shares: colours, margins and safe labels."""

import html
import math
import textwrap
from typing import Any

# Plotly uses pandas if it is in sys.modules, even while another session's thread is still importing it.
import pandas  # noqa: F401
import plotly.graph_objects as go

Trace = dict[str, Any]  # one series of a chart, in plotly's own terms
Spec = dict[str, Any]  # a whole figure in those terms. It is much quicker to make than a `go.Figure`
Shape = dict[str, Any]  # a line or a box that is drawn behind the series

# Okabe and Ito's colour-blind-safe palette, with grey for black so that it shows on dark pages.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#B5A800", "#8A8A8A")
FAMILY_COLOURS = {
    "longevity": PALETTE[0],
    "longevity_growth": PALETTE[5],
    "growth": PALETTE[4],
    "maturity": PALETTE[2],
    "reproduction": PALETTE[3],
    "size": PALETTE[1],
    "fishlife": PALETTE[6],
    "user": PALETTE[7],
}
GREY = PALETTE[7]
DASHES = ("solid", "dash", "dot")
MAIN = "#8B6FD0"  # the prior itself
M_AXIS = "Natural mortality, M (1/yr)"


def label(text: str) -> str:
    """Escape a text for use in a chart. Plotly reads tags in labels, but users' text must stay text."""
    return html.escape(" ".join(text.split()), quote=False)


def wrapped(text: str, width: int) -> str:
    """Break a label into at most two short lines, so that a phone has room for the chart itself."""
    return "<br>".join(map(label, textwrap.wrap(text, width, max_lines=2, placeholder="…")))


def line(name: str, x: Any, y: Any, colour: str, width: float = 2, dash: str = "solid") -> Trace:
    """A trace that joins the points (x, y) with a line."""
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "name": label(name), "x": x, "y": y, "line": style}


def log_axis(low: float, high: float) -> dict[str, Any]:
    """A log axis with plain numbers as its ticks."""
    steps = _ticks_per_decade(high / low)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = [step * 10.0**power for power in powers for step in steps]
    return {"type": "log", "tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks], "showgrid": True}


def _ticks_per_decade(ratio: float) -> tuple[float, ...]:
    """The wider the axis, the fewer ticks fit between two powers of ten."""
    if ratio < 6:
        return (1, 1.5, 2, 3, 5, 7)
    if ratio < 1000:
        return (1, 2, 5)
    return (1,)


def tint(colour: str, opacity: float) -> str:
    """Make a colour such as "#0072B2" partly transparent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def figure(traces: list[Trace], x_title: str, y_title: str, height: int = 370, **layout: Any) -> go.Figure:
    """The figure that `figure_spec` describes."""
    return go.Figure(figure_spec(traces, x_title, y_title, height, **layout))


def figure_spec(traces: list[Trace], x_title: str, y_title: str, height: int = 370, **layout: Any) -> Spec:
    """Describe a figure with mtool's usual layout. `layout` adds to that layout, or replaces parts of it.

    Drawing time grows with the number of traces, not with the number of their points.
    """
    axes = {}
    for name, title in (("xaxis", x_title), ("yaxis", y_title)):
        usual = {"title": {"text": title}, "automargin": True, "fixedrange": True}
        axes[name] = usual | layout.pop(name, {})
    legend = {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"}
    # Margins grow to fit their labels, but then plotly draws the chart twice. These usually suffice.
    margin = {"l": 70 if y_title else 10, "r": 15, "t": 45, "b": 68} | layout.pop("margin", {})
    shared = {"height": height, "margin": margin, "legend": legend}
    return {"data": traces, "layout": shared | axes | layout}
