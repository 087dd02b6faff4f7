"""Catch curves that follow cohorts, and M from their response to effort (after Paloheimo 1980)."""

from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.regression import least_squares
from mtool_core.base.remedies import Remedy
from mtool_core.direct.age_matrix import AgeMatrix, age_matrix
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.samples.sample import Sample


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    matrix, effort = age_matrix(sample.numbers), None
    if "effort" in sample.numbers.columns:
        table = sample.numbers
        table.require("effort", table["effort"] > 0, "above 0")
        by_year = dict(zip(table["year"].tolist(), table["effort"].tolist(), strict=True))
        effort = np.array([by_year[year] for year in matrix.years.tolist()])
        if np.isnan(effort).any():
            raise InputError(f"Year {matrix.years[np.isnan(effort)][0]:g} has no effort.")
    fit = cohort_curves(matrix, effort, choices.first_age, choices.last_age)
    fit = replace(fit, oldest=float(matrix.ages[matrix.counts.any(axis=0)][-1]))
    return fit.with_notes("cohort_table", sample.numbers.notes)


def _within(cohort: Array, y: Array, *columns: Array) -> tuple[Array, Array, int]:
    """Least squares with an intercept for each cohort: the slopes, their covariance, and the degrees of freedom."""
    _, places, sizes = np.unique(cohort, return_inverse=True, return_counts=True)
    y, *centred = (values - (np.bincount(places, values) / sizes)[places] for values in (y, *columns))
    fit = least_squares(np.column_stack(centred), y, removed_means=len(sizes))
    if fit.df < 2 or not fit.is_determined:
        raise InputError("Too few cohorts are seen at two of the fitted ages.")
    return fit.coefficients, fit.covariance, fit.df


def cohort_curves(
    matrix: AgeMatrix, effort: Array | None, first: float | None = None, last: float | None = None
) -> Fit:
    """Without `effort`, the numbers are a survey's index."""
    first = matrix.ages[np.argmax(matrix.counts.sum(axis=0))] + 1 if first is None else first
    last = min(matrix.ages[-1] - matrix.has_plus, np.inf if last is None else last)
    row, column = np.nonzero((matrix.counts > 0) & (matrix.ages >= first) & (matrix.ages <= last))
    age, each = matrix.ages[column], np.ones(len(matrix.years)) if effort is None else effort
    if len(np.unique(age)) < 3:
        raise InputError(
            f"Too few ages: the method needs at least 3 ages with a catch above 0. From age {first:g} to {last:g}, the "
            f"number of such ages is {len(np.unique(age))}. Choose a wider range of ages."
        )
    cohort, y = matrix.years[row] - age, np.log(matrix.counts[row, column] / each[row])
    (slope,), covariance, df = _within(cohort, y, age)
    if slope >= 0:
        raise InputError("The cohorts do not decline with age, so they cannot give Z.")
    estimates = [Rate.of("cohort_z", "Z along cohorts", "z", -slope, covariance[0, 0] ** 0.5, df)]
    warnings = _change_with_age(cohort, y, age, -slope)
    if effort is not None:
        try:
            estimates.append(_paloheimo(matrix.years, effort, row, cohort, y, age))
            text = "Paloheimo's M does not update the prior, because variation in catchability makes its interval too narrow."
        except InputError as error:
            text = f"Paloheimo's M cannot be estimated. {error.text}"
        warnings.append(Notice.note("fit", "cohort_table", text))
    _, places, sizes = np.unique(cohort, return_inverse=True, return_counts=True)
    level = (np.bincount(places, y - slope * (age - first)) / sizes)[places]
    span = np.unique(age)
    statistics = {"first_age": float(span[0]), "last_age": float(span[-1]), "cohorts": int((sizes > 1).sum())}
    return Fit(
        estimates,
        "cohort_z",
        (age, y - level),
        {"Z along cohorts": (span, slope * (span - first))},
        warnings,
        statistics,
    )


def _change_with_age(cohort: Array, y: Array, age: Array, z: float) -> list[Notice]:
    """A warning if Z below some age and Z above it differ by over half of `z`, and by over 3.5 standard errors."""
    clearest, warnings = 3.5, []
    first, last = age.min(), age.max()
    for knot in np.unique(age)[1:-1]:
        try:
            (slope, change), covariance, _ = _within(cohort, y, age, np.maximum(age - knot, 0))
        except InputError:
            continue
        in_standard_errors = abs(change) / max(covariance[1, 1] ** 0.5, 1e-12)
        if abs(change) > z / 2 and in_standard_errors > clearest:
            clearest = in_standard_errors
            text = (
                f"Z differs strongly between ages: it is {-slope:.2f} from age {first:g} to {knot:g}, but "
                f"{-slope - change:.2f} from age {knot:g} to {last:g}. Selectivity may change with age, old fish may be "
                "aged wrongly, or the last age may be a plus group. Fit only ages at which Z is steady."
            )
            warnings = [Notice("fit", "last_age", text, Remedy("choose the last age", "last_age"))]
    return warnings


def _paloheimo(years: Array, effort: Array, row: np.ndarray, cohort: Array, y: Array, age: Array) -> Rate:
    if (np.diff(years) != 1).any():
        raise InputError("It needs the effort of every year.")
    if effort.max() < 2 * effort.min():
        raise InputError(
            f"Effort varies only {effort.max() / effort.min():.2g}-fold, and must vary twofold to separate M from F."
        )
    so_far = (np.cumsum(effort) - effort / 2) / effort.mean()
    slopes, covariance, df = _within(cohort, y, age, so_far[row])
    m, q = -slopes
    if m <= 0 or q <= 0:
        raise InputError(f"It gives M = {m:.3g} and q = {q / effort.mean():.3g}, and both must be above 0.")
    return Rate.of("paloheimo", "Paloheimo's M", "m", m, covariance[0, 0] ** 0.5, df)
