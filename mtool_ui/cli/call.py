"""`mtool call`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from mtool_core.base.files import read_bytes
from mtool_ui.cli.common import Output, app, emit, with_help
from mtool_ui.cli.output import source_of


@app.command()
@with_help("call")
def call(
    function: Annotated[
        Literal["estimate", "prior", "curve", "fit", "batch"], typer.Argument(help="What to calculate.")
    ],
    file: Annotated[
        Path, typer.Argument(help="A JSON object with the Python library's keywords; - is standard input.")
    ],
    output: Output = None,
) -> None:
    """For other programs, such as mtool's R package: read keywords as JSON, and write the result and its messages as JSON."""
    import orjson

    from mtool_ui.calls.answers import answer

    source = source_of(file)
    document = answer(function, source if isinstance(source, bytes) else read_bytes(source))
    emit(orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE), output)
    if document["errors"]:
        raise typer.Exit(2)
