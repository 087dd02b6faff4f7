"""From the data that a user has to the direct methods that fit them."""

import streamlit as st

from mtool_core.direct.records import DATA, RECORDS
from mtool_ui.app import state, widgets

_KEY, _USUAL = "view.direct", "catch_curve"


def _choose_data() -> None:
    """A method that already has its table comes first."""
    methods = [key for key, record in RECORDS.items() if record.data == st.session_state["direct:data"]]
    with_a_table = [key for key in methods if RECORDS[key].table in state.fields()]
    state.update({_KEY: with_a_table[0] if with_a_table else methods[0]})


def method() -> str:
    """Ask which data the user has and which method to use on them, and return that method's id."""
    current = RECORDS.get(state.fields().get(_KEY, "").replace("-", "_"), RECORDS[_USUAL])
    st.session_state["direct:data"] = current.data
    st.selectbox(
        "What data do you have?",
        DATA,
        format_func=DATA.__getitem__,
        key="direct:data",
        on_change=_choose_data,
    )
    fitting = {key: record.name for key, record in RECORDS.items() if record.data == current.data}
    with st.container():
        if len(fitting) == 1:
            return next(iter(fitting))
        return widgets.choice(_KEY, "Method", fitting, _USUAL, listed=True)
