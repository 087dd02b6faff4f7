"""Checking, once it is read, that a table makes sense as one of stocks."""

import re
from itertools import compress

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy
from mtool_core.sources import names as known_names
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import NUMERIC, OF_ONE_FISH
from mtool_core.tables.columns.plan import Plan
from mtool_core.tables.io.limits import SAMPLED_ROWS
from mtool_core.tables.samples.recognition import where_it_belongs

_WRITE_THE_TEMPLATE = "mtool batch --template -o stocks.xlsx"
USE_THE_TEMPLATE = (
    "If mtool misreads your table, copy the values into mtool's template. "
    f"You can get it on the “Many stocks” page of the app, or with the command “{_WRITE_THE_TEMPLATE}”."
)
NAME_A_COLUMN = Remedy("say which input (such as tmax) a column holds", "columns")
_MANY = 20  # rows
_MODEL_WORDS = frozenset(["model", "modelo", "modele", "curve", "function"])
_OTHER_CURVE = re.compile(r"gompertz|log[ií]stic|logistique|richards|schnute", re.IGNORECASE)


def require_stocks(plan: Plan, names: list[str]) -> None:
    """Raise an InputError if the rows seem to be single fish or classes, unless the user has said what a stock is."""
    if plan.layout != "wide":
        return
    if plan.delimiter == " " and (plan.table.overlong or "" in plan.table.columns[-1]):
        raise InputError(
            "The cells are separated by spaces, and the rows differ in their number of cells, so values could be "
            "read into the wrong columns. Save the table as CSV. "
            "Or put quotation marks around the names, and write NA in the empty cells."
        )
    roles = {column.reading.role for column in plan.columns} & NUMERIC.keys()
    if plan.options.layout or plan.options.stock_columns or not roles:
        return
    as_stocks = Remedy("read each row as a stock anyway", "layout", "wide")
    if _are_single_fish(plan, roles, names):
        belongs = where_it_belongs(plan.table.headers) or "Each row seems to be an individual fish."
        raise InputError(
            f"This does not look like a table of stocks: it has no maximum age, growth or maturity. {belongs}",
            as_stocks,
        )
    if _are_many_named_by_sex(plan, names):
        listed = first_few([quote(name) for name in dict.fromkeys(names)], 4)
        raise InputError(
            f"mtool found no column of stock names, so it cannot tell which of the {len(names):,} rows belong to which stock. "
            f"Column {quote(plan.stock_columns[0].label)} gives only the sex ({listed}).",
            Remedy("name the stocks by another column, with one row for each stock", "stock_columns"),
            Remedy("combine the rows that share a value in a column into one stock", "by"),
            as_stocks,
        )


def has_names_of_fish(plan: Plan) -> bool:
    """Return whether a table has a column of species that could give priors. A long one must name one known taxon."""
    species = plan.first("species")
    if species is None:
        return False
    if len(species.cells) < _MANY or plan.first("family") or plan.first("genus") or plan.options.columns:
        return True
    return any(known_names.placed(Taxon(cell)) for cell in species.cells[:SAMPLED_ROWS])


def _are_single_fish(plan: Plan, roles: set[str], names: list[str]) -> bool:
    if not roles <= set(OF_ONE_FISH) or len(names) <= 2:
        return False
    names_repeat = len(set(names)) <= len(names) / 3
    if names_repeat or roles <= {"age", "length"}:
        return True
    return bool(roles & {"age", "length"}) and (not plan.stock_columns or len(names) >= _MANY)


def _are_many_named_by_sex(plan: Plan, names: list[str]) -> bool:
    naming_roles = [column.reading.role for column in plan.stock_columns]
    return naming_roles == ["sex"] and len(names) >= _MANY and not plan.options.by


def unread_rows(plan: Plan) -> dict[int, str]:
    """Return the indices of the rows whose numbers are not a stock's inputs, each with the reason."""
    overlong = "it has more cells than the header. A cell may contain a comma without quotes around it."
    other_curve = (
        "its growth model is not von Bertalanffy, and the estimators of M need the von Bertalanffy k."
    )
    summary = "it looks like a row of totals or statistics. Rename it if it is a stock."
    repeat = "another row has the same stock name, and this row has no value from which M can be estimated."
    return (
        dict.fromkeys(_rows_that_repeat_a_name(plan), repeat)
        | dict.fromkeys(plan.table.overlong, overlong)
        | dict.fromkeys(_rows_of_other_curves(plan), other_curve)
        | dict.fromkeys(_summary_rows(plan), summary)
    )


def _rows_that_repeat_a_name(plan: Plan) -> list[int]:
    """Return the rows that only continue a side table, such as one of length at age, under a stock's name."""
    species = plan.first("species")
    if plan.gathers or species is None or plan.options.stock_columns or plan.options.layout:
        return []
    naming = [column.cells for column in plan.stock_columns if column.reading.role != "sex"]
    keys = list(zip(species.cells, *naming, strict=True))
    if len(set(keys)) == len(keys):
        return []
    inputs = [column.cells for column in plan.columns if column.reading.role in NUMERIC.keys() - {"age"}]
    has_input = [any(not is_missing(cells[row]) for cells in inputs) for row in range(len(keys))]
    with_inputs = set(compress(keys, has_input))
    return [row for row, key in enumerate(keys) if not has_input[row] and key in with_inputs]


def _rows_of_other_curves(plan: Plan) -> list[int]:
    rows = []
    for column in plan.columns:
        names_the_model = column.rows is None and _MODEL_WORDS.intersection(vocabulary.words(column.label))
        if names_the_model and column.label not in plan.options.columns:
            rows += [row for row, cell in enumerate(column.cells) if _OTHER_CURVE.search(cell)]
    return rows


def _summary_rows(plan: Plan) -> range:
    """Return the rows at the foot of a wide table that are named Total, Mean, SD and so on."""
    if plan.layout != "wide":
        return range(0)
    first = count = len(plan.table.numbers)
    for row in range(count - 1, 0, -1):
        words = vocabulary.words(plan.table.columns[0][row])
        name = " ".join(word for word in words if word not in ("grand", "percent"))
        if name not in vocabulary.SUMMARIES | vocabulary.SPREADS | {"n", "range"}:
            break
        if name in vocabulary.SUMMARIES or row < count - 1:  # SE alone may be the south-east
            first = row
    return range(first, count)
