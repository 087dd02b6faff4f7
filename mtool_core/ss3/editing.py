"""Changing some values of a file, and keeping every other byte."""

import re
from collections.abc import Sequence

from mtool_core.ss3.stream import Value

_REST_OF_LINE = re.compile(r"[ \t]*(#[^\r\n]*)?(\r\n?|\n|\Z)")


class Editor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.newline = found[0] if (found := re.search(r"\r\n?|\n", text)) else "\n"
        self._edits: list[tuple[int, int, str]] = []

    def _line_start(self, place: int) -> int | None:
        """Where the line begins, if nothing stands before `place` in it."""
        start = max(self.text.rfind("\n", 0, place), self.text.rfind("\r", 0, place)) + 1
        return None if self.text[start:place].strip(" \t") else start

    def replace(self, values: Sequence[Value], texts: Sequence[str]) -> None:
        for value, text in zip(values, texts, strict=True):
            if float(text) != value.number:
                self._edits.append((value.start, value.end, text))

    def relabel(self, last: Value, label: str) -> None:
        """Replace the comment after a row, if it has one."""
        if (rest := _REST_OF_LINE.match(self.text, last.end)) and rest[1]:
            self._edits.append((*rest.span(1), f"# {label}"))

    def remove(self, values: Sequence[Value]) -> None:
        """A line that holds nothing else goes with them, comment and all."""
        runs: list[list[int]] = []
        for value in values:
            if runs and not self.text[runs[-1][1] : value.start].strip(" \t"):
                runs[-1][1] = value.end
            else:
                runs.append([value.start, value.end])
        for start, end in runs:
            line, rest = self._line_start(start), _REST_OF_LINE.match(self.text, end)
            self._edits.append((line, rest.end(), "") if line is not None and rest else (start, end, ""))

    def add_after(self, value: Value, lines: Sequence[str]) -> None:
        added = "".join(line + self.newline for line in lines)
        if added and (rest := _REST_OF_LINE.match(self.text, value.end)):
            self._edits.append((rest.end(), rest.end(), added))
        elif added:
            self._edits.append((value.end, value.end, self.newline + added))

    def add_before(self, value: Value, lines: Sequence[str]) -> None:
        added, start = "".join(line + self.newline for line in lines), self._line_start(value.start)
        self._edits.append(
            (value.start, value.start, self.newline + added) if start is None else (start, start, added)
        )

    def edited(self) -> str:
        pieces, at = [], 0
        for start, end, text in sorted(self._edits, key=lambda edit: edit[:2]):
            pieces += [self.text[at:start], text]
            at = end
        return "".join([*pieces, self.text[at:]])
