"""Columns that give the unit of other columns, row by row."""

from dataclasses import replace

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.units import UNITS, Unit, split_unit, suffix_of
from mtool_core.tables.columns import headers as h
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.plan import Column
from mtool_core.tables.io.grid import looks_numeric

_QUANTITIES = ("cm", "g", "yr", "°C", "1/yr", "proportion", "kJ")
_SUBJECTS = {"size": "cm", "length": "cm", "weight": "g", "age": "yr", "time": "yr"}


def unit_in(cell: str, quantity: str) -> Unit | None:
    """`mm`, `cm TL`, `per month`."""
    found = [word for word in v.words(cell) if word not in v.LENGTH_TYPES and word not in ("per", "deg")]
    return UNITS.get(quantity, {}).get(found[0]) if len(found) == 1 else None


def holds_units(label: str, values: set[str]) -> bool:
    """By its header or, failing that, because it holds nothing but units of length or weight."""
    if not values or any(map(looks_numeric, values)):
        return False
    sizes = len(values) < 9 and all(
        len(cell) > 1 and (unit_in(cell, "cm") or unit_in(cell, "g")) for cell in values
    )
    return sizes or bool(v.UNIT & {*v.words(label)})


def with_units(columns: list[Column]) -> list[Column]:
    """Write each row's unit after the values that it applies to, where a unit in a cell would stand."""
    columns = list(columns)
    for at, column in enumerate(columns):
        if column.reading != h.Reading() and column.reading.role != "unit":
            continue
        values = {cell for cell in set(column.cells) if not is_missing(cell)}
        if holds_units(column.label, values) and (targets := _targets(columns, at, values)):
            for place in targets:
                columns[place] = _converted(columns[place], column)
            labels = first_few([quote(columns[place].label) for place in targets])
            columns[at] = replace(column, reading=h.Reading("unit", remark=f"It gives the unit of {labels}."))
    return columns


def _targets(columns: list[Column], at: int, values: set[str]) -> list[int]:
    """The input that its header names, the one before it if each has such a column, or all of that quantity."""
    label = columns[at].label
    inputs = {
        place: h.NUMERIC[c.reading.role] for place, c in enumerate(columns) if c.reading.role in h.NUMERIC
    }
    subject = " ".join(word for word in v.words(label.partition(" #")[0]) if word not in v.UNIT)
    if subject not in _SUBJECTS and (role := h.read_header(subject).role) in h.NUMERIC:
        return [place for place in inputs if columns[place].reading.role == role]
    if sum(c.label.partition(" #")[0] == label.partition(" #")[0] for c in columns) > 1:
        return [at - 1] if at - 1 in inputs else []
    quantity = _SUBJECTS.get(subject) or next(
        (q for q in _QUANTITIES if any(unit_in(cell, q) for cell in values)), ""
    )
    rates = [columns[place] for place, item in inputs.items() if item.quantity == "1/yr"]
    if quantity == "yr" and any((unit := unit_in(cell, "yr")) and unit.factor != 1 for cell in values):
        for rate in (rate for rate in rates if not rate.reading.unit):
            raise InputError(
                f"Column {quote(label)} gives ages in a unit other than years, so the unit of {quote(rate.label)} is unclear.",
                *(
                    read_as(rate.label, f"{rate.reading.role}:1/{period}", f"a rate per {word}")
                    for period, word in (("yr", "year"), ("month", "month"))
                ),
            )
    return [place for place, item in inputs.items() if item.quantity == quantity]


def _converted(column: Column, units: Column) -> Column:
    quantity, stated = h.NUMERIC[column.reading.role].quantity, column.reading.unit
    suffixes = {}
    for cell in set(units.cells):
        unit = unit_in(cell, quantity)
        if unit and stated and unit != stated:
            raise InputError(
                f"Column {quote(column.label)} is in {stated.name}, but column {quote(units.label)} says {unit.name}. "
                "If that unit applies only to another column, add the name of that column to the header of "
                "the units, as in “linf unit”.",
                ignore_column(units.label),
            )
        suffixes[cell] = (
            "" if is_missing(cell) or quantity not in UNITS else suffix_of(unit, quantity) if unit else cell
        )

    def written(part: str, suffix: str) -> str:
        _, own = split_unit(part, quantity)
        return part if own or is_missing(part) or not suffix else f"{part} {suffix}"

    pairs = zip(column.cells, units.cells, strict=True)
    return replace(
        column, cells=[";".join(written(p, suffixes[unit]) for p in cell.split(";")) for cell, unit in pairs]
    )
