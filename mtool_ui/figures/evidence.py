"""How well methods predict direct estimates of M."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.evidence.scoring import name_of
from mtool_core.evidence.validation import Validation
from mtool_ui.figures.base import FAMILY_COLOURS, GREY, MAIN, PALETTE, figure, label, line, wrapped

_LOG_AXIS = {"type": "log", "dtick": "D2", "minorloglabels": "complete"}
_MOST_POINTS = 5000


def ranking(scores: Sequence[dict[str, Any]]) -> go.Figure:
    """A bar per method, best on top. In-sample scores are hatched and starred."""
    names = {row["id"]: name_of(row["id"]) + ("*" if row["in_sample"] else "") for row in scores}
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in scores:
        key = row["id"]
        family = CATALOGUE[key].family if key in CATALOGUE else key
        groups.setdefault(family if family in FAMILIES else "", []).append(row)
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": FAMILIES.get(family, "Priors"),
            "x": [row["rmse_log"] for row in rows],
            "y": [row["id"] for row in rows],
            "marker": {
                "color": FAMILY_COLOURS.get(family, MAIN),
                "pattern": {
                    "shape": ["/" if row["in_sample"] else "" for row in rows],
                    "fillmode": "overlay",
                },
            },
            "texttemplate": "%{x:.3f}",
            "textposition": "outside",
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
        for family, rows in groups.items()
    ]
    order = {"categoryorder": "array", "categoryarray": [*names][::-1]}
    ticks = {"tickvals": [*names], "ticktext": [wrapped(name, 26) for name in names.values()]}
    longest = max(row["rmse_log"] for row in scores)
    return figure(
        traces,
        "RMSE of ln M",
        "",
        130 + 32 * len(scores),
        xaxis={"range": [0, 1.3 * longest]},
        yaxis=order | ticks,
    )


def against_direct(validation: Validation, key: str, residuals: bool) -> go.Figure:
    """The direct estimates, or their log ratios to the predictions, against the predictions."""
    log_m, covered = validation.predictions[key]
    rows = np.flatnonzero(validation.scored & np.isfinite(log_m))
    step = -(-len(rows) // _MOST_POINTS)
    rows = rows[::step]
    x, observed = np.exp(log_m[rows]), validation.data.m[rows]
    y = np.log(observed / x) if residuals else observed
    ends = [float(x.min()), float(x.max())]
    traces = [
        line("Perfect", ends, [0, 0] if residuals else ends, GREY)
        | {"showlegend": False, "hoverinfo": "skip"}
    ]
    for inside, name, colour, symbol in (
        (True, "In the 95% interval", PALETTE[0], "circle"),
        (False, "Outside it", PALETTE[1], "x"),
    ):
        pick = covered[rows] == inside
        traces.append(
            {
                "x": x[pick],
                "y": y[pick],
                "mode": "markers",
                "name": name,
                "marker": {"color": colour, "symbol": symbol, "opacity": 0.7},
                "text": [label(validation.data.names[at]) for at in rows[pick]],
                "hovertemplate": "%{text}<br>%{x:.3g}, %{y:.3g}<extra></extra>",
            }
        )
    x_title = "Predicted M (1/yr)"
    if step > 1:
        x_title += f", one stock in {step}"
    if residuals:
        return figure(traces, x_title, "ln(direct estimate / predicted)", xaxis=_LOG_AXIS)
    return figure(traces, x_title, "Direct estimate of M (1/yr)", xaxis=_LOG_AXIS, yaxis=_LOG_AXIS)
