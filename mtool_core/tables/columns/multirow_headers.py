"""Headers that span several rows, and sexes stacked in blocks: both folded into one plain table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

from mtool_core.base.errors import InputError, quote
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.headers import LABEL_ROLES, OF_ONE_FISH, PROSE, is_unit
from mtool_core.tables.io.grid import Grid, Table, make_table

RoleOf = Callable[[str], str]  # what a header names; nothing if it is not known
_RATES = ("k", "kw", "m", "z", "user_m", "observed_m")
# An L50 under these is not one of maturity.
_OF_THE_GEAR = frozenset("selectivity selection retention gear selectividad selectivite seletividade".split())
_QUALIFIERS = v.CENTRES | v.SPREADS | v.BOUNDS
_WRITTEN_ONCE = v.GROUPS - {*LABEL_ROLES["sex"].split()}  # a blank sex is an unsexed fish


def table_under(grid: Grid, header: int, role_of: RoleOf) -> Table:
    """The table whose main header is in that row. Rows keep their numbers."""
    rows, notes = list(grid.rows), list(grid.notes)
    headers = list(rows[header])
    above = next((at for at in range(header - 1, max(header - 3, -1), -1) if any(rows[at])), None)
    if above is not None and (joined := _with_row_above(headers, rows[above], role_of)) != headers:
        headers, rows[above] = joined, []
        notes.append(f"Row {above + 1} was read as part of the header.")
    for at in _rows_below(rows, header, role_of):
        units = _is_unit_row(rows[at], headers)
        headers, rows[at] = _with_row_below(headers, rows[at], role_of), []
        notes.append(f"Row {at + 1} was read as {'units' if units else 'part of the header'}.")
    repeated = rows[header]
    rows = [headers if row == repeated else row for row in rows] if headers != repeated else rows
    sexes = _blocks(rows, header)
    for at in sexes:
        rows[at] = []
    table = make_table(Grid(rows, notes, delimiter=grid.delimiter), header)
    _refuse_second_header(table, role_of)
    table = _filled_down(table, role_of)
    return _with_sexes(table, sexes) if sexes else table


def filled_across(row: list[str]) -> list[str]:
    """A blank takes the cell to its left, as under a merged one."""
    filled: list[str] = []
    for cell in row:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def _with_row_above(headers: list[str], above: list[str], role_of: RoleOf) -> list[str]:
    if above[0] and not any(above[1:]):  # a title
        return headers
    above = (above + [""] * len(headers))[: len(headers)]
    joined = []
    for header, own, spread in zip(headers, above, filled_across(above), strict=True):
        repeats = headers.count(header) > 1
        upper = spread if repeats else own
        both = f"{upper} {header}"
        renames = role_of(both) not in ("", role_of(header))
        if header and _OF_THE_GEAR & {*v.words(spread)}:
            joined.append(f"{spread} {header}")
        elif header and upper and (repeats or v.sex_of(upper) or renames):
            joined.append(both)
        else:
            joined.append(_with_unit_of(spread, header, role_of) or own)
    named = any(new != old for new, old in zip(joined, headers, strict=True) if old)
    return joined if named else headers


def _with_unit_of(upper: str, header: str, role_of: RoleOf) -> str:
    """`Age (months)` gives its unit to the ages under it. It says nothing of a rate."""
    for word in v.words(upper):
        if len(word) > 1 and word != "in" and is_unit(word) and word not in v.words(header):
            if role_of(header) not in ("", *_RATES) and role_of(f"{header} ({word})") == role_of(header):
                return f"{header} ({word})"
    return header


def _rows_below(rows: list[list[str]], header: int, role_of: RoleOf) -> list[int]:
    """Rows without figures that qualify or describe the header, and any between them and it."""
    headers, candidates, last = rows[header], [], 0
    for at in range(header + 1, min(header + 5, len(rows))):
        row = rows[at]
        if any(v.has_figure(cell) and not is_unit(cell) for cell in row) or row == headers:
            break
        if any(row):
            candidates.append(at)
            renames = any(_renames(upper, lower, role_of) for upper, lower in zip(headers, row, strict=False))
            renames = renames or any(
                not upper and role_of(lower) for upper, lower in zip(headers, row, strict=False)
            )
            describes = row[0].lower() in PROSE or row[0].lower() in v.UNIT
            if renames or describes or _is_unit_row(row, headers) or sum(map(_qualifies, row[1:])) > 1:
                last = len(candidates)
    final = next(at for at in range(len(rows) - 1, -1, -1) if any(rows[at]))
    units_last = (
        final > header + last + 1 and rows[final][0].lower() in v.UNIT and _is_unit_row(rows[final], headers)
    )
    return candidates[:last] + ([final] if units_last else [])


def _is_unit_row(row: list[str], headers: list[str]) -> bool:
    pairs = zip(headers, row, strict=False)
    return any(len(cell) > 1 and is_unit(cell) and not v.UNIT & {*v.words(header)} for header, cell in pairs)


def _qualifies(cell: str) -> bool:
    return bool(v.sex_of(cell)) or cell.lower() in _QUALIFIERS or cell == "M"


def _renames(upper: str, lower: str, role_of: RoleOf) -> bool:
    return bool(upper and lower) and role_of(f"{upper} {lower}") not in ("", role_of(upper))


def _with_row_below(headers: list[str], below: list[str], role_of: RoleOf) -> list[str]:
    joined = []
    width = max(len(headers), len(below))
    padded = headers + [""] * (width - len(headers))
    for header, spread, cell in zip_longest(padded, filled_across(padded), below, fillvalue=""):
        if _qualifies(cell) or (cell and _OF_THE_GEAR & {*v.words(spread)}):
            joined.append(f"{spread} {cell}")
        elif is_unit(cell):
            joined.append(f"{header} ({cell.strip('()[]')})")
        elif _renames(header, cell, role_of):
            joined.append(f"{header} {cell}")
        elif (
            role_of(cell)
            and (not header or role_of(header) in ("", *OF_ONE_FISH))
            and cell.lower() not in v.UNIT
        ):
            joined.append(_with_unit_of(spread, cell, role_of))
        else:
            joined.append(header)
    return joined


def _refuse_second_header(table: Table, role_of: RoleOf) -> None:
    """Rows under another header may have other columns or units."""
    for cells in [cells for cells in table.columns[:50] if v.has_figure(cells[0])][:2]:
        for cell in set(cells):
            if cell[:1].isalpha() and role_of(cell):
                row = [column[cells.index(cell)] for column in table.columns[:50]]
                if sum(bool(role_of(one)) for one in row) > 1 and not any(map(v.has_figure, row)):
                    raise InputError(
                        f"Row {table.numbers[cells.index(cell)]} is a second header, which differs from the first. "
                        "Put all rows under one header, or each table in its own file."
                    )


def _filled_down(table: Table, role_of: RoleOf) -> Table:
    """A species, site or year that is written once, above its rows."""
    columns, notes = list(table.columns), list(table.notes)
    for at, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        if cells[0] and _is_written_once(cells) and _holds_labels(header, cells, role_of):
            columns[at] = filled_across(list(cells))
            notes.append(
                f"Empty cells of column {quote(table.labels[at])} were filled with the value above them."
            )
        if all(cells) and role_of(header) == "stock":
            break  # after the stocks' own names, a gap is more likely a species that is not known
    return replace(table, columns=columns, notes=notes)


def _is_written_once(cells: Sequence[str]) -> bool:
    blank = cells.count("")
    return blank >= len(cells) / 2 and 2 <= len(cells) - blank == len(set(cells)) - 1


def _holds_labels(header: str, cells: Sequence[str], role_of: RoleOf) -> bool:
    """`Maximum age (yr)` and `Survey biomass` have a group's word in them, but their gaps are missing values."""
    words = {*v.words(header)}
    if not words & _WRITTEN_ONCE or role_of(header) not in ("", "year", "return_year", *LABEL_ROLES):
        return False
    measured = [cell for cell in cells if v.has_figure(cell) and not v.is_year(cell)]
    return not measured or words <= _WRITTEN_ONCE | {"id", "code", "no", "number"}


def _blocks(rows: list[list[str]], header: int) -> dict[int, str]:
    """The rows that hold only the name of a sex, if one of them parts the table."""
    if sum(map(bool, rows[header])) < 2:
        return {}
    found = {}
    for at, row in enumerate(rows):
        if row and len(row) - row.count("") == 1 and (sex := v.sex_of(max(row))):
            found[at] = sex
    return (
        found
        if len(set(found.values())) > 1 and max(found) > header and any(map(any, rows[max(found) + 1 :]))
        else {}
    )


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
            "The sexes are in separate blocks of rows. They were read as a column named sex.",
        ],
    )
