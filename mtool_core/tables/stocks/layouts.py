"""The layouts of a table of stocks: telling them apart, and turning a column per stock into a row per stock."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mtool_core.base.errors import InputError, first_few, quote, unknown
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy, ignore_column
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import (
    LABEL_ROLES,
    NUMERIC,
    OBSERVED,
    OF_A_STOCK,
    PROSE,
    label_key,
    read_header,
    with_unit,
)
from mtool_core.tables.columns.matching import IGNORE
from mtool_core.tables.columns.multirow_headers import filled_across, table_under
from mtool_core.tables.columns.plan import Column, Plan, TableOptions, selected
from mtool_core.tables.columns.unit_columns import captions, with_units
from mtool_core.tables.io.grid import Grid, Table, find_header, looks_numeric, make_table, unique_labels
from mtool_core.tables.io.limits import HEAD_ROWS, SAMPLED_ROWS
from mtool_core.tables.stocks.roles import (
    find_column,
    naming_columns,
    read_columns,
    with_parameters,
    with_species_by_cells,
)

LAYOUTS = {"wide": "a row per stock", "transposed": "a column per stock", "long": "a row per value"}
# What is read from a DLMtool or openMSE file. Its other rows are time series, or describe the fishery.
_OPENMSE_ROLES = ("tmax", "k", "linf", "t0", "tm", "lm", "lw_a", "lw_b", OBSERVED, "species")
_GIVE_NO_M_ALONE = frozenset(["lm", "t0", "lw_a", "lw_b", "survival"])
_NO_NAME = re.compile(r"(column|col|v|x|unnamed:?)[ ._]?\d+|-?\d*[.,]\d+", re.IGNORECASE)  # Column1, or 1.5
_UNNAMED_STOCK = "The stock"
_BOUNDS_NOTE = "The lower bounds were taken as one parameter set, and the upper bounds as another."
_STATISTICS = vocabulary.CENTRES | vocabulary.SPREADS | vocabulary.BOUNDS
_OF_A_SETTING = vocabulary.BOUNDS | {"number", "distribution", "type", "95"}
_COMPASS = {"ne", "nw", "sw"}  # beside these, SE is a place


def holds_stocks(rows: list[list[str]]) -> bool:
    """Return whether a sheet names an input of a stock that can give M."""
    roles = {_role(cell) for row in rows for cell in row[:200]}
    return not roles.isdisjoint(OF_A_STOCK - _GIVE_NO_M_ALONE)


def plan_table(grid: Grid, options: TableOptions | None = None) -> Plan:
    """Return the plan for reading a grid as a table of stocks.

    Examples
    --------
    >>> plan = plan_table(Grid([["Stock", "Max age", "Linf (mm)"], ["North", "28", "306"]]))
    >>> plan.layout, [plan.describe(column) for column in plan.columns]
    ('wide', ['stock name', 'tmax (yr)', 'linf (mm)'])
    """
    options = options or TableOptions()
    if options.layout not in ("", *LAYOUTS):
        raise unknown("layout", options.layout, LAYOUTS)
    options.check()
    layout, whole = _laid_out(grid, options)
    table = selected(whole, options.where)
    columns: list[Column] = read_columns(
        table.headers, table.labels, table.columns, [None] * len(table.labels), options
    )
    questions: list[InputError] = []
    columns = with_parameters(columns, options) if layout == "long" else with_units(columns, questions)
    columns = with_species_by_cells(columns)
    for label in options.columns:
        find_column(columns, label)  # it raises if the user named a column that does not exist
    naming = naming_columns(columns, options)
    return Plan(
        layout,
        table,
        columns,
        naming,
        options,
        bool(grid.sheets),
        grid.delimiter,
        whole,
        captions(grid),
        questions,
    )


def _role(cell: str) -> str:
    role = read_header(cell).role if cell and not looks_numeric(cell) else IGNORE
    return "" if role == IGNORE else role


def _is_input(cell: str) -> bool:
    return _role(cell) not in ("", *LABEL_ROLES, OBSERVED)


def _laid_out(grid: Grid, options: TableOptions) -> tuple[str, Table]:
    """Return the layout and the table. A table with a column per stock is turned, to have a row per stock."""
    header = options.header_in(grid)
    if header is None and not options.layout:
        openmse_stock = one_stock(grid)
        if openmse_stock:
            return "transposed", openmse_stock
    if header is None:
        header = _header_row(grid, options)
    label_column, inputs_down = _column_of_inputs(grid)
    layout = options.layout or _layout(grid, grid.rows[header], label_column, inputs_down, options)
    if layout == "transposed":
        return layout, transposed_table(grid, label_column, options.header_row, trusted=bool(options.layout))
    return layout, table_under(grid, header, _role)


def _header_row(grid: Grid, options: TableOptions) -> int:
    named_by_user = {label_key(label) for label in (*options.columns, *options.stock_columns)}

    def is_recognised(cell: str) -> bool:
        return bool(cell) and (bool(_role(cell)) or label_key(cell) in named_by_user)

    return find_header(grid, is_recognised)


def _column_of_inputs(grid: Grid) -> tuple[int, int]:
    """Return which of the first three columns names the most inputs in its cells, and how many it names."""
    counts = []
    for column in range(3):
        cells = {row[column] for row in grid.rows[:SAMPLED_ROWS] if len(row) > column}
        counts.append(sum(map(_is_input, cells)))
    return counts.index(max(counts)), max(counts)


def _layout(
    grid: Grid, headers: list[str], label_column: int, inputs_down: int, options: TableOptions
) -> str:
    chosen = {label_key(label): choice for label, choice in options.columns.items()}
    roles = {chosen.get(label_key(cell)) or read_header(cell).role for cell in headers}
    inputs_across = sum(map(_is_input, headers))
    runs_down = inputs_down > inputs_across
    if runs_down and _has_blocks(grid, label_column):
        return "transposed"
    if "value" in roles and ("parameter" in roles or roles.isdisjoint(INPUTS)):
        return "long"
    if runs_down or ("parameter" in roles and not inputs_across):
        return "transposed"
    return "wide"


def _has_blocks(grid: Grid, label_column: int) -> bool:
    return bool(block_starts([row[label_column:] for row in grid.rows[:5000]]))


def one_stock(grid: Grid) -> Table | None:
    """Return the stock in a DLMtool or openMSE file, or None if the grid is not such a file.

    These files have a row for each slot of a Data or Stock object. Two values of an input are its bounds.
    """
    slots = _slots(grid)
    if not slots or not _is_openmse_header(*slots[0]):
        return None
    used = {label: values for label, values in slots if _is_used_slot(label) or label in ("a", "b")}
    inputs = {label: values for label, values in used.items() if read_header(label).role != OBSERVED}
    if not inputs or max(map(len, inputs.values())) > 2:
        return None
    headers = ["stock", *used]
    cells = [_openmse_name(slots), *("; ".join(dict.fromkeys(values[:2])) for values in used.values())]
    notes = [*grid.notes, *_openmse_notes(inputs)]
    return Table(headers, unique_labels(headers), [[cell] for cell in cells], [1], [], notes)


def _slots(grid: Grid) -> list[tuple[str, list[str]]]:
    """Return the label and the values of each row."""
    slots = []
    for row in grid.rows[:2000]:
        if any(row):
            slots.append((row[0], [cell for cell in row[1:] if not is_missing(cell)]))
    return slots


def _is_openmse_header(corner: str, others: list[str]) -> bool:
    if corner.lower() not in ("name", "slot") or any(map(_is_used_slot, others)):
        return False
    if len(others) == 2 and all(map(_NO_NAME.fullmatch, others)):  # Excel's names for columns that have none
        return True
    return len(others) <= 1 or [cell.lower() for cell in others] == ["lower", "upper"]


def _openmse_name(slots: list[tuple[str, list[str]]]) -> str:
    for label, values in reversed(slots):  # the header may begin with Name too
        if label.lower() == "name" and values:
            return values[0]
    return _UNNAMED_STOCK


def _openmse_notes(inputs: dict[str, list[str]]) -> list[str]:
    notes = ["The table was read as a DLMtool or openMSE file, which holds one stock."]
    if any(len(set(values)) > 1 for values in inputs.values()):
        notes.append(_BOUNDS_NOTE)
    maximum_ages = [label for label in inputs if read_header(label).role == "tmax"]
    if maximum_ages:
        text = (
            "In DLMtool and openMSE files, the maximum age is often a plus group, and not the age of the oldest fish. "
            "If so, M estimated from that age is too high."
        )
        notes.append(Notice("reading", "", text, ignore_column(maximum_ages[0])))
    return notes


def _is_used_slot(label: str) -> bool:
    return read_header(label).role in _OPENMSE_ROLES


class _Stock(NamedTuple):
    name: str
    cells: Sequence[str]


def transposed_table(grid: Grid, label_column: int, header_row: int | None, trusted: bool = True) -> Table:
    """Return a table with a row per stock, from a grid with a column per stock.

    `label_column` is the index of the column that names the parameters. Unless the layout is `trusted`, because the user
    chose it, columns that may not be stocks raise an InputError.
    """
    rows = [_from_its_label(row, label_column) for row in grid.rows]
    table = _under_names(rows, grid.notes, header_row)
    if table.overlong:
        raise InputError(
            f"Row {table.numbers[table.overlong[0]]} has more cells than there are stocks in the header."
        )
    notes = list(table.notes)
    labels, stocks = _labels_and_stocks(table, trusted)
    stocks = _only_stocks(stocks, notes)
    if not stocks:
        raise InputError("The table lists parameters but has no column of values.")
    if not trusted:
        _require_names(stocks)
    corner = table.headers[0] if read_header(table.headers[0]).role in ("species", "sex") else "stock"
    starts = block_starts(rows)
    if starts:
        labels, stocks = _unstacked(labels, stocks, table.numbers, starts)
        notes.append(f"The table has {len(starts)} blocks. Each was read as a separate stock.")
    if len(stocks) == 1 and not stocks[0].name:
        stocks = [stocks[0]._replace(name=_UNNAMED_STOCK)]
    headers = [corner, *labels]
    columns: list[Sequence[str]] = list(zip(*((stock.name, *stock.cells) for stock in stocks), strict=True))
    return Table(headers, unique_labels(headers), columns, list(range(1, len(stocks) + 1)), [], notes)


def _from_its_label(row: list[str], label_column: int) -> list[str]:
    """Return the row from its label onwards. Where the label is blank, an input may be named to the left of it."""
    cells = row[label_column:]
    inputs_to_the_left = [cell for cell in row[:label_column] if _is_input(cell)]
    if cells and not cells[0] and inputs_to_the_left:
        return [inputs_to_the_left[-1], *cells[1:]]
    return cells


def _labels_and_stocks(table: Table, trusted: bool) -> tuple[list[str], list[_Stock]]:
    """Return the labels of the parameters, with their units, and each column that may be a stock."""
    labels, stocks = list(table.columns[0]), []
    for name, unique_name, cells in zip(table.headers[1:], table.labels[1:], table.columns[1:], strict=True):
        if read_header(name).role == "unit":
            labels = [with_unit(label, unit) for label, unit in zip(labels, cells, strict=True)]
        elif _only_describes(labels, cells):
            continue
        elif name:
            stocks.append(_Stock(name, cells))
        elif any(cells):
            stocks.append(_Stock(unique_name if trusted else "", cells))
    return labels, stocks


def _only_describes(labels: list[str], cells: Sequence[str]) -> bool:
    """Return whether a column has words beside two or more inputs, and a number beside none."""
    beside_inputs = [
        cell for label, cell in zip(labels, cells, strict=True) if _is_input(label) and not is_missing(cell)
    ]
    return len(beside_inputs) > 1 and all(cell[0].isalpha() and ":" not in cell for cell in beside_inputs)


def _under_names(rows: list[list[str]], notes: list[str], header_row: int | None) -> Table:
    """Return the table under the stocks' names, which are in the first of the fullest rows above the parameters."""
    above = [index for index in range(min(_first_parameter(rows), HEAD_ROWS)) if any(rows[index][1:])]
    above = [index for index in above if not _is_row_of_values(rows[index])]
    if header_row:
        header = header_row - 1
    elif above:
        header = max(above, key=lambda index: sum(map(bool, rows[index][1:])))
    else:
        return _without_names(rows, notes)
    if not rows[header]:
        raise InputError(
            f"Row {header + 1} cannot be the header, because it has no names in it. "
            "This table has a column for each stock, so its header must be the row that holds the names of the stocks.",
            Remedy("choose that row", "header_row"),
        )
    corner, *names = rows[header]
    has_repeats = len(set(names)) < len(names)
    if has_repeats and all(names) and header - 1 in above:  # the row above tells them apart
        upper = filled_across((rows[header - 1][1:] + [""] * len(names))[: len(names)])
        names = [f"{first} {name}".strip() for first, name in zip(upper, names, strict=True)]
        rows = [*rows[: header - 1], [], [corner, *names], *rows[header + 1 :]]
    return make_table(Grid(rows, notes), header)


