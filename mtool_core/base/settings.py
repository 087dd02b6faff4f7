"""Declaring a choice once, so that the app, the link, the command line and the docs all follow from it."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from mtool_core.base.errors import InputError, UnknownName, printable, quote, unknown
from mtool_core.base.parsing import Bounds, exact, parse_number


class SettingKind:
    """How a setting is read from text or a Python value, and written back as text."""

    def parse(self, raw: Any) -> Any:
        raise NotImplementedError

    def text(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True)
class Number(SettingKind):
    bounds: Bounds = dataclasses.field(default_factory=Bounds)
    whole: bool = False

    def parse(self, raw: Any) -> float:
        value = parse_number(raw)
        if value not in self.bounds or (self.whole and not value.is_integer()):
            allowed = f"a whole number {self.bounds}" if self.whole else self.bounds
            raise InputError(f"it is {value:g}, but must be {allowed}")
        return int(value) if self.whole else value

    def text(self, value: float) -> str:
        return exact(value)


@dataclass(frozen=True)
class Numbers(SettingKind):
    """`12.5; 50; 87.5`."""

    item: Number
    most: int = 20

    def parse(self, raw: Any) -> tuple[float, ...]:
        parts = (
            list(raw) if isinstance(raw, Iterable) and not isinstance(raw, str) else _split_numbers(str(raw))
        )
        if not 1 <= len(parts) <= self.most:
            raise InputError(f"give from 1 to {self.most} numbers")
        return tuple(self.item.parse(part) for part in parts)

    def text(self, value: tuple[float, ...]) -> str:
        return "; ".join(map(exact, value))


def _split_numbers(text: str) -> list[str]:
    """A lone comma is a decimal mark; commas separate only beside points, spaces or each other."""
    commas_separate = ";" not in text and ("." in text or ", " in text or text.count(",") > 1)
    return [part for part in re.split(r"[,\s]+" if commas_separate else r"[;\s]+", text) if part]


@dataclass(frozen=True)
class Span(SettingKind):
    """`5-28`, inclusive."""

    item: Number

    def parse(self, raw: Any) -> tuple[float, float]:
        if isinstance(raw, range):
            if abs(raw.step) != 1 and len(raw) > 1:
                raise InputError(
                    f"{raw} has a step, which only the ages and lengths of curve() may have; give the first and last"
                )
            parts = [*raw[:1], *raw[-1:]]
        else:
            parts = (
                list(raw) if isinstance(raw, list | tuple) else re.split(r"(?<![eE])[-–:]|\bto\b", str(raw))
            )
        if len(parts) != 2 or any(not str(part).strip() for part in parts):
            raise InputError(f"{quote(raw)} is not a range; write the first and last, as in 5-28")
        first, last = (self.item.parse(part) for part in parts)
        if first > last:
            raise InputError(f"{quote(raw)} must go from low to high")
        return first, last

    def text(self, value: tuple[float, float]) -> str:
        return "-".join(map(exact, value))


@dataclass(frozen=True)
class Choice(SettingKind):
    options: Mapping[str, str]  # value: label

    def parse(self, raw: Any) -> str:
        text = str(raw).strip()
        for spelling in (text, text.replace("_", "-"), text.replace("-", "_")):
            if spelling in self.options:
                return spelling
        raise unknown("choice", text, self.options)


@dataclass(frozen=True)
class Many(SettingKind):
    """`a,b,c`, each passed through `check`."""

    check: Callable[[str], str]

    def parse(self, raw: Any) -> tuple[str, ...]:
        text = ",".join(map(str, raw)) if isinstance(raw, Iterable) and not isinstance(raw, str) else str(raw)
        return tuple(dict.fromkeys(self.check(part) for part in re.split(r"[,;\s]+", text) if part))

    def text(self, value: tuple[str, ...]) -> str:
        return ",".join(value)


class Flag(SettingKind):
    def parse(self, raw: Any) -> bool:
        text = str(raw).strip().lower().removesuffix(".0")  # a data frame holds 1 as 1.0 beside a gap
        if text not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
            raise UnknownName(f"{quote(raw)} must be 1 (on) or 0 (off)")
        return text in ("1", "true", "yes", "on")

    def text(self, value: bool) -> str:
        return "1" if value else "0"


@dataclass(frozen=True)
class Text(SettingKind):
    limit: int = 2000

    def parse(self, raw: Any) -> str:
        if isinstance(raw, Iterable) and not isinstance(raw, str):
            raise InputError(f"it is {quote(raw)}, but must be one text; for many stocks use batch_priors()")
        text = str(raw)
        if len(text) > self.limit:
            raise InputError(f"it has {len(text):,} characters, but at most {self.limit:,} are allowed")
        return printable(text.encode(errors="replace").decode())


@dataclass(frozen=True)
class Table(Text):
    """A small table held as text. On the command line it is read from a file."""

    limit: int = 1_000_000

    def parse(self, raw: Any) -> str:
        return super().parse(re.sub("\r\n?", "\n", str(raw)))


@dataclass(frozen=True)
class Setting:
    """One choice. With `keys` it is a mapping, such as a weight per estimator, and `keys` checks each key."""

    name: str
    default: Any
    kind: SettingKind
    label: str
    help: str
    keys: Callable[[str], str] | None = None
    flag: str = ""

    @property
    def option(self) -> str:
        return self.flag or "--" + self.name.replace("_", "-")


def setting(default: Any, kind: SettingKind, label: str, help: str, **more: Any) -> Any:
    """A dataclass field that is a `Setting`."""
    metadata = {"setting": {"default": default, "kind": kind, "label": label, "help": help, **more}}
    if "keys" in more:
        return dataclasses.field(default_factory=dict, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


def settings_of(choices: type) -> dict[str, Setting]:
    fields = dataclasses.fields(choices)
    return {item.name: Setting(item.name, **item.metadata["setting"]) for item in fields if item.metadata}


def one_of(what: str, known: Iterable[str]) -> Callable[[str], str]:
    """A check that a key is among `known`."""
    names = list(known)

    def check(key: str) -> str:
        if key not in names:
            raise unknown(what, key, names)
        return key

    return check
