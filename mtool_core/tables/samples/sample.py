"""A table of a stock's own data, once it is read: numbers in named columns, and the groups of its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError, quote, rows_named
from mtool_core.inputs.life_history import term_of, terms


@dataclass(frozen=True)
class Numbers:
    """The numeric columns of a table. NaN is an empty cell.

    Attributes
    ----------
    columns
        The columns that have a role, by that role, such as `age`.
    others
        The other columns, by their labels.
    rows
        Each row's number in the file.
    notes
        Messages on how the table was read.
    """

    columns: dict[str, Array]
    others: dict[str, Array]
    rows: list[int]
    notes: list[str]

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def complete(self, *names: str) -> "Numbers":
        """Return the table without the rows that lack a value in any of these columns, with a note that lists them."""
        keep = np.asarray(~np.isnan([self.columns[name] for name in names]).any(axis=0))
        if not keep.any():
            raise InputError(f"No row has {terms(names)}.")
        dropped = dict.fromkeys(row for row, kept in zip(self.rows, keep, strict=True) if not kept)
        notes = list(self.notes)
        if dropped:
            notes.append(f"Left out because {terms(names, 'or')} is missing: {rows_named(dropped, 8)}.")
        return Numbers(
            {name: values[keep] for name, values in self.columns.items()},
            {name: values[keep] for name, values in self.others.items()},
            [row for row, kept in zip(self.rows, keep, strict=True) if kept],
            notes,
        )

    def require(self, name: str, holds: object, rule: str) -> None:
        """Raise an InputError for the first value of a column where `holds` is false. `rule` says what it must be."""
        if name in self.columns:
            term, values = term_of(name), self.columns[name]
        else:
            term, values = f"the value in column {quote(name)}", self.others[name]
        broken = np.flatnonzero(~np.asarray(holds) & ~np.isnan(values))
        if len(broken):
            first = broken[0]
            raise InputError(f"Row {self.rows[first]}: {term} is {values[first]:g}, but must be {rule}.")

    def require_unique(self, name: str) -> None:
        """Raise an InputError if a value occurs twice in this column."""
        _, first_rows = np.unique(self.columns[name], return_index=True)
        values = self.columns[name]
        is_repeat = ~np.isin(np.arange(len(self.rows)), first_rows) & ~np.isnan(values)
        if is_repeat.any():
            repeat = int(is_repeat.argmax())
            raise InputError(
                f"Row {self.rows[repeat]} repeats {term_of(name)} {values[repeat]:g}, but each row must have a different "
                f"{term_of(name)}. Combine or correct these rows."
            )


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
    scaled
        Whether the counts were scaled to a stated sample size. They count as fish, although they are not whole numbers.
    """

    numbers: Numbers
    single: bool = False
    group_label: str = ""
    groups: list[str] = field(default_factory=list)
    apart: bool = False
    as_written: bool = False
    codes: dict[str, Sequence[str]] = field(default_factory=dict)
    scaled: bool = False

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
        ungrouped = Sample(replace(self.numbers, notes=[]), self.single, codes=self.codes, scaled=self.scaled)
        return {name: ungrouped.rows_where(group_of_row == index) for name, index in indices.items()}
