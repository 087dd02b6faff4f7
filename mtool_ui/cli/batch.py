"""`mtool batch`."""

import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mtool_core.analysis.record import Analysis
from mtool_core.base.errors import InputError, printable, quote
from mtool_core.base.notices import Notice, warnings_among
from mtool_core.base.remedies import Remedy
from mtool_core.tables.io.writing import Columns, csv_chunks, json_chunks, rows_of, to_xlsx
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    note,
    protect,
    show_progress,
    text_table,
    warn,
    with_analysis,
    with_help,
)
from mtool_ui.cli.messages import show_first
from mtool_ui.cli.output import source_of
from mtool_ui.cli.table_options import TableFlags, with_table_options

if TYPE_CHECKING:
    from mtool_core.analysis.batch import Batch
    from mtool_core.tables.columns.plan import Plan

LONG_WORK = 20_000  # from this many stocks, progress is shown
ON_A_TERMINAL = 20  # the most stocks in the short table


@app.command()
@with_help("batch")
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
        typer.Option(
            "--format",
            help="By default csv, or the ending of the output file. A terminal gets a short table.",
        ),
    ] = None,
    output: Output = None,
) -> None:
    """A prior and every estimate for each stock in a table."""
    from mtool_core.analysis.batch import run_batch
    from mtool_core.analysis.batch import template as empty_table
    from mtool_core.tables.io.grid import read_grid
    from mtool_core.tables.stocks.layouts import holds_stocks
    from mtool_core.tables.stocks.reading import stocks_in

    form = kind or _format_of(output)
    if form == "xlsx" and not output:
        raise InputError("An xlsx workbook needs a file: add -o FILE.xlsx.")
    if template:
        emit(_written(empty_table(), form), output, form)
        return
    if file is None:
        raise InputError("Give a table of stocks: mtool batch FILE. For one to fill in, use --template.")
    protect(file, output)
    stocks = stocks_in(read_grid(source_of(file), table.sheet, table.encoding, holds_stocks), table.options())
    note(*stocks.messages, *_readings(stocks.plan))
    progress = _show_share_done if len(stocks) >= LONG_WORK else None
    result = run_batch(stocks, analysis.prior, analysis.derive, analysis.borrow, progress, analysis.animal)
    warn(result.messages)
    if not kind and not output and sys.stdout.isatty():
        emit(_short_table(result), None)
    else:
        show_first(result.basis)
        emit(_full_results(result, form), output, form)


def _format_of(output: Path | None) -> str:
    """The format that the ending of the output file asks for."""
    suffix = output.suffix.lower() if output else ""
    return {".xlsx": "xlsx", ".json": "json"}.get(suffix, "csv")


def _show_share_done(share: float) -> None:
    show_progress(f"{share:.0%} done")


def _full_results(result: "Batch", form: str) -> str | bytes | Iterable[str]:
    if form == "xlsx":
        return result.to_xlsx()
    columns = result.columns()
    if form == "table":
        columns = {name: columns[name] for name in ("stock", *result.summary, "prior", "rests_on", "notes")}
    return _written(columns, form)


def _written(columns: Columns, form: str) -> str | bytes | Iterable[str]:
    if form == "table":
        return text_table(rows_of(columns))
    if form == "xlsx":
        return to_xlsx({"Stocks": columns})
    return json_chunks(columns) if form == "json" else csv_chunks(columns)


def _short_table(result: "Batch") -> str:
    """The first stocks' priors and warnings, and how to get everything."""
    shown = range(min(len(result), ON_A_TERMINAL))
    rows = [
        {
            "Stock": textwrap.shorten(result.stocks.names[stock], 30, placeholder="…"),
            "Median M": float(result.summary["median"][stock]),
            "2.5%": float(result.summary["q025"][stock]),
            "97.5%": float(result.summary["q975"][stock]),
            "Log SD": float(result.summary["sd_log"][stock]),
            "Based on": result.rests_on[stock],
        }
        for stock in shown
    ]
    lines = [text_table(rows, f"Prior: {result.name}. M is per year.\n{result.basis}")]
    first_warnings = []
    for stock in shown:
        warnings = warnings_among(result.notices.get(stock, ()))
        if warnings:
            first_warnings.append(f"{result.stocks.names[stock]}: {warnings[0]}\n")
    if first_warnings:
        lines.append("".join(first_warnings))
    which = f"These are the first {len(rows)} of {len(result):,} stocks. " if len(rows) < len(result) else ""
    lines.append(f"{which}For the full CSV, with every estimate and note, add: -o priors.csv\n")
    return printable("\n".join(lines))


def _readings(plan: "Plan") -> list[str]:
    """How the columns were read."""
    from mtool_core.tables.columns.matching import YOUR_CHOICE

    read, remarks, ignored = [], [], []
    doubted = {remedy.key for warning in plan.doubts() for remedy in warning.remedies}
    for row in plan.readings():
        column = quote(row["column"])
        if row["read_as"] != "ignored":
            read.append(f"{column} as {row['read_as']}")
        elif not row["remark"]:
            ignored.append(column)
        if row["remark"] not in ("", YOUR_CHOICE) and row["column"] not in doubted:
            remarks.append(f"Column {column}: {row['remark']}")
    change = Remedy("change how a column is read", "columns")
    on_ignored = [f"mtool ignored these columns: {', '.join(ignored)}."] if ignored else []
    return [
        Notice.note("reading", "", f"mtool read these columns: {', '.join(read)}.", change),
        *remarks,
        *on_ignored,
    ]
