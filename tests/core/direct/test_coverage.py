"""Each method recovers a known rate from fish simulated here, and its 95% interval covers it about that often."""

import numpy as np
import pytest

from mtool_core.direct.catch_curve import catch_curve
from mtool_core.direct.effort import z_against_effort
from mtool_core.direct.length_series import gedamke_hoenig
from mtool_core.direct.mean_length import beverton_holt
from mtool_core.direct.profile import likelihood_profile
from mtool_core.direct.tags import Tagging, tag_returns

RATE = 0.4


def catches(key, oldest):
    def simulate(random):
        ages = np.arange(oldest + 1.0)
        return catch_curve(ages, random.poisson(400 * np.exp(-RATE * ages)).astype(float), first=0)[key]

    return simulate


def lengths(random):
    sample = 80 - 50 * np.exp(-0.2 * random.exponential(1 / RATE, 300))
    return beverton_holt(sample, np.ones(300), 80, 0.2, 30)["beverton_holt"]


def series(random):
    """Z rises from 0.2 in year 10. Mean lengths come from summing over narrow age classes."""
    years, ages = np.arange(25.0), np.arange(0.025, 60, 0.05)
    recent = np.minimum(ages, np.maximum(years - 10, 0)[:, None])
    alive = np.exp(-RATE * recent - 0.2 * (ages - recent))
    means = alive @ (80 - 50 * np.exp(-0.2 * ages)) / alive.sum(axis=1)
    return gedamke_hoenig(years, random.normal(means, 0.7), np.ones(25), 80, 0.2, 30, 1)["period_2"]


def effort(random):
    x = np.arange(1.0, 11)
    return z_against_effort(x, random.normal(RATE + 0.08 * x, 0.05))["intercept"]


def tags(random):
    """Each year's survivors are caught, die or live on; 70% of those caught are reported."""
    returns, alive = np.zeros((4, 5)), np.zeros(4, int)
    for year, f in enumerate([0.2, 0.3, 0.4, 0.3, 0.2]):
        alive[year : year + 1] = 1500
        dead = random.binomial(alive, 1 - np.exp(-RATE - f))
        returns[:, year], alive = random.binomial(dead, 0.7 * f / (f + RATE)), alive - dead
    return tag_returns(Tagging(np.arange(5.0), np.arange(4.0), np.full(4, 1500.0), returns), 0.7)["m"]


def profile(random):
    """The exact likelihood of 100 exponential lifetimes."""
    m = np.linspace(0.2, 0.8, 13)
    return likelihood_profile(m, m * random.exponential(1 / RATE, 100).sum() - 100 * np.log(m), {})["profile"]


CASES = {
    "regression": (catches("regression", 7), 400),
    "weighted_regression": (catches("weighted_regression", 7), 400),
    "chapman_robson": (catches("chapman_robson", 20), 400),
    "mean_length": (lengths, 400),
    "length_series": (series, 100),
    "effort": (effort, 400),
    "tags": (tags, 100),
    "profile": (profile, 400),
}


@pytest.mark.parametrize("name", CASES)
def test_recovery_and_coverage(name):
    simulate, runs = CASES[name]
    random = np.random.default_rng(7)
    rates = [simulate(random) for _ in range(runs)]
    assert np.mean([rate.value for rate in rates]) == pytest.approx(RATE, rel=0.03)
    assert np.mean([rate.low < RATE < rate.high for rate in rates]) == pytest.approx(0.95, abs=0.045)
