"""A plan: how a table of stocks is laid out, and how each of its columns is to be read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mtool_core.base.errors import InputError, quote, unknown
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.settings import Number
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables.columns import headers as h
from mtool_core.tables.columns.captions import Caption
from mtool_core.tables.io.grid import Grid, Table, looks_numeric

_COLLECTIONS = {
    "columns": "{'Lasym': 'linf'}",
    "where": "{'area': 'north'}",
    "by": "['area']",
    "stock_columns": "['species', 'area']",
}


@dataclass(frozen=True)
class TableOptions:
    """What the user says of a table. Empty means "work it out"."""

    length_unit: str = ""  # of lengths whose header states none
    stock_columns: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # header: `linf`, `linf:mm` or `ignore`
    layout: str = ""
    header_row: int | None = None
    decimal: str = ""  # "." or ","
    observed: bool = False  # read a column M as direct estimates, for scoring
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)  # header: the values of the rows to read
    by: Sequence[str] = ()  # the columns whose values split the rows into groups

    def check(self) -> None:
        if self.length_unit not in ("", "cm", "mm"):
            raise unknown("length unit", self.length_unit, ["cm", "mm"])
        if self.decimal not in ("", ".", ","):
            raise InputError(f"The decimal mark is {quote(self.decimal)}, but must be a point or a comma.")

    def header_in(self, grid: Grid) -> int | None:
        """The index of the header row, if the user gave one."""
        if self.header_row is not None and not 1 <= self.header_row <= len(grid.rows):
            raise InputError(f"There is no row {quote(self.header_row, 12)} to be the header.")
        return None if self.header_row is None else self.header_row - 1


@dataclass(frozen=True)
class Column:
    """A column of the table or, with `rows`, the rows of a long table that hold one parameter."""

    label: str
    reading: h.Reading
    cells: Sequence[str]
    rows: Sequence[int] | None = None


@dataclass(frozen=True)
class Plan:
    layout: str
    table: Table
    columns: list[Column]
    stock_columns: list[Column]
    options: TableOptions
    is_workbook: bool
    delimiter: str = ""
    whole: Table | None = None  # before any rows were picked
    captions: Mapping[str, Caption] = field(default_factory=dict)

    @property
    def gathers(self) -> bool:
        """Whether several rows may be one stock."""
        return self.layout == "long" or bool(self.options.by)

    def first(self, role: str) -> Column | None:
        return first_with_role(self.columns, role)

    def describe(self, column: Column) -> str:
        """How a column was read, in words."""
        role, unit, sex = column.reading.role, column.reading.unit, column.reading.sex
        names = any(column is other for other in self.stock_columns)
        if role in h.NUMERIC:
            default = h.NUMERIC[role].unit
            shown = unit.name if unit else (default == "cm" and self.options.length_unit) or default
            detail = ", ".join(filter(None, [shown, sex]))
            return role + (f" ({detail})" if detail else "")
        used = role in ("species", "genus", "family", "order", "animal") or (
            self.layout == "long" and role in ("parameter", "value", "unit")
        )
        used = used or (role == "unit" and bool(column.reading.remark))
        if names:
            return f"{role} and stock name" if used else "stock name"
        return role if used else "ignored"

    def cautioned(self) -> list[Column]:
        """Columns whose header often means something other than what it was taken for."""
        return [column for column in self.columns if column.reading.remark in h.CAUTIONS.values()]

    def doubts(self) -> list[Notice]:
        """A warning for each column that may be read wrongly, or that may hold an input which is otherwise missing."""
        warnings = [
            Notice(
                "reading",
                "",
                f"Check column {quote(column.label)}. {column.reading.remark}",
                ignore_column(column.label),
            )
            for column in self.cautioned()
        ]
        roles = {column.reading.role for column in self.columns}
        unread = []
        for column in self.columns:
            if column.reading.role != h.IGNORE or (column.reading.remark and not column.reading.maybe):
                continue
            maybe = column.reading.maybe or h.likely_input(column.label)
            if maybe in INPUTS.keys() - roles and any(map(looks_numeric, column.cells)):
                text = f"Column {quote(column.label)} was not used, but it may hold the {INPUTS[maybe].spelt_out}."
                remedies = read_as(column.label, maybe, INPUTS[maybe].term), ignore_column(column.label)
                unread.append(Notice("reading", maybe, f"{text} {column.reading.remark}".rstrip(), *remedies))
        return sorted(unread, key=lambda warning: list(INPUTS).index(warning.field)) + warnings  # tmax first

    def readings(self) -> list[dict[str, str]]:
        return [
            {"column": c.label, "read_as": self.describe(c), "remark": c.reading.remark} for c in self.columns
        ]


def first_with_role(columns: list[Column], role: str) -> Column | None:
    return next((column for column in columns if column.reading.role == role and column.rows is None), None)


def split_labels(text: str) -> list[str]:
    """Headers given as `A,B`."""
    return [label.strip() for label in text.split(",") if label.strip()]


def options_of(given: Mapping[str, Any]) -> TableOptions:
    """From Python keywords. Lists of columns may be text, and `where` may be `COLUMN=VALUE` texts."""
    options = dict(given)
    for name, example in _COLLECTIONS.items():
        if not isinstance(options.get(name, ()), Iterable):
            raise InputError(
                f"{name} is {quote(options[name])}, but must name columns, as in {name}={example}."
            )
    if options.get("header_row") is not None:
        try:
            options["header_row"] = Number(whole=True).parse(options["header_row"])
        except InputError:
            raise InputError(
                f"header_row is {quote(options['header_row'])}, but must be a row's number."
            ) from None
    for name in {"stock_columns", "by"} & options.keys():
        listed = options[name]
        options[name] = tuple(split_labels(listed) if isinstance(listed, str) else map(str, listed))
    where: dict[str, list[str]] = {}
    for label, value in _pairs(options.get("where", ()), "COLUMN=VALUE", str.partition):
        several = isinstance(value, Iterable) and not isinstance(value, str)
        where.setdefault(label, []).extend(map(str, value if several else [value]))
    columns = _pairs(options.get("columns", ()), "HEADER=INPUT", str.rpartition)
    options.update(where=where, columns={label: str(role) for label, role in columns})
    return TableOptions(**options)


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
