"""A Stock Synthesis model's control file, with a new M in place.

| Kind       | natM_type                         | Values after natM_type            | NatM lines             |
| ---------- | --------------------------------- | --------------------------------- | ---------------------- |
| `prior`    | 0, but a Lorenzen type is kept    | None, or the reference ages       | One for each group     |
| `at-age`   | 3                                 | M at ages 0 to Nages, by group    | None                   |
| `lorenzen` | 2                                 | The reference age, in steps       | One for each group     |

A group is one sex of one growth pattern. `_values_of_group` decides whether its line holds M or an offset, or is tied
to the females' line. The module `ss3` gives the number in each column.
"""

import difflib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, printable, unknown
from mtool_core.base.notices import Notice, ranked
from mtool_core.base.printing import printed
from mtool_core.base.remedies import Remedy
from mtool_core.exports import ss3, ss3_lorenzen
from mtool_core.exports.matrices import RESIDUAL_ONLY, each_at_age
from mtool_core.exports.text import numbers, require_spread
from mtool_core.schedules.over_time import varies
from mtool_core.ss3.control import (
    AT_AGE,
    BREAKS,
    CONSTANT,
    LORENZEN,
    LORENZEN_MEAN,
    M_TYPES,
    MAUNDER,
    NO_OFFSETS,
    PARAMETER_COLUMNS,
    Biology,
    Control,
    Row,
    read_control,
)
from mtool_core.ss3.editing import Editor
from mtool_core.ss3.later_rows import copy_blocks
from mtool_core.ss3.model import Sex, Ss3Model, require_growth, sexes_of, with_fit
from mtool_core.ss3.remarks import TYPE_6
from mtool_core.ss3.stream import Stream, line_of

# The kinds of M that can be written, with their labels.
KINDS = {"prior": "The prior", "at-age": "M at age", "lorenzen": "Lorenzen option"}
_SUSPECT_FACTOR = 3


class Written(NamedTuple):
    """A Stock Synthesis control file with a new M in place, as `write_ss3` returns it.

    Nothing is saved, and the model's own files are not changed. Read `changes` and `warnings`, and then save the file
    with `Path("new.ss").write_bytes(written.content)`. mtool does not run Stock Synthesis on the new file.

    Attributes
    ----------
    content : bytes
        The whole new control file. Only the lines of M differ from the original. Everything else is kept, with its
        comments, encoding and line breaks.
    changes : str
        The changed lines, as a unified diff: an old line starts with "-", and a new line with "+". It is empty if
        nothing changed.
    sexes : dict of Sex
        The life history, M (1/yr) and prior under "female", and under "male" if the model has two sexes. They are
        read back from the new file with offsets applied, so they show what the file really says.
    warnings : list of Notice
        What to check before you run the model, and notes on what was changed. The most serious come first.
    starter : bytes or None
        A changed starter file, if the model's own reads the par file and so would ignore the new M. Otherwise None.

    Examples
    --------
    The example model has M fixed at 0.2 and 0.25. Maximum ages of 30 and 20 give 5.4/30 and 5.4/20.

    >>> import mtool_core as mt
    >>> written = mt.write_ss3("examples/model", "prior", tmax=30, male={"tmax": 20})
    >>> written.sexes["female"].m, written.sexes["male"].m
    (0.18, 0.27)
    >>> for line in written.changes.splitlines():
    ...     if "Fem_GP_1" in line:
    ...         print(line)
    - 0.05 0.6 0.2 0.2 0.8 0 -3 0 0 0 0 0 0 0 # NatM_uniform_Fem_GP_1
    + 0.018 0.66096 0.18 -1.7148 0.31 3 2 0 0 0 0 0 0 0 # NatM_uniform_Fem_GP_1
    >>> print(written.warnings[0])
    M was fixed in your control file. With the new control file, Stock Synthesis will estimate M.
    """

    content: bytes
    changes: str
    sexes: dict[str, Sex]
    warnings: list[Notice]
    starter: bytes | None = None

    def __repr__(self) -> str:
        return printed(
            f"A control file, in .content, with these changes:\n{self.changes.rstrip()}", None, self.warnings
        )


