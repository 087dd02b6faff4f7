"""Catch curves that follow cohorts, and M from their response to effort.

C(y,a) is the catch in year y at age a (yr), and E(y) is the effort. For a survey's index, E is 1.
Both regressions are least squares with an intercept for each cohort, and give t intervals.

Z (1/yr) comes from a catch curve along each cohort (Beverton & Holt 1957):

(1)  ln(C/E) = intercept of the cohort − Z·a

If F = q·E, where q is the catchability, the decline can be split into M (1/yr) and fishing:

(2)  ln(C/E) = intercept of the cohort − M·a − q·(the effort of all earlier years + E/2)

The idea of (2) is Paloheimo's (1980). This form is mtool's own, derived from Baranov's equation.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.regression import LinearFit, least_squares
from mtool_core.base.remedies import Remedy
from mtool_core.direct.age_matrix import AgeMatrix, age_matrix
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.samples.sample import Sample

_CLEAR_CHANGE = 3.5  # in standard errors


class _Catches(NamedTuple):
    """The cells of the matrix that are fitted. `row` is the position of the year, and `cohort` the birth year."""

    row: np.ndarray
    cohort: Array
    age: Array
    log_catch_rate: Array


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of catches by year and age, which may have a column of effort."""
    table = sample.numbers
    matrix = age_matrix(table)
    effort = None
    if "effort" in table.columns:
        table.require("effort", table["effort"] > 0, "above 0")
        effort_by_year = dict(zip(table["year"].tolist(), table["effort"].tolist(), strict=True))
        effort = np.array([effort_by_year[year] for year in matrix.years.tolist()])
        if np.isnan(effort).any():
            raise InputError(
                f"The effort of year {matrix.years[np.isnan(effort)][0]:g} is missing. Enter it."
            )
    fit = cohort_curves(matrix, effort, choices.first_age, choices.last_age)
    ages_with_fish = matrix.ages[matrix.counts.any(axis=0)]
    return replace(fit, oldest=float(ages_with_fish[-1])).with_notes("cohort_table", table.notes)


def cohort_curves(
    matrix: AgeMatrix, effort: Array | None, first: float | None = None, last: float | None = None
) -> Fit:
    """Return Z by equation (1) and, if the effort allows it, M by equation (2).

    Parameters
    ----------
    matrix
        The catch by year and age. Zeros and a plus group are left out.
    effort
        The effort in each year, or None if the numbers are a survey's index.
    first, last
        The ages to fit (yr). By default they run from a year after the commonest age to the oldest.

    Examples
    --------
    Each cohort halves every year, so Z = ln 2:

    >>> counts = np.array([[80.0, 40, 20], [160, 40, 20], [80, 80, 20], [80, 40, 40]])
    >>> matrix = AgeMatrix(np.arange(2000.0, 2004), np.array([1.0, 2, 3]), counts, has_plus=False)
    >>> round(cohort_curves(matrix, None, first=1).lead.value, 3)
    0.693
    """
    if first is None:
        first = matrix.ages[np.argmax(matrix.counts.sum(axis=0))] + 1
    oldest_true_age = matrix.ages[-1] - 1 if matrix.has_plus else matrix.ages[-1]
    last = oldest_true_age if last is None else min(oldest_true_age, last)
    catches = _catches_between(matrix, effort, first, last)
    ages = np.unique(catches.age)
    if len(ages) < 3:
        raise InputError(
            f"Too few ages: the method needs at least 3 ages with a catch above 0. From age {first:g} to {last:g}, the "
            f"number of such ages is {len(ages)}. Choose a wider range of ages."
        )

    regression = _regress_within_cohorts(catches, catches.age)  # (1)
    slope = regression.coefficients[0]
    if slope >= 0:
        raise InputError(
            "The catches of the cohorts do not decline with age, so Z cannot be estimated. "
            "Fit only the ages that are fully selected."
        )
    z, se = -slope, regression.covariance[0, 0] ** 0.5
    estimates = [Rate.of("cohort_z", "Z along cohorts", "z", z, se, regression.df)]
    warnings = _change_with_age(catches, z)
    if effort is not None:
        try:
            estimates.append(_paloheimo(catches, matrix.years, effort))
            text = (
                "mtool shows the M from Paloheimo's method only for comparison, and does not update the prior with it. "
                "Its interval is too narrow if catchability varies between years."
            )
        except InputError as error:
            text = f"Paloheimo's method gives no estimate of M. {error.text}"
        warnings.append(Notice.note("fit", "cohort_table", text))

    # The chart shows each catch relative to its cohort's fitted value at the first age.
    level_at_first_age = _cohort_means(catches.cohort, catches.log_catch_rate - slope * (catches.age - first))
    _, ages_per_cohort = np.unique(catches.cohort, return_counts=True)
    return Fit(
        estimates=estimates,
        main="cohort_z",
        points=(catches.age, catches.log_catch_rate - level_at_first_age),
        lines={"Z along cohorts": (ages, slope * (ages - first))},
        warnings=warnings,
        statistics={
            "first_age": float(ages[0]),
            "last_age": float(ages[-1]),
            "cohorts": int((ages_per_cohort > 1).sum()),
        },
    )


