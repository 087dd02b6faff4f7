"""Opening a Stock Synthesis model, and getting its control file back."""

from pathlib import PurePath

import streamlit as st

from mtool_core.analysis.fields import MALE
from mtool_core.analysis.from_model import NEEDS_TMAX, with_model
from mtool_core.base.errors import InputError
from mtool_core.exports.ss3_control import KINDS, write_control
from mtool_core.inputs.life_history import INPUTS
from mtool_core.tables.ss3.model import READ, Model, read_model
from mtool_ui.app import state, widgets
from mtool_ui.app.views import young_ages
from mtool_ui.figures.ss3 import model_figure
from mtool_ui.wording.ss3 import model_rows, outline

SLOT = "ss3"
_SETTINGS = {"prior": ("fix_m",), "at-age": ("min_length",), "lorenzen": ("scale_age", "fix_m")}


def _changes(model: Model) -> dict[str, str]:
    fields = state.fields()
    filled = with_model(fields, model, digits=6)
    return {key: filled.get(key, "") for key in {*fields, *filled} if fields.get(key) != filled.get(key)}


def _open() -> None:
    """A stock with no life history of its own takes the model's at once."""
    if not (files := {file.name: file.getvalue() for file in st.session_state["file:ss3"]}):
        return
    try:
        st.session_state[SLOT] = model = read_model(files)
    except InputError as error:
        st.session_state[SLOT] = error
        return
    if not state.fields().keys() & {*READ}:
        state.overwrite(SLOT, _changes(model))


def show() -> None:
    st.file_uploader(
        "Drop the model's starter, data and control files, or a zip of them",
        accept_multiple_files=True,
        key="file:ss3",
        on_change=_open,
    )
    model = st.session_state.get(SLOT)
    if isinstance(model, InputError):
        st.error(widgets.message(model))
    if not isinstance(model, Model):
        st.caption(
            "mtool reads the model's growth and maturity, and gives back its control file with only M changed."
        )
        return
    _read(model)
    kind = widgets.choice("view.ss3", "Put in the control file", KINDS, listed=True)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key in _SETTINGS[kind]:
            widgets.setting(key, *(["Reference age (yr)"] if key == "scale_age" else []))
    _write(model, kind)


def _read(model: Model) -> None:
    with widgets.section(widgets.plain(outline(model)), "ss3 read") as fold:
        if fold.open:
            widgets.table(model_rows(model))
    with st.container():
        widgets.warnings(model.warnings)
        with st.container(horizontal=True):
            if (changes := _changes(model)).keys() - {f"notes.{name}" for name in READ}:
                st.button(
                    "Use the model's growth and maturity", on_click=state.overwrite, args=(SLOT, changes)
                )
            widgets.undo(SLOT, "Bring back my inputs")
    st.caption(NEEDS_TMAX.format(model.data.nages))
    with st.container(horizontal=True):
        for result in state.sexes():
            label = f"Maximum age of {result.sex}s (yr)" if result.sex else INPUTS["tmax"].label
            widgets.text((MALE if result.sex == "male" else "") + "tmax", label)


def _write(model: Model, kind: str) -> None:
    sexes, written = state.sexes(), None
    with st.container(), widgets.explained():
        written = write_control(model, sexes, kind)
        if lacking := [result.sex for result in sexes if "tmax" not in result.stock.values]:
            whose = f" for {lacking[0]}s" if len(lacking) < len(sexes) else ""
            st.warning(f"There is no maximum age{whose} yet, so M rests on weaker evidence.")
        widgets.warnings(written.warnings)
        if kind == "at-age":
            young_ages.remedies(written.warnings, sexes, from_age_0=True)
    if (figure := model_figure(model, written.sexes if written else None)).data:
        widgets.chart(figure, "model-m")
    if written:
        st.markdown("**The lines that change**")
        st.code(written.changes or "None.", language="diff", wrap_lines=True)
        if count := len(state.problems()):
            st.error(
                f"This file is made without {count} bad {'value' if count == 1 else 'values'}. See the message in red."
            )
        old = PurePath(model.name)
        name = f"{old.stem}-mtool{old.suffix.removesuffix('_new')}"
        widgets.download("Download the new control file", name, lambda: written.content, type="primary")
        st.caption(f"To run it, put its name in starter.ss in place of {widgets.plain(model.name)}.")