class _SettingLine(NamedTuple):
    """A line that follows natM_type."""

    values: str
    comment: str


class _NewM(NamedTuple):
    """What the new file is to say about M."""

    m_type: int
    settings: list[_SettingLine] | None  # None keeps the old values after natM_type
    natm_values: dict[Biology, str]  # LO to PHASE of each group's NatM line; empty if there are no such lines


# The M (1/yr) at which each result is fixed, or None where it gets its prior.
_FixedM = dict[Result, float | None]


def write_control(model: Ss3Model, results: list[Result], kind: str) -> Written:
    """Return the model's control file with the M of `results` in place. `kind` is one of `KINDS`."""
    if kind not in KINDS:
        raise unknown("kind of M", kind, KINDS)
    warnings: list[Notice] = []
    if len(results) > model.data.sexes:
        results = results[:1]
        warnings.append(
            Notice(
                "format",
                "two_sexes",
                "The model has only one sex, so mtool wrote the M of females into it. The M of males was not used.",
            )
        )

    if kind == "prior":
        new_m = _as_prior(model, results, warnings)
    elif kind == "at-age":
        new_m = _as_m_at_age(model, results, warnings)
    else:
        new_m = _as_lorenzen(model, results, warnings)
    content = _edited_text(model, new_m, warnings).encode("latin-1")

    if model.control.groups[-1].pattern > 1:
        warnings.append(
            _note(
                "The model has several growth patterns. mtool wrote the same M curve or prior for all of them."
            )
        )
    if model.reads_par:
        text = (
            "Stock Synthesis will ignore the new M in the control file, because your starter file tells it to read "
            "the parameters from the par file. To correct this, set init_values_src to 0 in starter.ss."
        )
        warnings.append(_warning(text))

    new_control = read_control(Stream(model.name, content), model.data)
    as_fitted = _with_fitted_growth(new_control, model)
    curves = sexes_of(as_fitted, model.data, [])
    sexes = {
        name: replace(sex, m_at_age=curves[name].m_at_age)
        for name, sex in sexes_of(new_control, model.data, []).items()
    }
    warnings += ss3_lorenzen.on_late_settlements(model, as_fitted)
    warnings += on_a_large_change(model.sexes["female"].m_at_age, sexes["female"].m_at_age)
    return Written(
        content, _changed_lines(model, content), sexes, ranked(warnings), model.starter_without_par
    )


def _with_fitted_growth(new_control: Control, model: Ss3Model) -> Control:
    """The program builds a Lorenzen curve from the growth that it estimates, and not from the starting values."""
    inits = {}
    for new, fitted in zip(new_control.groups, with_fit(model.control, model.fit).groups, strict=True):
        for new_row, fitted_row in zip(new.growth, fitted.growth, strict=True):
            inits[new_control.rows.index(new_row)] = fitted_row.init
    return new_control.with_inits(inits)


def on_a_large_change(old_m: Array | None, new_m: Array | None) -> list[Notice]:
    """Return a warning if the median of M at age is several times higher than it was, which suggests another unit."""
    if old_m is None or new_m is None or not np.median(new_m) > _SUSPECT_FACTOR * np.median(old_m) > 0:
        return []
    text = (
        f"The new M is {np.median(new_m) / np.median(old_m):.1f} times the model's old M. Check your inputs. "
        "Also check whether each “year” of the model is really a quarter or a month, because mtool's M is per year."
    )
    return [Notice("unusual", "", text)]


def _changed_lines(model: Ss3Model, new_content: bytes) -> str:
    old_content = model.control.text.encode("latin-1")
    old_lines = old_content.decode(errors="replace").split("\n")
    new_lines = new_content.decode(errors="replace").split("\n")
    diff = difflib.unified_diff(old_lines, new_lines, model.name, "new", n=0, lineterm="")
    return "".join(printable(line) + "\n" for line in diff)


def _warning(text: str) -> Notice:
    return Notice("format", "", text)


def _note(text: str) -> Notice:
    return Notice.note("format", "", text)


def _result_for(group: Biology, results: list[Result]) -> Result:
    """A single result serves both sexes."""
    return results[-1] if group.male else results[0]


