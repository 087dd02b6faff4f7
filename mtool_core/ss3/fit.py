"""A model's fitted values, from the output that lies beside it.

One source is used. It is the first of these that belongs to the control file as it now stands:

| Source         | It is stale if                                                              | It also gives        |
| -------------- | --------------------------------------------------------------------------- | -------------------- |
| Report.sso     | It names another control file, or a line differs in bounds, phase, prior or INIT | SDs and convergence |
| The par file   | It has too few values, or a fixed value differs                             | Convergence          |
| control.ss_new | Its lines differ in number, or a fixed value differs                        |                      |

None of these checks can show that the data file was edited after the run.
"""

import math
import re
from dataclasses import dataclass, field

from mtool_core.base.errors import InputError, first_few
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.ss3.control import Control, Row, read_control
from mtool_core.ss3.data import Data
from mtool_core.ss3.files import Files, base_name, find_output
from mtool_core.ss3.folder import Member
from mtool_core.ss3.report import LARGEST_GRADIENT, USUAL_GRADIENT, Parameter, Report, read_report
from mtool_core.ss3.stream import Stream, line_of

NEW_CONTROL = "control.ss_new"
USE_START_VALUES = Remedy("use the starting values of the control file", "start_values", True)
_REPORTS = ("Report.sso", "Report.sso.gz")
_PAR_FILES = ("ss3.par", "ss.par")
_SAME = 1e-5  # relative; a report has six significant digits
_NUMBER = r"([-+]?[\d.]+(?:[eE][-+]?\d+)?)"
_PAR_HEAD = re.compile(rf"Objective function value = {_NUMBER}\s+Maximum gradient component = {_NUMBER}")
_PAR_VALUE = re.compile(rf"# MGparm\[\d+\]:\s+{_NUMBER}\s")
_IN_TROUBLE = {
    "LO": "at its lower bound",
    "HI": "at its upper bound",
    "BOUND": "at a bound",
    "NO_MOVE": "still at its starting value",
}


@dataclass(frozen=True)
class ModelFit:
    """The fitted values of a control file's lines of biology.

    Attributes
    ----------
    source
        The name of the file that they come from.
    values
        The value of each of `Control.rows`. That of an offset is still a log ratio.
    sds
        The SD of each, or None where it was not estimated or the source does not give it.
    gradient
        The largest gradient at the end of the run, or None if the source does not give it.
    warnings
        What casts doubt on the fit.
    """

    source: str
    values: list[float]
    sds: list[float | None]
    gradient: float | None = None
    warnings: list[Notice] = field(default_factory=list)


class _Stale(Exception):
    """The output does not belong to the control file. The argument says why."""


def find_fit(files: Files, data: Data, control: Control) -> tuple[ModelFit | None, list[Notice]]:
    """Return the fit from the best source, if there is one, and a warning for each better source that was passed over."""
    sources = ((_REPORTS, _from_report), (_PAR_FILES, _from_par), ((NEW_CONTROL,), _from_new_control))
    warnings: list[Notice] = []
    for names, read in sources:
        member = find_output(files.folder, *names)
        if member is None:
            continue
        try:
            return read(member, files, data, control), warnings
        except _Stale as reason:
            text = (
                f"{base_name(member.path)} was not used, because it does not match the model: {reason}. "
                "The model was probably edited after this run, so the other output files may also be out of date. "
                "Run the model again."
            )
            warnings.append(_warning(text))
        except InputError as error:
            warnings.append(_warning(f"{base_name(member.path)} was not used. {error.text}"))
    return None, warnings


def is_current(new_control: Control, fit: ModelFit) -> bool:
    """Return whether a control.ss_new holds the values of this fit, and not those of an earlier run."""
    inits = [row.init for row in new_control.rows]
    return len(inits) == len(fit.values) and all(map(_is_same, inits, fit.values))


def _warning(text: str, *remedies: Remedy) -> Notice:
    return Notice("reading", "", text, *remedies)


def _is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_SAME, abs_tol=1e-12)


def _from_report(member: Member, files: Files, data: Data, control: Control) -> ModelFit:
    report = read_report(member)
    was_run = base_name(report.control_file).lower()
    if was_run and files.control.name.lower() not in (was_run, NEW_CONTROL):
        raise _Stale(
            f"it is from the control file {base_name(report.control_file)}, and not {files.control.name}"
        )
    parameters = report.parameters[: len(control.rows)]
    m_count = sum(parameter.label.lower().startswith("natm") for parameter in parameters)
    if len(parameters) < len(control.rows) or m_count != sum(len(group.m) for group in control.groups):
        raise _Stale("it has a different number of parameters from the control file")
    for row, parameter in zip(control.rows, parameters, strict=True):
        difference = _difference(row, parameter)
        if difference:
            line = line_of(control.text, row.values[0].start)
            raise _Stale(
                f"this report and line {line} of {files.control.name} give {difference} for {parameter.label}"
            )
    values = [parameter.value for parameter in parameters]
    if not all(map(math.isfinite, values)):
        raise InputError("Some of its parameters are not numbers, so the run failed.")

    name = base_name(member.path)
    warnings = [
        *_on_the_gradient(name, report.gradient),
        *_on_the_estimates(name, report, control),
        *_on_another_run(name, report, files),
    ]
    gradient = report.gradient if math.isfinite(report.gradient) else None
    return ModelFit(name, values, [parameter.sd for parameter in parameters], gradient, warnings)


