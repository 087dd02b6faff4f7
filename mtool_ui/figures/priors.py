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
from mtool_ui.figures.base import FAMILY_COLOURS, GREY, M_AXIS, MAIN, figure, line, tint

_DASHES = ("dash", "dot", "dashdot", "longdash", "longdashdot", "solid")
_MOST_STRETCH = 2  # of each axis, to take in other curves
_HOVER = "M = %{x:.3g}<extra>%{fullData.name}</extra>"


def _line(name: str, x: Any, y: Any, colour: str, width: float = 1.5, dash: str = "solid") -> dict[str, Any]:
    return line(name, x, y, colour, width, dash) | {"hovertemplate": _HOVER}


def _components(prior: Prior, mixture: Mixture, x: Array, top: float) -> list[dict[str, Any]]:
    """One trace per family, with gaps between its components. A point is a spike as tall as its weight."""
    densities, traces = mixture.component_pdf(x), []
    for family, title in FAMILIES.items():
        xs: list[Any] = []
        ys: list[Any] = []
        for at, part in enumerate(prior.components[:200]):
            if part.family == family:
                xs += [x if part.sd_log else [part.m] * 2, [np.nan]]
                ys += [densities[:, at] if part.sd_log else [0, part.weight * top], [np.nan]]
        if xs:
            traces.append(_line(title, np.concatenate(xs), np.concatenate(ys), FAMILY_COLOURS[family]))
    return traces


def _factors(prior: Prior) -> Mixture:
    """The distributions that a product multiplies, each at its full height."""
    m, sd = np.array([(part.m, part.sd_log) for part in prior.components]).T
    return Mixture(
        m, sd, np.ones(len(m)), isinstance(prior.distribution, Mixture) and prior.distribution.normal
    )


def _source(source: Source, x: Array) -> dict[str, Any]:
    """A family of a pooled prior, as its own lognormal."""
    density = Mixture(np.array([source.m]), np.array([source.sd_log]), np.ones(1)).pdf(x)
    return _line(source.name, x, density, FAMILY_COLOURS[source.family], 2)


def density_figure(prior: Prior, others: Mapping[str, Prior] | None = None, name: str = "") -> go.Figure:
    """The prior with its components, median, mean and 95% interval, and other priors beside it.

    The axes are the prior's own: another curve that is far taller or wider is cut, and does not flatten it.
    """
    others, own_end = others or {}, float(prior.ppf(0.98)) * 1.15
    ends = [
        *(other.q975 for other in others.values()),
        *(1.5 * source.m for source in prior.sources if source.weight),
    ]
    end = min(max([own_end, *ends]), _MOST_STRETCH * own_end)
    x = np.unique(np.concatenate([np.linspace(0, end, 120), prior.ppf(np.linspace(0.001, 0.975, 80))]))
    density = prior.pdf(x)
    only_points = not density.any()
    top = 1.0 if only_points else float(density.max())
    traces: list[dict[str, Any]] = []
    if not only_points:
        traces.append(
            _line(name or prior.kind.capitalize(), x, density, MAIN, 3)
            | {"fill": "tozeroy", "fillcolor": tint(MAIN, 0.1)}
        )
    for (title, other), dash in zip(others.items(), _DASHES, strict=False):
        if not only_points:
            traces.append(_line(title, x, other.pdf(x), GREY, 2, dash))
    peak = max([top, *(trace["y"].max() for trace in traces)])
    if (
        prior.method == "mixture"
        and isinstance(prior.distribution, Mixture)
        and (only_points or len(prior.components) > 1)
    ):
        traces += _components(prior, prior.distribution, x, top)
    if prior.method == "inverse-variance" and len(prior.components) > 1 and not only_points:
        traces += _components(prior, _factors(prior), x, top)
    if not only_points:  # a source with all the weight would only trace the prior
        traces += [_source(one, x) for one in prior.sources if one.sd_log and 0 < one.weight < 1 - 1e-9]
    marks = _line(
        f"95% interval ({name.lower()})" if name else "95% interval",
        [prior.q025, prior.median, prior.mean, prior.q975],
        [-0.05 * top] * 4,
        MAIN,
        2,
    )
    symbols = {"symbol": ["line-ns-open", "circle", "diamond", "line-ns-open"], "size": 10, "color": MAIN}
    sides = ["bottom left", "bottom right"]
    if prior.median > prior.mean:
        sides.reverse()
    words = {
        "text": ["", "median", "mean", ""],
        "textposition": ["bottom center", *sides, "bottom center"],
        "cliponaxis": False,
    }
    traces.append(marks | words | {"mode": "lines+markers+text", "marker": symbols})
    return figure(
        traces,
        M_AXIS,
        "Weight" if only_points else "Density",
        360,
        xaxis={"range": [0, end]},
        yaxis={"range": [-0.2 * top, 1.05 * min(peak, _MOST_STRETCH * top)], "nticks": 5},
        showlegend=True,
    )
