"""Headers that span several rows, and sexes stacked in blocks: both folded into one plain table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

from mtool_core.base.errors import InputError, quote
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import LABEL_ROLES, OF_ONE_FISH, PROSE, is_unit
from mtool_core.tables.io.grid import Grid, Table, make_table

RoleOf = Callable[[str], str]  # what a header names; nothing if it is not known
_RATES = ("k", "kw", "m", "z", "user_m", "observed_m")
_MOST_ROWS_BELOW = 4  # that may continue the header
_QUALIFIERS = vocabulary.CENTRES | vocabulary.SPREADS | vocabulary.BOUNDS
_WRITTEN_ONCE = vocabulary.GROUPS - {*LABEL_ROLES["sex"].split()}  # a blank sex is an unsexed fish


def table_under(grid: Grid, header: int, role_of: RoleOf) -> Table:
    """Return the table whose main header is in the row with the index `header`. Rows keep their numbers."""
    rows, notes = list(grid.rows), list(grid.notes)
    headers = list(rows[header])
    above = _row_above(rows, header)
    if above is not None:
        joined = _with_row_above(headers, rows[above], role_of)
        if joined != headers:
            headers, rows[above] = joined, []
            notes.append(f"Row {above + 1} was read as part of the header.")
    for below in _rows_below(rows, header, role_of):
        what = "units" if _is_unit_row(rows[below], headers) else "part of the header"
        headers, rows[below] = _with_row_below(headers, rows[below], role_of), []
        notes.append(f"Row {below + 1} was read as {what}.")
    main_header = rows[header]
    if headers != main_header:  # wherever it is repeated, too
        rows = [headers if row == main_header else row for row in rows]
    sexes = _sex_headings(rows, header)
    for heading in sexes:
        rows[heading] = []
    table = make_table(Grid(rows, notes, delimiter=grid.delimiter), header)
    _refuse_second_header(table, role_of)
    table = _filled_down(table, role_of)
    return _with_sexes(table, sexes) if sexes else table


def filled_across(row: list[str]) -> list[str]:
    """Return the row with each blank replaced by the cell to its left, as under a merged cell."""
    filled, previous = [], ""
    for cell in row:
        previous = cell or previous
        filled.append(previous)
    return filled


def _row_above(rows: list[list[str]], header: int) -> int | None:
    """Return the index of the row above the header. One blank row may lie between them."""
    for index in (header - 1, header - 2):
        if index >= 0 and any(rows[index]):
            return index
    return None


def _with_row_above(headers: list[str], above: list[str], role_of: RoleOf) -> list[str]:
    if above[0] and not any(above[1:]):  # a title
        return headers
    above = (above + [""] * len(headers))[: len(headers)]
    joined = [
        _with_cell_above(header, cell, merged, headers.count(header) > 1, role_of)
        for header, cell, merged in zip(headers, above, filled_across(above), strict=True)
    ]
    changes_a_header = any(new != old for new, old in zip(joined, headers, strict=True) if old)
    return joined if changes_a_header else headers


def _with_cell_above(header: str, cell: str, merged: str, is_repeated: bool, role_of: RoleOf) -> str:
    """`cell` is directly above the header. `merged` is that cell or, if it is blank, the nearest to its left."""
    if not header:
        return _with_unit_of(merged, header, role_of) or cell
    if _is_of_the_gear(merged):
        return f"{merged} {header}"
    upper = merged if is_repeated else cell
    both = f"{upper} {header}"
    if upper and (is_repeated or vocabulary.sex_of(upper) or role_of(both) not in ("", role_of(header))):
        return both
    return _with_unit_of(merged, header, role_of)


def _is_of_the_gear(cell: str) -> bool:
    return not vocabulary.OF_THE_GEAR.isdisjoint(vocabulary.words(cell))


def _with_unit_of(upper: str, header: str, role_of: RoleOf) -> str:
    """`Age (months)` gives its unit to the ages under it. It says nothing of a rate."""
    for word in vocabulary.words(upper):
        if len(word) > 1 and word != "in" and is_unit(word) and word not in vocabulary.words(header):
            if role_of(header) not in ("", *_RATES) and role_of(f"{header} ({word})") == role_of(header):
                return f"{header} ({word})"
    return header


def _rows_below(rows: list[list[str]], header: int, role_of: RoleOf) -> list[int]:
    """Return the indices of the rows that continue the header, and of any between them and it."""
    headers = rows[header]
    without_figures: list[int] = []
    continuing: list[int] = []
    for index in range(header + 1, min(header + 1 + _MOST_ROWS_BELOW, len(rows))):
        row = rows[index]
        if any(map(_holds_a_value, row)) or row == headers:
            break
        if any(row):
            without_figures.append(index)
            if _continues_header(row, headers, role_of):
                continuing = list(without_figures)
    last = next(index for index in reversed(range(len(rows))) if any(rows[index]))
    if last > header + len(continuing) + 1 and rows[last][0].lower() in vocabulary.UNIT:
        if _is_unit_row(rows[last], headers):  # the units are at the foot of the table
            continuing.append(last)
    return continuing


def _holds_a_value(cell: str) -> bool:
    """A value may follow a mark, as in `female: 79`."""
    return vocabulary.has_figure(cell.rpartition(": ")[2]) and not is_unit(cell)


def _continues_header(row: list[str], headers: list[str], role_of: RoleOf) -> bool:
    for upper, lower in zip(headers, row, strict=False):
        if _renames(upper, lower, role_of) or (not upper and role_of(lower)):
            return True
    describes = row[0].lower() in PROSE or row[0].lower() in vocabulary.UNIT
    return describes or _is_unit_row(row, headers) or sum(map(_qualifies, row[1:])) > 1


def _is_unit_row(row: list[str], headers: list[str]) -> bool:
    for header, cell in zip(headers, row, strict=False):
        if len(cell) > 1 and is_unit(cell) and vocabulary.UNIT.isdisjoint(vocabulary.words(header)):
            return True
    return False


def _qualifies(cell: str) -> bool:
    return bool(vocabulary.sex_of(cell)) or cell.lower() in _QUALIFIERS or cell == "M"


def _renames(upper: str, lower: str, role_of: RoleOf) -> bool:
    return bool(upper and lower) and role_of(f"{upper} {lower}") not in ("", role_of(upper))


def _with_row_below(headers: list[str], below: list[str], role_of: RoleOf) -> list[str]:
    joined = []
    width = max(len(headers), len(below))
    padded = headers + [""] * (width - len(headers))
    for header, merged, cell in zip_longest(padded, filled_across(padded), below, fillvalue=""):
        if _qualifies(cell) or (cell and _is_of_the_gear(merged)):
            joined.append(f"{merged} {cell}")
        elif is_unit(cell):
            joined.append(f"{header} ({cell.strip('()[]')})")
        elif _renames(header, cell, role_of):
            joined.append(f"{header} {cell}")
        elif (
            role_of(cell)
            and (not header or role_of(header) in ("", *OF_ONE_FISH))
            and cell.lower() not in vocabulary.UNIT
        ):
            joined.append(_with_unit_of(merged, cell, role_of))
        else:
            joined.append(header)
    return joined


def _refuse_second_header(table: Table, role_of: RoleOf) -> None:
    """Rows under another header may have other columns or units."""
    index = _row_that_names_inputs(table, role_of)
    if index is None:
        index = _row_that_starts_like_the_header(table)
    if index is not None:
        raise InputError(
            f"Row {table.numbers[index]} is a second header, which differs from the first. "
            "Put all rows under one header, or each table in its own file."
        )


def _row_that_names_inputs(table: Table, role_of: RoleOf) -> int | None:
    """For speed, only two columns are searched."""
    columns = table.columns[:50]
    numeric = [cells for cells in columns if vocabulary.has_figure(cells[0])]
    for cells in numeric[:2]:
        for cell in set(cells):
            if cell[:1].isalpha() and role_of(cell):
                index = cells.index(cell)
                if _is_header([column[index] for column in columns], role_of):
                    return index
    return None


def _row_that_starts_like_the_header(table: Table) -> int | None:
    """Such a row repeats the first two headers, and has other words above a column of numbers."""
    start = table.headers[:2]
    if len(start) < 2 or not all(start) or start[0] not in table.columns[0]:
        return None
    index = table.columns[0].index(start[0])
    renames_numbers = any(
        vocabulary.has_figure(cells[0]) and cells[index][:1].isalpha() and cells[index] != header
        for header, cells in zip(table.headers, table.columns, strict=True)
    )
    return index if table.columns[1][index] == start[1] and renames_numbers else None


def _is_header(row: list[str], role_of: RoleOf) -> bool:
    return sum(bool(role_of(cell)) for cell in row) > 1 and not any(map(vocabulary.has_figure, row))


def _filled_down(table: Table, role_of: RoleOf) -> Table:
    """Fill in a species, site or year that is written only in the first of its rows."""
    columns, notes = list(table.columns), list(table.notes)
    for index, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        if cells[0] and _is_written_once(cells) and _holds_labels(header, cells, role_of):
            columns[index] = filled_across(list(cells))
            notes.append(
                f"Empty cells of column {quote(table.labels[index])} were filled with the value above them."
            )
        if all(cells) and role_of(header) == "stock":
            break  # after the stocks' own names, a gap is more likely a species that is not known
    return replace(table, columns=columns, notes=notes)


def _is_written_once(cells: Sequence[str]) -> bool:
    """Return whether at least half the cells are blank, and the others are two or more different values."""
    blank = cells.count("")
    filled = len(cells) - blank
    return blank >= filled >= 2 and len(set(cells)) - 1 == filled


def _holds_labels(header: str, cells: Sequence[str], role_of: RoleOf) -> bool:
    """`Maximum age (yr)` and `Survey biomass` have a group's word in them, but their gaps are missing values."""
    words = {*vocabulary.words(header)}
    if not words & _WRITTEN_ONCE or role_of(header) not in ("", "year", "return_year", *LABEL_ROLES):
        return False
    measured = [cell for cell in cells if vocabulary.has_figure(cell) and not vocabulary.is_year(cell)]
    return not measured or words <= _WRITTEN_ONCE | {"id", "code", "no", "number"}


