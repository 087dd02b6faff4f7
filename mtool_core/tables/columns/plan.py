"""The plan for reading a table: what the user said of it, which rows are read, and the role of each column."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from mtool_core.base.errors import InputError, first_few, join, quote, unknown
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.settings import Number
from mtool_core.base.units import UNITS, Unit
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables.columns.headers import CAUTIONS, NUMERIC, label_key
from mtool_core.tables.columns.matching import Reading
from mtool_core.tables.io.grid import Grid, Table, decimal_mark, looks_numeric, require_one_decimal_mark

LENGTH_UNITS = ("cm", "mm", "in")
_COLLECTIONS = {
    "columns": "{'Lasym': 'linf'}",
    "where": "{'area': 'north'}",
    "by": "['area']",
    "stock_columns": "['species', 'area']",
}


@dataclass(frozen=True)
class TableOptions:
    """What the user says of a table. mtool works out whatever is left empty.

    Attributes
    ----------
    length_unit
        `cm`, `mm` or `in` (inches), for lengths whose header states no unit.
    stock_columns
        The columns that name a stock.
    columns
        For a header, how to read its column: `linf`, `linf:mm` or `ignore`.
    layout
        `wide`, `transposed` or `long`, for a table of stocks.
    header_row
        The number of the row that holds the headers, counted from 1.
    decimal
        The decimal mark: a point or a comma.
    observed
        Whether to read a column M as direct estimates, for scoring.
    where
        For a header, the values of the rows to read.
    by
        The columns whose values split the rows into groups.
    """

    length_unit: str = ""
    stock_columns: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    layout: str = ""
    header_row: int | None = None
    decimal: str = ""
    observed: bool = False
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    by: Sequence[str] = ()

    def check(self) -> None:
        """Raise an InputError if the length unit or the decimal mark is unknown."""
        if self.length_unit not in ("", *LENGTH_UNITS):
            raise unknown("length unit", self.length_unit, LENGTH_UNITS)
        if self.decimal not in ("", ".", ","):
            raise InputError(f"The decimal mark is {quote(self.decimal)}, but must be a point or a comma.")

    def header_in(self, grid: Grid) -> int | None:
        """Return the index of the header row if the user gave one, or else None."""
        if self.header_row is not None and not 1 <= self.header_row <= len(grid.rows):
            raise InputError(f"There is no row {quote(self.header_row, 12)} to be the header.")
        return None if self.header_row is None else self.header_row - 1


@dataclass(frozen=True)
class Column:
    """A column of a table, or the rows of a long table that hold one parameter.

    Attributes
    ----------
    label, reading, cells
        Its unique header, how it is read, and its cells as text.
    rows
        For a parameter of a long table, the index of each cell's row. Otherwise None.
    """

    label: str
    reading: Reading
    cells: Sequence[str]
    rows: Sequence[int] | None = None


class Caption(NamedTuple):
    """A title or a footnote (`text`) that states a `unit` without saying which columns have it."""

    text: str
    unit: Unit

    def doubt(self, label: str) -> str:
        """Return a sentence that says why the unit of this column is in doubt."""
        return (
            f"A title or footnote of the table mentions {self.unit.name}: {quote(self.text, 70)}. "
            f"The header of column {quote(label)} has no unit, so mtool cannot tell whether that unit "
            "applies to this column."
        )


class BasePlan(ABC):
    """What the plans for a table of stocks and for a sample share.

    Each plan is a dataclass that lists these attributes among its own fields, because their order is public.

    Attributes
    ----------
    table
        The rows that are to be read.
    whole
        The table before any rows were picked.
    options
        What the user said of the table.
    delimiter
        The character between the cells. It is empty if the numbers were never text, as in a workbook.
    captions
        The units that titles and footnotes state, by mtool's unit for the same quantity.
    """

    table: Table
    whole: Table | None
    options: TableOptions
    delimiter: str
    captions: Mapping[str, Caption]

    @abstractmethod
    def described(self) -> Iterable[tuple[Column, str]]:
        """Yield each column, with its role in words."""

    def readings(self) -> list[dict[str, str]]:
        """Return a record for each column that tells the user how it is read: `column`, `read_as` and `remark`."""
        return [
            {"column": column.label, "read_as": description, "remark": column.reading.remark}
            for column, description in self.described()
        ]

    def unit_of(self, reading: Reading, quantity: str) -> Unit | None:
        """Return a column's own unit or, for lengths that have none, the user's length unit. Else return None."""
        if reading.unit is None and quantity == "cm":
            return UNITS["cm"].get(self.options.length_unit)
        return reading.unit

    def find_decimal_mark(
        self, columns: Iterable[Sequence[str]], may_hold_thousands: Iterable[tuple[str, Sequence[str]]]
    ) -> str | None:
        """Return the decimal mark that the user gave or that the cells of `columns` prove, or else None.

        Without one, raise an InputError if a point could separate thousands in a column of `may_hold_thousands`,
        which gives labels and cells.
        """
        mark = self.options.decimal or decimal_mark(columns)
        if mark is None:
            for label, cells in may_hold_thousands:
                require_one_decimal_mark(label, cells, self.delimiter)
        return mark


@dataclass(frozen=True)
class Plan(BasePlan):
    """How a table of stocks is to be read. `BasePlan` describes the attributes that are not listed here.

    Attributes
    ----------
    layout
        `wide` (a row per stock), `transposed` (a column per stock) or `long` (a row per value).
    columns
        Every column with its reading. In a long table, an entry for each parameter follows them.
    stock_columns
        The columns that name a stock.
    is_workbook
        Whether the table came from a workbook.
    questions
        The doubts that arose in planning. `read_stocks` asks them together with its own.
    """

    layout: str
    table: Table
    columns: list[Column]
    stock_columns: list[Column]
    options: TableOptions
    is_workbook: bool
    delimiter: str = ""
    whole: Table | None = None
    captions: Mapping[str, Caption] = field(default_factory=dict)
    questions: Sequence[InputError] = field(default=(), compare=False)

    @property
    def gathers(self) -> bool:
        """Whether several rows may be one stock."""
        return self.layout == "long" or bool(self.options.by)

    def first(self, role: str) -> Column | None:
        """Return the first column with this role, or None."""
        return first_with_role(self.columns, role)

    def describe(self, column: Column) -> str:
        """Return how a column is read, in words, such as `linf (mm, female)`."""
        role = column.reading.role
        if role in NUMERIC:
            return self._describe_input(column.reading)
        is_used = self._uses_label(column.reading)
        if any(column is other for other in self.stock_columns):
            return f"{role} and stock name" if is_used else "stock name"
        return role if is_used else "ignored"

    def _describe_input(self, reading: Reading) -> str:
        unit = NUMERIC[reading.role].unit
        if reading.unit:
            unit = reading.unit.name
        elif unit == "cm" and self.options.length_unit:
            unit = self.options.length_unit
        detail = ", ".join(filter(None, [unit, reading.sex]))
        return f"{reading.role} ({detail})" if detail else reading.role

    def _uses_label(self, reading: Reading) -> bool:
        if reading.role in ("species", "genus", "family", "order", "animal"):
            return True
        if self.layout == "long" and reading.role in ("parameter", "value", "unit"):
            return True
        return reading.role == "unit" and bool(reading.remark)  # the remark names the columns that it serves

    def described(self) -> Iterable[tuple[Column, str]]:
        """Yield each column, with its role in words."""
        for column in self.columns:
            yield column, self.describe(column)

    def cautioned(self) -> list[Column]:
        """Return the columns whose header often means something other than what it was taken for."""
        return [column for column in self.columns if column.reading.remark in CAUTIONS.values()]

    def doubts(self) -> list[Notice]:
        """Return a warning for each column whose header has two meanings, where the other meaning would matter."""
        missing = INPUTS.keys() - {column.reading.role for column in self.columns}
        warnings = []
        for column in self.columns:
            name = column.reading.maybe
            if name in missing and any(map(looks_numeric, column.cells)):
                text = f"Column {quote(column.label)} was not used, but it may hold the {INPUTS[name].spelt_out}."
                remedies = read_as(column.label, name, INPUTS[name].term), ignore_column(column.label)
                warnings.append(Notice("reading", name, f"{text} {column.reading.remark}", *remedies))
        for column in self.cautioned():
            text = f"Check column {quote(column.label)}. {column.reading.remark}"
            warnings.append(Notice("reading", "", text, ignore_column(column.label)))
        return warnings


def first_with_role(columns: list[Column], role: str) -> Column | None:
    """Return the first column with this role, or None. The parameters of a long table do not count."""
    for column in columns:
        if column.reading.role == role and column.rows is None:
            return column
    return None


def split_labels(text: str) -> list[str]:
    """Return the headers in a text such as `A,B`."""
    return [label.strip() for label in text.split(",") if label.strip()]


def options_of(given: Mapping[str, Any]) -> TableOptions:
    """Return the options for Python keywords. Lists of columns may be text, and `where` may be `COLUMN=VALUE` texts."""
    options = dict(given)
    for name, example in _COLLECTIONS.items():
        if not isinstance(options.get(name, ()), Iterable):
            raise InputError(
                f"The argument {name} must name columns, as in {name}={example}. You gave {quote(options[name])}."
            )
    if options.get("header_row") is not None:
        options["header_row"] = _row_number(options["header_row"])
    for name in {"stock_columns", "by"} & options.keys():
        listed = options[name]
        options[name] = tuple(split_labels(listed) if isinstance(listed, str) else map(str, listed))
    options["where"] = _accepted_values(options.get("where", ()))
    columns = _pairs(options.get("columns", ()), "HEADER=INPUT", str.rpartition)
    options["columns"] = {label: str(role) for label, role in columns}
    return TableOptions(**options)


def _row_number(given: Any) -> float:
    try:
        return Number(whole=True).parse(given)
    except InputError:
        raise InputError(f"header_row is {quote(given)}, but must be a row's number, such as 1.") from None


def _accepted_values(given: Any) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for label, value in _pairs(given, "COLUMN=VALUE", str.partition):
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        where.setdefault(label, []).extend(map(str, value if is_list else [value]))
    return where


def _pairs(given: Any, form: str, split: Callable[[str, str], tuple[str, str, str]]) -> list[tuple[str, Any]]:
    if isinstance(given, Mapping):
        return [(str(label), value) for label, value in given.items()]
    pairs = []
    for text in [given] if isinstance(given, str) else given:
        label, equals, value = split(str(text), "=")
        if not equals:
            raise InputError(f"{quote(text)} should have the form {form}.")
        pairs.append((label.strip(), value.strip()))
    return pairs


def find_label(labels: Sequence[str], wanted: str) -> int:
    """Return the index of a column. An exact match comes before one that differs in case or spaces."""
    if wanted in labels:
        return labels.index(wanted)
    keys = list(map(label_key, labels))
    if label_key(wanted) in keys:
        return keys.index(label_key(wanted))
    raise unknown("column", wanted, labels)


def selected(table: Table, where: Mapping[str, Sequence[str]]) -> Table:
    """Return the table with only the rows that have, in each column of `where`, one of its values."""
    for wanted, values in where.items():
        column = find_label(table.labels, wanted)
        keys = {cell: _key(cell) for cell in dict.fromkeys(table.columns[column])}
        for value in values:
            if _key(value) not in keys.values():
                held = first_few([quote(cell, 30) for cell in keys if cell], 12)
                raise InputError(
                    f"Column {quote(table.labels[column])} does not contain the value {quote(value)}. Its values are {held}."
                )
        accepted = set(map(_key, values))
        kept = [row for row, cell in enumerate(table.columns[column]) if keys[cell] in accepted]
        which = f"column {quote(table.labels[column])} is {join(map(quote, values), 'or')}"
        note = f"mtool read only the {len(kept):,} of {len(table.numbers):,} rows in which {which}."
        table = with_rows(table, kept, note)
    return table


def with_rows(table: Table, kept: Sequence[int], note: str) -> Table:
    """Return the table with only the rows whose indices are in `kept`, and with the note added."""
    overlong = set(table.overlong)
    return replace(
        table,
        columns=[[cells[row] for row in kept] for cells in table.columns],
        numbers=[table.numbers[row] for row in kept],
        overlong=[new_row for new_row, row in enumerate(kept) if row in overlong],
        notes=[*table.notes, note],
    )


def _key(cell: str) -> str:
    return label_key(cell).removesuffix(".0")
