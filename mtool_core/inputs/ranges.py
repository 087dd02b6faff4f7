"""Values as papers print them: with an error, or as a range."""

import re
from typing import NamedTuple

from mtool_core.base.errors import InputError, quote
from mtool_core.base.units import Unit, split_unit
from mtool_core.inputs.life_history import Input

_NUMBER = r"[-−+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?"
_RANGE = re.compile(rf"({_NUMBER})\s*(?:[-–—]|\s(?:to|a|à)\s)\s*({_NUMBER})")
_STATISTIC = r"(?:s\.?[ed]\.?|cv|ci|ic|e[pet]|d[pet]|n|range|to|[-−–—±+/\d.,;:=% ])"
_ERROR = re.compile(
    rf"(.*?\d[^(\[±]*?)\s*(?:(?:±|\+/?-)\s*{_NUMBER}%?|[(\[](?=[^\d]*\d){_STATISTIC}+[)\]])", re.IGNORECASE
)


class Loose(NamedTuple):
    values: tuple[float, ...]
    remark: str = ""  # how it was taken, unless it was a plain number


def parse_loosely(
    item: Input, raw: object, alone: bool, decimal: str | None = None, unit: Unit | None = None
) -> Loose:
    """A range that stands `alone` gives its two ends. In a list, whose places pair up, it gives its middle."""

    def parse(text: object, given: Unit | None) -> float:
        return item.parse(text, decimal, given.factor, given.offset) if given else item.parse(text, decimal)

    try:
        return Loose((parse(raw, unit),))
    except InputError:
        if not isinstance(raw, str) or len(raw) > 80:
            raise
        text, own_unit = split_unit(raw, item.quantity)
        if found := _RANGE.fullmatch(text):
            low, high = (parse(end, own_unit or unit) for end in found.groups())
            if low > high:
                raise InputError(f"{item.term}: the range {quote(raw)} must go from low to high.") from None
            if alone:
                how = f"two parameter sets, {low:g} and {high:g}"
                return Loose((low, high), f"{item.term} {quote(raw)} is a range, and was taken as {how}.")
            middle = (low + high) / 2
            return Loose(
                (middle,),
                f"{item.term} {quote(raw)} is a range among other values; its midpoint, {middle:g}, was used.",
            )
        if not (found := _ERROR.fullmatch(text)):
            raise
        value = parse(found[1], own_unit or unit)
        why = "the estimators' SDs already include ordinary input error"
        return Loose(
            (value,), f"{item.term} {quote(raw)} was taken as {value:g}. Its error is not used: {why}."
        )
