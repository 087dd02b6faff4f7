"""Changing some values of a file, and keeping every other byte."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mtool_core.ss3.stream import LINE_BREAK, Value

# The end of a line that has no more values: spaces, perhaps a comment, and the line break.
_REST_OF_LINE = re.compile(r"[ \t]*(?P<comment>#[^\r\n]*)?(\r\n?|\n|\Z)")


class _Edit(NamedTuple):
    """`text[start:end]` of the original becomes `new_text`."""

    start: int
    end: int
    new_text: str


class Editor:
    """A list of changes to a file. They are made together by `edited`, so the places of values stay valid until then.

    Attributes
    ----------
    text
        The original file.
    newline
        The file's own line break, which new lines also get.

    Examples
    --------
    >>> from mtool_core.ss3.stream import Stream
    >>> stream = Stream("control.ss", b"0.05 0.60 0.2 # NatM")
    >>> editor = Editor(stream.text)
    >>> editor.replace(stream.values(3, "LO, HI and INIT"), ["0.01", "0.6", "0.18"])
    >>> editor.edited()
    '0.01 0.60 0.18 # NatM'
    """

    def __init__(self, text: str) -> None:
        self.text = text
        first_break = LINE_BREAK.search(text)
        self.newline = first_break[0] if first_break else "\n"
        self._edits: list[_Edit] = []

    def replace(self, values: Sequence[Value], texts: Sequence[str]) -> None:
        """Put each text in the place of its value. A number that does not change stays as it was written."""
        for value, text in zip(values, texts, strict=True):
            if float(text) != value.number:
                self._edits.append(_Edit(value.start, value.end, text))

    def replace_text(self, start: int, end: int, text: str) -> None:
        """Put a text in the place of `self.text[start:end]`."""
        self._edits.append(_Edit(start, end, text))

    def relabel(self, last: Value, label: str) -> None:
        """Replace the comment after `last`, the last value of a line. A line without a comment gets none."""
        rest = _REST_OF_LINE.match(self.text, last.end)
        if rest and rest["comment"]:
            self._edits.append(_Edit(rest.start("comment"), rest.end("comment"), f"# {label}"))

    def remove(self, values: Sequence[Value]) -> None:
        """Remove values. A line that holds no other value is removed whole, with its comment."""
        for start, end in self._spans_of_neighbours(values):
            line_start = self._line_start(start)
            rest = _REST_OF_LINE.match(self.text, end)
            if line_start is not None and rest:
                self._edits.append(_Edit(line_start, rest.end(), ""))
            else:
                self._edits.append(_Edit(start, end, ""))

    def add_after(self, value: Value, lines: Sequence[str]) -> None:
        """Add lines below the line of `value`. If more values follow it there, the line is split."""
        if not lines:
            return
        rest = _REST_OF_LINE.match(self.text, value.end)
        if rest:
            self._insert(rest.end(), self._joined(lines))
        else:
            self._insert(value.end, self.newline + self._joined(lines))

    def add_before(self, value: Value, lines: Sequence[str]) -> None:
        """Add lines above the line of `value`. If other values stand before it there, the line is split."""
        line_start = self._line_start(value.start)
        if line_start is not None:
            self._insert(line_start, self._joined(lines))
        else:
            self._insert(value.start, self.newline + self._joined(lines))

    def edited(self) -> str:
        """Return the file with all the changes made."""
        pieces = []
        copied_to = 0
        for edit in sorted(self._edits, key=lambda edit: (edit.start, edit.end)):
            pieces += [self.text[copied_to : edit.start], edit.new_text]
            copied_to = edit.end
        pieces.append(self.text[copied_to:])
        return "".join(pieces)

    def _insert(self, place: int, text: str) -> None:
        self._edits.append(_Edit(place, place, text))

    def _joined(self, lines: Sequence[str]) -> str:
        return "".join(line + self.newline for line in lines)

    def _is_blank(self, start: int, end: int) -> bool:
        return not self.text[start:end].strip(" \t")

    def _line_start(self, place: int) -> int | None:
        """Return where the line begins, or None if something stands before `place` in it."""
        start = max(self.text.rfind("\n", 0, place), self.text.rfind("\r", 0, place)) + 1
        return start if self._is_blank(start, place) else None

    def _spans_of_neighbours(self, values: Sequence[Value]) -> list[tuple[int, int]]:
        """Return the start and end of each set of values that stand side by side on a line."""
        spans: list[tuple[int, int]] = []
        for value in values:
            if spans and self._is_blank(spans[-1][1], value.start):
                start, _ = spans.pop()
            else:
                start = value.start
            spans.append((start, value.end))
        return spans
