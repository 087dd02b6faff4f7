"""A likelihood profile over M, from the reports of a set of runs.

    negative log-likelihood without the priors on M = TOTAL − weight of the priors · Σ Pr_Like of the NatM parameters

The prior on an estimated male M is removed too. It would pull on female M, because the two move together.
"""

import math
import re
from pathlib import PurePosixPath
from typing import NamedTuple

from mtool_core.base.errors import InputError, counted, first_few, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.progress import report_progress
from mtool_core.ss3.files import STARTER
from mtool_core.ss3.folder import Folder, Member
from mtool_core.ss3.report import LARGEST_GRADIENT, Parameter, Report, read_report

MOST_RUNS = 200
DEPTH = 2  # of the sub-folders in which reports are sought
_FEWEST_RUNS = 3
_REPORT = re.compile(r"Report(\d*)\.sso(?:\.gz)?", re.IGNORECASE)
_BASE_M = re.compile(r"NatM_\w+?_(Fem|Mal)_GP_\d+")  # without the endings of time-varying parameters
_M_OF_A_BLOCK = re.compile(r"NatM_\w+_BLK\d+repl_\d+")
_LEAST_RANGE = 0.01  # a component that changes less than this over the profile says nothing about M
_OTHER_PRIORS = "Other parameters"


class Profile(NamedTuple):
    """A profile as a table.

    Attributes
    ----------
    columns
        `m` (1/yr) in order, `nll` (the total without the priors on M), and the part of each source of data.
    messages
        What was read, and the runs that are in doubt.
    """

    columns: dict[str, list[float]]
    messages: list[Notice]


def reports_of_a_profile(folder: Folder) -> list[Member]:
    """Return the numbered reports, such as Report1.sso, or else the Report.sso of each sub-folder.

    A plain Report.sso beside them is the base model or a copy of the last run, and is left out.
    """
    numbered: list[Member] = []
    plain: list[Member] = []
    for path, member in folder.items():
        match = _REPORT.fullmatch(PurePosixPath(path).name)
        if match:
            (numbered if match[1] else plain).append(member)
    if len(numbered) > 1:
        return numbered
    depths = [member.path.count("/") for member in plain]
    usual_depth = max(depths, key=depths.count, default=0)
    return [member for member, depth in zip(plain, depths, strict=True) if depth == usual_depth]


def is_a_profile(folder: Folder) -> bool:
    """Return whether these files are the runs of a profile, and not one model."""
    reports = reports_of_a_profile(folder)
    has_a_model = any(PurePosixPath(path).name.lower() == STARTER for path in folder)
    return len(reports) >= (_FEWEST_RUNS if has_a_model else 2)


def read_profile(folder: Folder) -> Profile:
    """Return the profile over the M that is fixed in these runs, and differs between them."""
    members = reports_of_a_profile(folder)
    _require_one_set(members)
    reports = []
    for member in members:
        reports.append(read_report(member))
        report_progress(len(reports) / len(members))
    label = _profiled_label(reports)
    runs, messages = _one_run_for_each_m(reports, label)
    columns = {"m": list(runs), "nll": [_total(report) for report in runs.values()]}
    columns |= _sources(list(runs.values()))
    removed = dict.fromkeys(one.label for report in runs.values() for one in _priors_on_m(report))
    text = f"The profile over {label} was read from {counted(len(runs), 'Stock Synthesis report')}. "
    if removed:
        text += (
            f"The model has its own prior on {join(removed)}. mtool removed that prior from the total likelihood, "
            "so that the profile shows only what the data say about M."
        )
    else:
        text += "These runs have no prior on M."
    return Profile(columns, [*_on_convergence(runs), *_on_the_parameter(label), *messages, _note(text)])


def _warning(text: str) -> Notice:
    return Notice("reading", "profile_table", text)


def _note(text: str) -> Notice:
    return Notice.note("reading", "profile_table", text)


def _require_one_set(members: list[Member]) -> None:
    if not _FEWEST_RUNS <= len(members) <= MOST_RUNS:
        raise InputError(
            f"A profile needs the reports of {_FEWEST_RUNS} to {MOST_RUNS} runs, but mtool found {len(members):,}. "
            "Name the reports Report1.sso, Report2.sso and so on, or put each Report.sso in a sub-folder of its own."
        )
    paths = [PurePosixPath(member.path) for member in members]
    folders = sorted({str(path.parent) for path in paths})
    if len(folders) > 1 and len(folders) < len(paths):
        raise InputError(
            f"Several folders contain a likelihood profile: {first_few(list(map(quote, folders)), 4)}. Give only one folder."
        )


def _fixed_m(report: Report) -> dict[str, float]:
    return {
        one.label: one.value for one in report.parameters if _BASE_M.fullmatch(one.label) and one.phase < 0
    }