def _first_natm_row(group: Biology) -> Row | None:
    return group.m[0] if group.m else None


# The three kinds of M


def _as_prior(model: Ss3Model, results: list[Result], warnings: list[Notice]) -> _NewM:
    """A Lorenzen model keeps its curve. Any other M becomes a constant."""
    none_fixed: _FixedM = dict.fromkeys(results)
    if model.m_type not in (LORENZEN, LORENZEN_MEAN):
        return _NewM(CONSTANT, [], _natm_values(model.control, results, none_fixed, warnings))
    settings = None
    if model.m_type == LORENZEN:
        settings = _reference_age_line(ss3_lorenzen.models_own_age(model, results[0], warnings))
    else:
        warnings += [ss3_lorenzen.on_a_range_of_ages(model, results[0]), _note(TYPE_6)]
    return _NewM(model.m_type, settings, _natm_values(model.control, results, none_fixed, warnings))


def _reference_age_line(age: int) -> list[_SettingLine]:
    return [_SettingLine(str(age), "reference age for Lorenzen M")]


def _as_m_at_age(model: Ss3Model, results: list[Result], warnings: list[Notice]) -> _NewM:
    """Each group gets a line whose column a, from 0 to Nages, is M (1/yr) for the step that starts at age a · step."""
    if varies(results[0].analysis.curve):
        warnings.append(RESIDUAL_ONLY)
    try:
        schedules = each_at_age(results, warnings, ages=(0, model.ages[-1]), step=model.data.step)
    except InputError as error:
        raise InputError(
            error.text, *(_at_smallest_bin(remedy, model) for remedy in error.remedies)
        ) from None
    schedule_of = dict(zip(results, schedules, strict=True))
    settings = []
    for group in model.control.groups:
        m = schedule_of[_result_for(group, results)].m
        comment = f"M at ages 0 to {model.data.nages}, {ss3.whose(group.male, group.pattern)}"
        settings.append(_SettingLine(numbers(*m), comment))
    return _NewM(AT_AGE, settings, natm_values={})


def _at_smallest_bin(remedy: Remedy, model: Ss3Model) -> Remedy:
    """No fish in the model is shorter than its first length bin, so that is the natural length at which to hold M."""
    smallest = model.data.smallest
    if remedy.option != "min_length" or not smallest:
        return remedy
    return Remedy(
        f"keep M constant below the model's smallest length, {smallest:g} cm", "min_length", smallest
    )


def _as_lorenzen(model: Ss3Model, results: list[Result], warnings: list[Notice]) -> _NewM:
    """NatM is M at the reference age. It gets the prior, or is fixed at the target M if the user typed one.

    The type is always 2, because version 3.30.25 computes type 6 wrongly.
    """
    require_growth(model)
    ss3_lorenzen.require_constant_m(model)
    choices = results[0].curve_choices
    # Asking for the Lorenzen option with mtool's plain Lorenzen curve needs no warning about the choice of curve.
    is_plain_lorenzen = choices.model == ("lorenzen",) and not varies(choices)
    for warning in ss3.own_curve_warnings(results[0]):
        if not (is_plain_lorenzen and warning.field == "model"):
            warnings.append(warning)

    settings = _reference_age_line(ss3_lorenzen.reference_age(model, results[0], warnings))
    amin = model.control.growth_ages[0]
    if amin > 0:
        warnings.append(_note(ss3.linear_growth(f"age {amin:g}")))

    fixed_m = {result: result.curve_choices.target_m for result in results}
    return _NewM(LORENZEN, settings, _natm_values(model.control, results, fixed_m, warnings))


# The NatM line of each group


def _natm_values(
    control: Control, results: list[Result], fixed_m: _FixedM, warnings: list[Notice]
) -> dict[Biology, str]:
    """Return the columns LO to PHASE of each group's NatM line."""
    for result in results:
        if fixed_m[result] is None:
            require_spread(result)
    warnings += _prior_warnings(control, results, fixed_m)
    return {group: _values_of_group(control, group, results, fixed_m, warnings) for group in control.groups}


