"""Figures that compare stocks."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.analysis.batch import Batch
from mtool_core.base.arrays import Array
from mtool_core.base.parsing import brief
from mtool_core.estimators import CATALOGUE
from mtool_ui.figures.base import MAIN, PALETTE, figure, label, log_axis


def method_name(key: str) -> str:
    """The name of an estimator. FishLife is the only method of a batch that is not in the catalogue."""
    return CATALOGUE[key].name if key in CATALOGUE else "FishLife"


def _shortened(name: str) -> str:
    """Cut the middle out of a long name, which then has 40 characters."""
    return name if len(name) <= 40 else f"{name[:22]}…{name[-17:]}"


def _stock_axis(names: list[str]) -> dict[str, Any]:
    """Stocks are placed by position, because names can repeat or look like numbers."""
    return {
        "tickvals": list(range(len(names))),
        "ticktext": [label(_shortened(name)) for name in names],
        "range": [len(names) - 0.5, -0.5],
        "zeroline": False,
    }


def stocks_figure(batch: Batch, shown: list[int]) -> go.Figure:
    """Each prior's median and 95% interval. A point's `y` is its place in `shown`."""
    names = [batch.stocks.names[row] for row in shown]
    median, low, high = (batch.summary[name][shown] for name in ("median", "q025", "q975"))
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": median.tolist(),
        "y": list(range(len(shown))),
        "marker": {"color": MAIN, "size": 10},
        "error_x": {
            "array": (high - median).tolist(),
            "arrayminus": (median - low).tolist(),
            "width": 0,
            "color": MAIN,
        },
        "hovertext": [
            f"{label(name)}<br>{brief(m)} ({brief(lower)}–{brief(upper)})"
            for name, m, lower, upper in zip(names, median, low, high, strict=True)
        ],
        "hoverinfo": "text",
    }
    x_axis = log_axis(low.min(), high.max())
    return figure(
        [trace], "M (1/yr), log scale", "", 120 + 22 * len(shown), xaxis=x_axis, yaxis=_stock_axis(names)
    )


def _hover_texts(stock: str, methods: list[str], percentages: Array) -> list[str]:
    return [
        "" if math.isnan(percent) else f"{label(stock)}<br>{method}: {percent:.0f}%"
        for method, percent in zip(methods, percentages, strict=True)
    ]


def methods_figure(batch: Batch, shown: list[int]) -> go.Figure:
    """Stock by method, as a percentage of the stock's mean. Half and double are equally strong colours."""
    relative = batch.relative_to_mean(shown)
    names = [batch.stocks.names[stock] for stock in shown]
    methods = [label(method_name(key)) for key in relative]
    percent = np.array(list(relative.values())).reshape(len(relative), len(shown)).T
    trace = {
        "type": "heatmap",
        "z": np.log2(percent / 100),
        "hovertext": [_hover_texts(name, methods, row) for name, row in zip(names, percent, strict=True)],
        "hoverinfo": "text",
        "hoverongaps": False,
        "zmin": -2,
        "zmax": 2,
        "xgap": 1,
        "ygap": 1,
        "colorscale": [[0, PALETTE[0]], [0.5, "#EEEEEE"], [1, PALETTE[1]]],
        "colorbar": {
            "title": {"text": "% of mean"},
            "tickvals": [-2, -1, 0, 1, 2],
            "ticktext": ["≤ 25", "50", "100", "200", "≥ 400"],
            "lenmode": "pixels",
            "len": 180,
        },
    }
    x_axis = {
        "tickvals": list(range(len(methods))),
        "ticktext": methods,
        "tickangle": -60,
        "side": "top",
        "zeroline": False,
    }
    return figure(
        [trace], "", "", 330 + 22 * len(shown), xaxis=x_axis, yaxis=_stock_axis(names) | {"showgrid": False}
    )
