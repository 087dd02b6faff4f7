"""From the data that a user has to the direct methods that fit them."""

import streamlit as st

from mtool_core.base.errors import InputError
from mtool_core.direct.records import DATA, RECORDS
from mtool_core.direct.suggesting import methods_for
from mtool_ui.app import state, widgets
from mtool_ui.app.widgets.own_table import load_file
from mtool_ui.app.widgets.upload import TABLE_TYPES

_KEY, _USUAL = "view.direct", "catch_curve"


def _choose_data() -> None:
    """A method that already has its table comes first."""
    methods = [key for key, record in RECORDS.items() if record.data == st.session_state["direct:data"]]
    state.update({_KEY: min(methods, key=lambda key: RECORDS[key].table not in state.fields())})


def _use_file(chosen: str, name: str, content: bytes) -> None:
    state.update({_KEY: chosen})
    load_file(RECORDS[chosen].table, name, content)


def method() -> str:
    current = RECORDS.get(state.fields().get(_KEY, "").replace("-", "_"), RECORDS[_USUAL])
    st.session_state["direct:data"] = current.data
    st.pills(
        "What data do you have?",
        list(DATA),
        format_func=DATA.__getitem__,
        required=True,
        wrap=True,
        key="direct:data",
        on_change=_choose_data,
    )
    with widgets.section("Not sure? Drop a file, and see which methods fit it", "any file") as fold:
        if fold.open:
            _from_a_file()
    fitting = {key: record.name for key, record in RECORDS.items() if record.data == current.data}
    if len(fitting) == 1:
        return next(iter(fitting))
    return widgets.choice(_KEY, "Method", fitting, _USUAL, listed=True)


def _from_a_file() -> None:
    if not (file := st.file_uploader("Any table of the stock's own data", TABLE_TYPES, key="file:any")):
        return
    if st.session_state.get("fitting", ("", []))[0] != file.file_id:
        try:
            st.session_state["fitting"] = file.file_id, methods_for(file.getvalue())
        except InputError as error:
            st.error(widgets.message(error))
            return
    if not (methods := st.session_state["fitting"][1]):
        st.info(
            "No method recognises its headers. Choose the data above, and load the file there to say what each column is."
        )
    with st.container(horizontal=True):
        for key in methods:
            st.button(
                f"Use it for: {RECORDS[key].name}", on_click=_use_file, args=(key, file.name, file.getvalue())
            )
