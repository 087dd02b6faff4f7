"""Opening a Stock Synthesis model, and getting its control file back."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import streamlit as st

from mtool_core.analysis.from_ss3 import NEEDS_TMAX, with_model
from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.exports.ss3_control import KINDS, Written, write_control
from mtool_core.ss3.model import READ, Ss3Model, read_model
from mtool_ui.app import form, problems, state, widgets
from mtool_ui.figures.ss3 import model_figure
from mtool_ui.wording.ss3 import m_in_words, model_rows, outline

SLOT = "ss3"
IN_LINK = state.VIEW + "model"  # the name of the model, so that a reload can say what was lost
_SETTINGS = {"prior": ("fix_m",), "at-age": ("min_length",), "lorenzen": ("scale_age", "fix_m")}


def _changes(model: Ss3Model) -> dict[str, str]:
    """The fields that would change if the stock took the model's life history."""
    fields = state.fields()
    filled = with_model(fields, model, digits=6)
    return {key: filled.get(key, "") for key in {*fields, *filled} if fields.get(key) != filled.get(key)}


def load(files: Mapping[str, bytes]) -> None:
    """Open a model. A stock with no life history of its own takes the model's at once."""
    st.session_state[SLOT] = model = read_model(files)
    changes = {} if state.fields().keys() & {*READ} else _changes(model)
    state.update(changes | {IN_LINK: model.name}, f"loading {model.name}")


def is_lost() -> bool:
    """Whether the link names a model that this session does not hold, as after a reload."""
    return IN_LINK in state.fields() and not st.session_state.get(SLOT)


def say_if_lost() -> None:
    """Say on every page that the model must be loaded again, until it is or the user dismisses this."""
    if not is_lost():
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(
            widgets.plain(
                f"The Stock Synthesis model {quote(state.fields()[IN_LINK])} is no longer loaded, because a link cannot "
                "hold its files. Your inputs and choices are kept. Load the files again on the Export page."
            )
        )
        st.button("Go on without it", on_click=state.update, args=[{IN_LINK: ""}])


def _open() -> None:
    files = {file.name: file.getvalue() for file in st.session_state["file:ss3"]}
    if files:
        try:
            load(files)
        except InputError as error:
            st.session_state["ss3 refused"] = error


def show(results: Any) -> None:
    """The controls, and in `results` the new control file."""
    st.file_uploader(
        "Drop the model's starter, data and control files, or a zip of them",
        accept_multiple_files=True,
        key="file:ss3",
        on_change=_open,
    )
    model = st.session_state.get(SLOT)
    with results.container():
        refusal = st.session_state.pop("ss3 refused", None)
        if refusal:
            st.error(widgets.message(refusal))
    if not model:
        results.info(
            "mtool reads the model's growth and maturity, and gives back its control file with only M changed."
        )
        return
    with st.container(horizontal=True):
        changes = _changes(model)
        notes = {f"notes.{name}" for name in READ}
        if changes.keys() - notes:
            action = "using the model's growth and maturity"
            st.button("Use the model's growth and maturity", on_click=state.update, args=(changes, action))
    form.only("tmax")
    st.caption(NEEDS_TMAX.format(model.data.nages))
    kind = widgets.choice("view.ss3", "Put in the control file", KINDS, listed=True)
    for key in _SETTINGS[kind]:
        widgets.setting(key, "Reference age (yr)" if key == "scale_age" else "")
    with results:
        _write(model, kind)
        with widgets.section(widgets.plain(outline(model)), "ss3 read") as fold:
            if fold.open:
                widgets.table(model_rows(model))


def _on_missing_tmax(sexes: list[Result]) -> list[Notice]:
    lacking = [result.sex for result in sexes if "tmax" not in result.stock.values]
    if not lacking:
        return []
    whose = f" for {lacking[0]}s" if len(lacking) < len(sexes) else ""
    return [Notice("weak", "tmax", f"There is no maximum age{whose} yet, so M rests on weaker evidence.")]


def _download(model: Ss3Model, written: Written) -> None:
    old = PurePath(model.name)
    name = f"{old.stem}-mtool{old.suffix.removesuffix('_new')}"
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.download("Download the new control file", name, lambda: written.content, type="primary")
        st.markdown(m_in_words(written.sexes))
    st.caption(f"To run it, put its name in starter.ss in place of {widgets.plain(model.name)}.")
    problems.beside_a_download()


def _write(model: Ss3Model, kind: str) -> None:
    sexes = state.sexes()
    written = None
    download = st.container(gap="xsmall")
    with st.container(gap="xsmall"), widgets.explained():
        try:
            written = write_control(model, sexes, kind)
        except InputError:
            widgets.messages(model.warnings)
            raise
        widgets.messages([*model.warnings, *written.warnings, *_on_missing_tmax(sexes)])
    if written:
        with download:
            _download(model, written)
    figure = model_figure(model, written.sexes if written else None)
    if figure.data:
        widgets.chart(figure, "model-m")
    if written:
        st.markdown("**The lines that change**")
        st.code(written.changes or "None.", language="diff", wrap_lines=True)