def _is_row_of_values(row: list[str]) -> bool:
    """A row with a label and a number such as 1.4 holds a parameter that mtool does not use, and not names."""
    is_labelled = bool(row[0]) and read_header(row[0]).role not in LABEL_ROLES
    return is_labelled and any(looks_numeric(cell) and not cell.isdecimal() for cell in row[1:])


def _first_parameter(rows: list[list[str]]) -> int:
    """Return the index of the first row that is labelled as an input. If there is none, it is the second row."""
    for index, row in enumerate(rows):
        if row and read_header(row[0]).role in NUMERIC:
            return index
    return 1


def _without_names(rows: list[list[str]], notes: list[str]) -> Table:
    names = ["", *(f"Column {number}" for number in range(2, max(map(len, rows)) + 1))]
    with_values = [row if any(row[1:]) else [] for row in rows]
    table = make_table(Grid([names, *with_values], notes), 0)
    return replace(table, numbers=[number - 1 for number in table.numbers])  # the names are not in the file


def _only_stocks(stocks: list[_Stock], notes: list[str]) -> list[_Stock]:
    """Leave out the columns of prose, errors and settings. A pair of bounds counts only if there is nothing else."""
    contents = _contents([stock.name for stock in stocks])
    kept, bounds, left_out = [], [], []
    for stock, content in zip(stocks, contents, strict=True):
        if content == "stock":
            kept.append(stock)
        else:
            left_out.append(quote(stock.name))
        if content == "bound":
            bounds.append(stock)
    if len(bounds) == 2 and not kept:
        notes.append(_BOUNDS_NOTE)
        return [_between(*bounds)]
    if left_out:
        notes.append(f"mtool ignored the columns that are not stocks: {first_few(left_out)}.")
    return kept


