"""The lessons."""

import pytest
from playwright.sync_api import expect

from mtool_core.analysis.examples import EXAMPLES
from mtool_ui.app.views.lessons import TEXTS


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
