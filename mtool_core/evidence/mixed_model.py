"""Fitting the calibrated prior: a linear mixed model of ln M, by restricted maximum likelihood (REML).

With V the covariance of ln M and A = XᵀV⁻¹X, everything follows from P = V⁻¹ − V⁻¹XA⁻¹XᵀV⁻¹.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.evidence.observations import Observations
from mtool_core.priors.calibrated import LEVELS


class MixedModel:
    """Fitted to the rows that have all of `predictors`. `variances` (by level, then residual) skips REML."""

    def __init__(
        self, data: Observations, predictors: Sequence[str], variances: Sequence[float] | None = None
    ) -> None:
        self.rows = data.has(*predictors)
        self.y = np.log(data.m[self.rows])
        self.x = np.column_stack(
            [np.ones(len(self.y)), *(np.log(data.values[name][self.rows]) for name in predictors)]
        )
        self._taxa = np.array([data.level(level) for level in LEVELS])
        self.groups = dict(zip(LEVELS, self._taxa[:, self.rows], strict=True))
        self._same = np.array([*(g[:, None] == g for g in self.groups.values()), np.eye(len(self.y))], float)
        self.variances = self._reml() if variances is None else np.array(variances)
        self._p, self._gls, self._covariance, _ = self._solve(self.variances)

    def _solve(self, variances: Array) -> tuple[Array, Array, Array, float]:
        """P, the matrix that turns ln M into coefficients, their covariance, and ln|V| + ln|A|."""
        v = np.tensordot(variances, self._same, 1)
        inverse = np.linalg.inv(v)
        weighted = self.x.T @ inverse
        covariance = np.linalg.inv(weighted @ self.x)
        gls = covariance @ weighted
        log_determinant = np.linalg.slogdet(v)[1] - np.linalg.slogdet(covariance)[1]
        return inverse - weighted.T @ gls, gls, covariance, float(log_determinant)

    def _reml(self) -> Array:
        from scipy.optimize import minimize

        def deviance(variances: Array) -> tuple[float, Array]:
            p, _, _, log_determinant = self._solve(variances)
            py = p @ self.y
            return log_determinant + float(self.y @ py), np.tensordot(self._same, p - np.outer(py, py), 2)

        bounds = [(0, 5)] * len(LEVELS) + [(0.01, 5)]
        start = [0.05] * len(LEVELS) + [0.2]
        fit = minimize(deviance, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-13})
        return np.asarray(fit.x)

    def left_out(self, whole_family: bool = False) -> tuple[Array, Array]:
        """Mean and SD of each row's ln M, predicted without it or its family. The variances stay as fitted."""
        groups = self.groups["family"] if whole_family else np.arange(len(self.y))
        py = self._p @ self.y
        mean, sd = np.full((2, len(self.rows)), np.nan)
        for group in np.unique(groups):
            at = np.flatnonzero(groups == group)
            covariance = np.linalg.inv(self._p[np.ix_(at, at)])
            rows = np.flatnonzero(self.rows)[at]
            mean[rows], sd[rows] = self.y[at] - covariance @ py[at], np.sqrt(np.diag(covariance))
        return mean, sd

    def figures(self) -> dict[str, Any]:
        """What `priors.calibrated` needs in order to predict, also for taxa whose rows lack these predictors."""
        taxa: dict[str, dict[str, list[float]]] = {}
        for depth, level in enumerate(LEVELS, 1):
            names, first = np.unique(self._taxa[depth - 1], return_index=True)
            same = self._taxa[:depth, first, None] == self._taxa[:depth, None, self.rows]
            shared = np.tensordot(self.variances[:depth], same, 1)  # each taxon's covariance with each row
            projected = shared @ self._p
            variance = self.variances[:depth].sum() - (projected * shared).sum(axis=1)
            rows = np.column_stack([projected @ self.y, variance, -shared @ self._gls.T])
            taxa[level] = dict(zip(names.tolist(), rows.tolist(), strict=True))
        return {
            "n": len(self.y),
            "coefficients": (self._gls @ self.y).tolist(),
            "covariance": self._covariance.tolist(),
            "variances": dict(zip((*LEVELS, "residual"), self.variances.tolist(), strict=True)),
            "taxa": taxa,
        }
