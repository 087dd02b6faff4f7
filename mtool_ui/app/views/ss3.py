"""Opening a Stock Synthesis model, seeing its fit, and getting its control file or its runs back."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import streamlit as st

from mtool_core.analysis.fitted_m import fitted_values
from mtool_core.analysis.from_ss3 import NEEDS_TMAX, with_model
from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.exports.ss3_control import KINDS, Written, write_control
from mtool_core.ss3.control import LORENZEN
from mtool_core.ss3.files import STARTER
from mtool_core.ss3.model import READ, Ss3Model, read_model
from mtool_ui.app import form, problems, state, widgets
from mtool_ui.app.views import ss3_runs
from mtool_ui.figures.ss3 import fitted_m_figure, model_figure
from mtool_ui.wording.ss3 import fitted_rows, m_in_words, model_rows, on_the_fitted_m, outline

SLOT = "ss3"
IN_LINK = state.VIEW + "model"  # the name of the model, so that a reload can say what was lost
_RUNS = "runs"
_SETTINGS = {"prior": ("fix_m",), "at-age": ("min_length",), "lorenzen": ("scale_age", "fix_m")}


def _changes(model: Ss3Model) -> dict[str, str]:
    """The fields that would change if the stock took the model's life history."""
    fields = state.fields()
    filled = with_model(fields, model, digits=6)
    return {key: filled.get(key, "") for key in {*fields, *filled} if fields.get(key) != filled.get(key)}


def _is_in_use(model: Ss3Model) -> bool:
    """Whether the stock has this model's life history."""
    return all(key.startswith(("notes.", "fitted_m")) for key in _changes(model))


def _fitted_m_changes(model: Ss3Model) -> dict[str, str]:
    return {key: text for key, text in _changes(model).items() if key.startswith("fitted_m")}


def load(files: Mapping[str, bytes]) -> None:
    """Open a model. A stock with no life history of its own, or with that of the last model, takes the new one's at once."""
    last, model = st.session_state.get(SLOT), read_model(files)
    st.session_state[SLOT] = model
    has_its_own = state.fields().keys() & {*READ} and not (last and _is_in_use(_as_chosen(last)))
    changes = _fitted_m_changes(model) if has_its_own else _changes(model)
    state.update(changes | {IN_LINK: model.name, "start_values": ""}, f"loading {model.name}")


def _as_chosen(model: Ss3Model) -> Ss3Model:
    return read_model(model, state.analysis().assessment.start_values)


def _follow_the_choice_of_values(loaded: Ss3Model) -> None:
    """When the user switches between the fit and the starting values, the inputs that came from the model switch too."""
    chosen = _as_chosen(loaded)
    other = read_model(loaded, start_values=True) if chosen is loaded else loaded
    if _is_in_use(other) and not _is_in_use(chosen):
        state.update(_changes(chosen))
    elif _is_in_use(chosen) or chosen is not loaded:
        state.update(_fitted_m_changes(chosen))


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
        "Drop the model's files, or a zip of its folder. Add Report.sso for the fitted values",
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
            "mtool reads the model's growth and maturity, and gives back its control file with only M changed, "
            "or complete runs at fixed values of M."
        )
        return
    if model.fit:
        widgets.setting("start_values")
        _follow_the_choice_of_values(model)
        model = _as_chosen(model)
    with st.container(horizontal=True):
        if not _is_in_use(model):
            action = "using the model's growth and maturity"
            st.button(
                "Use the model's growth and maturity", on_click=state.update, args=(_changes(model), action)
            )
    form.only("tmax")
    st.caption(NEEDS_TMAX.format(model.data.nages))
    kind = widgets.choice("view.ss3", "What to write", KINDS | {_RUNS: "Runs at fixed M"}, listed=True)
    if kind == _RUNS:
        ss3_runs.show(model, results, _on_missing_tmax(state.sexes()))
        with results:
            fit_against_the_prior()
    else:
        for key in _SETTINGS[kind]:
            widgets.setting(key, "Reference age (yr)" if key == "scale_age" else "")
        if kind == "prior" and model.m_type == LORENZEN and "scale_age" in state.fields():
            widgets.setting("scale_age", "Reference age (yr)")
        with results:
            _write(model, kind)
    with results, widgets.section(widgets.plain(outline(model)), "ss3 read") as fold:
        if fold.open:
            widgets.table(model_rows(model))


def fit_against_the_prior() -> None:
    """The M that the model estimated, if the analysis has it."""
    values = fitted_values(state.sexes())
    if values:
        st.markdown("**The fitted M and the prior**")
        widgets.chart(fitted_m_figure(values), "fitted-m")
        widgets.table(fitted_rows(values))
        st.caption(widgets.plain(on_the_fitted_m(state.analysis().assessment.fitted_m_source)))


def _on_missing_tmax(sexes: list[Result]) -> list[Notice]:
    lacking = [result.sex for result in sexes if "tmax" not in result.stock.values]
    if not lacking:
        return []
    whose = f" for {lacking[0]}s" if len(lacking) < len(sexes) else ""
    return [
        Notice(
            "weak",
            "tmax",
            f"You have not entered a maximum age{whose}. Enter it if you know it, because it is the best predictor of M.",
        )
    ]


def _download(model: Ss3Model, written: Written) -> None:
    old = PurePath(model.name)
    name = f"{old.stem}-mtool{old.suffix.removesuffix('_new')}"
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.download("Download the new control file", name, lambda: written.content, type="primary")
        if written.starter:
            widgets.download("Download the changed starter file", STARTER, lambda: written.starter or b"")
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
    fit_against_the_prior()
    figure = model_figure(model, written.sexes if written else None)
    if figure.data:
        st.markdown("**M at age, before and after**")
        widgets.chart(figure, "model-m")
    if written:
        st.markdown("**The lines that change**")
        st.code(written.changes or "None.", language="diff", wrap_lines=True)
