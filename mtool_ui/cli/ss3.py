"""`mtool ss3`."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import results
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    note,
    say,
    text_table,
    warn,
    with_analysis,
    with_help,
)

Folder = Annotated[Path, typer.Argument(help="The model's folder, a zip of it, or a control file in it.")]


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True}, add_help_option=False
)
def ss3(context: typer.Context) -> None:
    """Read a Stock Synthesis model's life history, or write M into its control file."""
    # Built only here, so that other commands start sooner.
    commands = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    commands.command("read")(with_help("ss3 read")(_read))
    write = with_analysis("inputs", "prior", "curve", "fix_m", file_is="ss3")(_write)
    commands.command("write")(with_help("ss3 write")(write))
    commands(context.args, prog_name="mtool ss3")


def _read(
    file: Folder,
    kind: Annotated[
        Literal["table", "json"], typer.Option("--format", help="How to write the result.")
    ] = "table",
    output: Output = None,
) -> None:
    """Growth, maturity, length–weight and M, by sex. To use them in another command, add --ss3 there."""
    from mtool_core.analysis.from_ss3 import NEEDS_TMAX
    from mtool_core.ss3.model import read_model
    from mtool_ui.wording.ss3 import model_rows, outline

    model = read_model(file)
    warn(model.warnings)
    note(NEEDS_TMAX.format(model.data.nages))
    if kind == "json":
        emit(json.dumps(model.to_dict(), indent=2, ensure_ascii=False) + "\n", output, kind)
    else:
        emit(text_table(model_rows(model), outline(model)), output, kind)


def _write(
    analysis: Analysis,
    file: Folder,
    kind: Annotated[
        Literal["prior", "at-age", "lorenzen"], typer.Option("--as", help="The kind of M.")
    ] = "prior",
    output: Output = None,
) -> None:
    """A new control file with M in place. The changed lines go to standard error."""
    from mtool_core.exports.ss3_control import write_control
    from mtool_core.ss3.model import read_model

    written = write_control(read_model(file), results(analysis), kind)
    warn(written.warnings)
    emit(written.content, output)
    say(*written.changes.splitlines())
