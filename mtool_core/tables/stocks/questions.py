"""Noticing what the reader of stocks may have missed. Each check returns questions for the user.

No list of headers is complete, so these checks look at the cells, and compare whole columns with each other.
An explicit option always settles its question. The limits are mtool's own.
"""

import numpy as np

from mtool_core.base.arrays import Array, median_of_known
from mtool_core.base.errors import InputError, counted, quote
from mtool_core.base.parsing import brief, is_missing
from mtool_core.base.questions import UnitNeeded
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.units import split_unit
from mtool_core.estimators.growth import hamel_cope_k
from mtool_core.estimators.longevity import hamel_cope_tmax
from mtool_core.inputs.life_history import INPUTS, term_of
from mtool_core.tables.columns.headers import NUMERIC, OBSERVED, likely_inputs, read_header
from mtool_core.tables.columns.matching import YOUR_CHOICE, Reading
from mtool_core.tables.columns.plan import Column, Plan
from mtool_core.tables.io.grid import looks_numeric
from mtool_core.tables.io.limits import SAMPLED_ROWS
from mtool_core.tables.stocks.table import StockTable

# The median of a column that holds this input lies in this range. Lengths may be in cm or in mm.
_USUAL_MEDIANS = {
    "tmax": (0.5, 200),
    "linf": (1, 5000),
    "k": (0.01, 10),
    "tm": (0.1, 40),
    "lm": (1, 3000),
    "lmax": (1, 10_000),
}
_LOWEST_LM_OVER_LINF = 0.25  # a smaller value of "maturity" is more likely an age

# Outside these ranges, the median over the stocks shows that a column was misread.
TMAX_TIMES_K = (1, 12)
PRIOR_OVER_OWN_M = (1 / 3, 10)
GROWTH_INDEX = (1, 4.5)  # log10(k·linf²), with linf in cm
_FEWEST_FOR_RATES = 5  # stocks
_FEWEST_FOR_LENGTHS = 3


def about_unread_columns(plan: Plan) -> list[InputError]:
    """Ask about each unread column whose header and values both suggest an input that the table lacks."""
    present = {column.reading.role for column in plan.columns if not all(map(is_missing, column.cells))}
    questions: dict[str, list[InputError]] = {name: [] for name in INPUTS}
    for column in plan.columns:
        if column.reading != Reading():  # it is read, or a remark says why not
            continue
        name = _input_that_suits(likely_inputs(column.label), column, plan)
        if name not in INPUTS or name in present:
            continue
        text = f"Column {quote(column.label)} was not read, but it may hold the {INPUTS[name].spelt_out}."
        answers = [read_as(column.label, name, term_of(name)), ignore_column(column.label)]
        if questions[name]:  # an earlier column may hold the same input
            answers.reverse()
        questions[name].append(InputError(text, *answers))
    return [question for name in INPUTS for question in questions[name]]


def _input_that_suits(names: list[str], column: Column, plan: Plan) -> str:
    """Return the first of these inputs for which the column's values are usual, or an empty text."""
    if not names:
        return ""
    median = _median_of_cells(column)
    if {"lm", "tm"} <= set(names):  # a header such as Mat50 does not say which
        linf = plan.first("linf")
        is_small = linf is not None and median < _LOWEST_LM_OVER_LINF * _median_of_cells(linf)
        names = ["tm"] if is_small else names
    for name in names:
        low, high = _USUAL_MEDIANS[name]
        if low <= median <= high:
            return name
    return ""


def _median_of_cells(column: Column) -> float:
    """Return the median of the first cells that are numbers. It is NaN if most cells are text."""
    filled = [cell for cell in column.cells if not is_missing(cell)][:SAMPLED_ROWS]
    numbers = [number for number in map(_rough_number, filled) if not np.isnan(number)]
    return float(np.median(numbers)) if len(numbers) > len(filled) / 2 else np.nan


def _rough_number(cell: str) -> float:
    """Return the first number in a cell, which is good enough to judge the size of a column's values."""
    number, *_ = cell.replace(";", " ").split() or [""]
    try:
        return float(number.replace(",", ".")) if looks_numeric(number) else np.nan
    except ValueError:
        return np.nan


def about_lost_values(stocks: StockTable) -> list[InputError]:
    """Ask about each input that half or more of its stocks would lose. One bad cell is only a warning."""
    questions = []
    for role, reasons in stocks.lost.items():
        columns = _columns_of(stocks.plan, role)
        n_kept = int(np.isfinite(_one_value_each(stocks, role)).sum())
        if len(reasons) < max(n_kept, 2) or any(column.reading.remark == YOUR_CHOICE for column in columns):
            continue
        label = columns[0].label
        example = next(iter(reasons.values()))
        text = (
            f"In column {quote(label)}, {len(reasons):,} of {counted(len(reasons) + n_kept, 'stock')} have a value "
            f"that mtool cannot use. For example, {example} Correct the table if you can."
        )
        action = f'continue with only the usable values of "{label}"'
        if not n_kept:
            action = "continue, with a message for each stock about its value"
        use_the_rest = read_as(label, role)._replace(action=action)
        questions.append(
            InputError(text, use_the_rest, ignore_column(label, f'ignore the whole column "{label}"'))
        )
    return questions


