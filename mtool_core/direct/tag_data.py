"""The releases and returns of a tagging study, read from their tables and checked."""

import re
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join, quote
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.layouts import MOST_YEARS
from mtool_core.tables.samples.sample import Numbers, Sample
from mtool_core.tables.samples.stored import read_stored

_LARGEST_YEAR_NUMBER = 1000  # a larger number is a calendar year


class Tagging(NamedTuple):
    """The releases and returns of a tagging study.

    Attributes
    ----------
    years
        The consecutive years of returns.
    start
        For each release, the position of its year in `years`.
    released
        The number of fish in each release.
    returns
        The number of tags returned, as (release, year).
    """

    years: Array
    start: Array
    released: Array
    returns: Array


def read_tags(text: str) -> tuple[Tagging, list[str]]:
    """Return the releases and returns, and notes, from the text of a table."""
    return tags_of(read_stored(text, kinds.TAGS))


def tags_of(sample: Sample) -> tuple[Tagging, list[str]]:
    """Return the releases and returns, and notes. The table has a row per release and a column per year."""
    table = sample.numbers.complete("year", "released")
    table.require("year", table["year"] % 1 == 0, "a whole number")
    table.require(
        "released", (table["released"] > 0) & (table["released"] % 1 == 0), "a whole number above 0"
    )
    years, headers = _years_of_returns(table)
    table.require("year", np.isin(table["year"], years), f"a year of returns, {years[0]:g} to {years[-1]:g}")
    for year, header in zip(years, headers, strict=True):
        _require_returns(table, header, year)

    returns = np.nan_to_num(np.column_stack([table.others[header] for header in headers]))
    too_many = returns.sum(axis=1) > table["released"]
    if too_many.any():
        row = int(too_many.argmax())
        raise InputError(
            f"Row {table.rows[row]} has more returns ({returns[row].sum():g}) than releases "
            f"({table['released'][row]:g}). Correct that row."
        )
    return Tagging(years, table["year"] - years[0], table["released"], returns), table.notes


def _years_of_returns(table: Numbers) -> tuple[Array, list[str]]:
    """Return the years of returns in order, and the header of each.

    Unless both the headers and the releases have calendar years, the first column is the year of the first release.
    """
    headers = sorted(table.others, key=_last_number)
    numbers = [_last_number(header) for header in headers]
    if not 2 <= len(numbers) <= MOST_YEARS or numbers[0] < 0 or (np.diff(numbers) != 1).any():
        raise InputError(
            f"The returns must be in 2 to {MOST_YEARS} columns whose headers are consecutive years. "
            "Enter 0 where no tag was returned. "
            f"The columns of returns in this table are: {join(map(quote, list(table.others)[:12])) or 'none'}."
        )
    first_release = table["year"].min()
    are_calendar_years = min(numbers[0], first_release) > _LARGEST_YEAR_NUMBER
    first_year = numbers[0] if are_calendar_years else first_release
    return first_year + np.arange(len(numbers), dtype=float), headers


def _last_number(header: str) -> int:
    """Return the last number in a header, or −1 if it has none."""
    numbers = re.findall(r"\d{1,9}", header)
    return int(numbers[-1]) if numbers else -1


def _require_returns(table: Numbers, header: str, year: float) -> None:
    returns = table.others[header]
    at_large = table["year"] <= year
    table.require(header, (returns >= 0) & (returns % 1 == 0), "a whole number of returns")
    table.require(
        header,
        at_large | (returns == 0),
        f"empty or 0. That column holds the returns of {year:g}, but the fish of this row were released later",
    )
    is_missing = np.isnan(returns) & at_large
    if is_missing.any():
        row = table.rows[int(is_missing.argmax())]
        raise InputError(f"Row {row} has no returns for {year:g}. Enter 0 if there were none.")


def read_let_go(text: str, data: Tagging) -> tuple[Array, list[str]]:
    """Return the returns from fish that were recaptured and released alive, in the order of the releases of `data`, and notes."""
    start = "In the table of fish that were recaptured and released: "
    try:
        let_go, notes = read_tags(text)
    except InputError as error:
        raise error.within(start) from None
    if not np.array_equal(let_go.years, data.years):
        raise InputError(
            "The two tables of tag returns cover different years. The table “Releases and returns” covers "
            f"{data.years[0]:g} to {data.years[-1]:g}. The table of fish that were recaptured and released covers "
            f"{let_go.years[0]:g} to {let_go.years[-1]:g}. Give both tables the same years, with 0 where there were no returns."
        )
    order, own_order = (np.lexsort((one.released, one.start)) for one in (data, let_go))
    has_same_releases = np.array_equal(data.start[order], let_go.start[own_order]) and np.array_equal(
        data.released[order], let_go.released[own_order]
    )
    if not has_same_releases:
        raise InputError(
            "The two tables of tag returns (for fish that were kept, and for fish that were recaptured and released) "
            "list different releases. Give both tables the same years of release and the same numbers of tagged fish."
        )
    returns = np.empty_like(data.returns)
    returns[order] = let_go.returns[own_order]
    too_many = (data.returns + returns).sum(axis=1) > data.released
    if too_many.any():
        year = data.years[int(data.start[too_many.argmax()])]
        raise InputError(
            f"For the fish tagged in {year:g}, the two tables of returns together have more returns than there were "
            f"tagged fish. Correct the row for {year:g} in these tables."
        )
    return returns, notes
