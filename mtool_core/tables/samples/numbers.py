"""Tables of numbers with named columns."""

from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, rows_named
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
            term, values = name, self.others[name]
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
                f"Row {self.rows[repeat]} repeats {term_of(name)} {values[repeat]:g}, but it must be different in each row. "
                "Combine or correct these rows."
            )
