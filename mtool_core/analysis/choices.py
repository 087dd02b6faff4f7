"""The choices for what follows from the results: exported files and per-recruit analysis."""

from dataclasses import dataclass

from mtool_core.base.parsing import Bounds
from mtool_core.base.settings import Flag, Number, Numbers, Span, setting

# The options that say how a table is read.
READING = {
    "sheet": "The workbook's sheet. By default the first that has the right columns.",
    "encoding": "The file's encoding, such as cp1252, if mtool cannot detect it.",
    "columns": "What each header is to be read as, as in {'Lasym': 'linf'}, or as 'ignore'.",
    "where": "Read only the rows with these values, as in {'area': 'north'}.",
    "by": "The columns whose values split the rows into groups.",
    "length_unit": "cm, mm or in (inches), for lengths whose header states no unit.",
    "decimal": "The decimal mark, a point or a comma, if mtool cannot detect it.",
    "header_row": "The row that holds the headers, counted from 1.",
}


@dataclass(frozen=True)
class ExportChoices:
    """The choices for the files that mtool writes for assessment models.

    Attributes
    ----------
    draws, seed : int
        How many random values of M to draw, and the seed of the random numbers.
    states : tuple of float
        The percentiles (%) of M for a decision table.
    model_ages : (float, float) or None
        The first age and the plus group (yr) of a SAM, ASAP or WHAM model.
    fix_m : bool
        Whether Stock Synthesis is to fix M, and not estimate it.
    """

    draws: int = setting(10_000, Number(Bounds(1, 1e6), whole=True), "Draws", "How many values of M to draw.")
    seed: int = setting(
        1, Number(Bounds(0, 2**31), whole=True), "Seed", "The same seed gives the same draws."
    )
    states: tuple[float, ...] = setting(
        (12.5, 50, 87.5),
        Numbers(Number(Bounds(0.01, 99.99))),
        "States of nature (%)",
        "The percentiles of M for a decision table.",
    )
    model_ages: tuple[float, float] | None = setting(
        None,
        Span(Number(Bounds(0, 600), whole=True)),
        "The model's first age and plus group",
        "For SAM, ASAP and WHAM, as in 1-10. The plus group gets the mean M of its ages, weighted by survival.",
    )
    fix_m: bool = setting(
        False,
        Flag(),
        "Fix M at the median",
        "In Stock Synthesis, give M a negative phase, so that it is not estimated.",
    )


@dataclass(frozen=True)
class PerRecruitChoices:
    """The choices for per-recruit analysis.

    Attributes
    ----------
    plus_group : bool
        Whether fish can live past the last age.
    """

    plus_group: bool = setting(
        True,
        Flag(),
        "Plus group",
        "Fish can live past the last age, with the M of that age. "
        "Without a plus group they all die there, and F is too high at low M.",
    )
