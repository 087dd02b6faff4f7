"""Keeping linf, k and t0 of one study together, in a table with a row per value."""

from collections import defaultdict

from mtool_core.inputs.life_history import GROWTH_CURVE
from mtool_core.inputs.stock import Values
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import label_key
from mtool_core.tables.columns.matching import IGNORE
from mtool_core.tables.columns.plan import Plan

Entries = dict[str, list[tuple[int, int, Values]]]  # by input: the stock, the row and its values
_Curves = dict[str, Values]  # the values of linf, k and t0
_INCOMPLETE = (
    "For this stock, mtool could not pair a linf with a k, so it skips the estimators that need both for that value. "
    "A linf and a k on different rows are paired only if the other columns (such as the reference) are identical. "
    "Check those columns for differences in spelling."
)
_OF_ONE_VALUE = (
    vocabulary.SPREADS | vocabulary.BOUNDS | {"note", "notes", "comment", "comments", "description"}
)


def paired_by_study(entries: Entries, plan: Plan, notes: dict[int, list[str]]) -> Entries:
    """Return the entries with a gap wherever a study lacks linf, k or t0, so that the three lists pair up.

    A study is a set of rows that agree in the table's other columns, such as the reference or the year.
    A stock stays as it is if its lists already have one length, or if its studies cannot be told apart.
    A stock with a study that has only one of linf and k gets a message in `notes`.
    """
    if plan.layout != "long":
        return entries
    paired = {}
    for stock, studies in _studies(entries, plan).items():
        curves = _with_gaps(studies)
        if curves:
            paired[stock] = curves
            if any(("linf" in study) != ("k" in study) for study in studies):
                notes[stock].append(_INCOMPLETE)
    result = dict(entries)
    for name in entries.keys() & set(GROWTH_CURVE):
        result[name] = [entry for entry in entries[name] if entry[0] not in paired]
        result[name] += [(stock, 0, curves[name]) for stock, curves in paired.items() if name in curves]
    return result


def _studies(entries: Entries, plan: Plan) -> dict[int, list[_Curves]]:
    """Return each stock's studies, in the order of the table."""
    describing = [
        column.cells
        for column in plan.columns
        if column.rows is None
        and column.reading.role in (IGNORE, "area", "sex")
        and _OF_ONE_VALUE.isdisjoint(vocabulary.words(column.label))
    ]
    rows = [
        (row, stock, name, values) for name in GROWTH_CURVE for stock, row, values in entries.get(name, [])
    ]
    studies: dict[int, dict[tuple[str, ...], _Curves]] = defaultdict(lambda: defaultdict(dict))
    for row, stock, name, values in sorted(rows, key=lambda entry: entry[:2]):
        study = studies[stock][tuple(label_key(cells[row]) for cells in describing)]
        study[name] = study.get(name, ()) + values
    return {stock: list(by_key.values()) for stock, by_key in studies.items()}


def _with_gaps(studies: list[_Curves]) -> _Curves:
    """Return one list for each input, with None where a study lacks it. It is empty if no gap should be filled."""
    names = {name for study in studies for name in study}
    totals = {sum(len(study.get(name, ())) for study in studies) for name in names}
    is_one_curve_each = all(len({len(values) for values in study.values()}) == 1 for study in studies)
    with_linf_and_k = sum({"linf", "k"} <= study.keys() for study in studies)
    if len(totals) == 1 or not is_one_curve_each or with_linf_and_k < len(studies) / 2:
        return {}
    curves: _Curves = dict.fromkeys(names, ())
    for study in studies:
        gap = (None,) * max(map(len, study.values()))
        for name in names:
            curves[name] += study.get(name, gap)
    return curves
