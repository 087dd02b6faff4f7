"""`mtool validate` and `mtool data`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from mtool_core.base.errors import InputError
from mtool_core.base.files import read_bytes
from mtool_core.base.notices import message_lists, noticed
from mtool_core.sources import datasets, installing, shipped
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    note,
    protect,
    show_progress,
    text_table,
    warn,
    with_help,
)
from mtool_ui.cli.table_options import TableFlags, with_table_options

data = typer.Typer(no_args_is_help=True, help="The outside data sets: FishLife and the Then et al. data.")
app.add_typer(data, name="data")


@app.command()
@with_help("validate")
@with_table_options
def validate(
    table: TableFlags,
    file: Annotated[
        Path | None,
        typer.Argument(
            help="A table with a column M of direct estimates. Without one, the Then et al. data."
        ),
    ] = None,
    taxon: Annotated[
        str, typer.Option(help="One order, family or genus of the installed Then et al. data.")
    ] = "",
    refit: Annotated[
        bool, typer.Option("--refit", help="Also refit Then et al.'s models to these stocks.")
    ] = False,
    kind: Annotated[Literal["table", "json", "csv"], typer.Option("--format")] = "table",
    output: Output = None,
) -> None:
    """Rank the estimators and priors by how well they predict direct estimates of M."""
    from mtool_core.evidence import refitting, validation
    from mtool_core.evidence.observations import load_then
    from mtool_ui.wording.scores import (
        ANIMALS_LIMITS,
        ANIMALS_TITLE,
        DATA,
        FINDINGS,
        animal_rows,
        named_rows,
        refit_rows,
        score_rows,
    )

    if file and taxon:
        raise InputError("--taxon picks rows of the Then et al. data, so it cannot be used with a file.")
    if not file and table:
        raise InputError("The options for reading a table need a file: mtool validate FILE.")
    if refit and kind == "csv":
        raise InputError("Scores and refits do not fit in one CSV table. Use --format json.")
    protect(file, output)
    document: dict[str, Any] = {
        "scores": shipped.scores(),
        "named_priors": shipped.named_scores(),
        "animals": shipped.animal_scores(),
        **message_lists(noticed("weak", "", [shipped.LIMITS])),
    }
    if file or taxon or refit:
        options = replace(table.options(), observed=True)
        found = (
            validation.of_table(read_bytes(file), options, table.sheet, table.encoding)
            if file
            else validation.of_then(load_then(), taxon)
        )
        note(*found.messages)
        document = {"scores": found.scores, **message_lists(found.warnings)}
        if refit:
            document["refits"] = refitting.refit(found.data, found.rows)
    warn(document["warnings"])
    if kind == "json":
        text = json.dumps(document, indent=2, allow_nan=False) + "\n"
    elif kind == "csv":
        text = to_csv(columns_of(document["scores"]))
    else:
        text = text_table(score_rows(document["scores"]))
        text += "\n" + text_table(refit_rows(document["refits"])) if refit else ""
        if named := document.get("named_priors"):
            for source, title in DATA.items():
                text += "\n" + text_table(
                    named_rows(named, source), f"The named priors, as exported. {title}"
                )
            text += "\n" + "\n".join(FINDINGS) + "\n"
            text += (
                "\n" + text_table(animal_rows(document["animals"]), ANIMALS_TITLE) + f"\n{ANIMALS_LIMITS}\n"
            )
    emit(text, output, kind)


@data.command()
@with_help("data install")
def install(
    name: Annotated[str, typer.Argument(help="fishlife or then2015.")],
    source: Annotated[
        Path | None, typer.Option("--from", help="Use this copy instead of downloading.")
    ] = None,
) -> None:
    """Fetch a data set once, check it and store it in the cache folder, or in MTOOL_DATA_DIR."""
    path = installing.install(name, source, lambda done: show_progress(f"{done:.0%} downloaded"))
    show_progress("")
    print(f"Installed {datasets.DATA_SETS[name].title} in {path}\n{datasets.DATA_SETS[name].credit}")


@data.command("list")
@with_help("data list")
def list_sets() -> None:
    """Show which data sets are installed, and where."""
    rows = [
        {"name": name, "installed": str(item.path) if item.installed else "no", "credit": item.credit}
        for name, item in datasets.DATA_SETS.items()
    ]
    emit(text_table(rows), None)
