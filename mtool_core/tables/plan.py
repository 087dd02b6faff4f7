"""A plan: how a table of stocks is laid out, and how each of its columns is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mtool_core.tables import headers as h
from mtool_core.tables.grid import Table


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
        if names:
            return f"{role} and stock name" if used else "stock name"
        return role if used else "ignored"

    def cautioned(self) -> list[Column]:
        """Columns whose header often means something other than what it was taken for."""
        return [column for column in self.columns if column.reading.remark in h.CAUTIONS.values()]

    def readings(self) -> list[dict[str, str]]:
        return [
            {"column": c.label, "read_as": self.describe(c), "remark": c.reading.remark} for c in self.columns
        ]


def first_with_role(columns: list[Column], role: str) -> Column | None:
    return next((column for column in columns if column.reading.role == role and column.rows is None), None)


def split_labels(text: str) -> list[str]:
    """Headers given as `A,B`."""
    return [label.strip() for label in text.split(",") if label.strip()]