def _contents(names: list[str]) -> list[str]:
    """Return what each column holds, judged by its name: `stock`, `bound` or `other`."""
    all_words = [vocabulary.words(name) for name in names]
    # The subject of `North SD` is `north`. It is a spread only if another column has that subject too.
    subjects = [_subject(words) for words in all_words]
    has_places = any(_COMPASS.intersection(words) for words in all_words)
    spreads = vocabulary.SPREADS - {"se"} if has_places else vocabulary.SPREADS
    contents = []
    for name, words, subject in zip(names, map(set, all_words), subjects, strict=True):
        is_spread = words & spreads and (not subject or subjects.count(subject) > 1)
        if is_spread or _is_setting(words) or label_key(name) in PROSE:
            contents.append("other")
        elif words & vocabulary.BOUNDS and not subject:
            contents.append("bound")
        else:
            contents.append("stock")
    return contents


def _subject(words: list[str]) -> list[str]:
    return [word for word in words if word not in _STATISTICS]


def _is_setting(words: set[str]) -> bool:
    return bool(words & vocabulary.SETTINGS) and words <= vocabulary.SETTINGS | _OF_A_SETTING


def _between(first: _Stock, second: _Stock) -> _Stock:
    """Return one stock whose cells list both bounds."""
    cells = []
    for pair in zip(first.cells, second.cells, strict=True):
        cells.append("; ".join(dict.fromkeys(cell for cell in pair if not is_missing(cell))))
    return _Stock(_UNNAMED_STOCK, cells)


