"""The lessons, per-recruit analysis and the delta method."""

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import optimize

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.consequences.delta import delta_method
from mtool_core.consequences.per_recruit import cohorts
from mtool_core.consequences.teaching import oldest_in_samples
from mtool_ui.app.views.lessons import TEXTS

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


@pytest.mark.parametrize(
    "values, base, cv, share",
    [
        ((297518, 315975, 336727), 3.942e9, 0.386, 0.73),
        ((0.2390, 0.2300, 0.2187), 1.435e-3, 0.287, 0.67),
        ((132567, 158873, 159287), 0, 0.448, 1),
        ((2.2443, 1.9889, 2.1140), 0.1562, 0.265, 0.44),
    ],
)
def test_haddock(values, base, cv, share):
    """Expected: Table 3 of Brodziak et al. 2011."""
    found = delta_method((0.18, 0.2, 0.22), values, 0.01136, base)
    assert (round(found.total_cv, 3), round(found.share_from_m, 2)) == (cv, share)


def test_oldest_age():
    """Expected: the mean of the largest of n exponentials is the harmonic number over z."""
    assert oldest_in_samples(0.2, 200, 50_000).mean() == pytest.approx(
        (1 / np.arange(1, 201)).sum() / 0.2, rel=0.005
    )


@pytest.mark.parametrize("key", TEXTS)
def test_every_lesson_has_a_chart(opened, key):
    app = opened("learn", EXAMPLES["gopher"].fields | {"view.lesson": key, "view.shape": "age"})
    assert not app.exception and app.get("plotly_chart")


@pytest.mark.parametrize(
    "lesson, controls, shown",
    [
        ("cohort", {"m": 0.2}, ["18%"]),
        ("disagree", {"tmax": 54}, ["0.100", "0.101"]),
        ("oldest", {}, ["28", "0.19"]),
        ("oldest", {"f": 0.2}, ["14", "0.38"]),
        ("catch_curve", {"natural": 0.35, "fishing": 0.15}, ["0.50, a match"]),
        ("tiers", {"tier2": 1}, ["2"]),
        ("delta", {}, ["0.199", "0.386", "73%"]),
    ],
)
def test_the_teachers_answers(opened, lesson, controls, shown):
    """Expected: docs/teaching.md, worked by hand. The median oldest of n is −ln(1 − 0.5^(1/n)) / Z."""
    app = opened(
        "learn", {"view.lesson": lesson} | {f"view.{key}": str(value) for key, value in controls.items()}
    )
    assert [metric.value for metric in app.metric] == shown


def test_the_delta_method_does_not_mix_in_the_example_silently(opened):
    app = opened("learn", {"view.lesson": "delta", "view.result_base": "300000"})
    assert "haddock" in app.warning[0].value and "Variance of M" in app.warning[0].value
    app = opened("learn", {"view.lesson": "delta", "view.m_low": "low"})
    assert "not a number" in app.error[0].value and len(app.text_input) == 8 and not app.metric


def test_a_lesson_by_link_and_keyboard(page):
    """Expected: 1 − exp(−M)."""
    page.goto("/learn?view.lesson=cohort&view.m=1")
    expect(page.get_by_test_id("stMetricValue")).to_have_text("63%")
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_test_id("stMetricValue")).to_have_text("65%")


def test_a_plus_group_agrees_with_the_closed_form_for_an_endless_life():
    cohort = cohorts(mt.analyse(**STOCK | {"plus_group": None})[0], False, 4)[0]
    m = mt.prior(**STOCK).q025
    for f in (0.001, 0.05, 2):
        assert cohort.yield_at(f) == pytest.approx(f * closed_form_biomass(f, m, end=np.inf), rel=1e-9)
