"""Fitting the calibrated prior: a linear mixed model of ln M, by restricted maximum likelihood (REML).

The model is mtool's own. For each stock with a direct estimate of M (1/yr),

    ln M = xᵀb + (effect of its order) + (effect of its family) + (effect of its genus) + residual

x is 1, followed by the logs of the predictors, and b holds the coefficients. The effects and the residual are
independent and normal. They have mean 0, and one variance for each of the four levels.

Let y be the vector of ln M, and X the matrix whose rows are x. Then

    V = the covariance matrix of y. For two stocks, it is the sum of the variances of the levels that they share.
    C = (XᵀV⁻¹X)⁻¹, the covariance matrix of the coefficients
    G = C·XᵀV⁻¹, so that b = G·y is the generalised least-squares estimate
    P = V⁻¹ − V⁻¹X·G

REML chooses the four variances that minimise

    deviance = ln|V| − ln|C| + yᵀPy
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.evidence.observations import Observations
from mtool_core.priors.calibrated import LEVELS

# The search for the variances of order, family, genus and residual. A residual variance above 0 keeps V invertible.
_START_VARIANCES = [0.05] * len(LEVELS) + [0.2]
_VARIANCE_BOUNDS = [(0, 5)] * len(LEVELS) + [(0.01, 5)]


class _Solution(NamedTuple):
    projection: Array  # P
    to_coefficients: Array  # G
    covariance: Array  # C
    log_determinant: float  # ln|V| − ln|C|


class MixedModel:
    """The model in this module's docstring, fitted to the stocks that have all the predictors.

    Parameters
    ----------
    data
        The direct estimates, with each stock's inputs and taxon.
    predictors
        The names of the inputs on whose logs ln M is regressed.
    variances
        The variances of order, family, genus and residual. If they are not given, they are estimated by REML.

    Attributes
    ----------
    rows
        Which stocks of `data` are used.
    y, x
        The vector y and the matrix X, for those stocks.
    groups
        For each taxonomic level, the taxon of each of those stocks.
    variances
        The four variances of ln M, as given or as estimated.
    """

    def __init__(
        self, data: Observations, predictors: Sequence[str], variances: Sequence[float] | None = None
    ) -> None:
        self.rows = data.has(*predictors)
        self.y = np.log(data.m[self.rows])
        log_predictors = [np.log(data.values[name][self.rows]) for name in predictors]
        self.x = np.column_stack([np.ones(len(self.y)), *log_predictors])
        self._taxa = np.array([data.level(level) for level in LEVELS])  # (level, stock), for all of `data`
        self.groups = dict(zip(LEVELS, self._taxa[:, self.rows], strict=True))
        # For each level, a matrix with 1 where two stocks share it. A stock shares its residual only with itself.
        same_taxon = [taxa[:, None] == taxa for taxa in self.groups.values()]
        self._shares_level = np.array([*same_taxon, np.eye(len(self.y))], float)
        self.variances = self._reml() if variances is None else np.array(variances)
        self._solution = self._solve(self.variances)

    def _solve(self, variances: Array) -> _Solution:
        v = np.tensordot(variances, self._shares_level, 1)
        v_inverse = np.linalg.inv(v)
        weighted_x = self.x.T @ v_inverse  # XᵀV⁻¹
        covariance = np.linalg.inv(weighted_x @ self.x)
        to_coefficients = covariance @ weighted_x
        projection = v_inverse - weighted_x.T @ to_coefficients
        log_determinant = np.linalg.slogdet(v).logabsdet - np.linalg.slogdet(covariance).logabsdet
        return _Solution(projection, to_coefficients, covariance, float(log_determinant))

    def _deviance_and_gradient(self, variances: Array) -> tuple[float, Array]:
        """The slope in a level's variance is the sum of P − Py·(Py)ᵀ over the pairs of stocks that share the level."""
        solution = self._solve(variances)
        py = solution.projection @ self.y
        deviance = solution.log_determinant + float(self.y @ py)
        gradient = np.tensordot(self._shares_level, solution.projection - np.outer(py, py), 2)
        return deviance, gradient

    def _reml(self) -> Array:
        from scipy.optimize import minimize

        fit = minimize(
            self._deviance_and_gradient,
            _START_VARIANCES,
            jac=True,
            method="L-BFGS-B",
            bounds=_VARIANCE_BOUNDS,
            options={"ftol": 1e-13},
        )
        return np.asarray(fit.x)

    def left_out(self, whole_family: bool = False) -> tuple[Array, Array]:
        """Return the mean and SD of each stock's ln M, predicted without that stock or without its whole family.

        The four variances stay as they are, so no refit is needed. For the stocks g that are left out,

            covariance = (P[g, g])⁻¹
            mean       = y[g] − covariance·(Py)[g]

        The SD includes the error of a direct estimate. Both arrays are NaN for stocks that lack a predictor.
        """
        groups = self.groups["family"] if whole_family else np.arange(len(self.y))
        projection = self._solution.projection
        py = projection @ self.y
        mean, sd = np.full((2, len(self.rows)), np.nan)
        for group in np.unique(groups):
            left_out = np.flatnonzero(groups == group)
            covariance = np.linalg.inv(projection[np.ix_(left_out, left_out)])
            stocks = np.flatnonzero(self.rows)[left_out]
            mean[stocks] = self.y[left_out] - covariance @ py[left_out]
            sd[stocks] = np.sqrt(np.diag(covariance))
        return mean, sd

    def figures(self) -> dict[str, Any]:
        """Return what `priors.calibrated` needs in order to predict, ready to be written as JSON.

        That is the number of stocks, b, C, the four variances, and the effects of every taxon in the data.
        """
        return {
            "n": len(self.y),
            "coefficients": (self._solution.to_coefficients @ self.y).tolist(),
            "covariance": self._solution.covariance.tolist(),
            "variances": dict(zip((*LEVELS, "residual"), self.variances.tolist(), strict=True)),
            "taxa": {level: self._taxon_effects(depth) for depth, level in enumerate(LEVELS, 1)},
        }

    def _taxon_effects(self, depth: int) -> dict[str, list[float]]:
        """Return [u, v, *c] for each taxon of one level, including those whose stocks all lack a predictor.

        u estimates the summed effects of the taxon and of the taxa above it. With s the covariance of that sum with y,

            u = sᵀPy
            v = (the sum of those levels' variances) − sᵀPs      the error variance of u
            c = −G·s                                             the covariance of that error with b
        """
        names, first_stocks = np.unique(self._taxa[depth - 1], return_index=True)
        lineages = self._taxa[:depth, first_stocks, None]
        same_taxon = lineages == self._taxa[:depth, None, self.rows]  # (level, taxon, stock)
        covariance_with_y = np.tensordot(self.variances[:depth], same_taxon, 1)
        projected = covariance_with_y @ self._solution.projection

        effect = projected @ self.y
        error_variance = self.variances[:depth].sum() - (projected * covariance_with_y).sum(axis=1)
        covariance_with_b = -covariance_with_y @ self._solution.to_coefficients.T
        rows = np.column_stack([effect, error_variance, covariance_with_b])
        return dict(zip(names.tolist(), rows.tolist(), strict=True))
