"""A user's table, kept for the session with what they have said of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mtool_core.base.errors import InputError
from mtool_core.base.remedies import Remedy
from mtool_core.base.units import UNITS
from mtool_core.tables.columns.plan import Plan, TableOptions, options_of, split_labels
from mtool_core.tables.io.grid import Grid, read_grid
from mtool_core.tables.io.writing import Columns
from mtool_core.tables.samples.planning import SamplePlan
from mtool_core.tables.samples.stored import grid_of_stored

AUTOMATIC = {"": "Automatic"}
TABLE_TYPES = ["csv", "tsv", "txt", "dat", "xlsx", "xls", "ods"]
_CHANGE_THE_COLUMNS = ("sheet", "encoding", "layout", "header_row")


@dataclass
class Upload:
    """A table, what the user has said of it, and the work done so far. Unlike a widget, it outlives a page switch.

    A subclass says how its kind of table is planned, and what is made of the plan.
    """

    slot: str  # the prefix of its widgets' keys
    name: str
    content: str | bytes
    said: dict[str, Any] = field(default_factory=dict)  # the user's options for reading, such as `decimal`
    columns: dict[str, str] = field(default_factory=dict)  # what the user says each column holds
    where: dict[str, list[str]] = field(default_factory=dict)  # for a column, the values of the rows to read
    grid: Grid | None = None
    plan: Plan | SamplePlan | None = None
    error: InputError | None = None
    is_read: bool = False
    is_being_checked: bool = False  # the user has opened the view of how it is read, or has worked in it
    is_confirmed: bool = False  # the user has closed that view, so a warning does not open it again
    column_order: dict[str, int] = field(default_factory=dict)  # in that view, by label

    def suits(self, rows: list[list[str]]) -> bool:
        """Whether these rows, of one sheet of a workbook, look like this kind of table."""
        raise NotImplementedError

    def planned(self, grid: Grid, options: TableOptions) -> Plan | SamplePlan:
        """Decide how each column of the grid is to be read."""
        raise NotImplementedError

    def finish(self) -> None:
        """Make the result from `plan`."""
        raise NotImplementedError

    def roles(self) -> dict[str, str]:
        """What a column may be read as, with a label for each."""
        raise NotImplementedError

    def quantity_of(self, role: str) -> str:
        """mtool's own unit for a column with this role. It is empty if the role has no units."""
        raise NotImplementedError

    def units_of(self, role: str) -> list[str]:
        """The names of the units that a column with this role may have."""
        return list(dict.fromkeys(unit.name for unit in UNITS.get(self.quantity_of(role), {}).values()))

    def messages(self) -> Sequence[str]:
        """The messages about the table, once it has been read."""
        raise NotImplementedError

    def template(self) -> Columns:
        """A table of this kind in its plainest layout, for the user to fill in."""
        raise NotImplementedError

    def own_controls(self) -> None:
        """Draw the controls for reading that only this kind of table has."""
        raise NotImplementedError

    def check(self) -> None:
        """Open the view of how the table is read."""
        self.is_being_checked = True

    def confirm(self) -> None:
        """Close the view of how the table is read."""
        self.is_being_checked, self.is_confirmed = False, True

    def changed(self) -> None:
        """Forget the outcome, so that the next `read` plans the table again."""
        self.plan, self.error, self.is_read = None, None, False

    def read(self) -> None:
        """Do the steps that are not yet done. Those that succeed are kept even if a later one fails."""
        if self.is_read:
            return
        given = {name: value for name, value in self.said.items() if value}
        sheet, encoding = given.pop("sheet", ""), given.pop("encoding", "")
        try:
            if self.grid is None and isinstance(self.content, str):
                self.grid = grid_of_stored(self.content)
            elif self.grid is None and isinstance(self.content, bytes):
                self.grid = read_grid(self.content, sheet, encoding, self.suits)
            if self.grid:
                options = options_of(given | {"columns": self.columns, "where": self.where})
                self.plan = self.planned(self.grid, options)
                self.finish()
        except InputError as error:
            self.error = error
        self.is_read = True

    def say(self, name: str) -> None:
        """Take the option `name` from its widget."""
        self.check()
        self._set(name, st.session_state[f"{self.slot}:{name}"])

    def _set(self, name: str, value: Any) -> None:
        self.said[name] = value
        if name in ("sheet", "encoding"):
            self.grid = None
        if name in _CHANGE_THE_COLUMNS:
            self.column_order = {}
            self.forget_columns()
        self.changed()

    def forget_columns(self) -> None:
        """Drop every choice that names a column."""
        self.columns, self.where = {}, {}
        for name in ("stock_columns", "by"):
            self.said.pop(name, None)
        self.changed()

    def choose(self, label: str, choice: str) -> None:
        """Take a choice from the menus above the column `label`."""
        self.check()
        self.read_as(label, choice)

    def read_as(self, label: str, choice: str) -> None:
        """Read the column `label` as `choice`. With an empty choice, mtool decides."""
        chosen = self.columns | {label: choice}
        self.columns = {name: choice for name, choice in chosen.items() if choice}
        self.changed()

    def apply(self, remedy: Remedy) -> None:
        """Carry out a remedy. If it needs a value from the user, unfold the controls instead."""
        value = str(remedy.value)
        if not remedy.is_complete:
            self.check()
            if remedy.option != "columns":  # the menus of the columns are always in view
                st.session_state[f"section:{self.options_fold}"] = True
            if remedy.option == "where" and remedy.key:
                st.session_state[f"{self.slot}:where"] = remedy.key
        elif remedy.option == "columns":
            self.read_as(remedy.key, value)
        elif remedy.option == "where":
            self.where = self.where | {remedy.key: [value]}
            self.changed()
        else:
            is_list = remedy.option in ("by", "stock_columns")
            self._set(remedy.option, split_labels(value) if is_list else value)

    @property
    def options_fold(self) -> str:
        """The name of the fold that holds the options for the rows and the file."""
        return f"reading:{self.slot}"

    def pick(self, label: str) -> None:
        """Read only the rows whose column `label` has one of the values chosen in the widget."""
        self.check()
        chosen = self.where | {label: st.session_state[f"{self.slot}:values"]}
        self.where = {name: values for name, values in chosen.items() if values}
        self.changed()

    def bind(self, name: str, default: Any = "") -> dict[str, Any]:
        """The arguments that tie a widget to the option `name`."""
        st.session_state[f"{self.slot}:{name}"] = self.said.get(name, default)
        return {"key": f"{self.slot}:{name}", "on_change": self.say, "args": (name,)}

    def select(self, name: str, label: str, options: dict[str, str]) -> None:
        """A list from which to choose the option `name`. `options` gives the label of each value."""
        st.selectbox(label, list(options), format_func=options.__getitem__, width=165, **self.bind(name))
