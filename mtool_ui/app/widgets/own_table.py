"""A table of the analysis: cells to paste or edit, a file that fills them, and how they were read."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from mtool_core.base.settings import Table
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.samples import stored
from mtool_core.tables.samples.kinds import KINDS, TableKind
from mtool_core.tables.samples.planning import SamplePlan, plan_sample
from mtool_core.tables.samples.roles import GROUP, QUANTITIES, UNCLEAR, units_of
from mtool_ui.app import state
from mtool_ui.app.widgets import reading
from mtool_ui.app.widgets.controls import text, undo
from mtool_ui.app.widgets.display import plain
from mtool_ui.app.widgets.remedies import remedy_buttons
from mtool_ui.app.widgets.upload import TABLE_TYPES, Upload
from mtool_ui.wording.controls import BY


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
        labels = {role: role.replace("_", " ") for role in self.kind.roles if role != "tally"}
        for role, label in list(labels.items()):
            for unit in units_of(role).values():
                labels[f"{role}:{unit.name}"] = f"{label} in {unit.name}"
        if self.kind.splits:
            labels[GROUP] = GROUP
        labels["ignore"] = "ignore"
        return labels


@dataclass
class _Source(SampleUpload):
    """What a field was filled from."""

    field_text: str = ""  # if the field holds anything else, the user has replaced it
    to_store: str = ""

    def finish(self) -> None:
        if self.grid and isinstance(self.plan, SamplePlan):
            self.to_store = Table().parse(stored.to_store(self.grid, self.plan))

    def changed(self) -> None:
        """Read it again, and put the outcome in the field. A table that cannot be read gives no result."""
        super().changed()
        self.read()
        if self.error is None:
            self.field_text = self.to_store
        else:
            cells = self.grid.as_text() if self.grid and len(self.content) < Table().limit / 2 else ""
            self.field_text = f"{stored.NOT_READ}{' '.join(self.error.text.split())}\n{cells}"
        state.update({self.slot: self.field_text})


def load_file(key: str, name: str, content: bytes) -> None:
    """Fill a table's field from a file, keeping its cells for Undo."""
    old = state.fields().get(key)
    if old:
        state.set_aside(key, {key: old})
    st.session_state[f"source:{key}"] = source = _Source(key, name, content)
    source.changed()


def table_input(key: str, label: str, **more: Any) -> str:
    """The controls for a setting that holds a table. Returns the text of its field."""

    def load() -> None:
        file = st.session_state[f"file:{key}"]
        if file:
            load_file(key, file.name, file.getvalue())

    more.setdefault("height", 150)
    value = text(key, label, area=True, **more)
    st.file_uploader("Or read it from a file", TABLE_TYPES, key=f"file:{key}", on_change=load)
    with st.container():
        undo(key, "Bring back the cells that the file replaced")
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
    if source.error:  # the results say why there are none
        remedy_buttons(source.error, source)
    how_read(source, may_ask=not cells.startswith(stored.AS_IN_0_1))


def how_read(source: SampleUpload, may_ask: bool = True) -> None:
    """A fold that shows how the table was read. With `may_ask`, an error in reading opens it."""
    with reading.fold(source, plain(f"How mtool read {source.name}"), may_ask) as fold:
        if fold.open:
            top = st.container()
            has_lengths = any(QUANTITIES.get(role) == "cm" for role in source.kind.roles)
            reading.file_controls(source, lengths=has_lengths)
            reading.columns(source, top, BY if source.kind.splits else "", _first_unclear_column(source))


def _first_unclear_column(source: SampleUpload) -> str:
    if source.plan:
        for row in source.plan.readings():
            if row["read_as"] == UNCLEAR:
                return row["column"]
    return ""
