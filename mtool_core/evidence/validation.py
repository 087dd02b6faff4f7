"""Predictions set against direct estimates, for one taxon of the Then et al. data or for a user's table."""

from dataclasses import dataclass, replace
from typing import Any

from mtool_core.base.arrays import Mask
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, noticed
from mtool_core.evidence import calibration, scoring
from mtool_core.evidence.observations import Observations, from_table, in_taxon
from mtool_core.sources.datasets import THEN
from mtool_core.sources.shipped import LIMITS
from mtool_core.tables.columns.headers import NUMERIC
from mtool_core.tables.io.grid import read_grid
from mtool_core.tables.stocks.layouts import TableOptions, holds_stocks, plan_table
from mtool_core.tables.stocks.reading import read_stocks
from mtool_core.tables.stocks.table import StockTable

FEW = 20  # stocks


@dataclass(frozen=True)
class Validation:
    data: Observations
    predictions: dict[str, scoring.Prediction]
    rows: Mask  # those to refit on
    scored: Mask
    scores: list[dict[str, Any]]
    messages: list[str]  # how the data were read

    @property
    def warnings(self) -> list[Notice]:
        counts = [row["n"] for row in self.scores]
        in_sample = any(row["in_sample"] for row in self.scores)
        texts = []
        if max(counts) < FEW:
            texts.append(f"With fewer than {FEW} stocks, the ranking is largely chance.")
        if min(counts) < 0.9 * max(counts):
            texts.append("The methods were scored on different stocks (see n), so compare them with care.")
        return noticed("weak", "", [LIMITS] if in_sample else []) + noticed("weak", "", texts, "warning")


def of_then(then: Observations, taxon: str = "") -> Validation:
    rows = in_taxon(then, taxon)
    if not (scored := rows & calibration.complete_rows(then)).any():
        raise InputError(f"No row of {taxon} has all of tmax, k, linf and temperature, so none is scored.")
    predictions = calibration.predictions(then)
    return Validation(then, predictions, rows, scored, calibration.scores(then, predictions, rows), [])


def of_table(content: bytes, options: TableOptions, sheet: str = "", encoding: str = "") -> Validation:
    """`options.observed` must be set."""
    plan = plan_table(read_grid(content, sheet, encoding, holds_stocks), options)
    found = of_stocks(read_stocks(plan), THEN.matches(content))
    readings = [
        f"Column {column.label}: {plan.describe(column)}. {column.reading.remark}".strip()
        for column in plan.columns
        if column.reading.role in NUMERIC or column.reading.remark
    ]
    return replace(found, messages=found.messages + readings)


def of_stocks(stocks: StockTable, is_then: bool = False) -> Validation:
    """`is_then` says that the table is the Then et al. file, so that in-sample scores are marked."""
    data = from_table(stocks)
    predictions = scoring.predict(data)
    scores = [
        row | {"in_sample": is_then and (row["id"] == "calibrated" or calibration.in_sample(row["id"]))}
        for row in scoring.score(data, predictions, data.has())
    ]
    return Validation(data, predictions, data.has(), data.has(), scores, data.messages)
