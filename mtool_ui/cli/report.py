"""`mtool report`."""

from typing import Annotated, Literal

import typer

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import by_sex, results
from mtool_ui.cli.common import Output, app, emit, warn, with_analysis, with_help

Format = Annotated[
    Literal["html", "xlsx", "rds", "bibtex", "analysis"],
    typer.Option("--format", help="The report, all tables, the references, or the analysis to open later."),
]
Full = Annotated[
    bool, typer.Option("--full", help="Add the estimators that the prior does not use, and M at every age.")
]


@app.command()
@with_help("report")
@with_analysis("inputs", "prior", "curve", "direct", "export", "assessment")
def report(analysis: Analysis, kind: Format = "html", full: Full = False, output: Output = None) -> None:
    """A report of the whole analysis in one file."""
    from mtool_core.analysis.saved import save_analysis
    from mtool_core.exports.targets import export
    from mtool_ui import report as writer

    sexes = results(analysis)
    if kind == "analysis":
        emit(save_analysis(analysis), output, kind)
    elif kind in ("xlsx", "rds"):
        content, warnings = export(kind, sexes, "prior")
        warn(warnings)
        emit(content, output, kind)
    else:
        warn(by_sex(sexes, lambda result: result.final.warnings))
        emit(writer.report(sexes, full=full) if kind == "html" else writer.bibtex(sexes, full), output, kind)
