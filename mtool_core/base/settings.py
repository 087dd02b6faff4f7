"""Declaring a choice once, so that the app, the link, the command line and the docs all follow from it."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from mtool_core.base.errors import InputError, UnknownName, printable, quote, unknown
from mtool_core.base.parsing import Bounds, exact, is_collection, parse_number


class SettingKind:
    """How a setting is read from text or a Python value, and written back as text."""

    def parse(self, raw: Any) -> Any:
        """Return the value that `raw` stands for. Raise `InputError` if it is not allowed."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        """Return a value as text that `parse` reads back."""
        return str(value)


@dataclass(frozen=True)
class Number(SettingKind):
    """A setting that is one number.

    Attributes
    ----------
    bounds
        The numbers that are allowed.
    whole
        True if it must be a whole number.
    """

    bounds: Bounds = dataclasses.field(default_factory=Bounds)
    whole: bool = False

    def parse(self, raw: Any) -> float:
        """Return the number, as an `int` if it must be whole."""
        value = parse_number(raw)
        if value not in self.bounds or (self.whole and not value.is_integer()):
            allowed = f"a whole number that is {self.bounds}" if self.whole else self.bounds
            raise InputError(f"the value is {value:g}, but must be {allowed}")
        return int(value) if self.whole else value

    def text(self, value: float) -> str:
        """Return the number with all its digits."""
        return exact(value)


@dataclass(frozen=True)
class Numbers(SettingKind):
    """A setting that is a list of numbers, written as `12.5; 50; 87.5`.

    Attributes
    ----------
    item
        What each number may be.
    most
        How many numbers are allowed.
    """

    item: Number
    most: int = 20

    def parse(self, raw: Any) -> tuple[float, ...]:
        """Return the numbers from a sequence or from text."""
        parts = list(raw) if is_collection(raw) else _split_numbers(str(raw))
        if not 1 <= len(parts) <= self.most:
            raise InputError(f"the list must have from 1 to {self.most} numbers")
        return tuple(self.item.parse(part) for part in parts)

    def text(self, value: tuple[float, ...]) -> str:
        """Return the numbers with semicolons between them."""
        return "; ".join(map(exact, value))


@dataclass(frozen=True)
class NumberOrNumbers(Numbers):
    """A setting that is one number, or a list such as one for each year."""

    def parse(self, raw: Any) -> Any:
        """Return a single number as it is, and several as a tuple."""
        with suppress(InputError):
            return self.item.parse(raw)
        numbers = super().parse(raw)
        return numbers[0] if len(numbers) == 1 else numbers

    def text(self, value: Any) -> str:
        """Return the number, or the numbers with semicolons between them."""
        return super().text(value if isinstance(value, tuple) else (value,))


@dataclass(frozen=True)
class Years(Numbers):
    """A setting that is a list of years. On the command line its flag may be repeated."""

    def parse(self, raw: Any) -> tuple[float, ...]:
        """Return the years. Any comma separates two of them."""
        text = ";".join(map(str, raw)) if is_collection(raw) else str(raw)
        return super().parse(text.replace(",", ";"))


def _split_numbers(text: str) -> list[str]:
    """Split a list of numbers at its separators.

    A single comma, as in `0,5`, is a decimal mark. Commas separate numbers only if there is no semicolon, and the text
    also has a point, a space after a comma, or a second comma.
    """
    commas_separate = ";" not in text and ("." in text or ", " in text or text.count(",") > 1)
    separator = r"[,\s]+" if commas_separate else r"[;\s]+"
    return [part for part in re.split(separator, text) if part]


@dataclass(frozen=True)
class Span(SettingKind):
    """A setting that is a range with both ends included, written as `5-28`.

    Attributes
    ----------
    item
        What each end may be.
    """

    item: Number

    def parse(self, raw: Any) -> tuple[float, float]:
        """Return the first and last number from text, a pair, a `range` or a list of consecutive whole numbers."""
        if isinstance(raw, range):
            if abs(raw.step) != 1 and len(raw) > 1:
                raise InputError(
                    f"{raw} has a step of {raw.step}, but this option always covers every value from the first to the "
                    f"last. Give only the first and the last, as in ({raw[0]}, {raw[-1]})"
                )
            parts = [*raw[:1], *raw[-1:]]
        elif isinstance(raw, list | tuple):
            parts = [raw[0], raw[-1]] if _are_consecutive(raw) else list(raw)
        else:
            parts = re.split(r"(?<![eE])[-–:]|\bto\b", str(raw))  # but not at the minus sign of 1e-3
        if len(parts) != 2 or any(not str(part).strip() for part in parts):
            raise InputError(
                f"{quote(raw)} is not a range. Write the first and the last value with a hyphen between them, as in 5-28"
            )
        first, last = (self.item.parse(part) for part in parts)
        if first > last:
            raise InputError(f"{quote(raw)} must have the lower number first")
        return first, last

    def text(self, value: tuple[float, float]) -> str:
        """Return the two ends with a hyphen between them."""
        return "-".join(map(exact, value))


def _are_consecutive(values: Sequence[Any]) -> bool:
    """Return whether there are several numbers, and each is 1 more than the one before, as in R's `5:28`."""
    if len(values) < 2 or not all(isinstance(value, int | float) for value in values):
        return False
    return all(second - first == 1 for first, second in pairwise(values))


