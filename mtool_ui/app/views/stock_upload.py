"""A user's table of stocks, with its results."""

from dataclasses import dataclass

from mtool_core.analysis.batch import Batch
from mtool_core.tables.columns.headers import NUMERIC, OBSERVED, ROLES, units_of
from mtool_core.tables.columns.plan import Plan, TableOptions
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.stocks.layouts import holds_stocks, plan_table
from mtool_core.tables.stocks.reading import read_stocks
from mtool_core.tables.stocks.table import StockTable
from mtool_ui.app.widgets.upload import Upload


def _readings() -> dict[str, str]:
    """Everything that a column of stocks may be read as, with a label for each."""
    labels = {role: f"{role}: {NUMERIC[role].meaning}" if role in NUMERIC else role for role in ROLES}
    for role in NUMERIC:
        for unit in units_of(role).values():
            labels[f"{role}:{unit.name}"] = f"{role} in {unit.name}"
    labels[OBSERVED] = f"{OBSERVED}: Direct estimate of M"
    return labels


_READINGS = _readings()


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
        return {key: text for key, text in _READINGS.items() if scoring or not key.startswith(OBSERVED)}

    def changed(self) -> None:
        super().changed()
        self.stocks = self.result = None
