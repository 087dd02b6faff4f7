"""Getting a table of stocks from the user, and showing how it is read."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from mtool_core.analysis.batch import template
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.base.errors import counted
from mtool_core.tables.io.writing import columns_of, to_csv, to_xlsx
from mtool_core.tables.stocks.reading import StockTable
from mtool_ui.app import state, widgets
from mtool_ui.app.views.stock_upload import StockUpload
from mtool_ui.app.widgets.reading import offer
from mtool_ui.app.widgets.upload import TABLE_TYPES

IN_LINK = state.VIEW + "stocks"  # the field that carries a small table through a reload


def source(slot: str = "upload", label: str = "A table of stocks", **said: Any) -> StockUpload | None:
    """The table kept in the session under `slot`. `said` holds table options that every new one starts with."""

    def take_cells() -> None:
        cells = st.session_state[f"{slot}:cells"]
        _keep(slot, StockUpload(slot, "the pasted table", cells, dict(said)) if cells.strip() else None)

    def take_file() -> None:
        file = st.session_state[f"{slot}:file"]
        _keep(slot, StockUpload(slot, file.name, file.getvalue(), dict(said)) if file else None)

    upload: StockUpload | None = st.session_state.get(slot)
    cells = upload.content if upload and isinstance(upload.content, str) else ""
    st.session_state[f"{slot}:cells"] = cells
    st.file_uploader(label, TABLE_TYPES, key=f"{slot}:file", on_change=take_file)
    with st.container():
        if upload is None or cells:
            st.text_area(
                "Or paste cells, with their headers",
                cells,
                key=f"{slot}:cells",
                on_change=take_cells,
                height=100,
            )
    if upload:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(widgets.plain(f"In use: {upload.name}."))
            st.button("Clear", on_click=_keep, args=(slot, None), type="tertiary")
    return upload


def load(name: str, content: bytes) -> None:
    """Put a file in use as the table of the Many stocks page."""
    _keep("upload", StockUpload("upload", name, content))


def _keep(slot: str, upload: StockUpload | None) -> None:
    """Put a table in use, or none."""
    state.name_action(f"loading {upload.name}" if upload else "clearing the table")
    st.session_state[slot] = upload
    if slot == "upload":
        state.update({IN_LINK: ""})


def restore() -> None:
    """After a reload, take up the table that the link holds."""
    cells = state.fields().get(IN_LINK)
    if cells and "upload" not in st.session_state:
        st.session_state["upload"] = StockUpload(
            "upload", "the table in the link", cells, {"layout": "wide", "decimal": "."}
        )


def starters() -> None:
    """For those with no table yet: an example, and a template to fill in."""
    st.info(
        "Bring the spreadsheet you have: a row per stock, a column per stock, or a row per value. "
        "Missing values are allowed, and units in the headers are converted."
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.button("Try an example", on_click=_take_example)
        widgets.download("Template (xlsx)", "template.xlsx", lambda: to_xlsx({"Stocks": template()}))
        widgets.download("Template (CSV)", "template.csv", lambda: to_csv(template()))


def _take_example() -> None:
    cells = to_csv(columns_of([{"stock": example.name} | example.inputs for example in EXAMPLES.values()]))
    _keep("upload", StockUpload("upload", "the example", cells))


def reading(upload: StockUpload, is_usable: Callable[[StockTable], bool] | None = None) -> StockTable | None:
    """Read the table, and offer the view of how it is read. It opens by itself if `is_usable` refuses the stocks."""
    with st.spinner("Reading the table…"):
        upload.read()
    label = (
        f"Read {counted(len(upload.stocks), 'stock')}: see how" if upload.stocks else "How the table is read"
    )
    usable = is_usable(upload.stocks) if is_usable and upload.stocks else True
    offer(upload, label, is_usable=usable)
    return upload.stocks
