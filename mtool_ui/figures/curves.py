"""M at age or length, survivorship, and M by year and age."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.base.arrays import Array
from mtool_core.schedules.curves import Curve, Schedule
from mtool_core.schedules.over_time import YearByAge
from mtool_core.schedules.survivorship import Survivorship
from mtool_ui.figures.base import DASHES, GREY, M_AXIS, MAIN, PALETTE, Shape, Trace, figure, line, tint

AXES = {"age": "Age (yr)", "length": "Length (cm)"}
_HEADROOM = (
    2  # the axis ends at this multiple of the highest M, so that a wide band does not flatten the curves
)
_MOST_MARKERS = 15  # a curve with more points is drawn as a plain line
_MARK = {"color": GREY, "dash": "dot", "width": 1.5}


def _line(x: Array, y: Array, name: str, colour: str, width: float = 2, dash: str = "solid") -> Trace:
    mode = "lines" if len(x) > _MOST_MARKERS else "lines+markers"
    return line(name, x, y, colour, width, dash) | {"mode": mode, "hovertemplate": "%{y:.3g}"}


def _band(x: Array, low: Array, high: Array, colour: str) -> Trace:
    kept = ~np.isnan(low)
    return {
        "type": "scatter",
        "x": np.r_[x[kept], x[kept][::-1]],
        "y": np.r_[low[kept], high[kept][::-1]],
        "name": "95% band",
        "mode": "none",
        "fill": "toself",
        "fillcolor": tint(colour, 0.25),
        "hoverinfo": "skip",
    }


def _mark(first: float, last: float, text: str, axis: str = "x") -> Shape:
    """A labelled range of the x axis, or a line where the range is one point."""
    place = {"xref": axis, "x0": first, "x1": last, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    if first == last:
        words = {
            "text": f"{text} ",
            "textposition": "end",
            "textangle": 0,
            "xanchor": "right",
            "yanchor": "top",
        }
        return place | {"type": "line", "line": _MARK, "label": words}
    words = {"text": text, "textposition": "top right"}
    return place | {"type": "rect", "fillcolor": tint(GREY, 0.12), "line": {"width": 0}, "label": words}


def _scaling_marks(schedule: Schedule, axis: str) -> list[Shape]:
    """Where the curves are scaled, if that lies on the chart."""
    anchor = next((curve.anchor for curve in schedule.curves if curve.anchor), None)
    if anchor is None:
        return []
    is_scaled_at_a_length = anchor.ages is None
    if is_scaled_at_a_length != (schedule.axis == "length"):
        return []
    span = np.array([anchor.length]) if anchor.ages is None else anchor.ages
    first = max(span[0], schedule.x[0])
    last = min(span[-1], schedule.x[-1])
    return [_mark(first, last, f"Scaled {anchor}", axis)] if first <= last else []


def curves_figure(schedules: dict[str, Schedule], log: bool = False) -> go.Figure:
    """One panel per sex (the key, or "" for one stock), on a shared scale of M."""
    curves = [curve for schedule in schedules.values() for curve in schedule.curves]
    curve_ids = list(dict.fromkeys(curve.id for curve in curves))
    traces: list[Trace] = []
    shapes: list[Shape] = []
    x_axes = {}
    for panel, (sex, schedule) in enumerate(schedules.items()):
        axis, axis_key = ("x", "xaxis") if panel == 0 else ("x2", "xaxis2")
        in_legend = {trace["name"] for trace in traces}
        for trace in _panel_traces(schedule, curve_ids):
            name = trace["name"]
            traces.append(trace | {"xaxis": axis, "legendgroup": name, "showlegend": name not in in_legend})
        shapes += _scaling_marks(schedule, axis)
        x_axes[axis_key] = _panel_axis(schedule, sex, panel, len(schedules))

    y_axis = {"type": "log", "dtick": "D2"} if log else _linear_m_axis(curves, traces)
    if "range" in y_axis:
        for band in filter(_is_band, traces):
            band["name"] = "95% band, cut at the top"
    return figure(traces, "", M_AXIS, 400, yaxis=y_axis, shapes=shapes, hovermode="x unified", **x_axes)


def _panel_traces(schedule: Schedule, curve_ids: list[str]) -> list[Trace]:
    """One sex's curves, and the band of the main one. A curve's place in `curve_ids` sets its style."""
    traces = []
    for curve in schedule.curves:
        # When the colours run out they are used again, with another dash.
        repeat, colour_number = divmod(curve_ids.index(curve.id), len(PALETTE))
        colour = MAIN if curve.id == "mean" else PALETTE[colour_number]
        dash = DASHES[repeat % len(DASHES)]
        is_main = curve is schedule.main
        if is_main and curve.low is not None and curve.high is not None:
            traces.append(_band(schedule.x, curve.low, curve.high, colour))
        width = 3.5 if is_main else 2
        traces.append(_line(schedule.x, curve.m, _legend_name(curve), colour, width, dash))
    return traces


def _legend_name(curve: Curve) -> str:
    if curve.id == "mean":
        return "Mean"
    return f"{curve.name}, scaled" if curve.anchor else curve.name


def _panel_axis(schedule: Schedule, sex: str, panel: int, panel_count: int) -> dict[str, Any]:
    """The x axis of one panel. Two panels each take 48% of the width."""
    title = AXES[schedule.axis]
    return {
        "title": {"text": f"{title}, {sex}s" if sex else title},
        "domain": [0, 1] if panel_count == 1 else [0.52 * panel, 0.48 + 0.52 * panel],
        "anchor": "y",
        "fixedrange": True,
    }


def _is_band(trace: Trace) -> bool:
    return "fill" in trace


def _linear_m_axis(curves: list[Curve], traces: list[Trace]) -> dict[str, Any]:
    """An axis from 0. It has a fixed range only if a band rises so high that it must be cut."""
    top = _HEADROOM * max(np.nanmax(curve.m) for curve in curves)
    if any(band["y"].max() > top for band in filter(_is_band, traces)):
        return {"range": [0, top]}
    return {"rangemode": "tozero"}


def first_age_figure(schedule: Schedule, curves: dict[float, Curve]) -> go.Figure:
    """The curves that different first ages give. The keys of `curves` are those ages."""
    traces = [
        _line(schedule.x, curve.m, f"From age {age:.3g}", colour)
        for (age, curve), colour in zip(curves.items(), PALETTE, strict=False)
    ]
    return figure(
        traces, AXES[schedule.axis], M_AXIS, 340, yaxis={"rangemode": "tozero"}, hovermode="x unified"
    )


def survivorship_figure(cohort: Survivorship) -> go.Figure:
    """The proportion of a cohort that is alive at each age, with maturity and tmax marked."""
    marks = {"Maturity": cohort.maturity, "tmax": cohort.tmax}
    # One tick for each power of ten, unless that would give too few ticks or too many.
    tick_step = 1 if 1e-8 < cohort.alive[-1] < 0.05 else None
    return figure(
        [_line(cohort.ages, cohort.alive, "Alive", MAIN, 3)],
        AXES["age"],
        "Proportion alive (log scale)",
        320,
        yaxis={"type": "log", "tickformat": ".1~g", "dtick": tick_step},
        hovermode="x unified",
        shapes=[_mark(age, age, text) for text, age in marks.items() if age is not None],
    )


def year_by_age_figure(matrix: YearByAge, highest: float) -> go.Figure:
    """A heat map of M. Its colours run from 0 to `highest`, so that the sexes can share a scale."""
    trace = {
        "type": "heatmap",
        "x": matrix.years,
        "y": matrix.ages,
        "z": matrix.m.T,
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": "M (1/yr)"}},
        "hoverongaps": False,
        "zmin": 0,
        "zmax": highest,
        "hovertemplate": "%{x}, age %{y}: M %{z:.3g}<extra></extra>",
    }
    return figure(
        [trace], "Year", AXES["age"], xaxis={"tickformat": "d", "dtick": 1 + len(matrix.years) // 10}
    )