@dataclass(frozen=True)
class Choice(SettingKind):
    """A setting that is one of a few names.

    Attributes
    ----------
    options
        For each name, the label that users see.
    """

    options: Mapping[str, str]

    def parse(self, raw: Any) -> str:
        """Return the name of the option. Hyphens may be written for underscores, and the reverse."""
        text = str(raw).strip()
        for spelling in (text, text.replace("_", "-"), text.replace("-", "_")):
            if spelling in self.options:
                return spelling
        raise unknown("choice", text, self.options)


@dataclass(frozen=True)
class Many(SettingKind):
    """A setting that is a list of names, written as `a,b,c`.

    Attributes
    ----------
    check
        A function that returns a name if it is allowed, and otherwise raises `InputError`.
    """

    check: Callable[[str], str]

    def parse(self, raw: Any) -> tuple[str, ...]:
        """Return the names in the order given, each once."""
        text = ",".join(map(str, raw)) if is_collection(raw) else str(raw)
        names = [self.check(part) for part in re.split(r"[,;\s]+", text) if part]
        return tuple(dict.fromkeys(names))

    def text(self, value: tuple[str, ...]) -> str:
        """Return the names with commas between them."""
        return ",".join(value)


class Flag(SettingKind):
    """A setting that is on or off."""

    def parse(self, raw: Any) -> bool:
        """Return True for 1, true, yes or on, and False for 0, false, no or off."""
        text = str(raw).strip().lower().removesuffix(".0")  # a data frame holds 1 as 1.0 beside a gap
        if text in ("1", "true", "yes", "on"):
            return True
        if text in ("0", "false", "no", "off"):
            return False
        raise UnknownName(f"{quote(raw)} is not valid. Write 1 for yes or 0 for no")

    def text(self, value: bool) -> str:
        """Return "1" for on and "0" for off."""
        return "1" if value else "0"


@dataclass(frozen=True)
class Text(SettingKind):
    """A setting that is free text.

    Attributes
    ----------
    limit
        How many characters are allowed.
    """

    limit: int = 2000

    def parse(self, raw: Any) -> str:
        """Return the text without control characters."""
        if is_collection(raw):
            raise InputError(
                f"you gave the list {quote(raw)}, but this option takes a single value. For many stocks, use batch_priors()"
            )
        text = str(raw)
        if len(text) > self.limit:
            raise InputError(f"the text has {len(text):,} characters, but at most {self.limit:,} are allowed")
        return printable(text.encode(errors="replace").decode())


@dataclass(frozen=True)
class Table(Text):
    """A small table held as text. On the command line it is read from a file."""

    limit: int = 12_000_000  # enough for the largest study of telemetry

    def parse(self, raw: Any) -> str:
        """Return the text of the table, with a line feed for every kind of line ending."""
        return super().parse(re.sub("\r\n?", "\n", str(raw)))


@dataclass(frozen=True)
class Setting:
    """One choice that a user can make.

    Attributes
    ----------
    name
        Its keyword in Python.
    default
        Its value if the user gives none.
    kind
        How its value is read and written.
    label, help
        Its title and its explanation, as users see them.
    keys
        For a setting that is a mapping, such as a weight for each estimator, the function that checks each key.
    flag
        Its flag on the command line, if that does not follow from its name.
    """

    name: str
    default: Any
    kind: SettingKind
    label: str
    help: str
    keys: Callable[[str], str] | None = None
    flag: str = ""

    @property
    def option(self) -> str:
        """The flag on the command line, such as `--extra-sd`."""
        return self.flag or "--" + self.name.replace("_", "-")


def setting(default: Any, kind: SettingKind, label: str, help: str, **more: Any) -> Any:
    """Return a dataclass field that declares a `Setting`. `more` may give its `keys` and `flag`."""
    metadata = {"setting": {"default": default, "kind": kind, "label": label, "help": help, **more}}
    if "keys" in more:
        return dataclasses.field(default_factory=dict, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


def settings_of(choices: type) -> dict[str, Setting]:
    """Return the settings that a dataclass declares, by name."""
    settings = {}
    for field in dataclasses.fields(choices):
        if field.metadata:
            settings[field.name] = Setting(field.name, **field.metadata["setting"])
    return settings


def one_of(what: str, known: Iterable[str]) -> Callable[[str], str]:
    """Return a function that returns a key if it is in `known`, and otherwise raises `InputError`."""
    names = list(known)

    def check(key: str) -> str:
        if key not in names:
            raise unknown(what, key, names)
        return key

    return check
