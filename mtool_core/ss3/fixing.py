"""A control file in which M is fixed, so that a value really takes effect.

Every line of M gets a negative phase, and bounds that include its value. The other lines of a group, such as later breaks
or growth patterns, keep their ratios to the first. For M that varies in time:

| Variation                       | What is done                                     |
| ------------------------------- | ------------------------------------------------ |
| Blocks that replace M           | Each gets the same fixed value as the base line  |
| Other blocks, or an environmental link | Their lines are fixed, so their effect stays as it is |
| Yearly deviations               | They are not estimated, and so are 0             |
| A trend                         | It is refused, because its last value is another M |
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.ss3.control import (
    AT_AGE,
    BY_SEASON,
    CHAINED_OFFSETS,
    COLUMNS,
    NO_OFFSETS,
    Biology,
    Control,
    Row,
)
from mtool_core.ss3.editing import Editor
from mtool_core.ss3.later_rows import block_count, parameter_lines_below, short_rows_of
from mtool_core.ss3.stream import comment_after, line_of

_BLOCK_REPLACES = 2  # Block_Fxn
_FIXED_PHASE = -3


class Change(NamedTuple):
    """By how much M is to change in one run.

    Attributes
    ----------
    female
        The factor by which the females' M is multiplied.
    male
        That of the males, or None to leave the males' lines as they are.
    """

    female: float
    male: float | None


def with_fixed_m(control: Control, changes: Sequence[Change]) -> tuple[list[str], list[Notice]]:
    """Return the text of the control file for each change, and messages on what else had to change. natM_type must not be 5."""
    m_type = control.m_type.number
    if m_type in (AT_AGE, BY_SEASON):
        return [_scaled_at_age(control, change) for change in changes], []
    runs = [_new_inits(control, change) for change in changes]
    texts, messages = [], []
    for inits in runs:
        editor = Editor(control.text)
        for position, init in inits.items():
            # All runs get the same bounds, because a beta prior depends on them.
            fixer = _Fixer(
                editor, control, init, [other[position] for other in runs], _is_offset(control, position)
            )
            messages += fixer.fix(control.rows[position])
        messages += _keep_a_parameter_in_phase_1(
            editor, control, [control.rows[position] for position in inits]
        )
        texts.append(editor.edited())
    return texts, list(dict.fromkeys(messages))


def _text(value: float) -> str:
    return f"{value:.6g}"


def _scaled_at_age(control: Control, change: Change) -> str:
    editor = Editor(control.text)
    ages = len(control.m_values) // len(control.groups)
    for number, group in enumerate(control.groups):
        factor = change.male if group.male else change.female
        values = control.m_values[number * ages : (number + 1) * ages]
        editor.replace(values, [_text(value.number * (factor or 1)) for value in values])
    return editor.edited()


def _is_offset(control: Control, position: int) -> bool:
    """Return whether the line at this position holds a log ratio, and not M."""
    first_lines = control.groups[0].m[:1] if control.offsets == CHAINED_OFFSETS else control.groups[0].m
    return control.offsets != NO_OFFSETS and control.rows[position] not in first_lines


def _new_inits(control: Control, change: Change) -> dict[int, float]:
    """Return the new INIT of each line of M that is to be fixed, by its position in `control.rows`."""
    inits = {}
    for group in control.groups:
        if group.male and change.male is None:
            continue
        for line, row in enumerate(group.m):
            position = control.rows.index(row)
            if _is_offset(control, position):
                inits[position] = _new_offset(control, group, line, change)
            else:
                inits[position] = _new_m(control, group, line, change)
    return inits


def _new_offset(control: Control, group: Biology, line: int, change: Change) -> float:
    """The males' offsets from the females change if the sexes do not change alike. Every other offset stays."""
    is_from_females = group.male and (line == 0 or control.offsets != CHAINED_OFFSETS)
    shift = math.log(change.male / change.female) if is_from_females and change.male else 0
    return round(group.m[line].init + shift, 12) + 0  # the 0 turns -0.0 into 0.0


def _new_m(control: Control, group: Biology, line: int, change: Change) -> float:
    row = group.m[line]
    if not group.male or change.male is None:
        return row.init * change.female
    follows_females = row.is_tied or row.init < 0
    if not follows_females:
        return row.init * change.male
    if math.isclose(change.male, change.female):
        return row.init
    return control.groups[group.pattern - 1].m[line].init * change.male


