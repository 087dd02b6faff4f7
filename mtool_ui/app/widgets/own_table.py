"""A table of the analysis: cells to paste or edit, a file that fills them, and how they were read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from mtool_core.analysis.from_reports import holds_reports, profile_text
from mtool_core.base.errors import InputError
from mtool_core.base.settings import Table
from mtool_core.tables.columns.matching import IGNORE
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.io.writing import Columns
from mtool_core.tables.samples import stored
from mtool_core.tables.samples.kinds import INTERNAL_ROLES, KINDS, TableKind
from mtool_core.tables.samples.planning import SamplePlan, plan_sample
from mtool_core.tables.samples.roles import GROUP, QUANTITIES
from mtool_ui.app import state
from mtool_ui.app.widgets import reading
from mtool_ui.app.widgets.controls import text
from mtool_ui.app.widgets.display import plain, progress
from mtool_ui.app.widgets.upload import TABLE_TYPES, Upload
from mtool_ui.wording.controls import BY

_PROFILE = "profile_table"
_LONGEST_UNREAD = 500_000  # bytes of a file that cannot be read, whose cells are still put in the field


@dataclass
class SampleUpload(Upload):
    """A table of the stock's own data. Its `slot` is the key of its kind."""

    @property
    def kind(self) -> TableKind:
        return KINDS[self.slot]

    def suits(self, rows: list[list[str]]) -> bool:
        return stored.suits(rows, self.kind)

    def planned(self, grid: Grid, options: TableOptions) -> SamplePlan:
        return plan_sample(grid, self.kind, options)

    def roles(self) -> dict[str, str]:
        labels = {role: role.replace("_", " ") for role in self.kind.roles if role not in INTERNAL_ROLES}
        if self.kind.splits:
            labels[GROUP] = GROUP
        return labels | {IGNORE: "ignored"}

    def quantity_of(self, role: str) -> str:
        return QUANTITIES.get(role, "")

    def template(self) -> Columns:
        return {header: [] for header in self.kind.plain_headers}

    def own_controls(self) -> None:
        if self.plan and self.kind.splits:
            st.multiselect(BY, (self.plan.whole or self.plan.table).labels, **self.bind("by", []))


@dataclass
class _Source(SampleUpload):
    """What a field was filled from."""

    field_text: str = ""  # if the field holds anything else, the user has replaced it
    to_store: str = ""

    def finish(self) -> None:
        if self.grid and isinstance(self.plan, SamplePlan):
            self.to_store = Table().parse(stored.to_store(self.grid, self.plan))

    def messages(self) -> Sequence[str]:
        return self.plan.table.notes if self.plan else []

    def changed(self) -> None:
        """Read it again, and put the outcome in the field. A table that cannot be read gives no result."""
        super().changed()
        self.read()
        if self.error is None:
            self.field_text = self.to_store
        else:
            cells = self.grid.as_text() if self.grid and len(self.content) < _LONGEST_UNREAD else ""
            self.field_text = f"{stored.NOT_READ}{' '.join(self.error.text.split())}\n{cells}"
        state.update({self.slot: self.field_text})


def load_file(key: str, name: str, content: bytes) -> None:
    """Fill a table's field from a file."""
    state.name_action(f"loading {name}")
    st.session_state[f"source:{key}"] = source = _Source(key, name, content)
    source.changed()


def load_files(key: str, files: Mapping[str, bytes]) -> None:
    """Fill a table's field from one file or, for a profile, from Stock Synthesis reports. These may raise `InputError`."""
    name, content = next(iter(files.items()))
    if key == _PROFILE and (len(files) > 1 or holds_reports(content) or ".sso" in name):
        with progress("Reading the reports…"):
            state.update({key: profile_text(files)}, "loading the reports")
    else:
        load_file(key, name, content)


def table_input(key: str, label: str, **more: Any) -> str:
    """The controls for a setting that holds a table. Returns the text of its field."""

    def load() -> None:
        chosen = st.session_state[f"file:{key}"]
        files = {file.name: file.getvalue() for file in (chosen if key == _PROFILE else [chosen]) if file}
        try:
            if files:
                load_files(key, files)
        except InputError as error:
            st.session_state[f"refused:{key}"] = error

    more.setdefault("height", 150)
    value = text(key, label, area=True, **more)
    if key == _PROFILE:
        box = "Or read it from a table, from Stock Synthesis reports, or from a zip of them"
        st.file_uploader(box, accept_multiple_files=True, key=f"file:{key}", on_change=load)
    else:
        st.file_uploader("Or read it from a file", TABLE_TYPES, key=f"file:{key}", on_change=load)
    with st.container():
        refusal = st.session_state.pop(f"refused:{key}", None)
        if refusal:
            st.error(plain(refusal.text))
        _reading(key)
    return value


def _reading(key: str) -> None:
    cells = state.fields().get(key, "")
    if not cells.strip():
        return
    source = st.session_state.get(f"source:{key}")
    if source is None or source.field_text != cells:
        st.session_state[f"source:{key}"] = source = _Source(key, "the cells", cells, field_text=cells)
    source.read()
    how_read(source, may_ask=not cells.startswith((stored.AS_IN_0_1, stored.AS_IN_0_2)))


def how_read(source: SampleUpload, may_ask: bool = True) -> None:
    """The way to the view of how the table was read. With `may_ask`, any doubt opens it."""
    reading.offer(source, f"See how mtool reads {source.name}", may_ask)
