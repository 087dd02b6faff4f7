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


def inputs(result: Result) -> Rows:
    notes = result.analysis.notes
    fitted = {name: f"fitted to {one.n:,} fish: {one.method}" for name, one in result.fitted.items()}
    found = {
        name: (values, "; ".join(filter(None, [fitted.get(name), notes.get(name)])))
        for name, values in result.stock.values.items()
    }
    found |= {name: (entry["values"], origin_of(entry)) for name, entry in result.estimates.filled.items()}
    return [
        {"input": name, "value": values_text(values), "unit": INPUTS[name].unit, "source": source}
        for name, (values, source) in found.items()
    ] + [
        {"input": own.id, "value": values_text([own.m]), "unit": USER_M.unit, "source": own.label}
        for own in result.stock.user_m
    ]


def weights(result: Result) -> Rows:
    reasons, parts = result.analysis.prior.reasons, result.prior.components
    rows = [part._asdict() | {"reason": reasons.get(part.id, "")} for part in parts]
    unused = [key for key in reasons if all(part.id != key for part in parts)]
    return rows + [
        {"id": key, "name": name_of(key, result.block, result.stock), "weight": 0.0, "reason": reasons[key]}
        for key in unused
    ]


def checks(result: Result) -> Rows:
    return [check.to_dict() | {"estimators": " ".join(check.estimators)} for check in result.prior.checks]


def states(result: Result) -> Rows:
    return [{"percentile": p, "m": float(result.final.ppf(p / 100))} for p in result.analysis.export.states]


def profile(result: Result) -> Rows:
    return [{"m": m} for m in np.linspace(result.final.q025, result.final.q975, 15).tolist()]


def _distributions(result: Result) -> Rows:
    return [one.summary() for one in ([result.prior, result.final] if result.direct else [result.prior])]


def _by_year(result: Result) -> Rows:
    choices = result.curve_choices
    return rows_of(matrix_of(result).columns()) if varies(choices) or choices.years else []


TABLES: dict[str, Callable[[Result], Rows]] = {
    "inputs": inputs,
    "estimates": lambda result: result.estimates.records(),
    "weights": weights,
    "prior": _distributions,
    "checks": checks,
    "states": states,
    "profile": profile,
    "curves": lambda result: rows_of(result.schedule.columns()),
    "by_year": _by_year,
    "draws": lambda result: [{"m": m} for m in result.draws().tolist()],
}


def table(name: str, results: list[Result]) -> Rows:
    return [({"sex": r.sex} if r.sex else {}) | row for r in results for row in TABLES[name](r)]


def csv(name: str, results: list[Result], warnings: list[Notice]) -> str:
    return to_csv(columns_of(table(name, results)))


def _sheets(results: list[Result], warnings: list[Notice]) -> dict[str, Columns]:
    found = {}
    with suppress(InputError):  # the loop below says why
        warnings += by_sex(results, lambda result: result.final.warnings)
        warnings += by_sex(results, lambda result: result.schedule.warnings)
    for name in TABLES:
        try:
            found[name] = table(name, results)
        except InputError as error:
            warnings.append(Notice.note("format", "", f"The table {name} is left out. {error.text}"))
    found["analysis"] = [
        {"field": key, "value": text} for key, text in to_fields(results[0].analysis).items()
    ]
    found["warnings"] = [{"warning": one.text, "level": one.level} for one in ranked(warnings)]
    return {name: columns_of(rows) for name, rows in found.items() if rows}


def require_room(results: list[Result]) -> None:
    if len(results) * results[0].analysis.export.draws >= 2**20:
        raise InputError("A worksheet cannot hold so many draws. Ask for fewer.")


def workbook(results: list[Result], warnings: list[Notice]) -> bytes:
    require_room(results)
    return to_xlsx(_sheets(results, warnings))


def rds(results: list[Result], warnings: list[Notice]) -> bytes:
    import pandas as pd
    import rdata

    frames, text = {}, pd.StringDtype("python")  # rdata cannot write Arrow-backed text
    for name, columns in _sheets(results, warnings).items():
        frame = pd.DataFrame(
            {
                key: pd.array(values, dtype=text if any(isinstance(v, str) for v in values) else "Float64")
                for key, values in columns.items()
            }
        )
        frames[name] = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    with tempfile.TemporaryDirectory() as folder:
        rdata.write_rds(path := Path(folder) / "m.rds", frames)
        return path.read_bytes()