def _difference(row: Row, parameter: Parameter) -> str:
    """Return what differs between a line and its row of the report, in words, or "" if nothing does."""
    if not (_is_same(row.number("LO"), parameter.low) and _is_same(row.number("HI"), parameter.high)):
        return "different bounds"
    # A parameter that was not reached in the run has a negative phase in the report.
    if parameter.phase >= 0 and parameter.phase != row.phase and (parameter.phase, row.phase) != (1, 0):
        return "different phases"
    if parameter.prior is not None and parameter.prior_sd is not None:
        is_same_prior = _is_same(row.number("PRIOR"), parameter.prior) and _is_same(
            row.number("PR_SD"), parameter.prior_sd
        )
        if row.number("PR_type") <= 0 or not is_same_prior:
            return "different priors"
    # The control file may have been replaced by the fit's own control.ss_new.
    if not (_is_same(row.init, parameter.init) or _is_same(row.init, parameter.value)):
        return "different starting values"
    return ""


def _on_the_gradient(name: str, gradient: float) -> list[Notice]:
    if gradient > LARGEST_GRADIENT:
        text = (
            f"The Stock Synthesis run in {name} did not converge. Its largest gradient is {gradient:.3g}, "
            f"and mtool expects less than {LARGEST_GRADIENT:g}. So the M and growth that mtool read from it may be wrong. "
            "Give mtool a run that converged, if you have one."
        )
        return [_warning(text, USE_START_VALUES)]
    if gradient > USUAL_GRADIENT:
        text = (
            f"The run in {name} may not have fully converged: its largest gradient is {gradient:.2g}, which is above the "
            f"usual criterion of {USUAL_GRADIENT:g}. Check that another run gives the same M and growth."
        )
        return [_warning(text)]
    return []


def _on_the_estimates(name: str, report: Report, control: Control) -> list[Notice]:
    """Return warnings about the lines of M and growth that the control file asks to estimate."""
    wanted = {
        row.values[0].start for group in control.groups for row in group.m + group.growth if row.is_estimated
    }
    parameters = [
        parameter
        for row, parameter in zip(control.rows, report.parameters, strict=False)
        if row.values[0].start in wanted
    ]
    texts = []
    not_reached = [parameter.label for parameter in parameters if parameter.phase < 0]
    if not_reached:
        texts.append(
            f"The run in {name} did not estimate {first_few(not_reached, 3)}, although the control file asks for that. "
            "So mtool read starting values, and not estimates. Run the model again, with all its phases."
        )
    troubled = [
        f"{one.label} is {_IN_TROUBLE[one.status]}" for one in parameters if one.status in _IN_TROUBLE
    ]
    if troubled:
        texts.append(
            f"In {name}, {first_few(troubled, 3)}. Such a value is not a reliable estimate. "
            "Check the bounds and the fit before you use it."
        )
    if report.has_doubtful_hessian and any(parameter.sd for parameter in parameters):
        texts.append(
            f"{name} says that the Hessian is not positive definite, so the SDs of the estimated parameters may be wrong."
        )
    return list(map(_warning, texts))


def _on_another_run(name: str, report: Report, files: Files) -> list[Notice]:
    member = find_output(files.folder, *_PAR_FILES)
    head = _PAR_HEAD.search(member.read()[:500].decode("latin-1")) if member else None
    if member and head and not _is_same(float(head[1]), report.likelihoods["TOTAL"]):
        text = (
            f"{name} and {base_name(member.path)} are from different runs, because their total likelihoods differ. "
            f"mtool used {name}. Check that it is from the run that you want."
        )
        return [_warning(text)]
    return []


def _from_par(member: Member, files: Files, data: Data, control: Control) -> ModelFit:
    text = member.read().decode("latin-1") + "\n"
    try:
        values = [float(number) for number in _PAR_VALUE.findall(text)][: len(control.rows)]
    except ValueError:
        raise InputError("Some of its values are not numbers.") from None
    if len(values) < len(control.rows):
        raise _Stale("it has fewer parameters than the control file")
    if not files.reads_par:  # otherwise the program takes the fixed values from the par file too
        _require_same_fixed_values(values, files, control)
    name, head = base_name(member.path), _PAR_HEAD.search(text[:500])
    gradient = float(head[2]) if head else None
    warnings = _on_the_gradient(name, gradient or 0)
    if text.startswith("# Number of parameters = 0 "):
        warnings.append(
            _warning(f"The run in {name} estimated no parameter, so its values are starting values.")
        )
    return ModelFit(name, values, [None] * len(values), gradient, warnings)


def _from_new_control(member: Member, files: Files, data: Data, control: Control) -> ModelFit:
    new_control = read_control(Stream(NEW_CONTROL, member.read()), data)
    values = [row.init for row in new_control.rows]
    if len(values) != len(control.rows) or new_control.m_type.number != control.m_type.number:
        raise _Stale("it has different parameters from the control file")
    if not files.reads_par:
        _require_same_fixed_values(values, files, control)
    note = f"{NEW_CONTROL} does not show whether the run converged. To check that, add Report.sso to the model's files."
    return ModelFit(NEW_CONTROL, values, [None] * len(values), warnings=[Notice.note("reading", "", note)])


def _require_same_fixed_values(values: list[float], files: Files, control: Control) -> None:
    for row, value in zip(control.rows, values, strict=True):
        if not row.is_estimated and not _is_same(row.init, value):
            line = line_of(control.text, row.values[0].start)
            raise _Stale(
                f"line {line} of {files.control.name} fixes a parameter at {row.init:g}, but this file has {value:g}"
            )
