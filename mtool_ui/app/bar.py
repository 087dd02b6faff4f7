"""The slim bar on every page: what is in force, and Undo."""

import html

import streamlit as st

from mtool_core.analysis.labels import example_cited, unchanged_inputs
from mtool_core.base.errors import join
from mtool_core.base.references import cite
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors.named import full_name
from mtool_ui.app import history, state, widgets
from mtool_ui.app.views import specimens, ss3

_LONGEST_FILE_NAME = 24  # characters


def show() -> None:
    """The stock's name, the origin of its inputs, the prior, any loaded model or fish, and Undo."""
    placeholder = state.analysis().taxon.species or "Stock name"
    widgets.field("name", "Stock name", placeholder=placeholder, label_visibility="collapsed", max_chars=200)
    facts = {"Inputs": _origin_of_inputs(), "Prior": _prior(), "Model": _model(), "Fish": _fish()}
    items = (f"<span><b>{name}:</b> {html.escape(text)}</span>" for name, text in facts.items() if text)
    st.html(f'<div class="mt-in-force">{" ".join(items)}</div>')
    st.button("Undo", key="undo", on_click=history.undo, disabled=not history.can_undo())
    if history.can_redo():
        st.button("Redo", key="redo", on_click=history.redo)


def _origin_of_inputs() -> str:
    fields = state.fields()
    example = example_cited(fields)
    from_example = unchanged_inputs(example.fields, fields) if example else []
    from_a_table = unchanged_inputs(state.remembered("origin", dict), fields)
    fitted = state.sexes()[0].fitted
    origins = []
    for name in (name for name in INPUTS if name in fields):
        note = fields.get(f"notes.{name}", "")
        if name in fitted:
            origins.append("fitted to fish")
        elif note.startswith("Stock Synthesis"):
            origins.append("Stock Synthesis")
        elif example and name in from_example:
            origins.append(cite(example.source))
        elif name in from_a_table:
            origins.append("your table of stocks")
        else:
            origins.append("entered by you")
    return join(dict.fromkeys(origins)) or "none yet"


def _prior() -> str:
    name = full_name(state.analysis().prior)
    return f"{name}, with an update" if state.analysis().direct.update_with else name


def _model() -> str:
    name = _short(state.fields().get(ss3.IN_LINK, ""))
    return f"{name} (not loaded)" if ss3.is_lost() else name


def _fish() -> str:
    upload, fits = st.session_state.get(specimens.SLOT), state.analysis().specimens.fits
    if upload:
        return _short(upload.name) if fits else f"{_short(upload.name)} (not in use)"
    return f"fits to {_short(fits.source or 'a table')}" if fits else ""


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_FILE_NAME else f"{name[: _LONGEST_FILE_NAME - 1]}…"
