"""`mtool ss3`."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError
from mtool_core.base.files import write_whole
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
Format = Annotated[Literal["table", "json"], typer.Option("--format", help="How to write the result.")]


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True}, add_help_option=False
)
def ss3(context: typer.Context) -> None:
    """Read a Stock Synthesis model's fit, write M into its control file, or write runs at fixed values of M."""
    # Built only here, so that other commands start sooner.
    commands = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    commands.command("read")(with_help("ss3 read")(_read))
    write = with_analysis("inputs", "prior", "curve", "fix_m", file_is="ss3")(_write)
    commands.command("write")(with_help("ss3 write")(write))
    runs = with_analysis("inputs", "prior", "states", file_is="ss3")(_runs)
    commands.command("runs")(with_help("ss3 runs")(runs))
    commands(context.args, prog_name="mtool ss3")


def _read(
    file: Folder,
    start_values: Annotated[bool, typer.Option("--start-values", help=SETTINGS["start_values"].help)] = False,
    kind: Format = "table",
    output: Output = None,
) -> None:
    """Growth, maturity, length–weight and M, by sex. To use them in another command, add --ss3 there."""
    from mtool_core.analysis.from_ss3 import NEEDS_TMAX
    from mtool_core.ss3.model import read_model
    from mtool_ui.wording.ss3 import model_rows, outline

    model = read_model(file, start_values)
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
    starter: Annotated[
        Path | None,
        typer.Option(
            "--starter",
            help="If the starter file reads the par file, write a copy that does not to this file.",
        ),
    ] = None,
) -> None:
    """A new control file with M in place. The changed lines go to standard error."""
    from mtool_core.exports.ss3_control import write_control
    from mtool_core.ss3.model import read_model

    model = read_model(file, analysis.assessment.start_values)
    written = write_control(model, results(analysis), kind)
    warn([*model.warnings, *written.warnings])
    if starter and output and starter.resolve() == output.resolve():
        raise InputError("Give the starter file and the control file different names.")
    if starter and written.starter:
        write_whole(starter, written.starter)
        note(
            f"mtool wrote {starter}, a starter file that makes the model use the new M. "
            "Rename it to starter.ss before you run the model."
        )
    elif starter:
        note("No starter file was written, because yours does not read the par file and needs no change.")
    elif written.starter:
        note("To get a starter file that makes the model use the new M, add --starter FILE.")
    emit(written.content, output)
    say(*written.changes.splitlines())


def _runs(
    analysis: Analysis,
    file: Folder,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A new folder for the runs, or a name that ends in .zip.")
    ],
    at: Annotated[
        Literal["states", "profile"] | None,
        typer.Option(
            "--at", help="The prior's states of nature (the default), or 15 values over its 95% interval."
        ),
    ] = None,
    m: Annotated[
        list[str] | None,
        typer.Option("--m", metavar="VALUE", help="Your own value of female M. Repeat it for each run."),
    ] = None,
    male_m: Annotated[
        Literal["ratio", "prior", "same", "unchanged"] | None,
        typer.Option(
            "--male-m",
            help="Keep the males' ratio to female M (the default), take the same percentile of their own prior "
            "(the default if you gave them a maximum age), give them the same M, or leave their lines unchanged.",
        ),
    ] = None,
    kind: Format = "table",
) -> None:
    """Complete model folders, each with M fixed at one value."""
    from mtool_core.exports.ss3_runs import write_runs
    from mtool_core.ss3.model import read_model
    from mtool_ui.wording.ss3 import run_rows

    model = read_model(file, analysis.assessment.start_values)
    runs = write_runs(model, results(analysis), at, "; ".join(m) if m else None, male_m)
    runs.save(output)
    warn([*model.warnings, *runs.warnings])
    if kind == "json":
        emit(json.dumps(runs.to_dict(), indent=2, ensure_ascii=False) + "\n", None, kind)
    else:
        table = text_table(run_rows(runs), f"Written to {output}")
        emit(f"{table}{runs.males}".rstrip() + "\n", None, kind)
