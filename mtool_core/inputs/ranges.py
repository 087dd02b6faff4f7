"""Values as papers print them: with an error, or as a range."""

import re
from typing import NamedTuple

from mtool_core.base.errors import InputError, quote
from mtool_core.base.units import Unit, split_unit
from mtool_core.inputs.life_history import Input

_NUMBER = r"[-−+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?"
# 13-16, or 13 to 16
_RANGE = re.compile(rf"({_NUMBER})\s*(?:[-–—]|\s(?:to|a|à)\s)\s*({_NUMBER})")
# What may stand in brackets after a value: numbers, signs, and short words such as SE, CV or CI.
_STATISTIC = r"(?:s\.?[ed]\.?|cv|ci|ic|e[pet]|d[pet]|n|range|to|[-−–—±+/\d.,;:=% ])"
# 0.21 ± 0.03, or 0.21 (SE 0.03)
_ERROR = re.compile(
    rf"(.*?\d[^(\[±]*?)\s*(?:(?:±|\+/?-)\s*{_NUMBER}%?|[(\[](?=[^\d]*\d){_STATISTIC}+[)\]])", re.IGNORECASE
)
_LONGEST_TEXT = 80  # characters; a longer text is not searched for a range or an error


class Loose(NamedTuple):
    """What was read from one typed value.

    Attributes
    ----------
    values
        One number, or the two ends of a range, in the unit of the input.
    remark
        A sentence on how the text was read. It is empty for a plain number.
    """

    values: tuple[float, ...]
    remark: str = ""


def parse_loosely(
    item: Input, raw: object, alone: bool, decimal: str | None = None, unit: Unit | None = None
) -> Loose:
    """Return the values in a number, a range, or a number with its error. The error itself is not used.

    A range that stands `alone` gives its two ends. In a list it gives its midpoint, because the values of lists
    are paired by position. `unit` applies unless the text names its own.

    Examples
    --------
    >>> from mtool_core.inputs.life_history import INPUTS
    >>> parse_loosely(INPUTS["tmax"], "13-16", alone=True).values
    (13.0, 16.0)
    >>> parse_loosely(INPUTS["tmax"], "13-16", alone=False).values
    (14.5,)
    >>> parse_loosely(INPUTS["k"], "0.21 ± 0.03", alone=True).values
    (0.21,)
    """
    try:
        return Loose((_parse_in_unit(item, raw, decimal, unit),))
    except InputError:
        if not isinstance(raw, str) or len(raw) > _LONGEST_TEXT:
            raise
        text, stated_unit = split_unit(raw, item.quantity)
        unit = stated_unit or unit

        as_range = _RANGE.fullmatch(text)
        if as_range:
            low, high = (_parse_in_unit(item, end, decimal, unit) for end in as_range.groups())
            return _from_range(item, raw, low, high, alone)

        with_error = _ERROR.fullmatch(text)
        if with_error:
            return _without_error(item, raw, _parse_in_unit(item, with_error[1], decimal, unit))
        raise


def _parse_in_unit(item: Input, raw: object, decimal: str | None, unit: Unit | None) -> float:
    if unit:
        return item.parse(raw, decimal, unit.factor, unit.offset)
    return item.parse(raw, decimal)


def _from_range(item: Input, raw: str, low: float, high: float, alone: bool) -> Loose:
    if low > high:
        raise InputError(f"{item.term}: the range {quote(raw)} must have the lower number first.") from None
    if alone:
        remark = (
            f"{item.term} {quote(raw)} is a range. "
            f"mtool read it as two values, {low:g} and {high:g}, and estimates M from each."
        )
        return Loose((low, high), remark)
    midpoint = (low + high) / 2
    remark = f"You gave several values of {item.term}, and one is a range ({quote(raw)}). mtool uses its midpoint, {midpoint:g}."
    return Loose((midpoint,), remark)


def _without_error(item: Input, raw: str, value: float) -> Loose:
    remark = (
        f"{item.term} {quote(raw)} was read as {value:g}, without its uncertainty. "
        "The SD of each estimator already includes the usual uncertainty of its inputs."
    )
    return Loose((value,), remark)
