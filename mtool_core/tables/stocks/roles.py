"""Giving each column of a table of stocks its role."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mtool_core.base.errors import InputError, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.life_history import INPUTS, term_of
from mtool_core.sources import names
from mtool_core.tables.columns.headers import (
    NUMERIC,
    OBSERVED,
    PROSE,
    chosen_reading,
    label_key,
    mentions_females,
    read_header,
    with_unit,
)
from mtool_core.tables.columns.matching import IGNORE, Reading
from mtool_core.tables.columns.plan import Column, TableOptions, find_label, first_with_role
from mtool_core.tables.io.grid import looks_numeric, unique_labels
from mtool_core.tables.io.limits import SAMPLED_ROWS
from mtool_core.tables.stocks.validation import USE_THE_TEMPLATE

_MOST_PARAMETERS = 1000
_BINOMIAL = re.compile(r"([A-Z][a-z]{2,30})[ _][a-z]{2,30}\.?(?:[ _][a-z]{3,30})?")  # a subspecies may follow
_FISHBASE_HEADERS = frozenset(["SpecCode", "FBname", "LongevityWild"])
_M_REMARK = (
    "Not used, because it seems to hold earlier estimates of M. "
    "To include them in the prior, rename this column to user_m."
)


def find_column(columns: list[Column], label: str) -> Column:
    """Return the column with this label, or raise an InputError that lists the labels."""
    return columns[find_label([column.label for column in columns], label)]


def read_columns(
    headers: list[str],
    labels: list[str],
    cells: Sequence[Sequence[str]],
    rows: Sequence[Sequence[int] | None],
    options: TableOptions,
) -> list[Column]:
    """Return each column with its reading: the user's choice if there is one, or else what its header means."""
    m_is_male = mentions_females(headers)
    all_headers = set(headers)
    all_roles = {read_header(header).role for header in headers}
    inexact_choices = {
        label_key(label): choice for label, choice in options.columns.items() if label not in labels
    }
    columns, is_chosen = [], []
    for header, label, values, value_rows in zip(headers, labels, cells, rows, strict=True):
        choice = options.columns.get(label, inexact_choices.get(label_key(label)))
        if choice is not None:
            reading = chosen_reading(choice, header, m_is_male)
        else:
            reading = _in_context(header, read_header(header, m_is_male), all_headers, all_roles)
            if reading.role == OBSERVED and not options.observed:
                reading = Reading(remark=_M_REMARK)
        columns.append(Column(label, reading, values, value_rows))
        is_chosen.append(choice is not None)
    return _without_duplicates(columns, is_chosen)


def _in_context(header: str, reading: Reading, all_headers: set[str], all_roles: set[str]) -> Reading:
    """Return the reading of a header, unless the other headers show that it means something else."""
    if {"a", "b"} <= all_headers:
        if header in ("a", "b"):
            return Reading(f"lw_{header}", remark="Columns a and b were taken as W = a·L^b, in g and cm.")
        if reading.role == "k" and all_roles.isdisjoint({"linf", "tmax"}):
            return Reading(
                remark="The table also has columns a and b, so this column may be the condition factor.",
                maybe="k",
            )
    if header == "Tmax" and "Tmin" in all_headers:
        return Reading(
            remark='The table also has a column "Tmin", so this column may be a maximum temperature.',
            maybe="tmax",
        )
    if header in ("Length", "Weight") and all_headers & _FISHBASE_HEADERS:
        return Reading(remark="Not used: in FishBase this is the largest fish on record.")
    return reading


def _without_duplicates(columns: list[Column], is_chosen: list[bool]) -> list[Column]:
    """If several columns hold one input, use those that the user chose, or else the first that has values."""

    def priority(index: int) -> tuple[bool, bool]:
        return not is_chosen[index], all(map(is_missing, columns[index].cells))

    columns = list(columns)
    used_labels: dict[tuple[str, str], str] = {}
    for index in sorted(range(len(columns)), key=priority):
        column = columns[index]
        role, sex = column.reading.role, column.reading.sex
        if role not in NUMERIC or column.rows is not None:
            continue
        if (role, sex) in used_labels and not is_chosen[index]:
            remark = f"Not used, because mtool already reads {term_of(role)} from column {quote(used_labels[role, sex])}."
            columns[index] = replace(column, reading=Reading(remark=remark))
        used_labels.setdefault((role, sex), column.label)
    return columns


