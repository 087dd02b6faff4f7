"""A Stock Synthesis model's M beside mtool's."""

import plotly.graph_objects as go

from mtool_core.ss3.model import Sex, Ss3Model
from mtool_ui.figures.base import DASHES, GREY, M_AXIS, MAIN, figure, line


def model_figure(model: Ss3Model, new: dict[str, Sex] | None = None) -> go.Figure:
    """`new` is what the edited file holds."""
    traces = []
    for whose, sexes, colour in (("The model now", model.sexes, GREY), ("With mtool's M", new or {}, MAIN)):
        for at, (sex, one) in enumerate(sexes.items()):
            if one.m_at_age is not None:
                name = f"{whose}: {sex}s" if len(sexes) > 1 else whose
                traces.append(line(name, model.ages, one.m_at_age, colour, 2.5, DASHES[at]))
    return figure(traces, "Age (yr)", M_AXIS, 340, yaxis={"rangemode": "tozero"}, showlegend=True)
