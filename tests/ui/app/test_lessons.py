"""The lessons."""

import itertools
import json
import re

import pytest
from playwright.sync_api import expect

from mtool_core.analysis.examples import EXAMPLES
from mtool_ui.app.views.lessons import TEXTS

from support import press, settled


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
    """Expected: docs/how-to/teaching.md, worked by hand. The median oldest of n is −ln(1 − 0.5^(1/n)) / Z."""
    app = opened(
        "learn", {"view.lesson": lesson} | {f"view.{key}": str(value) for key, value in controls.items()}
    )
    assert [metric.value for metric in app.metric] == shown


def test_the_delta_method_does_not_mix_in_the_example_silently(opened):
    app = opened("learn", {"view.lesson": "delta", "view.result_base": "300000"})
    assert "haddock" in app.warning[0].value and "Variance of M" in app.warning[0].value
    app = opened("learn", {"view.lesson": "delta", "view.m_low": "low"})
    fields = [field for field in app.text_input if field.key != "field:name"]
    assert "not a number" in app.error[0].value and len(fields) == 8 and not app.metric


def test_a_lesson_by_link_and_keyboard(page):
    """Expected: 1 − exp(−M)."""
    page.goto("/learn?view.lesson=cohort&view.m=1")
    expect(page.get_by_test_id("stMetricValue")).to_have_text("63%")
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_test_id("stMetricValue")).to_have_text("65%")


def test_take_aways_can_be_hidden_and_are_revealed_one_lesson_at_a_time(opened):
    app = opened("learn", {})
    assert app.success
    app.toggle(key="field:view.hide_take_away").set_value(True).run()
    assert not app.success
    assert press(app, "Show the take-away") == {"view.hide_take_away": "1"}  # a copied link still hides it
    app.slider[0].set_value(1.0).run()
    assert "only 39% die" in app.success[0].value

    press(app, f"Next: {TEXTS['disagree']['title']}")
    assert not app.success
    app.selectbox[0].set_value("cohort").run()
    assert not app.success
    app.toggle(key="field:view.hide_take_away").set_value(False).run()
    assert app.success and not app.session_state["fields"].get("view.hide_take_away")


@pytest.mark.parametrize("lesson", TEXTS)
def test_a_link_hides_the_take_away_and_one_click_brings_it_into_view(page, lesson):
    page.goto(f"/learn?view.lesson={lesson}&view.hide_take_away=1")
    settled(page)
    take_away = page.get_by_test_id("stAlert").filter(has_text="Take-away.")
    button = page.get_by_role("button", name="Show the take-away")
    expect(take_away).to_have_count(0)
    expect(button).to_be_in_viewport(ratio=0.99)
    button.click()
    for element in (take_away, page.get_by_text("Hide take-aways"), page.locator(".js-plotly-plot")):
        expect(element).to_be_in_viewport(ratio=0.99)
    assert "view.hide_take_away=1" in page.url


def test_without_contrast_the_lesson_shows_the_wide_range_of_m_that_fits(opened):
    """Expected: the true M of 0.2 fits, and so do a quarter of it and one and a half times it."""
    app = opened("learn", {"view.lesson": "estimable", "view.contrast": "0"})
    (metric,) = app.metric
    low, high = map(float, re.fullmatch(r"Anything from (\S+) to (\S+)", metric.value).groups())
    assert low < 0.05 and 0.3 < high < 0.5


def test_a_flat_curve_is_not_called_length_inverse(opened):
    app = opened("learn", {"view.lesson": "size", "view.c": "0"})
    assert app.metric[0].label == "M at age 0: Lorenzen, exponent 0"
    assert "length-inverse" not in app.get("plotly_chart")[0].proto.spec


def faults(app):
    """Whatever on a lesson's page is an error, or stands in the place of a result."""
    problems = [item.value for item in (*app.exception, *app.error, *app.info)]
    for metric in app.metric:
        if not re.search(r"[1-9]", metric.value):
            problems.append(f"{metric.label}: {metric.value}")
    texts = [item.value for item in (*app.metric, *app.markdown, *app.caption)]
    texts += [item.proto.body for item in app.get("html") if "<table" in item.proto.body]
    problems += [text for text in texts if re.search(r"\b(None|Open|nan|NaN|inf)\b", text)]
    charts = app.get("plotly_chart")
    if not charts or not json.loads(charts[0].proto.spec)["data"]:
        problems.append("no chart")
    return problems


@pytest.mark.parametrize("lesson", TEXTS)
def test_a_lesson_has_a_result_at_both_ends_of_every_slider(opened, lesson):
    """Each slider is at its lowest, its first and its highest value, in every combination."""
    app = opened("learn", {"view.lesson": lesson})
    positions = [dict.fromkeys((slider.min, slider.value, slider.max)) for slider in app.slider]
    for values in itertools.product(*positions):
        for slider, value in zip(app.slider, values, strict=True):
            slider.set_value(type(slider.value)(value))
        app.run()
        assert [slider.value for slider in app.slider] == list(values)
        assert not faults(app), values


@pytest.mark.parametrize("contrast", [0.25, 0.5, 0.75])
def test_the_model_has_a_result_between_the_ends_too(opened, contrast):
    for dome in (0, 0.25, 0.5, 0.75):
        fields = {"view.lesson": "estimable", "view.contrast": str(contrast), "view.dome": str(dome)}
        assert not faults(opened("learn", fields)), dome
