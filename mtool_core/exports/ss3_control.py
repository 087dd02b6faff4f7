"""A Stock Synthesis model's control file, with M in place."""

import difflib
from collections.abc import Sequence
from typing import NamedTuple

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, printable, unknown
from mtool_core.base.notices import Notice, ranked
from mtool_core.base.printing import printed
from mtool_core.base.remedies import Remedy
from mtool_core.exports import ss3
from mtool_core.exports.matrices import RESIDUAL_ONLY, each_at_age
from mtool_core.exports.text import numbers, require_spread
from mtool_core.schedules.over_time import varies
from mtool_core.ss3 import control as c
from mtool_core.ss3.control import Biology, read_control
from mtool_core.ss3.editing import Editor
from mtool_core.ss3.model import TYPE_6, Sex, Ss3Model, require_growth, sexes_of
from mtool_core.ss3.stream import Stream, line_of

KINDS = {"prior": "The prior", "at-age": "M at age", "lorenzen": "Lorenzen option"}
_TIED = "-3 3 0 0 99 0 -3"


class Written(NamedTuple):
    content: bytes
    changes: str  # the changed lines, as a unified diff
    sexes: dict[str, Sex]  # as read back from the new file
    warnings: list[Notice]

    def __repr__(self) -> str:
        return printed(
            f"A control file, in .content, with these changes:\n{self.changes.rstrip()}", None, self.warnings
        )


class _New(NamedTuple):
    """What M is to be."""

    m_type: int
    lines: (
        list[tuple[str, str]] | None
    )  # the values after the type, each line with its comment; None keeps them
    rows: dict[Biology, str]  # the first seven values of each group's M row


def write_control(model: Ss3Model, results: list[Result], kind: str) -> Written:
    if kind not in KINDS:
        raise unknown("kind of M", kind, KINDS)
    said: list[Notice] = []
    if len(results) > model.data.sexes:
        results = results[:1]
        said.append(Notice("format", "two_sexes", "The model has one sex, so it gets the females' M."))
    new = {"prior": _prior, "at-age": _at_age, "lorenzen": _lorenzen}[kind](model, results, said)
    text = _edited(model, new, said)
    if model.control.groups[-1].pattern > 1:
        said.append(_note("Every growth pattern gets the same curve or prior."))
    if model.reads_par:
        said.append(
            _warning(
                "The starter file reads ss3.par, which overrides these values. Set its third value to 0."
            )
        )
    content = text.encode("latin-1")
    again = sexes_of(read_control(Stream(model.name, content), model.data), model.data, [])
    old, now = (
        one.encode("latin-1").decode(errors="replace").split("\n") for one in (model.control.text, text)
    )
    changes = difflib.unified_diff(old, now, model.name, "new", n=0, lineterm="")
    return Written(content, "".join(printable(line) + "\n" for line in changes), again, ranked(said))


def _warning(text: str) -> Notice:
    return Notice("format", "", text)


def _note(text: str) -> Notice:
    return Notice.note("format", "", text)


def _of(results: list[Result], group: Biology) -> Result:
    return results[-1 if group.male else 0]


def _prior(model: Ss3Model, results: list[Result], said: list[Notice]) -> _New:
    """A Lorenzen model keeps its shape. Any other M becomes a constant."""
    if model.m_type not in (c.LORENZEN, c.LORENZEN_MEAN):
        return _New(c.CONSTANT, [], _rows(model, results, said))
    ages = " to ".join(f"{value.number:g}" for value in model.control.m_values)
    said.append(
        _warning(
            f"Your model has a Lorenzen curve, which mtool does not change. So the prior is for M at age {ages}. "
            "Check that this is an adult age."
        )
    )
    if model.m_type == c.LORENZEN_MEAN:
        said.append(_note(TYPE_6))
    return _New(model.m_type, None, _rows(model, results, said))


def _at_age(model: Ss3Model, results: list[Result], said: list[Notice]) -> _New:
    if varies(results[0].analysis.curve):
        said.append(RESIDUAL_ONLY)
    schedules = dict(
        zip(results, each_at_age(results, said, (0, model.ages[-1]), model.data.step), strict=True)
    )
    lines = [
        (
            numbers(*schedules[_of(results, group)].m),
            f"M at ages 0 to {model.data.nages}, {ss3.whose(group.male, group.pattern)}",
        )
        for group in model.control.groups
    ]
    return _New(c.AT_AGE, lines, {})


