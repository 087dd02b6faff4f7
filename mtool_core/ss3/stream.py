"""A Stock Synthesis file as the program reads it: values in order, with comments left out."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from mtool_core.base.errors import InputError, join, quote

_COMMENT_OR_WORD = re.compile(r"#[^\r\n]*|(?P<word>[^\s#]+)", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# 999 on a line of its own, or as the very last value.
_CLOSING_999 = re.compile(r"(?:^|[\r\n])[ \t]*999[ \t]*(?:#|[\r\n]|$)|\s999\s*\Z")
_BYTE_ORDER_MARK = "\xef\xbb\xbf"  # that of UTF-8, with one character for each byte
_COMMENT = re.compile(r"[ \t]*#([^\r\n]*)")
LINE_BREAK = re.compile(r"\r\n?|\n")


class Value(NamedTuple):
    """A number in a file, with its place, so that it can be replaced.

    Attributes
    ----------
    number
        The number.
    start, end
        Its place in the file: `text[start:end]` is the number as it was written.
    """

    number: float
    start: int
    end: int


def comment_after(text: str, value: Value) -> str:
    """Return the comment that ends the line of `value`, or "" if there is none or another value comes first."""
    match = _COMMENT.match(text, value.end)
    return match[1] if match else ""


def line_of(text: str, place: int) -> int:
    """Return the number of the line, from 1, that holds the character at `place`."""
    return len(LINE_BREAK.findall(text[:place])) + 1


class Stream:
    r"""A file that is read one value at a time.

    The methods that read take `what`, which says in words what should come next. If something else comes, they raise
    an `InputError` that gives these words, the file and the line.

    Attributes
    ----------
    name
        The file's name, for messages.
    text
        The file, with one character for each byte. An edited file so keeps its other bytes, in any encoding.
    at
        The place in `text` where reading continues.
    is_version_3_24
        Whether the file seems to be in the older format, which an error then says.

    Examples
    --------
    >>> stream = Stream("control.ss", b"2 #_natM_type\n10 #_reference age\n")
    >>> stream.whole("natM_type", range(7))
    2
    >>> stream.value("the reference age").number
    10.0
    """

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self.text = content.decode("latin-1")
        if "\x00" in self.text[:2000]:
            raise InputError(
                f"{quote(name)} is not plain text, as Stock Synthesis needs. If it is UTF-16, save it as UTF-8."
            )
        self.is_version_3_24 = "#V3.2" in self.text[:300]
        self.at = len(_BYTE_ORDER_MARK) if self.text.startswith(_BYTE_ORDER_MARK) else 0

    def fail(self, place: int, what: str, advice: str = "") -> InputError:
        """Return an error that says `what` is wrong at `place`. The caller raises it.

        If the file is in the older format, that is the likely cause. The error then names only that cause.
        """
        line = line_of(self.text, place)
        if self.is_version_3_24:
            return InputError(
                f"{quote(self.name)} is a file for Stock Synthesis version 3.24, but mtool reads only version 3.30. "
                f"Convert the model to version 3.30. (mtool could not read past line {line}.)"
            )
        return InputError(f"{quote(self.name)}, line {line}: {what}. {advice}".rstrip())

    def _next_word(self, what: str) -> re.Match[str]:
        for match in _COMMENT_OR_WORD.finditer(self.text, self.at):
            if match["word"]:
                self.at = match.end()
                return match
        raise self.fail(len(self.text.rstrip()), f"the file ends before {what}")

    def place_of_word(self, what: str) -> tuple[int, int]:
        """Pass over the next value, and return where it starts and ends."""
        return self._next_word(what).span()

    def word(self, what: str) -> str:
        """Return the next value as text, such as the name of a file or a fleet."""
        original_bytes = self._next_word(what)["word"].encode("latin-1")
        return original_bytes.decode(errors="replace")

    def value(self, what: str, allowed: Collection[int] | None = None) -> Value:
        """Return the next number with its place. With `allowed`, it must be one of those whole numbers."""
        match = self._next_word(what)
        word = match["word"]
        number = float(word) if _NUMBER.fullmatch(word) else math.nan
        if not _is_allowed(number, allowed):
            advice = f"It must be {_in_words(allowed)}. Check this value, and look for a missing or extra value before it."
            raise self.fail(match.start(), f"mtool expected {what}, but found {quote(word, 30)}", advice)
        return Value(number, match.start(), match.end())

    def whole(self, what: str, allowed: Collection[int]) -> int:
        """Return the next number, which must be one of the whole numbers in `allowed`."""
        return int(self.value(what, allowed).number)

    def values(self, count: int, what: str) -> list[Value]:
        """Return the next `count` numbers with their places."""
        return [self.value(what) for _ in range(count)]

    def numbers(self, count: int, what: str) -> list[float]:
        """Return the next `count` numbers without their places."""
        return [value.number for value in self.values(count, what)]

    def cut_short(self) -> InputError | None:
        """Return an error if the rest of the file lacks the 999 that closes a complete file, and else None."""
        if _CLOSING_999.search(self.text, self.at):
            return None
        return self.fail(
            len(self.text.rstrip()), "the file ends without the closing 999, so it seems to be incomplete"
        )


def _in_words(allowed: Collection[int] | None) -> str:
    if allowed is None:
        return "a number"
    if isinstance(allowed, range) and len(allowed) > 2:
        is_even = allowed.step == 2 and allowed.start % 2 == 0
        return f"{'an even' if is_even else 'a whole'} number from {allowed[0]} to {allowed[-1]}"
    return join(map(str, allowed), "or")


def _is_allowed(number: float, allowed: Collection[int] | None) -> bool:
    if not math.isfinite(number):
        return False
    if allowed is None:
        return True
    return number.is_integer() and int(number) in allowed
