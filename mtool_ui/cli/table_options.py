"""The options of the commands that read a table of stocks."""

import inspect
from collections.abc import Callable
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mtool_core.base.errors import InputError, quote
from mtool_ui.cli.options import with_options

if TYPE_CHECKING:
    from mtool_core.tables.plan import TableOptions


def _option(help: str, metavar: str) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="Reading the table", show_default=False)


LengthUnit = Annotated[str, _option("The unit of lengths whose header states none.", "cm|mm")]
StockColumns = Annotated[str, _option("The columns that together name a stock.", "A,B")]
ColumnChoices = Annotated[
    list[str] | None,
    _option(
        "Read a column as you say: Lasym=linf, Lasym=linf:mm, amax=ignore or, to score, Z=observed_m.",
        "HEADER=INPUT",
    ),
]
Sheet = Annotated[str, _option("A workbook's sheet, by name or number.", "SHEET")]
Layout = Annotated[str, _option("A row per stock (wide), a column per stock (transposed) or long.", "LAYOUT")]
HeaderRow = Annotated[int | None, _option("The row that holds the headers, from 1.", "N")]
Decimal = Annotated[str, _option("The decimal mark.", ".|,")]
Encoding = Annotated[str, _option("A text file's encoding, such as cp1250.", "NAME")]


@dataclass(frozen=True)
class TableFlags:
    """The options as typed. Each field is an option of every command that `with_table_options` decorates."""

    length_unit: LengthUnit = ""
    stock_columns: StockColumns = ""
    column: ColumnChoices = None
    sheet: Sheet = ""
    layout: Layout = ""
    header_row: HeaderRow = None
    decimal: Decimal = ""
    encoding: Encoding = ""

    def __bool__(self) -> bool:
        return any(astuple(self))

    def options(self) -> "TableOptions":
        return table_options(
            self.length_unit, self.stock_columns, self.column, self.layout, self.header_row, self.decimal
        )


def with_table_options(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that build its `table` argument."""
    flags = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in inspect.signature(TableFlags).parameters.values()
    ]
    return with_options(function, "table", flags, lambda given, _: TableFlags(**given))


def table_options(
    length_unit: str,
    stock_columns: str,
    column: list[str] | None,
    layout: str,
    header_row: int | None,
    decimal: str,
) -> "TableOptions":
    from mtool_core.tables.plan import TableOptions, split_labels

    choices = {}
    for text in column or []:
        header, equals, choice = text.rpartition("=")
        if not equals:
            raise InputError(f"--column {quote(text)} should have the form HEADER=INPUT, as in amax=ignore.")
        choices[header.strip()] = choice
    return TableOptions(length_unit, split_labels(stock_columns), choices, layout, header_row, decimal)
