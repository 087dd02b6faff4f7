"""A Stock Synthesis file as the program reads it: values in order, with comments left out."""

import math
import re
from collections.abc import Container
from typing import NamedTuple

from mtool_core.base.errors import InputError, quote

_PIECE = re.compile(r"#[^\r\n]*|([^\s#]+)", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_END = re.compile(r"(?:^|[\r\n])[ \t]*999[ \t]*(?:#|[\r\n]|$)|\s999\s*\Z")
_MARK = "\xef\xbb\xbf"  # UTF-8's byte-order mark


class Value(NamedTuple):
    number: float
    start: int
    end: int


def line_of(text: str, place: int) -> int:
    return len(re.findall(r"\r\n?|\n", text[:place])) + 1


class Stream:
    """`text` has one character for each byte, so that an edited file keeps all the others."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.text = name, content.decode("latin-1")
        if "\x00" in self.text[:2000]:
            raise InputError(
                f"{quote(name)} is not plain text, as Stock Synthesis needs. If it is UTF-16, save it as UTF-8."
            )
        self.at = len(_MARK) if self.text.startswith(_MARK) else 0

    def fail(self, place: int, what: str) -> InputError:
        old = (
            " It is in the format of version 3.24, and only 3.30 is read."
            if "#V3.2" in self.text[:300]
            else ""
        )
        return InputError(f"{quote(self.name)}, line {line_of(self.text, place)}: {what}.{old}")

    def _next(self, what: str) -> re.Match[str]:
        for piece in _PIECE.finditer(self.text, self.at):
            if piece[1]:
                self.at = piece.end()
                return piece
        raise self.fail(len(self.text.rstrip()), f"the file ends before {what}")

    def word(self, what: str) -> str:
        raw = self._next(what)[1].encode("latin-1")
        return raw.decode(errors="replace")

    def value(self, what: str, allowed: Container[float] | None = None) -> Value:
        piece = self._next(what)
        number = float(piece[1]) if _NUMBER.fullmatch(piece[1]) else math.nan
        whole = int(number) if math.isfinite(number) and number.is_integer() else None
        if not math.isfinite(number) or (allowed is not None and (whole is None or whole not in allowed)):
            raise self.fail(piece.start(), f"{quote(piece[1], 30)} was found where {what} should be")
        return Value(number, *piece.span())

    def whole(self, what: str, allowed: Container[float]) -> int:
        return int(self.value(what, allowed).number)

    def values(self, count: int, what: str) -> list[Value]:
        return [self.value(what) for _ in range(count)]

    def numbers(self, count: int, what: str) -> list[float]:
        return [value.number for value in self.values(count, what)]

    def cut_short(self) -> InputError | None:
        """A whole file has a closing 999."""
        if _END.search(self.text, self.at):
            return None
        return self.fail(
            len(self.text.rstrip()), "the file ends without the closing 999, so it seems to be incomplete"
        )
