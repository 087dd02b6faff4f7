"""Which direct methods a table could feed."""

from contextlib import suppress
from functools import partial

from mtool_core.base.errors import InputError
from mtool_core.direct.records import RECORDS
from mtool_core.tables.grid import read_grid
from mtool_core.tables.limits import HEAD_ROWS
from mtool_core.tables.samples.kinds import KINDS
from mtool_core.tables.samples.stored import suits


def methods_for(content: bytes) -> list[str]:
    """By its headers. A file that is no table is refused."""
    kinds = {method: KINDS[record.table] for method, record in RECORDS.items()}
    grid = read_grid(content, suits=lambda rows: any(map(partial(suits, rows), kinds.values())))
    found = []
    for method, kind in kinds.items():
        with suppress(InputError):
            found += [method] if suits(grid.rows[: 4 * HEAD_ROWS], kind) else []
    return found
