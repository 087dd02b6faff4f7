"""From a planned table to each stock's inputs. A bad cell costs only itself."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, first_few, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy, read_as
from mtool_core.base.units import UNITS, Unit, split_unit
from mtool_core.inputs.life_history import GROWTH_CURVE, INPUTS, term_of
from mtool_core.inputs.ranges import parse_loosely
from mtool_core.inputs.stock import MAX_SETS, MAX_USER_VALUES, Values, conflicts, matures_too_late
from mtool_core.sources.animals import parse_animal
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns.headers import NUMERIC, OBSERVED
from mtool_core.tables.columns.plan import Column, Plan
from mtool_core.tables.io.grid import decimal_mark, looks_numeric, require_one_decimal_mark
from mtool_core.tables.samples.recognition import where_it_belongs
from mtool_core.tables.stocks.layouts import LAYOUTS
from mtool_core.tables.stocks.table import StockTable
from mtool_core.tables.stocks.validation import require_stocks, unread_rows

LONGEST_MEDIAN_CM = 250
_PLAIN = re.compile(r"-?\d+\.?\d*", re.ASCII)
MAX_SETS_IN_ALL = 500_000  # over the stocks that have several


class UnitNeeded(InputError):
    """The unit of some lengths is in doubt, and the user must state it."""

    def __init__(self, doubt: str) -> None:
        super().__init__(
            doubt, *(Remedy(f"read the lengths as {unit}", "length_unit", unit) for unit in ("mm", "cm"))
        )
        self.doubt = doubt


class _Cell(NamedTuple):
    values: Values  # None for each that is missing or bad
    problem: str = ""
    remark: str = ""  # on how a range, or a value with its error, was taken


_Entries = dict[str, list[tuple[int, int, Values]]]  # by input: the stock, the row and its values


def read_stocks(plan: Plan) -> StockTable:
    numeric = [column for column in plan.columns if column.reading.role in NUMERIC]
    if not numeric and not plan.first("species"):
        belongs = where_it_belongs(plan.table.headers)
        advice = belongs or "mtool knows headers such as tmax, k, linf and tm."
        remedies = [] if belongs else [Remedy("say what a column holds", "columns")]
        headers = first_few([quote(label) for label in plan.table.labels], 12)
        raise InputError(
            f"No column was recognised as an input. The headers are {headers}. {advice}", *remedies
        )
    sexes = list(dict.fromkeys(column.reading.sex for column in numeric if column.reading.sex)) or [""]
    names, first_rows, owner = _identify(plan)
    require_stocks(plan, names)
    _ask_about_captions(plan, numeric)
    stocks = StockTable(
        plan,
        [f"{name} ({sex})" if sex else name for name in names for sex in sexes],
        [row for row in first_rows for _ in sexes],
    )
    stocks.taxa = _taxa(plan, stocks.rows, stocks.notes)
    stocks.messages = [f"Read {counted(len(stocks), 'stock')}: {LAYOUTS[plan.layout]}.", *plan.table.notes]
    stocks.messages += plan.doubts()
    if len(set(names)) < len(names):
        by = ",".join(column.label for column in plan.stock_columns)
        remedy = Remedy("combine the rows of each name into one stock", "by", by)
        stocks.messages.append(
            Notice.note(
                "reading", "", "Some names occur in several rows. Each row was read as a stock.", remedy
            )
        )
    _collect(stocks, *_entries(stocks, numeric, sexes, owner, _decimal(plan, numeric, stocks.messages)))
    _withhold_conflicts(stocks)
    return stocks


def _ask_about_captions(plan: Plan, numeric: list[Column]) -> None:
    for column in numeric:
        role, quantity = column.reading.role, NUMERIC[column.reading.role].quantity
        caption = plan.captions.get(quantity)
        if not caption or column.reading.unit or not any(map(looks_numeric, column.cells)):
            continue
        if quantity != "cm":
            raise InputError(
                caption.doubt(column.label),
                read_as(
                    column.label, f"{role}:{caption.unit.name}", f"{term_of(role)} in {caption.unit.name}"
                ),
                read_as(column.label, f"{role}:{quantity}", f"{term_of(role)} in {quantity}"),
            )
        if not plan.options.length_unit:
            raise UnitNeeded(caption.doubt(column.label))


def _decimal(plan: Plan, numeric: list[Column], messages: list[str]) -> str | None:
    if plan.options.decimal:
        return plan.options.decimal
    decimal = decimal_mark(column.cells for column in numeric)
    for column in numeric if decimal is None else ():
        if NUMERIC[column.reading.role].unit in ("g", "cm"):
            require_one_decimal_mark(column.label, column.cells, plan.delimiter)
    if decimal == ",":
        messages.append("Commas in numbers were read as decimal marks.")
        return None if plan.is_workbook else decimal  # a workbook's true numbers arrive with points
    return decimal


def _entries(
    stocks: StockTable, numeric: list[Column], sexes: list[str], owner: Sequence[int], decimal: str | None
) -> tuple[_Entries, dict[str, Array]]:
    """The inputs that are read cell by cell, and those whose whole column could be read at once.

    A value for both sexes serves each that has none of its own in that row or, in a long table, at all.
    """
    plan, unread = stocks.plan, unread_rows(stocks.plan)
    entries: _Entries = defaultdict(list)
    own: set[tuple[str, int, int | None]] = set()
    sexed = {(column.reading.role, column.reading.sex) for column in numeric}
    whole, roles = {}, Counter(column.reading.role for column in numeric)
    a_stock_a_row = not (plan.gathers or unread or any(sexes)) and decimal != ","
    for column in sorted(numeric, key=lambda column: not column.reading.sex):
        role, sex = column.reading.role, column.reading.sex
        if a_stock_a_row and roles[role] == 1 and (values := _plain(column, plan)) is not None:
            if _lacks_a_length_unit(column, plan):
                _ask_about_lengths(column, values[values > 0].tolist(), plan)
            whole[role] = values
            continue
        offsets = [at for at, other in enumerate(sexes) if sex in (other, "")]
        parsed = {cell: _parse(cell, column, plan, decimal) for cell in set(column.cells)}
        if _lacks_a_length_unit(column, plan):
            bare = {cell for cell in parsed if not all(_units_in([cell]))}
            lengths = [
                value for cell in column.cells if cell in bare for value in parsed[cell].values if value
            ]
            _ask_about_lengths(column, lengths, plan)
        for row, text in zip(column.rows or range(len(column.cells)), column.cells, strict=True):
            cell = parsed[text]
            for offset in offsets if row not in unread else ():
                at = owner[row] * len(sexes) + offset
                place = (role, at, None if column.rows else row)
                if sex and is_missing(text) and (role, "") in sexed:
                    continue
                if sex:
                    own.add(place)
                elif own and place in own:
                    continue
                entries[role].append((at, row, cell.values))
                if cell.problem:
                    stocks.notes[at].append(cell.problem)
                if cell.remark:
                    stocks.remarks[at].append(cell.remark)
    for row, reason in unread.items():
        note = f"Row {plan.table.numbers[row]} was not read: {reason}"
        for offset in range(len(sexes)):
            stocks.notes[owner[row] * len(sexes) + offset].append(note)
    return entries, whole


def _identify(plan: Plan) -> tuple[list[str], Sequence[int], Sequence[int]]:
    """The stocks' names and first rows, and the stock to which each row belongs."""
    count = len(plan.table.numbers)
    keys = list(zip(*(column.cells for column in plan.stock_columns), strict=True)) or [()] * count
    rows: Sequence[int] = range(count)
    owner: Sequence[int] = rows
    if plan.gathers:
        for at in range(1, count):  # merged cells, or a name written once above its rows
            if not any(keys[at]):
                keys[at] = keys[at - 1]
        firsts: dict[tuple[str, ...], int] = {}
        for at, key in enumerate(keys):
            firsts.setdefault(key, at)
        place = {key: at for at, key in enumerate(firsts)}
        rows, owner = list(firsts.values()), [place[key] for key in keys]
    binomial = [column.reading.role for column in plan.stock_columns[:2]] == ["genus", "species"]
    names = []
    for row in rows:
        key = (_binomial(*keys[row][:2]), *keys[row][2:]) if binomial else keys[row]
        names.append(_unescaped(" / ".join(filter(None, key))) or f"Row {plan.table.numbers[row]}")
    return names, rows, owner


