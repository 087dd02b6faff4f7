"""Tables of numbers with named columns."""

from dataclasses import dataclass

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, rows_named
from mtool_core.inputs.life_history import term_of, terms


@dataclass(frozen=True)
class Numbers:
    """Columns by their standard names, and the other columns by header. NaN is an empty cell."""

    columns: dict[str, Array]
    others: dict[str, Array]
    rows: list[int]  # in the file
    notes: list[str]

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def complete(self, *names: str) -> "Numbers":
        """Without the rows that lack any of these, saying so."""
        keep = np.asarray(~np.isnan([self.columns[name] for name in names]).any(axis=0))
        dropped = [*dict.fromkeys(str(row) for row, kept in zip(self.rows, keep, strict=True) if not kept)]
        if not keep.any():
            raise InputError(f"No row has {terms(names)}.")
        notes = (
            [f"Left out because {terms(names, 'or')} is missing: {rows_named(map(int, dropped), 8)}."]
            if dropped
            else []
        )
        return Numbers(
            {name: values[keep] for name, values in self.columns.items()},
            {name: values[keep] for name, values in self.others.items()},
            [row for row, kept in zip(self.rows, keep, strict=True) if kept],
            self.notes + notes,
        )

    def require(self, name: str, holds: object, rule: str) -> None:
        """Refuse the first value of a column for which `holds` is false."""
        values = self.columns[name] if name in self.columns else self.others[name]
        for at in np.flatnonzero(~np.asarray(holds) & ~np.isnan(values))[:1]:
            raise InputError(
                f"Row {self.rows[at]}: {term_of(name) if name in self.columns else name} is {values[at]:g}, but must be {rule}."
            )

    def require_unique(self, name: str) -> None:
        _, first = np.unique(self.columns[name], return_index=True)
        values = self.columns[name]
        is_repeat = ~np.isin(np.arange(len(self.rows)), first) & ~np.isnan(values)
        if is_repeat.any():
            at = int(is_repeat.argmax())
            raise InputError(
                f"Row {self.rows[at]} repeats {term_of(name)} {values[at]:g}, but it must be different in each row. "
                "Combine or correct these rows."
            )