class _Fixer(NamedTuple):
    """Fixes one line of M at `init`, and the lines that make it vary in time. `in_all_runs` holds its INIT in each run."""

    editor: Editor
    control: Control
    init: float
    in_all_runs: list[float]
    is_offset: bool

    def fix(self, row: Row) -> list[Notice]:
        if row.is_tied and not any(self.in_all_runs) and not row.varies:
            return []
        self._set_value(row)
        if not row.varies:
            return []
        if row.number("Block") < 0 or row.varies_within_bounds:
            raise self._refusal(
                row,
                "this M varies in time in a way that mtool does not support. You can make M constant: "
                "set Block, env_var and dev_link to 0 in that line, and delete its time-varying parameter lines",
            )
        messages = []
        if row.number("Block") or row.number("env_var"):
            messages += self._fix_short_rows(row)
        if row.number("dev_link"):
            messages += self._switch_off_deviations(row)
        return messages

    def _set_value(self, row: Row) -> None:
        low, high = row.number("LO"), row.number("HI")
        lowest, highest = min(self.in_all_runs), max(self.in_all_runs)
        if lowest <= low and any(self.in_all_runs):
            low = lowest - 1 if self.is_offset or lowest <= 0 else lowest / 2
        if highest >= high and any(self.in_all_runs):
            high = highest + 1 if self.is_offset or highest <= 0 else highest * 2
        self.editor.replace(row.values[:3], list(map(_text, (low, high, self.init))))
        self._set_negative(row, "PHASE")

    def _set_negative(self, row: Row, column: str) -> None:
        if row.number(column) >= 0:
            self.editor.replace(
                [row.values[COLUMNS.index(column)]], [f"{-row.number(column) or _FIXED_PHASE:g}"]
            )

    def _fix_short_rows(self, row: Row) -> list[Notice]:
        replaces = row.number("Block") > 0 and row.number("Block_Fxn") == _BLOCK_REPLACES
        short_rows = short_rows_of(self.control, row)
        if short_rows is None:
            # A line that the program generates for a block that replaces M is a copy of the base line.
            if not (self.control.generates_rows and replaces and not row.number("env_var")):
                raise self._refusal(
                    row,
                    "this M varies in time, and mtool cannot find its time-varying parameter lines. "
                    "Run the model once in Stock Synthesis, and then give mtool the folder with the new control.ss_new",
                )
            short_rows = []
        blocks = block_count(self.control, row)
        for number, short_row in enumerate(short_rows):
            if replaces and number < blocks:
                self._set_value(short_row)
            else:
                self._set_negative(short_row, "PHASE")
        if replaces:
            text = (
                "In your model, M differs in some blocks of years. In the new runs, mtool removed these differences, "
                "so those blocks have the same M as the other years."
            )
        else:
            text = (
                "In your model, time blocks or an environmental link change M in some years. "
                "The runs that mtool wrote keep these changes, fixed at their present size. "
                "In those years, M therefore differs from the value that you chose for the run."
            )
        return [Notice("format", "", text)]

    def _switch_off_deviations(self, row: Row) -> list[Notice]:
        self._set_negative(row, "dev_PH")
        if not (row.number("Block") or row.number("env_var")):
            for short_row in short_rows_of(self.control, row) or ():  # nothing informs their SD any more
                self._set_negative(short_row, "PHASE")
        text = "In your model, M has yearly deviations. In the runs they are not estimated, so M is the same in every year."
        return [Notice("format", "", text)]

    def _refusal(self, row: Row, reason: str) -> InputError:
        line = line_of(self.control.text, row.values[0].start)
        return InputError(
            f"mtool cannot hold the M in line {line} of the control file at a fixed value, because {reason}."
        )


def _keep_a_parameter_in_phase_1(editor: Editor, control: Control, fixed: list[Row]) -> list[Notice]:
    """The program stops if no parameter is estimated in phase 1. If only M was, R0 or the next parameter moves there."""
    if not any(row.phase in (0, 1) for row in fixed):
        return []
    later = [row for row in parameter_lines_below(control) if len(row.values) == len(COLUMNS)]
    estimated = [row for row in (*control.rows, *later) if row.is_estimated and row not in fixed]
    if not estimated or any(row.phase == 1 for row in estimated):
        return []
    moved = min(
        estimated, key=lambda row: ("R0" not in comment_after(control.text, row.values[-1]), row.phase)
    )
    editor.replace([moved.values[COLUMNS.index("PHASE")]], ["1"])
    text = (
        "In your model, M is the only parameter that is estimated in phase 1. The new runs hold M constant, "
        "but Stock Synthesis needs a parameter in that phase. So, in the new runs, mtool moved the parameter in line "
        f"{line_of(control.text, moved.values[0].start)} of the control file to phase 1."
    )
    return [Notice.note("format", "", text)]
