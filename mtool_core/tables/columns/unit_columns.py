"""Units that a table states outside its headers: in a column of units, or in a title or a footnote."""

import re
from dataclasses import replace

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.questions import ask
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.units import UNITS, Unit, split_unit, suffix_of
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import NUMERIC, read_header
from mtool_core.tables.columns.matching import YOUR_CHOICE, Reading
from mtool_core.tables.columns.plan import Caption, Column
from mtool_core.tables.io.grid import Grid, looks_numeric
from mtool_core.tables.io.limits import HEAD_ROWS

_QUANTITIES = ("cm", "g", "yr", "°C", "1/yr", "proportion", "kJ")
# What the header of a column of units may speak of, as `size unit` does, and mtool's unit for that.
_SUBJECTS = (
    dict.fromkeys("size length lengths len talla longitud taille longueur comprimento".split(), "cm")
    | dict.fromkeys("weight mass peso poids".split(), "g")
    | dict.fromkeys("age time edad idade".split(), "yr")
)
_NOT_A_SUBJECT = frozenset("of de measure measurement medida mesure scale escala".split())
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


def with_units(columns: list[Column], questions: list[InputError] | None = None) -> list[Column]:
    """Return the columns of a table of stocks, with each row's unit written after the values that it applies to.

    Doubts are added to `questions`. Without that list, they are raised.
    """
    columns = list(columns)
    doubts: list[InputError] = []
    served: set[int] = set()
    for index, cells in _unit_columns(columns):
        targets = _columns_served(columns, index, cells, served, doubts)
        served.update(targets)
        for target in targets:
            columns[target] = _with_units_in_cells(columns[target], columns[index])
        if targets:
            labels = first_few([quote(columns[target].label) for target in targets])
            reading = Reading("unit", remark=f"It gives the unit of {labels}.")
            columns[index] = replace(columns[index], reading=reading)
    if questions is None:
        ask(doubts)
    else:
        questions += doubts
    return columns


def _unit_columns(columns: list[Column]) -> list[tuple[int, set[str]]]:
    """Return the index and the different cells of each column of units. `Linf unit` comes before `Size unit`."""
    unit_columns = []
    for index, column in enumerate(columns):
        if column.reading == Reading() or column.reading.role == "unit":
            cells = {cell for cell in set(column.cells) if not is_missing(cell)}
            if holds_units(column.label, cells):
                unit_columns.append((index, cells))

    def generality(index: int) -> int:
        subject = _subject_of(_header_of(columns[index]))
        if not subject or subject in _SUBJECTS:
            return 1
        is_of_an_input = read_header(subject).role in NUMERIC or any(
            _names(subject, column) for column in columns if column.reading.role in NUMERIC
        )
        return 0 if is_of_an_input else 2

    return sorted(unit_columns, key=lambda pair: generality(pair[0]))


def _input_roles(columns: list[Column]) -> dict[int, str]:
    return {
        index: column.reading.role for index, column in enumerate(columns) if column.reading.role in NUMERIC
    }


def _names(subject: str, column: Column) -> bool:
    """`VB units` names `VB Linf`."""
    return set(subject.split()) <= set(vocabulary.words(column.label))


def _columns_served(
    columns: list[Column], unit_index: int, values: set[str], served: set[int], doubts: list[InputError]
) -> list[int]:
    """Return the indices of the inputs that a column of units names, among those that are not yet `served`."""
    roles = {index: role for index, role in _input_roles(columns).items() if index not in served}
    units = columns[unit_index]
    header = _header_of(units)
    subject = _subject_of(header)
    named_role = read_header(subject).role
    if subject not in _SUBJECTS and named_role in NUMERIC:  # as in `linf unit`
        return [index for index, role in roles.items() if role == named_role]
    if list(map(_header_of, columns)).count(header) > 1:  # each input is followed by its unit
        return list(roles.keys() & {unit_index - 1})

    quantity = _SUBJECTS.get(subject) or _quantity_of(values)
    targets = [index for index, role in roles.items() if NUMERIC[role].quantity == quantity]
    is_general = not subject or subject in _SUBJECTS or units.reading.remark == YOUR_CHOICE
    if not is_general:
        inputs = {index: columns[index] for index in targets}
        targets = [index for index, column in inputs.items() if _names(subject, column)]
        if not targets:
            doubts += _about_unnamed_inputs(units, values, list(inputs.values()), quantity)
            return []
    if quantity == "yr":
        doubts += _about_rates(columns, units.label, values)
    return targets


def _about_unnamed_inputs(
    units: Column, cells: set[str], inputs: list[Column], quantity: str
) -> list[InputError]:
    """Ask whether a column of units applies to inputs that its header does not name, if that would change them."""
    without_unit = [quote(column.label) for column in inputs if not column.reading.unit]
    if not without_unit or not _converts(cells, quantity):
        return []
    labels = first_few(without_unit, 4)
    return [
        InputError(
            f"Column {quote(units.label)} contains units, but mtool cannot tell whether they are the units of {labels}.",
            ignore_column(units.label, f'ignore "{units.label}", if its units belong to other columns'),
            read_as(units.label, "unit")._replace(action=f"apply these units to {labels}"),
        )
    ]


def _converts(unit_cells: set[str], quantity: str) -> bool:
    units = [unit_in(cell, quantity) for cell in unit_cells]
    return any(unit and (unit.factor, unit.offset) != (1, 0) for unit in units)


def _header_of(column: Column) -> str:
    """Return the label without the number that makes a repeated header unique."""
    return column.label.partition(" #")[0]


def _subject_of(header: str) -> str:
    """Return what a header of units speaks of: `size` for `Size unit`, and nothing for `Unit`."""
    words = [word for word in vocabulary.words(header) if word.rstrip("0123456789") not in vocabulary.UNIT]
    return " ".join(word for word in words if word not in _NOT_A_SUBJECT)


def _quantity_of(unit_cells: set[str]) -> str:
    for quantity in _QUANTITIES:
        if any(unit_in(cell, quantity) for cell in unit_cells):
            return quantity
    return ""


def _about_rates(columns: list[Column], unit_label: str, unit_cells: set[str]) -> list[InputError]:
    """Where ages are in months, a rate without a unit could be per month or per year."""
    if not _converts(unit_cells, "yr"):
        return []
    inputs = [column for column in columns if column.reading.role in NUMERIC]
    return [
        InputError(
            f"Column {quote(unit_label)} says that the ages are not in years, "
            f"so mtool cannot tell whether {quote(column.label)} is a rate per year.",
            read_as(column.label, f"{column.reading.role}:1/yr", "a rate per year"),
            read_as(column.label, f"{column.reading.role}:1/month", "a rate per month"),
        )
        for column in inputs
        if NUMERIC[column.reading.role].quantity == "1/yr" and not column.reading.unit
    ]


def _with_units_in_cells(column: Column, units: Column) -> Column:
    quantity, stated = NUMERIC[column.reading.role].quantity, column.reading.unit
    suffixes = {}
    for cell in set(units.cells):
        unit = unit_in(cell, quantity)
        if unit and stated and unit != stated:
            other_input = "lm" if column.reading.role == "linf" else "linf"
            raise InputError(
                f"Column {quote(column.label)} has two different units: its header says {stated.name}, "
                f"but column {quote(units.label)} says {unit.name}. Correct the one that is wrong. "
                f"If column {quote(units.label)} is for another input, rename it, for example to “{other_input} unit”.",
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
