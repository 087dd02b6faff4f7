"""A user's table of stocks, kept for the session with what they have said of it."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mtool_core.analysis.batch import Batch
from mtool_core.tables.grid import Grid, pasted_grid, read_grid
from mtool_core.tables.layouts import Plan, TableOptions, plan_table
from mtool_core.tables.stocks import StockTable, read_stocks


@dataclass
class Upload:
    """A table, what the user has said of it, and the work done so far. Unlike a widget, it outlives a page switch."""

    name: str
    content: str | bytes
    said: dict[str, Any] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    grid: Grid | None = None
    plan: Plan | None = None
    stocks: StockTable | None = None
    result: Batch | None = None
    computed_with: object = None  # the choices that gave the result

    def read(self) -> None:
        """Do the steps that are not yet done. Those that succeed are kept even if a later one fails."""
        said = dict(self.said)
        sheet, encoding = said.pop("sheet", ""), said.pop("encoding", "")
        if self.grid is None:
            content = self.content
            self.grid = (
                pasted_grid(content) if isinstance(content, str) else read_grid(content, sheet, encoding)
            )
        if self.plan is None:
            self.plan = plan_table(self.grid, TableOptions(columns=self.columns, **said))
        if self.stocks is None:
            self.stocks = read_stocks(self.plan)

    def say(self, name: str) -> None:
        self.said[name] = st.session_state[f"many:{name}"]
        if name in ("sheet", "encoding"):
            self.grid = None
        if name in ("sheet", "encoding", "layout", "header_row"):  # the columns are now others
            self.columns = {}
            self.said.pop("stock_columns", None)
        self.plan = self.stocks = self.result = None

    def read_as(self, label: str, choice: str = "") -> None:
        chosen = self.columns | {label: choice or st.session_state["many:read_as"]}
        self.columns = {name: choice for name, choice in chosen.items() if choice}
        self.plan = self.stocks = self.result = None

    def bind(self, name: str, default: Any = "") -> dict[str, Any]:
        st.session_state[f"many:{name}"] = self.said.get(name, default)
        return {"key": f"many:{name}", "on_change": self.say, "args": (name,)}

    def select(self, name: str, label: str, options: dict[str, str]) -> None:
        st.selectbox(label, list(options), format_func=options.__getitem__, width=170, **self.bind(name))
