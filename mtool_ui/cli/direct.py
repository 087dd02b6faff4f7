"""`mtool direct`: a command for each direct method, and one that updates the prior with several."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from mtool_core.analysis.fields import from_fields, to_fields
from mtool_core.analysis.options import build_analysis
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.analysis.results import Result, results
from mtool_core.base.errors import InputError
from mtool_core.base.notices import message_lists
from mtool_core.base.progress import watching
from mtool_core.direct.choices import METHODS
from mtool_core.direct.fit import Fit
from mtool_core.direct.in_use import record_in_use
from mtool_core.direct.updating import STATE_F, about_m, lacks_f, needs_f, no_estimate
from mtool_core.priors.prior import SUMMARY
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    text_table,
    warn,
    with_analysis,
    with_help,
)
from mtool_ui.cli.help import direct_opening
from mtool_ui.cli.messages import when_slow
from mtool_ui.wording.rows import fit_details, group_rows, rates_by_group, updating


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to write the result.")]


class _Report(NamedTuple):
    data: dict[str, Any]  # for programs
    text: str  # for people


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True}, add_help_option=False
)
def direct(context: typer.Context) -> None:
    """Mortality from the stock's own data: ages, lengths, tags, kin, dead shellfish, a fishery's history or a profile."""
    # Built only here: its several hundred options would slow the start of every other command.
    commands = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    asked_for = [method for method in METHODS if [method.replace("_", "-")] == context.args[:1]]
    for method in asked_for or METHODS:
        _add_method(commands, method)
    update = with_analysis("inputs", "prior", "direct")(_update)
    commands.command("update")(with_help("direct update")(update))
    commands(context.args, prog_name="mtool direct")


def _add_method(commands: typer.Typer, method: str) -> None:
    from mtool_core.direct.examples import EXAMPLES
    from mtool_core.direct.methods import RECORDS

    record = RECORDS[method]

    def command(
        analysis: Analysis,
        file: Annotated[Path | None, typer.Argument(help=SETTINGS[record.table].help)] = None,
        example: Annotated[
            bool, typer.Option("--example", help="Use simulated data instead of a file.")
        ] = False,
        update: Annotated[
            bool, typer.Option("--update", help="Update the prior with this estimate.")
        ] = False,
        format: FormatOption = Format.TABLE,
        output: Output = None,
    ) -> None:
        if file and example:
            raise InputError("Give a file or --example, not both.")
        if example:
            data = EXAMPLES[method].fields
            analysis = from_fields(data | to_fields(analysis) | {record.table: data[record.table]})
        elif not getattr(analysis.direct, record.table):
            raise InputError(f"Give a file, or try --example. {SETTINGS[record.table].help}")
        if update:
            analysis = build_analysis({"update_with": [*analysis.direct.update_with, method]}, analysis)
        with watching(when_slow()):
            reports = {result.sex: _fitted(result, method) for result in results(analysis)}
        _write(reports, format, output)

    fishing = (
        ("unfished", "known_f", "known_f_se", "known_u")
        if record.quantity == "z" or method == "telemetry"
        else ()
    )
    decorate = with_analysis(
        *record.settings, *fishing, "update_sex", "model_error", "inputs", "prior", file_is=record.table
    )
    described = with_help(method, direct_opening(method), f"{METHODS[method]}.")
    commands.command(method.replace("_", "-"), epilog=f"Assumptions: {record.assumptions}")(
        described(decorate(command))
    )


def _require_f(result: Result) -> None:
    if result.waiting:
        raise InputError(needs_f(result.waiting[0]), *STATE_F)


def _update(analysis: Analysis, format: FormatOption = Format.TABLE, output: Output = None) -> None:
    """Update the prior with the methods named in --update-with."""
    if not analysis.direct.update_with:
        raise InputError(f"Name the methods with --update-with. Choose from {', '.join(METHODS)}.")
    reports = {}
    for result in results(analysis):
        _require_f(result)
        if result.without_estimate and not result.direct:
            raise InputError(" ".join(map(no_estimate, result.without_estimate)))
        data, text = _updated(result)
        estimates = data.pop("used")
        reports[result.sex] = _Report({"estimates": estimates} | data, text)
    _write(reports, format, output)


def _fitted(result: Result, method: str) -> _Report:
    """One method's fit, the M that it implies and, if the user asked for it, the updated prior."""
    record = record_in_use(method, result.analysis.direct)
    fit = result.fit(method)
    if method in result.waiting:
        _require_f(result)
    data = _lead_figures(fit) | fit.to_dict()
    data["warnings"] = [*result.input_warnings, *fit.warnings]
    texts = _fit_tables(fit, method)

    if record.quantity == "z" and fit.lead.quantity == "z" and fit.of_one_stock:
        on_m = _m_from_z(result, method, fit)
        data |= on_m.data
        texts.append(on_m.text)
    data["warnings"] += map(no_estimate, result.without_estimate)
    if result.direct:
        updated = _updated(result)
        data |= updated.data
        # The posterior's warnings replace the fit's. They include them only if this method is in the update.
        if all(used.method != method for used in result.direct):
            data["warnings"] = [*fit.warnings, *updated.data["warnings"]]
        texts.append(updated.text)
    texts.append(f"Assumptions: {record.assumptions}\n")
    return _Report(data, "\n".join(texts))


