"""Estimates, priors and draws as JSON and CSV: the same text in the app and on the command line."""

import json
from collections.abc import Callable, Iterable
from typing import Any

from mtool_core.analysis.results import Result
from mtool_core.tables.io.writing import columns_of, to_csv

Record = dict[str, Any]


def json_by_sex(results: list[Result], document: Callable[[Result], Record]) -> str:
    """With two sexes, each has the usual document under `female` and `male`."""
    whole = {result.sex: document(result) for result in results}
    return json.dumps(whole.get("", whole), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def csv_by_sex(
    results: list[Result], rows: Callable[[Result], Iterable[Record]], headers: Iterable[str] = ()
) -> str:
    records = [
        row | ({"sex": result.sex} if result.sex else {}) for result in results for row in rows(result)
    ]
    return to_csv(columns_of(records, headers))


def estimates_text(results: list[Result], kind: str) -> str:
    if kind == "json":
        return json_by_sex(results, lambda result: result.estimates.to_dict())
    return csv_by_sex(results, lambda result: result.estimates.records(), ["id", "m", "sd_log"])


def prior_text(results: list[Result], kind: str) -> str:
    if kind == "json":
        return json_by_sex(results, lambda result: result.final.to_dict())
    return csv_by_sex(results, lambda result: [result.final.summary()])


def draws_text(results: list[Result], kind: str) -> str:
    seed = results[0].analysis.export.seed
    draws = {result.sex or "m": result.draws() for result in results}
    if kind == "json":
        return json.dumps({"seed": seed} | {name: m.tolist() for name, m in draws.items()}) + "\n"
    return to_csv(draws)
