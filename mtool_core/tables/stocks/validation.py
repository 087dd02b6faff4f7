"""Checking, once it is read, that a table makes sense as one of stocks."""

import re
from collections import Counter

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.remedies import Remedy
from mtool_core.tables.columns import headers as h
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.plan import Plan
from mtool_core.tables.samples.recognition import where_it_belongs

_MANY = 20  # rows
_OTHER_CURVE = re.compile(r"gompertz|log[ií]stic|logistique|richards|schnute", re.IGNORECASE)


def require_stocks(plan: Plan, names: list[str]) -> None:
    """Stop if the rows seem to be single fish or classes, unless the user has said what a stock is."""
    options = plan.options
    if (
        plan.delimiter == " "
        and plan.layout == "wide"
        and (plan.table.overlong or "" in plan.table.columns[-1])
    ):
        raise InputError(
            "The cells are separated by spaces, and the rows differ in their number of cells, so values could fall "
            "in the wrong columns. Save the table as CSV, or quote the names and write NA in the gaps."
        )
    roles = {column.reading.role for column in plan.columns} & h.NUMERIC.keys()
    if options.layout or options.stock_columns or plan.layout != "wide" or not roles:
        return
    settle = Remedy("read each row as a stock", "layout", "wide")
    counts = Counter(names)
    if roles <= set(h.OF_ONE_FISH) and len(names) > 2:
        measured = bool(roles & {"age", "length"}) and (not plan.stock_columns or len(names) >= _MANY)
        if measured or len(counts) <= len(names) / 3 or roles <= {"age", "length"}:
            belongs = where_it_belongs(plan.table.headers) or "Its rows seem to be single fish."
            raise InputError(
                f"This does not look like a table of stocks: it has no maximum age, growth or maturity. {belongs}",
                settle,
            )
    named_by_sex = [column.reading.role for column in plan.stock_columns] == ["sex"]
    if named_by_sex and len(names) >= _MANY and not options.by:
        listed = first_few([quote(name) for name in counts], 4)
        raise InputError(
            f"The table has {len(names):,} rows, but the only stock names in it are {listed}.",
            Remedy("choose the columns that name a stock", "stock_columns"),
            Remedy("combine several rows into one stock", "by"),
            settle,
        )


def unread_rows(plan: Plan) -> dict[int, str]:
    """Rows whose numbers are not a stock's inputs, each with the reason."""
    table = plan.table
    unread = dict.fromkeys(
        table.overlong,
        "it has more cells than the header. A cell may contain a comma without quotes around it.",
    )
    for column in plan.columns:
        if column.rows is None and {"model", "modelo", "modele", "curve", "function"} & {
            *v.words(column.label)
        }:
            if column.label not in plan.options.columns:
                reason = "its growth model is not the von Bertalanffy curve, so its k has another meaning."
                unread |= {row: reason for row, cell in enumerate(column.cells) if _OTHER_CURVE.search(cell)}
    first = count = len(table.numbers)
    for row in range(count - 1, 0, -1) if plan.layout == "wide" else ():
        name = " ".join(word for word in v.words(table.columns[0][row]) if word not in ("grand", "percent"))
        if name not in v.SUMMARIES | v.SPREADS | {"n", "range"}:
            break
        if name in v.SUMMARIES or row < count - 1:  # SE alone may be the south-east
            first = row
    reason = "it looks like a row of totals or statistics. Rename it if it is a stock."
    return unread | dict.fromkeys(range(first, count), reason)
