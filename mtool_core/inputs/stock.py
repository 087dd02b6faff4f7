"""What is known of one stock, and how several values per input form parameter sets."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact, is_absent
from mtool_core.inputs.life_history import GROWTH_CURVE, INPUTS, term_of
from mtool_core.inputs.ranges import parse_loosely

MAX_SETS = 1000
MAX_USER_VALUES = 20
USER_SD = 0.47  # MacCall's CV of 0.5, on the log scale

Values = tuple[float | None, ...]  # None marks a parameter set that lacks the input


@dataclass(frozen=True)
class UserM:
    """A value of M that the user brings."""

    id: str
    m: float
    sd: float | None = None
    label: str = ""


@dataclass(frozen=True)
class Stock:
    """The inputs of one stock or one sex."""

    values: dict[str, Values] = field(default_factory=dict)
    user_m: tuple[UserM, ...] = ()
    remarks: tuple[Notice, ...] = field(default=(), compare=False)  # on how typed values were taken


def parse_values(name: str, raw: object, remarks: list[Notice] | None = None) -> Values:
    """One input's values, from a number, a sequence, or text such as `50; 60` or `50; NA; 60`.

    How a range, or a value with its error, was taken is added to `remarks`.
    """
    if isinstance(raw, Mapping | bytes):
        raise InputError(f"{term_of(name)} is {quote(raw)}, but must be a number or a list of numbers.")
    if isinstance(raw, np.ndarray) and not raw.ndim:
        raw = raw.item()
    if isinstance(raw, int | float):
        return (INPUTS[name].parse(raw),)
    parts = list(raw) if isinstance(raw, Iterable) and not isinstance(raw, str) else [raw]
    items = [
        item for part in parts for item in (part.strip("; ").split(";") if isinstance(part, str) else [part])
    ]
    if len(items) > MAX_SETS:
        raise InputError(f"{term_of(name)} has {len(items)} values, but at most {MAX_SETS} are allowed.")
    values: list[float | None] = []
    for item in items:
        if is_absent(item) or (isinstance(item, str) and item.strip().upper() in ("", "NA")):
            values.append(None)
            continue
        found = parse_loosely(INPUTS[name], item, alone=len(items) == 1)
        values += found.values
        if found.remark and remarks is not None:
            remarks.append(Notice.note("reading", name, found.remark))
    return tuple(values) if any(value is not None for value in values) else ()


def parameter_sets(values: Mapping[str, Values]) -> dict[str, list[float]]:
    """Each input's value in every parameter set, NaN where a set lacks it.

    Lists of one length pair up by position; lists of different lengths are crossed.
    """
    lengths = sorted({len(items) for items in values.values()})
    sets = list(itertools.product(*map(range, lengths)))
    table = {}
    for name, items in values.items():
        axis = lengths.index(len(items))
        table[name] = [math.nan if (value := items[at[axis]]) is None else value for at in sets]
    return table


def conflicts(values: Mapping[str, Values]) -> dict[str, str]:
    """Inputs that are impossible beside the others, each with the reason."""
    found = {}
    lists = {name: len(values[name]) for name in GROWTH_CURVE if len(values.get(name, ())) > 1}
    if len(set(lists.values())) > 1:
        counts = join(f"{name} has {count}" for name, count in lists.items())
        reason = (
            f"linf, k and t0 describe one curve, so each needs the same number of values, but {counts}. "
            "Write NA for a missing one."
        )
        found = dict.fromkeys(lists, reason)
    kept = {name: items for name, items in values.items() if name not in found}
    count = math.prod({len(items) for items in kept.values()})
    if count > MAX_SETS:
        reason = (
            f"The lists of values combine into {count} parameter sets, but at most {MAX_SETS} are allowed."
        )
        return found | {name: reason for name, items in kept.items() if len(items) > 1}
    if "tm" in kept and "tmax" in kept:
        pairs = parameter_sets({name: kept[name] for name in ("tm", "tmax")})
        for tm, tmax in zip(pairs["tm"], pairs["tmax"], strict=True):
            if tm > tmax:
                found["tm"] = matures_too_late(tm, tmax)
    return found


def matures_too_late(tm: float, tmax: float) -> str:
    return f"tm is {tm:g}, but must be at most tmax ({tmax:g} yr)."


def values_text(values: Iterable[float | None]) -> str:
    return "; ".join("NA" if value is None else exact(value) for value in values)
