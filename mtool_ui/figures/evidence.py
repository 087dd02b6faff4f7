"""How well methods predict direct estimates of M."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.evidence.scoring import name_of
from mtool_core.evidence.validation import Validation
from mtool_ui.figures.base import FAMILY_COLOURS, GREY, MAIN, PALETTE, Trace, figure, label, line, wrapped

_LOG_AXIS = {"type": "log", "dtick": "D2", "minorloglabels": "complete"}
_MOST_POINTS = 5000


def ranking(scores: Sequence[dict[str, Any]]) -> go.Figure:
    """A bar per method, best on top. In-sample scores are hatched and starred."""
    names = {}
    by_family: dict[str, list[dict[str, Any]]] = {}
    for score in scores:
        names[score["id"]] = name_of(score["id"]) + ("*" if score["in_sample"] else "")
        by_family.setdefault(_family_of(score["id"]), []).append(score)
    y_axis = {
        "categoryorder": "array",
        "categoryarray": list(reversed(names)),
        "tickvals": list(names),
        "ticktext": [wrapped(name, 26) for name in names.values()],
    }
    longest = max(score["rmse_log"] for score in scores)
    return figure(
        [_family_bars(family, members) for family, members in by_family.items()],
        "RMSE of ln M",
        "",
        130 + 32 * len(scores),
        xaxis={"range": [0, 1.3 * longest]},
        yaxis=y_axis,
    )


def _family_of(method: str) -> str:
    """The family of an estimator, or "" for a prior."""
    family = CATALOGUE[method].family if method in CATALOGUE else method
    return family if family in FAMILIES else ""


def _family_bars(family: str, scores: list[dict[str, Any]]) -> Trace:
    hatching = ["/" if score["in_sample"] else "" for score in scores]
    return {
        "type": "bar",
        "orientation": "h",
        "name": FAMILIES.get(family, "Priors"),
        "x": [score["rmse_log"] for score in scores],
        "y": [score["id"] for score in scores],
        "marker": {
            "color": FAMILY_COLOURS.get(family, MAIN),
            "pattern": {"shape": hatching, "fillmode": "overlay"},
        },
        "texttemplate": "%{x:.3f}",
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def against_direct(validation: Validation, key: str, residuals: bool) -> go.Figure:
    """The direct estimates, or their log ratios to the predictions, against the predictions."""
    log_m, covered = validation.predictions[key]
    rows = np.flatnonzero(validation.scored & np.isfinite(log_m))
    step = math.ceil(len(rows) / _MOST_POINTS)
    rows = rows[::step]
    predicted = np.exp(log_m[rows])
    observed = validation.data.m[rows]
    y = np.log(observed / predicted) if residuals else observed
    ends = [float(predicted.min()), float(predicted.max())]
    traces = [
        line("Perfect", ends, [0, 0] if residuals else ends, GREY)
        | {"showlegend": False, "hoverinfo": "skip"}
    ]
    for inside, name, colour, symbol in (
        (True, "In the 95% interval", PALETTE[0], "circle"),
        (False, "Outside it", PALETTE[1], "x"),
    ):
        chosen = covered[rows] == inside
        traces.append(
            {
                "x": predicted[chosen],
                "y": y[chosen],
                "mode": "markers",
                "name": name,
                "marker": {"color": colour, "symbol": symbol, "opacity": 0.7},
                "text": [label(validation.data.names[row]) for row in rows[chosen]],
                "hovertemplate": "%{text}<br>%{x:.3g}, %{y:.3g}<extra></extra>",
            }
        )
    x_title = "Predicted M (1/yr)"
    if step > 1:
        x_title += f", one stock in {step}"
    if residuals:
        return figure(traces, x_title, "ln(direct estimate / predicted)", xaxis=_LOG_AXIS)
    return figure(traces, x_title, "Direct estimate of M (1/yr)", xaxis=_LOG_AXIS, yaxis=_LOG_AXIS)
