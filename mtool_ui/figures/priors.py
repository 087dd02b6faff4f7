"""Densities of priors."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mtool_core.base.arrays import Array
from mtool_core.estimators import FAMILIES
from mtool_core.priors.caveats import Source
from mtool_core.priors.distributions import Mixture
from mtool_core.priors.prior import Prior
from mtool_ui.figures.base import FAMILY_COLOURS, GREY, M_AXIS, MAIN, Spec, Trace, figure_spec, line, tint

_DASHES = ("dash", "dot", "dashdot", "longdash", "longdashdot", "solid")
_MOST_STRETCH = 2  # of each axis, to take in other curves
_MOST_COMPONENTS = 200  # that are drawn
_POINTS_IN_A_COMPONENT = 61
_ALL_THE_WEIGHT = 1 - 1e-9  # 1, apart from rounding
_HOVER = "M = %{x:.3g}<extra>%{fullData.name}</extra>"


def density_figure(prior: Prior, others: Mapping[str, Prior] | None = None, name: str = "") -> go.Figure:
    """The figure that `density_spec` describes."""
    return go.Figure(density_spec(prior, others, name))


def density_spec(prior: Prior, others: Mapping[str, Prior] | None = None, name: str = "") -> Spec:
    """The prior with its components, median, mean and 95% interval, and other priors beside it.

    The axes are the prior's own: another curve that is far taller or wider is cut, and does not flatten it.
    """
    others = others or {}
    end = end_of_axis(prior, others)
    # The prior's quantiles add points where it is narrow.
    m = np.unique(np.concatenate([np.linspace(0, end, 120), prior.ppf(np.linspace(0.001, 0.975, 80))]))
    density = prior.pdf(m)
    if not density.any():  # every component is a single value, with no spread
        spikes = []
        if prior.method == "mixture" and isinstance(prior.distribution, Mixture):
            spikes = _components(prior, prior.distribution, 1.0)
        return _framed([*spikes, _interval(prior, name, 1.0)], "Weight", end, 1.0, 1.0)

    peak = float(density.max())
    # By `meta`, assets/weight_table.js finds the traces that follow a slider.
    filled = {"fill": "tozeroy", "fillcolor": tint(MAIN, 0.1), "meta": "prior"}
    traces: list[Trace] = [_line(name or prior.kind.capitalize(), m, density, MAIN, 3) | filled]
    for (title, other), dash in zip(others.items(), _DASHES, strict=False):
        traces.append(_line(title, m, other.pdf(m), GREY, 2, dash))
    highest_peak = max(trace["y"].max() for trace in traces)
    traces += _parts(prior, m, peak)
    traces.append(_interval(prior, name, peak))
    return _framed(traces, "Density", end, peak, highest_peak)


def end_of_axis(prior: Prior, others: Mapping[str, Prior] | None = None) -> float:
    """The highest M in the chart. It takes in the other priors and the weighted sources, within a limit."""
    prior_end = float(prior.ppf(0.98)) * 1.15
    ends = [prior_end]
    ends += [other.q975 for other in (others or {}).values()]
    ends += [1.5 * source.m for source in prior.sources if source.weight]
    return min(max(ends), _MOST_STRETCH * prior_end)


def _framed(traces: list[Trace], y_title: str, end: float, peak: float, highest_peak: float) -> Spec:
    """`peak` is the prior's own, and `highest_peak` that of all the priors. The room below 0 is for the interval."""
    top = 1.05 * min(highest_peak, _MOST_STRETCH * peak)
    return figure_spec(
        traces,
        M_AXIS,
        y_title,
        360,
        xaxis={"range": [0, end]},
        yaxis={"range": [-0.2 * peak, top], "nticks": 5},
        showlegend=True,
    )


def _line(name: str, x: Any, y: Any, colour: str, width: float = 1.5, dash: str = "solid") -> Trace:
    return line(name, x, y, colour, width, dash) | {"hovertemplate": _HOVER}


def _parts(prior: Prior, m: Array, peak: float) -> list[Trace]:
    """The distributions that the prior was made from. A single one is left out, as it would only trace the prior."""
    traces = []
    if len(prior.components) > 1:
        if prior.method == "mixture" and isinstance(prior.distribution, Mixture):
            traces += _components(prior, prior.distribution, peak)
        elif prior.method == "inverse-variance":
            traces += _components(prior, _factors(prior), peak)
    for source in prior.sources:
        if source.sd_log and 0 < source.weight < _ALL_THE_WEIGHT:
            traces.append(_source(source, m))
    return traces


def _components(prior: Prior, mixture: Mixture, peak: float) -> list[Trace]:
    """One trace per family. A component with no spread is a spike, whose height is its weight times `peak`."""
    m, densities = mixture.component_curves(_POINTS_IN_A_COMPONENT)
    gap = [np.nan]  # plotly breaks a line here
    traces = []
    for family, title in FAMILIES.items():
        xs: list[Any] = []
        ys: list[Any] = []
        for column, component in enumerate(prior.components[:_MOST_COMPONENTS]):
            if component.family != family:
                continue
            if component.sd_log:
                xs += [m[:, column], gap]
                ys += [densities[:, column], gap]
            else:
                xs += [[component.m, component.m], gap]
                ys += [[0, component.weight * peak], gap]
        if xs:
            trace = _line(title, np.concatenate(xs), np.concatenate(ys), FAMILY_COLOURS[family])
            traces.append(trace | {"meta": family})
    return traces


def _factors(prior: Prior) -> Mixture:
    """The distributions that an inverse-variance prior multiplies, each at its full height."""
    m, sd_log = np.array([(component.m, component.sd_log) for component in prior.components]).T
    is_normal = isinstance(prior.distribution, Mixture) and prior.distribution.normal
    return Mixture(m, sd_log, np.ones(len(m)), is_normal)


def _source(source: Source, m: Array) -> Trace:
    """A family of a pooled prior, as its own lognormal."""
    density = Mixture(np.array([source.m]), np.array([source.sd_log]), np.ones(1)).pdf(m)
    return _line(source.name, m, density, FAMILY_COLOURS[source.family], 2)


def _interval(prior: Prior, name: str, peak: float) -> Trace:
    """A bar under the curve for the 95% interval, with the median and the mean marked on it."""
    title = f"95% interval ({name.lower()})" if name else "95% interval"
    bar = _line(title, [prior.q025, prior.median, prior.mean, prior.q975], [-0.05 * peak] * 4, MAIN, 2)
    sides = ["bottom left", "bottom right"]  # the two words point away from each other
    if prior.median > prior.mean:
        sides.reverse()
    return bar | {
        "mode": "lines+markers+text",
        "marker": {
            "symbol": ["line-ns-open", "circle", "diamond", "line-ns-open"],
            "size": 10,
            "color": MAIN,
        },
        "text": ["", "median", "mean", ""],
        "textposition": ["bottom center", *sides, "bottom center"],
        "cliponaxis": False,
        "meta": "interval",
    }
