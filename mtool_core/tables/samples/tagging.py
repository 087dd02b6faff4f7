"""Tag returns listed by release and year of return, or tag by tag: turned into a row per release."""

from dataclasses import replace

import numpy as np

from mtool_core.base.errors import InputError
from mtool_core.tables.samples.numbers import Numbers
from mtool_core.tables.samples.sample import Sample

MOST_YEARS = 40


def by_release(sample: Sample) -> Sample:
    """Return the sample with a row per release: its year, the number released, and a column of returns for each year."""
    table = sample.numbers
    _require_releases(table)
    years = np.arange(table["year"].min(), np.nanmax(table["return_year"]) + 1)
    groups = sample.groups or [""] * len(table.rows)
    releases: dict[tuple[str, float], list[int]] = {}  # the rows of each group and year of release
    for row, release in enumerate(zip(groups, table["year"].tolist(), strict=True)):
        releases.setdefault(release, []).append(row)
    counts = np.array([_release(table, rows, years) for rows in releases.values()])
    if "released" in table.columns:
        note = "If a release has no row for a year, that year was taken to have no returns."
    else:
        note = "Each row was read as one tag."
    numbers = Numbers(
        {"year": np.array([year for _, year in releases]), "released": counts[:, 0]},
        {f"{year:.0f}": counts[:, column] for column, year in enumerate(years, 1)},
        [table.rows[rows[0]] for rows in releases.values()],
        [*table.notes, note],
    )
    return replace(sample, numbers=numbers, groups=[group for group, _ in releases] if sample.groups else [])


def _require_releases(table: Numbers) -> None:
    count_columns = {"released", "returns"} & table.columns.keys()
    year, return_year = table["year"], table["return_year"]
    if len(count_columns) == 1 or (not count_columns and not np.isnan(return_year).any()):
        raise InputError(
            "With a year of return, the table needs the numbers released and returned in each row, or else a row "
            "for every tag, with no year of return where it was not seen again."
        )
    table.require("year", year % 1 == 0, "a whole number")
    table.require(
        "return_year", (return_year % 1 == 0) & (return_year >= year), "a whole year, not before the release"
    )
    if np.isnan(year).any() or np.isnan(return_year).all():
        raise InputError("Every row needs the year of release, and some need a year of return.")
    if np.nanmax(return_year) - year.min() >= MOST_YEARS:
        raise InputError(f"The releases and returns span over {MOST_YEARS} years, which is the limit.")


def _release(table: Numbers, rows: list[int], years: np.ndarray) -> list[float]:
    """Return the number of tags released, and then the number returned in each year."""
    return_year, first_row = table["return_year"][rows], table.rows[rows[0]]
    if "released" not in table.columns:
        return [len(rows), *((return_year == year).sum() for year in years)]
    released, returns = table["released"][rows], table["returns"][rows]
    sizes, listed_years = np.unique(released[~np.isnan(released)]), return_year[~np.isnan(return_year)]
    if len(sizes) != 1 or len(np.unique(listed_years)) < len(listed_years):
        raise InputError(
            f"The release that begins in row {first_row} needs one number released, and at most one row for each year of return."
        )
    return [sizes[0], *(returns[return_year == year].sum() for year in years)]
