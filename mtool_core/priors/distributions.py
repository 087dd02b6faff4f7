"""Distributions of M (1/yr). Their densities, quantiles and moments are computed, and not estimated from draws.

φ is the standard normal density. Φ is its distribution function, `ndtr`, and `ndtri` is the inverse of Φ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtool_core.base.arrays import Array
from mtool_core.base.normal import ndtr, ndtri

NEGLIGIBLE_SD = 1e-9  # a log SD below this counts as 0

_ROOT_2PI = np.sqrt(2 * np.pi)
_PERCENTILES = np.linspace(0.01, 0.99, 50)  # 1%, 3%, ..., 99%
_NORMAL_PERCENTILES = ndtri(_PERCENTILES)
_CURVE_WIDTH = 4  # SDs on each side of a peak, where the density has fallen to 0.03% of it
_TINY_M = 1e-270  # stands for an M of 0 or below, which has no logarithm
_MOST_CELLS = 2**20  # values times components that are computed at one time, which limits the memory used
_MOST_LANDMARKS = 100
_MOST_NEWTON_STEPS = 200
_BISECTIONS = 64  # enough to reach the precision of a float


class Distribution:
    """What every distribution of M offers. `pdf`, `cdf`, `ppf` and `rvs` have the same meaning as in SciPy."""

    def pdf(self, x: ArrayLike) -> Any:
        """Return the probability density of M at `x` (1/yr)."""
        raise NotImplementedError

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability that M is at most `x` (1/yr)."""
        raise NotImplementedError

    def ppf(self, q: ArrayLike) -> Any:
        """Return the quantile of M (1/yr) at probability `q`."""
        raise NotImplementedError

    def moments(self) -> dict[str, Any]:
        """Return `mean` and `sd` of M (1/yr), and `mu_log` and `sd_log`, which are the mean and SD of ln M."""
        raise NotImplementedError

    def landmarks(self) -> Array:
        """Return values of M that a search along the distribution must not step over."""
        raise NotImplementedError

    def rvs(self, size: int = 1, random_state: int | np.random.Generator | None = None) -> Array:
        """Return `size` random draws of M (1/yr). `random_state` is a seed or a NumPy generator."""
        return self.ppf(np.random.default_rng(random_state).random(size))

    def summary(self) -> dict[str, Any]:
        """Return the `median`, the moments, and the ends of the 95% interval, `q025` and `q975`."""
        low, median, high = self.ppf([0.025, 0.5, 0.975]).T
        moments = {name: np.reshape(value, median.shape) for name, value in self.moments().items()}
        return {"median": median, **moments, "q025": low, "q975": high}

    def lognormal_gap(self) -> Any:
        """Return how far this distribution is from the lognormal with the same mean and SD of ln M.

            gap = the largest |cdf(M) − Φ((ln M − mu_log) / sd_log)|

        It is sought at 50 percentiles of that lognormal, and on both sides of each landmark, where `cdf` may jump.
        """
        moments = self.moments()
        mu_log = moments["mu_log"]
        sd_log = np.maximum(moments["sd_log"], NEGLIGIBLE_SD)
        landmarks = self.landmarks()
        percentiles = np.exp(mu_log + sd_log * _NORMAL_PERCENTILES)
        m = np.concatenate([percentiles, landmarks * (1 - 1e-12), landmarks * (1 + 1e-12)], axis=-1)
        gap = np.abs(self.cdf(m) - ndtr((np.log(m) - mu_log) / sd_log)).max(axis=-1)
        return np.where(np.reshape(sd_log, gap.shape) > NEGLIGIBLE_SD, gap, 0)


