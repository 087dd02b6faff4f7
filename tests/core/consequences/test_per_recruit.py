"""Yield and spawning biomass per recruit."""

import numpy as np
import pytest
from scipy import optimize

import mtool_core as mt
from mtool_core.consequences.per_recruit import cohorts

STOCK = {"tmax": 28, "linf": 30.6, "k": 0.2, "t0": -1, "tm": 4, "preset": "longevity", "plus_group": False}


def closed_form_biomass(f, m=5.4 / 28, k=0.2, t0=-1, start=4, end=28):
    """Beverton & Holt 1957, for weight as the cube of length."""
    n, u = np.arange(4), np.array([1, -3, 3, -1])
    z = f + m + n * k
    return np.exp(-m * start) * (u * np.exp(-n * k * (start - t0)) * -np.expm1(-z * (end - start)) / z).sum()


def test_per_recruit_agrees_with_the_closed_form():
    low, middle, high = cohorts(mt.analyse(**STOCK)[0], False, 4)
    for f in (0.01, 0.2, 3):
        assert middle.yield_at(f) == pytest.approx(f * closed_form_biomass(f), rel=1e-9)
    points = middle.reference_points(0.4)
    peak = optimize.minimize_scalar(
        lambda f: -f * closed_form_biomass(f), bounds=(0, 5), options={"xatol": 1e-9}
    )
    assert points["Fmax"] == pytest.approx(peak.x, rel=1e-5)
    assert closed_form_biomass(points["F40%"]) / closed_form_biomass(0) == pytest.approx(0.4)
    slope = np.diff([f * closed_form_biomass(f) for f in points["F0.1"] + np.array([-1e-5, 1e-5])])[0] / 2e-5
    assert slope == pytest.approx(0.1 * closed_form_biomass(0))
    assert low.reference_points(0.4)["F40%"] < points["F40%"] < high.reference_points(0.4)["F40%"]


def test_age_varying_m_agrees_with_small_steps():
    """Expected: a cohort followed in steps of 1/2000 year."""
    (result,) = mt.analyse(**STOCK)
    ages = (np.arange(29 * 2000) + 0.5) / 2000
    z = result.schedule.m[ages.astype(int)] + 0.3 * (ages > 4)
    numbers = np.exp(-(np.cumsum(z) - z / 2) / 2000)
    expected = (0.3 * (ages > 4) * numbers * (1 - np.exp(-0.2 * (ages + 1))) ** 3).sum() / 2000
    assert cohorts(result, True, 4)[1].yield_at(0.3) == pytest.approx(expected, rel=1e-6)


def test_a_plus_group_agrees_with_the_closed_form_for_an_endless_life():
    cohort = cohorts(mt.analyse(**STOCK | {"plus_group": None})[0], False, 4)[0]
    m = mt.prior(**STOCK).q025
    for f in (0.001, 0.05, 2):
        assert cohort.yield_at(f) == pytest.approx(f * closed_form_biomass(f, m, end=np.inf), rel=1e-9)
