"""A small statistical catch-at-age model: its equations, and the search for its best parameters.

The model is mtool's own. Maunder et al. (2023) review the estimation of M inside such models.
The numbers in brackets also mark the lines of code that compute each equation.

Symbols
-------
y, a        The year, and the age (yr). The first age is a1. The last age, A, is a plus group.
M           Natural mortality (1/yr), the same at every age and in every year.
F(y)        Fishing mortality on fully selected fish (1/yr).
F0          The same, before the first year. It is 0 if the stock was unfished until then.
N(y,a)      The number of fish at the start of the year.
R           Mean recruitment. Its unit is the unit of the catch divided by the unit of w.
ε(y), η(a)  Log deviations of recruitment: in each year, and of each older age in the first year.
σ           The SD of ε and η, which the user gives.
a50, δ      The age at which selectivity is 50%, and the further years until it is 95%.
w(a)        Weight at age.
q           Catchability: the index per unit of selected biomass.
τ           The share of the year that has passed at the time of the index.

Selectivity and mortality
-------------------------
(1)  s(a) = 1 / (1 + exp(−ln 19 · (a − a50) / δ))
(2)  Z(y,a) = M + F(y)·s(a)

s is the selectivity of the fishery. If the index has ages, its selectivity v(a) is (1) with its own
a50 and δ. Otherwise v = s.

The start
---------
(3)  Z0(a) = M + F0·s(a)
(4)  l(a) = exp(−Σ Z0(i)), summed over the ages i below a. l(A) is also divided by 1 − exp(−Z0(A)).
(5)  N(1,a) = R · l(a) · exp(η(a) − σ²/2), for a > a1

Dynamics
--------
(6)  N(y,a1) = R · exp(ε(y) − σ²/2)
(7)  N(y+1,a+1) = N(y,a) · exp(−Z(y,a))
(8)  N(y+1,A) also keeps its own survivors, N(y,A) · exp(−Z(y,A)).

Predictions
-----------
(9)   C(y,a) = N(y,a) · F(y)·s(a) / Z(y,a) · (1 − exp(−Z(y,a))), which is Baranov's equation
(10)  V(y,a) = N(y,a) · v(a) · exp(−τ·Z(y,a))
(11)  catch(y) = Σ C(y,a)·w(a), and index(y) = q · Σ V(y,a)·w(a), summed over ages
(12)  p(y,a) = C(y,a) / Σ C(y,a) for the ages of the catch, and likewise from V for those of the index

The objective
-------------
The objective is a negative log-likelihood without its constants. It is the sum of these terms:

(13)  ½ Σ ((ln predicted − ln observed) / SD)², for the catch and for the index. Gaps add nothing.
(14)  Σ O(y,a) · ln(O(y,a) / (n(y)·p(y,a))), for each table of ages. This is the multinomial likelihood.
      O is the number of fish aged, and n(y) is its sum over ages. Cells with O = 0 add nothing.
(15)  ½ (Σ ε² + Σ η²) / σ²
(16)  ½ ((x − mean) / SD)², a weak penalty on each of these parameters x:

      x       mean     SD
      ln F0   ln 0.1   2
      a50     a1       the number of age classes
      ln δ    ln 2     1.5

After an unfished start, ln F0 affects nothing else, so it rests at its mean and adds nothing.
M, R, q and F(y) have no penalty, so the objective holds no prior on M.
`catch_at_age.py` describes the reweighting of the ages and the profile over M.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array

# The parts of the objective: equation (13) twice, (14) twice, (15) and (16).
SOURCES = ("Catch", "Index", "Catch ages", "Index ages", "Recruitment", "Other penalties")
# Positions in the vector of parameters. `Parameters` gives the whole order.
LOG_M, LOG_R, LOG_Q, LOG_F0, SELECTION = 0, 1, 2, 3, 4

_LN_19 = np.log(19)
_COMPLEX_STEP = 1e-30
_MOST_ITERATIONS = 80
_FIRST_DAMPING = 1e-4
_MOST_DAMPING = 1e8


class Parameters(NamedTuple):
    """The model's parameters by name, for several sets of values at once.

    The search holds them as one vector in this order, except that a50 and ln δ alternate, curve by curve.

    Attributes
    ----------
    log_m, log_r, log_q, log_f0
        ln M, ln R, ln q and ln F0, each as (set, 1).
    a50, log_delta
        a50 (yr) and ln δ, as (curve, set, 1). The fishery's curve is first. The index may have a second.
    log_f, epsilon
        ln F and ε, as (set, year).
    eta
        η, as (set, age), for every age but the first.
    """

    log_m: np.ndarray
    log_r: np.ndarray
    log_q: np.ndarray
    log_f0: np.ndarray
    a50: np.ndarray
    log_delta: np.ndarray
    log_f: np.ndarray
    epsilon: np.ndarray
    eta: np.ndarray


class State(NamedTuple):
    """What the model predicts for each set of parameters.

    Attributes
    ----------
    logs
        For each set, ln catch in each year, followed by ln index in each year.
    shares
        The proportions at age, as (set, table, year, age). The catch is the first table.
    """

    logs: np.ndarray
    shares: np.ndarray


class Optimum(NamedTuple):
    """The end of a search that converged.

    Attributes
    ----------
    parameters
        The best vector of parameters.
    objective
        The objective at those parameters.
    information
        The expected information matrix. Its inverse is the covariance of the parameters.
    """

    parameters: Array
    objective: float
    information: Array


class _NormalTerms(NamedTuple):
    """Terms of the form ½ ((x − mean) / SD)². An inverse SD of 0 switches a term off."""

    means: Array
    inverse_sds: Array

    def at(self, values: Array) -> Array:
        return ((values - self.means) * self.inverse_sds) ** 2 / 2


@dataclass(frozen=True)
class AgeModel:
    """The data and the fixed settings of the model. The module's docstring gives its equations.

    Attributes
    ----------
    ages
        The age classes (yr). The last is a plus group.
    weights
        The weight at each age, in any unit.
    catch
        The catch in each year, in weight.
    index
        The index of biomass in each year. It is NaN in a gap.
    counts
        The numbers of fish aged, as (table, year, age). The second table is there only if the index has ages.
    catch_sd, index_sd
        The SDs of ln catch and ln index.
    recruitment_sd
        σ, the SD of ln recruitment.
    timing
        τ, from 0 to 1.
    unfished
        Whether the stock was unfished before the first year.
    """

    ages: Array
    weights: Array
    catch: Array
    index: Array
    counts: Array
    catch_sd: float = 0.05
    index_sd: float = 0.2
    recruitment_sd: float = 0.6
    timing: float = 0
    unfished: bool = False

    @cached_property
    def log_f(self) -> slice:
        """The positions of ln F in the vector of parameters."""
        first = SELECTION + 2 * len(self.counts)
        return slice(first, first + len(self.catch))

    def unpack(self, sets: np.ndarray) -> Parameters:
        """Return the parameters by name. `sets` has one vector of parameters in each row."""
        selectivity = sets[:, SELECTION : self.log_f.start]
        deviations = sets[:, self.log_f.stop :]
        return Parameters(
            log_m=sets[:, LOG_M, None],
            log_r=sets[:, LOG_R, None],
            log_q=sets[:, LOG_Q, None],
            log_f0=sets[:, LOG_F0, None],
            a50=selectivity[:, 0::2].T[:, :, None],
            log_delta=selectivity[:, 1::2].T[:, :, None],
            log_f=sets[:, self.log_f],
            epsilon=deviations[:, : len(self.catch)],
            eta=deviations[:, len(self.catch) :],
        )

    def state(self, sets: np.ndarray) -> State:
        """Return the predictions, equations (1) to (12), for each row of `sets`. The rows may be complex."""
        parameters = self.unpack(sets)
        delta = np.exp(parameters.log_delta)
        curves = 1 / (1 + np.exp(-_LN_19 * (self.ages - parameters.a50) / delta))  # (1)
        fishery_selectivity, index_selectivity = curves[0], curves[-1]

        # From here on, the arrays are (set, year, age).
        fishing = np.exp(parameters.log_f)[:, :, None] * fishery_selectivity[:, None]
        z = np.exp(parameters.log_m)[:, :, None] + fishing  # (2)
        survival = np.exp(-z)
        numbers = self._numbers_at_age(parameters, fishery_selectivity, survival)

        caught = numbers * fishing / z * (1 - survival)  # (9)
        survival_to_index = np.exp(-self.timing * z) if self.timing else 1
        vulnerable = numbers * index_selectivity[:, None] * survival_to_index  # (10)

        log_catch = np.log(caught @ self.weights)  # (11)
        log_index = np.log(vulnerable @ self.weights) + parameters.log_q
        sampled = np.stack([caught, vulnerable][: len(self.counts)], axis=1)
        shares = sampled / sampled.sum(axis=3, keepdims=True)  # (12)
        return State(np.concatenate([log_catch, log_index], axis=1), shares)

    def _numbers_at_age(
        self, parameters: Parameters, selectivity: np.ndarray, survival: np.ndarray
    ) -> np.ndarray:
        """Return N as (set, year, age): equations (3) to (8)."""
        f0 = 0 if self.unfished else np.exp(parameters.log_f0)
        z0 = np.exp(parameters.log_m) + f0 * selectivity  # (3)
        survivorship = np.exp(z0 - np.cumsum(z0, axis=1))  # (4)
        survivorship[:, -1] /= 1 - np.exp(-z0[:, -1])

        recruitment = np.exp(parameters.log_r)
        bias_correction = self.recruitment_sd**2 / 2
        numbers = np.empty(survival.shape, survival.dtype)
        equilibrium = recruitment * survivorship
        numbers[:, 0, 1:] = equilibrium[:, 1:] * np.exp(parameters.eta - bias_correction)  # (5)
        numbers[:, :, 0] = recruitment * np.exp(parameters.epsilon - bias_correction)  # (6)
        for year in range(1, len(self.catch)):
            survivors = numbers[:, year - 1] * survival[:, year - 1]
            numbers[:, year, 1:] = survivors[:, :-1]  # (7)
            numbers[:, year, -1] += survivors[:, -1]  # (8)
        return numbers

    @cached_property
    def _observed(self) -> _NormalTerms:
        """The observed ln catch and ln index with their SDs, for equation (13)."""
        logs = np.log(np.concatenate([self.catch, self.index]))
        sds = np.repeat([self.catch_sd, self.index_sd], len(self.catch))
        is_observed = ~np.isnan(logs)
        return _NormalTerms(np.nan_to_num(logs), is_observed / sds)

    @cached_property
    def _penalties(self) -> _NormalTerms:
        """The mean and SD of each parameter, for equations (15) and (16)."""
        size = self.log_f.stop + len(self.catch) + len(self.ages) - 1
        a50 = slice(SELECTION, self.log_f.start, 2)
        log_delta = slice(SELECTION + 1, self.log_f.start, 2)
        deviations = slice(self.log_f.stop, None)

        means, sds = np.zeros(size), np.full(size, np.inf)
        sds[deviations] = self.recruitment_sd  # (15)
        means[LOG_F0], sds[LOG_F0] = np.log(0.1), 2  # (16)
        means[a50], sds[a50] = self.ages[0], len(self.ages)
        means[log_delta], sds[log_delta] = np.log(2), 1.5
        return _NormalTerms(means, 1 / sds)

    def parts(self, parameters: Array) -> Array:
        """Return the parts of the objective, equations (13) to (16), in the order of `SOURCES`."""
        with np.errstate(all="ignore"):
            state = self.state(parameters[None])
            expected = self.counts.sum(axis=2, keepdims=True) * state.shares[0]
            by_cell = np.where(self.counts > 0, self.counts * np.log(self.counts / expected), 0)  # (14)
            by_table = by_cell.sum(axis=(1, 2))
        catch_ages = by_table[0]
        index_ages = by_table[1] if len(by_table) > 1 else 0
        catch, index = self._observed.at(state.logs[0]).reshape(2, -1).sum(axis=1)  # (13)
        penalties = self._penalties.at(parameters)
        recruitment = penalties[self.log_f.stop :].sum()  # (15)
        other_penalties = penalties[: self.log_f.stop].sum()  # (16)
        return np.array([catch, index, catch_ages, index_ages, recruitment, other_penalties])

    def _gradient_and_information(self, parameters: Array) -> tuple[Array, Array]:
        """Return the gradient of the objective, and the expected information.

        The derivatives come from a complex step: for a tiny h, df/dx = Im f(x + ih) / h.
        The information is JJᵀ plus 1/SD² of each penalty. J holds the derivatives of the predictions,
        times 1/SD for the logs and times √(n/p) for the shares.
        """
        with np.errstate(all="ignore"):
            logs, shares = self.state(parameters + 1j * _COMPLEX_STEP * np.eye(len(parameters)))
        observed, penalties = self._observed, self._penalties

        log_jacobian = logs.imag / _COMPLEX_STEP * observed.inverse_sds
        log_residuals = (logs[0].real - observed.means) * observed.inverse_sds
        share_jacobian = shares.imag.reshape(len(parameters), -1) / _COMPLEX_STEP
        predicted_shares = np.maximum(shares[0].real, 1e-200)
        precisions = penalties.inverse_sds**2

        gradient = (
            log_jacobian @ log_residuals  # of (13)
            - share_jacobian @ (self.counts / predicted_shares).ravel()  # of (14)
            + (parameters - penalties.means) * precisions  # of (15) and (16)
        )
        sample_sizes = self.counts.sum(axis=2, keepdims=True)
        share_jacobian *= np.sqrt(sample_sizes / predicted_shares).ravel()
        information = log_jacobian @ log_jacobian.T + share_jacobian @ share_jacobian.T + np.diag(precisions)
        return gradient, information

    def start(self, m: float) -> Array:
        """Return a vector of parameters from which to search, with this M (1/yr).

        F is proportional to the catch, with mean M. Each a50 is half a year below the commonest age, not
        counting the plus group. R and q make the mean ln catch and ln index match the data.
        The other parameters are at the means of their penalties.
        """
        parameters = self._penalties.means.copy()
        parameters[LOG_M] = np.log(m)
        parameters[self.log_f] = np.log(m * self.catch / self.catch.mean())
        for curve, counts in enumerate(self.counts):
            commonest_age = self.ages[np.argmax(counts.sum(axis=0)[:-1])]
            parameters[SELECTION + 2 * curve] = commonest_age - 0.5

        residuals = self._observed.means - self.state(parameters[None]).logs[0]
        catch_residuals, index_residuals = residuals.reshape(2, -1)
        parameters[LOG_R] = catch_residuals.mean()
        parameters[LOG_Q] = index_residuals[~np.isnan(self.index)].mean() - parameters[LOG_R]
        return parameters

    def optimum(self, parameters: Array, hold_m: bool = False, tolerance: float = 1e-4) -> Optimum | None:
        """Return the minimum of the objective, or None if the search from `parameters` does not converge.

        The search is Fisher scoring with Levenberg damping. With gradient g and information H, it stops
        when gᵀH⁻¹g is below `tolerance`. With `hold_m`, M keeps its starting value.
        """
        try:
            return self._search(parameters, hold_m, tolerance)
        except np.linalg.LinAlgError:
            return None

    def _search(self, parameters: Array, hold_m: bool, tolerance: float) -> Optimum | None:
        free = slice(LOG_M + 1 if hold_m else LOG_M, None)
        damping = _FIRST_DAMPING
        objective = self.parts(parameters).sum()
        for _ in range(_MOST_ITERATIONS):
            whole_gradient, whole_information = self._gradient_and_information(parameters)
            gradient, information = whole_gradient[free], whole_information[free, free]
            if not (
                np.isfinite(information).all() and np.isfinite(gradient).all() and np.isfinite(objective)
            ):
                return None
            full_step = np.linalg.solve(information + 1e-10 * np.eye(len(gradient)), gradient)
            if gradient @ full_step < tolerance:
                return Optimum(parameters, float(objective), whole_information)

            # More damping gives a shorter step. Raise it until the step does not make the fit worse.
            while True:
                damped = information + damping * np.diag(np.diag(information) + 1e-6)
                trial = parameters.copy()
                trial[free] -= np.linalg.solve(damped, gradient)
                trial_objective = self.parts(trial).sum()
                if trial_objective <= objective:
                    break
                damping = max(damping * 8, 1e-7)
                if damping > _MOST_DAMPING:
                    return None
            parameters, objective = trial, trial_objective
            damping = damping / 10
        return None

    def mean_age_residuals(self, parameters: Array) -> Array:
        """Return the standardised residuals of mean age, as (table, year). A year with no ages has NaN.

        residual = (observed mean age − Σ p·a) / √(variance / n), where variance = Σ p·a² − (Σ p·a)².
        """
        shares = self.state(parameters[None]).shares[0]
        sample_sizes = self.counts.sum(axis=2)
        predicted_mean = shares @ self.ages
        with np.errstate(all="ignore"):
            observed_mean = self.counts @ self.ages / sample_sizes
            variance = shares @ self.ages**2 - predicted_mean**2
            return np.asarray((observed_mean - predicted_mean) / np.sqrt(variance / sample_sizes))
