"""A user's table of stocks, with its results."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from mtool_core.analysis.batch import Batch, template
from mtool_core.tables.columns.headers import NUMERIC, OBSERVED, ROLES
from mtool_core.tables.columns.matching import IGNORE
from mtool_core.tables.columns.plan import Plan, TableOptions
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.io.writing import Columns
from mtool_core.tables.stocks.layouts import LAYOUTS, holds_stocks, plan_table
from mtool_core.tables.stocks.reading import read_stocks
from mtool_core.tables.stocks.table import StockTable
from mtool_ui.app.widgets.upload import AUTOMATIC, Upload

_ROLES = {role: f"{role}: {NUMERIC[role].meaning}" if role in NUMERIC else role for role in ROLES}
_ROLES |= {IGNORE: "ignored", OBSERVED: f"{OBSERVED}: Direct estimate of M"}


@dataclass
class StockUpload(Upload):
    """A table of stocks, kept with its priors so that they are not computed again in every run."""

    stocks: StockTable | None = None
    result: Batch | None = None
    computed_with: object = None  # the choices that gave the result

    def suits(self, rows: list[list[str]]) -> bool:
        return holds_stocks(rows)

    def planned(self, grid: Grid, options: TableOptions) -> Plan:
        return plan_table(grid, options)

    def finish(self) -> None:
        if isinstance(self.plan, Plan):
            self.stocks = read_stocks(self.plan)

    def roles(self) -> dict[str, str]:
        scoring = self.said.get("observed")
        return {role: label for role, label in _ROLES.items() if scoring or role != OBSERVED}

    def quantity_of(self, role: str) -> str:
        return NUMERIC[role].quantity if role in NUMERIC else ""

    def messages(self) -> Sequence[str]:
        return self.stocks.messages if self.stocks else []

    def template(self) -> Columns:
        return template()

    def own_controls(self) -> None:
        layouts = {name: text.capitalize() for name, text in LAYOUTS.items()}
        self.select("layout", "Layout", AUTOMATIC | layouts)
        plan = self.plan
        if not isinstance(plan, Plan):
            return
        st.multiselect(
            "Combine rows into one stock by", (plan.whole or plan.table).labels, **self.bind("by", [])
        )
        if not plan.options.by:
            st.multiselect(
                "Columns that name a stock",
                [column.label for column in plan.columns if column.rows is None],
                help="In a table with a row per value, rows that agree on these columns are one stock.",
                **self.bind("stock_columns", [column.label for column in plan.stock_columns]),
            )

    def changed(self) -> None:
        super().changed()
        self.stocks = self.result = None
