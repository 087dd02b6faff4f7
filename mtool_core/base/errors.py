"""The one exception that users are meant to read."""

import difflib
import re
from collections.abc import Iterable, Sequence

from mtool_core.base.remedies import Remedy, with_remedies

LONGEST_MESSAGE = 1200  # characters
# What a terminal would obey rather than show, and the marks that reverse the direction of text.
CONTROL = re.compile("\x1b\\[[0-9;]{0,20}m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class InputError(ValueError):
    """Something the user gave cannot be used.

    `text` names the cause, and `remedies` are the options that settle it. `str(error)` gives both, with each remedy
    as a Python keyword.
    """

    def __init__(self, text: str = "", *remedies: Remedy) -> None:
        super().__init__(text)
        self.text = shortened(printable(text))
        self.remedies = remedies

    def __str__(self) -> str:
        return printable(with_remedies(self.text, self.remedies))

    def within(self, before: str, after: str = "") -> "InputError":
        """The same error with more context around its text."""
        return InputError(f"{before}{self.text}{after}", *self.remedies)


class UnknownName(InputError):
    """A name that is none of those on offer."""


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest names or all of a few."""
    names = list(known)
    if len(names) <= 8:
        return UnknownName(f"Unknown {what} {quote(name)}. Choose from {', '.join(names)}.")
    close = difflib.get_close_matches(name[:100], names, cutoff=0.5)
    return UnknownName(
        f"Unknown {what} {quote(name)}." + (f" Did you mean {join(close, 'or')}?" if close else "")
    )


def quote(text: object, limit: int = 60) -> str:
    """A user's text, shortened and on one line, for use in a message."""
    if isinstance(text, int) and text.bit_length() > 4000:  # Python refuses to write it out
        return "a number of over a thousand digits"
    line = " ".join(printable(str(text)).split())
    return f'"{line if len(line) <= limit else line[: limit - 1] + "…"}"'


def join(words: Iterable[str], conjunction: str = "and") -> str:
    """`a, b and c`."""
    *rest, last = [*words] or [""]
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def first_few(words: Sequence[str], most: int = 8) -> str:
    """`a, b and 5 more`."""
    return join(words if len(words) <= most else [*words[:most], f"{len(words) - most:,} more"])


def rows_named(rows: Iterable[float], most: int = 10) -> str:
    """`row 3`, `rows 3, 8 and 21`."""
    numbers = [f"{row:.0f}" for row in sorted(set(rows))]
    return f"{'row' if len(numbers) == 1 else 'rows'} {first_few(numbers, most)}"


def counted(count: int, noun: str) -> str:
    """`1 stock`, `2,000 stocks`."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def capitalized(text: str) -> str:
    """With a capital first letter. Unlike `str.capitalize`, it leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """Without control characters. Tabs and line feeds stay."""
    return CONTROL.sub("", text)


def shortened(text: str) -> str:
    """The start names the cause and the end the remedy, so it is the middle that goes."""
    return text if len(text) <= LONGEST_MESSAGE else f"{text[: LONGEST_MESSAGE - 303]} … {text[-300:]}"
