"""From a planned table to each stock's inputs. A bad cell costs only itself."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, first_few, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_missing
from mtool_core.base.questions import UnitNeeded, ask
from mtool_core.base.remedies import Remedy, read_as
from mtool_core.base.units import Unit, in_words, split_unit
from mtool_core.inputs.life_history import GROWTH_CURVE, INPUTS, term_of
from mtool_core.inputs.ranges import parse_loosely
from mtool_core.inputs.stock import MAX_SETS, MAX_USER_VALUES, Values, conflicts, matures_too_late
from mtool_core.sources.animals import parse_animal
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.asking import asking_once
from mtool_core.tables.columns.headers import NUMERIC, OBSERVED
from mtool_core.tables.columns.plan import Column, Plan, TableOptions
from mtool_core.tables.io.grid import Grid, looks_numeric
from mtool_core.tables.io.workbook import UNCOMPUTED, WHY_UNCOMPUTED
from mtool_core.tables.samples.recognition import where_it_belongs
from mtool_core.tables.stocks.layouts import LAYOUTS, plan_table
from mtool_core.tables.stocks.pairing import Entries, paired_by_study
from mtool_core.tables.stocks.questions import (
    about_implausible_columns,
    about_lost_values,
    about_unread_columns,
)
from mtool_core.tables.stocks.table import StockTable
from mtool_core.tables.stocks.validation import (
    NAME_A_COLUMN,
    USE_THE_TEMPLATE,
    has_names_of_fish,
    require_stocks,
    unread_rows,
)

LONGEST_MEDIAN_CM = 250  # lengths without a unit and with a larger median are probably in mm
_PLAIN = re.compile(r"-?\d+\.?\d*", re.ASCII)
_MARKED = re.compile(
    r"(?P<before>[^\W\d]+):\s*(?P<after_mark>.+)|(?P<before_mark>.+?)\s+\(?(?P<after>[^\W\d]+)\)?"
)
_LONGEST_MARKED = 60  # characters
MAX_SETS_IN_ALL = 500_000  # over the stocks that have several
_CHOOSE_THE_UNIT = "Choose the unit of the lengths that have none. Lengths that already have a unit keep it."


class _Cell(NamedTuple):
    values: Values  # None for each that is missing or bad
    problem: str = ""
    remark: str = ""  # on how a range, or a value with its error, was taken
    reason: str = ""  # the part of `problem` that says what is wrong with the value


def stocks_in(grid: Grid, options: TableOptions) -> StockTable:
    """Plan and read a table of stocks. If anything is in doubt, raise one error with all the questions."""
    return asking_once(lambda tried: read_stocks(plan_table(grid, tried)), options)


def read_stocks(plan: Plan) -> StockTable:
    """Return the inputs of each stock in a planned table. If headers name sexes, each sex is a stock of its own.

    Doubts about whole columns raise one error, `Questions`. A bad cell is left out, with a note for its stock.
    """
    numeric = [column for column in plan.columns if column.reading.role in NUMERIC]
    questions = [*plan.questions, *about_unread_columns(plan)]
    if not numeric and not has_names_of_fish(plan):
        if not where_it_belongs(plan.table.headers):
            ask(questions)
        raise _no_inputs(plan)
    sexes = _sexes(numeric)
    names, first_rows, name_of_row = _identify(plan)
    require_stocks(plan, names)
    questions += _about_captions(plan, numeric)
    stocks = StockTable(
        plan,
        [f"{name} ({sex})" if sex else name for name in names for sex in sexes],
        [row for row in first_rows for _ in sexes],
    )
    stocks.taxa = _taxa(plan, stocks.rows, stocks.notes)
    stocks.messages = _messages(plan, names, len(stocks))
    decimal = _decimal(plan, numeric, stocks.messages)
    reader = _ValueReader(stocks, numeric, sexes, name_of_row, decimal)
    reader.read()
    _collect(stocks, paired_by_study(reader.entries, plan, stocks.notes), reader.whole_columns)
    _record_losses(stocks, reader.problems)
    _withhold_conflicts(stocks)
    questions += reader.unit_questions + about_lost_values(stocks) + about_implausible_columns(stocks)
    ask(_with_one_about_the_length_unit(questions))
    _require_few_sets(stocks)
    return stocks


def _with_one_about_the_length_unit(questions: list[InputError]) -> list[InputError]:
    """One answer gives the unit of all lengths, so only the first such question is asked."""
    about_unit = [question for question in questions if isinstance(question, UnitNeeded)]
    return [question for question in questions if question not in about_unit[1:]]


def _no_inputs(plan: Plan) -> InputError:
    headers = first_few([quote(label) for label in plan.table.labels], 12)
    text = f"mtool found no column of life-history values in this table. The headers are {headers}."
    belongs = where_it_belongs(plan.table.headers)
    if belongs:
        return InputError(f"{text} {belongs}")
    return InputError(
        f"{text} mtool knows headers such as tmax, k, linf and tm. {USE_THE_TEMPLATE}",
        NAME_A_COLUMN,
    )


def _sexes(numeric: list[Column]) -> list[str]:
    """Return the sexes that the headers name, or one empty text if they name none."""
    return list(dict.fromkeys(column.reading.sex for column in numeric if column.reading.sex)) or [""]


def _messages(plan: Plan, names: list[str], stock_count: int) -> list[str]:
    messages = [
        f"mtool read {counted(stock_count, 'stock')}. The table has {LAYOUTS[plan.layout]}.",
        *plan.table.notes,
        *plan.doubts(),
    ]
    if len(set(names)) < len(names):
        by = ",".join(column.label for column in plan.stock_columns)
        columns = join(quote(column.label) for column in plan.stock_columns)
        remedy = Remedy(f"make one stock from all rows that have the same {columns}", "by", by)
        text = "Some stock names occur in several rows. Each row was read as a separate stock."
        messages.append(Notice.note("reading", "", text, remedy))
    return messages


def _about_captions(plan: Plan, numeric: list[Column]) -> list[InputError]:
    """Ask about each column without a unit, if a title or a footnote names one that may apply to it."""
    questions: list[InputError] = []
    for column in numeric:
        role, quantity = column.reading.role, NUMERIC[column.reading.role].quantity
        caption = plan.captions.get(quantity)
        if not caption or column.reading.unit or not any(map(looks_numeric, column.cells)):
            continue
        if quantity != "cm":
            units = caption.unit.name, quantity
            answers = [
                read_as(column.label, f"{role}:{unit}", f"{term_of(role)} in {in_words(unit)}")
                for unit in units
            ]
            questions.append(InputError(caption.doubt(column.label), *answers))
        elif not plan.options.length_unit:
            units_offered = ("in", "cm") if caption.unit.name == "inches" else ("mm", "cm")
            questions.append(UnitNeeded(caption.doubt(column.label), units_offered))
    return questions


def _decimal(plan: Plan, numeric: list[Column], messages: list[str]) -> str | None:
    sizes = [
        (column.label, column.cells) for column in numeric if NUMERIC[column.reading.role].unit in ("g", "cm")
    ]
    decimal = plan.find_decimal_mark((column.cells for column in numeric), may_hold_thousands=sizes)
    if decimal == "," and not plan.options.decimal:
        messages.append("Commas in numbers were read as decimal marks.")
        if plan.is_workbook:
            return None  # its true numbers arrive with points
    return decimal


class _ValueReader:
    """Reads the numeric columns of a table, and adds the problems of single cells to the notes of their stocks.

    Each name has one stock for each sex, so a stock's index is `index of the name * len(sexes) + index of the sex`.
    A value for both sexes serves each sex that has none of its own in that row or, in a long table, in any row.
    """

    def __init__(
        self,
        stocks: StockTable,
        numeric: list[Column],
        sexes: list[str],
        name_of_row: Sequence[int],
        decimal: str | None,
    ) -> None:
        self.stocks, self.plan, self.numeric = stocks, stocks.plan, numeric
        self.sexes, self.name_of_row, self.decimal = sexes, name_of_row, decimal
        self.unread = unread_rows(self.plan)
        self.unsexed_roles = {column.reading.role for column in numeric if not column.reading.sex}
        self.given_by_sex: set[tuple[str, int, int | None]] = set()  # the input, the stock and the row
        self.entries: Entries = defaultdict(list)  # the inputs that were read cell by cell
        self.whole_columns: dict[str, Array] = {}  # those that could be read at once
        self.problems: dict[tuple[str, int], str] = {}  # why a cell was not used, by input and stock
        self.unit_questions: list[InputError] = []

    def read(self) -> None:
        """Fill `entries` and `whole_columns`. Columns for one sex come first, because they take precedence."""
        column_counts = Counter(column.reading.role for column in self.numeric)
        is_simple = not (self.plan.gathers or self.unread or any(self.sexes)) and self.decimal != ","
        for column in sorted(self.numeric, key=lambda column: not column.reading.sex):
            role = column.reading.role
            values = _plain(column, self.plan) if is_simple and column_counts[role] == 1 else None
            if values is None:
                self._add_entries(column, self._parsed_cells(column))
                continue
            if _lacks_a_length_unit(column, self.plan):
                self.unit_questions += _about_lengths(column, values[values > 0].tolist(), self.plan)
            self.whole_columns[role] = values
        self._note_unread_rows()

    def _add_entries(self, column: Column, parsed: dict[str, _Cell]) -> None:
        role, sex = column.reading.role, column.reading.sex
        sex_indices = [index for index, other in enumerate(self.sexes) if sex in (other, "")]
        leaves_gaps = bool(sex) and role in self.unsexed_roles  # for the column of both sexes to fill
        # Local names keep the loop fast.
        unread, given_by_sex, entries = self.unread, self.given_by_sex, self.entries
        name_of_row, sex_count = self.name_of_row, len(self.sexes)
        for row, text in zip(column.rows or range(len(column.cells)), column.cells, strict=True):
            if row in unread or (leaves_gaps and is_missing(text)):
                continue
            cell = parsed[text]
            for sex_index in sex_indices:
                stock = name_of_row[row] * sex_count + sex_index
                place = (role, stock, None if column.rows else row)
                if sex:
                    given_by_sex.add(place)
                elif given_by_sex and place in given_by_sex:
                    continue
                entries[role].append((stock, row, cell.values))
                if cell.problem:
                    self.stocks.notes[stock].append(cell.problem)
                    self.problems[role, stock] = cell.reason
                if cell.remark:
                    self.stocks.remarks[stock].append(cell.remark)

    def _note_unread_rows(self) -> None:
        for row, reason in self.unread.items():
            note = f"Row {self.plan.table.numbers[row]} was not read: {reason}"
            for sex_index in range(len(self.sexes)):
                self.stocks.notes[self.name_of_row[row] * len(self.sexes) + sex_index].append(note)

    def _parsed_cells(self, column: Column) -> dict[str, _Cell]:
        """Parse each different cell once, and check lengths that have no unit."""
        parsed = {cell: _parse(cell, column, self.plan, self.decimal) for cell in set(column.cells)}
        if _lacks_a_length_unit(column, self.plan):
            without_unit = {cell for cell in parsed if not all(_units_in([cell]))}
            lengths = [
                value
                for cell in column.cells
                if cell in without_unit
                for value in parsed[cell].values
                if value
            ]
            self.unit_questions += _about_lengths(column, lengths, self.plan)
        return parsed


def _identify(plan: Plan) -> tuple[list[str], Sequence[int], Sequence[int]]:
    """Return the stocks' names, the first row of each, and for each row the index of its name."""
    count = len(plan.table.numbers)
    keys = list(zip(*(column.cells for column in plan.stock_columns), strict=True)) or [()] * count
    first_rows: Sequence[int] = range(count)
    name_of_row: Sequence[int] = range(count)
    if plan.gathers:
        first_rows, name_of_row = _gathered_rows(keys)
    is_binomial = [column.reading.role for column in plan.stock_columns[:2]] == ["genus", "species"]
    names = []
    for row in first_rows:
        key = keys[row]
        if is_binomial:
            key = (_binomial(*key[:2]), *key[2:])
        names.append(_unescaped(" / ".join(filter(None, key))) or f"Row {plan.table.numbers[row]}")
    return names, first_rows, name_of_row


