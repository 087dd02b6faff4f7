"""The reader of sample tables in mtool 0.1. Analyses that were saved with it keep their numbers through it."""

from collections.abc import Mapping, Sequence

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join, plural, quote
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
from mtool_core.tables.samples.sample import Numbers

_MOST_HEADERS_QUOTED = 12
_LARGEST_VALUE = 1e15


def read_numbers(
    source: str | Grid, wanted: Mapping[str, str], required: Sequence[str], keep_others: bool = False
) -> Numbers:
    """Return the columns of numbers in a table, exactly as mtool 0.1 read them.

    Lengths and ages whose header states a unit are converted to cm and years.

    Parameters
    ----------
    source
        Pasted text, or a grid of cells.
    wanted
        For the standard name of each column, its other spellings with spaces between them.
        A table without a header is taken to have its columns in this order.
    required
        The standard names of the columns that the table must have.
    keep_others
        Whether to return other columns that hold numbers too, under their own headers.

    Examples
    --------
    >>> numbers = read_numbers("Length (mm),n\\n250,4\\n300,7", {"length": "", "count": "n"}, ["length"])
    >>> numbers["length"].tolist(), numbers["count"].tolist()
    ([25.0, 30.0], [4.0, 7.0])
    """
    grid = pasted_grid(source) if isinstance(source, str) else source
    aliases = _aliases(wanted)

    def is_known_header(cell: str) -> bool:
        return not looks_numeric(cell) and _standard_name(cell, aliases) is not None

    header_row = find_header(grid, is_known_header)
    table, row_numbers = _split_at_header(grid, header_row, wanted)

    filled_columns = _filled_columns(table)
    names = [_standard_name(header, aliases) for header in table.headers]
    if len(required) == len(filled_columns) == 1 and not any(names):
        names[filled_columns[0]] = required[0]  # the only column must be the one that is needed
    _require_columns(table, header_row, names, required)
    _refuse_repeated_columns(table, names, wanted)

    other_columns = _with_numbers(table, filled_columns) if keep_others else []
    used_columns = [column for column, name in enumerate(names) if name or column in other_columns]
    numbers = _read_columns(grid, table, row_numbers, names, used_columns)
    _note_ignored_columns(table, filled_columns, used_columns, numbers.notes)
    return numbers


def _aliases(wanted: Mapping[str, str]) -> dict[str, str]:
    """Return the standard name for each spelling."""
    aliases = {}
    for name, other_spellings in wanted.items():
        for spelling in (name.replace("_", ""), *other_spellings.split()):
            aliases[spelling] = name
    return aliases


def _standard_name(header: str, aliases: Mapping[str, str]) -> str | None:
    """Look the header up as it stands, and then without any unit after its first word."""
    all_words = words(header)
    without_units = all_words[:1] + [
        word for word in all_words[1:] if word not in ALL_SPELLINGS and word != "per"
    ]
    return aliases.get("".join(all_words)) or aliases.get("".join(without_units))


def _split_at_header(grid: Grid, header_row: int, wanted: Mapping[str, str]) -> tuple[Table, list[int]]:
    """Return the table, and the number that each of its rows has in the file."""
    if all(looks_numeric(cell) or is_missing(cell) for cell in grid.rows[header_row]):
        table = _with_assumed_header(grid, header_row, wanted)
        row_numbers = [
            number + header_row - 1 for number in table.numbers
        ]  # the added header is not in the file
    else:
        table = make_table(grid, header_row, is_unit)
        row_numbers = table.numbers
    if table.overlong:
        row = row_numbers[table.overlong[0]]
        raise InputError(
            f"Row {row} has more cells than the header. A cell may contain a comma without quotes around it."
        )
    return table, row_numbers


def _with_assumed_header(grid: Grid, first_row: int, wanted: Mapping[str, str]) -> Table:
    width = len(grid.rows[first_row])
    extra_headers = [f"column {column + 1}" for column in range(len(wanted), width)]
    headers = [*wanted, *extra_headers][:width]
    note = f"The table has no header, so mtool read it as {join(headers)}."
    return make_table(Grid([headers, *grid.rows[first_row:]], [*grid.notes, note]), 0)


