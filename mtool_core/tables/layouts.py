"""Working out how a table of stocks is laid out."""

from mtool_core.base.errors import InputError, quote, unknown
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables import headers as h
from mtool_core.tables.columns import find_column, naming_columns, read_columns, with_parameters
from mtool_core.tables.grid import Grid, find_header, looks_numeric, make_table
from mtool_core.tables.plan import Column, Plan, TableOptions
from mtool_core.tables.transposed import transposed_table

LAYOUTS = {"wide": "a row per stock", "transposed": "a column per stock", "long": "a row per value"}


def plan_table(grid: Grid, options: TableOptions | None = None) -> Plan:
    options = options or TableOptions()
    if options.layout not in ("", *LAYOUTS):
        raise unknown("layout", options.layout, LAYOUTS)
    if options.length_unit not in ("", "cm", "mm"):
        raise unknown("length unit", options.length_unit, ["cm", "mm"])
    if options.decimal not in ("", ".", ","):
        raise InputError(f"The decimal mark is {quote(options.decimal)}, but must be a point or a comma.")
    named = {h.label_key(label) for label in (*options.columns, *options.stock_columns)}

    def recognised(cell: str) -> bool:
        return (
            bool(cell)
            and not looks_numeric(cell)
            and (h.label_key(cell) in named or h.read_header(cell).role != h.IGNORE)
        )

    def is_input(cell: str) -> bool:
        return recognised(cell) and h.read_header(cell).role not in (*h.LABEL_ROLES, h.OBSERVED)

    if options.header_row is not None and not 1 <= options.header_row <= len(grid.rows):
        raise InputError(f"There is no row {options.header_row} to be the header.")
    header = options.header_row - 1 if options.header_row else find_header(grid, recognised)
    chosen = {h.label_key(label): choice for label, choice in options.columns.items()}
    roles = {chosen.get(h.label_key(cell)) or h.read_header(cell).role for cell in grid.rows[header]}
    down = [sum(map(is_input, {row[at] for row in grid.rows[:200] if len(row) > at})) for at in range(3)]
    layout = options.layout or (
        "long"
        if "value" in roles and ("parameter" in roles or not roles & set(INPUTS))
        else "transposed"
        if max(down) > sum(map(is_input, grid.rows[header])) or "parameter" in roles
        else "wide"
    )
    if layout == "transposed":
        table = transposed_table(grid, down.index(max(down)), options.header_row)
    else:
        table = make_table(grid, header, h.is_unit)
    columns: list[Column] = read_columns(
        table.headers, table.labels, table.columns, [None] * len(table.labels), options
    )
    if layout == "long":
        columns = with_parameters(columns, options)
    for label in options.columns:
        find_column(columns, label)
    return Plan(layout, table, columns, naming_columns(columns, options), options, bool(grid.sheets))
