"""The answer to a call, as plain data for JSON.

An answer has `result`, `messages` and `errors`. A table in it is an object with the single key `columns`.
"""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mtool_core.analysis.batch import read_batch
from mtool_core.analysis.options import build_analysis, with_points
from mtool_core.analysis.results import Result, by_sex, results
from mtool_core.analysis.signatures import KEYWORDS, TAKES
from mtool_core.analysis.user_tables import fit_specimens
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, ranked
from mtool_core.base.questions import Questions
from mtool_core.base.remedies import Remedy
from mtool_core.exports.curves import matrix_of
from mtool_core.exports.outputs import Record, columns_by_sex
from mtool_core.priors.prior import Prior
from mtool_core.schedules.over_time import LEFT_OUT_OF_A_CURVE, varies
from mtool_core.schedules.survivorship import survivorship
from mtool_core.tables.io.writing import Columns, columns_of, rows_of
from mtool_ui.calls.keywords import read_keywords
from mtool_ui.wording.saved import messages_on_sources, open_with_messages

_DENSITY_POINTS = 500
_DENSITY_TAIL = 0.0005  # the probability beyond each end of the density's points
_ONLY_THE_BACKGROUND = Notice(
    "format",
    "",
    f'{LEFT_OUT_OF_A_CURVE} The table by_year has the total M. In R, get it with attr(result, "by_year").',
)


class _Outcome(NamedTuple):
    result: Record
    messages: Sequence[str]


def answer(function: str, content: bytes) -> Record:
    """Call a function with the keywords in a JSON object. Bad input gives `errors`, and no result."""
    call, takes = _FUNCTIONS[function]
    keywords = {name for group in TAKES[takes] for name in KEYWORDS[group]}
    try:
        outcome = call(read_keywords(content))
    except InputError as error:
        errors = error.questions if isinstance(error, Questions) else [error]
        records = [{"text": one.text, "remedies": _usable(one.remedies, keywords)} for one in errors]
        return {"result": None, "messages": [], "errors": records}
    messages = [
        message.to_dict() | {"remedies": _usable(message.remedies, keywords)}
        for message in ranked(outcome.messages)
    ]
    return {"result": outcome.result, "messages": messages, "errors": []}


def _usable(remedies: Iterable[Remedy], keywords: set[str]) -> list[Record]:
    """Return the remedies whose option the called function takes."""
    return [remedy.to_dict() | {"key": remedy.entry} for remedy in remedies if remedy.option in keywords]


def _analyse(keywords: Record) -> tuple[list[Result], list[str]]:
    """Return a result for each sex, and the messages about the saved analysis and the table of fish."""
    options = dict(keywords)
    saved = None
    messages: list[str] = []
    if "analysis" in options:
        saved, messages = open_with_messages(Path(str(options.pop("analysis"))), "method" in options)
    analysis = build_analysis(options, saved)
    messages += messages_on_sources(analysis, was_saved=saved is not None, was_fitted="specimens" in options)
    return results(analysis), messages


def _estimate(keywords: Record) -> _Outcome:
    sexes, messages = _analyse(keywords)
    if not sexes[0].analysis.has_inputs:
        raise InputError("No input was given.", Remedy("give the maximum age", "tmax"))

    tables = {
        "table": _table_by_sex(
            sexes, lambda result: result.estimates.records(), ["id", "name", "m", "sd_log"]
        ),
        "skipped": _table_by_sex(
            sexes, lambda result: result.estimates.to_dict()["skipped"], ["id", "reason"]
        ),
    }
    return _Outcome(tables, messages + by_sex(sexes, lambda result: result.estimates.warnings))


def _prior(keywords: Record) -> _Outcome:
    sexes, messages = _analyse(keywords)
    priors = []
    for result in sexes:
        record = {"sex": result.sex} | _prior_record(result.final)
        if "draws" in keywords:
            record["draws"] = result.draws()
        priors.append(record)
    return _Outcome({"priors": priors}, messages + by_sex(sexes, lambda result: result.final.warnings))


def _prior_record(prior: Prior) -> Record:
    low, high = prior.ppf([_DENSITY_TAIL, 1 - _DENSITY_TAIL])
    m = np.geomspace(low, high, _DENSITY_POINTS) if low > 0 else np.linspace(0, high, _DENSITY_POINTS)
    checks = [
        {"name": check.name, "m": check.m, "sd_log": check.sd_log, "verdict": check.verdict}
        for check in prior.checks
    ]
    return prior.summary() | {
        "kind": prior.kind,
        "title": prior.title,
        "basis": prior.basis,
        "components": _table(columns_of([component._asdict() for component in prior.components])),
        "checks": _table(columns_of(checks, ["name", "m", "sd_log", "verdict"])),
        "density": _table({"m": m, "density": prior.pdf(m), "cdf": prior.cdf(m)}),
    }


def _curve(keywords: Record) -> _Outcome:
    options, points_by_axis = with_points(keywords)
    sexes, messages = _analyse(options)
    choices = sexes[0].curve_choices
    points = points_by_axis.get(choices.axis)
    schedules = {
        result: result.schedule if points is None else result.schedule_with(points) for result in sexes
    }
    tables = {"table": _table_by_sex(sexes, lambda result: rows_of(schedules[result].columns()))}
    messages += by_sex(sexes, lambda result: schedules[result].warnings)
    if choices.axis == "age":
        messages += by_sex(sexes, lambda result: survivorship(result.schedule).warnings)
    if choices.axis == "age" and varies(choices):
        matrices = {result: matrix_of(result) for result in sexes}
        tables["by_year"] = _table_by_sex(sexes, lambda result: rows_of(matrices[result].columns()))
        messages += [_ONLY_THE_BACKGROUND, *by_sex(sexes, lambda result: matrices[result].warnings)]
    return _Outcome(tables, messages)


def _fit(keywords: Record) -> _Outcome:
    source = _pop_table(keywords, "specimens", "a table with a row per fish")
    fits = fit_specimens(source, **keywords)
    rows = [group.to_row() for group in fits.groups]
    return _Outcome(
        {"table": _table(columns_of(rows)), "sex_ratio": fits.to_dict()["sex_ratio"]}, fits.warnings
    )


def _batch(keywords: Record) -> _Outcome:
    source = _pop_table(keywords, "source", "a table with a row per stock")
    batch = read_batch(source, **keywords)
    result = {
        "table": _table(batch.columns()),
        "basis": batch.basis,
        "reading": _table(columns_of(batch.readings())),
    }
    return _Outcome(result, batch.messages)


def _pop_table(keywords: Record, name: str, what: str) -> Any:
    if name not in keywords:
        raise InputError(f"{name} is missing or empty. It must be {what}, or the path of such a file.")
    return keywords.pop(name)


def _table(columns: Columns) -> Record:
    return {"columns": {name: np.asarray(cells, dtype=object).tolist() for name, cells in columns.items()}}


def _table_by_sex(
    sexes: list[Result], rows: Callable[[Result], Iterable[Record]], headers: Sequence[str] = ()
) -> Record:
    """Return the rows of each sex as one table. With two sexes, its first column is `sex`."""
    first = ["sex"] if len(sexes) > 1 else []
    return _table(columns_by_sex(sexes, rows, [*first, *headers]))


# Each function, and the key in `TAKES` for its keywords.
_FUNCTIONS: dict[str, tuple[Callable[[Record], _Outcome], str]] = {
    "estimate": (_estimate, "Analysis"),
    "prior": (_prior, "Analysis"),
    "curve": (_curve, "Analysis"),
    "fit": (_fit, "Fit"),
    "batch": (_batch, "Batch"),
}
