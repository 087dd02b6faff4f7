"""A caller's tables, in whatever form, as the text that an analysis holds."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from mtool_core.base.errors import InputError, join, quote
from mtool_core.tables.grid import Grid
from mtool_core.tables.headers import label_key
from mtool_core.tables.limits import HEAD_ROWS
from mtool_core.tables.plan import TableOptions, options_of
from mtool_core.tables.samples.kinds import KINDS
from mtool_core.tables.samples.planning import plan_sample
from mtool_core.tables.samples.stored import SMALL, grid_of_stored, suits, to_store
from mtool_core.tables.sources import grid_of, is_text


def stored_tables(tables: Mapping[str, Any], reading: Mapping[str, Any]) -> dict[str, str]:
    """`reading` holds the options for all of them. One that names a column acts on the tables that have it."""
    if not tables:
        raise InputError(f"There is no table for {join(reading)} to act on.")
    options = options_of(
        {name: value for name, value in reading.items() if name not in ("sheet", "encoding")}
    )
    sheet, encoding = str(reading.get("sheet", "")), reading.get("encoding", "")
    stored, unused = {}, {*options.columns, *options.where, *options.by} if len(tables) > 1 else set()
    for name, source in tables.items():
        if is_text(source) and not reading and len(source) <= SMALL:
            stored[name] = source
            continue
        kind = KINDS[name]
        grid = (
            grid_of_stored(source)
            if is_text(source)
            else grid_of(source, sheet, encoding, partial(suits, kind=kind))
        )
        own = options if len(tables) == 1 else _for_its_columns(options, grid)
        unused -= {*own.columns, *own.where, *own.by}
        try:
            stored[name] = to_store(grid, plan_sample(grid, kind, own))
        except InputError as error:
            raise InputError(
                f"{kind.what.capitalize()}: {error}" if len(tables) > 1 else str(error)
            ) from None
    for label in unused:
        raise InputError(f"None of the tables has a column {quote(label)}.")
    return stored


def _for_its_columns(options: TableOptions, grid: Grid) -> TableOptions:
    cells = {label_key(cell) for row in grid.rows[:HEAD_ROWS] for cell in row}
    return replace(
        options,
        columns={label: role for label, role in options.columns.items() if label_key(label) in cells},
        where={label: values for label, values in options.where.items() if label_key(label) in cells},
        by=tuple(label for label in options.by if label_key(label) in cells),
    )