def _require_names(stocks: list[_Stock]) -> None:
    names = [stock.name for stock in stocks]
    settle = Remedy("read each column as a stock anyway", "layout", "transposed")
    years = [name for name in names if vocabulary.is_year(name) or vocabulary.is_date(name)]
    if len(years) > len(names) / 2:
        raise InputError(
            f"The columns are named {first_few(years, 4)}, so this seems to be a time series and not a table of stocks. "
            "mtool needs one value of each input for each stock. "
            "For one stock, you could give the mean of each input over the years.",
            settle,
        )
    if len(names) > 1 and all(map(_NO_NAME.fullmatch, names)):
        raise InputError(
            "mtool cannot tell whether each column of this table is a stock. "
            f"The headers {first_few([quote(name) for name in names], 4)} do not look like names of stocks. "
            "If the columns are stocks, add a row with their names. If they describe one stock, keep only one column of values.",
            settle,
            Remedy("choose the row that holds the names", "header_row"),
        )
    if not all(names) and len(names) > 1:
        position = names.index("")
        which = (
            f"The column of values after {quote(names[position - 1])}"
            if position
            else "The first column of values"
        )
        raise InputError(
            f"{which} has no stock name in its header. "
            "mtool cannot tell whether it holds another stock, or only standard errors or confidence limits. "
            "If it is a stock, write its name in the header. Otherwise delete the column.",
            settle,
        )


