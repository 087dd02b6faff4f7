"""The tables of format 1 that today's reader would take otherwise, marked so that they keep their numbers."""

from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.fields import read_fields
from mtool_core.analysis.record import Analysis
from mtool_core.base.errors import InputError
from mtool_core.direct.mean_length import class_edge, require_possible
from mtool_core.tables.samples.kinds import KINDS, LENGTHS, TableKind
from mtool_core.tables.samples.stored import AS_IN_0_1, read_stored, same_numbers


def kept_as_read(fields: Mapping[str, Any], tables: list[str]) -> dict[str, str]:
    analysis, _ = read_fields(fields)
    texts = {name: str(fields[name]) for name in tables}
    return {
        name: f"{AS_IN_0_1}\n{text}" for name, text in texts.items() if _differs(text, KINDS[name], analysis)
    }


def _differs(text: str, kind: TableKind, analysis: Analysis) -> bool:
    try:
        old = read_stored(f"{AS_IN_0_1}\n{text}", kind)
    except InputError:
        return False  # it gave no numbers
    try:
        new = read_stored(text, kind)
        if kind is LENGTHS:
            stocks = filter(None, (analysis.stock, analysis.male))
            for linf in (
                analysis.direct.sample_linf,
                *(one for stock in stocks for one in stock.values.get("linf", ())),
            ):
                require_possible(new, linf or float("inf"))
    except InputError:
        return True
    lc = analysis.direct.lc
    return not same_numbers(old, new) or (kind is LENGTHS and lc is not None and class_edge(new, lc) != lc)
