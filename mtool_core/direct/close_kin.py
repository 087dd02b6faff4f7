"""Adult Z from the decline of half-sibling pairs with the gap between their birth years."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.regression import binomial_regression
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.samples.sample import Sample

FEWEST_PAIRS, FEWEST_GAPS = 20, 3
RISING_FECUNDITY = Notice(
    "fit",
    "animal",
    "In bony fish, fecundity rises with age, which makes this Z too low. The method suits sharks and mammals better.",
)
# A fitted probability outside this range means that the search ran away.
_LOWEST_PROBABILITY, _HIGHEST_PROBABILITY = 1e-25, 0.9


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of kin pairs. Pairs that were born in the same year are left out."""
    table = sample.numbers.complete("cohort1", "cohort2", "comparisons", "half_siblings")
    for name in ("cohort1", "cohort2"):
        table.require(name, table[name] % 1 == 0, "a year of birth without decimals, such as 2001")
    comparisons, pairs = table["comparisons"], table["half_siblings"]
    table.require("comparisons", (comparisons >= 0) & (comparisons % 1 == 0), "a whole number")
    table.require(
        "half_siblings",
        (pairs >= 0) & (pairs % 1 == 0) & (pairs <= comparisons),
        "a whole number from 0 to the number of comparisons",
    )
    earlier, later = np.sort([table["cohort1"], table["cohort2"]], axis=0)
    notes = list(table.notes)
    if (later == earlier).any():
        notes.append("Pairs born in the same year were left out.")
    used = (later > earlier) & (comparisons > 0)
    fit = half_siblings(earlier[used], later[used], comparisons[used], pairs[used], choices.steady_adults)
    return fit.with_notes("kin_table", notes)


def half_siblings(earlier: Array, later: Array, tried: Array, found: Array, steady: bool = False) -> Fit:
    """Return the Z of adults (1/yr) from counts of half-sibling pairs.

    Two fish can share a parent only if it survived from the first birth to the second. They do so with probability

        P = (4 / N0) · exp(−Z·(later − earlier) − r·(later − mean of later))

    N0 is the number of adults in the mean of the later years, and r is its rate of increase (1/yr).
    The pairs are binomial, so this is a binomial regression with a log link. Z has a normal interval.
    Maunder et al. (2023) review close-kin methods.

    Parameters
    ----------
    earlier, later
        The birth years of the two cohorts in each row.
    tried
        The number of pairs of fish that were compared.
    found
        The number of those pairs that were half-siblings.
    steady
        Whether to fix r at 0.

    Examples
    --------
    The pairs halve with each year between the births, so Z = ln 2:

    >>> earlier, later = np.full(3, 2000.0), np.array([2001.0, 2002, 2003])
    >>> fit = half_siblings(earlier, later, np.full(3, 10_000.0), np.array([40.0, 20, 10]), steady=True)
    >>> round(fit.lead.value, 3), round(fit.statistics["adults"])
    (0.693, 500)
    """
    gap = later - earlier
    distinct_gaps, gap_of_row = np.unique(gap, return_inverse=True)
    if found.sum() < FEWEST_PAIRS:
        raise InputError(
            f"The method needs at least {FEWEST_PAIRS} half-sibling pairs, but these data have {found.sum():g}. "
            "Compare more fish."
        )
    if len(distinct_gaps) < FEWEST_GAPS:
        raise InputError(
            f"The method needs pairs of fish with at least {FEWEST_GAPS} different gaps between their birth years, "
            f"such as 1, 2 and 3 years. These data have only {len(distinct_gaps)}. Add fish from more birth years."
        )
    columns = [np.ones_like(gap), -gap]  # their coefficients are ln(4/N0) and Z
    if not steady:
        columns.append(later.mean() - later)  # its coefficient is r
    design = np.column_stack(columns)
    if np.linalg.matrix_rank(design) < len(columns):
        raise InputError(
            "With these birth years, Z cannot be separated from a trend in the number of adults.",
            Remedy("assume that the number of adults is steady", "steady_adults", True),
        )

    regression = binomial_regression(design, found, tried, link="log")
    probabilities = regression.probabilities
    ran_away = probabilities.max() > _HIGHEST_PROBABILITY or probabilities.min() < _LOWEST_PROBABILITY
    if not regression.converged or ran_away:
        raise InputError(
            "The fit does not converge. Check that the column of comparisons counts all the pairs that were "
            "compared, both related and unrelated."
        )
    intercept, z = regression.coefficients[:2]
    if z <= 0:
        raise InputError(
            "Z cannot be estimated, because half-siblings do not become rarer as the gap between their birth years grows. "
            "Check the birth years, or add fish from a wider range of birth years."
        )

    rate = Rate.of("close_kin", "Adult Z", "z", z, regression.covariance[1, 1] ** 0.5)
    observed = np.bincount(gap_of_row, found).astype(float)
    expected = np.bincount(gap_of_row, tried * probabilities).astype(float)
    return Fit(
        estimates=[rate],
        main=rate.id,
        points=(distinct_gaps, observed),
        lines={"Expected": (distinct_gaps, expected)},
        warnings=[],
        statistics={
            "pairs": int(found.sum()),
            "r": 0.0 if steady else float(regression.coefficients[2]),
            "adults": float(4 * np.exp(-intercept)),
            "adults_in_year": float(later.mean()),
        },
    )
