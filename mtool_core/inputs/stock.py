"""What is known of one stock, and how several values per input form parameter sets."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact, is_absent, is_collection
from mtool_core.inputs.life_history import GROWTH_CURVE, INPUTS, term_of
from mtool_core.inputs.ranges import parse_loosely

MAX_SETS = 1000
MAX_USER_VALUES = 20
# The SD of ln M for a user's own M, unless one is given. It is MacCall's CV of 0.5: √ln(1 + 0.5²) = 0.47.
USER_SD = 0.47

Values = tuple[float | None, ...]  # None marks a parameter set that lacks the input


@dataclass(frozen=True)
class UserM:
    """A value of M that the user brings from another source.

    Attributes
    ----------
    id
        "user_1", "user_2" and so on.
    m
        Natural mortality (1/yr).
    sd
        The SD of ln M. If it is None, `USER_SD` is used.
    label
        The user's name for the value, or "".
    """

    id: str
    m: float
    sd: float | None = None
    label: str = ""


@dataclass(frozen=True)
class Stock:
    """The inputs of one stock or one sex.

    Attributes
    ----------
    values
        The values of each input that was given, in the unit that `INPUTS` gives.
    user_m
        The user's own values of M.
    remarks
        Notes on how typed values were read. `==` ignores them.
    """

    values: dict[str, Values] = field(default_factory=dict)
    user_m: tuple[UserM, ...] = ()
    remarks: tuple[Notice, ...] = field(default=(), compare=False)


def parse_values(name: str, raw: object, remarks: list[Notice] | None = None) -> Values:
    """Return one input's values from a number, a sequence, or text with semicolons between the values.

    The result is empty if every value is missing. For a range, or a value with its error, a note on how it was
    read is added to `remarks`.

    Examples
    --------
    >>> parse_values("linf", "50; NA; 600 mm")
    (50.0, None, 60.0)
    """
    if isinstance(raw, Mapping | bytes):
        raise InputError(f"{term_of(name)} is {quote(raw)}, but must be a number or a list of numbers.")
    if isinstance(raw, np.ndarray) and raw.ndim == 0:
        raw = raw.item()
    if isinstance(raw, int | float):
        return (INPUTS[name].parse(raw),)

    items = _split_items(raw)
    if len(items) > MAX_SETS:
        raise InputError(f"{term_of(name)} has {len(items)} values, but at most {MAX_SETS} are allowed.")
    values: list[float | None] = []
    for item in items:
        if _is_gap(item):
            values.append(None)
            continue
        parsed = parse_loosely(INPUTS[name], item, alone=len(items) == 1)
        values += parsed.values
        if parsed.remark and remarks is not None:
            remarks.append(Notice.note("reading", name, parsed.remark))
    if all(value is None for value in values):
        return ()
    return tuple(values)


def _split_items(raw: Any) -> list[object]:
    parts = list(raw) if is_collection(raw) else [raw]
    items: list[object] = []
    for part in parts:
        if isinstance(part, str):
            items += part.strip("; ").split(";")
        else:
            items.append(part)
    return items


def _is_gap(item: object) -> bool:
    return is_absent(item) or (isinstance(item, str) and item.strip().upper() in ("", "NA"))


def parameter_sets(values: Mapping[str, Values]) -> dict[str, list[float]]:
    """Return each input's value in every parameter set, with NaN where a set lacks it.

    Lists of the same length are paired by position. Lists of different lengths give every combination.

    Examples
    --------
    >>> parameter_sets({"linf": (50, 60), "k": (0.3, 0.2), "tmax": (12,)})
    {'linf': [50, 60], 'k': [0.3, 0.2], 'tmax': [12, 12]}
    >>> parameter_sets({"k": (0.3, 0.2), "tmax": (10, 11, 12)})
    {'k': [0.3, 0.3, 0.3, 0.2, 0.2, 0.2], 'tmax': [10, 11, 12, 10, 11, 12]}
    """
    list_lengths = sorted({len(items) for items in values.values()})
    # A parameter set is one position for each length of list.
    combinations = list(itertools.product(*map(range, list_lengths)))
    table = {}
    for name, items in values.items():
        axis = list_lengths.index(len(items))
        numbers = [math.nan if value is None else value for value in items]
        table[name] = [numbers[positions[axis]] for positions in combinations]
    return table


def conflicts(values: Mapping[str, Values]) -> dict[str, str]:
    """Return the inputs that are impossible together with the others, each with the reason.

    Examples
    --------
    >>> conflicts({"tm": (9,), "tmax": (5,)})
    {'tm': 'tm is 9, but must be at most tmax (5 yr).'}
    """
    reasons = _unpaired_growth_inputs(values)
    usable = {name: items for name, items in values.items() if name not in reasons}

    set_count = math.prod({len(items) for items in usable.values()})
    if set_count > MAX_SETS:
        reason = f"The lists of values combine into {set_count} parameter sets, but at most {MAX_SETS} are allowed."
        return reasons | {name: reason for name, items in usable.items() if len(items) > 1}

    if "tm" in usable and "tmax" in usable:
        pairs = parameter_sets({"tm": usable["tm"], "tmax": usable["tmax"]})
        for tm, tmax in zip(pairs["tm"], pairs["tmax"], strict=True):
            if tm > tmax:
                reasons["tm"] = matures_too_late(tm, tmax)
    return reasons


def _unpaired_growth_inputs(values: Mapping[str, Values]) -> dict[str, str]:
    """Return the reason for each list of linf, k or t0, if their lengths differ. A single value suits any list."""
    list_lengths = {name: len(values[name]) for name in GROWTH_CURVE if len(values.get(name, ())) > 1}
    if len(set(list_lengths.values())) <= 1:
        return {}
    counts = join(f"{name} has {count}" for name, count in list_lengths.items())
    reason = (
        f"linf, k and t0 describe one curve, so each needs the same number of values, but {counts}. "
        "Write NA for a missing value."
    )
    return dict.fromkeys(list_lengths, reason)


def matures_too_late(tm: float, tmax: float) -> str:
    """Return the message for an age at maturity (yr) that is above the maximum age (yr)."""
    return f"tm is {tm:g}, but must be at most tmax ({tmax:g} yr)."


def values_text(values: Iterable[float | None]) -> str:
    """Return an input's values as text that `parse_values` reads back, such as `50; NA; 60`."""
    return "; ".join("NA" if value is None else exact(value) for value in values)