def with_parameters(columns: list[Column], options: TableOptions) -> list[Column]:
    """Return the columns of a long table, and then one entry for each parameter that is named in it."""
    value = first_with_role(columns, "value")
    parameter = first_with_role(columns, "parameter") or max(columns, key=_inputs_named)
    if value is None or not (parameter.reading.role == "parameter" or _inputs_named(parameter)):
        raise InputError(
            "This table seems to have one row for each parameter of each stock. "
            "Such a table needs a column with the names of the parameters (such as tmax) and a column with their values. "
            f"mtool could not find these two columns. {USE_THE_TEMPLATE}",
            Remedy("choose the column of parameters", "columns", "parameter"),
            Remedy("choose the column of values", "columns", "value"),
        )
    rows = _rows_by_parameter(parameter, first_with_role(columns, "unit"))
    table_columns = []
    for column in columns:
        if column is parameter:
            column = replace(column, reading=Reading("parameter"))
        elif column.reading.role in NUMERIC:
            remark = "Not used. This table has one row for each parameter, so mtool reads numbers only from the column of values."
            column = replace(column, reading=Reading(remark=remark))
        table_columns.append(column)
    cells = [[value.cells[row] for row in parameter_rows] for parameter_rows in rows.values()]
    return table_columns + read_columns(list(rows), unique_labels(rows), cells, list(rows.values()), options)


def _inputs_named(column: Column) -> int:
    return sum(
        read_header(cell).role in INPUTS for cell in column.cells[:SAMPLED_ROWS] if not looks_numeric(cell)
    )


def _rows_by_parameter(parameter: Column, unit: Column | None) -> dict[str, list[int]]:
    """Return the rows of each parameter, by its name and unit written as a header."""
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(parameter.cells):
        header = with_unit(name, unit.cells[row]) if unit else name
        rows.setdefault(header, []).append(row)
    if len(rows) > _MOST_PARAMETERS:
        raise InputError(
            f"Column {quote(parameter.label)} has {len(rows):,} different parameters; "
            f"at most {_MOST_PARAMETERS:,} are read."
        )
    return rows


def with_species_by_cells(columns: list[Column]) -> list[Column]:
    """If no header names the species, read it from the first column in which half the cells are Latin names.

    A column with mtool's own header `stock` stays as it is, so that a table that mtool saved reads back the same.
    """
    if first_with_role(columns, "species"):
        return columns
    for index, column in enumerate(columns):
        reading = column.reading
        is_free = reading.role in (IGNORE, "stock") and not reading.remark and column.label != "stock"
        if is_free and column.rows is None and _holds_latin_names(column):
            species = Reading(
                "species", remark="mtool read it as the species, because it contains scientific names."
            )
            return [*columns[:index], replace(column, reading=species), *columns[index + 1 :]]
    return columns


def _holds_latin_names(column: Column) -> bool:
    filled = [cell for cell in column.cells[:SAMPLED_ROWS] if not is_missing(cell)]
    genera = [match[1] for match in map(_BINOMIAL.fullmatch, filled) if match]
    if (
        not genera or len(genera) < len(filled) / 2
    ):  # the list of names is slow to load, so look at the form first
        return False
    return sum(map(_is_genus, genera)) >= len(filled) / 2


def _is_genus(word: str) -> bool:
    taxon = names.find(word)
    return taxon is not None and taxon.genus == word


def naming_columns(columns: list[Column], options: TableOptions) -> list[Column]:
    """Return the columns that name a stock. In a long table, rows that agree on them are one stock."""
    columns = [column for column in columns if column.rows is None]
    chosen = options.by or options.stock_columns
    if chosen:
        return [find_column(columns, label) for label in chosen]
    naming = (
        _stock_name_column(columns)
        or _with_roles(columns, "genus", "species")
        or _with_roles(columns, "common_name")
        or _first_text_column(columns)
    )
    for column in _with_roles(columns, "genus", "species", "area", "sex"):
        is_included = any(column is other for other in naming)
        if not is_included and _distinct([*naming, column]) > _distinct(naming):  # it tells more rows apart
            naming.append(column)
    return naming


def _stock_name_column(columns: list[Column]) -> list[Column]:
    """Prefer the user's choice, then text to numbers, and then a header with the word stock."""

    def priority(column: Column) -> tuple[bool, bool, bool]:
        return not column.reading.remark, not _holds_text(column), "stock" not in column.label.lower()

    named = [
        column
        for column in columns
        if column.reading.role == "stock" and not all(map(is_missing, column.cells))
    ]
    return sorted(named, key=priority)[:1]


def _with_roles(columns: list[Column], *roles: str) -> list[Column]:
    firsts = [first_with_role(columns, role) for role in roles]
    return [column for column in firsts if column]


def _first_text_column(columns: list[Column]) -> list[Column]:
    """Return the first column of text, unless it has another role or holds notes."""
    first = next(filter(_holds_text, columns), None)
    if first and first.reading == Reading() and label_key(first.label) not in PROSE:
        return [first]
    return []


def _holds_text(column: Column) -> bool:
    return not all(is_missing(cell) or looks_numeric(cell) for cell in column.cells[:SAMPLED_ROWS])


def _distinct(columns: list[Column]) -> int:
    return len(set(zip(*(column.cells for column in columns), strict=True)))
