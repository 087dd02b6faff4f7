"""What the text formats share: the way numbers are written, and the comments at the top of a file."""

import re
from collections.abc import Iterable

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice, is_kind
from mtool_core.base.version import __version__
from mtool_core.direct.choices import METHODS
from mtool_core.priors.prior import Prior

_SMALLEST_SD_LOG = 1e-9  # below this, a prior counts as a single point


def title(results: list[Result]) -> str:
    """Return a file's title as one line.

    The stock's name keeps only letters, digits and `_.,()-`, so that it cannot end a comment or start code.
    """
    words = re.sub(r"[^\w.,()-]", " ", results[0].analysis.name).split()
    of_stock = f" of {' '.join(words)}" if words else ""
    return f"Natural mortality (per year){of_stock}, from mtool {__version__}"


def numbers(*values: float) -> str:
    """Return the values with up to six significant digits, separated by spaces.

    Examples
    --------
    >>> numbers(1 / 3, 0.18, 2020.0)
    '0.333333 0.18 2020'
    """
    return " ".join(f"{value:.6g}" for value in values)


def suffix(result: Result) -> str:
    """Return the ending of a variable's name: "_female", "_male", or nothing if there is one sex."""
    return f"_{result.sex}" if result.sex else ""


def require_spread(result: Result) -> None:
    """Raise `InputError` if the prior has no spread, because a model cannot use a prior whose SD is 0."""
    if result.final.sd_log < _SMALLEST_SD_LOG:
        raise InputError(
            "This prior has an SD of 0 or almost 0, so an assessment model cannot use it. "
            "Give it a larger SD, or fix M in the assessment model."
        )


def document(results: list[Result], lines: Iterable[str], mark: str = "#") -> str:
    """Return a file with the title as a comment, and then the lines. `mark` is what starts a comment."""
    return "\n".join([f"{mark} {title(results)}", *lines]) + "\n"


def prior_document(
    results: list[Result], lines: Iterable[str], mark: str = "#", as_lognormal: bool = False
) -> str:
    """Return a file that holds the distribution of M, with comments that name and describe it above the lines.

    The comments say if it is a posterior. `as_lognormal` tells that the lines hold a lognormal in place of the exact
    distribution. The comments then describe both, if they differ enough to matter.
    """
    comments = by_sex(results, _prior_name)
    comments += by_sex(results, lambda result: _prior_description(result, as_lognormal))
    methods = _direct_methods(results)
    if methods:
        comments.append(
            f"This is a posterior: it already includes the stock's data ({join(methods)}). Do not fit the same data again."
        )
    comment_lines = [f"{mark} {comment}" for comment in comments]
    return document(results, [*comment_lines, *lines], mark)


def curve_document(results: list[Result], lines: Iterable[str], warnings: list[Notice]) -> str:
    """Return a file that holds M at age, with the name of its prior and the `young_comments` above the lines."""
    prior_comments = [f"# {name}" for name in scaled_to(results)]
    return document(results, [*prior_comments, *young_comments(warnings), *lines])


def scaled_to(results: list[Result]) -> list[str]:
    """Return the names of the priors that set the level of the curves. A curve that uses no prior adds none."""

    def prior_name_if_used(result: Result) -> list[str]:
        is_scaled_to_prior = result.schedule.main.low is not None  # only the prior gives a curve its band
        return _prior_name(result) if is_scaled_to_prior else []

    return by_sex(results, prior_name_if_used)


def young_comments(warnings: list[Notice]) -> list[str]:
    """Return, as comments, the warnings that M is far too high at the youngest age. Each comes once."""
    return [f"# Warning: {text}" for text in dict.fromkeys(warnings) if is_kind(text, "young")]


def _prior_name(result: Result) -> list[str]:
    """The name holds no text that the user typed, so it is safe in a comment."""
    return [result.final.title.replace("·", "*") + "."]


def _prior_description(result: Result, as_lognormal: bool) -> list[str]:
    prior = result.final
    lines = [f"M has {_median_and_interval(prior)}, log SD {prior.sd_log:.4g}."]
    if as_lognormal and prior.differs_from_its_lognormal:
        lines.append(
            "The distribution is not exactly lognormal. "
            f"The lognormal in this file has {_median_and_interval(prior.as_lognormal())}."
        )
    for message in prior.warnings:
        if is_kind(message, "animal") and message.level != "note":
            lines.append(f"Warning: {message}")
    return lines


def _median_and_interval(prior: Prior) -> str:
    return f"median {prior.median:.4g}, 95% interval {prior.q025:.4g} to {prior.q975:.4g}"


def _direct_methods(results: list[Result]) -> list[str]:
    """Return the names of the direct methods that update the prior of either sex, each once."""
    names = []
    for result in results:
        for estimate in result.direct:
            name = METHODS[estimate.method].lower()
            if name not in names:
                names.append(name)
    return names
