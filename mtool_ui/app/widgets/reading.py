"""How a table was read, and the controls that change it. Every table on every page has these."""

from collections.abc import Callable

import streamlit as st

from mtool_core.tables.encodings import CODE_PAGES
from mtool_ui.app.widgets.display import plain, table
from mtool_ui.app.widgets.upload import Upload
from mtool_ui.wording.controls import READ_AS, WHERE, in_page_terms

AUTOMATIC = {"": "Automatic"}
_MOST_VALUES = 1000  # in the list from which rows are picked
_WIDTH = 260


def file_controls(upload: Upload, lengths: bool, more: Callable[[], None] | None = None) -> None:
    with st.container(horizontal=True):
        if lengths:
            upload.select(
                "length_unit", "Length unit, if unstated", {"": "Not chosen", "cm": "cm", "mm": "mm"}
            )
        if more:
            more()
        upload.select("decimal", "Decimal mark", AUTOMATIC | {".": "Point", ",": "Comma"})
        if sheets := upload.grid.sheets if upload.grid else [*filter(None, [upload.said.get("sheet")])]:
            upload.select("sheet", "Sheet", AUTOMATIC | {name: name for name in sheets})
        elif isinstance(upload.content, bytes):
            upload.select(
                "encoding", "Encoding", AUTOMATIC | {key: page.name for key, page in CODE_PAGES.items()}
            )
        st.number_input(
            "Header row", 1, step=1, placeholder="Automatic", width=170, **upload.bind("header_row", None)
        )


def columns(upload: Upload, by_label: str = "", first: str = "") -> None:
    """`by_label` labels the choice of groups, where there is one. `first` is the column to offer for change."""
    if upload.plan is None:
        if upload.columns or upload.where or upload.said.get("by"):
            st.button(
                "Undo my choices of columns", key=f"{upload.slot}:forget", on_click=upload.forget_columns
            )
        return
    rows = upload.plan.readings()
    shown = [row for row in rows if row["read_as"] != "ignored" or row["remark"]]
    table(
        [
            {"Column": row["column"], "Read as": row["read_as"], "Remark": in_page_terms(row["remark"])}
            for row in shown[:200]
        ]
    )
    if ignored := [row["column"] for row in rows if row not in shown]:
        st.caption(plain(f"Ignored: {', '.join(ignored[:200])}."))
    with st.container(horizontal=True):
        _read_as(upload, list(dict.fromkeys([*(row["column"] for row in rows), *upload.columns])), first)
    with st.container(horizontal=True):
        whole = upload.plan.whole or upload.plan.table
        label = st.selectbox(
            WHERE,
            whole.labels,
            None,
            placeholder="All rows",
            key=f"{upload.slot}:where",
            width=_WIDTH,
        )
        if label:
            values = sorted(filter(None, set(whole.columns[whole.labels.index(label)])))[:_MOST_VALUES]
            st.session_state[f"{upload.slot}:values"] = upload.where.get(label, [])
            st.multiselect(
                "is", values, key=f"{upload.slot}:values", on_change=upload.pick, args=(label,), width=_WIDTH
            )
        if by_label:
            st.multiselect(by_label, whole.labels, width=_WIDTH, **upload.bind("by", []))


def _read_as(upload: Upload, labels: list[str], first: str) -> None:
    at = labels.index(first) if first in labels else 0
    label = st.selectbox("Change how a column is read", labels, at, key=f"{upload.slot}:column", width=_WIDTH)
    options = AUTOMATIC | upload.roles()
    st.session_state[f"{upload.slot}:read_as"] = upload.columns.get(label, "")
    st.selectbox(
        READ_AS,
        list(options),
        format_func=options.__getitem__,
        key=f"{upload.slot}:read_as",
        on_change=upload.read_as,
        args=(label,),
        width=_WIDTH,
    )
