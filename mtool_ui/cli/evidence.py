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
    _check_options(table, file, taxon, refit, kind)
    protect(file, output)
    if file or taxon or refit:
        document = _computed_scores(table, file, taxon, refit)
    else:
        document = _shipped_scores()
    warn(document["warnings"])
    if kind == "json":
        text = json.dumps(document, indent=2, allow_nan=False) + "\n"
    elif kind == "csv":
        text = to_csv(columns_of(document["scores"]))
    else:
        text = _as_text(document)
    emit(text, output, kind)


def _check_options(table: TableFlags, file: Path | None, taxon: str, refit: bool, kind: str) -> None:
    if file and taxon:
        raise InputError("--taxon picks rows of the Then et al. data, so it cannot be used with a file.")
    if not file and table:
        raise InputError("The options for reading a table need a file: mtool validate FILE.")
    if refit and kind == "csv":
        raise InputError("Scores and refits do not fit in one CSV table. Use --format json.")


def _shipped_scores() -> dict[str, Any]:
    """The scores that come with mtool, for which no data need be installed."""
    return {
        "scores": shipped.scores(),
        "named_priors": shipped.named_scores(),
        "animals": shipped.animal_scores(),
        **message_lists(noticed("weak", "", [shipped.LIMITS])),
    }


def _computed_scores(table: TableFlags, file: Path | None, taxon: str, refit: bool) -> dict[str, Any]:
    """The scores on the user's file or, without one, on the installed Then et al. data."""
    from mtool_core.evidence import refitting, validation
    from mtool_core.evidence.observations import load_then

    options = replace(table.options(), observed=True)
    if file:
        scored = validation.of_table(read_bytes(file), options, table.sheet, table.encoding)
    else:
        scored = validation.of_then(load_then(), taxon)
    note(*scored.messages)
    document: dict[str, Any] = {"scores": scored.scores, **message_lists(scored.warnings)}
    if refit:
        document["refits"] = refitting.refit(scored.data, scored.rows)
    return document


def _as_text(document: dict[str, Any]) -> str:
    from mtool_ui.wording import scores

    parts = [text_table(scores.score_rows(document["scores"]))]
    if "refits" in document:
        parts.append(text_table(scores.refit_rows(document["refits"])))
    if document.get("named_priors"):
        for source, title in scores.DATA.items():
            rows = scores.named_rows(document["named_priors"], source)
            parts.append(text_table(rows, f"The named priors, as exported. {title}"))
        parts.append("\n".join(scores.FINDINGS) + "\n")
        parts.append(text_table(scores.animal_rows(document["animals"]), scores.ANIMALS_TITLE))
        parts.append(scores.ANIMALS_LIMITS + "\n")
    return "\n".join(parts)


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
