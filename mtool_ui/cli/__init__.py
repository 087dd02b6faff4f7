"""The `mtool` command. Each module registers its commands, and imports what is slow only when it runs."""

import importlib
import io
import sys

from mtool_core.base.errors import InputError
from mtool_ui.cli.common import app

MODULES = ("serve", "stock", "batch", "curve", "evidence", "direct", "report")
for _name in MODULES:
    importlib.import_module(f"{__name__}.{_name}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        app(prog_name="mtool")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
