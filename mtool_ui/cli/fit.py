"""`mtool fit`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.cli.common import Output, app, emit, protect, text_table, warn, with_help
from mtool_ui.cli.options import with_fit_options
from mtool_ui.cli.output import source_of
from mtool_ui.cli.stock import Format

if TYPE_CHECKING:
    from mtool_core.specimens.record import Fits


@app.command()
@with_help("fit")
@with_fit_options
def fit(
    options: dict[str, Any],
    file: Annotated[
        Path, typer.Argument(help="A row per fish, with any of age, length, weight, sex and mature.")
    ],
    kind: Format = "table",
    output: Output = None,
) -> None:
    """Growth, maturity, length–weight and maximum age from single fish. To get a prior from them, use mtool prior --specimens."""
    from mtool_core.analysis.user_tables import fit_specimens

    protect(file, output)
    fits = fit_specimens(source_of(file), **options)
    warn(fits.warnings)
    if kind == "json":
        content = json.dumps(fits.to_dict(), indent=2, ensure_ascii=False) + "\n"
    elif kind == "csv":
        content = to_csv(columns_of([group.to_row() for group in fits.groups]))
    else:
        content = _as_text(fits)
    emit(content, output, kind)


def _as_text(fits: "Fits") -> str:
    from mtool_core.specimens.longevity import CAUTION
    from mtool_ui.wording import specimens
    from mtool_ui.wording.html_table import without_empty_columns

    parts = [text_table(without_empty_columns(specimens.value_rows(fits.groups)))]
    ages = specimens.tmax_rows(fits.of_the_stock)
    if ages:
        parts += [text_table(without_empty_columns(ages)), CAUTION + "\n"]
    sex_ratio = specimens.sex_ratio(fits)
    if sex_ratio:
        parts.append(sex_ratio + "\n")
    return "\n".join(parts)
