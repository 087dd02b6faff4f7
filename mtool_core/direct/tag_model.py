"""The model of tag returns: the instantaneous rates of Hoenig et al. (1998), with optional parts.

Fish are tagged at the start of year i. In each year j ≥ i their tags are lost at the rate

(1)  Z(i,j) = c · (F(j) + G(j)) + M(period of j) + s

| Symbol | Meaning (all rates are in 1/yr)                                              | In the simple model |
| ------ | ---------------------------------------------------------------------------- | ------------------- |
| F      | The rate at which fish are caught and kept                                   |                     |
| G      | The rate at which they are caught, have the tag cut off, and are let go      | 0                   |
| M      | Natural mortality, which may differ between periods of years                 | One value           |
| c      | κ in the year of release if the tagged fish mix slowly, and otherwise 1      | 1                   |
| s      | The known rate of tag shedding                                               | 0                   |

The expected time for which a tag is on a live fish in year j is

(2)  T(i,j) = exp(−Σ Z(i,v) over the years i ≤ v < j) · (1 − exp(−Z(i,j))) / Z(i,j)

and the probability that it is returned in that year is

(3)  P(i,j) = φ·λ(j) · c·F(j) · T(i,j) from a kept fish, and φ·λ′(j) · c·G(j) · T(i,j) from a fish that is let go

φ is the share of the fish that survive tagging with the tag on. λ and λ′ are the reporting rates. All are taken as known.
F and G are free in each year, constant, or proportional to effort. The optional parts follow the description by Maunder et al.
(2023). One κ for all releases is mtool's own simplification.

Each release is multinomial. Its cells are the years of return in each table, and one more for the tags never seen again.
With O the observed and E the expected count in each cell, the fit minimises

(4)  −ln likelihood = Σ O · ln(O / E), apart from a constant

The data show only the sum M + s, so that sum is the parameter, and s is subtracted afterwards.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.direct.tag_data import Tagging

LOWEST, HIGHEST = 1e-5, 10.0  # the limits of the search for each parameter
_STARTING_RATES = (0.1, 0.5)  # 1/yr


def _at_large(start: Array, years: int) -> Mask:
    """Return whether each release had been made by each year, as (release, year)."""
    return np.arange(years) >= start[:, None]


def return_probabilities(
    m: Array | float, capture: Array, start: Array, seen: Array | float, kappa: float = 1
) -> Array:
    """Return equation (3), as (table, release, year).

    Parameters
    ----------
    m
        M + s, as one value or by year.
    capture
        F by year and, if there is a second table, G by year, as (table, year).
    start
        The position of each release's year.
    seen
        φ·λ, as one value or as (table, year).
    kappa
        κ, the factor on F and G in the year of release.
    """
    at_large = _at_large(start, capture.shape[1])
    mixing = _mixing(start, capture.shape[1], kappa)
    z = mixing * capture.sum(axis=0) + m  # (1)
    z_at_large = at_large * z
    survival_to_year = np.exp(z_at_large - np.cumsum(z_at_large, axis=1))
    dying_in_year = -np.expm1(-z)
    seen_by_table = np.broadcast_to(seen, capture.shape)[:, None]
    return np.asarray(
        seen_by_table * at_large * survival_to_year * (mixing * capture[:, None]) / z * dying_in_year
    )


def _mixing(start: Array, years: int, kappa: float) -> Array:
    """Return c, as (release, year)."""
    return np.where(np.arange(years) == start[:, None], kappa, 1.0)


def return_rates(m: float, f: Array, start: Array, seen: float) -> Array:
    """Return the probability that a tag is returned, as (release, year), in the simple model.

    `f` is F in each year, `start` is the position of each release's year, and `seen` is φ·λ.

    Examples
    --------
    With M = F = ln 2 / 2, half of the fish die each year, and fishing causes half of those deaths:

    >>> rate = np.log(2) / 2
    >>> return_rates(rate, np.array([rate, rate]), np.array([0.0, 1]), seen=1).round(3).tolist()
    [[0.25, 0.125], [0.0, 0.25]]
    """
    return np.asarray(return_probabilities(m, f[None], start, seen)[0])


class Parameters(NamedTuple):
    """The parameters of a tag model. The search holds them in one array, in this order.

    Attributes
    ----------
    m
        M + s in each period.
    fishing
        The parameters of F and then those of G, as (table, parameter). `TagModel.design` turns them into yearly rates.
    kappa
        κ as an array of one value, or an empty array if the fish mix at once.
    """

    m: Array
    fishing: Array
    kappa: Array

    def joined(self) -> Array:
        """Return all the parameters as one array."""
        return np.concatenate([self.m, self.fishing.ravel(), self.kappa])


@dataclass(frozen=True, eq=False)
class TagModel:
    """One model of one study.

    Attributes
    ----------
    data
        The years and the releases.
    returns
        The tags returned, as (table, release, year). The first table is of kept fish, and any second of fish let go.
    seen
        φ·λ, as (table, year).
    design
        The matrix that turns the parameters of F, or of G, into the rate in each year.
    changes
        The position in `data.years` of the first year of each later period of M.
    slow_mixing
        Whether κ is fitted.
    """

    data: Tagging
    returns: Array
    seen: Array
    design: Array
    changes: tuple[int, ...] = ()
    slow_mixing: bool = False

    @cached_property
    def at_large(self) -> Mask:
        """Whether each release had been made by each year, as (release, year)."""
        return _at_large(self.data.start, len(self.data.years))

    @cached_property
    def period_of_year(self) -> np.ndarray:
        """The number of each year's period of M, from 0."""
        return np.searchsorted(self.changes, np.arange(len(self.data.years)), side="right")

    @cached_property
    def observed(self) -> Array:
        """The count in each cell: the returns of each table, release and year, and then the tags never seen."""
        return self._cells(self.returns)

    @property
    def parameter_count(self) -> int:
        """The number of fitted parameters."""
        return 1 + len(self.changes) + len(self.returns) * self.design.shape[1] + self.slow_mixing

    @property
    def return_cell_count(self) -> int:
        """The number of counts of returns."""
        return len(self.returns) * int(self.at_large.sum())

    @property
    def df(self) -> int:
        """The degrees of freedom: the counts of returns less the parameters."""
        return self.return_cell_count - self.parameter_count

    def split(self, values: Array) -> Parameters:
        """Return an array with a value for each parameter, by name."""
        periods, kappa_from = 1 + len(self.changes), len(values) - self.slow_mixing
        return Parameters(
            values[:periods], values[periods:kappa_from].reshape(len(self.returns), -1), values[kappa_from:]
        )

    def _rates(self, values: Array) -> tuple[Array, Array, float]:
        """Return M + s by year, F and G as (table, year), and κ."""
        m, fishing, kappa = self.split(values)
        capture = np.array([self.design @ parameters for parameters in fishing])
        return m[self.period_of_year], capture, float(kappa[0]) if self.slow_mixing else 1

    def _expected_returns(self, values: Array) -> Array:
        m, capture, kappa = self._rates(values)
        return self.data.released[:, None] * return_probabilities(
            m, capture, self.data.start, self.seen, kappa
        )

    def _cells(self, returns: Array) -> Array:
        never_seen = self.data.released - returns.sum(axis=0).sum(axis=1)
        return np.concatenate([returns[:, self.at_large].ravel(), never_seen])

    def expected(self, values: Array) -> Array:
        """Return the expected count in each cell of `observed`."""
        return np.maximum(self._cells(self._expected_returns(values)), 1e-100)

    def nll(self, values: Array) -> float:
        """Return the negative log-likelihood: equation (4)."""
        return float(self.observed @ np.log(np.maximum(self.observed, 1) / self.expected(values)))

    def log_likelihood(self, values: Array) -> float:
        """Return Σ O · ln(E / number released), which is the log-likelihood without the multinomial coefficients."""
        released = self.data.released
        of_returns = np.tile(np.repeat(released, self.at_large.sum(axis=1)), len(self.returns))
        return float(self.observed @ np.log(self.expected(values) / np.concatenate([of_returns, released])))

    def aic(self, values: Array) -> float:
        """Return 2 · the number of parameters − 2 · the log-likelihood."""
        return 2 * (self.parameter_count - self.log_likelihood(values))

    def gradient(self, values: Array) -> Array:
        """Return the derivative of `nll` by each parameter.

        Let w be the derivative by ln P of one cell: w = E · (O never seen / E never seen) − O. By (2) and (3),

            d nll / d Z(i,j) = w(i,j) · (1/(exp(Z) − 1) − 1/Z) − Σ w(i,v) over the later years v
        """
        m, capture, kappa = self._rates(values)
        start, releases = self.data.start, len(self.data.released)
        never_seen_ratio = self.observed[-releases:] / self.expected(values)[-releases:]
        weights = self._expected_returns(values) * never_seen_ratio[:, None] - self.returns
        both_tables = weights.sum(axis=0)
        later_years = both_tables.sum(axis=1, keepdims=True) - np.cumsum(both_tables, axis=1)
        mixing = _mixing(start, len(m), kappa)
        z = mixing * capture.sum(axis=0) + m
        by_z = self.at_large * (both_tables * (1 / np.expm1(z) - 1 / z) - later_years)

        by_m = np.bincount(self.period_of_year, by_z.sum(axis=0)).astype(float)
        by_capture = weights.sum(axis=1) / capture + (by_z * mixing).sum(axis=0)
        is_first_year = np.arange(len(m)) == start[:, None]
        by_kappa = (both_tables / kappa + by_z * capture.sum(axis=0))[is_first_year].sum()
        return Parameters(by_m, by_capture @ self.design, np.full(int(self.slow_mixing), by_kappa)).joined()

    def minimum(self, first_guess: Array | None = None) -> Array:
        """Return the best parameters. The search is per returned tag, so that its tolerances suit a study of any size."""
        from scipy.optimize import minimize

        total = self.returns.sum()
        # The simple model keeps the numerical gradient, with which saved results repeat to their last digits.
        is_simple = first_guess is None and self.parameter_count == 1 + self.design.shape[1]
        starts = (
            [np.full(self.parameter_count, rate) for rate in _STARTING_RATES]
            if first_guess is None
            else [first_guess]
        )
        searches = [
            minimize(
                lambda values: self.nll(values) / total,
                start,
                method="L-BFGS-B",
                jac="3-point" if is_simple else lambda values: self.gradient(values) / total,
                bounds=[(LOWEST, HIGHEST)] * self.parameter_count,
                options={"ftol": 1e-13, "gtol": 1e-8},
            )
            for start in starts
        ]
        return np.asarray(min(searches, key=lambda search: search.fun).x)

    def periods(self) -> list[tuple[float, float]]:
        """Return the first and last year of each period of M."""
        edges = [0, *self.changes, len(self.data.years)]
        return [(self.data.years[first], self.data.years[end - 1]) for first, end in pairwise(edges)]

    def refusal(self) -> str:
        """Return why the releases cannot support this model's periods or its slow mixing, or "" if they can."""
        release_years = np.unique(self.data.years[0] + self.data.start)
        if self.slow_mixing and len(release_years) < 3:
            return (
                "To estimate slow mixing of tagged fish, the model needs releases in at least 3 years, but this study has "
                f"{len(release_years)}."
            )
        for first, last in self.periods() if self.changes else ():
            if first == last:
                return (
                    f"Each period of M needs at least 2 years, but one period has only the year {first:g}. "
                    "Choose other years for the changes in M."
                )
            if not ((release_years >= first) & (release_years <= last)).any():
                return (
                    f"Each period of M needs a release of tags, but no fish were released from {first:g} to {last:g}. "
                    "Choose other years for the changes in M."
                )
        return ""


def at_a_limit(values: Array) -> Mask:
    """Return whether each parameter is at a limit of the search."""
    return (values < 2 * LOWEST) | (values > 0.99 * HIGHEST)
