"""Results as plain text, for a prompt or a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mtool_core.base.errors import counted, printable
from mtool_core.base.notices import ranked
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import with_remedies

MOST_ROWS = 60
_FIRST_ROWS, _LAST_ROWS = 10, 5  # shown of a table with more than MOST_ROWS


def cell(value: object, empty: str = "–") -> str:
    """Return a value as the text of a cell. A float gets three significant figures, and None or NaN gives `empty`."""
    if value is None or value != value:
        return empty
    return brief(value) if isinstance(value, float) else str(value)


def printed(
    title: str,
    columns: Mapping[str, Sequence[Any]] | None = None,
    warnings: Iterable[str] = (),
    remark: str = "",
) -> str:
    """Return a title, a table, a remark and the warnings as one text. A long table loses its middle."""
    lines = [title, *_table_lines(columns or {})]
    if remark:
        lines.append(remark)
    lines += _message_lines(warnings)
    return printable("\n".join(lines))


def _table_lines(columns: Mapping[str, Sequence[Any]]) -> list[str]:
    padded_columns = []
    for header, values in columns.items():
        if len(values) == 0:
            continue
        cells = [header, *map(cell, _without_middle(values))]
        width = max(map(len, cells))
        padded_columns.append([text.ljust(width) for text in cells])
    return ["  " + "  ".join(row).rstrip() for row in zip(*padded_columns, strict=True)]


def _without_middle(values: Sequence[Any]) -> Sequence[Any]:
    if len(values) <= MOST_ROWS:
        return values
    return [*values[:_FIRST_ROWS], "…", *values[-_LAST_ROWS:]]


def _message_lines(messages: Iterable[str]) -> list[str]:
    """Return a line for each warning, with its remedies as keywords, and one line for all the notes."""
    lines = []
    note_count = 0
    for message in ranked(messages):
        if message.level == "note":
            note_count += 1
        else:
            lines.append(f"Warning: {with_remedies(message, message.remedies)}")
    if note_count:
        lines.append(f"{counted(note_count, 'note')} on what was read or assumed: see .warnings")
    return lines
