"""Tables with a column per stock, and with sexes or stocks stacked in blocks."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy
from mtool_core.tables.columns import headers as h
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.multirow_headers import filled_across
from mtool_core.tables.io.grid import Grid, Table, make_table, unique_labels
from mtool_core.tables.io.limits import HEAD_ROWS

_OF_A_SETTING = v.BOUNDS | {"number", "distribution", "type", "95"}
_COMPASS = {"ne", "nw", "sw"}  # beside these, SE is a place


class _Stock(NamedTuple):
    name: str
    cells: Sequence[str]


def transposed_table(grid: Grid, label_column: int, header_row: int | None, trusted: bool = True) -> Table:
    """Turn a column per stock into a row per stock. Unless it is `trusted` to be one, doubtful columns stop it."""
    rows = [row[label_column:] for row in grid.rows]
    table = _under_names(rows, grid.notes, header_row)
    if table.overlong:
        raise InputError(
            f"Row {table.numbers[table.overlong[0]]} has more cells than there are stocks in the header."
        )
    labels, notes, stocks = list(table.columns[0]), list(table.notes), []
    for name, label, cells in zip(table.headers[1:], table.labels[1:], table.columns[1:], strict=True):
        if h.read_header(name).role == "unit":
            labels = [h.with_unit(label, unit) for label, unit in zip(labels, cells, strict=True)]
        elif name or any(cells):
            stocks.append(_Stock(name if name or not trusted else label, cells))
    stocks = _only_stocks(stocks, notes)
    if not stocks:
        raise InputError("The table lists parameters but has no column of values.")
    if not trusted:
        _require_names(stocks)
    corner = table.headers[0] if h.read_header(table.headers[0]).role in ("species", "sex") else "stock"
    if starts := block_starts(rows):
        labels, stocks = _unstacked(labels, stocks, table.numbers, starts)
        notes.append(f"The table has {len(starts)} blocks. Each was read as a separate stock.")
    headers = [corner, *labels]
    columns: list[Sequence[str]] = list(zip(*((stock.name, *stock.cells) for stock in stocks), strict=True))
    return Table(headers, unique_labels(headers), columns, list(range(1, len(stocks) + 1)), [], notes)


def _under_names(rows: list[list[str]], notes: list[str], header_row: int | None) -> Table:
    """The names are in the first of the fullest rows above the first parameter. Repeats take the row above too."""
    labelled = (at for at, row in enumerate(rows) if row and h.read_header(row[0]).role in h.NUMERIC)
    above = [at for at in range(min(next(labelled, 1), HEAD_ROWS)) if any(rows[at][1:])]
    if not header_row and not above:
        names = ["", *(f"Column {at}" for at in range(2, max(map(len, rows)) + 1))]
        table = make_table(Grid([names, *(row if any(row[1:]) else [] for row in rows)], notes), 0)
        return replace(table, numbers=[number - 1 for number in table.numbers])
    header = header_row - 1 if header_row else max(above, key=lambda at: (sum(map(bool, rows[at][1:])), -at))
    corner, *names = rows[header]
    if len(set(names)) < len(names) and all(names) and header - 1 in above:
        upper = filled_across((rows[header - 1][1:] + [""] * len(names))[: len(names)])
        names = [f"{first} {name}".strip() for first, name in zip(upper, names, strict=True)]
        rows = [*rows[: header - 1], [], [corner, *names], *rows[header + 1 :]]
    return make_table(Grid(rows, notes), header)


def _only_stocks(stocks: list[_Stock], notes: list[str]) -> list[_Stock]:
    """Without the columns of prose, errors and settings. Bounds count only where there is nothing else."""
    split = [v.words(stock.name) for stock in stocks]
    stems = [tuple(word for word in found if word not in v.CENTRES | v.SPREADS | v.BOUNDS) for found in split]
    places = any(_COMPASS & set(found) for found in split)

    def is_one_of(kind: frozenset[str], at: int) -> bool:
        return bool(kind & set(split[at])) and (not stems[at] or stems.count(stems[at]) > 1)

    def is_other(at: int) -> bool:
        spread = is_one_of(v.SPREADS - {"se"} if places else v.SPREADS, at)
        setting = bool(v.SETTINGS & set(split[at])) and set(split[at]) <= v.SETTINGS | _OF_A_SETTING
        return spread or setting or h.label_key(stocks[at].name) in h.PROSE

    values = [at for at in range(len(stocks)) if not is_other(at)]
    bounds = [at for at in values if is_one_of(v.BOUNDS, at) and not stems[at]]
    if len(bounds) == len(values) == 2:
        notes.append("The lower bounds were taken as one parameter set, and the upper bounds as another.")
        pairs = zip(*(stocks[at].cells for at in bounds), strict=True)
        return [
            _Stock(
                "The stock",
                ["; ".join(dict.fromkeys(c for c in pair if not is_missing(c))) for pair in pairs],
            )
        ]
    kept = [at for at in values if at not in bounds]
    if others := [quote(stock.name) for at, stock in enumerate(stocks) if at not in kept]:
        notes.append(f"Ignored, because they are not stocks: column {first_few(others)}.")
    return [stocks[at] for at in kept]


def _require_names(stocks: list[_Stock]) -> None:
    names = [stock.name for stock in stocks]
    settle = Remedy("read each column as a stock", "layout", "transposed")
    if len(years := [name for name in names if v.is_year(name) or v.is_date(name)]) > len(names) / 2:
        raise InputError(
            f"The columns are named {first_few(years, 4)}, so this seems to be a time series and not a table of stocks.",
            settle,
        )
    if not all(names) and len(names) > 1:
        raise InputError(
            "A column of values has no name in its header. "
            "mtool cannot tell whether it holds a stock, the limit of an interval or "
            "a standard error. Give it a name, or delete it.",
            settle,
        )


def block_starts(rows: list[list[str]]) -> dict[int, str]:
    """The heading of each block, by the index of its row: those that name a sex, or else those before a repeat."""
    sexes: dict[int, str] = {}
    starts: dict[int, str] = {}
    heading, seen = None, set()
    for at, row in enumerate(rows[:5000]):
        if not row or not row[0]:
            continue
        reading = h.read_header(row[0])
        if reading.role in h.NUMERIC and any(map(v.has_figure, row[1:])):
            if heading is not None and (not seen or (reading.role, reading.sex) in seen):
                starts[heading], seen = rows[heading][0], set()
            seen.add((reading.role, reading.sex))
            heading = None
        elif reading.role not in h.NUMERIC and not any(map(v.has_figure, row[1:])):
            heading = at
            if v.sex_of(row[0]):
                sexes[at] = row[0]
    return next((found for found in (sexes, starts) if len(found) > 1), {})


def _unstacked(
    labels: list[str], stocks: list[_Stock], numbers: list[int], starts: dict[int, str]
) -> tuple[list[str], list[_Stock]]:
    """A stock for each block and column. What stands above the first block serves all."""
    headers: dict[object, str] = {}
    blocks: dict[int, dict[object, int]] = {start: {} for start in (-1, *starts)}
    for at, (label, number) in enumerate(zip(labels, numbers, strict=True)):
        if number - 1 not in starts:
            reading = h.read_header(label)
            key = reading if reading.role in h.NUMERIC else h.label_key(label)
            headers.setdefault(key, label)
            blocks[max(start for start in blocks if start < number - 1)].setdefault(key, at)
    unstacked = []
    for start, heading in starts.items():
        places = blocks[-1] | blocks[start]
        for stock in stocks:
            cells = [stock.cells[places[key]] if key in places else "" for key in headers]
            unstacked.append(_Stock(f"{stock.name} / {heading}" if len(stocks) > 1 else heading, cells))
    return list(headers.values()), unstacked
