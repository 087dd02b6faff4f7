"""A small statistical catch-at-age model, fitted by damped Fisher scoring with complex-step derivatives."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array

SOURCES = ("Catch", "Index", "Catch ages", "Index ages", "Recruitment", "Other penalties")
LOG_M, LOG_R, LOG_Q, LOG_F0, SELECTION = 0, 1, 2, 3, 4  # places among the parameters
_LN_19, _TINY = np.log(19), 1e-30


class State(NamedTuple):
    """The first axis runs over sets of parameters."""

    logs: np.ndarray  # of the catch in each year, and then of the index
    shares: np.ndarray  # (table, year, age): of the catch, and of the index


class Optimum(NamedTuple):
    parameters: Array
    objective: float
    information: Array


@dataclass(frozen=True)
class AgeModel:
    """The parameters are ln M, ln R, ln q, ln F0, a50 and ln δ of each curve, ln F and ε by year, and η by age."""

    ages: Array
    weights: Array
    catch: Array
    index: Array  # NaN in a gap
    counts: Array  # (table, year, age); the second table is there only if the index has ages
    catch_sd: float = 0.05
    index_sd: float = 0.2
    recruitment_sd: float = 0.6
    timing: float = 0
    unfished: bool = False

    @cached_property
    def log_f(self) -> slice:
        first = SELECTION + 2 * len(self.counts)
        return slice(first, first + len(self.catch))

    @cached_property
    def _observed(self) -> tuple[Array, Array]:
        """The logs, and one over their SDs: 0 in a gap."""
        logs = np.log(np.concatenate([self.catch, self.index]))
        return np.nan_to_num(logs), ~np.isnan(logs) / np.repeat(
            [self.catch_sd, self.index_sd], len(self.catch)
        )

    @cached_property
    def _penalties(self) -> tuple[Array, Array]:
        """Each parameter's mean, and one over its SD."""
        curves, deviations = len(self.counts), len(self.catch) + len(self.ages) - 1
        means = [
            0,
            0,
            0,
            np.log(0.1),
            *[self.ages[0], np.log(2)] * curves,
            *[0] * (len(self.catch) + deviations),
        ]
        scales = [0, 0, 0, 1 / 2, *[1 / len(self.ages), 1 / 1.5] * curves, *[0] * len(self.catch)]
        return np.array(means, float), np.array([*scales, *[1 / self.recruitment_sd] * deviations])

    def state(self, sets: np.ndarray) -> State:
        years, classes = len(self.catch), len(self.ages)
        m, r, _, f0 = np.exp(sets[:, :SELECTION]).T[:, :, None]
        middle, width = (
            sets[:, SELECTION : self.log_f.start].reshape(len(sets), -1, 2).transpose(2, 1, 0)[..., None]
        )
        curves = 1 / (1 + np.exp(-_LN_19 * (self.ages - middle) / np.exp(width)))
        f = np.exp(sets[:, self.log_f])[:, :, None] * curves[0][:, None]
        z = m[:, :, None] + f
        survival = np.exp(-z)
        multipliers = np.exp(sets[:, self.log_f.stop :] - self.recruitment_sd**2 / 2)
        before = m + (0 if self.unfished else f0) * curves[0]
        steady = np.exp(before - np.cumsum(before, axis=1))
        steady[:, -1] /= 1 - np.exp(-before[:, -1])
        n = np.empty((len(sets), years, classes), sets.dtype)
        n[:, :, 0] = r * multipliers[:, :years]
        n[:, 0, 1:] = r * steady[:, 1:] * multipliers[:, years:]
        for year in range(1, years):
            left = n[:, year - 1] * survival[:, year - 1]
            n[:, year, 1:] = left[:, :-1]
            n[:, year, -1] += left[:, -1]
        caught = n * f / z * (1 - survival)
        seen = n * curves[-1][:, None] * (np.exp(-self.timing * z) if self.timing else 1)
        logs = np.log(np.concatenate([caught @ self.weights, seen @ self.weights], axis=1))
        logs[:, years:] += sets[:, LOG_Q, None]
        numbers = np.stack([caught, seen][: len(self.counts)], axis=1)
        return State(logs, numbers / numbers.sum(axis=3, keepdims=True))

    def parts(self, parameters: Array) -> Array:
        """The objective, by `SOURCES`."""
        with np.errstate(all="ignore"):
            logs, shares = (values[0] for values in self.state(parameters[None]))
            expected = self.counts.sum(axis=2, keepdims=True) * shares
            ages = np.where(self.counts > 0, self.counts * np.log(self.counts / expected), 0).sum(axis=(1, 2))
        misses = (((logs - self._observed[0]) * self._observed[1]) ** 2 / 2).reshape(2, -1).sum(axis=1)
        penalties = ((parameters - self._penalties[0]) * self._penalties[1]) ** 2 / 2
        by_table = np.append(ages, 0)[:2]  # the index may have no ages
        return np.array(
            [*misses, *by_table, penalties[self.log_f.stop :].sum(), penalties[: self.log_f.stop].sum()]
        )

    def _slopes(self, parameters: Array) -> tuple[Array, Array]:
        """The gradient, and the expected information."""
        with np.errstate(all="ignore"):
            logs, shares = self.state(parameters + 1j * _TINY * np.eye(len(parameters)))
        (observed, scales), (means, precisions) = self._observed, self._penalties
        by_log = logs.imag / _TINY * scales
        p, sizes = np.maximum(shares[0].real, 1e-200), self.counts.sum(axis=2, keepdims=True)
        by_share = shares.imag.reshape(len(parameters), -1) / _TINY
        gradient = by_log @ ((logs[0].real - observed) * scales) - by_share @ (self.counts / p).ravel()
        by_share *= np.sqrt(sizes / p).ravel()
        information = by_log @ by_log.T + by_share @ by_share.T + np.diag(precisions**2)
        return gradient + (parameters - means) * precisions**2, information

    def start(self, m: float) -> Array:
        parameters = self._penalties[0].copy()
        parameters[LOG_M], parameters[self.log_f] = np.log(m), np.log(m * self.catch / self.catch.mean())
        for at, table in enumerate(self.counts):
            parameters[SELECTION + 2 * at] = self.ages[np.argmax(table.sum(axis=0)[:-1])] - 0.5
        gaps = (self._observed[0] - self.state(parameters[None]).logs[0]).reshape(2, -1)
        parameters[LOG_R] = gaps[0].mean()
        parameters[LOG_Q] = gaps[1][~np.isnan(self.index)].mean() - parameters[LOG_R]
        return parameters

    def optimum(self, parameters: Array, hold_m: bool = False, tolerance: float = 1e-4) -> Optimum | None:
        """None if it does not converge."""
        try:
            return self._search(parameters, hold_m, tolerance)
        except np.linalg.LinAlgError:
            return None

    def _search(self, parameters: Array, hold_m: bool, tolerance: float) -> Optimum | None:
        free, damping, objective = slice(int(hold_m), None), 1e-4, self.parts(parameters).sum()
        for _ in range(80):
            gradient, information = self._slopes(parameters)
            g, h = gradient[free], information[free, free]
            if not (np.isfinite(h).all() and np.isfinite(g).all() and np.isfinite(objective)):
                return None
            if g @ np.linalg.solve(h + 1e-10 * np.eye(len(g)), g) < tolerance:
                return Optimum(parameters, float(objective), information)
            while True:
                trial = parameters.copy()
                trial[free] -= np.linalg.solve(h + damping * np.diag(np.diag(h) + 1e-6), g)
                if (lower := self.parts(trial).sum()) <= objective:
                    break
                if (damping := max(damping * 8, 1e-7)) > 1e8:
                    return None
            parameters, objective, damping = trial, lower, damping / 10
        return None

    def mean_age_residuals(self, parameters: Array) -> Array:
        """Standardised, as (table, year). NaN in a year with no ages."""
        shares, sizes = self.state(parameters[None]).shares[0], self.counts.sum(axis=2)
        mean = shares @ self.ages
        with np.errstate(all="ignore"):
            return np.asarray(
                (self.counts @ self.ages / sizes - mean) / np.sqrt((shares @ self.ages**2 - mean**2) / sizes)
            )
