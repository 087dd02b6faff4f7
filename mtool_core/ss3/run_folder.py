"""The files that a run of a model needs, and the control file from which a run at a fixed M starts."""

from contextlib import suppress

from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice
from mtool_core.ss3.control import NO_OFFSETS, PARAMETER_COLUMNS, Control, Row, read_control
from mtool_core.ss3.editing import Editor
from mtool_core.ss3.files import FORECAST, STARTER, WEIGHT_AT_AGE
from mtool_core.ss3.fit import NEW_CONTROL, USE_START_VALUES, is_current
from mtool_core.ss3.later_rows import copy_blocks
from mtool_core.ss3.model import Ss3Model
from mtool_core.ss3.starter import for_a_run, read_starter
from mtool_core.ss3.stream import Stream


def shared_files(model: Ss3Model, messages: list[Notice]) -> tuple[dict[str, bytes], str]:
    """Return the files that are the same in every run, by name, and the name that the control file must have.

    No output of an earlier run is among them. A missing file raises `InputError`.
    """
    others = [FORECAST, *([WEIGHT_AT_AGE] if model.control.weight_at_age else [])]
    missing = [name for name in (STARTER, *others) if name not in model.files]
    if missing:
        raise InputError(
            f"Stock Synthesis cannot run without {join(missing)}, which mtool did not find. Add it to the model's files."
        )
    starter = read_starter(model.files[STARTER])
    content, names = for_a_run(starter)
    changes = []
    if starter.reads_par.number:
        changes.append("the par file is not read, because it would replace the M of each run")
    if not starter.counts_all_priors.number:
        changes.append("the likelihood includes the priors of fixed parameters, as r4ss expects")
    if starter.jitter.number:
        changes.append("jitter is turned off")
    if changes:
        messages.append(
            Notice.note(
                "format",
                "",
                f"mtool changed the starter file for the runs: {'; '.join(changes)}. Your own file is unchanged.",
            )
        )
    if starter.last_phase.number <= 0:
        text = (
            "The starter file turns off all estimation, so the runs will not fit the other parameters to each M. "
            "If they should, raise the last phase of estimation in the starter file."
        )
        messages.append(Notice("format", "", text))
    data_file = next(iter(model.files.values()))
    files = {STARTER: content, names["data"]: data_file} | {name: model.files[name] for name in others}
    return files, names["control"]


def starting_control(model: Ss3Model, messages: list[Notice]) -> Control:
    """Return control.ss_new if it holds the model's fit, or else the control file with any fitted biology in place."""
    new_control = _current_new_control(model)
    if new_control:
        text = (
            f"The runs start from {NEW_CONTROL}, which holds the fitted values. "
            f"If you edited {model.name} after you last ran the model, the new runs do not include those edits."
        )
        if model.name != NEW_CONTROL:
            messages.append(Notice.note("format", "", text, USE_START_VALUES))
        return new_control
    if model.reads_par:
        text = (
            "Your model reads its parameters from the par file. "
            f"The runs start from {model.name} instead, because the par file would replace the M of each run. "
            "Check that the fixed parameters have the same values in both files."
        )
        messages.append(Notice("format", "", text))
    if not model.fit:
        return model.control
    editor = Editor(model.control.text)
    for row, value in zip(model.control.rows, model.fit.values, strict=True):
        if row.is_estimated:  # rounding must not take it past a bound
            value = min(max(value, row.number("LO")), row.number("HI"))
        if row.is_estimated or model.reads_par:
            editor.replace(row.values[2:3], [repr(value)])
    text = f"The runs use the settings in {model.name}, but start from the fitted M and growth in {model.source}."
    messages.append(Notice.note("format", "", text, USE_START_VALUES))
    return _edited(editor, model)


def with_untied_males(control: Control, model: Ss3Model, messages: list[Notice]) -> Control:
    """Return the file with a copy of the females' time blocks for males that shared the females' M, and will no longer."""
    if control.offsets != NO_OFFSETS:
        return control
    for position in range(len(control.rows)):
        females_row = _row_that_is_followed(control, control.rows[position])
        if females_row is None or not (females_row.number("Block") or females_row.number("env_var")):
            continue
        editor, males_row = Editor(control.text), control.rows[position]
        if not copy_blocks(editor, control, females_row, males_row):
            raise InputError(
                "The males share the females' M, which varies in time. mtool cannot keep that variation if the males get "
                "another M. Choose to keep the ratio of male to female M."
            )
        own_values = females_row.values[: len(PARAMETER_COLUMNS)]
        editor.replace(males_row.values[: len(own_values)], [repr(value.number) for value in own_values])
        control = _edited(editor, model)
        text = (
            "In your model, males share the M parameter of females. In the new runs, mtool gave males their own parameter, "
            "so that it can set their M separately. Both sexes have the same time blocks."
        )
        messages.append(Notice.note("format", "", text))
    return control


def _row_that_is_followed(control: Control, row: Row) -> Row | None:
    """Return the females' line of M, if `row` is a males' line that is tied to it and has no variation of its own."""
    for group in control.groups:
        if group.male and row in group.m and row.is_tied and not row.varies:
            return control.groups[group.pattern - 1].m[group.m.index(row)]
    return None


def _edited(editor: Editor, model: Ss3Model) -> Control:
    return read_control(Stream(model.name, editor.edited().encode("latin-1")), model.data)


def _current_new_control(model: Ss3Model) -> Control | None:
    if model.fit and NEW_CONTROL in model.files:
        with suppress(InputError):
            new_control = read_control(Stream(NEW_CONTROL, model.files[NEW_CONTROL]), model.data)
            if is_current(new_control, model.fit):
                return new_control
    return None
