"""Each fit to specimens, over the fish."""

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from mtool_core.base.arrays import Array
from mtool_core.specimens.curves import predicted
from mtool_core.specimens.fish import Specimens
from mtool_core.specimens.fitting import COLUMNS
from mtool_core.specimens.record import Fits, Relation
from mtool_core.specimens.topics import Topic
from mtool_ui.figures.base import DASHES, PALETTE, Trace, figure, label, line, tint

_AXES: dict[Topic, tuple[str, str]] = {
    "growth": ("Age (yr)", "Length (cm)"),
    "maturity_length": ("Length (cm)", "Share mature"),
    "maturity_age": ("Age (yr)", "Share mature"),
    "weight": ("Length (cm)", "Weight (g)"),
    "sex_ratio": ("Age (yr)", "Share female"),
}
_SYMBOLS = ("circle", "diamond")
MOST_DRAWN = 1500  # fish of one sex in one chart


def specimen_figures(fits: Fits, fish: Specimens | None = None) -> dict[Topic, go.Figure]:
    """A chart for each topic that was fitted. Without the fish, their class means stand for them."""
    figures = {}
    for topic, axes in _AXES.items():
        if topic == "sex_ratio":
            relations = [("", fits.sex_ratio)]
        else:
            relations = [(group.sex, group.relations.get(topic)) for group in fits.of_the_stock]
        traces = []
        for number, (sex, relation) in enumerate(relations):
            if relation and relation.means:
                traces += _traces(topic, relation, sex, number % 2, fish.of(sex) if fish else None)
        if traces:
            figures[topic] = figure(traces, *axes, height=320, yaxis={"rangemode": "tozero"})
    return figures


def _traces(topic: Topic, relation: Relation, sex: str, style: int, fish: Specimens | None) -> list[Trace]:
    """The points and the fitted curve of one group. `style` is 0 or 1, and tells the sexes apart."""
    colour, symbol, dash = PALETTE[style], _SYMBOLS[style], DASHES[style]
    name = f"{sex.capitalize()}s" if sex else "Fit"
    points = {"mode": "markers", "showlegend": not sex, "legendgroup": sex}
    is_share = _AXES[topic][1].startswith("Share")  # a single fish is then 0 or 1, so the means are needed
    x, y = np.array(relation.means).T
    traces = []
    if fish is None or is_share:
        marker = {"color": colour, "size": 8, "symbol": symbol}
        traces.append({"x": x, "y": y, "name": "Class means", "marker": marker} | points)
    if fish is not None:
        x, y = fish.having(*COLUMNS[topic])[:2]
        drawn = _evenly_spread(x)
        marker = {"color": tint(colour, 0.35), "size": 5, "symbol": symbol}
        title = label(name) if sex else "Fish"
        traces.append({"x": x[drawn], "y": y[drawn], "name": title, "marker": marker} | points)
    grid = np.linspace(x.min(), x.max(), 100)
    curve = line(name, grid, predicted(topic, relation, grid), colour, 2.5, dash)
    return [*traces, curve | {"legendgroup": sex}]


def _evenly_spread(x: Array) -> NDArray[np.intp]:
    """The positions of at most MOST_DRAWN fish, taken at even steps from the lowest x to the highest."""
    ranks = np.linspace(0, len(x) - 1, min(len(x), MOST_DRAWN)).astype(int)
    return np.argsort(x, kind="stable")[ranks]
