"""Units that a table states outside its headers: in a column of units, or in a title or a footnote."""

import re
from dataclasses import replace

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.units import UNITS, Unit, split_unit, suffix_of
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import NUMERIC, read_header
from mtool_core.tables.columns.matching import Reading
from mtool_core.tables.columns.plan import Caption, Column
from mtool_core.tables.io.grid import Grid, looks_numeric
from mtool_core.tables.io.limits import HEAD_ROWS

_QUANTITIES = ("cm", "g", "yr", "°C", "1/yr", "proportion", "kJ")
# What the header of a column of units may speak of, as `size unit` does, and mtool's unit for that.
_SUBJECTS = {"size": "cm", "length": "cm", "weight": "g", "age": "yr", "time": "yr"}
_MOST_SPELLINGS = 8  # different cells in a column that is taken for units by its cells alone
_UNIT_IN_PROSE = re.compile(r"(?:\b(?:in|en|em) |\()([^\W\d_]{2,12})\b", re.IGNORECASE)  # "in mm" or "(mm"


def captions(grid: Grid) -> dict[str, Caption]:
    """Return the titles and footnotes that name a unit other than mtool's, by mtool's unit for that quantity."""
    by_quantity = {}
    for row in grid.rows[:HEAD_ROWS] + grid.rows[-HEAD_ROWS:]:
        text = _caption_in(row, grid)
        for word in _UNIT_IN_PROSE.findall(text):
            for quantity in ("cm", "yr", "g"):
                unit = UNITS[quantity].get(word.lower())
                if unit and unit.factor != 1 and word != "in":
                    by_quantity[quantity] = Caption(text, unit)
    return by_quantity


def _caption_in(row: list[str], grid: Grid) -> str:
    """Return the row's text if it is prose. In a CSV file, its commas may have split it into several cells."""
    cells = [cell for cell in row if cell]
    is_prose = bool(cells) and len(cells[0].split()) > 2 and not any(map(vocabulary.has_figure, cells))
    if not is_prose or cells[0].startswith("# "):
        return ""
    if len(cells) > 1:
        may_be_the_header = len(row) == max(map(len, grid.rows[:HEAD_ROWS]))
        if grid.delimiter != "," or may_be_the_header:
            return ""
    return ", ".join(cells)[:500]


def unit_in(cell: str, quantity: str) -> Unit | None:
    """Return the unit of this quantity in a cell such as `mm`, `cm TL` or `per month`, or else None."""
    unit_words = [
        word
        for word in vocabulary.words(cell)
        if word not in vocabulary.LENGTH_TYPES and word not in ("per", "deg")
    ]
    return UNITS.get(quantity, {}).get(unit_words[0]) if len(unit_words) == 1 else None


def holds_units(label: str, values: set[str]) -> bool:
    """Return whether a column gives units: its header says so, or it holds only units of length or weight."""
    if not values or any(map(looks_numeric, values)):
        return False
    if len(values) <= _MOST_SPELLINGS and all(map(_is_unit_of_size, values)):
        return True
    return not vocabulary.UNIT.isdisjoint(vocabulary.words(label))


def _is_unit_of_size(cell: str) -> bool:
    return len(cell) > 1 and bool(unit_in(cell, "cm") or unit_in(cell, "g"))


def with_units(columns: list[Column]) -> list[Column]:
    """Return the columns of a table of stocks, with each row's unit written after the values that it applies to."""
    columns = list(columns)
    for index, column in enumerate(columns):
        if column.reading != Reading() and column.reading.role != "unit":
            continue
        values = {cell for cell in set(column.cells) if not is_missing(cell)}
        if not holds_units(column.label, values):
            continue
        targets = _columns_served(columns, index, values)
        for target in targets:
            columns[target] = _with_units_in_cells(columns[target], column)
        if targets:
            labels = first_few([quote(columns[target].label) for target in targets])
            columns[index] = replace(
                column, reading=Reading("unit", remark=f"It gives the unit of {labels}.")
            )
    return columns


def _columns_served(columns: list[Column], unit_index: int, values: set[str]) -> list[int]:
    """Return the indices of the inputs to which a column of units applies."""
    roles = {
        index: column.reading.role for index, column in enumerate(columns) if column.reading.role in NUMERIC
    }
    header = _header_of(columns[unit_index])
    subject = _subject_of(header)
    named_role = read_header(subject).role
    if subject not in _SUBJECTS and named_role in NUMERIC:  # as in `linf unit`
        return [index for index, role in roles.items() if role == named_role]
    if list(map(_header_of, columns)).count(header) > 1:  # each input is followed by its unit
        return [unit_index - 1] if unit_index - 1 in roles else []
    quantity = _SUBJECTS.get(subject) or _quantity_of(values)
    if quantity == "yr":
        _require_units_of_rates([columns[index] for index in roles], columns[unit_index].label, values)
    return [index for index, role in roles.items() if NUMERIC[role].quantity == quantity]


def _header_of(column: Column) -> str:
    """Return the label without the number that makes a repeated header unique."""
    return column.label.partition(" #")[0]


def _subject_of(header: str) -> str:
    return " ".join(word for word in vocabulary.words(header) if word not in vocabulary.UNIT)


def _quantity_of(unit_cells: set[str]) -> str:
    for quantity in _QUANTITIES:
        if any(unit_in(cell, quantity) for cell in unit_cells):
            return quantity
    return ""


def _require_units_of_rates(inputs: list[Column], unit_label: str, unit_cells: set[str]) -> None:
    """Where ages are in months, a rate without a unit could be per month or per year."""
    age_units = [unit_in(cell, "yr") for cell in unit_cells]
    if not any(unit and unit.factor != 1 for unit in age_units):
        return
    for column in inputs:
        role = column.reading.role
        if NUMERIC[role].quantity == "1/yr" and not column.reading.unit:
            raise InputError(
                f"Column {quote(unit_label)} gives ages in a unit other than years, "
                f"so the unit of {quote(column.label)} is unclear.",
                read_as(column.label, f"{role}:1/yr", "a rate per year"),
                read_as(column.label, f"{role}:1/month", "a rate per month"),
            )


def _with_units_in_cells(column: Column, units: Column) -> Column:
    quantity, stated = NUMERIC[column.reading.role].quantity, column.reading.unit
    suffixes = {}
    for cell in set(units.cells):
        unit = unit_in(cell, quantity)
        if unit and stated and unit != stated:
            raise InputError(
                f"Column {quote(column.label)} is in {stated.name}, but column {quote(units.label)} says {unit.name}. "
                "If that unit applies only to another column, add the name of that column to the header of "
                "the units, as in “linf unit”.",
                ignore_column(units.label),
            )
        if is_missing(cell) or quantity not in UNITS:
            suffixes[cell] = ""
        elif unit:
            suffixes[cell] = suffix_of(unit, quantity)
        else:
            suffixes[cell] = cell  # an unknown unit makes the value unreadable, so it is reported
    cells = []
    for cell, unit_cell in zip(column.cells, units.cells, strict=True):
        cells.append(
            ";".join(_with_suffix(value, suffixes[unit_cell], quantity) for value in cell.split(";"))
        )
    return replace(column, cells=cells)


def _with_suffix(value: str, suffix: str, quantity: str) -> str:
    _, written_unit = split_unit(value, quantity)
    if written_unit or is_missing(value) or not suffix:
        return value
    return f"{value} {suffix}"
