"""Every estimate with its interval."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.analysis.results import Result
from mtool_core.base.parsing import brief
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.estimates import Estimate
from mtool_core.priors.prior import Prior
from mtool_ui.figures.base import (
    FAMILY_COLOURS,
    MAIN,
    Shape,
    Spec,
    Trace,
    figure_spec,
    label,
    line,
    log_axis,
    tint,
)

_SYMBOLS = {"": "circle", "female": "circle", "male": "diamond"}
_DASHES = {"": "solid", "female": "solid", "male": "dot"}
_DENSITY_HEIGHT = 85  # pixels
_FLOOR = -0.7  # where the density stands, just above the first row
_SHIFTS = {"": 0, "female": -0.17, "male": 0.17}  # in rows, so that the sexes do not overlap
_SIDE_ROOM = 1.3  # the axis of M runs beyond the intervals by this factor
MOST_TALL_ROWS = 12
_LONGEST_NAME = 40  # characters


def estimates_figure(results: Sequence[Result], ids: Collection[str] | None = None) -> go.Figure:
    """The figure that `estimates_spec` describes."""
    return go.Figure(estimates_spec(results, ids))


def estimates_spec(results: Sequence[Result], ids: Collection[str] | None = None) -> Spec:
    """The estimates with these ids, or all, under each sex's prior."""
    rows = [
        (result.sex, row) for result in results for row in result.estimates if ids is None or row.id in ids
    ]
    return _rows_spec(rows, {result.sex: result.prior_if_any for result in results})


def rows_figure(rows: Sequence[tuple[str, Estimate]], priors: Mapping[str, Prior | None]) -> go.Figure:
    """One row for each estimator, with its M and 95% interval, under the density of each prior.

    `rows` pairs each estimate with its sex, and the keys of `priors` are sexes. One stock has the sex "".
    """
    return go.Figure(_rows_spec(rows, priors))


def _rows_spec(rows: Sequence[tuple[str, Estimate]], priors: Mapping[str, Prior | None]) -> Spec:
    names = _names_in_family_order(rows)
    positions = {key: position for position, key in enumerate(names)}
    existing_priors = {sex: prior for sex, prior in priors.items() if prior}
    low, high = _range_of_m(rows, existing_priors)
    left, right = low / _SIDE_ROOM, high * _SIDE_ROOM

    has_tall_rows = len(names) <= MOST_TALL_ROWS
    row_height = 35 if has_tall_rows else 17 + 5 * (len(priors) - 1)  # pixels
    labels = [_label_lines(name, has_tall_rows) for name in names.values()]
    if not has_tall_rows:  # the page shows no table beside so many rows
        labels = [[f"{name}: {_values_of(key, rows)}"] for key, (name,) in zip(names, labels, strict=True)]
    density_rows = _DENSITY_HEIGHT / row_height
    densities = _densities(existing_priors, left, right, density_rows)
    return figure_spec(
        densities + _family_traces(rows, positions, existing_priors),
        "M (1/yr), log scale",
        "",
        100 + row_height * len(names) + (_DENSITY_HEIGHT if densities else 40),
        xaxis=log_axis(low, high) | {"range": [math.log10(left), math.log10(right)]},
        yaxis=_row_axis(labels, density_rows, bool(densities)),
        margin={"l": _left_margin(labels), "t": 30},
        shapes=_prior_shapes(existing_priors),
        showlegend=True,
    )


def _names_in_family_order(rows: Sequence[tuple[str, Estimate]]) -> dict[str, str]:
    """The name of each estimator, by its id."""
    families = list(FAMILIES)
    estimates = sorted((row for _, row in rows), key=lambda row: families.index(row.family))
    return {row.id: row.name for row in estimates}


def _values_of(key: str, rows: Sequence[tuple[str, Estimate]]) -> str:
    """An estimator's M or, if it has several, the lowest and the highest."""
    values = [row.m for _, row in rows if row.id == key]
    return "–".join(dict.fromkeys([brief(min(values)), brief(max(values))]))


def _range_of_m(rows: Sequence[tuple[str, Estimate]], priors: Mapping[str, Prior]) -> tuple[float, float]:
    """The lowest and the highest end of all the 95% intervals."""
    drawn: list[Estimate | Prior] = [row for _, row in rows]
    drawn += priors.values()
    low = min((item.q025 for item in drawn), default=0.01)
    high = max((item.q975 for item in drawn), default=1)
    return low, high