def _sex_headings(rows: list[list[str]], header: int) -> dict[int, str]:
    """Return the sex of each row that holds only the name of one, if such rows divide the table into blocks."""
    if sum(map(bool, rows[header])) < 2:
        return {}
    headings = {}
    for index, row in enumerate(rows):
        if len(row) - row.count("") == 1:
            sex = vocabulary.sex_of(max(row))  # the only cell that is filled
            if sex:
                headings[index] = sex
    if len(set(headings.values())) < 2:
        return {}
    last = max(headings)
    has_rows_under_it = any(map(any, rows[last + 1 :]))
    return headings if last > header and has_rows_under_it else {}


def _with_sexes(table: Table, starts: dict[int, str]) -> Table:
    cells, sex, waiting = [], "", sorted(starts.items(), reverse=True)
    for number in table.numbers:
        while waiting and waiting[-1][0] < number:
            _, sex = waiting.pop()
        cells.append(sex)
    label = "sex of the block" if "sex" in table.labels else "sex"
    return replace(
        table,
        headers=[*table.headers, "sex"],
        labels=[*table.labels, label],
        columns=[*table.columns, cells],
        notes=[
            *table.notes,
            "The sexes are in separate blocks of rows. mtool read the sex of each block into a column named sex.",
        ],
    )
