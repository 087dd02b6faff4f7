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


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    table = sample.numbers.complete("cohort1", "cohort2", "comparisons", "half_siblings")
    for name in ("cohort1", "cohort2"):
        table.require(name, table[name] % 1 == 0, "a whole year")
    tried, found = table["comparisons"], table["half_siblings"]
    table.require("comparisons", (tried >= 0) & (tried % 1 == 0), "a whole number")
    table.require(
        "half_siblings",
        (found >= 0) & (found % 1 == 0) & (found <= tried),
        "a whole number, at most the comparisons",
    )
    earlier, later = np.sort([table["cohort1"], table["cohort2"]], axis=0)
    used = (later > earlier) & (tried > 0)
    same = ["Pairs born in the same year were left out."] if (later == earlier).any() else []
    fit = half_siblings(earlier[used], later[used], tried[used], found[used], choices.steady_adults)
    return fit.with_notes("kin_table", [*table.notes, *same])


def half_siblings(earlier: Array, later: Array, tried: Array, found: Array, steady: bool = False) -> Fit:
    """A binomial regression with a log link: P = (4/N0)·exp(−r·later − Z·gap)."""
    gap = later - earlier
    if found.sum() < FEWEST_PAIRS or len(np.unique(gap)) < FEWEST_GAPS:
        raise InputError(
            f"The method needs {FEWEST_PAIRS} half-sibling pairs and {FEWEST_GAPS} different gaps between birth years. There are "
            f"{found.sum():g} pairs and {len(np.unique(gap))} gaps."
        )
    x = np.column_stack([np.ones_like(gap), -gap, *([] if steady else [later.mean() - later])])
    if np.linalg.matrix_rank(x) < x.shape[1]:
        raise InputError(
            "With these birth years, Z cannot be separated from a trend in the number of adults.",
            Remedy("assume that the number of adults is steady", "steady_adults", True),
        )
    fit = binomial_regression(x, found, tried, link="log")
    b, covariance, p = fit.coefficients, fit.covariance, fit.probabilities
    if not fit.converged or p.max() > 0.9 or p.min() < 1e-25:
        raise InputError("The fit does not converge. Check that the comparisons count all pairs, kin or not.")
    if b[1] <= 0:
        raise InputError(
            "Half-siblings do not become rarer as the difference between their birth years increases, so Z cannot be estimated."
        )
    rate = Rate.of("close_kin", "Adult Z", "z", b[1], covariance[1, 1] ** 0.5)
    r = 0.0 if steady else float(b[2])
    statistics = {
        "pairs": int(found.sum()),
        "r": r,
        "adults": float(4 * np.exp(-b[0])),
        "adults_in_year": float(later.mean()),
    }
    gaps, places = np.unique(gap, return_inverse=True)
    lines: dict[str, tuple[Array, Array]] = {"Expected": (gaps, np.bincount(places, tried * p).astype(float))}
    return Fit([rate], rate.id, (gaps, np.bincount(places, found).astype(float)), lines, [], statistics)
