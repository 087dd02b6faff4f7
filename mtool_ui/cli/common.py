"""The root command, and what the others share."""

from typing import Annotated

import typer

from mtool_core.base.version import __version__
from mtool_ui.cli.help import with_help
from mtool_ui.cli.messages import note, show_progress, warn
from mtool_ui.cli.options import with_analysis
from mtool_ui.cli.output import Output, emit, protect, say, text_table

__all__ = [
    "Output",
    "app",
    "emit",
    "note",
    "protect",
    "say",
    "show_progress",
    "text_table",
    "warn",
    "with_analysis",
    "with_help",
]

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _version(asked: bool) -> None:
    if asked:
        print(f"mtool {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Natural mortality of fish stocks: estimates, priors and M at age."""
