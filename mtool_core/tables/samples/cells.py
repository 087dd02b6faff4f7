"""A column's cells as numbers in mtool's units."""

import re
from collections.abc import Sequence

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, quote
from mtool_core.base.parsing import is_missing, parse_number
from mtool_core.base.remedies import ignore_column, read_as
from mtool_core.base.units import UNITS, Unit, split_unit
from mtool_core.inputs.life_history import term_of
from mtool_core.tables.columns.unit_columns import unit_in
from mtool_core.tables.samples.planning import SamplePlan
from mtool_core.tables.samples.roles import QUANTITIES, UNIT

_INTERVAL = re.compile(r"[\[(\]]([\d.]+) ?[,;–-] ?([\d.]+)[\])\[]|([\d.,]+) ?(?:[-–]|to) ?([\d.,]+)")
_NOT_MEASURED = ("-9", "-99", "-999", "unaged", "unknown")


def parse_column(plan: SamplePlan, at: int, decimal: str | None, notes: list[str]) -> Array:
    """NaN is an empty cell. Each different cell is parsed once, as those of a long file repeat."""
    role, label, cells = plan.roles[at].role, plan.table.labels[at], plan.table.columns[at]
    quantity = QUANTITIES.get(role, "")
    texts = {cell: split_unit(cell, quantity) for cell in dict.fromkeys(cells)}
    midpoints = _midpoints([text for text, _ in texts.values()], decimal) if role == "length" else {}
    if midpoints:
        notes.append(f"Column {quote(label)} holds length classes. The midpoint of each was used.")
    values = {}
    for cell, (text, _) in texts.items():
        try:
            values[cell] = midpoints[text] if text in midpoints else _number(text, role, decimal)
        except InputError as error:
            raise InputError(
                f"Row {plan.table.numbers[cells.index(cell)]}, column {quote(label)}: {error.text}."
            ) from None
    numbers = np.fromiter(map(values.__getitem__, cells), float, len(cells))
    if not quantity:
        return numbers
    units = _units(plan, at, [texts[cell][1] for cell in cells], ~np.isnan(numbers))
    if not (converted := sorted({unit.name for unit in set(units) if unit and unit.factor != 1})):
        return numbers
    notes.append(f"Column {quote(label)} was converted from {', '.join(converted)} to {quantity}.")
    return (numbers * [unit.factor if unit else 1 for unit in units]).round(
        12
    )  # so that 306 mm is exactly 30.6 cm


def _number(text: str, role: str, decimal: str | None) -> float:
    if is_missing(text) or (role in ("age", "length", "weight") and text.lower() in _NOT_MEASURED):
        return np.nan
    if text.endswith("+") and role != "age":
        raise InputError(
            f"{quote(text)} is an open class, which has no midpoint. Give it a value, or delete its row"
        )
    if abs(value := parse_number(text.removesuffix("+"), decimal)) > 1e15:
        raise InputError(f"{quote(text)} is too large")
    return value


def _midpoints(texts: Sequence[str], decimal: str | None) -> dict[str, float]:
    """`20-22` and `[20,22)` have their middle at 21. So has `20-21` if the next class is `22-23`."""
    ends = {
        text: [parse_number(end, decimal) for end in found.groups() if end]
        for text in texts
        if (found := _INTERVAL.fullmatch(text))
    }
    starts = np.unique([low for low, _ in ends.values()])
    step = float(np.diff(starts).min()) if len(starts) > 1 else 0
    return {text: low + max(high - low, step) / 2 for text, (low, high) in ends.items() if high > low}


def _units(
    plan: SamplePlan, at: int, own: list[Unit | None], filled: Sequence[bool] | np.ndarray
) -> list[Unit | None]:
    """Each row's unit: that after its value, in a column of units, in the header, or that the user gave."""
    reading, label = plan.roles[at], plan.table.labels[at]
    quantity = QUANTITIES[reading.role]
    for place in plan.places(UNIT):
        cells = plan.table.columns[place]
        stated = {cell: unit_in(cell, quantity) for cell in set(cells) if not is_missing(cell)}
        if not any(stated.values()):
            continue
        for cell, unit in stated.items():
            if unit is None or reading.unit not in (None, unit):
                raise InputError(
                    f"Column {quote(plan.table.labels[place])} says {quote(cell)}, which is not the "
                    f"unit of column {quote(label)}.",
                    ignore_column(plan.table.labels[place]),
                )
        own = [unit or stated.get(cell) for unit, cell in zip(own, cells, strict=True)]
    usual = reading.unit or (UNITS["cm"].get(plan.options.length_unit) if quantity == "cm" else None)
    given = {unit for unit, has_value in zip(own, filled, strict=True) if has_value}
    if usual is None and None in given and (caption := plan.captions.get(quantity)):
        raise InputError(
            caption.doubt(label),
            *(
                read_as(label, f"{reading.role}:{unit}", f"{term_of(reading.role)} in {unit}")
                for unit in (caption.unit.name, quantity)
            ),
        )
    if usual is None and None in given and any(unit and unit.factor != 1 for unit in given):
        raise InputError(
            f"Some values of column {quote(label)} have a unit and some have none. "
            "Write the unit of the other values in the header, as in “length (cm)”."
        )
    return [unit or usual for unit in own]
