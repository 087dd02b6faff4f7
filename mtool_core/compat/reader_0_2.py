"""Reading a stored table without the layouts that mtool 0.2 did not know, so that saved work keeps its numbers."""

from dataclasses import replace

from mtool_core.tables.columns.matching import Reading
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.samples.kinds import TableKind
from mtool_core.tables.samples.planning import plan_sample
from mtool_core.tables.samples.reading import read_sample
from mtool_core.tables.samples.rules import LayoutRules
from mtool_core.tables.samples.sample import Sample

_RULES = LayoutRules(counts_of_males=False, stock_synthesis_bins=False, plus_group_in_rows=False)


def read_as_in_0_2(grid: Grid, kind: TableKind) -> Sample:
    """Return the sample as mtool 0.2 read it."""
    plan = plan_sample(grid, kind, TableOptions(), _RULES)
    roles = [
        Reading() if reading.role == "freq" else reading for reading in plan.roles
    ]  # every row of telemetry was one fish
    return read_sample(replace(plan, roles=roles))
