"""The top of a Report.sso: how the run ended, its likelihoods and its parameters.

A report may have tens of megabytes, but these sections stand first, and reading stops after them.
A table is found by its header row, because the titles of sections differ between versions.
"""

import codecs
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from mtool_core.base.errors import InputError, quote
from mtool_core.ss3.folder import Member

MOST_BYTES = 20 * 2**20  # before the end of the table of parameters
USUAL_GRADIENT = 1e-4  # the usual criterion of convergence in a starter file
LARGEST_GRADIENT = 0.01  # above this a run has not converged, as in r4ss

_LONGEST_LINE = 2**16  # characters
# The components of the likelihood that the report also gives by fleet, by the start of those lines.
_BY_FLEET = {
    "surv": "Survey",
    "disc": "Discard",
    "mnwt": "Mean_body_wt",
    "length": "Length_comp",
    "age": "Age_comp",
    "sizeatage": "Size_at_age",
}


class Parameter(NamedTuple):
    """One row of the table of parameters. The value of an offset is still a log ratio.

    Attributes
    ----------
    label
        Its name, such as `NatM_uniform_Fem_GP_1`.
    value, init
        The fitted value, and INIT of the control file.
    phase
        The phase in which it was estimated. It is negative if it was not.
    low, high
        Its bounds.
    status
        `OK`, `NA` if it is fixed, or a sign of trouble such as `LO`, `HI` or `NO_MOVE`.
    sd
        The SD of the estimate, or None if it was not estimated or no Hessian was computed.
    prior, prior_sd
        PRIOR and PR_SD, or None if it has no prior.
    prior_nll
        The prior's negative log-likelihood, before it is weighted. It is 0 without a prior.
    """

    label: str
    value: float
    init: float
    phase: float
    low: float
    high: float
    status: str
    sd: float | None
    prior: float | None
    prior_sd: float | None
    prior_nll: float


@dataclass
class Report:
    """What mtool reads from a report.

    Attributes
    ----------
    path
        The file's path from the model's folder.
    control_file
        The name of the control file that was run.
    gradient
        The largest gradient at the end of the run. It is NaN if the report does not give it.
    has_doubtful_hessian
        Whether the program says that the Hessian is not positive definite.
    likelihoods
        The weighted negative log-likelihood of each component, and their sum under `TOTAL`.
    by_fleet
        The weighted negative log-likelihood of each fleet's data, under names such as `Survey, fleet 2`.
    prior_weight
        The weight (lambda) of the priors in the total.
    parameters
        The parameters, with those of biology first and in the order of the control file.
    """

    path: str
    control_file: str = ""
    gradient: float = math.nan
    has_doubtful_hessian: bool = False
    likelihoods: dict[str, float] = field(default_factory=dict)
    by_fleet: dict[str, float] = field(default_factory=dict)
    prior_weight: float = 1
    parameters: list[Parameter] = field(default_factory=list)


def read_report(member: Member) -> Report:
    """Read a report as far as the end of its parameters. One that is cut short or is no report raises `InputError`."""
    report = Report(member.path)
    with member.opened() as file:
        lines = _lines(file, member.path)
        for words in lines:
            if words[:3] == ["Num", "Label", "Value"]:
                report.parameters = _parameters(lines, member.path)
                break
            if words[:2] == ["Component", "logL*Lambda"]:
                _read_likelihoods(lines, report)
            elif words[:2] == ["Fleet:", "ALL"]:
                _read_fleets(lines, words[2:], report)
            else:
                _read_top_line(words, report)
    if not report.parameters or "TOTAL" not in report.likelihoods:
        raise InputError(
            f"{quote(member.path)} is not a complete report of Stock Synthesis 3.30: "
            "it has no table of likelihoods and parameters."
        )
    return report


def _lines(file: IO[bytes], path: str) -> Iterator[list[str]]:
    """Yield the words of each line. A report that was saved again on Windows may be UTF-16."""
    encoding = "utf-16" if file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, errors="replace")
    bytes_read = 0
    while line := text.readline(_LONGEST_LINE):
        bytes_read += len(line)
        if bytes_read > MOST_BYTES:
            raise InputError(
                f"mtool found no complete table of parameters in {quote(path)}. Check that this is the report of a finished run. "
                f"(mtool reads only the first {MOST_BYTES // 2**20} MB of a report.)"
            )
        yield line.split()


def _number(word: str) -> float:
    """Return NaN for a word that is not a number, such as `_`, `NA` or `-nan(ind)`."""
    try:
        return float(word)
    except ValueError:
        return math.nan


def _read_top_line(words: list[str], report: Report) -> None:
    if len(words) < 2:
        return
    if words[0] == "Control_File:":
        report.control_file = words[1]
    elif words[0] == "Convergence_Level:":
        report.gradient = _number(words[1])
    elif words[0] == "Hessian:":
        report.has_doubtful_hessian = "not positive definite" in " ".join(words).replace("_", " ")


def _read_likelihoods(lines: Iterator[list[str]], report: Report) -> None:
    for words in lines:
        if len(words) < 2 or words[0].startswith(("#", "_")):
            return
        if "info_only" not in words[0]:
            report.likelihoods[words[0]] = _number(words[1])
        if words[0] == "Parm_priors" and len(words) > 2:
            report.prior_weight = _number(words[-1])


def _read_fleets(lines: Iterator[list[str]], fleets: list[str], report: Report) -> None:
    """A line of weights comes before each line of likelihoods, in which the fleets' values are not yet weighted."""
    weights = {}
    for words in lines:
        if not words:
            return
        kind, _, content = words[0].lower().rpartition("_")
        values = list(map(_number, words[2:]))
        if content == "lambda:":
            weights[kind] = values
        elif content == "like:" and kind in _BY_FLEET:
            for fleet, weight, value in zip(fleets, weights.get(kind, ()), values, strict=False):
                report.by_fleet[f"{_BY_FLEET[kind]}, fleet {fleet}"] = weight * value


def _parameters(lines: Iterator[list[str]], path: str) -> list[Parameter]:
    parameters: list[Parameter] = []
    for words in lines:
        if not words or not words[0].isdecimal():
            return parameters
        if len(words) >= 10:
            parameters.append(_parameter(words))
    raise InputError(f"{quote(path)} ends inside its table of parameters, so it is incomplete.")


def _parameter(words: list[str]) -> Parameter:
    """Read one row, which ends after Pr_type if the parameter has no prior.

    Its columns: Num Label Value Active_Cnt Phase Min Max Init Used Status Parm_StDev Gradient Pr_type Prior Pr_SD Pr_Like.
    """
    value, _, phase, low, high, init = map(_number, words[2:8])
    sd = _number(words[10]) if len(words) > 10 else math.nan
    has_prior = len(words) >= 16 and words[12] not in ("No_prior", "dev")
    prior, prior_sd, prior_nll = map(_number, words[13:16]) if has_prior else (None, None, None)
    return Parameter(
        words[1],
        value,
        init,
        phase,
        low,
        high,
        words[9],
        sd if sd > 0 else None,
        prior,
        prior_sd,
        prior_nll or 0,
    )
