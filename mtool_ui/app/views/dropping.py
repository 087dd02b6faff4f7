"""One place to drop any file. It is recognised, and opened on its own page."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mtool_core.analysis.file_types import ANALYSIS, FISH, MODEL, STOCKS, recognise
from mtool_core.base.errors import InputError, quote
from mtool_core.direct.records import RECORDS
from mtool_ui.app import state, widgets
from mtool_ui.app.views import many_reading, opening, specimens, ss3
from mtool_ui.app.widgets.own_table import load_files
from mtool_ui.paths import PAGES

_NAMES = {STOCKS: "A table of stocks", FISH: "A row per fish"} | {
    method: record.name for method, record in RECORDS.items()
}
_IF_UNKNOWN = [STOCKS, FISH, "catch_curve", "mean_length"]


def show(label: str, results: Any) -> None:
    """The box for any file. A question or a refusal goes to `results`.

    The box is emptied after each drop, or the next file would join the last.
    """
    key = f"file:any:{st.session_state.setdefault('drops', 0)}"
    dropped = st.file_uploader(label, accept_multiple_files=True, key=key)
    if dropped:
        st.session_state["drops"] += 1
        _take({file.name: file.getvalue() for file in dropped})
        st.rerun()
    with results.container(gap="xsmall"):
        refusal = st.session_state.pop("drop refused", "")
        if refusal:
            st.error(widgets.message(refusal))
        undecided = st.session_state.get("undecided")
        if undecided:
            _ask(*undecided)


def _take(files: Mapping[str, bytes]) -> None:
    st.session_state.pop("undecided", None)
    try:
        kinds = recognise(files)
        # Methods that share a table stand side by side on their page, so there is nothing to ask.
        if len({RECORDS[kind].table if kind in RECORDS else kind for kind in kinds}) == 1:
            _open(kinds[0], files)
        else:
            st.session_state["undecided"] = (kinds, files)
    except InputError as error:
        st.session_state["drop refused"] = f"{quote(', '.join(files))} was not opened. {error.text}"


def _ask(kinds: list[str], files: Mapping[str, bytes]) -> None:
    doubt = "can be read in several ways" if kinds else "has no headers that mtool knows"
    st.info(widgets.plain(f"{quote(next(iter(files)))} {doubt}. Open it as:"))
    with st.container(horizontal=True, gap="xsmall"):
        for kind in kinds or _IF_UNKNOWN:
            if st.button(_NAMES[kind], key=f"open as:{kind}"):
                del st.session_state["undecided"]
                _open(kind, files)
        st.button("Cancel", on_click=st.session_state.pop, args=["undecided", None], type="tertiary")


def _open(kind: str, files: Mapping[str, bytes]) -> None:
    name, content = next(iter(files.items()))
    if kind == ANALYSIS:
        opening.open_file(name, content)
        page = "estimate"
    elif kind == MODEL:
        ss3.load(files)
        state.update({"view.export": "model"})
        page = "export"
    elif kind == STOCKS:
        many_reading.load(name, content)
        page = "many_stocks"
    elif kind == FISH:
        specimens.load(name, content)
        page = "fish"
    else:
        state.update({"view.direct": kind})
        load_files(RECORDS[kind].table, files)
        page = "direct"
    st.switch_page(PAGES / f"{page}.py")
