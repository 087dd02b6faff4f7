"""The figure for each of the library's results, behind `mtool_ui.plot`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

import mtool_core as mt
from mtool_core.analysis.batch import Batch
from mtool_core.base.errors import InputError, unknown
from mtool_core.direct.fit import Fit
from mtool_core.specimens.record import Fits
from mtool_core.ss3.model import Ss3Model
from mtool_ui.figures.batch import stocks_figure
from mtool_ui.figures.curves import curves_figure
from mtool_ui.figures.direct import method_figure
from mtool_ui.figures.estimates import estimates_figure, rows_figure
from mtool_ui.figures.priors import density_figure
from mtool_ui.figures.specimens import specimen_figures
from mtool_ui.figures.ss3 import model_figure

MOST_STOCKS = 200


def figure_of(result: Any, what: str) -> go.Figure:
    """The figure that `mtool_ui.plot` returns. See there for the arguments."""
    if isinstance(result, mt.Result):
        result = [result]
    return _figure(result, what).update_layout(template="plotly_white")


def _is_an_analysis(result: Any) -> bool:
    """Whether this is what `analyse` returns: one result, or one for each sex."""
    if not isinstance(result, list | tuple) or len(result) not in (1, 2):
        return False
    return all(isinstance(item, mt.Result) for item in result)


def _figure(result: Any, what: str) -> go.Figure:
    if _is_an_analysis(result):
        return _of_an_analysis(result, what or "prior")
    if isinstance(result, Fits):
        return _of_specimens(result, what)
    if what:
        raise InputError(
            "This result has only one chart, so remove the argument `what`. "
            "That argument is only for the results of analyse() and fit(), which have several charts."
        )
    if isinstance(result, mt.Prior):
        return density_figure(result)
    if isinstance(result, mt.Estimates):
        return rows_figure([("", row) for row in result], {"": None})
    if isinstance(result, mt.Schedule):
        return curves_figure({"": result})
    if isinstance(result, Fit):
        return method_figure(result.method, result)
    if isinstance(result, Ss3Model):
        return model_figure(result)
    if isinstance(result, Batch):
        return _of_stocks(result)
    raise InputError(
        f"mtool cannot plot a {type(result).__name__}. Give one result of mtool, as in plot(mt.prior(tmax=28))."
    )


def _of_an_analysis(sexes: Sequence[mt.Result], what: str) -> go.Figure:
    if what == "prior":
        first, *rest = sexes
        return density_figure(first.final, {_plural(result): result.final for result in rest}, _plural(first))
    if what == "estimates":
        used = {key for result in sexes if result.prior_if_any for key in result.prior.estimators}
        return estimates_figure(sexes, used or None)
    if what == "curve":
        return curves_figure({result.sex: result.schedule for result in sexes})
    raise unknown("chart", what, ["prior", "estimates", "curve"])


def _plural(result: mt.Result) -> str:
    return f"{result.sex.capitalize()}s" if result.sex else ""


def _of_specimens(fits: Fits, what: str) -> go.Figure:
    figures = {str(topic): figure for topic, figure in specimen_figures(fits).items()}
    if not figures:
        raise InputError("No curve was fitted to these fish, so there is nothing to draw.")
    if what and what not in figures:
        raise unknown("chart", what, figures)
    return figures[what or next(iter(figures))]


def _of_stocks(batch: Batch) -> go.Figure:
    medians = batch.summary["median"]
    ranked = np.argsort(medians)[: np.isfinite(medians).sum()].tolist()  # NaN sorts last
    if not 0 < len(ranked) <= MOST_STOCKS:
        raise InputError(f"A chart holds 1 to {MOST_STOCKS} priors, but there are {len(ranked):,}.")
    return stocks_figure(batch, ranked)
