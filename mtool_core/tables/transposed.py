"""Tables with a column per stock."""

from collections.abc import Sequence

from mtool_core.base.errors import InputError, quote
from mtool_core.tables import headers as h
from mtool_core.tables.grid import Grid, Table, make_table, unique_labels
from mtool_core.tables.limits import HEAD_ROWS


def transposed_table(grid: Grid, label_column: int, header_row: int | None) -> Table:
    """Turn a column per stock into a row per stock."""
    rows = [row[label_column:] for row in grid.rows]
    labelled = (at for at, row in enumerate(rows) if row and h.read_header(row[0]).role in h.NUMERIC)
    above = [at for at in range(min(next(labelled, 1), HEAD_ROWS)) if any(rows[at][1:])]
    if header_row or above:
        table = make_table(Grid(rows, grid.notes), header_row - 1 if header_row else _name_row(rows, above))
    else:
        names = ["", *(f"Column {at}" for at in range(2, max(map(len, rows)) + 1))]
        table = make_table(Grid([names, *(row for row in rows if any(row[1:]))], grid.notes), 0)
    if table.overlong:
        raise InputError(
            f"Row {table.numbers[table.overlong[0]]} has more cells than there are stocks in the header."
        )
    labels, notes, stocks = list(table.columns[0]), list(table.notes), []
    for at, (name, cells) in enumerate(zip(table.headers[1:], table.columns[1:], strict=True), 1):
        if h.read_header(name).role == "unit":
            labels = [h.with_unit(label, unit) for label, unit in zip(labels, cells, strict=True)]
        elif h.label_key(name) in h.PROSE:
            notes.append(f"Column {quote(name)} is not a stock and was ignored.")
        elif name or any(cells):
            stocks.append((name or table.labels[at], *cells))
    if not stocks:
        raise InputError("The table lists parameters but has no column of values.")
    corner = table.headers[0] if h.read_header(table.headers[0]).role in ("species", "sex") else "stock"
    headers = [corner, *labels]
    columns: list[Sequence[str]] = list(zip(*stocks, strict=True))
    return Table(headers, unique_labels(headers), columns, list(range(1, len(stocks) + 1)), [], notes)


def _name_row(rows: list[list[str]], candidates: list[int]) -> int:
    """Of the rows above the first parameter, the first of the fullest."""
    return max(candidates, key=lambda at: (sum(map(bool, rows[at][1:])), -at))
