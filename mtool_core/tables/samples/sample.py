"""A table of a stock's own data, once it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mtool_core.base.arrays import Mask
from mtool_core.tables.samples.numbers import Numbers


@dataclass(frozen=True)
class Sample:
    numbers: Numbers
    single: bool = False  # its rows are single fish or a tally of them, and not classes
    group_label: str = ""  # the columns that part its rows, if any do
    groups: list[str] = field(default_factory=list)  # of each row
    apart: bool = False  # the groups are species or stocks, so no one rate describes them
    as_written: bool = (
        False  # its lengths are used as they stand: not checked, and not taken as class midpoints
    )
    codes: dict[str, Sequence[str]] = field(default_factory=dict)  # the columns that are not numbers

    def rows_where(self, keep: Mask) -> "Sample":
        old, kept = self.numbers, np.flatnonzero(keep).tolist()
        numbers = Numbers(
            {name: values[keep] for name, values in old.columns.items()},
            {name: values[keep] for name, values in old.others.items()},
            [old.rows[at] for at in kept],
            list(old.notes),
        )
        codes: dict[str, Sequence[str]] = {
            name: [cells[at] for at in kept] for name, cells in self.codes.items()
        }
        return replace(
            self, numbers=numbers, groups=[self.groups[at] for at in kept] if self.groups else [], codes=codes
        )

    def parts(self) -> dict[str, "Sample"]:
        """Each group on its own, without the notes on the whole."""
        places = {name: at for at, name in enumerate(dict.fromkeys(self.groups))}
        codes = np.array([places[name] for name in self.groups])
        bare = Sample(replace(self.numbers, notes=[]), self.single, codes=self.codes)
        return {name: bare.rows_where(codes == at) for name, at in places.items()}