def about_implausible_columns(stocks: StockTable) -> list[InputError]:
    """Compare whole columns with each other, and ask about one that cannot be what it was read as."""
    tmax, k, linf = (_one_value_each(stocks, role) for role in ("tmax", "k", "linf"))
    own_m = _own_m(stocks)
    questions = (
        _about_tmax(stocks.plan, tmax, k, own_m),
        _about_k(stocks.plan, tmax, k, own_m),
        _about_linf(stocks.plan, linf, k),
    )
    return [question for question in questions if question]


def _against_own_m(ratio: float) -> str:
    difference = f"{ratio:.1f} times higher" if ratio > 1 else f"{1 / ratio:.1f} times lower"
    return f"It gives values of M that are typically {difference} than the M in your table."


def _about_tmax(plan: Plan, tmax: Array, k: Array, own_m: Array) -> InputError | None:
    column = _column_in_doubt(plan, "tmax")
    if column is None:
        return None
    product = median_of_known(tmax * k, _FEWEST_FOR_RATES)
    ratio = median_of_known(hamel_cope_tmax(tmax) / own_m, _FEWEST_FOR_RATES)
    if _is_outside(product, TMAX_TIMES_K):
        evidence = (
            f"In your table the median of tmax × k is {brief(product)}, but the usual range is {TMAX_TIMES_K[0]} "
            f"to {TMAX_TIMES_K[1]}."
        )
        is_too_large = product > TMAX_TIMES_K[1]
    elif _is_outside(ratio, PRIOR_OVER_OWN_M):
        evidence = _against_own_m(ratio)
        is_too_large = ratio < 1
    else:
        return None
    label = column.label
    answers = [read_as(label, "tmax:yr", "maximum age in years anyway"), ignore_column(label)]
    if is_too_large:
        answers[:0] = (
            read_as(label, "lmax", "the largest length"),
            read_as(label, "tmax:months", "an age in months"),
        )
    return InputError(
        f"Column {quote(label)} does not look like the maximum age in years. {evidence}", *answers
    )


def _about_k(plan: Plan, tmax: Array, k: Array, own_m: Array) -> InputError | None:
    column = _column_in_doubt(plan, "k")
    ratio = median_of_known(np.where(np.isnan(tmax), hamel_cope_k(k) / own_m, np.nan), _FEWEST_FOR_RATES)
    if column is None or not _is_outside(ratio, PRIOR_OVER_OWN_M):
        return None
    return InputError(
        f"Column {quote(column.label)} does not look like a growth rate per year. "
        f"{_against_own_m(ratio)} "
        "Check the unit of the column.",
        read_as(column.label, "k:1/yr", "a rate per year anyway"),
        read_as(column.label, "k:1/month", "a rate per month"),
        ignore_column(column.label),
    )


def _about_linf(plan: Plan, linf: Array, k: Array) -> InputError | None:
    column = _column_in_doubt(plan, "linf")
    index = median_of_known(np.log10(k * linf**2), _FEWEST_FOR_LENGTHS)
    if column is None or not _is_outside(index, GROWTH_INDEX):
        return None
    is_high = index > GROWTH_INDEX[1]
    text = (
        f"Column {quote(column.label)} has no unit, and its values are too {'large' if is_high else 'small'} "
        "to be in cm. With these values of linf and k, the fish would grow much "
        f"{'faster' if is_high else 'more slowly'} than real fish do."
    )
    if is_high:
        return UnitNeeded(text)
    return InputError(
        text,
        read_as(column.label, "linf:cm", "linf in cm"),
        read_as(column.label, "linf:m", "linf in metres"),
    )


def _columns_of(plan: Plan, role: str) -> list[Column]:
    return [column for column in plan.columns if column.reading.role == role]


def _column_in_doubt(plan: Plan, role: str) -> Column | None:
    """Return the first column of this input that the user did not choose, and that has no stated unit."""
    quantity = NUMERIC[role].quantity
    for column in _columns_of(plan, role):
        has_unit = plan.unit_of(column.reading, quantity) or any(
            split_unit(cell, quantity)[1] for cell in column.cells[:SAMPLED_ROWS]
        )
        if not has_unit and column.reading.remark != YOUR_CHOICE:
            return column
    return None


def _one_value_each(stocks: StockTable, role: str) -> Array:
    """Return each stock's value of an input, or the mean of several. It is NaN if the stock has none."""
    values = stocks.values.get(role, np.full(len(stocks), np.nan)).copy()
    for stock, lists in stocks.several.items():
        given = [value for value in lists.get(role, ()) if value is not None]
        if given:
            values[stock] = sum(given) / len(given)
    return values


def _own_m(stocks: StockTable) -> Array:
    """Return the M that the table gives for each stock, although that column is not an input."""
    plan = stocks.plan
    for column in plan.columns:
        reading = read_header(column.label)
        is_usable = not (plan.gathers or (reading.unit and reading.unit.factor != 1))
        if reading.role == OBSERVED and is_usable and column.reading.remark != YOUR_CHOICE:
            numbers = {cell: _rough_number(cell) for cell in set(column.cells)}
            m = np.array([numbers[column.cells[row]] for row in stocks.rows])
            return np.where(m > 0, m, np.nan)
    return np.full(len(stocks), np.nan)


def _is_outside(value: float, limits: tuple[float, float]) -> bool:
    return value < limits[0] or value > limits[1]  # false for NaN
