"""`mtool estimate`, `prior` and `methods`."""

import json
from typing import Annotated, Literal

import typer

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import Result, by_sex, results
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.estimators.methods import methods as catalogue
from mtool_core.exports import outputs
from mtool_core.sources.animals import ANIMALS
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.cli.common import (
    Output,
    app,
    emit,
    text_table,
    warn,
    with_analysis,
    with_help,
)
from mtool_ui.wording import rows

_MOST_SUGGESTIONS = 4  # of further inputs, under the estimates

Format = Annotated[Literal["table", "json", "csv"], typer.Option("--format", help="How to write the result.")]
PriorFormat = Annotated[
    str,
    typer.Option(
        "--format",
        help="table, json, csv, draws, or an assessment program such as ss3 (docs/reference/formats.md).",
    ),
]


@app.command()
@with_help("estimate")
@with_analysis("inputs", "cv", "correlation", "defaults")
def estimate(analysis: Analysis, kind: Format = "table", output: Output = None) -> None:
    """Every estimate of M that the inputs allow."""
    sexes = results(analysis)
    if not analysis.has_inputs:
        raise InputError("Give at least one input, such as --tmax 28.")
    warn(by_sex(sexes, lambda result: result.estimates.warnings))
    if kind == "table":
        content = "\n".join(map(_estimates_table, sexes))
    else:
        content = outputs.estimates_text(sexes, kind)
    emit(content, output, kind)


def _estimates_table(result: Result) -> str:
    estimates = result.estimates
    table = [{"id": row.id} | rows.estimate(row) for row in estimates]
    suitable = [row for row in table if row["id"] not in estimates.set_apart]
    apart = [row for row in table if row["id"] in estimates.set_apart]
    text = text_table(suitable, result.sex.capitalize())
    if apart:
        text += "\n" + text_table(apart, f"Not meant for {ANIMALS[result.block.animal()]}")
    lines = [
        *rows.filled(estimates),
        f"{len(estimates.skipped)} estimators have no value. --format json gives the reason for each.",
    ]
    return text + "\n".join(["", *lines, *rows.unlocks(estimates)[:_MOST_SUGGESTIONS], ""])


@app.command()
@with_help("prior")
@with_analysis("inputs", "prior", "export")
def prior(analysis: Analysis, kind: PriorFormat = "table", output: Output = None) -> None:
    """One prior for M, combined from the estimates."""
    sexes = results(analysis)
    warnings = by_sex(sexes, lambda result: result.final.warnings)
    content: str | bytes
    if kind == "table":
        content = "\n".join(map(_prior_table, sexes))
        if analysis.specimens.fits and len(sexes) > 1:
            from mtool_ui.wording.specimens import sex_ratio

            content += f"\n{sex_ratio(analysis.specimens.fits, sexes)}".rstrip() + "\n"
    elif kind in ("json", "csv"):
        content = outputs.prior_text(sexes, kind)
    elif kind == "draws":
        content = outputs.draws_text(sexes, "csv")
    else:
        from mtool_core.exports.targets import TARGETS, export

        content, export_warnings = export(kind, sexes, "prior")
        warnings += export_warnings
        if TARGETS["prior"][kind].lognormal:
            warnings += by_sex(sexes, _lognormal_instead)
    warn(warnings)
    emit(content, output, kind)


def _lognormal_instead(result: Result) -> list[Notice]:
    """Say that the file holds a lognormal in place of the result. It is only a note if the update is the cause."""
    if not result.final.differs_from_its_lognormal:
        return []
    text = (
        f"The {result.final.kind} is not lognormal, but this format needs one, so mtool exported an approximation. "
        f"{rows.lognormal(result.final)}"
    )
    if not result.prior.differs_from_its_lognormal:
        return [Notice.note("misfit", "method", text)]
    remedy = Remedy("switch to the recommended prior, which needs no approximation", "method", "pooled")
    return [Notice("misfit", "method", text, remedy)]


def _prior_table(result: Result) -> str:
    final = result.final
    if final.sources:
        parts = text_table([{"id": part.id} | rows.source(part) for part in final.sources], final.basis)
    else:
        parts = text_table([{"id": part.id} | rows.component(part) for part in final.components], final.basis)
    return text_table(rows.beside_its_lognormal(final), result.prefix + final.title) + "\n" + parts


@app.command()
@with_help("methods")
def methods(
    search: Annotated[str, typer.Argument(help="Words to look for.")] = "",
    kind: Format = "table",
    output: Output = None,
) -> None:
    """The catalogue of estimators."""
    records = catalogue(search)
    flat = [record | {"inputs": " ".join(record["inputs"])} for record in records]
    if kind == "json":
        emit(json.dumps({"methods": records}, indent=2, ensure_ascii=False) + "\n", output, kind)
    elif kind == "csv":
        emit(to_csv(columns_of(flat, ["id"])), output, kind)
    else:
        columns = ("id", "name", "inputs", "status", "sd_log", "sd_origin")
        shown = [{name: record[name] for name in columns} for record in flat]
        emit(text_table(shown) if shown else "No estimator matches.\n", output, kind)
