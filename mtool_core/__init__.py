"""Natural mortality of fish stocks: estimates, priors and M at age.

The functions take their inputs and choices as keywords. `help(prior)` lists them, with their units.
None, NaN and pd.NA mean that a value is missing. Bad input raises `InputError`.

The examples read files from the folder examples/ of mtool's repository.

Examples
--------
>>> import mtool_core as mt
>>> round(mt.prior(tmax=27).median, 3)  # M per year, for a maximum age of 27 years
0.2
"""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

from mtool_core.analysis.options import asks_for_start_values, build_analysis, with_points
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
    from mtool_core.exports.run_files import Runs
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
    "ss3_runs",
    "write_ss3",
]


Start = Analysis | str | PathLike[str] | None


@with_keywords("Analysis")
def analyse(analysis: Start = None, /, **options: "Unpack[AnalysisKeywords]") -> list[Result]:
    """Analyse a stock, or its two sexes. Each result holds the estimates, the prior and M at age.

    Parameters
    ----------
    analysis : Analysis or path, optional
        An analysis to start from, or the path of a saved one. Keywords override it.
    **options
        The inputs and choices, which are listed below.

    Returns
    -------
    list of Result
        One result, or the females' and then the males' if there are two sexes. `male={...}` gives what
        differs for males.

    Examples
    --------
    >>> import mtool_core as mt
    >>> females, males = mt.analyse(tmax=27, male={"tmax": 18})
    >>> round(females.prior.median, 3), round(males.prior.median, 3)  # 5.4 / tmax
    (0.2, 0.3)
    """
    return _analyse(analysis, options)


@with_keywords("Estimate")
def estimate(analysis: Start = None, /, **options: "Unpack[EstimateKeywords]") -> Estimates:
    """Estimate M with every estimator that the inputs allow. For two sexes, use `analyse`.

    Parameters
    ----------
    analysis : Analysis or path, optional
        An analysis to start from, or the path of a saved one. Keywords override it.
    **options
        The inputs and choices, which are listed below.

    Returns
    -------
    Estimates
        The estimates of M (1/yr), by the id of each estimator. `.skipped` says why other estimators gave
        none, and `.to_pandas()` gives a table.

    Examples
    --------
    >>> import mtool_core as mt
    >>> estimates = mt.estimate(tmax=27, k=0.1)
    >>> round(estimates["hamel_cope_tmax"].m, 3)  # 5.4 / tmax
    0.2
    >>> round(estimates["jensen_k"].m, 3)  # 1.6 k
    0.16
    """
    return _single_result(analysis, options).estimates


@with_keywords("Prior")
def prior(analysis: Start = None, /, **options: "Unpack[PriorKeywords]") -> Prior:
    """Build the prior for M from a stock's life history. For two sexes, use `analyse`.

    Parameters
    ----------
    analysis : Analysis or path, optional
        An analysis to start from, or the path of a saved one. Keywords override it.
    **options
        The inputs and choices, which are listed below.

    Returns
    -------
    Prior
        The distribution of M (1/yr). It has a `.median`, a 95% interval from `.q025` to `.q975`, the mean
        and SD of ln M in `.mu_log` and `.sd_log`, and `.warnings`. If the direct methods in `update_with`
        update the prior, this is the posterior.

    Examples
    --------
    >>> import mtool_core as mt
    >>> prior = mt.prior(tmax=27)
    >>> round(prior.median, 3), round(prior.sd_log, 2)  # the median is 5.4 / tmax
    (0.2, 0.31)
    >>> mt.prior(tmax=27, profile_table="examples/profile.csv", update_with="profile").kind
    'posterior'
    """
    return _single_result(analysis, options).final


