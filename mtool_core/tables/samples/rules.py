"""The rules for reading samples that a saved table may have been read without."""

from typing import NamedTuple


class LayoutRules(NamedTuple):
    """Which layouts are recognised. Without its rule, such a table is read as a plainer one, and gives other numbers.

    Attributes
    ----------
    counts_of_males
        Whether a header such as `numM` holds the counts of males, beside one such as `numF`.
    stock_synthesis_bins
        Whether the length compositions of Stock Synthesis are recognised, with their lower edges and sample sizes.
    plus_group_in_rows
        Whether an age such as `8+` is left out of a table of cohorts that has a row per year and age.
    """

    counts_of_males: bool = True
    stock_synthesis_bins: bool = True
    plus_group_in_rows: bool = True
