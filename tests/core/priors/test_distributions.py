"""Distributions of M."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from mtool_core.priors.distributions import Mixture


def test_quantile_between_two_distant_modes():
    mixture = Mixture(np.array([0.1, 0.4, 5.0, 8.0]), np.full(4, 0.1), np.full(4, 0.25), normal=True)
    assert mixture.cdf(mixture.ppf([0.25, 0.5, 0.75])) == pytest.approx([0.25, 0.5, 0.75], abs=1e-12)


PARTS = st.lists(
    st.tuples(st.floats(0.01, 5), st.floats(0.05, 1.5), st.floats(0.05, 1)), min_size=1, max_size=5
)


@given(PARTS, st.booleans())
def test_mixtures_are_distributions(parts, normal):
    """Expected: numerical integration, and a Kolmogorov–Smirnov test of the draws."""
    m, sd, weight = np.array(parts).T
    mixture = Mixture(m, sd, weight / weight.sum(), normal)
    y = np.linspace(-30, 18, 8001)
    x = np.exp(y)
    mass, moments = mixture.pdf(x) * x, mixture.moments()
    integrals = [integrate.trapezoid(mass * f, y) for f in (1, x, y, (y - moments["mu_log"]) ** 2)]
    expected = [1, moments["mean"], moments["mu_log"], moments["sd_log"] ** 2]
    assert integrals == pytest.approx(expected, rel=1e-6, abs=1e-7)
    q = np.array([1e-4, 0.025, 0.3, 0.5, 0.975, 0.9999])
    assert mixture.cdf(mixture.ppf(q)) == pytest.approx(q, abs=1e-10)
    assert stats.kstest(mixture.rvs(2000, 7), mixture.cdf).pvalue > 1e-4
    assert (mixture.rvs(5, 7) == mixture.rvs(5, 7)).all()


def test_quantiles_at_and_past_the_ends_are_as_in_scipy():
    q = [-0.1, 0, 1, 1.1]
    np.testing.assert_equal(
        Mixture(np.array([0.2]), np.array([0.3]), np.ones(1)).ppf(q), stats.lognorm(0.3).ppf(q)
    )


@pytest.mark.parametrize("normal", [False, True])
def test_the_curve_of_each_component_has_its_weight_and_its_peak(normal):
    """Expected: SciPy's densities, and an area equal to the weight. One component is very narrow."""
    m, sd, weight = np.array([0.1, 3.0]), np.array([0.85, 0.001]), np.array([0.25, 0.75])
    x, density = Mixture(m, sd, weight, normal).component_curves(61)
    if normal:
        exact = stats.truncnorm(-1 / sd, np.inf, loc=m, scale=sd * m)
        peak = m
    else:
        exact = stats.lognorm(sd, scale=m)
        peak = m * np.exp(-(sd**2))
    inside = x > 0
    assert density[inside] == pytest.approx((weight * exact.pdf(x))[inside])
    assert density.max(axis=0) == pytest.approx(weight * exact.pdf(peak))
    assert integrate.trapezoid(density, x, axis=0) == pytest.approx(weight, rel=0.01)
