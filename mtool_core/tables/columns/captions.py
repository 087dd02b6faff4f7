"""Units that a table states only in its title or a footnote."""

import re
from typing import NamedTuple

from mtool_core.base.errors import quote
from mtool_core.base.units import UNITS, Unit
from mtool_core.tables.columns.vocabulary import has_figure
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.io.limits import HEAD_ROWS

_STATED = re.compile(r"(?:\b(?:in|en|em) |\()([^\W\d_]{2,12})\b", re.IGNORECASE)


class Caption(NamedTuple):
    text: str
    unit: Unit

    def doubt(self, label: str) -> str:
        return f"The table says {quote(self.text, 70)}, but column {quote(label)} states no unit."


def captions(grid: Grid) -> dict[str, Caption]:
    """By quantity, those that name a unit other than mtool's. Which columns they mean cannot be known."""
    found = {}
    for row in grid.rows[:HEAD_ROWS] + grid.rows[-HEAD_ROWS:]:
        cells = [cell for cell in row if cell]
        is_prose = bool(cells) and len(cells[0].split()) > 2 and not any(map(has_figure, cells))
        if not is_prose or cells[0].startswith("# ") or (len(cells) > 1 and grid.delimiter != ","):
            continue
        if len(cells) > 1 and len(row) == max(map(len, grid.rows[:HEAD_ROWS])):  # a header
            continue
        for word in _STATED.findall(text := ", ".join(cells)[:500]):
            for quantity in ("cm", "yr", "g"):
                if (unit := UNITS[quantity].get(word.lower())) and unit.factor != 1 and word != "in":
                    found[quantity] = Caption(text, unit)
    return found