@dataclass(frozen=True)
class Mixture(Distribution):
    """A weighted average of lognormal distributions, or of normal distributions that are truncated at zero.

    The density of M is Σ weightᵢ·fᵢ(M), where the density of one component is

        lognormal:  f(M) = φ(z) / (sd·M)                     with z = ln(M/m) / sd
        normal:     f(M) = φ(z) / (sd·m·(1 − Φ(−1/sd)))      with z = (M/m − 1) / sd

    A component with `sd` 0 is a point: it adds a step to `cdf` and nothing to `pdf`.
    Components lie along the last axis. Arrays of shape (stock, 1, component) hold many stocks at once.

    Attributes
    ----------
    m
        The median of each lognormal, or the mean of each normal before it is truncated (1/yr).
    sd
        Each lognormal's SD of ln M, or each normal's SD as a fraction of `m`.
    weight
        The weight of each component. The weights sum to 1.
    normal
        Whether the components are normal.

    Examples
    --------
    >>> mixture = Mixture(m=np.array([0.1, 0.4]), sd=np.array([0.3, 0.3]), weight=np.array([0.5, 0.5]))
    >>> print(f"{mixture.ppf(0.5):.3f} {mixture.moments()['sd_log']:.3f}")  # √(0.1·0.4) and √(0.3² + (ln 2)²)
    0.200 0.755
    """

    m: Array
    sd: Array
    weight: Array
    normal: bool = False

    @cached_property
    def _nonzero_sd(self) -> Array:
        """The SDs, with the placeholder 1 for points, so that they can be divided by."""
        return np.where(self.sd > 0, self.sd, 1)

    @cached_property
    def _has_points(self) -> bool:
        return bool((self.sd == 0).any())

    @cached_property
    def _below_zero(self) -> Any:
        """The share of each component that the truncation removes: Φ(−1/sd) for a normal."""
        return ndtr(-1 / self._nonzero_sd) if self.normal else 0.0

    def _z(self, x: Array) -> Array:
        ratio = np.maximum(x, _TINY_M) / self.m
        deviation = ratio - 1 if self.normal else np.log(ratio)
        return deviation / self._nonzero_sd

    def component_pdf(self, x: ArrayLike) -> Array:
        """Return each component's density at `x` times its weight. The components lie along a new last axis."""
        return self._weighted_densities(np.asarray(x, float)[..., None])

    def component_curves(self, points: int) -> tuple[Array, Array]:
        """Return values of M that span each component, and its density there times its weight.

        Both have the shape (point, component). A narrow component gets as many points as a wide one.
        """
        z = np.linspace(-_CURVE_WIDTH, _CURVE_WIDTH, points)[:, None]
        # The density of a lognormal peaks at m·exp(−sd²).
        m = self.m * (np.maximum(1 + self.sd * z, 0) if self.normal else np.exp(self.sd * (z - self.sd)))
        return m, self._weighted_densities(m)

    def _weighted_densities(self, values: Array) -> Array:
        with np.errstate(over="ignore"):
            if self.normal:
                scale = self._nonzero_sd * (self.m * (1 - self._below_zero))
            else:
                scale = self._nonzero_sd * np.maximum(values, _TINY_M)
            density = np.exp(-0.5 * self._z(values) ** 2) / (_ROOT_2PI * scale)
        return np.where((values < 0) | (self.sd == 0), 0, self.weight * density)

    def pdf(self, x: ArrayLike) -> Any:
        """Return the probability density of M at `x` (1/yr)."""
        return self._in_pieces(self._pdf, x)

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability that M is at most `x` (1/yr)."""
        return self._in_pieces(self._cdf, x)

    def _in_pieces(self, function: Callable[[Array], Any], x: ArrayLike) -> Any:
        """Apply the function to one piece of `x` at a time, because each value takes memory for every component."""
        values = np.asarray(x, float)
        width = max(_MOST_CELLS // self.m.size, 1)
        if values.ndim == 0 or values.shape[-1] <= width:
            return function(values)
        starts = range(0, values.shape[-1], width)
        return np.concatenate([function(values[..., start : start + width]) for start in starts], axis=-1)

    def _pdf(self, x: Array) -> Any:
        return self.component_pdf(x).sum(axis=-1)

    def _cdf(self, x: Array) -> Any:
        values = x[..., None]
        with np.errstate(over="ignore"):
            probabilities = ndtr(self._z(values))
        if self.normal:
            probabilities = np.maximum(probabilities - self._below_zero, 0) / (1 - self._below_zero)
        if self._has_points:
            probabilities = np.where(self.sd == 0, values >= self.m, probabilities)
        return np.minimum((self.weight * probabilities).sum(axis=-1), 1)

    def _component_ppf(self, q: Array, components: Any = ...) -> Array:
        """Return the quantiles of the components with these indices, or by default of all."""
        m, sd = self.m[components], self.sd[components]
        if not self.normal:
            return m * np.exp(sd * ndtri(q))
        below_zero = self._below_zero[components]
        z = ndtri(below_zero + q * (1 - below_zero))
        return m * np.maximum(1 + sd * z, 1e-200)  # rounding must not bring M to 0 or below

    def ppf(self, q: ArrayLike) -> Any:
        """Return the quantile of M (1/yr) at probability `q`. It is 0 at 0, infinite at 1, and NaN beyond those."""
        requested = np.asarray(q, float)
        is_inside = (requested > 0) & (requested < 1)
        probability = np.where(is_inside, requested, 0.5)

        # The mixture's quantile lies between the lowest and the highest of its components' quantiles.
        component_quantiles = self._component_ppf(probability[..., None])
        low = np.where(self.weight > 0, component_quantiles, np.inf).min(axis=-1)
        high = np.where(self.weight > 0, component_quantiles, 0).max(axis=-1)
        if np.array_equal(low, high):  # as with one component
            quantile = low
        elif self._has_points:
            quantile = self._bisect(probability, low, high)
        else:
            log_start = (self.weight * np.log(component_quantiles)).sum(axis=-1)
            quantile = self._newton(probability, low, high, log_start)

        at_the_ends = np.where(requested == 0, 0, np.where(requested == 1, np.inf, np.nan))
        return np.where(is_inside, quantile, at_the_ends)[()]  # [()] gives a number if q was one

    def _newton(self, q: Array, lowest: Array, highest: Array, log_start: Array) -> Array:
        """Solve cdf(M) = q by Newton's method in ln M, between `lowest` and `highest`.

        Bisection replaces a step that would leave the bracket. After ten steps it also replaces every second step,
        in case Newton's method is slow.
        """
        log_m, log_low, log_high = log_start, np.log(lowest), np.log(highest)
        done = lowest == highest
        tolerance = 1e-7 * np.minimum(q, 1 - q)  # the last step squares this error
        scaled_weight = self.weight / (1 - self._below_zero)
        peak_density = scaled_weight / (_ROOT_2PI * self._nonzero_sd * (self.m if self.normal else 1))
        with np.errstate(all="ignore"):
            for iteration in range(_MOST_NEWTON_STEPS):
                m = np.exp(log_m)
                z = self._z(m[..., None])
                error = (scaled_weight * (ndtr(z) - self._below_zero)).sum(axis=-1) - q
                slope = (peak_density * np.exp(-0.5 * z * z)).sum(axis=-1)  # of cdf against ln M
                if self.normal:
                    slope = slope * m
                is_too_low = error < 0
                log_low = np.where(is_too_low, log_m, log_low)
                log_high = np.where(is_too_low, log_high, log_m)

                proposal = log_m - error / slope
                is_newtons_turn = iteration < 10 or iteration % 2 == 0
                accepted = (proposal >= log_low) & (proposal <= log_high) & is_newtons_turn
                # Between two modes the error is tiny over a long way, so the step must be small too.
                converged = accepted & (np.abs(error) < tolerance) & (np.abs(proposal - log_m) < 1e-6)
                next_log_m = np.where(accepted, proposal, (log_low + log_high) / 2)
                log_m = np.where(done, log_m, next_log_m)
                done = done | converged | (log_high - log_low < 1e-13)
                if done.all():
                    break
        return np.minimum(np.maximum(np.exp(log_m), lowest), highest)

    def _bisect(self, q: Array, low: Array, high: Array) -> Array:
        """Return the smallest M at which `cdf` reaches q. That may be exactly the value of a point."""
        target = q - 1e-14  # rounding can leave a sum of weights just under q
        high = np.where(self.cdf(low) >= target, low, high)
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low) * np.sqrt(high)
            is_reached = self.cdf(middle) >= target
            low = np.where(is_reached, low, middle)
            high = np.where(is_reached, middle, high)
        at_point = (self.sd == 0) & (self.weight > 0) & (np.abs(self.m / high[..., None] - 1) < 1e-13)
        point_m = np.where(at_point, self.m, 0).max(axis=-1)
        return np.where(at_point.any(axis=-1), point_m, high)

    def rvs(self, size: int = 1, random_state: int | np.random.Generator | None = None) -> Array:
        """Return `size` random draws of M (1/yr) for one stock. Each picks a component, and then draws from it."""
        generator = np.random.default_rng(random_state)
        components = generator.choice(len(self.m), size, p=self.weight)
        probabilities = generator.uniform(1e-16, 1, size)  # `ndtri` needs them above 0
        return self._component_ppf(probabilities, components)

    def moments(self) -> dict[str, Any]:
        """Return `mean` and `sd` of M (1/yr), and `mu_log` and `sd_log`, which are the mean and SD of ln M.

        The moments of M in one component are

            lognormal:  mean = m·exp(sd²/2)      variance = mean²·(exp(sd²) − 1)
            normal:     mean = m·(1 + sd·h)      variance = (m·sd)²·(1 − h/sd − h²)

        with h = φ(1/sd) / (1 − Φ(−1/sd)). For both M and ln M, the mixture then has

            mean = Σ weightᵢ·meanᵢ               variance = Σ weightᵢ·(varianceᵢ + (meanᵢ − mean)²)
        """
        return self._moments

    @cached_property
    def _moments(self) -> dict[str, Any]:
        if self.normal:
            sds_above_zero = 1 / self._nonzero_sd
            # φ is 0 in floating point beyond 40, and the square of a much larger number would overflow.
            density_at_zero = np.exp(-0.5 * np.minimum(sds_above_zero, 40) ** 2) / _ROOT_2PI
            hazard = density_at_zero / (1 - self._below_zero)
            means = self.m * (1 + self.sd * hazard)
            variances = (self.m * self.sd) ** 2 * (1 - sds_above_zero * hazard - hazard**2)
            log_shifts, log_variances = _truncated_log_moments(self.sd)
        else:
            means = self.m * np.exp(self.sd**2 / 2)
            variances = means**2 * np.expm1(self.sd**2)
            log_shifts, log_variances = np.zeros_like(self.sd), self.sd**2
        mean, sd = self._overall_mean_and_sd(means, variances)
        mu_log, sd_log = self._overall_mean_and_sd(np.log(self.m) + log_shifts, log_variances)
        return {"mean": mean, "sd": sd, "mu_log": mu_log, "sd_log": sd_log}

    def _overall_mean_and_sd(self, means: Array, variances: Array) -> tuple[Array, Array]:
        mean = (self.weight * means).sum(axis=-1)
        variance = (self.weight * (variances + (means - mean[..., None]) ** 2)).sum(axis=-1)
        return mean, np.sqrt(variance)

    def lognormal_gap(self) -> Any:
        """Return `Distribution.lognormal_gap`, which is exactly 0 for a single lognormal."""
        if self.m.shape[-1] == 1 and not self.normal:
            return np.zeros(self.m.shape[:-2])
        return super().lognormal_gap()

    def landmarks(self) -> Array:
        """Return the components' `m`. If there are very many, return those at even steps of cumulative weight."""
        m, weight = self.m, self.weight
        if m.ndim > 1:
            m, weight = m[:, 0], weight[:, 0]
        n_components = m.shape[-1]
        if n_components <= _MOST_LANDMARKS:
            return m
        order = np.argsort(m, axis=-1)
        cumulative_weight = np.take_along_axis(weight, order, axis=-1).cumsum(axis=-1)
        steps = (np.arange(_MOST_LANDMARKS) + 0.5) / _MOST_LANDMARKS
        ranks = np.apply_along_axis(np.searchsorted, -1, cumulative_weight, steps)
        components = np.take_along_axis(order, np.minimum(ranks, n_components - 1), axis=-1)
        return np.take_along_axis(m, components, axis=-1)


