"""How far each input moves the prior."""

import plotly.graph_objects as go

from mtool_core.consequences.sensitivity import Effect
from mtool_ui.figures.base import GREY, PALETTE, figure, label


def effects_figure(effects: dict[str, Effect], median: float) -> go.Figure:
    """Bars from the present median to the median with each input lowered and raised. Keys name the inputs."""
    names = [label(f"{name} {effect.change}") for name, effect in effects.items()]
    sides = {
        "Input lowered": [effect.lowered for effect in effects.values()],
        "Input raised": [effect.raised for effect in effects.values()],
    }
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": side,
            "y": names,
            "base": median,
            "customdata": medians,
            "x": [None if m is None else m - median for m in medians],
            "marker": {"color": colour},
            "hovertemplate": "%{y}: median %{customdata:.3g}",
        }
        for (side, medians), colour in zip(sides.items(), PALETTE, strict=False)
    ]
    present_median = {
        "type": "line",
        "x0": median,
        "x1": median,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": GREY},
    }
    return figure(
        traces,
        "Median M (1/yr)",
        "",
        130 + 44 * len(names),
        yaxis={"autorange": "reversed"},
        shapes=[present_median],
    )
