"""A table of a stock's own data, once it is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mtool_core.base.arrays import Mask
from mtool_core.tables.samples.numbers import Numbers


@dataclass(frozen=True)
class Sample:
    """The numbers of a table of fish, ages, lengths or the like, with the group of each row.

    Attributes
    ----------
    numbers
        The numeric columns, in mtool's units.
    single
        Whether the rows are single fish, or a tally of them, and not classes.
    group_label, groups
        The columns that split the rows into groups, and the group of each row. They are empty if there are no groups.
    apart
        Whether the groups are species or stocks, so that no single rate describes them.
    as_written
        Whether the lengths are used as they stand: not checked, and not taken as class midpoints.
    codes
        The columns that are not numbers, such as sex, by role.
    """

    numbers: Numbers
    single: bool = False
    group_label: str = ""
    groups: list[str] = field(default_factory=list)
    apart: bool = False
    as_written: bool = False
    codes: dict[str, Sequence[str]] = field(default_factory=dict)

    def rows_where(self, keep: Mask) -> "Sample":
        """Return the sample with only the rows where `keep` is true."""
        kept = np.flatnonzero(keep).tolist()
        numbers = Numbers(
            {name: values[keep] for name, values in self.numbers.columns.items()},
            {name: values[keep] for name, values in self.numbers.others.items()},
            [self.numbers.rows[row] for row in kept],
            list(self.numbers.notes),
        )
        codes: dict[str, Sequence[str]] = {
            name: [cells[row] for row in kept] for name, cells in self.codes.items()
        }
        groups = [self.groups[row] for row in kept] if self.groups else []
        return replace(self, numbers=numbers, groups=groups, codes=codes)

    def parts(self) -> dict[str, "Sample"]:
        """Return each group as a sample of its own, without the notes on the whole."""
        indices = {name: index for index, name in enumerate(dict.fromkeys(self.groups))}
        group_of_row = np.array([indices[name] for name in self.groups])
        ungrouped = Sample(replace(self.numbers, notes=[]), self.single, codes=self.codes)
        return {name: ungrouped.rows_where(group_of_row == index) for name, index in indices.items()}
