"""Checking, once it is read, that a table makes sense as one of stocks."""

from collections import Counter

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.tables import headers as h
from mtool_core.tables.plan import Plan
from mtool_core.tables.samples.recognition import where_it_belongs

_MANY = 20  # rows


def require_stocks(plan: Plan, names: list[str]) -> None:
    """Stop if the rows seem to be single fish or classes, unless the user has said what a stock is."""
    options = plan.options
    roles = {column.reading.role for column in plan.columns} & h.NUMERIC.keys()
    if options.layout or options.stock_columns or plan.layout != "wide" or not roles:
        return
    settle = "If each row is a stock, say so with --layout wide."
    counts = Counter(names)
    if roles <= set(h.OF_ONE_FISH) and len(names) > 2:
        measured = bool(roles & {"age", "length"}) and (not plan.stock_columns or len(names) >= _MANY)
        if measured or len(counts) <= len(names) / 3 or roles <= {"age", "length"}:
            belongs = where_it_belongs(plan.table.headers) or "Its rows seem to be single fish."
            raise InputError(
                f"This has no maximum age, growth or maturity, so it is no table of stocks. {belongs} {settle}"
            )
    named_by_sex = [column.reading.role for column in plan.stock_columns] == ["sex"]
    if named_by_sex and len(names) >= _MANY and not options.by:
        listed = first_few([quote(name) for name in counts], 4)
        raise InputError(
            f"{len(names):,} stocks would be named only {listed}. Say which columns name a stock with --stock-columns, "
            f"or gather the rows with --by. {settle}"
        )