def _catches_between(matrix: AgeMatrix, effort: Array | None, first: float, last: float) -> _Catches:
    if effort is None:
        effort = np.ones(len(matrix.years))
    row, column = np.nonzero((matrix.counts > 0) & (matrix.ages >= first) & (matrix.ages <= last))
    age = matrix.ages[column]
    return _Catches(row, matrix.years[row] - age, age, np.log(matrix.counts[row, column] / effort[row]))


def _cohort_means(cohort: Array, values: Array) -> Array:
    """Return, for each value, the mean of the values in its cohort."""
    _, cohort_of_value, sizes = np.unique(cohort, return_inverse=True, return_counts=True)
    return np.asarray((np.bincount(cohort_of_value, values) / sizes)[cohort_of_value])


def _regress_within_cohorts(catches: _Catches, *predictors: Array) -> LinearFit:
    """Regress ln(C/E) on the predictors. Subtracting each cohort's means is the same as fitting its intercept."""
    cohort = catches.cohort
    response = catches.log_catch_rate - _cohort_means(cohort, catches.log_catch_rate)
    design = np.column_stack([values - _cohort_means(cohort, values) for values in predictors])
    regression = least_squares(design, response, removed_means=len(np.unique(cohort)))
    if regression.df < 2 or not regression.is_determined:
        raise InputError(
            "Too few cohorts have a catch at two or more of the fitted ages. "
            "Add years, or choose a wider range of ages."
        )
    return regression


def _change_with_age(catches: _Catches, z: float) -> list[Notice]:
    """Return a warning if Z below some age and Z above it differ clearly, and by over half of `z`.

    This rule is mtool's own. The warning names the age at which the change is clearest.
    """
    clearest = _CLEAR_CHANGE
    warnings = []
    first, last = catches.age.min(), catches.age.max()
    for knot in np.unique(catches.age)[1:-1]:
        years_past_knot = np.maximum(catches.age - knot, 0)
        try:
            regression = _regress_within_cohorts(catches, catches.age, years_past_knot)
        except InputError:
            continue
        slope, change = regression.coefficients
        in_standard_errors = abs(change) / max(regression.covariance[1, 1] ** 0.5, 1e-12)
        if abs(change) > z / 2 and in_standard_errors > clearest:
            clearest = in_standard_errors
            text = (
                f"Z differs strongly between ages: it is {-slope:.2f} from age {first:g} to {knot:g}, but "
                f"{-slope - change:.2f} from age {knot:g} to {last:g}. Young fish may not be fully selected, old fish may be "
                "aged wrongly, or the last age may be a plus group. Fit only ages at which Z is steady."
            )
            remedies = Remedy("choose the first age", "first_age"), Remedy("choose the last age", "last_age")
            warnings = [Notice("fit", "last_age", text, *remedies)]
    return warnings


def _paloheimo(catches: _Catches, years: Array, effort: Array) -> Rate:
    """Return M by equation (2)."""
    if (np.diff(years) != 1).any():
        raise InputError("The method needs the effort of every year, but the table skips some years.")
    if effort.max() < 2 * effort.min():
        if effort.max() == effort.min():
            contrast = "Effort is the same in every year"
        else:
            contrast = f"The highest effort is only {effort.max() / effort.min():.3g} times the lowest"
        raise InputError(
            f"{contrast}. To separate M from F, the highest effort must be at least twice the lowest."
        )
    # Effort is in units of its mean, so the second slope is q times the mean effort.
    effort_to_mid_year = (np.cumsum(effort) - effort / 2) / effort.mean()
    regression = _regress_within_cohorts(catches, catches.age, effort_to_mid_year[catches.row])
    m, mean_f = -regression.coefficients
    if m <= 0 or mean_f <= 0:
        raise InputError(
            f"The fit has M = {m:.3g} and a catchability (q) of {mean_f / effort.mean():.3g}, but both must be above 0."
        )
    return Rate.of("paloheimo", "Paloheimo's M", "m", m, regression.covariance[0, 0] ** 0.5, regression.df)
