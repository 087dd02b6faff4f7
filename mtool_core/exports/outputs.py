"""Estimates, priors and draws as JSON and CSV: the same text in the app and on the command line."""

import json
from collections.abc import Callable, Iterable
from typing import Any

from mtool_core.analysis.results import Result
from mtool_core.tables.io.writing import Columns, columns_of, to_csv

Record = dict[str, Any]


def json_by_sex(results: list[Result], document: Callable[[Result], Record]) -> str:
    """Return `document(result)` as JSON. With two sexes, the two documents stand under `female` and `male`."""
    documents = {result.sex: document(result) for result in results}
    content = documents.get("", documents)  # a stock that is not split by sex has the sex ""
    return json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def csv_by_sex(
    results: list[Result], rows: Callable[[Result], Iterable[Record]], headers: Iterable[str] = ()
) -> str:
    """Return `rows(result)` of each result as one CSV table, with a column `sex` if there are two sexes.

    The columns in `headers` come first, and are written even if there are no rows.
    """
    return to_csv(columns_by_sex(results, rows, headers))


def columns_by_sex(
    results: list[Result], rows: Callable[[Result], Iterable[Record]], headers: Iterable[str] = ()
) -> Columns:
    """Return the table that `csv_by_sex` writes, as columns."""
    records = []
    for result in results:
        sex_column = {"sex": result.sex} if result.sex else {}
        for row in rows(result):
            records.append(row | sex_column)
    return columns_of(records, headers)


def estimates_text(results: list[Result], kind: str) -> str:
    """Return the M (1/yr) of each estimator, as JSON if `kind` is "json", and otherwise as CSV."""
    if kind == "json":
        return json_by_sex(results, lambda result: result.estimates.to_dict())
    return csv_by_sex(results, lambda result: result.estimates.records(), ["id", "m", "sd_log"])


def prior_text(results: list[Result], kind: str) -> str:
    """Return the whole prior as JSON if `kind` is "json", and otherwise its summary as CSV."""
    if kind == "json":
        return json_by_sex(results, lambda result: result.final.to_dict())
    return csv_by_sex(results, lambda result: [result.final.summary()])


def draws_text(results: list[Result], kind: str) -> str:
    """Return random draws of M (1/yr) from the prior, as JSON with their seed if `kind` is "json", and else as CSV.

    The draws stand under `m`, or under `female` and `male`.
    """
    draws = {result.sex or "m": result.draws() for result in results}
    if kind == "json":
        record: Record = {"seed": results[0].analysis.export.seed}
        for name, m in draws.items():
            record[name] = m.tolist()
        return json.dumps(record) + "\n"
    return to_csv(draws)
