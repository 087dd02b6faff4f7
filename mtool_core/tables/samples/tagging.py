"""Tag returns listed by release and year of return, or tag by tag: turned into a row per release."""

from dataclasses import replace

import numpy as np

from mtool_core.base.errors import InputError
from mtool_core.tables.samples.numbers import Numbers
from mtool_core.tables.samples.sample import Sample

MOST_YEARS = 40


def by_release(sample: Sample) -> Sample:
    table = sample.numbers
    counts = {"released", "returns"} & table.columns.keys()
    year, back = table["year"], table["return_year"]
    if len(counts) == 1 or (not counts and not np.isnan(back).any()):
        raise InputError(
            "With a year of return, the table needs the numbers released and returned in each row, or else a row "
            "for every tag, with no year of return where it was not seen again."
        )
    table.require("year", year % 1 == 0, "a whole number")
    table.require("return_year", (back % 1 == 0) & (back >= year), "a whole year, not before the release")
    if np.isnan(year).any() or np.isnan(back).all():
        raise InputError("Every row needs the year of release, and some need a year of return.")
    if (last := np.nanmax(back)) - year.min() >= MOST_YEARS:
        raise InputError(f"The releases and returns span over {MOST_YEARS} years, which is the limit.")
    years = np.arange(year.min(), last + 1)
    releases: dict[tuple[str, float], list[int]] = {}
    for at, key in enumerate(zip(sample.groups or [""] * len(year), year.tolist(), strict=True)):
        releases.setdefault(key, []).append(at)
    rows = np.array([_release(table, places, years) for places in releases.values()])
    note = (
        "Each row was read as one tag."
        if not counts
        else "If a release has no row for a year, that year was taken to have no returns."
    )
    numbers = Numbers(
        {"year": np.array([key[1] for key in releases]), "released": rows[:, 0]},
        {f"{one:.0f}": rows[:, at] for at, one in enumerate(years, 1)},
        [table.rows[places[0]] for places in releases.values()],
        [*table.notes, note],
    )
    return replace(sample, numbers=numbers, groups=[group for group, _ in releases] if sample.groups else [])


def _release(table: Numbers, places: list[int], years: np.ndarray) -> list[float]:
    """The number released, and then the returns in each year."""
    back, row = table["return_year"][places], table.rows[places[0]]
    if "released" not in table.columns:
        return [len(places), *((back == year).sum() for year in years)]
    released, returns = table["released"][places], table["returns"][places]
    sizes, seen = np.unique(released[~np.isnan(released)]), back[~np.isnan(back)]
    if len(sizes) != 1 or len(np.unique(seen)) < len(seen):
        raise InputError(
            f"The release that begins in row {row} needs one number released, and at most one row for each year of return."
        )
    return [sizes[0], *(returns[back == year].sum() for year in years)]
