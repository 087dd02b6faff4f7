"""Working out how a table of stocks is laid out."""

from mtool_core.base.errors import unknown
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables.columns import headers as h
from mtool_core.tables.columns.captions import captions
from mtool_core.tables.columns.multirow_headers import table_under
from mtool_core.tables.columns.plan import Column, Plan, TableOptions
from mtool_core.tables.columns.selecting import selected
from mtool_core.tables.columns.unit_columns import with_units
from mtool_core.tables.io.grid import Grid, Table, find_header, looks_numeric
from mtool_core.tables.stocks.openmse import one_stock
from mtool_core.tables.stocks.roles import find_column, naming_columns, read_columns, with_parameters
from mtool_core.tables.stocks.transposed import block_starts, transposed_table

LAYOUTS = {"wide": "a row per stock", "transposed": "a column per stock", "long": "a row per value"}


def holds_stocks(rows: list[list[str]]) -> bool:
    """Whether a sheet names a trait of a stock."""
    roles = {
        h.read_header(cell).role for row in rows for cell in row[:200] if cell and not looks_numeric(cell)
    }
    return bool(roles & INPUTS.keys() - set(h.OF_ONE_FISH))


def plan_table(grid: Grid, options: TableOptions | None = None) -> Plan:
    options = options or TableOptions()
    if options.layout not in ("", *LAYOUTS):
        raise unknown("layout", options.layout, LAYOUTS)
    options.check()
    layout, whole = _laid_out(grid, options)
    table = selected(whole, options.where)
    columns: list[Column] = read_columns(
        table.headers, table.labels, table.columns, [None] * len(table.labels), options
    )
    columns = with_parameters(columns, options) if layout == "long" else with_units(columns)
    for label in options.columns:
        find_column(columns, label)
    naming = naming_columns(columns, options)
    return Plan(
        layout, table, columns, naming, options, bool(grid.sheets), grid.delimiter, whole, captions(grid)
    )


def _role(cell: str) -> str:
    role = h.read_header(cell).role if cell and not looks_numeric(cell) else h.IGNORE
    return "" if role == h.IGNORE else role


def _is_input(cell: str) -> bool:
    return _role(cell) not in ("", *h.LABEL_ROLES, h.OBSERVED)


def _laid_out(grid: Grid, options: TableOptions) -> tuple[str, Table]:
    header = options.header_in(grid)
    if header is None and not options.layout and (table := one_stock(grid)):
        return "transposed", table
    if header is None:
        named = {h.label_key(label) for label in (*options.columns, *options.stock_columns)}
        header = find_header(
            grid, lambda cell: bool(_role(cell)) or (bool(cell) and h.label_key(cell) in named)
        )
    down = [sum(map(_is_input, {row[at] for row in grid.rows[:200] if len(row) > at})) for at in range(3)]
    label_column = down.index(max(down))
    layout = options.layout or _layout(grid, grid.rows[header], label_column, max(down), options)
    if layout == "transposed":
        return layout, transposed_table(grid, label_column, options.header_row, trusted=bool(options.layout))
    return layout, table_under(grid, header, _role)


def _layout(
    grid: Grid, headers: list[str], label_column: int, inputs_down: int, options: TableOptions
) -> str:
    chosen = {h.label_key(label): choice for label, choice in options.columns.items()}
    roles = {chosen.get(h.label_key(cell)) or h.read_header(cell).role for cell in headers}
    inputs_across = sum(map(_is_input, headers))
    if inputs_down > inputs_across and block_starts([row[label_column:] for row in grid.rows[:5000]]):
        return "transposed"
    if "value" in roles and ("parameter" in roles or not roles & set(INPUTS)):
        return "long"
    if inputs_down > inputs_across or ("parameter" in roles and not inputs_across):
        return "transposed"
    return "wide"
