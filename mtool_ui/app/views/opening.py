"""Opening a saved analysis."""

import streamlit as st

from mtool_core.analysis.fields import to_fields
from mtool_core.analysis.saved import open_saved
from mtool_core.base.errors import InputError
from mtool_ui.app import state, widgets


def open_file(name: str, content: bytes) -> None:
    """Replace the session's analysis by a saved one."""
    try:
        opened = open_saved(content)
    except InputError as error:
        raise InputError(f"{error.text} Your current work is unchanged.") from None
    state.replace(opened.rejected | to_fields(opened.analysis), f"opening {name}")
    state.drop_unknown()
    st.session_state.update(opened=name, changes=opened.changes)


def outcome() -> None:
    """Say once that a file was opened, and where its results have changed."""
    name = st.session_state.pop("opened", "")
    if name:
        st.success(widgets.plain(f"Opened {name}."))
        widgets.messages(st.session_state.pop("changes", []))
