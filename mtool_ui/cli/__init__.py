"""The `mtool` command. Each module registers its commands, and imports what is slow only when it runs."""

import gc
import importlib
import io
import os
import sys

from mtool_core.base.errors import InputError
from mtool_core.base.files import guarding_reads
from mtool_ui.cli.common import app
from mtool_ui.cli.messages import show_error, show_messages

MODULES = ("serve", "stock", "fit", "batch", "curve", "evidence", "direct", "ss3", "report", "call")
for _name in MODULES:
    importlib.import_module(f"{__name__}.{_name}")


def main() -> None:
    """Run the command line, show its messages, and turn the errors that users can cause into one line each."""
    gc.freeze()  # the modules live as long as the command, so the collector need not walk them
    gc.set_threshold(100_000)  # nor the rows of a table, again and again as they are read
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        with guarding_reads():
            try:
                app(prog_name="mtool")
            finally:
                try:
                    sys.stdout.flush()
                finally:
                    show_messages()
    except InputError as error:
        show_error(error)
        sys.exit(2)
    except MemoryError:
        _fail(
            "There is not enough memory for this. Split the table, or remove the columns that are not needed."
        )
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would try the same write again as it exits
        if isinstance(error, BrokenPipeError):  # the reader has had enough, as with `| head`
            sys.exit(1)
        _fail(f"The results were not written in full: {error.strerror}.")


def _fail(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(2)
