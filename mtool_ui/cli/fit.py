"""`mtool fit`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.cli.common import Output, app, emit, protect, text_table, warn, with_help
from mtool_ui.cli.options import with_fit_options
from mtool_ui.cli.output import source_of
from mtool_ui.cli.stock import Format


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
    from mtool_core.specimens.longevity import CAUTION
    from mtool_ui.wording import specimens

    protect(file, output)
    fits = fit_specimens(source_of(file), **options)
    warn(fits.warnings)
    document = fits.to_dict()
    if kind == "json":
        content = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    elif kind == "csv":
        content = to_csv(columns_of(list(map(_flat, document["groups"]))))
    else:
        parts = [text_table(_grouped(specimens.value_rows(fits.groups)))]
        if ages := specimens.tmax_rows(fits.of_the_stock):
            parts += [text_table(_grouped(ages)), CAUTION + "\n"]
        content = "\n".join(parts + [text + "\n" for text in [specimens.sex_ratio(fits)] if text])
    emit(content, output, kind)


def _grouped(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Without the column of groups where there are none."""
    return [{name: value for name, value in row.items() if name != "Of" or value} for row in rows]


def _flat(group: dict[str, Any]) -> dict[str, Any]:
    values = {name: value for name, value in group.items() if not isinstance(value, dict)}
    return values | {f"{name}_se": se for name, se in group["se"].items()}
