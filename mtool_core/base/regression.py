"""The regressions that several methods share: least squares, and binomial regression.

Both take a design matrix X, with a row for each observation and a column for each coefficient.
The tests compare them with `lm` and `glm` in R.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mtool_core.base.arrays import Array

_MOST_ITERATIONS = 200
_SMALLEST_SINGULAR_VALUE = 1e-10  # as a share of the largest; below it, the columns depend on each other
_CONVERGED_STEP = 1e-10  # relative to 1 + the largest coefficient
_SMALLEST_STEP = 1e-12
_ROUNDING_ERROR = 1e-12  # relative, in the negative log-likelihood
# These limits keep a probability away from exactly 0 and 1, where the binomial variance is 0.
_LARGEST_LOGIT = 35
_LOWEST_LOG, _HIGHEST_LOG = -60, -1e-6


@dataclass(frozen=True)
class LinearFit:
    """The result of a least-squares regression.

    Attributes
    ----------
    coefficients
        One for each column of the design matrix.
    residuals
        Observed minus fitted values.
    sum_of_squares
        The weighted sum of the squared residuals.
    df
        The residual degrees of freedom. Observations with weight 0 do not count.
    is_determined
        False if the columns depend on each other, so that other coefficients would fit equally well.
    unscaled_covariance
        (XᵀWX)⁻¹, where W holds the weights.
    leverages
        How strongly each observation pulls the fit towards itself, from 0 to 1.
    """

    coefficients: Array
    residuals: Array
    sum_of_squares: float
    df: int
    is_determined: bool
    unscaled_covariance: Array
    leverages: Array

    @property
    def variance(self) -> float:
        """The residual variance: the sum of squares divided by the degrees of freedom."""
        return self.sum_of_squares / self.df if self.df > 0 else np.nan

    @property
    def covariance(self) -> Array:
        """The covariance matrix of the coefficients."""
        return self.variance * self.unscaled_covariance

    @property
    def standard_errors(self) -> Array:
        """The standard error of each coefficient."""
        return np.sqrt(np.diag(self.covariance))


def least_squares(design: Array, y: Array, weights: Array | None = None, removed_means: int = 0) -> LinearFit:
    """Fit y = X·b by weighted least squares: b = (XᵀWX)⁻¹·XᵀW·y.

    `removed_means` is the number of group means that the caller has already subtracted from X and y.
    Each of them costs one degree of freedom.

    Examples
    --------
    >>> design = np.array([[1.0, 0], [1, 1], [1, 2]])
    >>> least_squares(design, np.array([1.0, 3, 5])).coefficients.round(6).tolist()
    [1.0, 2.0]
    """
    weights = np.ones(len(y)) if weights is None else weights
    root_weights = np.sqrt(weights)
    weighted = design * root_weights[:, None]
    # Columns of length 1 keep the solution accurate when their units differ greatly, as years and effort do.
    lengths = np.linalg.norm(weighted, axis=0)
    lengths[lengths == 0] = 1
    left, singular_values, right = np.linalg.svd(weighted / lengths, full_matrices=False)
    usable = singular_values > _SMALLEST_SINGULAR_VALUE * singular_values[0]
    left = left[:, usable]
    inverse = right[usable].T / singular_values[usable] / lengths[:, None]

    coefficients = inverse @ (left.T @ (y * root_weights))
    residuals = y - design @ coefficients
    return LinearFit(
        coefficients=coefficients,
        residuals=residuals,
        sum_of_squares=float(weights @ residuals**2),
        df=int(np.count_nonzero(weights)) - design.shape[1] - removed_means,
        is_determined=int(usable.sum()) == design.shape[1],
        unscaled_covariance=inverse @ inverse.T,
        leverages=(left**2).sum(axis=1),
    )


def with_intercept(x: Array) -> Array:
    """Return the design matrix of a straight line: a column of ones, and x."""
    return np.column_stack([np.ones(len(x)), x])


def straight_line(x: Array, y: Array, weights: Array | None = None) -> tuple[Array, Array]:
    """Fit y = intercept + slope·x. Return (intercept, slope), and their standard errors.

    Examples
    --------
    >>> (intercept, slope), errors = straight_line(np.array([0.0, 1, 2]), np.array([1.0, 3, 5]))
    >>> print(f"{intercept:.1f} {slope:.1f}")
    1.0 2.0
    """
    # Without its mean, a constant y gives a slope of exactly 0, and not a rounding error of either sign.
    mean = np.average(y, weights=weights)
    fit = least_squares(with_intercept(x), y - mean, weights)
    return fit.coefficients + np.array([mean, 0]), fit.standard_errors


def probability(logit: Array) -> Array:
    """Return the probability with these log odds: 1 / (1 + exp(−logit))."""
    return np.asarray(1 / (1 + np.exp(-np.clip(logit, -_LARGEST_LOGIT, _LARGEST_LOGIT))))


def _probability_from_log(log: Array) -> Array:
    return np.asarray(np.exp(np.clip(log, _LOWEST_LOG, _HIGHEST_LOG)))


@dataclass(frozen=True)
class BinomialFit:
    """The result of a binomial regression.

    Attributes
    ----------
    coefficients, covariance
        The estimates, and the inverse of their Fisher information.
    probabilities
        The fitted probability for each row.
    converged
        False if the search stopped before it found the maximum. The other values then mean nothing.
    """

    coefficients: Array
    covariance: Array
    probabilities: Array
    converged: bool


def binomial_regression(
    design: Array, successes: Array, trials: Array, link: Literal["logit", "log"] = "logit"
) -> BinomialFit:
    """Fit successes ~ Binomial(trials, p) by maximum likelihood, with Fisher scoring.

    With the logit link, ln(p / (1 − p)) = X·b. With the log link, ln p = X·b.
    The first column of X must be the intercept.

    Examples
    --------
    >>> fit = binomial_regression(with_intercept(np.array([0.0, 1])), np.array([2.0, 8]), np.array([10.0, 10]))
    >>> fit.probabilities.round(6).tolist()
    [0.2, 0.8]
    """
    probability_of = probability if link == "logit" else _probability_from_log

    def negative_log_likelihood(coefficients: Array) -> float:
        predictor = design @ coefficients
        if link == "logit":
            return float(trials @ np.logaddexp(0, predictor) - successes @ predictor)
        p = probability_of(predictor)
        return float(-successes @ np.log(p) - (trials - successes) @ np.log1p(-p))

    coefficients = np.zeros(design.shape[1])
    if link == "log":
        coefficients[0] = np.log(successes.sum() / trials.sum())
    for _ in range(_MOST_ITERATIONS):
        p = probability_of(design @ coefficients)
        slope = p * (1 - p) if link == "logit" else p  # of p against the predictor X·b
        score = design.T @ ((successes - trials * p) * slope / (p * (1 - p)))
        information = (design.T * (trials * slope**2 / (p * (1 - p)))) @ design
        covariance = np.linalg.pinv(information)
        step = covariance @ score
        if np.abs(step).max() < _CONVERGED_STEP * (1 + np.abs(coefficients).max()):
            return BinomialFit(coefficients, covariance, p, converged=True)
        coefficients = coefficients + _shortened(step, coefficients, negative_log_likelihood)
    return BinomialFit(coefficients, covariance, p, converged=False)


def _shortened(step: Array, start: Array, negative_log_likelihood: Callable[[Array], float]) -> Array:
    """Halve a step until it does not make the fit worse."""
    limit = negative_log_likelihood(start) * (1 + _ROUNDING_ERROR)
    while negative_log_likelihood(start + step) > limit and np.abs(step).max() > _SMALLEST_STEP:
        step = step / 2
    return step
