"""Finding a table's columns by name, and picking its rows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mtool_core.base.errors import InputError, first_few, join, quote, unknown
from mtool_core.tables.columns.headers import label_key
from mtool_core.tables.io.grid import Table


def find_label(labels: Sequence[str], wanted: str) -> int:
    """The place of a column, named exactly or but for case and spaces."""
    if wanted in labels:
        return labels.index(wanted)
    if label_key(wanted) in (keys := list(map(label_key, labels))):
        return keys.index(label_key(wanted))
    raise unknown("column", wanted, labels)


def selected(table: Table, where: Mapping[str, Sequence[str]]) -> Table:
    """The rows that have, in each column of `where`, one of its values."""
    for wanted, values in where.items():
        at = find_label(table.labels, wanted)
        keys = {cell: _key(cell) for cell in dict.fromkeys(table.columns[at])}
        for value in values:
            if _key(value) not in keys.values():
                held = first_few([quote(cell, 30) for cell in keys if cell], 12)
                raise InputError(
                    f"No row has {quote(value)} in column {quote(table.labels[at])}, which holds {held}."
                )
        accepted = set(map(_key, values))
        kept = [row for row, cell in enumerate(table.columns[at]) if keys[cell] in accepted]
        which = f"{table.labels[at]} is {join(values, 'or')}"
        note = f"Only the rows where {which} were read: {len(kept):,} of {len(table.numbers):,}."
        table = with_rows(table, kept, note)
    return table


def with_rows(table: Table, kept: Sequence[int], note: str) -> Table:
    overlong = set(table.overlong)
    return replace(
        table,
        columns=[[cells[row] for row in kept] for cells in table.columns],
        numbers=[table.numbers[row] for row in kept],
        overlong=[at for at, row in enumerate(kept) if row in overlong],
        notes=[*table.notes, note],
    )


def _key(cell: str) -> str:
    return label_key(cell).removesuffix(".0")
