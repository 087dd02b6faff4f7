"""The parameter lines that stand below those of M, growth and maturity.

Which lines a file has there depends on many settings. So these are not read value by value, but are known by their
length: a full line has 14 values, and a short one, which makes a parameter vary in time, has 7.
"""

import re
from collections.abc import Iterator

from mtool_core.ss3.control import COLUMNS, PARAMETER_COLUMNS, Control, Row
from mtool_core.ss3.editing import Editor
from mtool_core.ss3.stream import Value, comment_after

_LINE = re.compile(r"[^\r\n]+")
_WORD = re.compile(r"\S+")
_ROWS_OF_A_TREND = 3
_ROWS_OF_DEVIATIONS = 2  # their SD and their autocorrelation
_LINK_WITH_TWO_ROWS = 4
_TO_BE_GENERATED = -12345  # as LO, this asks the program to make the line itself


def lines_below(control: Control) -> Iterator[list[Value]]:
    """Yield the values of each line of numbers below the last of `control.rows`."""
    for line in _LINE.finditer(control.text, control.rows[-1].values[-1].end):
        end = line.start() + len(line[0].partition("#")[0])
        words = list(_WORD.finditer(control.text, line.start(), end))
        try:
            values = [Value(float(word[0]), word.start(), word.end()) for word in words]
        except ValueError:
            continue
        if values:
            yield values


def parameter_lines_below(control: Control) -> list[Row]:
    """Return the later lines that look like parameters: 7 or 14 values, with INIT between LO and HI."""
    rows = [
        Row(values)
        for values in lines_below(control)
        if len(values) in (len(PARAMETER_COLUMNS), len(COLUMNS))
    ]
    return [row for row in rows if row.number("LO") <= row.init <= row.number("HI") != row.number("LO")]


def short_rows_of(control: Control, wanted: Row) -> list[Row] | None:
    """Return the short lines of a parameter that varies in time, or None if they cannot be found with certainty.

    Those of its blocks or its trend come first, then those of its environmental link, and then those of its deviations.
    """
    if control.generates_rows:
        return None
    short_rows = _short_rows(control)
    first = sum(_count(control, row) for row in control.rows[: control.rows.index(wanted)])
    rows = short_rows[first : first + _count(control, wanted)]
    labels = [comment_after(control.text, row.values[-1]) for row in rows]
    has_another_label = any("_GP_" in label and "NatM" not in label for label in labels)
    if len(rows) < _count(control, wanted) or has_another_label:
        return None
    return None if any(row.number("LO") == _TO_BE_GENERATED for row in rows) else rows


def _short_rows(control: Control) -> list[Row]:
    """Return the first run of short lines, which are those of biology if any of it varies in time."""
    short_rows = []
    for values in lines_below(control):
        if len(values) == len(PARAMETER_COLUMNS):
            short_rows.append(Row(values))
        elif short_rows or len(values) != len(COLUMNS):
            break
    return short_rows


def copy_blocks(editor: Editor, control: Control, source: Row, target: Row) -> bool:
    """Give a later line, which is constant in time, the time blocks of `source`. Return whether that was possible."""
    if source.number("Block") <= 0 or source.number("env_var") or source.number("dev_link"):
        return False
    if not control.generates_rows:
        copies, every_row = short_rows_of(control, source), _short_rows(control)
        rows_before = sum(_count(control, row) for row in control.rows[: control.rows.index(target)])
        if not copies or len(every_row) < rows_before:
            return False
        lines = [
            f" {control.text[row.values[0].start : row.values[-1].end]} # NatM of males, block {number}"
            for number, row in enumerate(copies, start=1)
        ]
        editor.add_after(every_row[rows_before - 1].values[-1], lines)
    editor.replace(target.values[-2:], [f"{value.number:g}" for value in source.values[-2:]])
    return True


def block_count(control: Control, row: Row) -> int:
    """Return the number of blocks that a parameter has."""
    pattern = int(row.number("Block"))
    return control.blocks[pattern - 1] if 0 < pattern <= len(control.blocks) else 0


def _count(control: Control, row: Row) -> int:
    count = _ROWS_OF_A_TREND if row.number("Block") < 0 else block_count(control, row)
    if row.number("env_var"):
        count += 2 if abs(row.number("env_var")) // 100 == _LINK_WITH_TWO_ROWS else 1
    if row.number("dev_link"):
        count += _ROWS_OF_DEVIATIONS
    return count
