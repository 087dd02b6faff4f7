"""The one exception that users are meant to read, and helpers that put values into its messages."""

import difflib
import re
from collections.abc import Iterable, Sequence

from mtool_core.base.remedies import Remedy, with_remedies

LONGEST_MESSAGE = 1200  # characters
_KEPT_ENDING = 300  # characters at the end of a message that is too long
_MOST_CHOICES_LISTED = 8
_LONGEST_COMPARED_NAME = 100  # characters; comparing longer texts is slow
_MOST_INTEGER_BITS = 4000  # about 1,200 digits; Python refuses to write out very long integers
# What a terminal would obey rather than show, and the marks that reverse the direction of text.
CONTROL = re.compile("\x1b\\[[0-9;]{0,20}m|[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class InputError(ValueError):
    """Something that the user gave cannot be used, so there is no result.

    mtool raises it for an impossible value, an unknown name or a file that it cannot read. It is a `ValueError`.
    `str(error)` gives the text, followed by a sentence for each remedy with the Python keyword to use.

    Attributes
    ----------
    text
        What is wrong, without the remedies. Control characters are removed, and a very long text loses its middle.
        The wording may change between releases.
    remedies
        A `Remedy` for each option that would settle the problem. There may be none.

    Examples
    --------
    >>> import mtool_core as mt
    >>> try:
    ...     mt.estimate(tmax=-5)
    ... except mt.InputError as error:
    ...     print(error.text)
    tmax is -5, but must be above 0 and at most 600 yr.

    >>> error = InputError("The growth curve did not converge.", Remedy("hold t0 at 0", "fix_t0", 0))
    >>> print(error)
    The growth curve did not converge. To hold t0 at 0, use fix_t0=0.
    >>> error.remedies[0].option
    'fix_t0'
    """

    def __init__(self, text: str = "", *remedies: Remedy) -> None:
        super().__init__(text)
        self.text = shortened(printable(text))
        self.remedies = remedies

    def __str__(self) -> str:
        return printable(with_remedies(self.text, self.remedies))

    def within(self, before: str, after: str = "") -> "InputError":
        """Return a new `InputError` with the same remedies, and with more context before and after the text.

        Examples
        --------
        >>> print(InputError("k is missing.").within("Row 3: "))
        Row 3: k is missing.
        """
        return InputError(f"{before}{self.text}{after}", *self.remedies)


class UnknownName(InputError):
    """The error for a name that is not one of the possible choices."""


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    """Return the error for a name that is not in `known`. It lists all the choices, or the nearest of many."""
    names = list(known)
    text = f"Unknown {what} {quote(name)}."
    if len(names) <= _MOST_CHOICES_LISTED:
        return UnknownName(f"{text} Choose from {', '.join(names)}.")
    nearest = difflib.get_close_matches(name[:_LONGEST_COMPARED_NAME], names, cutoff=0.5)
    if nearest:
        text += f" Did you mean {join(nearest, 'or')}?"
    return UnknownName(text)


def quote(text: object, limit: int = 60) -> str:
    """Return a user's text for a message: in quotes, on one line, and cut to `limit` characters."""
    if isinstance(text, int) and text.bit_length() > _MOST_INTEGER_BITS:
        return "a number of over a thousand digits"
    line = " ".join(printable(str(text)).split())
    if len(line) > limit:
        line = line[: limit - 1] + "…"
    return f'"{line}"'


def titled(name: str) -> str:
    """Return the name of a method, a curve or a command in quotation marks, so that it stands apart in a sentence."""
    return f"“{name}”"


def join(words: Iterable[str], conjunction: str = "and") -> str:
    """Return the words as a list in a sentence, as in `a, b and c`."""
    listed = list(words)
    if not listed:
        return ""
    if len(listed) == 1:
        return listed[0]
    return f"{', '.join(listed[:-1])} {conjunction} {listed[-1]}"


def first_few(words: Sequence[str], most: int = 8) -> str:
    """Return the first `most` words and a count of the others, as in `a, b and 5 more`."""
    if len(words) <= most:
        return join(words)
    return join([*words[:most], f"{len(words) - most:,} more"])


def rows_named(rows: Iterable[float], most: int = 10) -> str:
    """Return row numbers for a message, in order, as in `row 3` or `rows 3, 8 and 21`."""
    numbers = [f"{row:.0f}" for row in sorted(set(rows))]
    return f"{plural(len(numbers), 'row')} {first_few(numbers, most)}"


def plural(count: int, noun: str) -> str:
    """Return the noun in the form that suits this count, as in `column` or `columns`."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, as in `1 stock` or `2,000 stocks`."""
    return f"{count:,} {plural(count, noun)}"


def capitalized(text: str) -> str:
    """Return the text with a capital first letter. Unlike `str.capitalize`, this leaves the rest as it is."""
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """Return the text without control characters. Tabs and line feeds stay."""
    return CONTROL.sub("", text)


def shortened(text: str) -> str:
    """Return the text, cut to `LONGEST_MESSAGE` characters.

    The start names the cause and the end says what to do, so the middle is removed.
    """
    if len(text) <= LONGEST_MESSAGE:
        return text
    ending = f" … {text[-_KEPT_ENDING:]}"
    return text[: LONGEST_MESSAGE - len(ending)] + ending
