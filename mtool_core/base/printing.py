"""Results as plain text, for a prompt or a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from mtool_core.base.errors import counted, printable
from mtool_core.base.notices import ranked
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import with_remedies

MOST_ROWS = 60


def cell(value: object, empty: str = "–") -> str:
    """A float gets three significant figures."""
    if value is None or value != value:
        return empty
    return brief(value) if isinstance(value, float) else str(value)


def printed(
    title: str,
    columns: Mapping[str, Sequence[Any]] | None = None,
    warnings: Iterable[str] = (),
    remark: str = "",
) -> str:
    """A title, a table by its columns, a remark and the warnings. A long table loses its middle."""
    lines = [title]
    shown = [[name, *map(cell, _ends(values))] for name, values in (columns or {}).items() if len(values)]
    widths = [max(map(len, column)) for column in shown]
    lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*shown, strict=True)]
    return printable("\n".join([*lines, *filter(None, [remark]), *_message_lines(warnings)]))


def _message_lines(messages: Iterable[str]) -> list[str]:
    """Each warning with its remedies as keywords, and one line for all the notes."""
    in_order = ranked(messages)
    lines = [f"Warning: {with_remedies(one, one.remedies)}" for one in in_order if one.level != "note"]
    if notes := len(in_order) - len(lines):
        lines.append(f"{counted(notes, 'note')} on what was read or assumed: see .warnings")
    return lines


def _ends(values: Sequence[Any]) -> Sequence[Any]:
    return values if len(values) <= MOST_ROWS else [*values[:10], "…", *values[-5:]]
