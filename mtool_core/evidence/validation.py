"""Predictions set against direct estimates, for one taxon of the Then et al. data or for a user's table."""

from dataclasses import dataclass, replace
from typing import Any

from mtool_core.base.arrays import Mask
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.evidence import calibration, scoring
from mtool_core.evidence.observations import Observations, from_table, in_taxon
from mtool_core.sources.datasets import THEN
from mtool_core.sources.shipped import LIMITS
from mtool_core.tables.columns.headers import NUMERIC
from mtool_core.tables.columns.matching import YOUR_CHOICE
from mtool_core.tables.io.grid import read_grid
from mtool_core.tables.stocks.layouts import TableOptions, holds_stocks
from mtool_core.tables.stocks.reading import stocks_in
from mtool_core.tables.stocks.table import StockTable

FEW = 20  # with fewer stocks than this, the ranking of the methods is largely chance
_SIMILAR_COUNT = 0.9  # methods are comparable if each was scored on at least this share of the largest n


@dataclass(frozen=True)
class Validation:
    """The scores of every method on one set of direct estimates of M.

    Attributes
    ----------
    data
        The direct estimates, with their inputs.
    predictions
        What each method predicts for all of `data`, by id.
    rows
        The stocks that were asked for, which a refit uses.
    scored
        Those of them on which the methods were scored.
    scores
        The result of `scoring.score`. `in_sample` marks a method that was fitted to these same data.
    messages
        How the data were read.
    """

    data: Observations
    predictions: dict[str, scoring.Prediction]
    rows: Mask
    scored: Mask
    scores: list[dict[str, Any]]
    messages: list[str]

    @property
    def warnings(self) -> list[Notice]:
        """The messages on how far these scores can be trusted."""
        messages = []
        if any(row["in_sample"] for row in self.scores):
            messages.append(Notice.note("weak", "", LIMITS))
        counts = [row["n"] for row in self.scores]
        if max(counts) < FEW:
            messages.append(
                Notice("weak", "", f"With fewer than {FEW} stocks, the ranking depends largely on chance.")
            )
        if min(counts) < _SIMILAR_COUNT * max(counts):
            text = (
                "The methods were scored on different sets of stocks, so compare the scores with care. "
                "The column n gives the number of stocks for each method."
            )
            messages.append(Notice("weak", "", text))
        return messages


def of_then(then: Observations, taxon: str = "") -> Validation:
    """Return the scores on the Then et al. data, or on one order, family or genus of them."""
    rows = in_taxon(then, taxon)
    scored = rows & calibration.complete_rows(then)
    if not scored.any():
        raise InputError(
            f"The estimators cannot be compared for {taxon}: in the Then et al. data, "
            "no row of this group has all of tmax, k, linf and temperature."
        )
    predictions = calibration.predictions(then)
    scores = calibration.scores(then, predictions, rows)
    return Validation(then, predictions, rows, scored, scores, messages=[])


def of_table(content: bytes, options: TableOptions, sheet: str = "", encoding: str = "") -> Validation:
    """Return the scores on the table in a user's file. `options.observed` must be set."""
    stocks = stocks_in(read_grid(content, sheet, encoding, holds_stocks), options)
    plan = stocks.plan
    validation = of_stocks(stocks, is_then=THEN.matches(content))
    readings = []
    for column in plan.columns:
        if column.reading.role in NUMERIC:
            readings.append(f"mtool read column {quote(column.label)} as {plan.describe(column)}.")
        if column.reading.remark not in ("", YOUR_CHOICE):
            readings.append(f"Column {quote(column.label)}: {column.reading.remark}")
    return replace(validation, messages=validation.messages + readings)


def of_stocks(stocks: StockTable, is_then: bool = False) -> Validation:
    """Return the scores on a table of stocks. If it is the Then et al. file, `is_then` marks the in-sample scores."""
    data = from_table(stocks)
    predictions = scoring.predict(data)
    scores = scoring.score(data, predictions, data.has())
    for row in scores:
        # Here the calibrated prior is not cross-validated, so it is in-sample too.
        row["in_sample"] = is_then and (row["id"] == "calibrated" or calibration.in_sample(row["id"]))
    return Validation(data, predictions, data.has(), data.has(), scores, data.messages)