def _prior_warnings(control: Control, results: list[Result], fixed_m: _FixedM) -> list[Notice]:
    """Return the warnings of the priors that are written, and those on how the model will use them."""
    warnings = by_sex(results, lambda result: [] if fixed_m[result] else result.final.warnings)
    if any(result.direct for result in results if not fixed_m[result]):
        text = (
            "This is a posterior, which already includes the stock's data. "
            "If the model fits the same data, those data count twice. "
            "In that case, leave them out of the model, or export the prior without the update."
        )
        warnings.append(Notice("weak", "update_with", text))

    female = results[0]
    old_row = _first_natm_row(control.groups[0])
    was_estimated = old_row is not None and old_row.is_estimated
    will_be_estimated = not fixed_m[female] and not female.analysis.export.fix_m
    if will_be_estimated and not was_estimated:
        remedy = Remedy("keep M fixed, at the median of the prior", "fix_m", True)
        warnings.append(
            Notice(
                "format",
                "fix_m",
                "M was fixed in your control file. With the new control file, Stock Synthesis will estimate M.",
                remedy,
            )
        )
    return warnings


def _values_of_group(
    control: Control, group: Biology, results: list[Result], fixed_m: _FixedM, warnings: list[Notice]
) -> str:
    """Return the columns LO to PHASE of one group's NatM line.

    The line of the first female pattern always holds M. Any other line is tied to the females' if `_is_to_be_tied`.
    If not, it holds M under parameter_offset_approach 1, and ln(male M / female M) under approach 2 or 3.
    """
    female = results[0]
    result = _result_for(group, results)
    phase = _phase(_first_natm_row(group), female.analysis.export.fix_m)
    if group is control.groups[0]:
        return ss3.direct_values(result, fixed_m[result], phase)
    if _is_to_be_tied(control, group, results, fixed_m):
        return ss3.TIED_VALUES
    if control.offsets == NO_OFFSETS:
        return ss3.direct_values(result, fixed_m[result], phase)
    return ss3.offset_values(female, result, fixed_m[female], fixed_m[result], phase, warnings)


def _phase(old_row: Row | None, fix_m: bool) -> int:
    """A parameter that was estimated keeps its phase, unless the user chose to fix M."""
    if fix_m:
        return ss3.FIXED_PHASE
    if old_row is not None and old_row.phase > 0:
        return old_row.phase
    return ss3.ESTIMATED_PHASE


def _is_to_be_tied(control: Control, group: Biology, results: list[Result], fixed_m: _FixedM) -> bool:
    """Return whether a group after the first is to take the females' M, and have no parameter of its own.

    Males are tied if one result serves both sexes, or if they were tied and the sexes have the same prior or fixed M.
    Under approach 1, a male line that varies in time is never tied. Later female patterns are tied under approach 2
    and 3, where INIT 0 is an offset of 0.
    """
    uses_offsets = control.offsets != NO_OFFSETS
    if not group.male:
        return uses_offsets

    old_row = _first_natm_row(group)
    if not uses_offsets and old_row is not None and old_row.varies:
        return False
    if len(results) == 1:
        return True
    female, male = results
    was_tied = old_row is not None and old_row.is_tied
    return was_tied and ss3.centre(male, fixed_m[male]) == ss3.centre(female, fixed_m[female])


# Editing the file


def _edited_text(model: Ss3Model, new_m: _NewM, warnings: list[Notice]) -> str:
    editor = Editor(model.control.text)
    _edit_settings(editor, model, new_m, warnings)
    for group in model.control.groups:
        _edit_natm_rows(editor, model, new_m, group, warnings)
    return editor.edited()


def _edit_settings(editor: Editor, model: Ss3Model, new_m: _NewM, warnings: list[Notice]) -> None:
    """Change natM_type and the values that follow it."""
    control = model.control
    editor.replace([control.m_type], [str(new_m.m_type)])
    if new_m.settings is None:
        return
    if new_m.m_type == model.m_type:
        all_values = " ".join(line.values for line in new_m.settings)
        editor.replace(control.m_values, all_values.split())
        return
    editor.remove(control.m_values)
    editor.add_after(control.m_type, [f" {line.values} # {line.comment}" for line in new_m.settings])
    old_type = f"{model.m_type} ({M_TYPES[model.m_type]})"
    new_type = f"{new_m.m_type} ({M_TYPES[new_m.m_type]})"
    warnings.append(
        _note(f"The form of M in the control file (natM_type) changes from {old_type} to {new_type}.")
    )


