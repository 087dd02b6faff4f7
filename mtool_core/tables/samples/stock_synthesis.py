"""The length compositions of Stock Synthesis, as in its data file or as r4ss and nwfscSurvey write them.

A row has a year, a fleet, a sex code and an input sample size, and then a number for each length bin. A bin is named
by its lower edge. A model with two sexes lists the bins twice: first for females, then for males.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, quote
from mtool_core.base.parsing import exact, is_missing, parse_number
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.io.grid import Table, decimal_mark, require_one_decimal_mark
from mtool_core.tables.io.limits import check_size
from mtool_core.tables.samples.kinds import LENGTHS
from mtool_core.tables.samples.layouts import class_columns

_SPELLINGS = {
    "year": ("year", "yr"),
    "fleet": ("fleet", "fltsvy", "flt"),
    "sex": ("sex", "gender"),
    "sample size": ("nsamp", "nsamps", "inputn"),
}
_BOTH_SEXES = "0"  # with this sex code, the first set of bins holds unsexed fish
_HEADERS = ["year", "fleet", "sex", "length", "scaled count"]


class _Bins(NamedTuple):
    columns: list[int]  # of the females' bins, and then of the males' bins if there are any
    midpoints: Array  # of one sex


def length_compositions(table: Table, stated_decimal: str, delimiter: str) -> Table | None:
    """Return a row per sample, sex and length bin, or None if this is not such a table.

    The numbers of a sample are often proportions, or were scaled up to the catch. So each sample is scaled to add up
    to its input sample size, which is also how Stock Synthesis weights it.
    """
    named = _named_columns(table)
    classes = class_columns(table.headers, LENGTHS)
    if not classes or table.overlong or not {"fleet", "sample size"} <= named.keys():
        return None
    bins = _bins({column: size_class.start for column, size_class in classes.items()})
    check_size(len(table.numbers) * len(bins.columns))
    compositions = _Compositions(table, named, bins, stated_decimal or _decimal_mark(table, bins, delimiter))
    samples = [row for row in range(len(table.numbers)) if compositions.is_used(row)]
    rows = [(table.numbers[row], cells) for row in samples for cells in compositions.counts(row)]
    if not rows:
        raise InputError(
            "These Stock Synthesis length compositions hold no fish in any row that the model uses."
        )
    notes = [
        "mtool read this table as length compositions from Stock Synthesis. "
        "The table gives the lower edge of each length bin, and mtool uses the midpoint. "
        f"mtool scaled each row so that it adds up to the sample size in column {quote(table.labels[named['sample size']])}."
    ]
    if len(samples) < len(table.numbers):
        notes.append("Rows of totals, and rows with a negative year or fleet, were left out.")
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    return Table(_HEADERS, _HEADERS, [*columns], [number for number, _ in rows], [], [*table.notes, *notes])


def _decimal_mark(table: Table, bins: _Bins, delimiter: str) -> str | None:
    """Return the mark that the cells prove. A point that may separate thousands raises an InputError."""
    columns = [table.columns[column] for column in bins.columns]
    decimal = decimal_mark(columns)
    if decimal is None:  # a whole number in any bin raises the doubt
        whole_number = next((cell for cell in chain(*columns) if cell.isdecimal() and cell != "0"), "")
        for column, cells in zip(bins.columns, columns, strict=True):
            require_one_decimal_mark(table.labels[column], [*cells, whole_number], delimiter)
    return decimal


def _named_columns(table: Table) -> dict[str, int]:
    names = ["".join(vocabulary.words(header)) for header in table.headers]
    return {
        role: column
        for role, spellings in _SPELLINGS.items()
        for column, name in enumerate(names)
        if name in spellings
    }


def _bins(lower_edges: dict[int, float]) -> _Bins:
    """The last bin has no upper edge, and is taken to be as wide as the one before it."""
    edges = np.array(list(lower_edges.values()))
    half = len(edges) // 2
    if np.array_equal(edges[:half], edges[half:]):
        edges = edges[:half]
    widths = np.diff(edges)
    if not len(widths) or (widths <= 0).any():
        raise InputError("The length bins must rise from left to right, and be the same for both sexes.")
    return _Bins(list(lower_edges), edges + np.append(widths, widths[-1]) / 2)


class _Compositions(NamedTuple):
    table: Table
    named: dict[str, int]  # the column of each role in `_SPELLINGS` that the table has
    bins: _Bins
    decimal: str | None

    def cell(self, role: str, row: int) -> str:
        return self.table.columns[self.named[role]][row] if role in self.named else ""

    def is_used(self, row: int) -> bool:
        """Stock Synthesis does not fit a row whose year or fleet is negative."""
        is_switched_off = self.cell("year", row).startswith("-") or self.cell("fleet", row).startswith("-")
        return not is_switched_off and self.table.columns[0][row].lower() not in vocabulary.SUMMARIES

    def counts(self, row: int) -> Iterator[list[str]]:
        """Yield the cells of a new row for each bin of each sex that has fish in this sample."""
        counts = np.array([self._number(row, column) for column in self.bins.columns])
        if not counts.any():
            return
        counts *= self._number(row, self.named["sample size"]) / counts.sum()
        by_sex = counts.reshape(-1, len(self.bins.midpoints))
        has_sexes = len(by_sex) == 2 and self.cell("sex", row) != _BOTH_SEXES
        for sex, of_sex in zip(("F", "M") if has_sexes else ("unsexed",) * len(by_sex), by_sex, strict=True):
            if of_sex.any():
                for midpoint, count in zip(self.bins.midpoints, of_sex, strict=True):
                    yield [
                        self.cell("year", row),
                        self.cell("fleet", row),
                        sex,
                        exact(midpoint),
                        exact(count),
                    ]

    def _number(self, row: int, column: int) -> float:
        cell = self.table.columns[column][row]
        place = f"Row {self.table.numbers[row]}, column {quote(self.table.labels[column])}"
        if is_missing(cell):
            raise InputError(f"{place} has no value. Write 0 where there were no fish.")
        try:
            number = parse_number(cell, self.decimal)
        except InputError as error:
            raise error.within(f"{place}: ", ".") from None
        if number < 0:
            raise InputError(f"{place}: the value is {number:g}, but must be 0 or more.")
        return number