def _filled_columns(table: Table) -> list[int]:
    """Return the columns that have a header and at least one value."""
    filled = []
    for column, cells in enumerate(table.columns):
        if table.headers[column] and not all(map(is_missing, cells)):
            filled.append(column)
    return filled


def _with_numbers(table: Table, columns: list[int]) -> list[int]:
    return [column for column in columns if any(map(looks_numeric, table.columns[column]))]


def _require_columns(table: Table, header_row: int, names: list[str | None], required: Sequence[str]) -> None:
    missing = [name for name in required if name not in names]
    if missing:
        headers = join(map(quote, table.labels[:_MOST_HEADERS_QUOTED]))
        raise InputError(
            f"The table needs a column named {join(missing)}. "
            f"Row {header_row + 1}, taken as its header, has {headers}."
        )


def _refuse_repeated_columns(table: Table, names: list[str | None], wanted: Mapping[str, str]) -> None:
    for name in wanted:
        labels = [label for label, read_as in zip(table.labels, names, strict=True) if read_as == name]
        if len(labels) > 1:
            raise InputError(
                f"Columns {join(map(quote, labels))} could each be {name}. Rename or remove all but one."
            )


def _read_columns(
    grid: Grid, table: Table, row_numbers: list[int], names: list[str | None], columns: list[int]
) -> Numbers:
    decimal = decimal_mark(table.columns[column] for column in columns)
    if grid.sheets and decimal == ",":
        decimal = None  # a workbook's numeric cells have a decimal point, whatever its text cells have
    numbers = Numbers(columns={}, others={}, rows=row_numbers, notes=list(table.notes))
    for column in columns:
        values = _parse_column(table, column, row_numbers, decimal)
        name = names[column]
        if name:
            numbers.columns[name] = values * _unit_factor(name, table.headers[column], numbers.notes)
        else:
            numbers.others[table.labels[column]] = values
    return numbers


def _note_ignored_columns(table: Table, filled: list[int], used: list[int], notes: list[str]) -> None:
    ignored = [quote(table.labels[column]) for column in filled if column not in used]
    if ignored:
        notes.append(f"Ignored: {plural(len(ignored), 'column')} {join(ignored)}.")


def _parse_column(table: Table, column: int, row_numbers: list[int], decimal: str | None) -> Array:
    label = quote(table.labels[column])
    values = []
    for row, cell in zip(row_numbers, table.columns[column], strict=True):
        try:
            value = np.nan if is_missing(cell) else parse_number(cell, decimal)
        except InputError as error:
            raise InputError(f"Row {row}, column {label}: {error.text}.{_hint(table, cell)}") from None
        if abs(value) > _LARGEST_VALUE:
            raise InputError(f"Row {row}, column {label}: {quote(cell)} is too large.")
        values.append(value)
    return np.array(values)


def _hint(table: Table, cell: str) -> str:
    if cell.endswith("+") and looks_numeric(cell[:-1].strip()):
        return " A plus group holds several ages, so delete its row."
    if len(table.headers) > 2 and all(map(looks_numeric, table.headers[1:])):
        return " The table seems to have each variable in a row. Give each variable a column instead."
    return ""


def _unit_factor(name: str, header: str, notes: list[str]) -> float:
    """Return the factor that converts a length to cm or an age to years, and add a note if it is not 1."""
    if "length" in name:
        target = "cm"
    elif name == "age":
        target = "yr"
    else:
        return 1
    for word in words(header)[1:]:
        if word == "in":  # as in "length in mm", where it does not mean inches
            continue
        unit = UNITS[target].get(word)
        if unit and unit.factor != 1:
            notes.append(f"Column {quote(header)} was converted from {unit.name} to {target}.")
            return unit.factor
    return 1