def _edit_natm_rows(
    editor: Editor, model: Ss3Model, new_m: _NewM, group: Biology, warnings: list[Notice]
) -> None:
    """Leave a group with one NatM line, or with none for M at age. Its first old line is reused, if it has one."""
    values = new_m.natm_values.get(group)
    reused_row = _first_natm_row(group) if values else None
    for row in group.m:
        _require_editable(model, new_m, row, is_reused=row is reused_row)
        if row is not reused_row:
            editor.remove(row.values)

    if values:
        label = ss3.label(new_m.m_type, group.male, group.pattern)
        if reused_row is None:
            first_growth_value = group.growth[0].values[0]
            editor.add_before(first_growth_value, [" " + ss3.parameter_line(values, label)])
        else:
            _overwrite_row(editor, reused_row, values, warnings)
            if group.male and reused_row.is_tied and values != ss3.TIED_VALUES:
                warnings += _keep_the_variation_of_males(editor, model.control, group)
            if new_m.m_type != model.m_type:
                editor.relabel(reused_row.values[-1], label)

    new_row_count = 1 if values else 0
    if len(group.m) != new_row_count:
        text = "The new control file has a different number of parameters, so do not start the model from its old ss3.par file."
        warnings.append(_note(text))


def _keep_the_variation_of_males(editor: Editor, control: Control, males: Biology) -> list[Notice]:
    """Tied males follow the females' M through time. With a parameter of their own, they need their own lines for that."""
    female_row, male_row = control.groups[males.pattern - 1].m[0], males.m[0]
    if control.offsets != NO_OFFSETS or not female_row.varies or male_row.varies:
        return []
    if copy_blocks(editor, control, female_row, male_row):
        return [
            _warning(
                "In your control file, males used the females' M and its time blocks. The new control file has a separate M for "
                "males, with a copy of those blocks. It has more parameters, so the old par file does not fit it. In starter.ss, "
                "choose to read the starting values from the control file."
            )
        ]
    return [
        _warning(
            "In your control file, males used the females' M, which varies in time. The new control file has a separate M for "
            "males, which does not vary in time. To make it vary, copy the time-varying settings of the females' M line to the "
            "males' line. Or give mtool the same inputs for both sexes, so that they keep one M."
        )
    ]


def _require_editable(model: Ss3Model, new_m: _NewM, row: Row, is_reused: bool) -> None:
    """Refuse to change a NatM line if that would break the way in which it varies in time.

    Such a line can have further lines lower in the file. They stay valid only if it stays, with the same meaning.
    """
    keeps_its_meaning = is_reused and model.m_type not in (BREAKS, MAUNDER)
    if row.varies_within_bounds:
        reason = "and that variation is calculated from its bounds (LO and HI), which mtool would change"
    elif row.varies and not keeps_its_meaning:
        reason = f"and the new form of M (natM_type {new_m.m_type}) cannot keep that variation"
    else:
        return
    line_number = line_of(model.control.text, row.values[0].start)
    raise InputError(
        f"{model.name}, line {line_number}: mtool cannot replace this M, because it varies in time {reason}. First make M "
        "constant in time: remove its time blocks, deviations or environmental link, and their parameter rows."
    )


def _overwrite_row(editor: Editor, row: Row, values: str, warnings: list[Notice]) -> None:
    """Replace the columns LO to PHASE. The columns that make M vary in time are kept."""
    stays_tied = values == ss3.TIED_VALUES and row.is_tied
    if not stays_tied:
        editor.replace(row.values[: len(PARAMETER_COLUMNS)], values.split())
    if row.varies:
        text = (
            "In this model, M varies in time. mtool changed only its base value. "
            "Check that the parameters of its time blocks or deviations still suit the new value."
        )
        warnings.append(_warning(text))
