"""Histories of detection, with a character for each search: checking them, and counting what follows each sighting."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, quote
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.tables.samples.sample import Sample

_HISTORY = re.compile(
    r"""
    0*1                 # the first sighting is of a live fish
    [01]*?              # then it is seen alive, or missed
    (?: (?<=1)E[0E]*    # it may end as censored, directly after a live sighting
      | D[0D]*          # or as found dead
    )?
    """,
    re.VERBOSE,
)
_MOST_SEARCHES = 1000
ALIVE, DEAD, NEVER_SEEN = 0, 1, 2  # what may follow a live sighting: the rows of the table of outcomes


def histories_of(sample: Sample, choices: DirectChoices) -> tuple[list[str], float]:
    """Return the history in each row, and the years between searches."""
    if "history" not in sample.codes:
        raise InputError(
            "The table needs a column named history, with a character for each search, as in 10110."
        )
    if choices.live_dead_pairs:
        raise InputError(
            "These capture histories are in the live–dead format of the program MARK, with two characters for each occasion. "
            "mtool cannot use that format, because its dead fish were usually caught and did not die naturally. "
            "To use the live sightings, keep only the first character of each pair. "
            "To use the dead fish, choose the method “Tag returns”."
        )
    if choices.interval is None:
        raise InputError(
            "Detection histories need the time between searches (tracking occasions).",
            Remedy("give it in years", "interval"),
        )
    return [text.upper().replace(" ", "") for text in sample.codes["history"]], choices.interval


def fish_in_each_row(sample: Sample) -> Array:
    """Return the column `freq`, or 1 for each row if the table has none."""
    table = sample.numbers
    if "freq" not in table.columns:
        return np.ones(len(table.rows))
    freq = table["freq"]
    table.require("freq", (freq >= 0) & (freq % 1 == 0), "a whole number of fish, 0 or more")
    if np.isnan(freq).any():
        raise InputError(
            f"Row {table.rows[int(np.isnan(freq).argmax())]} has no number of fish. "
            "Enter the number in the column freq."
        )
    return freq


def count_outcomes(texts: Sequence[str], rows: Sequence[int], fish: Array) -> Array:
    """Return the number of live sightings with each outcome, as (outcome, g).

    For a fish that is next seen alive or dead, g is the number of misses in between.
    For a fish that is never seen again, g + 1 searches were left. `fish` is the number of fish with each history.
    """
    searches = len(texts[0])
    if searches > _MOST_SEARCHES:
        raise InputError(
            f"A history has {searches:,} characters, one for each search, but the limit is {_MOST_SEARCHES:,}."
        )
    counts = np.zeros((3, max(searches - 1, 1)))
    for text, row, count in zip(texts, rows, fish, strict=True):
        _require_history(text, row, searches)
        records = [search for search, mark in enumerate(text) if mark != "0"]
        for search, next_search in pairwise(records):
            marks = text[search] + text[next_search]
            misses = next_search - search - 1
            if marks == "11":
                counts[ALIVE, misses] += count
            elif marks == "1D":
                counts[DEAD, misses] += count
        searches_left = searches - 1 - records[-1]
        if text[records[-1]] == "1" and searches_left > 0:
            counts[NEVER_SEEN, searches_left - 1] += count
    return counts


def _broken_rule(text: str) -> str:
    """Return the first rule that an invalid history breaks."""
    unknown_marks = [mark for mark in text if mark not in "01DE"]
    if unknown_marks:
        return f"It contains {quote(unknown_marks[0])}. Use only 1 (alive), 0 (not seen), D (found dead) and E (censored)."
    if not text.lstrip("0").startswith("1"):
        return "The first sighting must be 1 (alive)."
    before_the_end = text.replace("E", "D").partition("D")[0]
    if text[len(before_the_end)] == "D":
        return "It has another record after D (found dead). Only 0 or D can follow D."
    if before_the_end.endswith("0"):
        return "It has an E (censored) after a 0 (not detected). Move the E to directly after the last 1 (alive)."
    return "It has another record after E (censored). Only 0 or E can follow E."


def _require_history(text: str, row: int, searches: int) -> None:
    if len(text) != searches:
        raise InputError(
            f"The history in row {row} has {counted(len(text), 'character')}, but the first history has {searches}. "
            "Every history needs one character for each search (tracking occasion). "
            "A spreadsheet may remove the zeros at the start of a history. To prevent that, format the column as text."
        )
    if not _HISTORY.fullmatch(text):
        raise InputError(f"Row {row}: {quote(text, 40)} is not a valid history. {_broken_rule(text)}")