def _lead_figures(fit: Fit) -> dict[str, Any]:
    """The numbers of the leading estimate, which stand first in the JSON."""
    if fit.withheld or not fit.estimates or not fit.of_one_stock:
        return {}
    return {key: value for key, value in fit.lead.to_dict().items() if key not in ("id", "name")}


def _fit_tables(fit: Fit, method: str) -> list[str]:
    title = METHODS[method] if fit.estimates else f"{METHODS[method]}: no estimate of M"
    tables = [text_table([rate.row() for rate in fit.estimates], title)]
    tables += map(text_table, fit_details(fit))
    if fit.groups:
        tables.append(text_table(group_rows(fit)))
    return tables


def _m_from_z(result: Result, method: str, fit: Fit) -> _Report:
    """M = Z − F if the user stated the fishing. Otherwise Z is only an upper bound on M."""
    choices = result.analysis.direct
    if lacks_f(method, choices):
        numbers, text = result.z_as_a_bound(fit, fit.lead)
        return _Report(numbers, text + "\n")
    rate = about_m(method, fit, choices).rate
    return _Report({"natural_mortality": rate.to_dict()}, text_table([rate.row()]))


def _updated(result: Result) -> _Report:
    both = {"prior": result.prior, "posterior": result.final}
    data: dict[str, Any] = {name: prior.summary() for name, prior in both.items()}
    rows = [
        {"M (1/yr)": name} | {key: getattr(prior, key) for key in SUMMARY} for name, prior in both.items()
    ]
    data |= {"used": [estimate.to_dict() for estimate in result.direct], "warnings": result.final.warnings}
    return _Report(data, f"{text_table(updating(result))}\n{text_table(rows)}")


def _write(reports: dict[str, _Report], format: Format, output: Path | None) -> None:
    """`reports` is by sex; one stock has the key ""."""
    documents = {sex: report.data | message_lists(report.data["warnings"]) for sex, report in reports.items()}
    for document in documents.values():
        warn(document["warnings"])
    if format == Format.JSON:
        content = documents.get("", documents)  # one stock is not nested under a sex
        emit(json.dumps(content, indent=2, allow_nan=False) + "\n", output)
    elif format == Format.CSV:
        rows = []
        for sex, document in documents.items():
            sex_column = {"sex": sex} if sex else {}
            rows += [sex_column | row for row in _rows(document)]
        emit(to_csv(columns_of(rows)), output, format)
    else:
        texts = []
        for sex, report in reports.items():
            heading = f"{sex.capitalize()}s\n" if sex else ""
            texts.append(heading + report.text)
        emit("\n".join(texts), output, format)


def _rows(document: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows of the CSV: each rate, then M, the prior and the posterior where there are any."""
    rows = rates_by_group(document)
    if document.get("natural_mortality"):
        rows.append(document["natural_mortality"])
    for name in ("prior", "posterior"):
        summary = document.get(name)
        if summary:
            spread = {"low": summary["q025"], "high": summary["q975"], "sd_log": summary["sd_log"]}
            rows.append({"id": name, "name": f"Median of the {name}", "m": summary["median"]} | spread)
    return rows
