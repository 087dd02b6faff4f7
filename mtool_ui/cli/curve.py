"""`mtool curve`."""

from typing import Annotated

import typer

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import Result, by_sex, results
from mtool_core.base.notices import Notice
from mtool_core.tables.io.writing import rows_of
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    text_table,
    warn,
    with_analysis,
    with_help,
)

Format = Annotated[
    str,
    typer.Option(
        "--format",
        help="table, csv, json, matrix (M by year and age as CSV), or an assessment program such as ss3 "
        "(docs/reference/formats.md).",
    ),
]


@app.command()
@with_help("curve")
@with_analysis("inputs", "curve", "prior", "export")
def curve(analysis: Analysis, kind: Format = "table", output: Output = None) -> None:
    """M at age or length, scaled to the prior or to a target."""
    from mtool_core.exports.curves import curve_csv, curve_json, curve_warnings, matrix_csv
    from mtool_core.schedules.over_time import varies

    writers = {"csv": curve_csv, "json": curve_json, "matrix": matrix_csv}
    sexes = results(analysis)
    warnings = by_sex(sexes, curve_warnings)
    content: str | bytes
    if kind == "table":
        content = "\n".join(map(_table, sexes))
    elif kind in writers:
        content = writers[kind](sexes)
    else:
        from mtool_core.exports.targets import export

        content, export_warnings = export(kind, sexes, "curve")
        warnings += export_warnings
    if varies(analysis.curve):
        warnings += _on_variation_by_year(sexes, kind)
    warn(warnings)
    emit(content, output, kind)


def _on_variation_by_year(sexes: list[Result], kind: str) -> list[Notice]:
    """The warnings on M by year if this format holds it, or a warning that it does not."""
    from mtool_core.exports.curves import matrix_of
    from mtool_core.schedules.over_time import LEFT_OUT_OF_A_CURVE

    if kind == "matrix" or (kind == "json" and sexes[0].analysis.curve.axis == "age"):
        return by_sex(sexes, lambda result: matrix_of(result).warnings)
    if kind in ("table", "csv", "json"):
        message = f"{LEFT_OUT_OF_A_CURVE} To get the total M by year and age, use --format matrix."
        return [Notice("format", "", message)]
    return []


def _table(result: Result) -> str:
    schedule = result.schedule
    rows = [row | {schedule.axis: f"{row[schedule.axis]:g}"} for row in rows_of(schedule.columns())]
    title = f"{result.prefix}{schedule.main.description} M is per year."
    if schedule.main.low is not None:
        title += f" {result.final.title}."
    return text_table(rows, title)
