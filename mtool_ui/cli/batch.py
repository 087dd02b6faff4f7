"""`mtool batch`."""

import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mtool_core.analysis.record import Analysis
from mtool_core.base.errors import InputError, quote
from mtool_core.tables.writing import Columns, csv_chunks, json_chunks, rows_of, to_xlsx
from mtool_ui.cli.common import Output, app, emit, protect, say, text_table, warn, with_analysis
from mtool_ui.cli.output import source_of
from mtool_ui.cli.table_options import TableFlags, with_table_options

if TYPE_CHECKING:
    from mtool_core.tables.plan import Plan

LONG_WORK = 20_000  # stocks


@app.command()
@with_analysis("prior", "derive", "borrow", "animal")
@with_table_options
def batch(
    analysis: Analysis,
    table: TableFlags,
    file: Annotated[
        Path | None, typer.Argument(help="A CSV, TSV, xlsx, xls or ods file; - is standard input.")
    ] = None,
    template: Annotated[
        bool, typer.Option("--template", help="Write a table to fill in, and read nothing.")
    ] = False,
    kind: Annotated[
        Literal["csv", "xlsx", "json", "table"] | None,
        typer.Option("--format", help="By default csv, or what the output's name ends in."),
    ] = None,
    output: Output = None,
) -> None:
    """A prior and every estimate for each stock in a table."""
    from mtool_core.analysis import batch as core
    from mtool_core.tables.grid import read_grid
    from mtool_core.tables.layouts import holds_stocks, plan_table
    from mtool_core.tables.stocks import read_stocks

    form = kind or {".xlsx": "xlsx", ".json": "json"}.get(output.suffix.lower() if output else "", "csv")
    if form == "xlsx" and not output:
        raise InputError("An xlsx workbook needs a file: add -o FILE.xlsx.")
    if template:
        return emit(_written(core.template(), form), output)
    if file is None:
        raise InputError("Give a table of stocks: mtool batch FILE. For one to fill in, use --template.")
    protect(file, output)
    source = source_of(file)
    stocks = read_stocks(
        plan_table(read_grid(source, table.sheet, table.encoding, holds_stocks), table.options())
    )
    say(*stocks.messages, *_readings(stocks.plan))
    progress = (lambda done: say(f"{done:.0%} done")) if len(stocks) >= LONG_WORK else None
    result = core.run_batch(
        stocks, analysis.prior, analysis.derive, analysis.borrow, progress, analysis.animal
    )
    warn([*result.warnings, *result.overview()])
    columns = result.columns()
    if form == "table":
        columns = {name: columns[name] for name in ("stock", *result.summary, "prior", "rests_on", "notes")}
    emit(result.to_xlsx() if form == "xlsx" else _written(columns, form), output)


def _written(columns: Columns, form: str) -> str | bytes | Iterable[str]:
    if form == "table":
        return text_table(rows_of(columns))
    if form == "xlsx":
        return to_xlsx({"Stocks": columns})
    return json_chunks(columns) if form == "json" else csv_chunks(columns)


def _readings(plan: "Plan") -> list[str]:
    lines, ignored = [], []
    for row in plan.readings():
        if row["read_as"] == "ignored" and not row["remark"]:
            ignored.append(quote(row["column"]))
        else:
            lines.append(f"  {quote(row['column'])}: {row['read_as']}. {row['remark']}".rstrip())
    if ignored:
        lines.append(f"  Ignored: {', '.join(ignored)}.")
    cautioned = plan.cautioned()
    example = shlex.quote(f"{cautioned[0].label}=ignore") if cautioned else "HEADER=ignore"
    return [
        *lines,
        f"Change a reading with --column HEADER=INPUT, or switch one off with --column {example}.",
    ]
