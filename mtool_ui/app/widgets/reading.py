"""How a table was read, and the controls that change it. Every table on every page has these."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from mtool_core.tables.io.text import CODE_PAGES
from mtool_ui.app.widgets.display import plain, table
from mtool_ui.app.widgets.layout import section
from mtool_ui.app.widgets.upload import Upload
from mtool_ui.wording.controls import READ_AS, WHERE

AUTOMATIC = {"": "Automatic"}
_MOST_VALUES = 1000  # in the list from which rows are picked
_MOST_COLUMNS = 200  # that are listed


def fold(upload: Upload, label: str, may_ask: bool = True, is_usable: bool = True) -> Any:
    """The fold for these controls. It opens by itself if the table needs a decision, and stays open once that is made.

    A table needs a decision if it cannot be read, or if the page finds that it is not usable as it was read.
    """
    if may_ask and (upload.error or not is_usable):
        upload.needed_a_decision = True
    st.session_state["tables shown"].append(upload)
    return section(label, upload.fold_key.removeprefix("section:"), upload.needed_a_decision)


def file_controls(upload: Upload, lengths: bool, more: Callable[[], None] | None = None) -> None:
    """The controls for the file as a whole. `lengths` adds the unit of length, and `more` draws further controls."""
    with st.container(horizontal=True):
        if lengths:
            upload.select(
                "length_unit",
                "Length unit, if unstated",
                {"": "Not chosen", "cm": "cm", "mm": "mm", "in": "Inches"},
            )
        if more:
            more()
        upload.select("decimal", "Decimal mark", AUTOMATIC | {".": "Point", ",": "Comma"})
        sheets = _sheets(upload)
        if sheets:
            upload.select("sheet", "Sheet", AUTOMATIC | {name: name for name in sheets})
        elif isinstance(upload.content, bytes):
            upload.select(
                "encoding", "Encoding", AUTOMATIC | {key: page.name for key, page in CODE_PAGES.items()}
            )
        st.number_input(
            "Header row", 1, step=1, placeholder="Automatic", width=165, **upload.bind("header_row", None)
        )


def _sheets(upload: Upload) -> Sequence[str]:
    """The workbook's sheets. If the chosen one cannot be read it is still listed, so that the choice can be undone."""
    if upload.grid:
        return upload.grid.sheets
    chosen = upload.said.get("sheet")
    return [chosen] if chosen else []


def columns(upload: Upload, top: Any, by_label: str = "", first: str = "") -> None:
    """Show how each column was read, and the controls that change a column, pick rows and make groups.

    `by_label` labels the choice of groups, where there is one. `first` is the column to offer for change.
    The list of columns goes to `top`, unless the controls that can settle a doubt should come first.
    """
    if upload.plan is None:
        if upload.columns or upload.where or upload.said.get("by"):
            st.button(
                "Undo my choices of columns", key=f"{upload.slot}:forget", on_click=upload.forget_columns
            )
        return
    rows = upload.plan.readings()
    here = st.container()
    with here if upload.needed_a_decision else top:
        _list_columns(rows)
    with st.container():
        labels = [row["column"] for row in rows]
        _read_as(upload, list(dict.fromkeys([*labels, *upload.columns])), first)
    with st.container():
        whole = upload.plan.whole or upload.plan.table
        label = st.selectbox(WHERE, whole.labels, None, placeholder="All rows", key=f"{upload.slot}:where")
        if label:
            _pick_rows(upload, label, whole.columns[whole.labels.index(label)])
        if by_label:
            st.multiselect(by_label, whole.labels, **upload.bind("by", []))


def _list_columns(rows: list[dict[str, str]]) -> None:
    """A table of the columns that were read or have a remark. The others are only named."""
    shown, ignored = [], []
    for row in rows:
        if row["read_as"] != "ignored" or row["remark"]:
            shown.append({"Column": row["column"], "Read as": row["read_as"], "Remark": row["remark"]})
        else:
            ignored.append(row["column"])
    table(shown[:_MOST_COLUMNS])
    if ignored:
        st.caption(plain(f"Ignored: {', '.join(ignored[:_MOST_COLUMNS])}."))


def _pick_rows(upload: Upload, label: str, cells: Sequence[str]) -> None:
    values = sorted(filter(None, set(cells)))[:_MOST_VALUES]
    st.session_state[f"{upload.slot}:values"] = upload.where.get(label, [])
    st.multiselect("is", values, key=f"{upload.slot}:values", on_change=upload.pick, args=(label,))


def _read_as(upload: Upload, labels: list[str], first: str) -> None:
    start = labels.index(first) if first in labels else 0
    label = st.selectbox("Change how a column is read", labels, start, key=f"{upload.slot}:column")
    options = AUTOMATIC | upload.roles()
    st.session_state[f"{upload.slot}:read_as"] = upload.columns.get(label, "")
    st.selectbox(
        READ_AS,
        list(options),
        format_func=options.__getitem__,
        key=f"{upload.slot}:read_as",
        on_change=upload.read_as,
        args=(label,),
    )
