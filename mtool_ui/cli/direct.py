"""`mtool direct`: a command for each direct method, and one that updates the prior with several."""

import json
import time
from collections.abc import Callable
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
from mtool_core.direct.updating import STATE_F, about_m, lacks_f, needs_f, no_estimate, upper_bound
from mtool_core.priors.prior import SUMMARY
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    show_progress,
    text_table,
    warn,
    with_analysis,
    with_help,
)
from mtool_ui.cli.help import direct_opening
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
    """Mortality from the stock's own data: ages, lengths, tags, kin, a fishery's history or a profile."""
    # Built only here: its several hundred options would slow the start of every other command.
    commands = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    named = [method for method in METHODS if [method.replace("_", "-")] == context.args[:1]]
    for method in named or METHODS:
        _add_method(commands, method)
    commands.command("update")(
        with_help("direct update")(with_analysis("inputs", "prior", "direct")(_update))
    )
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
        with watching(_when_slow()):
            reports = {result.sex: _fitted(result, method) for result in results(analysis)}
        _write(reports, format, output)

    fishing = ("unfished", "known_f", "known_f_se", "known_u") if record.quantity == "z" else ()
    decorate = with_analysis(
        *record.settings, *fishing, "update_sex", "model_error", "inputs", "prior", file_is=record.table
    )
    described = with_help(method, direct_opening(method), f"{METHODS[method]}.")
    commands.command(method.replace("_", "-"), epilog=f"Assumptions: {record.assumptions}")(
        described(decorate(command))
    )


def _when_slow() -> Callable[[float], None]:
    """Progress, once the work has taken a few seconds."""
    start = time.monotonic()
    return lambda done: show_progress(f"{done:.0%} done") if time.monotonic() - start > 3 else None


def _require_f(result: Result) -> None:
    for method in result.waiting:
        raise InputError(needs_f(method), *STATE_F)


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
        reports[result.sex] = _Report({"estimates": data.pop("used")} | data, text)
    _write(reports, format, output)


def _fitted(result: Result, method: str) -> _Report:
    from mtool_core.direct.methods import RECORDS

    fit, choices = result.fit(method), result.analysis.direct
    if method in result.waiting:
        _require_f(result)
    lead = {} if fit.withheld or not fit.estimates or not fit.of_one_stock else fit.lead.to_dict()
    data = {key: value for key, value in lead.items() if key not in ("id", "name")} | fit.to_dict()
    data["warnings"] = [*result.input_warnings, *fit.warnings]
    title = METHODS[method] if fit.estimates else f"{METHODS[method]}: no estimate of M"
    texts = [text_table([rate.row() for rate in fit.estimates], title)]
    texts += map(text_table, fit_details(fit))
    if fit.groups:
        texts.append(text_table(group_rows(fit)))
    gives_z = RECORDS[method].quantity == "z" and fit.lead.quantity == "z" and fit.of_one_stock
    if gives_z and not lacks_f(method, choices):
        rate = about_m(method, fit, choices).rate
        data["natural_mortality"] = rate.to_dict()
        texts.append(text_table([rate.row()]))
    elif gives_z:
        numbers, text = upper_bound(fit.lead, result.prior_if_any)
        data |= numbers
        texts.append(text + "\n")
    data["warnings"] += map(no_estimate, result.without_estimate)
    if result.direct:
        updated, text = _updated(result)
        data |= updated
        if all(used.method != method for used in result.direct):
            data["warnings"] = [*fit.warnings, *updated["warnings"]]
        texts.append(text)
    return _Report(data, "\n".join([*texts, f"Assumptions: {RECORDS[method].assumptions}\n"]))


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
    data = {sex: report.data | message_lists(report.data["warnings"]) for sex, report in reports.items()}
    warn(text for one in data.values() for text in one["warnings"])
    if format == Format.JSON:
        emit(json.dumps(data.get("", data), indent=2, allow_nan=False) + "\n", output)
    elif format == Format.CSV:
        emit(
            to_csv(
                columns_of([{"sex": sex} | row if sex else row for sex in data for row in _rows(data[sex])])
            ),
            output,
        )
    else:
        emit(
            "\n".join(
                f"{sex.capitalize()}s\n{report.text}" if sex else report.text
                for sex, report in reports.items()
            ),
            output,
            format,
        )


def _rows(data: dict[str, Any]) -> list[dict[str, Any]]:
    rows = [*rates_by_group(data), *filter(None, [data.get("natural_mortality")])]
    for name in ("prior", "posterior"):
        if one := data.get(name):
            ends = {"low": one["q025"], "high": one["q975"], "sd_log": one["sd_log"]}
            rows.append({"id": name, "name": f"Median of the {name}", "m": one["median"]} | ends)
    return rows
