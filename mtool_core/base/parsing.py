"""The one parser for numbers, whether typed, pasted or read from a file."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

from mtool_core.base.errors import InputError, quote

_MISSING = frozenset(
    ["", *"na n/a n.a. n.a #n/a <na> nan nd n.d. null none unknown missing - -- --- – — . ?".split()]
)
_WITH_A_WORD = re.compile(r"\d[\d.]* [a-zA-Z]+")  # such as 30 m
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# Dashes, the full-width forms of East Asian keyboards, and invisible marks.
_TO_ASCII = str.maketrans("−–－．，０１２３４５６７８９", "---.,0123456789", "\u200b\ufeff")
# For each separator, a whole number in groups of three digits, such as 1,234,567.
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
# Groups of three digits with spaces or apostrophes between them, such as 1 234,5.
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([\s'’]\d{3})+([.,]\d+)?")
_MOST_INTEGER_BITS = 1000  # float() overflows at 1,024 bits


def is_missing(text: str) -> bool:
    """Return whether a cell is one of the usual ways to write "no value", such as NA or a dash."""
    return text.strip().lower() in _MISSING


def is_absent(value: object) -> bool:
    """Return whether a Python value means "no value": None, NaN, pandas' NA or NaT, or a masked value."""
    is_marker = type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")
    return value is None or is_marker or (isinstance(value, Real) and value != value)


def is_collection(value: object) -> bool:
    """Return whether a value holds items, as a list or an array does. A string does not count."""
    return isinstance(value, Iterable) and not isinstance(value, str)


def parse_number(raw: object, decimal: str | None = None) -> float:
    """Return one finite number from text or a Python number. Raise `InputError` for anything else.

    The decimal mark may be a point or a comma. `5,000` could be five or five thousand, so it is refused unless
    `decimal` names the decimal mark.

    Examples
    --------
    >>> parse_number("0,25"), parse_number("1.234,5"), parse_number("5,000", decimal=".")
    (0.25, 1234.5, 5000.0)
    """
    if isinstance(raw, Real) and not isinstance(raw, bool):
        is_too_large = isinstance(raw, int) and raw.bit_length() > _MOST_INTEGER_BITS
        value = math.inf if is_too_large else float(raw)
    else:
        text = _with_point(str(raw).translate(_TO_ASCII).strip(), decimal)
        if not _PLAIN.fullmatch(text):
            raise _not_a_number(raw, text)
        value = float(text)
    if not math.isfinite(value):
        problem = "is not a number" if math.isnan(value) else "is too large"
        raise InputError(f"{quote(raw)} {problem}")
    return value


def _not_a_number(raw: object, text: str) -> InputError:
    if _WITH_A_WORD.fullmatch(text):
        return InputError(
            f"{quote(raw)} is not a number that mtool can read, because it does not accept this unit here. "
            "Convert the value, and enter only the number"
        )
    return InputError(f"{quote(raw)} is not a number")


def _with_point(text: str, decimal: str | None) -> str:
    """Remove thousands separators and make the decimal mark a point."""
    if _SPACED.fullmatch(text):
        return re.sub(r"[\s'’]", "", text).replace(",", ".")
    text = re.sub(r"(?<=\d)\s(?=[eE][+-]?\d)", "", text)  # the space in 1.5 E-3
    if "," in text and "." in text:
        return _from_both_marks(text)
    if decimal == "," and _GROUPED["."].fullmatch(text):
        return text.replace(".", "")
    if _GROUPED[","].fullmatch(text):
        if decimal == "." or text.count(",") > 1:
            return text.replace(",", "")
        if decimal is None:
            as_decimal = text.replace(",", ".").rstrip("0").rstrip(".")  # 1.500 would be ambiguous too
            raise InputError(
                f"{quote(text)} is ambiguous. Write {text.replace(',', '')} if the comma separates thousands, "
                f"or {as_decimal} if it is a decimal mark"
            )
    return text.replace(",", ".")


def _from_both_marks(text: str) -> str:
    """In 1,234.5 and 1.234,5 the last mark is the decimal mark. Text with other groups is left as it is."""
    if text.rfind(",") > text.rfind("."):
        decimal_mark, separator = ",", "."
    else:
        decimal_mark, separator = ".", ","
    whole, _, fraction = text.rpartition(decimal_mark)
    if not _GROUPED[separator].fullmatch(whole):
        return text
    return f"{whole.replace(separator, '')}.{fraction}"


def exact(value: float) -> str:
    """Return the shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def rounded_age(age: float) -> str:
    """Return an age for a message, without the long decimals of a step such as one month.

    Examples
    --------
    >>> rounded_age(1 / 12), rounded_age(13 / 12), rounded_age(10.25), rounded_age(3)
    ('0.0833', '1.083', '10.25', '3')
    """
    return f"{age:.3g}" if abs(age) < 1 else f"{round(age, 3):g}"


def brief(value: float) -> str:
    """Return a number with three significant figures. From 1,000 to a billion, all the whole digits are kept.

    Examples
    --------
    >>> brief(0.19286), brief(0.2), brief(12345.6)
    ('0.193', '0.200', '12346')
    """
    if not value:
        return "0"
    if 999.5 <= abs(value) < 1e9:  # three figures would need an exponent
        return f"{value:.0f}"
    return f"{value:#.3g}".removesuffix(".")


@dataclass(frozen=True)
class Bounds:
    """The numbers that are possible for a quantity. Test a number with `value in bounds`.

    Attributes
    ----------
    low, high
        The two ends, in the unit of the quantity.
    open_low, open_high
        True if that end is itself not possible.
    """

    low: float = -1e30
    high: float = 1e30
    open_low: bool = False
    open_high: bool = False

    def __contains__(self, value: float) -> bool:
        is_high_enough = value > self.low if self.open_low else value >= self.low
        is_low_enough = value < self.high if self.open_high else value <= self.high
        return is_high_enough and is_low_enough

    def __str__(self) -> str:
        above = "above" if self.open_low else "at least"
        below = "below" if self.open_high else "at most"
        return f"{above} {_limit(self.low)} and {below} {_limit(self.high)}"


def _limit(value: float) -> str:
    """Return a limit for a message. Large ones are written out, as in 1,000,000."""
    return f"{value:,.0f}" if 1e4 <= abs(value) <= 1e12 else f"{value:g}"


def positive(high: float = 1e30) -> Bounds:
    """Return the bounds of a quantity that is above zero and at most `high`."""
    return Bounds(0, high, open_low=True)
