"""Each fit to specimens, over the fish."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.specimens.curves import predicted
from mtool_core.specimens.fish import Specimens
from mtool_core.specimens.fitting import COLUMNS
from mtool_core.specimens.record import Fits, Relation
from mtool_core.specimens.topics import Topic
from mtool_ui.figures.base import DASHES, PALETTE, figure, label, line, tint

_AXES: dict[Topic, tuple[str, str]] = {
    "growth": ("Age (yr)", "Length (cm)"),
    "maturity_length": ("Length (cm)", "Share mature"),
    "maturity_age": ("Age (yr)", "Share mature"),
    "weight": ("Length (cm)", "Weight (g)"),
    "sex_ratio": ("Age (yr)", "Share female"),
}
MOST_DRAWN = 1500  # fish of one sex in one chart


def specimen_figures(fits: Fits, fish: Specimens | None = None) -> dict[Topic, go.Figure]:
    """Without the fish, their class means stand for them."""
    figures = {}
    for topic, axes in _AXES.items():
        parts = [(group.sex, group.relations.get(topic)) for group in fits.of_the_stock]
        traces = []
        for at, (sex, relation) in enumerate([("", fits.sex_ratio)] if topic == "sex_ratio" else parts):
            if relation and relation.means:
                traces += _traces(topic, relation, sex, at, fish.of(sex) if fish else None)
        if traces:
            figures[topic] = figure(traces, *axes, height=320, yaxis={"rangemode": "tozero"})
    return figures


def _traces(
    topic: Topic, relation: Relation, sex: str, at: int, fish: Specimens | None
) -> list[dict[str, Any]]:
    colour, name = PALETTE[at % 2], f"{sex.capitalize()}s" if sex else "Fit"
    marks = {"mode": "markers", "showlegend": not sex, "legendgroup": sex}
    symbol, is_share = ("circle", "diamond")[at % 2], _AXES[topic][1].startswith("Share")
    x, y = np.array(relation.means).T
    traces = []
    if fish is None or is_share:
        style = {"color": colour, "size": 8, "symbol": symbol}
        traces.append({"x": x, "y": y, "name": "Class means", "marker": style} | marks)
    if fish is not None:
        x, y = fish.having(*COLUMNS[topic])[:2]
        some = np.argsort(x, kind="stable")[np.linspace(0, len(x) - 1, min(len(x), MOST_DRAWN)).astype(int)]
        style = {"color": tint(colour, 0.35), "size": 5, "symbol": symbol}
        traces.append(
            {"x": x[some], "y": y[some], "name": label(name if sex else "Fish"), "marker": style} | marks
        )
    along = np.linspace(x.min(), x.max(), 100)
    curve = line(name, along, predicted(topic, relation, along), colour, 2.5, DASHES[at % 2])
    return [*traces, curve | {"legendgroup": sex}]
