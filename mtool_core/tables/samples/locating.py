"""Finding the table in a grid: under its header, across the page, or with no header at all."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import read_as
from mtool_core.inputs.life_history import terms
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.headers import IGNORE, label_key
from mtool_core.tables.columns.multirow_headers import table_under
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid, Table, find_header, looks_numeric, make_table
from mtool_core.tables.samples.formats import known_format
from mtool_core.tables.samples.kinds import LENGTHS, TableKind
from mtool_core.tables.samples.matrices import class_columns, with_unnamed_samples
from mtool_core.tables.samples.roles import has_word, read_header


def locate(grid: Grid, kind: TableKind, options: TableOptions) -> Table:
    def role_of(cell: str) -> str:
        role = read_header(cell, kind).role
        return "" if role == IGNORE else role

    if (header := options.header_in(grid)) is not None:
        return table_under(grid, header, role_of)
    if table := known_format(grid, kind):
        return table
    named = {
        label_key(label)
        for label in (*options.columns, *options.where, *options.by)
        if not looks_numeric(label)
    }
    header = find_header(grid, lambda cell: bool(role_of(cell)) or label_key(cell) in named)
    across = {role_of(cell) for cell in grid.rows[header]} - {""}
    if len(across) < 2 and len(grid.rows) <= 200:
        down = {role_of(row[0]) for row in grid.rows if row and any(map(looks_numeric, row[1:]))} - {""}
        if len(down) > 1 and down >= set(kind.required):
            return _turned(grid)
    if kind.classes and not set(kind.required) & across:
        header = _matrix_header(grid, kind, header)
    row = grid.rows[header]
    if all(v.has_figure(cell) or is_missing(cell) for cell in row) and not _heads_columns(
        grid.rows[header:], kind
    ):
        return _headless(grid, header, kind, options)
    return table_under(_with_corner(grid, header), header, role_of)


def _matrix_header(grid: Grid, kind: TableKind, otherwise: int) -> int:
    """The first row that names what groups the rows and then lists classes."""
    for at, row in enumerate(grid.rows[: otherwise + 5]):
        if row and has_word(row[0], v.GROUPS) and class_columns(row, kind):
            return at
    return otherwise


def _turned(grid: Grid) -> Table:
    """Rows that have a label and numbers become columns."""
    rows = [row for row in grid.rows if row and row[0] and any(row[1:])]
    turned = [list(cells) for cells in zip_longest(*rows, fillvalue="")]
    note = "The table has its headers in the first column, so its columns were read as rows."
    return make_table(Grid(turned, [*grid.notes, note]), 0)


def _with_corner(grid: Grid, header: int) -> Grid:
    """R writes no header over its row names."""
    row, below = grid.rows[header], [row for row in grid.rows[header + 1 : header + 200] if any(row)]
    if below and all(len(other) == len(row) + 1 and other[-1] and v.is_year(other[0]) for other in below):
        return replace(grid, rows=[*grid.rows[:header], ["", *row], *grid.rows[header + 1 :]])
    return grid


def _heads_columns(rows: list[list[str]], kind: TableKind) -> bool:
    """Whether a first row of numbers is a header all the same: of years, or of classes beside an empty corner."""
    first, filled = rows[0], [cell for cell in rows[0] if cell]
    below = [row for row in rows[1:200] if any(row)]
    if not kind.classes or not below:
        return False
    if class_columns(first, kind) and (not first[0] or len(below[0]) == len(first) + 1):
        return True
    if all(v.is_date(cell) and not looks_numeric(cell) for cell in filled):
        return True
    later = [cell for row in below for cell in row if looks_numeric(cell)]
    return all(map(v.is_year, filled)) and sum(map(v.is_year, later)) < len(later) / 50


def _headless(grid: Grid, first: int, kind: TableKind, options: TableOptions) -> Table:
    width = max(map(len, grid.rows[first : first + 200]))
    while not any(len(row) >= width and row[width - 1] for row in grid.rows[first:]):
        width -= 1
    table = make_table(Grid([[""] * width, *grid.rows[first:]], grid.notes), 0)
    table = replace(table, numbers=[number + first - 1 for number in table.numbers])
    if options.columns:
        return table
    names = list(kind.columns)
    if kind.classes and width > 1 and not table.overlong:
        columns = [_numbers(cells) for cells in table.columns]
        counted = len(np.unique(columns[0])) == len(columns[0]) and (width == 2 or is_regular(columns[0]))
        middles = [np.median(values) for values in columns if len(values)]
        alike = bool(middles) and max(middles) < 1.5 * min(middles) and not is_regular(columns[0])
        if kind is LENGTHS and alike:
            return with_unnamed_samples(table, kind, counted=False)
        if not counted:
            raise InputError(
                f"The table has no header, and its first column is not a list of {kind.classes} classes. Add a header.",
                read_as("column 1", kind.classes, f"the {kind.classes} of single fish"),
            )
        if width > 2:
            return with_unnamed_samples(table, kind, counted=True)
    elif width > len(names) and not kind.others:
        raise InputError(f"The table has no header, and more columns than {terms(names)}. Add a header.")
    headers = [*names, *table.labels[len(names) :]][:width]
    note = f"The table has no header, so its columns were taken as {terms(headers)}."
    return replace(table, headers=headers, labels=headers, notes=[*table.notes, note])


def _numbers(cells: Sequence[str]) -> Array:
    return np.array(
        [float(cell.replace(",", ".")) for cell in cells[:5000] if re.fullmatch(r"\d{1,9}([.,]\d+)?", cell)]
    )


def is_regular(values: Array) -> bool:
    """Whether they are classes: in order, and mostly one step apart."""
    steps = np.diff(values)
    if len(steps) < 3 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    return bool(np.isclose(np.abs(steps), np.abs(steps).min(), rtol=0.02).mean() >= 0.7)
