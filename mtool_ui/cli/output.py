"""Where a command's results, warnings and tables go."""

import io
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from mtool_core.base.errors import InputError, printable, shortened
from mtool_core.base.files import MAX_BYTES, note_read, write_whole
from mtool_core.base.printing import cell
from mtool_core.tables.io.writing import FOR_EXCEL
from mtool_ui.cli.messages import note, show_progress, warn

Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="Write the result to this file. It is written completely or not at all."
    ),
]


@dataclass
class _Run:
    for_excel: bool = False


_run = _Run()


def begin(for_excel: bool) -> None:
    """Note whether the running command was asked for a CSV file that suits Excel."""
    _run.for_excel = for_excel


def emit(content: str | bytes | Iterable[str], output: Path | None, kind: str = "") -> None:
    """Write a result to the file `output`, or else to standard output. `kind` is its format."""
    if output:
        _check_ending(output, kind)
    show_progress("")
    parts: Iterable[str | bytes] = [content] if isinstance(content, str | bytes) else content
    if kind == "csv":
        parts = _marked_for_excel(parts) if _run.for_excel else _noting_accents(parts, output)
    elif _run.for_excel:
        warn(["--excel has no effect, because the format is not csv."])
    chunks = (part.encode() if isinstance(part, str) else part for part in parts)
    if output:
        write_whole(output, chunks)
        return
    for chunk in chunks:
        rest = memoryview(chunk)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.flush()


def _marked_for_excel(parts: Iterable[str | bytes]) -> Iterator[str | bytes]:
    yield FOR_EXCEL
    yield from parts


def _noting_accents(parts: Iterable[str | bytes], output: Path | None) -> Iterator[str | bytes]:
    """Some scripts would read the mark as part of the first header, so it is written only on request."""
    for part in parts:
        if output and not part.isascii():
            note(f"{output} has accents or special characters. If Excel shows them wrongly, add --excel.")
        yield part


def _check_ending(output: Path, kind: str) -> None:
    """Warn if a default format goes to a file whose name promises another."""
    suffix = output.suffix.lower().removeprefix(".")
    if kind in ("table", "html") and suffix in ("csv", "json", "xlsx", "rds"):
        held = "a table aligned with spaces" if kind == "table" else "HTML"
        text = f"mtool wrote {held} to {output}, although the name ends in .{suffix}. To choose another format, use --format."
        warn([text])


def text_table(rows: Sequence[Mapping[str, Any]], title: str = "") -> str:
    """A table for people to read."""
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable

    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False)
    names = list(rows[0]) if rows else []
    for name in names:
        has_numbers = any(isinstance(row[name], int | float) for row in rows)
        table.add_column(name, justify="right" if has_numbers else "left")
    for row in rows:
        table.add_row(*(cell(value, "") for value in row.values()))
    buffer = io.StringIO()
    Console(file=buffer, width=220, markup=False, emoji=False, color_system=None).print(table)
    lines = buffer.getvalue().splitlines()
    if title:
        lines.insert(0, title)
    return "".join(line.rstrip() + "\n" for line in lines)


def say(*lines: str) -> None:
    """Write lines to standard error at once, as they are neither results nor messages."""
    sys.stderr.writelines(f"{shortened(printable(line))}\n" for line in lines)


def protect(source: Path | None, output: Path | None) -> None:
    """Refuse to overwrite the input file. `write_whole` would refuse too, but only after the long work."""
    if source and output and output.resolve() == source.resolve():
        raise InputError(f"The results would overwrite {source}. Choose another name for the output file.")


def source_of(file: Path) -> Path | bytes:
    """The path of a file or, if its name is `-`, the bytes of standard input."""
    if str(file) != "-":
        return file
    note_read(sys.stdin.buffer)
    return sys.stdin.buffer.read(MAX_BYTES + 1)
