"""A Stock Synthesis model's M beside mtool's."""

import plotly.graph_objects as go

from mtool_core.ss3.model import Sex, Ss3Model
from mtool_ui.figures.base import DASHES, GREY, M_AXIS, MAIN, figure, line


def model_figure(model: Ss3Model, new: dict[str, Sex] | None = None) -> go.Figure:
    """M at age in the model, and beside it `new`, which is what the edited file holds."""
    traces = []
    for title, sexes, colour in (("The model now", model.sexes, GREY), ("With mtool's M", new or {}, MAIN)):
        for number, (sex_name, sex) in enumerate(sexes.items()):
            if sex.m_at_age is not None:
                name = f"{title}: {sex_name}s" if len(sexes) > 1 else title
                traces.append(line(name, model.ages, sex.m_at_age, colour, 2.5, DASHES[number]))
    return figure(traces, "Age (yr)", M_AXIS, 340, yaxis={"rangemode": "tozero"}, showlegend=True)
