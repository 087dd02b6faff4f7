"""Natural mortality of fish stocks: estimates, priors and M at age.

Keywords are the inputs and choices listed by help(prior), with their units. None, NaN and pd.NA mean missing.
Bad input raises `InputError`.
"""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

from mtool_core.analysis.options import build_analysis, with_points
from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import Result, results
from mtool_core.analysis.signatures import with_keywords
from mtool_core.base.errors import InputError, quote
from mtool_core.base.version import __version__
from mtool_core.compat import old_arguments
from mtool_core.compat.forwarding import Forwarder
from mtool_core.compat.moves import MOVES, RENAMED
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import Estimates
from mtool_core.priors.prior import Prior
from mtool_core.schedules.curves import Schedule

if TYPE_CHECKING:
    from mtool_core.analysis.batch import Batch
    from mtool_core.analysis.keywords import (
        AnalysisKeywords,
        BatchKeywords,
        CurveKeywords,
        EstimateKeywords,
        FitKeywords,
        PriorKeywords,
    )
    from mtool_core.exports.ss3_control import Written
    from mtool_core.specimens.record import Fits
    from mtool_core.ss3.model import Ss3Model

__all__ = [
    "CATALOGUE",
    "Analysis",
    "Estimates",
    "InputError",
    "Prior",
    "Result",
    "Schedule",
    "__version__",
    "analyse",
    "batch_priors",
    "curve",
    "estimate",
    "fit",
    "open_analysis",
    "prior",
    "read_ss3",
    "write_ss3",
]


Start = Analysis | str | PathLike[str] | None


@with_keywords("Analysis")
def analyse(analysis: Start = None, /, **options: "Unpack[AnalysisKeywords]") -> list[Result]:
    """One result, or two when `male={...}` gives what differs for males.

    `analysis` is an `Analysis`, or the path of a saved one, to start from. Keywords override it.
    """
    return _analyse(analysis, options)


def _analyse(analysis: Start, options: Mapping[str, Any]) -> list[Result]:
    if isinstance(analysis, str | PathLike):
        analysis = open_analysis(analysis)
    if not isinstance(analysis, Analysis | None):
        remedy = (
            "unpack it, as in prior(**row)"
            if hasattr(analysis, "keys")
            else "name the input, as in prior(tmax=28)"
        )
        raise InputError(
            f"{quote(analysis, 30)} was given without a keyword, which is allowed only for a saved analysis. You can {remedy}."
        )
    return results(build_analysis(options, analysis))


def _only(analysis: Start, options: Mapping[str, Any]) -> Result:
    found = _analyse(analysis, options)
    if len(found) > 1:
        raise InputError("For two sexes use analyse(), which returns a result for each.")
    return found[0]


@with_keywords("Estimate")
def estimate(analysis: Start = None, /, **options: "Unpack[EstimateKeywords]") -> Estimates:
    """Every estimate of M (1/yr) that the inputs allow: `estimate(tmax=28, k=0.1)`."""
    return _only(analysis, options).estimates


@with_keywords("Prior")
def prior(analysis: Start = None, /, **options: "Unpack[PriorKeywords]") -> Prior:
    """The prior for M (1/yr), or with `update_with` the posterior: `prior(tmax=28, k=0.1).median`."""
    return _only(analysis, options).final


@with_keywords("Curve")
def curve(analysis: Start = None, /, **options: "Unpack[CurveKeywords]") -> Schedule:
    """M (1/yr) at age or length: `curve(tmax=28, linf=30.6, k=0.1, t0=-2.89, model="lorenzen").m`.

    `ages` and `lengths` take the first and last, as in `(1, 28)`, or every point, as in `range(0, 30, 5)`.
    """
    rest, points = with_points(options)
    result = _only(analysis, rest)
    return result.schedule_with(points.get(result.curve_choices.axis))


@with_keywords("Batch")
def batch_priors(source: Any, **options: "Unpack[BatchKeywords]") -> "Batch":
    """Priors for every stock in a file or a data frame: `batch_priors("stocks.csv").to_pandas()`."""
    from mtool_core.analysis.batch import read_batch

    return read_batch(source, **options)


@with_keywords("Fit")
def fit(specimens: Any, **options: "Unpack[FitKeywords]") -> "Fits":
    """Growth, maturity, length–weight and tmax from a row per fish: `fit("fish.csv", by_sex=True).to_dict()`."""
    from mtool_core.analysis.user_tables import fit_specimens

    return fit_specimens(specimens, **options)


def open_analysis(source: Any) -> Analysis:
    """A saved analysis, from its path or its bytes: `analyse(open_analysis("saved.json"))`."""
    from mtool_core.analysis import saved

    return saved.open_analysis(source)


def read_ss3(model: Any) -> "Ss3Model":
    """A Stock Synthesis model's life history and M, from its folder or a zip: `read_ss3("run").to_dict()`."""
    from mtool_core.ss3.model import read_model

    return read_model(model)


@with_keywords("Analysis")
def write_ss3(source: Any, /, kind: str = "prior", **options: "Unpack[AnalysisKeywords]") -> "Written":
    """The model's control file with M in place, as `.content`. `kind` is prior, at-age or lorenzen."""
    from mtool_core.exports.ss3_control import write_control

    found = read_ss3(source)
    return write_control(found, _analyse(None, {**options, "ss3": found}), kind)


old_arguments.install()
Forwarder(__name__, MOVES, RENAMED).install()
