"""The view in which a user confirms how a table is read. Every table on every page has the same one."""

from collections.abc import Sequence

import streamlit as st

from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, warnings_among
from mtool_core.base.questions import Questions
from mtool_core.tables.columns.matching import YOUR_CHOICE
from mtool_core.tables.io.text import CODE_PAGES
from mtool_core.tables.io.writing import to_csv
from mtool_ui.app import state
from mtool_ui.app.widgets import notices, preview
from mtool_ui.app.widgets.display import download, plain, table
from mtool_ui.app.widgets.layout import results_pane, section
from mtool_ui.app.widgets.remedies import OF_A_TABLE
from mtool_ui.app.widgets.upload import AUTOMATIC, Upload
from mtool_ui.wording.controls import WHERE

_MOST_VALUES = 1000  # in the list from which rows are picked
_MOST_REMARKS = 200


def offer(upload: Upload, label: str, may_ask: bool = True, is_usable: bool = True) -> None:
    """A button that opens the view at the top of the results. With `may_ask`, any doubt opens it too.

    `is_usable` is false if the table was read, but the page finds that it lacks a column.
    """
    st.session_state["tables shown"].append(upload)
    doubts = _doubts(upload) if may_ask else []
    must_stay_open = may_ask and (upload.error is not None or not is_usable)
    is_open = must_stay_open or upload.is_being_checked or (bool(doubts) and not upload.is_confirmed)
    st.button(
        plain(label),
        key=f"{upload.slot}:check",
        icon=":material/table_view:",
        on_click=upload.confirm if is_open else upload.check,
        disabled=must_stay_open,
        wrap=True,
    )
    with results_pane().container():
        if is_open:
            with st.container(border=True, gap="xsmall", key=f"confirmation-{upload.slot}"):
                _view(upload, doubts, must_stay_open)


def _doubts(upload: Upload) -> list[Notice | InputError]:
    """The questions that stop the table or, if there are none, the warnings that an option for reading would settle."""
    if upload.error:
        return [*upload.error.questions] if isinstance(upload.error, Questions) else [upload.error]
    warnings = warnings_among(message for message in upload.messages() if isinstance(message, Notice))
    return [
        warning for warning in warnings if any(remedy.option in OF_A_TABLE for remedy in warning.remedies)
    ]


def _view(upload: Upload, doubts: list[Notice | InputError], must_stay_open: bool) -> None:
    st.markdown(f"**How mtool reads {plain(upload.name)}**")
    with st.container(gap="xsmall"):
        if upload.error and doubts:
            notices.error(upload.error, upload=upload)
            state.note_asked(upload.error.text)
        else:
            notices.messages([doubt for doubt in doubts if isinstance(doubt, Notice)], upload)
    with st.container():
        preview.show(upload, doubts)
    with section("Rows, groups and file options", upload.options_fold) as fold:
        if fold.open:
            _file_options(upload)
            _rows_and_groups(upload)
            _remarks(upload)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if not must_stay_open:
            st.button("Close this view", key=f"{upload.slot}:confirm", on_click=upload.confirm)
        if upload.columns or upload.where or upload.said.get("by"):
            st.button(
                "Undo my choices of columns", key=f"{upload.slot}:forget", on_click=upload.forget_columns
            )
        template = upload.template()
        download(
            "A template, if your layout is not read",
            f"{upload.slot}-template.csv",
            lambda: to_csv(template),
            type="tertiary",
        )


def _file_options(upload: Upload) -> None:
    with st.container(horizontal=True):
        if any(upload.quantity_of(role) == "cm" for role in upload.roles()):
            units = {"": "Not chosen", "cm": "cm", "mm": "mm", "in": "Inches"}
            upload.select("length_unit", "Length unit, if unstated", units)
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


def _rows_and_groups(upload: Upload) -> None:
    with st.container(horizontal=True):
        if upload.plan:
            whole = upload.plan.whole or upload.plan.table
            label = st.selectbox(
                WHERE,
                whole.labels,
                None,
                placeholder="All rows",
                key=f"{upload.slot}:where",
            )
            if label:
                _pick_rows(upload, label, whole.columns[whole.labels.index(label)])
    with st.container(horizontal=True):
        upload.own_controls()


def _pick_rows(upload: Upload, label: str, cells: Sequence[str]) -> None:
    values = sorted(filter(None, set(cells)))[:_MOST_VALUES]
    st.session_state[f"{upload.slot}:values"] = upload.where.get(label, [])
    st.multiselect("is", values, key=f"{upload.slot}:values", on_change=upload.pick, args=(label,))


def _remarks(upload: Upload) -> None:
    """Why some columns are read as they are."""
    rows = upload.plan.readings() if upload.plan else []
    remarks = [
        {"Column": row["column"], "Remark": row["remark"]}
        for row in rows
        if row["remark"] not in ("", YOUR_CHOICE)
    ]
    table(remarks[:_MOST_REMARKS])
