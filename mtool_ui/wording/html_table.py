"""Rows as an HTML table, for the pages and the report."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import Any

from mtool_core.base.printing import cell

_FIGURES = re.compile(r"None|nan|[-+−–\d.,%e ]*")  # a column of these is aligned to the right
_MOST_NARROW_COLUMNS = 4  # a table with more is too wide for a phone


def without_empty_columns(rows: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The rows with the columns of the first, except those in which every cell is an empty text."""
    if not rows:
        return []
    names = [name for name in rows[0] if any(row.get(name) != "" for row in rows)]
    return [{name: row.get(name) for name in names} for row in rows]


def html_table(rows: Sequence[Mapping[str, Any]]) -> str:
    """A table without its empty columns. On a phone, each row of a wide table becomes a card (assets/page.css)."""
    rows = without_empty_columns(rows)
    names = list(rows[0])
    numeric = {name for name in names if _holds_numbers(rows, name)}
    head = _cells("th", {name: name for name in names}, numeric)
    body = "".join(f"<tr>{_cells('td', row, numeric)}</tr>" for row in rows)
    has_cards = len(names) > _MOST_NARROW_COLUMNS and names[0] not in numeric
    css_class = "mt-table mt-cards" if has_cards else "mt-table"
    return f'<table class="{css_class}"><thead><tr>{head}</tr></thead>{body}</table>'


def _holds_numbers(rows: Sequence[Mapping[str, Any]], name: str) -> bool:
    return all(_FIGURES.fullmatch(str(row[name])) for row in rows)


def _cells(tag: str, row: Mapping[str, Any], numeric: set[str]) -> str:
    cells = []
    for name, value in row.items():
        css_class = "number" if name in numeric else ""
        text = html.escape(cell(value))
        cells.append(f'<{tag} class="{css_class}" data-label="{html.escape(name)}">{text}</{tag}>')
    return "".join(cells)
