"""Natural mortality of fish stocks: estimates, priors and M at age.

Keywords are the inputs and choices listed in docs/options.md. Bad input raises `InputError`.
"""

from typing import TYPE_CHECKING, Any

from mtool_core.analysis.options import build_analysis
from mtool_core.analysis.record import GROUPS, Analysis
from mtool_core.analysis.results import Result, results
from mtool_core.analysis.signatures import with_keywords
from mtool_core.base.errors import InputError
from mtool_core.base.forwarding import Forwarder
from mtool_core.base.version import __version__
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import Estimates
from mtool_core.moves import MOVES
from mtool_core.priors.prior import Prior
from mtool_core.schedules.curves import Schedule

if TYPE_CHECKING:
    from mtool_core.analysis.batch import Batch
    from mtool_core.exports.ss3_control import Written
    from mtool_core.specimens.record import Fits
    from mtool_core.tables.ss3.model import Model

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


@with_keywords(*GROUPS)
def analyse(analysis: Analysis | None = None, /, **options: Any) -> list[Result]:
    """One result, or two when `male={...}` gives what differs for males. Options override `analysis`."""
    return results(build_analysis(options, analysis))


def _only(options: dict[str, Any]) -> Result:
    found = analyse(**options)
    if len(found) > 1:
        raise InputError("For two sexes use analyse(), which returns a result for each.")
    return found[0]


@with_keywords("")
def estimate(**options: Any) -> Estimates:
    """Every estimate of M that the inputs allow: `estimate(tmax=28, k=0.1)`."""
    return _only(options).estimates


@with_keywords("", "prior", "direct")
def prior(**options: Any) -> Prior:
    """The prior for M: `prior(tmax=28, k=0.1).median`."""
    return _only(options).final


@with_keywords("", "curve", "prior")
def curve(**options: Any) -> Schedule:
    """M at age or length: `curve(tmax=28, linf=30.6, k=0.1, t0=-2.89, model="lorenzen").m`."""
    return _only(options).schedule


def batch_priors(source: Any, **options: Any) -> "Batch":
    """Priors for every stock in a file or a data frame: `batch_priors("stocks.csv").to_pandas()`."""
    from mtool_core.analysis.batch import read_batch

    return read_batch(source, **options)


@with_keywords("specimens", stock=False)
def fit(specimens: Any, **options: Any) -> "Fits":
    """Growth, maturity, length–weight and tmax from a row per fish: `fit("fish.csv", by_sex=True).to_dict()`."""
    from mtool_core.analysis.own_tables import fit_specimens

    return fit_specimens(specimens, **options)


def open_analysis(source: Any) -> Analysis:
    """A saved analysis, from its path or its bytes: `analyse(open_analysis("saved.json"))`."""
    from mtool_core.analysis import saved

    return saved.open_analysis(source)


def read_ss3(model: Any) -> "Model":
    """A Stock Synthesis model's life history and M, from its folder or a zip: `read_ss3("run").to_dict()`."""
    from mtool_core.tables.ss3.model import read_model

    return read_model(model)


def write_ss3(source: Any, /, kind: str = "prior", **options: Any) -> "Written":
    """The model's control file with M in place, as `.content`. `kind` is prior, at-age or lorenzen."""
    from mtool_core.exports.ss3_control import write_control

    found = read_ss3(source)
    return write_control(found, analyse(ss3=found, **options), kind)


Forwarder(__name__, MOVES).install()