@with_keywords("Curve")
def curve(analysis: Start = None, /, **options: "Unpack[CurveKeywords]") -> Schedule:
    """Calculate M at age or at length. For two sexes, use `analyse`.

    `ages` and `lengths` take the first and last, as in `(1, 28)`, or every point, as in `range(0, 30, 5)`.

    Parameters
    ----------
    analysis : Analysis or path, optional
        An analysis to start from, or the path of a saved one. Keywords override it.
    **options
        The inputs and choices, which are listed below.

    Returns
    -------
    Schedule
        The ages (yr) or lengths (cm) in `.x`, and M (1/yr) at each of them in `.m`. `.curves` has the curve
        of each model.

    Examples
    --------
    Lorenzen's M is inversely proportional to length, so it halves when the length doubles.

    >>> import mtool_core as mt
    >>> curve = mt.curve(tmax=28, linf=50, k=0.1, t0=-1, model="lorenzen", axis="length", lengths=[10, 20, 40])
    >>> curve.x.tolist()
    [10.0, 20.0, 40.0]
    >>> (curve.m / curve.m[0]).round(3).tolist()
    [1.0, 0.5, 0.25]
    """
    options_with_spans, points_by_axis = with_points(options)
    result = _single_result(analysis, options_with_spans)
    return result.schedule_with(points_by_axis.get(result.curve_choices.axis))


@with_keywords("Batch")
def batch_priors(source: Any, **options: "Unpack[BatchKeywords]") -> "Batch":
    """Build a prior, and estimate M with every estimator, for each stock in a table.

    Parameters
    ----------
    source : path, bytes, str, data frame or mapping
        The table of stocks: a file's path or content, the table's text, or its columns.
    **options
        How to read the table and build the priors. They are listed below.

    Returns
    -------
    Batch
        Each stock's prior, estimates of M (1/yr) and notes. `.to_pandas()` gives them as one table.

    Examples
    --------
    >>> import mtool_core as mt
    >>> batch = mt.batch_priors("examples/data-limited.csv")
    >>> batch.stocks.names[0], batch.rests_on[0]
    ('North reef snapper', 'maximum age')
    >>> round(float(batch.summary["median"][0]), 3)  # 5.4 / 18
    0.3
    """
    from mtool_core.analysis.batch import read_batch

    return read_batch(source, **options)


@with_keywords("Fit")
def fit(specimens: Any, **options: "Unpack[FitKeywords]") -> "Fits":
    """Fit growth, maturity, length–weight and maximum age to a table with a row per fish.

    To go straight from such a table to a prior, use `prior(specimens=...)`.

    Parameters
    ----------
    specimens : path, bytes, str, data frame or mapping
        The table of fish, with columns such as age, length, weight, sex and maturity.
    **options
        How to read the table and fit it. They are listed below.

    Returns
    -------
    Fits
        The fits for each group of fish in `.groups`. A group's `.inputs` has its fitted values, such as
        linf (cm), k (1/yr) and tmax (yr). `.to_dict()` gives everything as plain values.

    Examples
    --------
    >>> import mtool_core as mt
    >>> fits = mt.fit("examples/fish.csv")
    >>> inputs = fits.groups[0].inputs
    >>> round(inputs["linf"]), round(inputs["k"], 2)
    (59, 0.2)
    """
    from mtool_core.analysis.user_tables import fit_specimens

    return fit_specimens(specimens, **options)


def open_analysis(source: Any) -> Analysis:
    """Open a saved analysis. It gives a Python warning if its results differ from those that were saved.

    Parameters
    ----------
    source : path or bytes
        The path of the JSON file, or its content.

    Returns
    -------
    Analysis
        The inputs and choices. Give it to `analyse`, `estimate`, `prior` or `curve` to compute its results.

    Examples
    --------
    >>> import mtool_core as mt
    >>> from mtool_core.analysis.saved import save_analysis
    >>> content = save_analysis(mt.analyse(tmax=27)[0].analysis).encode()
    >>> analysis = mt.open_analysis(content)
    >>> analysis
    <Analysis: tmax 27, method pooled>
    >>> round(mt.prior(analysis).median, 3)
    0.2
    """
    from mtool_core.analysis import saved

    return saved.open_analysis(source)


def read_ss3(model: Any, start_values: bool = False) -> "Ss3Model":
    """Read the life history and M of a Stock Synthesis model.

    Parameters
    ----------
    model : path
        The model's folder, or a zip of it. If the output of a run lies in it, the fitted values are read.
    start_values : bool
        Read the starting values of the control file, even if there is a fit.

    Returns
    -------
    Ss3Model
        The model. `.inputs(sex)` gives one sex's life history in mtool's units, and `.to_dict()` gives
        what was read as plain values.

    Examples
    --------
    >>> import mtool_core as mt
    >>> model = mt.read_ss3("examples/model")
    >>> list(model.sexes)
    ['female', 'male']
    >>> round(model.inputs("female")["k"], 3)
    0.2
    """
    from mtool_core.ss3.model import read_model

    return read_model(model, start_values)


