"""A Stock Synthesis model's M beside mtool's."""

import numpy as np
import plotly.graph_objects as go

from mtool_core.analysis.fitted_m import FittedM
from mtool_core.ss3.model import Sex, Ss3Model
from mtool_ui.figures.base import DASHES, GREY, M_AXIS, MAIN, PALETTE, figure, line


def model_figure(model: Ss3Model, new: dict[str, Sex] | None = None) -> go.Figure:
    """M at age in the model, and beside it `new`, which is what the edited file holds."""
    traces = []
    for title, sexes, colour in (("The model now", model.sexes, GREY), ("With mtool's M", new or {}, MAIN)):
        for number, (sex_name, sex) in enumerate(sexes.items()):
            if sex.m_at_age is not None:
                name = f"{title}: {sex_name}s" if len(sexes) > 1 else title
                traces.append(line(name, model.ages, sex.m_at_age, colour, 2.5, DASHES[number]))
    return figure(traces, "Age (yr)", M_AXIS, 340, yaxis={"rangemode": "tozero"}, showlegend=True)


def fitted_m_figure(values: list[FittedM]) -> go.Figure:
    """The density of each prior, and below it each fitted M with its 95% interval."""
    results = list(dict.fromkeys(fitted.result for fitted in values))
    ends = [float(result.prior.ppf(0.98)) for result in results]
    ends += [1.1 * (fitted.interval[1] if fitted.interval else fitted.m) for fitted in values]
    m = np.linspace(0, max(ends), 300)
    densities = [result.prior.pdf(m) for result in results]
    peak = max(float(density.max()) for density in densities) or 1
    traces = []
    for result, density, dash in zip(results, densities, DASHES, strict=False):
        traces.append(line(f"Prior: {result.sex}s" if result.sex else "Prior", m, density, MAIN, 2.5, dash))
    for number, fitted in enumerate(values):
        low, high = fitted.interval or (fitted.m, fitted.m)
        name = f"Fitted M: {fitted.sex}s" if fitted.sex else "Fitted M"
        colour = PALETTE[1 + number]
        traces.append(
            line(name, [fitted.m], [-0.08 * (1 + number) * peak], colour)
            | {
                "mode": "markers",
                "marker": {"color": colour, "size": 9, "symbol": ("circle", "diamond")[number]},
                "error_x": {
                    "array": [high - fitted.m],
                    "arrayminus": [fitted.m - low],
                    "visible": bool(fitted.sd),
                },
                "hovertemplate": "M = %{x:.3g}<extra>%{fullData.name}</extra>",
            }
        )
    yaxis = {"range": [-0.08 * (1 + len(values)) * peak, 1.05 * peak], "nticks": 5}
    return figure(traces, M_AXIS, "Density", 320, xaxis={"range": [0, m[-1]]}, yaxis=yaxis, showlegend=True)
