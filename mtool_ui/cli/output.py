"""Where a command's results, warnings and tables go."""

import io
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from mtool_core.base.errors import InputError, printable, shortened
from mtool_core.base.files import MAX_BYTES, note_read, write_whole
from mtool_core.base.printing import cell
from mtool_ui.cli.messages import show_progress, warn

Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="Write the result to this file. It is written completely or not at all."
    ),
]


def emit(content: str | bytes | Iterable[str], output: Path | None, kind: str = "") -> None:
    """`kind` is the format. A default one under a name that promises another gets a warning."""
    if (
        kind in ("table", "html")
        and output
        and (suffix := output.suffix.lower()[1:]) in ("csv", "json", "xlsx", "rds")
    ):
        held = "a table for people to read" if kind == "table" else "HTML"
        warn(
            [
                f"{output} contains {held}, not {suffix}. The format is set by --format, not by the file's name."
            ]
        )
    show_progress("")
    parts = [content] if isinstance(content, str | bytes) else content
    chunks = (part.encode() if isinstance(part, str) else part for part in parts)
    if output:
        return write_whole(output, chunks)
    for chunk in chunks:
        rest = memoryview(chunk)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.flush()


def text_table(rows: Sequence[Mapping[str, Any]], title: str = "") -> str:
    """A table for people to read."""
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable

    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False)
    for name in rows[0] if rows else ():
        table.add_column(
            name, justify="right" if any(isinstance(row[name], int | float) for row in rows) else "left"
        )
    for row in rows:
        table.add_row(*(cell(value, "") for value in row.values()))
    Console(file=(buffer := io.StringIO()), width=220, markup=False, emoji=False, color_system=None).print(
        table
    )
    return "".join(line.rstrip() + "\n" for line in [*filter(None, [title]), *buffer.getvalue().splitlines()])


def say(*lines: str) -> None:
    sys.stderr.writelines(f"{shortened(printable(line))}\n" for line in lines)


def protect(source: Path | None, output: Path | None) -> None:
    """Refuse at once, before any long work, what `write_whole` would refuse after it."""
    if source and output and output.resolve() == source.resolve():
        raise InputError(f"The results would overwrite {source}. Give -o another name.")


def source_of(file: Path) -> Path | bytes:
    """`-` is standard input."""
    if str(file) != "-":
        return file
    note_read(sys.stdin.buffer)
    return sys.stdin.buffer.read(MAX_BYTES + 1)
