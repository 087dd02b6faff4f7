"""Charts of direct estimates: each fit, and the prior beside the likelihood and the posterior."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.base.arrays import Array
from mtool_core.direct.fit import Fit
from mtool_core.direct.methods import RECORDS
from mtool_core.direct.updating import DirectEstimate, log_likelihood
from mtool_core.priors.prior import Prior
from mtool_ui.figures.base import DASHES, GREY, M_AXIS, MAIN, PALETTE, figure, line, tint

HIGHEST_RISE = 20  # of a profile's negative log-likelihood, in its chart
_LINE_COLOURS = [colour for colour in PALETTE if colour != GREY]  # grey is kept for the data
_MOST_LINES = 14


def fit_figure(
    points: tuple[Array, Array] | None,
    lines: dict[str, tuple[Array, Array]],
    axes: tuple[str, str],
    **layout: Any,
) -> go.Figure:
    """The data as points, and each fitted line under its name. `axes` holds the titles of x and y."""
    marks = {"mode": "markers", "name": "Data", "marker": {"color": GREY, "size": 9}}
    traces = [{"x": points[0], "y": points[1]} | marks] if points else []
    for number, (name, (x, y)) in enumerate(list(lines.items())[:_MOST_LINES]):
        colour = _LINE_COLOURS[number % len(_LINE_COLOURS)]
        traces.append(line(name, x, y, colour, dash=DASHES[number % len(DASHES)]))
    return figure(traces, *axes, **layout)


def catch_figure(ages: Array, catch: Array, lines: dict[str, tuple[Array, Array]]) -> go.Figure:
    """Catch on a log scale. Dragging across it selects ages."""
    return fit_figure(
        (ages[catch > 0], catch[catch > 0]),
        lines,
        ("Age (yr)", "Catch (number or rate, log scale)"),
        xaxis={"fixedrange": False},
        yaxis={"type": "log", "dtick": "D2", "minorloglabels": "complete"},
        dragmode="select",
        selectdirection="h",
    )


def _profile_figure(fit: Fit, axes: tuple[str, str]) -> go.Figure:
    """For a fit whose points are its own likelihood profile, and so are not drawn as data."""
    # A steep end must not flatten the part near the minimum.
    top = min(1.05 * float(fit.points[1].max()), HIGHEST_RISE)
    return fit_figure(None, fit.lines, axes, yaxis={"range": [-0.02 * top, top]})


def method_figure(method: str, fit: Fit) -> go.Figure:
    """The main chart of a direct method's fit."""
    record = RECORDS[method]
    axes = fit.axes or record.axes
    if record.chart == "log_catch":
        return catch_figure(*fit.points, fit.lines)
    if record.chart == "profile":
        return _profile_figure(fit, axes)
    return fit_figure(fit.points, fit.lines, axes)


def further_figures(fit: Fit) -> dict[str, go.Figure]:
    """The charts that a fit has besides its main one, by their titles."""
    return {title: fit_figure(*chart, height=300) for title, chart in fit.charts.items()}


def updating_figure(prior: Prior, used: list[DirectEstimate], posterior: Prior) -> go.Figure:
    """The prior, the likelihood and the posterior. Each peaks at 1, as a likelihood has no scale of its own."""
    upper_ends = [estimate.rate.high or estimate.rate.value for estimate in used]
    high = 1.15 * max(prior.q975, posterior.q975, *upper_ends)
    # The posterior's quantiles add points where it is narrow.
    x = np.union1d(np.linspace(high / 500, high, 400), posterior.ppf(np.linspace(0.001, 0.999, 100)))
    log_likelihoods = log_likelihood(used, x)

    def relative_to_peak(y: Array) -> Array:
        return y / (y.max() or 1)

    traces = [
        line("Prior", x, relative_to_peak(prior.pdf(x)), MAIN, dash="dash"),
        line("Likelihood", x, np.exp(log_likelihoods - log_likelihoods.max()), PALETTE[4], dash="dot"),
        line("Posterior", x, relative_to_peak(posterior.pdf(x)), PALETTE[2])
        | {"fill": "tozeroy", "fillcolor": tint(PALETTE[2], 0.2)},
    ]
    return figure(traces, M_AXIS, "Density relative to its peak")
