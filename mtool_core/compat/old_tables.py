"""Marking the tables of older formats that the current reader would read differently, so that they keep their numbers."""

import math
from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.fields import read_fields
from mtool_core.analysis.record import Analysis
from mtool_core.base.errors import InputError
from mtool_core.direct.mean_length import class_edge, require_possible
from mtool_core.tables.samples.kinds import KINDS, LENGTHS, TableKind
from mtool_core.tables.samples.stored import (
    AS_IN_0_1,
    AS_IN_0_2,
    AS_READ,
    NOT_READ,
    read_stored,
    same_numbers,
)


def kept_as_read(fields: Mapping[str, Any], tables: list[str]) -> dict[str, str]:
    """Return those of the fields `tables` that need the reader of mtool 0.1, with a first line that asks for it."""
    analysis, _ = read_fields(fields)
    marked = {}
    for name in tables:
        text = str(fields[name])
        if _needs_old_reader(text, KINDS[name], analysis):
            marked[name] = f"{AS_IN_0_1}\n{text}"
    return marked


def kept_as_read_by_0_2(fields: Mapping[str, Any], tables: list[str]) -> dict[str, str]:
    """Return those of the fields `tables` that need the reader of mtool 0.2, with a first line that asks for it."""
    marked = {}
    for name in tables:
        text = str(fields[name])
        if not text.startswith((AS_READ, NOT_READ, AS_IN_0_1)) and _differs_from_0_2(text, KINDS[name]):
            marked[name] = f"{AS_IN_0_2}\n{text}"
    return marked


def _differs_from_0_2(text: str, kind: TableKind) -> bool:
    try:
        old = read_stored(f"{AS_IN_0_2}\n{text}", kind)
    except InputError:
        return False  # it gave no numbers
    try:
        return not same_numbers(old, read_stored(text, kind))
    except InputError:
        return True


def _needs_old_reader(text: str, kind: TableKind, analysis: Analysis) -> bool:
    try:
        old = read_stored(f"{AS_IN_0_1}\n{text}", kind)
    except InputError:
        return False  # it gave no numbers
    try:
        new = read_stored(text, kind)
        if kind is LENGTHS:
            for linf in _every_linf(analysis):
                require_possible(new, linf or math.inf)
    except InputError:
        return True
    if not same_numbers(old, new):
        return True
    # With the current reader, an Lc at the midpoint of a length class moves to the lower edge of that class.
    lc = analysis.direct.lc
    return kind is LENGTHS and lc is not None and class_edge(new, lc) != lc


def _every_linf(analysis: Analysis) -> list[float | None]:
    values = [analysis.direct.sample_linf]
    for stock in (analysis.stock, analysis.male):
        if stock:
            values += stock.values.get("linf", ())
    return values
