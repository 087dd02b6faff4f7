"""The choices for what follows from the results: exported files and per-recruit analysis."""

from dataclasses import dataclass

from mtool_core.base.parsing import Bounds
from mtool_core.base.settings import Flag, Number, Numbers, Span, Text, one_of, setting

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
_SEX = one_of("sex", ["female", "male"])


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
class AssessmentChoices:
    """What an analysis keeps of a fitted assessment model. mtool fills this when it reads a Stock Synthesis model.

    Attributes
    ----------
    start_values : bool
        Whether to read the control file's starting values, even if a fit lies beside it.
    fitted_m, fitted_m_sd : dict of float
        The M (1/yr) that the model estimated, and its SD, under "female" and "male". They are only shown beside the
        prior, and never change it.
    fitted_m_source : str
        Where that M came from, and at which age it applies.
    """

    start_values: bool = setting(
        False,
        Flag(),
        "Use the starting values",
        "Read M and growth from the control file of a Stock Synthesis model, and not from its fit.",
    )
    fitted_m: dict[str, float] = setting(
        None,
        Number(Bounds(1e-6, 100)),
        "Fitted M (1/yr)",
        "The M that an assessment estimated, as in female=0.12. The report compares it with the prior.",
        keys=_SEX,
    )
    fitted_m_sd: dict[str, float] = setting(
        None, Number(Bounds(0, 1e6)), "SD of the fitted M (1/yr)", "As in female=0.01.", keys=_SEX
    )
    fitted_m_source: str = setting(
        "", Text(300), "Source of the fitted M", "Where the fitted M came from. It is printed in the report."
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