def _family_traces(
    rows: Sequence[tuple[str, Estimate]], positions: Mapping[str, int], priors: Mapping[str, Prior]
) -> list[Trace]:
    """One trace for each family that has an estimate."""
    weighted = {sex: {part.id for part in prior.components} for sex, prior in priors.items()}
    traces = []
    for family in FAMILIES:
        members = [(sex, row) for sex, row in rows if row.family == family]
        if members:
            traces.append(_family_trace(family, members, positions, weighted))
    return traces


def _family_trace(
    family: str,
    members: list[tuple[str, Estimate]],
    positions: Mapping[str, int],
    weighted: Mapping[str, set[str]],
) -> Trace:
    colour = FAMILY_COLOURS[family]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": FAMILIES[family],
        "x": [row.m for _, row in members],
        "y": [positions[row.id] + _SHIFTS[sex] for sex, row in members],
        "text": [label(f"{row.name} {sex}") for sex, row in members],
        "marker": {
            "color": colour,
            "size": 10,
            "symbol": [_symbol(sex, row.id, weighted) for sex, row in members],
            "line": {"width": 2, "color": colour},
        },
        "error_x": {
            "array": [row.q975 - row.m for _, row in members],
            "arrayminus": [row.m - row.q025 for _, row in members],
            "color": tint(colour, 0.7),
            "width": 0,
        },
        "hovertemplate": "%{text}<br>M = %{x:.3g}<extra></extra>",
    }


def _symbol(sex: str, estimator: str, weighted: Mapping[str, set[str]]) -> str:
    """An open symbol has no weight in its sex's prior. `weighted` has the ids in the prior of each sex that has one."""
    if sex in weighted and estimator not in weighted[sex]:
        return f"{_SYMBOLS[sex]}-open"
    return _SYMBOLS[sex]


def _prior_shapes(priors: Mapping[str, Prior]) -> list[Shape]:
    """A band for each prior's 95% interval, and a line for its median."""
    full_height = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shapes: list[Shape] = []
    for sex, prior in priors.items():
        band = {
            "type": "rect",
            "x0": prior.q025,
            "x1": prior.q975,
            "fillcolor": tint(MAIN, 0.13),
            "line": {"width": 0},
        }
        style = {"color": MAIN, "width": 2, "dash": _DASHES[sex]}
        median = {"type": "line", "x0": prior.median, "x1": prior.median, "line": style}
        shapes += [full_height | band, full_height | median]
    return shapes


def _densities(priors: Mapping[str, Prior], low: float, high: float, height_in_rows: float) -> list[Trace]:
    """The density of ln M for each prior, so that areas are probabilities on the log axis."""
    curves = {}
    for sex, prior in priors.items():
        m = np.union1d(np.geomspace(low, high, 80), prior.ppf(np.linspace(0.01, 0.99, 50)))
        curves[sex] = m, m * prior.pdf(m)  # the density of ln M is M times the density of M
    peak = max((density.max() for _, density in curves.values()), default=0)

    filled = {"fill": "toself", "fillcolor": tint(MAIN, 0.2), "showlegend": False, "hoverinfo": "skip"}
    traces = []
    for sex, (m, density) in curves.items():
        if density.any():
            # The outline starts and ends on the floor. The y axis runs downwards, so heights are subtracted.
            x = np.r_[m[0], m, m[-1]]
            y = _FLOOR - np.r_[0, density, 0] * height_in_rows / peak
            traces.append(line("Prior", x, y, MAIN, 2, _DASHES[sex]) | filled)
    return traces


def _row_axis(labels: list[list[str]], density_rows: float, has_density: bool) -> dict[str, Any]:
    """The y axis, which runs downwards: the density, and then the estimators at 0, 1, 2 and so on."""
    texts = ["<br>".join(map(label, lines)) for lines in labels]
    top = _FLOOR - 1.05 * density_rows if has_density else _FLOOR
    return {
        "tickvals": [*range(len(labels)), _FLOOR - density_rows / 2],
        "ticktext": [*texts, "Prior's density"],
        "range": [len(labels) - 0.4, top],
        "showgrid": False,
        "zeroline": False,
    }


def _left_margin(labels: list[list[str]]) -> int:
    """Room in pixels for the longest line of any label, at 6 pixels a character."""
    lengths = [len(text) for lines in labels for text in lines]
    return 53 + 6 * max([len("Prior's density"), *lengths])


def _label_lines(name: str, has_tall_rows: bool) -> list[str]:
    """In a tall row a label breaks before its bracket, so that a phone has room for the chart itself."""
    short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    return re.split(r" (?=\()", short, maxsplit=1) if has_tall_rows else [short]