def _truncated_log_moments(sd: Array) -> tuple[Array, Array]:
    """Return the mean and variance of ln X, where X is normal with mean 1 and this SD, and is truncated at zero.

    The density of y = ln X is proportional to exp(y − ((eʸ − 1) / sd)² / 2). It is smooth and vanishes at both ends,
    so a sum over an even grid is very accurate. The grid reaches 9 SDs each way, or y = −40 if X would be below zero.
    """
    unique_sds, positions = np.unique(sd, return_inverse=True)
    means, variances = np.zeros((2, len(unique_sds)))
    for index, unique_sd in enumerate(unique_sds):
        if unique_sd > 0:
            lowest = np.log1p(-9 * unique_sd) if unique_sd < 1 / 9 else -40
            y = np.linspace(lowest, np.log1p(9 * unique_sd), 801)
            density = np.exp(y - 0.5 * (np.expm1(y) / unique_sd) ** 2)
            means[index] = y @ density / density.sum()
            variances[index] = (y - means[index]) ** 2 @ density / density.sum()
    return means[positions].reshape(sd.shape), variances[positions].reshape(sd.shape)


@dataclass(frozen=True)
class Tabulated(Distribution):
    """A distribution that is known through its density on a grid, as a posterior is.

    Integrals use the trapezoid rule, and values between the grid's points are interpolated linearly.

    Attributes
    ----------
    x
        Closely spaced, increasing values of M (1/yr). There is no probability outside them.
    density
        The density at each of them. It need not integrate to 1.
    """

    x: Array
    density: Array

    @cached_property
    def _cumulative(self) -> Array:
        areas = np.diff(self.x) * (self.density[1:] + self.density[:-1]) / 2
        return np.concatenate([[0], np.cumsum(areas)])

    @property
    def _total_area(self) -> Any:
        return self._cumulative[-1]

    def pdf(self, x: ArrayLike) -> Any:
        """Return the probability density of M at `x` (1/yr)."""
        return np.interp(np.asarray(x, float), self.x, self.density, left=0, right=0) / self._total_area

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability that M is at most `x` (1/yr)."""
        return np.interp(np.asarray(x, float), self.x, self._cumulative / self._total_area)

    def ppf(self, q: ArrayLike) -> Any:
        """Return the quantile of M (1/yr) at probability `q`. It is NaN if `q` is below 0 or above 1."""
        probabilities = self._cumulative / self._total_area
        return np.interp(np.asarray(q, float), probabilities, self.x, left=np.nan, right=np.nan)

    def moments(self) -> dict[str, Any]:
        """Return `mean` and `sd` of M (1/yr), and `mu_log` and `sd_log`, which are the mean and SD of ln M."""
        log_x = np.log(self.x)
        mean = self._expected(self.x)
        mu_log = self._expected(log_x)
        sd = np.sqrt(self._expected((self.x - mean) ** 2))
        sd_log = np.sqrt(self._expected((log_x - mu_log) ** 2))
        return {"mean": mean, "sd": sd, "mu_log": mu_log, "sd_log": sd_log}

    def _expected(self, values: Array) -> Any:
        return np.trapezoid(values * self.density, self.x) / self._total_area

    def landmarks(self) -> Array:
        """Return 50 evenly spaced percentiles."""
        return self.ppf(_PERCENTILES)
