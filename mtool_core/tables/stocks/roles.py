"""Giving each column of a table of stocks its role."""

from collections.abc import Sequence
from dataclasses import replace

from mtool_core.base.errors import InputError, quote
from mtool_core.base.parsing import is_missing
from mtool_core.inputs.life_history import INPUTS, term_of
from mtool_core.tables.columns import headers as h
from mtool_core.tables.columns.plan import Column, TableOptions, first_with_role
from mtool_core.tables.columns.selecting import find_label
from mtool_core.tables.io.grid import looks_numeric, unique_labels

_M_REMARK = "Not used. To put these values in the prior, read the column as your own M."


def find_column(columns: list[Column], label: str) -> Column:
    return columns[find_label([column.label for column in columns], label)]


def read_columns(
    headers: list[str],
    labels: list[str],
    cells: Sequence[Sequence[str]],
    rows: Sequence[Sequence[int] | None],
    options: TableOptions,
) -> list[Column]:
    m_is_male = h.mentions_females(headers)
    bare_a_and_b = {"a", "b"} <= set(headers)
    from_fishbase = bool({"SpecCode", "FBname", "LongevityWild"} & set(headers))
    loosely = {h.label_key(label): choice for label, choice in options.columns.items() if label not in labels}
    roles = {h.read_header(header).role for header in headers}
    columns, chosen = [], []
    for header, label, values, where in zip(headers, labels, cells, rows, strict=True):
        choice = options.columns.get(label, loosely.get(h.label_key(label)))
        reading = h.read_header(header, m_is_male)
        if choice is not None:
            reading = h.chosen_reading(choice, header, m_is_male)
        elif bare_a_and_b and header in ("a", "b"):
            reading = h.Reading(
                f"lw_{header}", remark="Columns a and b were taken as W = a·L^b, in g and cm."
            )
        elif reading.role == "k" and bare_a_and_b and "linf" not in roles and "tmax" not in roles:
            reading = h.Reading(remark="Next to columns a and b, it may be the condition factor.", maybe="k")
        elif header == "Tmax" and "Tmin" in headers:
            reading = h.Reading(remark="Next to Tmin, it may be a temperature.", maybe="tmax")
        elif from_fishbase and header in ("Length", "Weight"):
            reading = h.Reading(remark="Not used: in FishBase this is the largest fish on record.")
        elif reading.role == h.OBSERVED and not options.observed:
            reading = h.Reading(remark=_M_REMARK)
        columns.append(Column(label, reading, values, where))
        chosen.append(choice is not None)
    # Two columns for one input: the user's choices stand, else the first that has values.
    order = sorted(
        range(len(columns)), key=lambda at: (not chosen[at], all(map(is_missing, columns[at].cells)))
    )
    taken: dict[tuple[str, str], str] = {}
    for at in order:
        column = columns[at]
        key = (column.reading.role, column.reading.sex)
        if column.reading.role not in h.NUMERIC or column.rows is not None:
            continue
        if key in taken and not chosen[at]:
            remark = f"Not used: {quote(taken[key])} is already read as {term_of(key[0])}."
            columns[at] = replace(column, reading=h.Reading(remark=remark))
        taken.setdefault(key, column.label)
    return columns


def with_parameters(columns: list[Column], options: TableOptions) -> list[Column]:
    """The columns of a long table, then one entry for each parameter named in it."""
    value, unit = first_with_role(columns, "value"), first_with_role(columns, "unit")

    def inputs_named(column: Column) -> int:
        return sum(
            h.read_header(cell).role in INPUTS for cell in column.cells[:200] if not looks_numeric(cell)
        )

    parameter = first_with_role(columns, "parameter") or max(columns, key=inputs_named)
    if value is None or not (parameter.reading.role == "parameter" or inputs_named(parameter)):
        raise InputError(
            "A long table needs a column of parameter names and a column of values. Choose which they are."
        )
    rows: dict[str, list[int]] = {}
    for at, name in enumerate(parameter.cells):
        rows.setdefault(h.with_unit(name, unit.cells[at]) if unit else name, []).append(at)
    if len(rows) > 1000:
        raise InputError(
            f"Column {quote(parameter.label)} has {len(rows):,} different parameters; at most 1,000 are read."
        )
    own = []
    for column in columns:
        if column is parameter:
            column = replace(column, reading=h.Reading("parameter"))
        elif column.reading.role in h.NUMERIC:
            column = replace(
                column, reading=h.Reading(remark="Not used: a long table's inputs are in its value column.")
            )
        own.append(column)
    cells = [[value.cells[at] for at in where] for where in rows.values()]
    return own + read_columns(list(rows), unique_labels(rows), cells, list(rows.values()), options)


def naming_columns(columns: list[Column], options: TableOptions) -> list[Column]:
    """The columns that name a stock. In a long table, rows that agree on them are one stock."""
    own = [column for column in columns if column.rows is None]
    if chosen := options.by or options.stock_columns:
        return [find_column(own, label) for label in chosen]
    texts = [
        column
        for column in own
        if not all(is_missing(cell) or looks_numeric(cell) for cell in column.cells[:200])
    ]
    named = sorted(
        (column for column in own if column.reading.role == "stock"),
        key=lambda c: (
            c.reading.remark == "",
            not any(c is text for text in texts),
            "stock" not in c.label.lower(),
        ),
    )
    species = [column for role in ("genus", "species") if (column := first_with_role(own, role))]
    common = [column for column in [first_with_role(own, "common_name")] if column]
    unread = [
        column
        for column in texts[:1]
        if column.reading == h.Reading() and h.label_key(column.label) not in h.PROSE
    ]
    found = named[:1] or species or common or unread
    for column in filter(None, (*species, first_with_role(own, "area"), first_with_role(own, "sex"))):
        if not any(column is other for other in found) and _distinct([*found, column]) > _distinct(found):
            found = [*found, column]
    return found


def _distinct(columns: list[Column]) -> int:
    return len(set(zip(*(column.cells for column in columns), strict=True)))