@with_keywords("Analysis")
def write_ss3(source: Any, /, kind: str = "prior", **options: "Unpack[AnalysisKeywords]") -> "Written":
    """Put M into a copy of a Stock Synthesis model's control file. No file on disk is changed.

    Parameters
    ----------
    source : path
        The model's folder, or a zip of it. It fills the inputs that are not given, but it has no tmax.
    kind : str
        How M is written: "prior" for a constant M with a prior, "at-age" for M at each age, or "lorenzen"
        for Stock Synthesis's Lorenzen option.
    **options
        The inputs and choices, which are listed below.

    Returns
    -------
    Written
        The bytes of the new control file in `.content`, the changed lines in `.changes`, and `.warnings`.

    Examples
    --------
    >>> import mtool_core as mt
    >>> written = mt.write_ss3("examples/model", tmax=27)
    >>> b"-1.6094" in written.content  # the prior's mean of ln M is ln(5.4 / 27)
    True
    """
    from mtool_core.exports.ss3_control import write_control

    model = read_ss3(source, asks_for_start_values(options))
    return write_control(model, _analyse(None, {**options, "ss3": model}), kind)


@with_keywords("Analysis")
def ss3_runs(
    source: Any,
    /,
    at: str | None = None,
    m: Any = None,
    male_m: str | None = None,
    **options: "Unpack[AnalysisKeywords]",
) -> "Runs":
    """Make complete copies of a Stock Synthesis model, each with M fixed at one value. No file on disk is changed.

    Parameters
    ----------
    source : path
        The model's folder, or a zip of it. It fills the inputs that are not given, but it has no tmax.
    at : str, optional
        "states" for the states of nature of the prior, which is the default. "profile" for 15 values over its 95% interval.
    m : float or list of float, optional
        Your own values of female M (1/yr), in place of `at`.
    male_m : str, optional
        What to do with male M. "ratio" keeps its ratio to female M. "prior" takes the same percentile of the males' prior.
        "same" makes it equal to female M. "unchanged" leaves the males' lines as they are. The default is "ratio", or
        "prior" if the values come from the prior and you gave the males their own maximum age or M.
    **options
        The inputs and choices, which are listed below.

    Returns
    -------
    Runs
        A row for each run in `.index`, and `.warnings`. `.save(folder)` writes the runs to disk.

    Examples
    --------
    The example model has M of 0.2 for females and 0.25 for males.

    >>> import mtool_core as mt
    >>> runs = mt.ss3_runs("examples/model", m=[0.1, 0.3])
    >>> runs.index[0]
    {'folder': 'run_1_m_0.1', 'm': 0.1, 'male_m': 0.125}
    """
    from mtool_core.exports.ss3_runs import write_runs

    model = read_ss3(source, asks_for_start_values(options))
    return write_runs(model, _analyse(None, {**options, "ss3": model}), at, m, male_m)


def _analyse(analysis: Start, options: Mapping[str, Any]) -> list[Result]:
    if isinstance(analysis, str | PathLike):
        analysis = open_analysis(analysis)
    if not isinstance(analysis, Analysis | None):
        if hasattr(analysis, "keys"):
            remedy = "To give several inputs from a dictionary named row, write prior(**row)."
        else:
            remedy = "Name the input, as in prior(tmax=28)."
        raise InputError(
            f"{quote(analysis, 30)} was given without the name of an input, so mtool does not know what it is. {remedy}"
        )
    return results(build_analysis(options, analysis))


def _single_result(analysis: Start, options: Mapping[str, Any]) -> Result:
    sexes = _analyse(analysis, options)
    if len(sexes) > 1:
        raise InputError("For two sexes use analyse(), which returns a result for each.")
    return sexes[0]


old_arguments.install()
Forwarder(__name__, MOVES, RENAMED).install()