def _lorenzen(model: Ss3Model, results: list[Result], said: list[Notice]) -> _New:
    """Always type 2. The reference age is the user's, or else the model's, or else the one that suits the prior."""
    require_growth(model)
    choices, step = results[0].curve_choices, model.data.step
    said += [
        text
        for text in ss3.own_curve_warnings(results[0])
        if text.field != "model" or choices.model != ("lorenzen",) or varies(choices)
    ]
    if choices.scale_age is not None:
        age = ss3.in_steps(choices.scale_age, step, model.ages[-1])
    elif model.m_type == c.LORENZEN and not (choices.scale_ages or choices.scale_length):
        age = int(model.control.m_values[0].number)
        said.append(_warning(f"The model keeps its reference age, {age}. Check that this is an adult age."))
    else:
        age = ss3.equivalent_age(results[0], step, model.ages[-1])
        said.append(
            _note(
                f"The reference age is {age}, because M at that age is closest to the mean of the scaled curve."
            )
        )
    if (young := model.control.growth_ages[0]) > 0:
        said.append(_note(ss3.linear_growth(f"age {young:g}")))
    return _New(
        c.LORENZEN, [(str(age), "reference age for Lorenzen M")], _rows(model, results, said, targets=True)
    )


def _rows(
    model: Ss3Model, results: list[Result], said: list[Notice], targets: bool = False
) -> dict[Biology, str]:
    """With `targets`, a typed target M is fixed in place of the prior."""
    fixed = {result: result.curve_choices.target_m if targets else None for result in results}
    for result in (result for result in results if fixed[result] is None):
        require_spread(result)
    said += by_sex(results, lambda result: [] if fixed[result] else result.final.warnings)
    if any(not fixed[result] and result.direct for result in results):
        text = "This is a posterior, which already includes the stock's data. If the model fits the same data, they count twice."
        said.append(Notice("weak", "update_with", text))
    control, female = model.control, results[0]
    first = next(iter(control.groups[0].m), None)
    estimated = first is not None and first.phase > 0
    if not fixed[female] and not estimated and not female.analysis.export.fix_m:
        said.append(
            Notice(
                "format",
                "fix_m",
                "The model had M fixed, but will now estimate it.",
                Remedy("keep M fixed, at the median of the prior", "fix_m", True),
            )
        )
    rows = {}
    for group in control.groups:
        result, old = _of(results, group), next(iter(group.m), None)
        phase = -2 if female.analysis.export.fix_m else old.phase if old and old.phase > 0 else 2
        alike = result is female or ss3.centre(result, fixed[result]) == ss3.centre(female, fixed[female])
        may_tie = len(results) == 1 or (old is not None and old.is_tied)
        if group is control.groups[0]:
            rows[group] = ss3.direct_values(result, fixed[result], phase)
        elif control.offsets > 1:
            tied = alike and (may_tie or not group.male)
            rows[group] = (
                _TIED
                if tied
                else ss3.offset_values(female, result, fixed[female], fixed[result], phase, said)
            )
        else:
            tied = group.male and alike and may_tie and not (old and old.varies)
            rows[group] = _TIED if tied else ss3.direct_values(result, fixed[result], phase)
    return rows


def _edited(model: Ss3Model, new: _New, said: list[Notice]) -> str:
    control, editor = model.control, Editor(model.control.text)
    editor.replace([control.m_type], [str(new.m_type)])
    texts = [text for line, _ in new.lines or () for text in line.split()]
    if new.lines is not None and new.m_type == model.m_type:
        editor.replace(control.m_values, texts)
    elif new.lines is not None:
        editor.remove(control.m_values)
        editor.add_after(control.m_type, [f" {line} # {comment}" for line, comment in new.lines])
        said.append(
            _note(
                f"natM_type changes from {model.m_type} ({c.M_TYPES[model.m_type]}) to {new.m_type} ({c.M_TYPES[new.m_type]})."
            )
        )
    for group in control.groups:
        _edit_rows(editor, model, new, group, said)
    return editor.edited()


def _edit_rows(editor: Editor, model: Ss3Model, new: _New, group: Biology, said: list[Notice]) -> None:
    """A row that stays keeps its last seven values, on which the rows of its time-varying parameters depend."""
    values, label = new.rows.get(group), ss3.label(new.m_type, group.male, group.pattern)
    kept: Sequence[c.Row] = group.m[:1] if values else []
    same_meaning = model.m_type not in (c.BREAKS, c.MAUNDER)
    for row in group.m:
        if row.varies_within_bounds or (row.varies and not (row in kept and same_meaning)):
            why = (
                "in a way that depends on its bounds"
                if row.varies_within_bounds
                else f"and natM_type {new.m_type} has no such row"
            )
            raise InputError(
                f"{model.name}, line {line_of(model.control.text, row.values[0].start)}: this M varies in time, {why}. "
                "Remove its blocks, deviations or link, and their rows, first."
            )
        if row not in kept:
            editor.remove(row.values)
    if values and kept:
        if not (values == _TIED and kept[0].is_tied):
            editor.replace(kept[0].values[:7], values.split())
        if new.m_type != model.m_type:
            editor.relabel(kept[0].values[-1], label)
        if kept[0].varies:
            said.append(
                _warning(
                    "M varies in time, and only its base value is changed. Check the rows of its blocks or deviations."
                )
            )
    elif values:
        editor.add_before(group.growth[0].values[0], [f" {values}{' 0' * 7} # {label}"])
    if len(group.m) != bool(values):
        said.append(_note("The number of parameters changes, so an old ss3.par no longer fits the model."))
