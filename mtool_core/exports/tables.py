"""An analysis as tables, for the workbook, the R object and the report."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mtool_core.analysis.fields import to_fields
from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, ranked
from mtool_core.estimators.estimates import name_of, origin_of
from mtool_core.exports.curves import matrix_of
from mtool_core.inputs.life_history import INPUTS, USER_M
from mtool_core.inputs.stock import values_text
from mtool_core.schedules.over_time import varies
from mtool_core.tables.io.writing import Columns, columns_of, rows_of, to_csv, to_xlsx

Rows = list[dict[str, Any]]

_PROFILE_POINTS = 15
_WORKSHEET_ROWS = 2**20  # the most that Excel allows, with the header


def inputs(result: Result) -> Rows:
    """Return a row for each input, with its value, unit and source. The user's own values of M come last."""
    values_and_source = {}
    for name, values in result.stock.values.items():
        values_and_source[name] = (values, _source_of_given_input(result, name))
    for name, filled in result.estimates.filled.items():
        values_and_source[name] = (filled["values"], origin_of(filled))

    rows = []
    for name, (values, source) in values_and_source.items():
        unit = INPUTS[name].unit
        rows.append({"input": name, "value": values_text(values), "unit": unit, "source": source})
    for user_m in result.stock.user_m:
        value = values_text([user_m.m])
        rows.append({"input": user_m.id, "value": value, "unit": USER_M.unit, "source": user_m.label})
    return rows


def _source_of_given_input(result: Result, name: str) -> str:
    """Return how the input was fitted to specimens, if it was, and the user's note on it, if there is one."""
    sources = []
    if name in result.fitted:
        fit = result.fitted[name]
        sources.append(f"fitted to {fit.n:,} fish: {fit.method}")
    note = result.analysis.notes.get(name)
    if note:
        sources.append(note)
    return "; ".join(sources)


def weights(result: Result) -> Rows:
    """Return a row for each component of the prior, with its weight and the user's reason for that weight.

    An estimator that has a reason but is not in the prior gets a row with weight 0.
    """
    reasons = result.analysis.prior.reasons
    components = result.prior.components
    rows = [component._asdict() | {"reason": reasons.get(component.id, "")} for component in components]
    used_ids = {component.id for component in components}
    for estimator_id, reason in reasons.items():
        if estimator_id not in used_ids:
            name = name_of(estimator_id, result.block, result.stock)
            rows.append({"id": estimator_id, "name": name, "weight": 0.0, "reason": reason})
    return rows


def checks(result: Result) -> Rows:
    """Return a row for each family of estimators that has a value of M, but no weight in the prior."""
    return [check.to_dict() | {"estimators": " ".join(check.estimators)} for check in result.prior.checks]


def states(result: Result) -> Rows:
    """Return the states of nature for a decision table: M (1/yr) at each of the chosen percentiles of the prior."""
    return [
        {"percentile": percentile, "m": float(result.final.ppf(percentile / 100))}
        for percentile in result.analysis.export.states
    ]


def profile(result: Result) -> Rows:
    """Return a grid for a likelihood profile: 15 evenly spaced values of M (1/yr) over the prior's 95% interval."""
    grid = np.linspace(result.final.q025, result.final.q975, _PROFILE_POINTS)
    return [{"m": m} for m in grid.tolist()]


def _estimates(result: Result) -> Rows:
    return result.estimates.records()


def _prior_and_posterior(result: Result) -> Rows:
    if result.direct:
        return [result.prior.summary(), result.final.summary()]
    return [result.prior.summary()]


def _curves(result: Result) -> Rows:
    return rows_of(result.schedule.columns())


def _by_year(result: Result) -> Rows:
    choices = result.curve_choices
    if varies(choices) or choices.years:
        return rows_of(matrix_of(result).columns())
    return []


def _draws(result: Result) -> Rows:
    return [{"m": m} for m in result.draws().tolist()]


# The name of each table, and the function that gives its rows for one sex.
TABLES: dict[str, Callable[[Result], Rows]] = {
    "inputs": inputs,
    "estimates": _estimates,
    "weights": weights,
    "prior": _prior_and_posterior,
    "checks": checks,
    "states": states,
    "profile": profile,
    "curves": _curves,
    "by_year": _by_year,
    "draws": _draws,
}


def table(name: str, results: list[Result]) -> Rows:
    """Return the rows of one of the `TABLES`. With two sexes, the first column is `sex`."""
    rows = []
    for result in results:
        sex_column = {"sex": result.sex} if result.sex else {}
        for row in TABLES[name](result):
            rows.append(sex_column | row)
    return rows


def csv(name: str, results: list[Result], warnings: list[Notice]) -> str:
    """Return one of the `TABLES` as CSV."""
    return to_csv(columns_of(table(name, results)))


def _all_tables(results: list[Result], warnings: list[Notice]) -> dict[str, Columns]:
    """Return every table that has rows, and then the analysis's fields and its messages as two more."""
    with suppress(InputError):  # the loop below reports a missing prior or curve
        warnings += by_sex(results, lambda result: result.final.warnings)
        warnings += by_sex(results, lambda result: result.schedule.warnings)
    tables = {}
    for name in TABLES:
        try:
            tables[name] = table(name, results)
        except InputError as error:
            warnings.append(Notice.note("format", "", f"The table {name} is left out. {error.text}"))
    fields = to_fields(results[0].analysis)
    tables["analysis"] = [{"field": field, "value": text} for field, text in fields.items()]
    tables["warnings"] = [{"warning": message.text, "level": message.level} for message in ranked(warnings)]
    return {name: columns_of(rows) for name, rows in tables.items() if rows}


def require_room(results: list[Result]) -> None:
    """Raise `InputError` if the draws of all sexes do not fit on one worksheet."""
    if len(results) * results[0].analysis.export.draws >= _WORKSHEET_ROWS:
        raise InputError("A worksheet cannot hold so many draws. Choose fewer draws.")


def workbook(results: list[Result], warnings: list[Notice]) -> bytes:
    """Return an Excel workbook with a sheet for each table."""
    require_room(results)
    return to_xlsx(_all_tables(results, warnings))


def rds(results: list[Result], warnings: list[Notice]) -> bytes:
    """Return a file for R's `readRDS`, which holds a named list with a data frame for each table."""
    import pandas as pd
    import rdata

    text_type = pd.StringDtype("python")  # rdata cannot write Arrow-backed text
    number_type = "Float64"  # with this type, a missing number becomes R's NA
    frames = {}
    for name, columns in _all_tables(results, warnings).items():
        arrays = {}
        for header, values in columns.items():
            has_text = any(isinstance(value, str) for value in values)
            arrays[header] = pd.array(values, dtype=text_type if has_text else number_type)
        frame = pd.DataFrame(arrays)
        frames[name] = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))  # R counts rows from 1
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "m.rds"
        rdata.write_rds(path, frames)
        return path.read_bytes()