def _profiled_label(reports: list[Report]) -> str:
    """Return the first M parameter that is fixed at different values. The females' come before the males'."""
    values: dict[str, set[float]] = {}
    for report in reports:
        for label, value in _fixed_m(report).items():
            values.setdefault(label, set()).add(value)
    changing = [label for label in values if len(values[label]) > 1]
    if not changing:
        raise InputError(
            f"These {len(reports)} runs do not form a likelihood profile. "
            "In a profile, each run has M fixed at a different value. "
            "If you did change M in the control files, check that init_values_src is 0 in starter.ss. "
            "Otherwise Stock Synthesis reads M from the par file."
        )
    return min(changing, key=lambda label: "_Mal_" in label)


def _one_run_for_each_m(reports: list[Report], label: str) -> tuple[dict[float, Report], list[Notice]]:
    """Return the runs in the order of M. Of several with the same M, the one that fits best is kept."""
    runs: dict[float, Report] = {}
    not_fixed, failed, repeated = [], [], []
    for report in reports:
        m = _fixed_m(report).get(label)
        if m is None:
            not_fixed.append(report.path)
        elif not math.isfinite(_total(report)):
            failed.append(report.path)
        else:
            if m in runs:
                repeated.append(f"{m:g}")
            runs[m] = min(runs.get(m, report), report, key=_total)
    messages = []
    if failed:
        messages.append(
            _warning(
                "These runs were left out of the profile, because they failed (the total likelihood is not a number): "
                f"{first_few(failed)}."
            )
        )
    if not_fixed:
        messages.append(
            _note(
                f"These runs were left out of the profile, because M was not fixed in them: {first_few(not_fixed)}."
            )
        )
    if repeated:
        messages.append(
            _note(f"Several runs have M = {first_few(repeated)}. The one that fits best was used.")
        )
    return dict(sorted(runs.items())), messages


def _priors_on_m(report: Report) -> list[Parameter]:
    return [
        one
        for one in report.parameters
        if one.prior_nll and (_BASE_M.fullmatch(one.label) or _M_OF_A_BLOCK.fullmatch(one.label))
    ]


def _nll_of_priors_on_m(report: Report) -> float:
    return report.prior_weight * sum(parameter.prior_nll for parameter in _priors_on_m(report))


def _total(report: Report) -> float:
    return report.likelihoods["TOTAL"] - _nll_of_priors_on_m(report)


def _sources(reports: list[Report]) -> dict[str, list[float]]:
    """Return the components that change with M, and then the fleets' parts of those that have several fleets."""
    parts = []
    for report in reports:
        components = {name: value for name, value in report.likelihoods.items() if name != "TOTAL"}
        components[_OTHER_PRIORS] = components.pop("Parm_priors", 0) - _nll_of_priors_on_m(report)
        parts.append(components | report.by_fleet)
    columns = {name: [part.get(name, math.nan) for part in parts] for name in (parts[0] if parts else ())}
    changing = {name: values for name, values in columns.items() if max(values) - min(values) >= _LEAST_RANGE}
    kinds_with_fleets = [name.partition(", fleet")[0] for name in changing if ", fleet" in name]
    return {
        name: values
        for name, values in changing.items()
        if ", fleet" not in name or kinds_with_fleets.count(name.partition(", fleet")[0]) > 1
    }


def _on_convergence(runs: dict[float, Report]) -> list[Notice]:
    unconverged = [
        f"{report.path} (M = {m:g}, gradient {report.gradient:.2g})"
        for m, report in runs.items()
        if report.gradient > LARGEST_GRADIENT
    ]
    not_estimated = [
        report.path for report in runs.values() if not any(one.phase >= 0 for one in report.parameters)
    ]
    warnings = []
    if unconverged:
        text = (
            f"{len(unconverged)} of the {len(runs)} runs did not converge: {first_few(unconverged, 5)}. mtool still uses "
            "these runs, but their negative log-likelihoods may be too high, which would distort the profile. "
            "Run them again, or remove their reports."
        )
        warnings.append(_warning(text))
    if not_estimated:
        text = (
            f"No parameter was estimated in {first_few(not_estimated, 5)}. "
            "In a profile, the other parameters must be estimated again at each M. "
            "Otherwise the interval for M is far too narrow."
        )
        warnings.append(_warning(text))
    return warnings


def _on_the_parameter(label: str) -> list[Notice]:
    if "_Mal_" in label:
        text = "Only the males' M changes in these runs. Check that it is M itself, and not an offset from female M."
    elif "Lorenzen" in label or "break" in label:
        text = (
            f"{label} is M at one age or range of ages, in a model whose M changes with age. "
            "The prior describes adults, so check that these ages are adult before you update the prior."
        )
    else:
        return []
    return [_warning(text)]
