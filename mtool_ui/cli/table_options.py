"""The options of the commands that read a table."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mtool_ui.cli.signatures import with_options

if TYPE_CHECKING:
    from mtool_core.tables.columns.plan import TableOptions


def _option(help: str, metavar: str) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="Reading the table", show_default=False)


LengthUnit = Annotated[str, _option("The unit of lengths whose header states none.", "cm|mm|in")]
StockColumns = Annotated[str, _option("The columns that together name a stock.", "A,B")]
ColumnChoices = Annotated[
    list[str] | None,
    _option(
        "Say what a column holds. Examples: Lasym=linf:mm, num=catch, amax=ignore. For validate: Z=observed_m.",
        "HEADER=INPUT",
    ),
]
Sheet = Annotated[str, _option("A workbook's sheet, by name or number.", "SHEET")]
Layout = Annotated[str, _option("A row per stock (wide), a column per stock (transposed) or long.", "LAYOUT")]
HeaderRow = Annotated[int | None, _option("The row that holds the headers, from 1.", "N")]
Decimal = Annotated[str, _option("The decimal mark.", ".|,")]
Encoding = Annotated[str, _option("A text file's encoding, such as cp1250.", "NAME")]
Where = Annotated[
    list[str] | None, _option("Read only the rows that have this value. Repeat it for more.", "COLUMN=VALUE")
]
By = Annotated[list[str] | None, _option("Give a result for each value of this column.", "COLUMN")]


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
    where: Where = None
    by: By = None

    def __bool__(self) -> bool:
        return bool(self.keywords())

    def keywords(self) -> dict[str, Any]:
        """Those that were given, by their names in Python."""
        given = {name: value for name, value in asdict(self).items() if value or value == 0}
        if "column" in given:
            given["columns"] = given.pop("column")
        if self.by:
            given["by"] = ",".join(self.by)
        return given

    def options(self) -> "TableOptions":
        """The same options as the core's readers take them. The sheet and the encoding are passed apart."""
        from mtool_core.tables.columns.plan import options_of

        return options_of(
            {name: value for name, value in self.keywords().items() if name not in ("sheet", "encoding")}
        )


def table_flags() -> list[inspect.Parameter]:
    """The fields of `TableFlags` as options of a command."""
    parameters = inspect.signature(TableFlags).parameters.values()
    return [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]


def with_table_options(function: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options that build its `table` argument."""
    return with_options(function, "table", table_flags(), lambda given, _: TableFlags(**given))


def table_options(
    length_unit: str,
    stock_columns: str,
    column: list[str] | None,
    layout: str,
    header_row: int | None,
    decimal: str,
) -> "TableOptions":
    """The options for reading a table, from separate flags. mtool 0.1.0 had this function."""
    return TableFlags(length_unit, stock_columns, column, "", layout, header_row, decimal).options()