def _gathered_rows(keys: list[tuple[str, ...]]) -> tuple[list[int], list[int]]:
    """Return the first row with each different key, and for each row the index of its key."""
    indices: dict[tuple[str, ...], int] = {}
    first_rows: list[int] = []
    index_of_row = []
    current = keys[0]
    for row, key in enumerate(keys):
        if any(key):  # a blank continues merged cells, or a name that is written once above its rows
            current = key
        if current not in indices:
            indices[current] = len(first_rows)
            first_rows.append(row)
        index_of_row.append(indices[current])
    return first_rows, index_of_row


def _unescaped(cell: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from running the cell as a formula."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def _binomial(genus: str, species: str) -> str:
    return species if species.lower().startswith(genus.lower() + " ") else f"{genus} {species}".strip()


def _taxa(plan: Plan, rows: Sequence[int], notes: dict[int, list[str]]) -> list[Taxon]:
    columns = [plan.first(role) for role in ("genus", "species", "family", "order", "animal")]
    if not any(columns):
        return []
    cells = [_cells_in(column, rows) for column in columns]
    taxa = []
    for stock, (genus, species, family, order, animal) in enumerate(zip(*cells, strict=True)):
        kind = parse_animal(animal) if animal else ""
        if animal and not kind:
            notes[stock].append(
                f"mtool ignored {quote(animal)} as the kind of animal, "
                "and treats the stock as a fish unless its name shows otherwise. "
                "The kinds are bony fish, shark, mollusc, invertebrate, cetacean and marine mammal."
            )
        taxa.append(Taxon(_binomial(genus, species), family, order, kind))
    return taxa


def _cells_in(column: Column | None, rows: Sequence[int]) -> list[str]:
    if column is None:
        return [""] * len(rows)
    return ["" if is_missing(column.cells[row]) else column.cells[row] for row in rows]


def _unit(column: Column, plan: Plan) -> Unit | None:
    return plan.unit_of(column.reading, NUMERIC[column.reading.role].quantity)


def _plain(column: Column, plan: Plan) -> Array | None:
    """Read a column at once, for speed, if it holds only gaps and possible numbers in mtool's unit. Else return None."""
    unit = _unit(column, plan)
    if unit and (unit.factor, unit.offset) != (1, 0):
        return None
    numbers = {}
    for cell in set(column.cells):
        if _PLAIN.fullmatch(cell):
            numbers[cell] = float(cell)
        elif is_missing(cell):
            numbers[cell] = math.nan
        else:
            return None
    values = np.array([numbers[cell] for cell in column.cells])
    given, bounds = values[~np.isnan(values)], NUMERIC[column.reading.role].bounds
    if len(given) and not (given.min() in bounds and given.max() in bounds):
        return None
    return values


def _parse(cell: str, column: Column, plan: Plan, decimal: str | None) -> _Cell:
    item, unit = NUMERIC[column.reading.role], _unit(column, plan)
    parts = _unescaped(cell).strip("; ").split(";")
    alone = len(parts) == 1 and not plan.gathers and column.reading.role in INPUTS
    values: list[float | None] = []
    problem = remark = reason = ""
    if len(parts) > MAX_SETS:
        parts = [cell]  # which is then refused as a whole
    for part in parts:
        try:
            if is_missing(part):
                values.append(None)
            else:
                number, mark = _without_mark(part, item.quantity)
                parsed = parse_loosely(item, number, alone, decimal, unit)
                values += parsed.values
                remark = remark or parsed.remark or _on_a_mark(item.term, part, mark)
        except InputError as error:
            values.append(None)
            reason = f"{WHY_UNCOMPUTED}." if part == UNCOMPUTED else error.text
            value = "A value" if part == UNCOMPUTED or part in reason else f"The value {quote(part)}"
            problem = f"{value} in column {quote(column.label)} was not used. {reason}"
    return _Cell(tuple(values), problem, remark, reason)


def _without_mark(text: str, quantity: str) -> tuple[str, str]:
    """Split `62 cm TL`, `female: 79` or `188 (female)` into the value and its mark. Other text has no mark."""
    match = _MARKED.fullmatch(text.strip()) if len(text) < _LONGEST_MARKED else None
    if match:
        mark = match["before"] or match["after"]
        is_length_type = quantity == "cm" and mark.lower() in vocabulary.LENGTH_TYPES
        if is_length_type or (len(mark) > 1 and vocabulary.sex_of(mark)):
            return match["after_mark"] or match["before_mark"], mark
    return text, ""


def _on_a_mark(term: str, text: str, mark: str) -> str:
    return (
        f"{term} {quote(text)} was read as a plain number. mtool ignored {quote(mark)}, and did not adjust the value."
        if mark
        else ""
    )


def _lacks_a_length_unit(column: Column, plan: Plan) -> bool:
    return _is_length(column) and not _unit(column, plan)


def _about_lengths(column: Column, lengths: list[float], plan: Plan) -> list[InputError]:
    """Ask for the unit if `lengths`, the column's values that state none, may not be in cm."""
    if not lengths:
        return []
    median = np.median(lengths)
    if median > LONGEST_MEDIAN_CM:
        text = f"Column {quote(column.label)} has a median of {median:g} and no unit: that looks like mm, not cm."
        return [UnitNeeded(text)]
    for other in filter(_is_length, plan.columns):
        for unit in (other.reading.unit, *_units_in(set(other.cells))):
            if unit and unit.factor != 1:
                if other is column:
                    text = f"Some values in column {quote(column.label)} are marked as {unit.name}, but others have no unit."
                else:
                    text = f"Column {quote(other.label)} is in {unit.name}, but {quote(column.label)} has no unit."
                return [UnitNeeded(f"{text} {_CHOOSE_THE_UNIT}")]
    return []


def _is_length(column: Column) -> bool:
    return column.reading.role in NUMERIC and NUMERIC[column.reading.role].unit == "cm"


def _units_in(cells: Iterable[str]) -> Iterator[Unit | None]:
    """Yield the length unit that is written after each value, or None."""
    for cell in cells:
        for part in cell.split(";"):
            yield split_unit(_without_mark(part, "cm")[0], "cm")[1]


def _collect(stocks: StockTable, entries: Entries, whole_columns: dict[str, Array]) -> None:
    """Fill `stocks.values` and `stocks.several`. A stock's values keep the order of the file."""
    lists: dict[int, dict[str, Values]] = defaultdict(dict)
    for role in NUMERIC:
        if role in whole_columns:
            stocks.values[role] = whole_columns[role]
        elif role in entries:
            by_stock = _by_stock(entries[role], stocks)
            stocks.values[role] = np.array(
                [values[0] if len(values) == 1 else None for values in by_stock], float
            )
            for stock, values in enumerate(by_stock):
                if len(values) > 1 and any(value is not None for value in values):
                    lists[stock][role] = values
    for stock, given in lists.items():
        _store_lists(stocks, stock, given)


def _by_stock(entries: list[tuple[int, int, Values]], stocks: StockTable) -> list[Values]:
    if stocks.plan.gathers:
        entries = sorted(entries)
    by_stock: list[Values] = [()] * len(stocks)
    for stock, _, values in entries:
        if len(by_stock[stock]) <= MAX_SETS:  # a longer list is refused anyway
            by_stock[stock] += values
    return by_stock


def _store_lists(stocks: StockTable, stock: int, given: dict[str, Values]) -> None:
    for role, values in _without_gaps(given, stocks.plan.gathers).items():
        if len(values) == 1:
            stocks.values[role][stock] = values[0]
        elif role == OBSERVED or (role == "user_m" and len(values) > MAX_USER_VALUES):
            stocks.notes[stock].append(
                f"This stock has {len(values)} values of M, which is too many, so none was used."
            )
        else:
            stocks.several.setdefault(stock, {})[role] = values


def _without_gaps(given: dict[str, Values], is_long: bool) -> dict[str, Values]:
    """A long table's empty rows are only placeholders, but linf, k and t0 must keep their places to stay paired."""
    curve_places = _places_with_growth(given)
    kept = {}
    for name, values in given.items():
        if name in INPUTS and not is_long:
            kept[name] = values
        elif name in GROWTH_CURVE:
            kept[name] = tuple(value for place, value in enumerate(values) if place in curve_places)
        else:
            kept[name] = tuple(value for value in values if value is not None)
    return kept


def _places_with_growth(given: dict[str, Values]) -> set[int]:
    """Return the places in the lists at which linf, k or t0 has a value."""
    return {
        place for name in GROWTH_CURVE for place, value in enumerate(given.get(name, ())) if value is not None
    }


def _record_losses(stocks: StockTable, problems: dict[tuple[str, int], str]) -> None:
    """Record each input of which a stock had only bad cells."""
    for (role, stock), problem in problems.items():
        if role not in stocks.given(stock):
            stocks.lost[role][stock] = problem


def _withhold_conflicts(stocks: StockTable) -> None:
    """Remove the values that contradict others of their stock, such as a tm above tmax."""
    if "tm" in stocks.values and "tmax" in stocks.values:
        tm, tmax = stocks.values["tm"], stocks.values["tmax"]
        for stock in np.flatnonzero(tm > tmax).tolist():
            reason = matures_too_late(tm[stock], tmax[stock])
            stocks.notes[stock].append(f"{reason} So tm was not used.")
            stocks.lost["tm"][stock] = reason
            tm[stock] = np.nan
    for stock, lists in stocks.several.items():
        for name, reason in conflicts(stocks.stock(stock).values).items():
            stocks.notes[stock].append(f"{reason} So {term_of(name)} was not used.")
            stocks.lost[name][stock] = reason
            stocks.values[name][stock] = np.nan
            lists.pop(name, None)


def _require_few_sets(stocks: StockTable) -> None:
    sets = 0
    for lists in stocks.several.values():
        sets += math.prod({len(values) for values in lists.values()})  # lists of equal length pair up
    if sets > MAX_SETS_IN_ALL:
        raise InputError(
            f"The lists of values combine into {sets:,} parameter sets, and the limit for a table is "
            f"{MAX_SETS_IN_ALL:,}. Split the table into smaller files."
        )
