"""Getting a table of stocks from the user, and showing how it is read."""

from typing import Any

import streamlit as st

from mtool_core.analysis.batch import template
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.base.errors import InputError
from mtool_core.tables.headers import NUMERIC, OBSERVED, ROLES, units_of
from mtool_core.tables.layouts import LAYOUTS, Plan
from mtool_core.tables.stocks import StockTable, UnitNeeded
from mtool_core.tables.writing import columns_of, to_csv, to_xlsx
from mtool_ui.app import widgets
from mtool_ui.app.views.upload import Upload

_AUTOMATIC = {"": "Automatic"}
_ENCODINGS = _AUTOMATIC | {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "cp949": "Korean",
    "mac_roman": "Old Macintosh",
}
_READINGS = {role: f"{role}: {NUMERIC[role].meaning}" if role in NUMERIC else role for role in ROLES} | {
    f"{role}:{unit.name}": f"{role} in {unit.name}" for role in NUMERIC for unit in units_of(role).values()
}
_READINGS[OBSERVED] = f"{OBSERVED}: Direct estimate of M"


def source(slot: str = "upload", label: str = "A table of stocks", **said: Any) -> Upload | None:
    """The table kept in the session under `slot`. `said` holds table options that every new one starts with."""

    def take_cells() -> None:
        cells = st.session_state[f"{slot}:cells"]
        _keep(slot, Upload("the pasted table", cells, dict(said)) if cells.strip() else None)

    def take_file() -> None:
        file = st.session_state[f"{slot}:file"]
        _keep(slot, Upload(file.name, file.getvalue(), dict(said)) if file else None)

    upload: Upload | None = st.session_state.get(slot)
    cells = st.session_state[f"{slot}:cells"] = (
        upload.content if upload and isinstance(upload.content, str) else ""
    )
    left, right = st.columns(2)
    left.file_uploader(label, widgets.TABLE_TYPES, key=f"{slot}:file", on_change=take_file)
    right.text_area(
        "Or paste cells, with their headers", cells, key=f"{slot}:cells", on_change=take_cells, height=100
    )
    before: Upload | None = st.session_state.get(f"{slot}:before")
    with st.container(horizontal=True, vertical_alignment="center"):
        if upload:
            st.caption(widgets.plain(f"In use: {upload.name}."), width="content")
            st.button("Clear", on_click=_keep, args=(slot, None), type="tertiary")
        if before:
            st.button(
                "Undo",
                on_click=_keep,
                args=(slot, before),
                type="tertiary",
                help="Go back to the table before.",
            )
    return upload


def _keep(slot: str, upload: Upload | None) -> None:
    """Put a table in use. The one before it is kept for Undo, without the work done on it."""
    old, before = st.session_state.get(slot), st.session_state.get(f"{slot}:before")
    if old or upload is before:
        st.session_state[f"{slot}:before"] = old and Upload(old.name, old.content, old.said, old.columns)
    st.session_state[slot] = upload


def starters() -> None:
    """For those with no table yet: an example, and a template to fill in."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Try an example", on_click=_take_example)
        widgets.download("Template (xlsx)", "template.xlsx", lambda: to_xlsx({"Stocks": template()}))
        widgets.download("Template (CSV)", "template.csv", lambda: to_csv(template()))


def _take_example() -> None:
    cells = to_csv(columns_of([{"stock": example.name} | example.inputs for example in EXAMPLES.values()]))
    _keep("upload", Upload("the example", cells))


def reading(upload: Upload) -> StockTable | None:
    """The stocks, or None once the page has said what stands in the way."""
    st.subheader("How it was read")
    try:
        with st.spinner("Reading the table…"):
            upload.read()
    except UnitNeeded as error:
        st.warning(widgets.plain(error.doubt + " Choose the length unit below."))
    except InputError as error:
        st.error(widgets.plain(str(error)))
    if upload.stocks:
        st.markdown(widgets.plain(" ".join(upload.stocks.messages)))
    _table_controls(upload)
    if upload.plan:
        _columns(upload, upload.plan)
    elif upload.columns:
        st.button("Undo my choices of columns", on_click=upload.columns.clear)
    return upload.stocks


def _table_controls(upload: Upload) -> None:
    with st.container(horizontal=True):
        upload.select("length_unit", "Length unit, if unstated", {"": "Not chosen", "cm": "cm", "mm": "mm"})
        upload.select(
            "layout", "Layout", _AUTOMATIC | {name: text.capitalize() for name, text in LAYOUTS.items()}
        )
        upload.select("decimal", "Decimal mark", _AUTOMATIC | {".": "Point", ",": "Comma"})
        if sheets := upload.grid.sheets if upload.grid else [*filter(None, [upload.said.get("sheet")])]:
            upload.select("sheet", "Sheet", _AUTOMATIC | {name: name for name in sheets})
        elif isinstance(upload.content, bytes):
            upload.select("encoding", "Encoding", _ENCODINGS)
        st.number_input(
            "Header row", 1, step=1, placeholder="Automatic", width=170, **upload.bind("header_row", None)
        )


def _columns(upload: Upload, plan: Plan) -> None:
    rows = plan.readings()
    left, right = st.columns([2, 1], gap="large")
    with left:
        shown = [row for row in rows if row["read_as"] != "ignored" or row["remark"]]
        widgets.table(
            [dict(zip(("Column", "Read as", "Remark"), row.values(), strict=True)) for row in shown[:200]]
        )
        if ignored := [row["column"] for row in rows if row["read_as"] == "ignored" and not row["remark"]]:
            st.caption(widgets.plain(f"Ignored: {', '.join(ignored)}."))
    with right:
        cautioned = plan.cautioned()
        labels = list(dict.fromkeys(row["column"] for row in rows))
        label = st.selectbox(
            "Change how a column is read",
            labels,
            labels.index(cautioned[0].label) if cautioned else 0,
            key="many:column",
        )
        options = _AUTOMATIC | {
            key: text
            for key, text in _READINGS.items()
            if plan.options.observed or not key.startswith(OBSERVED)
        }
        st.session_state["many:read_as"] = upload.columns.get(label, "")
        st.selectbox(
            "Read it as",
            list(options),
            format_func=options.__getitem__,
            key="many:read_as",
            on_change=upload.read_as,
            args=(label,),
        )
        st.multiselect(
            "Columns that name a stock",
            [column.label for column in plan.columns if column.rows is None],
            help="In a table with a row per value, rows that agree on these columns are one stock.",
            **upload.bind("stock_columns", [column.label for column in plan.stock_columns]),
        )
    for at, column in enumerate(cautioned):
        st.warning(widgets.plain(f"{column.label}: {column.reading.remark}"))
        if st.button(widgets.plain(f"Ignore {column.label}"), key=f"many:ignore:{at}"):
            upload.read_as(column.label, "ignore")
            st.rerun()