def _unescaped(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def _binomial(genus: str, species: str) -> str:
    return species if species.lower().startswith(genus.lower() + " ") else f"{genus} {species}".strip()


def _taxa(plan: Plan, rows: Sequence[int], notes: dict[int, list[str]]) -> list[Taxon]:
    columns = [plan.first(role) for role in ("genus", "species", "family", "order", "animal")]
    if not any(columns):
        return []
    cells = [["" if not c or is_missing(c.cells[row]) else c.cells[row] for row in rows] for c in columns]
    taxa = []
    for at, (genus, species, family, order, animal) in enumerate(zip(*cells, strict=True)):
        if not (kind := animal and parse_animal(animal)) and animal:
            notes[at].append(
                f"The kind of animal, {quote(animal)}, is unknown. "
                "Use bony fish, shark, mollusc, invertebrate, cetacean or marine mammal."
            )
        taxa.append(Taxon(_binomial(genus, species), family, order, kind))
    return taxa


def _unit(column: Column, plan: Plan) -> Unit | None:
    return column.reading.unit or (UNITS["cm"].get(plan.options.length_unit) if _is_length(column) else None)


def _plain(column: Column, plan: Plan) -> Array | None:
    """The values of a column that holds only gaps and possible numbers, in the input's own unit. It is for speed."""
    if (unit := _unit(column, plan)) and (unit.factor, unit.offset) != (1, 0):
        return None
    numbers = {}
    for cell in set(column.cells):
        if not (is_number := _PLAIN.fullmatch(cell)) and not is_missing(cell):
            return None
        numbers[cell] = float(cell) if is_number else math.nan
    values, bounds = np.array([numbers[cell] for cell in column.cells]), NUMERIC[column.reading.role].bounds
    given = values[~np.isnan(values)]
    return values if not len(given) or (given.min() in bounds and given.max() in bounds) else None


def _parse(cell: str, column: Column, plan: Plan, decimal: str | None) -> _Cell:
    item, unit = NUMERIC[column.reading.role], _unit(column, plan)
    parts = _unescaped(cell).strip("; ").split(";")
    alone = len(parts) == 1 and not plan.gathers and column.reading.role in INPUTS
    values: list[float | None] = []
    problem = remark = ""
    for part in parts if len(parts) <= MAX_SETS else [cell]:
        try:
            if is_missing(part):
                values.append(None)
            else:
                found = parse_loosely(item, part, alone, decimal, unit)
                values += found.values
                remark = remark or found.remark
        except InputError as error:
            values.append(None)
            problem = f"Column {quote(column.label)}, value {quote(part)}, was not used. {error.text}"
    return _Cell(tuple(values), problem, remark)


def _lacks_a_length_unit(column: Column, plan: Plan) -> bool:
    return _is_length(column) and not _unit(column, plan)


def _ask_about_lengths(column: Column, lengths: list[float], plan: Plan) -> None:
    """`lengths` are those of its values that state no unit."""
    if not lengths:
        return
    if (median := np.median(lengths)) > LONGEST_MEDIAN_CM:
        raise UnitNeeded(
            f"Column {quote(column.label)} has a median of {median:g} and no unit: that looks like mm, not cm."
        )
    for other in filter(_is_length, plan.columns):
        for unit in (other.reading.unit, *_units_in(set(other.cells))):
            if unit and unit.factor != 1:
                lacking = "some of its values have" if other is column else f"{quote(column.label)} has"
                raise UnitNeeded(f"Column {quote(other.label)} is in {unit.name}, but {lacking} no unit.")


def _is_length(column: Column) -> bool:
    return column.reading.role in NUMERIC and NUMERIC[column.reading.role].unit == "cm"


def _units_in(cells: Iterable[str]) -> Iterator[Unit | None]:
    """The length unit written after each value."""
    return (split_unit(part, "cm")[1] for cell in cells for part in cell.split(";"))


def _collect(stocks: StockTable, entries: _Entries, whole: dict[str, Array]) -> None:
    """Gather each stock's values in the order of the file."""
    lists: dict[int, dict[str, Values]] = defaultdict(dict)
    for role in (name for name in NUMERIC if name in entries or name in whole):
        if role in whole:
            stocks.values[role] = whole[role]
            continue
        gathered: list[Values] = [()] * len(stocks)
        for at, _, values in sorted(entries[role]) if stocks.plan.gathers else entries[role]:
            gathered[at] += values if len(gathered[at]) <= MAX_SETS else ()
        stocks.values[role] = np.array([items[0] if len(items) == 1 else None for items in gathered], float)
        for at, items in enumerate(gathered):
            if len(items) > 1 and any(item is not None for item in items):
                lists[at][role] = items
    for at, given in lists.items():
        for role, items in _without_gaps(given, stocks.plan.gathers).items():
            if len(items) == 1:
                stocks.values[role][at] = items[0]
            elif role == OBSERVED or (role == "user_m" and len(items) > MAX_USER_VALUES):
                stocks.notes[at].append(f"M has {len(items)} values, which is too many, so none was used.")
            else:
                stocks.several.setdefault(at, {})[role] = items


def _without_gaps(given: dict[str, Values], is_long: bool) -> dict[str, Values]:
    """A long table's empty rows are only placeholders, but linf, k and t0 must keep their places."""
    curve = [items for name, items in given.items() if name in GROWTH_CURVE]
    used = {at for items in curve for at, item in enumerate(items) if item is not None}
    kept = {}
    for name, items in given.items():
        if name in GROWTH_CURVE:
            kept[name] = tuple(item for at, item in enumerate(items) if at in used or not is_long)
        else:
            kept[name] = (
                items if name in INPUTS and not is_long else tuple(item for item in items if item is not None)
            )
    return kept


def _withhold_conflicts(stocks: StockTable) -> None:
    if "tm" in stocks.values and "tmax" in stocks.values:
        tm, tmax = stocks.values["tm"], stocks.values["tmax"]
        for at in np.flatnonzero(tm > tmax).tolist():
            stocks.notes[at].append(f"{matures_too_late(tm[at], tmax[at])} It was not used.")
            tm[at] = np.nan
    for at, lists in stocks.several.items():
        for name, reason in conflicts(stocks.stock(at).values).items():
            stocks.notes[at].append(f"{reason} So {term_of(name)} was not used.")
            stocks.values[name][at] = np.nan
            lists.pop(name, None)
    sets = sum(math.prod({len(items) for items in lists.values()}) for lists in stocks.several.values())
    if sets > MAX_SETS_IN_ALL:
        raise InputError(
            f"The lists of values combine into {sets:,} parameter sets, and the limit for a table is "
            f"{MAX_SETS_IN_ALL:,}. Split it into smaller files."
        )
