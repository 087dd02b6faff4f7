"""The reader of sample tables in mtool 0.1. Analyses that were saved with it keep their numbers through it."""

from collections.abc import Mapping, Sequence

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.parsing import is_missing, parse_number
from mtool_core.base.units import ALL_SPELLINGS, UNITS
from mtool_core.tables.columns.headers import is_unit, words
from mtool_core.tables.io.grid import (
    Grid,
    Table,
    decimal_mark,
    find_header,
    looks_numeric,
    make_table,
    pasted_grid,
)
from mtool_core.tables.samples.numbers import Numbers


def read_numbers(
    source: str | Grid, wanted: Mapping[str, str], required: Sequence[str], keep_others: bool = False
) -> Numbers:
    """Read pasted text or a grid. `wanted` gives each column's other spellings, in the order of a table with no header.

    Lengths and ages whose header states a unit are converted to cm and years.
    """
    grid = pasted_grid(source) if isinstance(source, str) else source
    aliases = {
        alias: name for name, more in wanted.items() for alias in (name.replace("_", ""), *more.split())
    }

    def name_of(header: str) -> str | None:
        found = words(header)
        bare = found[:1] + [word for word in found[1:] if word not in ALL_SPELLINGS and word != "per"]
        return aliases.get("".join(found)) or aliases.get("".join(bare))

    header = find_header(grid, lambda cell: not looks_numeric(cell) and name_of(cell) is not None)
    if all(looks_numeric(cell) or is_missing(cell) for cell in grid.rows[header]):
        width = len(grid.rows[header])
        headers = [*wanted, *(f"column {at + 1}" for at in range(len(wanted), width))][:width]
        note = f"The table has no header, so its columns were taken as {join(headers)}."
        table = make_table(Grid([headers, *grid.rows[header:]], [*grid.notes, note]), 0)
        rows = [number + header - 1 for number in table.numbers]
    else:
        table = make_table(grid, header, is_unit)
        rows = table.numbers
    if table.overlong:
        raise InputError(
            f"Row {rows[table.overlong[0]]} has more cells than the header. A cell may contain a comma without quotes around it."
        )

    names = [name_of(text) for text in table.headers]
    filled = [
        at for at, cells in enumerate(table.columns) if table.headers[at] and not all(map(is_missing, cells))
    ]
    if len(required) == len(filled) == 1 and not any(names):
        names[filled[0]] = required[0]
    if missing := [name for name in required if name not in names]:
        found = f"Row {header + 1}, taken as its header, has {join(map(quote, table.labels[:12]))}"
        raise InputError(f"The table needs a column named {join(missing)}. {found}.")
    for name in wanted:
        if names.count(name) > 1:
            both = join(
                quote(label) for label, found in zip(table.labels, names, strict=True) if found == name
            )
            raise InputError(f"Columns {both} could each be {name}. Rename or remove all but one.")
    used = [
        at
        for at, name in enumerate(names)
        if name or (keep_others and at in filled and _has_numbers(table, at))
    ]
    decimal = decimal_mark(table.columns[at] for at in used)
    result = Numbers({}, {}, rows, list(table.notes))
    for at in used:
        values = _parse(table, at, rows, None if grid.sheets and decimal == "," else decimal)
        if name := names[at] or "":
            result.columns[name] = values * _factor(name, table.headers[at], result.notes)
        else:
            result.others[table.labels[at]] = values
    if ignored := [quote(table.labels[at]) for at in filled if at not in used]:
        result.notes.append(f"Ignored: column {join(ignored)}.")
    return result


def _has_numbers(table: Table, at: int) -> bool:
    return any(map(looks_numeric, table.columns[at]))


def _parse(table: Table, at: int, rows: list[int], decimal: str | None) -> Array:
    values = []
    for row, cell in zip(rows, table.columns[at], strict=True):
        try:
            values.append(np.nan if is_missing(cell) else parse_number(cell, decimal))
        except InputError as error:
            raise InputError(
                f"Row {row}, column {quote(table.labels[at])}: {error.text}.{_hint(table, cell)}"
            ) from None
        if abs(values[-1]) > 1e15:
            raise InputError(f"Row {row}, column {quote(table.labels[at])}: {quote(cell)} is too large.")
    return np.array(values)


def _hint(table: Table, cell: str) -> str:
    if cell.endswith("+") and looks_numeric(cell[:-1].strip()):
        return " A plus group holds several ages, so delete its row."
    if len(table.headers) > 2 and all(map(looks_numeric, table.headers[1:])):
        return " The table seems to run across the page: give each variable a column of its own."
    return ""


def _factor(name: str, header: str, notes: list[str]) -> float:
    target = "cm" if "length" in name else "yr" if name == "age" else ""
    for word in words(header)[1:]:
        if word != "in" and (unit := UNITS.get(target, {}).get(word)) and unit.factor != 1:
            notes.append(f"Column {quote(header)} was converted from {unit.name} to {target}.")
            return unit.factor
    return 1
