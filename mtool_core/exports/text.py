"""What the text formats share."""

import re
from collections.abc import Iterable

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice, is_kind
from mtool_core.base.version import __version__
from mtool_core.direct.choices import METHODS
from mtool_core.priors.prior import Prior


def title(results: list[Result]) -> str:
    """One plain line, with nothing that could end a comment or start code in any target."""
    name = " ".join(re.sub(r"[^\w.,()-]", " ", results[0].analysis.name).split())
    return f"Natural mortality (per year){f' of {name}' if name else ''}, from mtool {__version__}"


def numbers(*values: float) -> str:
    return " ".join(f"{value:.6g}" for value in values)


def suffix(result: Result) -> str:
    return f"_{result.sex}" if result.sex else ""


def document(results: list[Result], lines: Iterable[str], mark: str = "#") -> str:
    return "\n".join([f"{mark} {title(results)}", *lines, ""])


def require_spread(result: Result) -> None:
    if result.final.sd_log < 1e-9:
        raise InputError("This prior is a single point. Give it an SD above 0, or fix M in the model.")


def _name(result: Result) -> list[str]:
    """Only mtool's own words are in it."""
    return [result.final.title.replace("·", "*") + "."]


def _figures(prior: Prior) -> str:
    return f"median {prior.median:.4g}, 95% interval {prior.q025:.4g} to {prior.q975:.4g}"


def _described(result: Result, as_lognormal: bool) -> list[str]:
    final = result.final
    lines = [f"M has {_figures(final)}, log SD {final.sd_log:.4g}."]
    if as_lognormal and final.differs_from_its_lognormal:
        lines.append(
            f"The distribution is not exactly lognormal. The lognormal in this file has {_figures(final.as_lognormal())}."
        )
    return lines + [
        f"Warning: {text}" for text in final.warnings if is_kind(text, "animal") and text.level != "note"
    ]


def prior_document(
    results: list[Result], lines: Iterable[str], mark: str = "#", as_lognormal: bool = False
) -> str:
    """A file that holds the distribution of M, under its name. It says so if that is a posterior."""
    notes = [*by_sex(results, _name), *by_sex(results, lambda result: _described(result, as_lognormal))]
    if used := dict.fromkeys(METHODS[found.method].lower() for result in results for found in result.direct):
        notes.append(
            f"This is a posterior: it already includes the stock's data ({join(used)}). Do not fit the same data again."
        )
    return document(results, [*(f"{mark} {note}" for note in notes), *lines], mark)


def scaled_to(results: list[Result]) -> list[str]:
    """The names of the priors that set the level of the curves."""
    return by_sex(results, lambda result: [] if result.schedule.main.low is None else _name(result))


def young_comments(warnings: list[Notice]) -> list[str]:
    return [f"# Warning: {text}" for text in dict.fromkeys(warnings) if is_kind(text, "young")]


def curve_document(results: list[Result], lines: Iterable[str], warnings: list[Notice]) -> str:
    """A file that holds M at age, under the name of its prior."""
    return document(
        results, [*(f"# {name}" for name in scaled_to(results)), *young_comments(warnings), *lines]
    )