def block_starts(rows: list[list[str]]) -> dict[int, str]:
    """Return the heading of each block of parameters, by the index of its row. One block alone gives nothing.

    The headings are the rows that name a sex. Failing that, they are the rows of text after which the parameters begin
    or repeat.
    """
    sex_headings: dict[int, str] = {}
    other_headings: dict[int, str] = {}
    heading: int | None = None  # a row of text since the last parameter
    in_this_block: set[tuple[str, str]] = set()
    for index, row in enumerate(rows[:5000]):
        if not row or not row[0]:
            continue
        reading = read_header(row[0])
        is_parameter = reading.role in NUMERIC
        if is_parameter != any(map(vocabulary.has_figure, row[1:])):
            continue  # a parameter without values, or values of something else
        if is_parameter:
            parameter = (reading.role, reading.sex)
            if heading is not None and (not in_this_block or parameter in in_this_block):
                other_headings[heading] = rows[heading][0]
                in_this_block = set()
            in_this_block.add(parameter)
            heading = None
        else:
            heading = index
            if vocabulary.sex_of(row[0]):
                sex_headings[index] = row[0]
    if len(sex_headings) > 1:
        return sex_headings
    return other_headings if len(other_headings) > 1 else {}


def _unstacked(
    labels: list[str], stocks: list[_Stock], numbers: list[int], starts: dict[int, str]
) -> tuple[list[str], list[_Stock]]:
    """Return the labels without repeats, and a stock for each block and column."""
    shared = -1  # the start of the rows above the first block, which serve every block
    headers: dict[object, str] = {}
    blocks: dict[int, dict[object, int]] = {start: {} for start in (shared, *starts)}
    for position, (label, number) in enumerate(zip(labels, numbers, strict=True)):
        row = number - 1
        if row not in starts:
            reading = read_header(label)
            parameter = reading if reading.role in NUMERIC else label_key(label)
            headers.setdefault(parameter, label)
            block = max(start for start in blocks if start < row)
            blocks[block].setdefault(parameter, position)
    unstacked = []
    for start, heading in starts.items():
        positions = blocks[shared] | blocks[start]
        for stock in stocks:
            cells = [
                stock.cells[positions[parameter]] if parameter in positions else "" for parameter in headers
            ]
            unstacked.append(_Stock(f"{stock.name} / {heading}" if len(stocks) > 1 else heading, cells))
    return list(headers.values()), unstacked
