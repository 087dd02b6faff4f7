"""Building a composite by hand. Expected values are the library's, or follow from the weights by hand."""

import json
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.base.parsing import brief

from support import median, settled

GOPHER = EXAMPLES["gopher"].inputs
# 1 / (n·σ²), with SDs of 0.31, 0.85, 0.80, 0.85 and 0.85, and n = 2 for the two of growth.
SHOWN = {
    "hamel_cope_tmax": 10.4,
    "hamel_cope_k": 0.692,
    "then_growth": 0.781,
    "jensen_tm": 1.38,
    "lorenzen_1996": 1.38,
}
CURVE = """() => {
  const { x, y } = document.querySelector('.js-plotly-plot')._fullData[0];
  return [Array.from(x), Array.from(y)];
}"""


def visit(page, path="/prior", **fields):
    page.goto(f"{path}?{urlencode({'version': 3} | GOPHER | fields)}")
    settled(page)


def weight(page, name):
    return page.get_by_role("textbox", name=f"Weight of {name}", exact=True)


def slider(page, name):
    return page.get_by_role("slider", name=f"Slider for {name}", exact=True)


def share(page, name):
    return page.locator(".mt-weights tr").filter(has=weight(page, name)).locator("td").last


def along(control, part):
    control.scroll_into_view_if_needed()
    box = control.bounding_box()
    return box["x"] + part * box["width"], box["y"] + box["height"] / 2


@pytest.mark.parametrize(
    ("fields", "choices"),
    [
        ({}, {}),
        (
            {"error": "normal", "extra_sd": 0.2, "family_weights.growth": 3, "tm": "7; 9"},
            {"error": "normal", "extra_sd": 0.2, "family_weights": {"growth": 3}, "tm": [7, 9]},
        ),
    ],
    ids=["plain", "every choice"],
)
def test_the_dragged_curve_is_the_one_that_the_core_gives_after_release(page, fields, choices):
    visit(page, method="mixture", **fields)
    before = median(page).text_content()
    page.get_by_role("button", name="other estimators").click()
    control = slider(page, "Jensen 1996 (k, fitted)")
    page.mouse.move(*along(control, 0.05))
    page.mouse.down()
    page.mouse.move(*along(control, 0.6), steps=4)
    page.wait_for_timeout(200)
    m, dragged = page.evaluate(CURVE)
    assert median(page).text_content() == before  # no number is computed in the browser
    page.mouse.up()
    expect(median(page)).not_to_have_text(before)
    settled(page)

    fields = dict(page.evaluate("[...new URLSearchParams(location.search)]"))
    weights = {
        key.removeprefix("weights."): float(text)
        for key, text in fields.items()
        if key.startswith("weights.")
    }
    assert weights["jensen_k"] == float(weight(page, "Jensen 1996 (k, fitted)").input_value()) > 5
    prior = mt.prior(**GOPHER | choices, weights=weights)
    assert dragged == pytest.approx(prior.pdf(m), abs=1e-5)  # a chart's numbers have seven digits
    m, released = page.evaluate(CURVE)
    assert released == pytest.approx(prior.pdf(m), abs=1e-5) and not np.array_equal(released, dragged)
    expect(median(page)).to_have_text(brief(prior.median))


def test_five_weights_a_cv_and_a_download_take_eight_clicks(page):
    visit(page, "/")
    page.evaluate("window.clicks = 0; document.addEventListener('pointerdown', () => window.clicks++, true)")
    page.get_by_role("button", name="Set its weights").click()
    names = (
        "Hamel & Cope 2022 (tmax)",
        "Hamel & Cope 2022 (k)",
        "Then et al. 2015 (k, linf)",
        "Jensen 1996 (tm)",
    )
    for value, name in enumerate((*names, "Lorenzen 1996"), 1):  # with no wait for the page between them
        weight(page, name).click()
        page.keyboard.type(str(value))
    page.get_by_role("textbox", name="CV", exact=True).click()
    page.keyboard.type("0,4")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Prior (JSON)").click()
    expected = mt.prior(**GOPHER, sd=0.4, weights=dict(zip(SHOWN, range(1, 6), strict=True)))
    assert json.loads(saved.value.path().read_text()) == expected.to_dict()
    assert page.evaluate("window.clicks") == 8


def test_a_cv_moves_no_weight_and_another_prior_loses_none(page):
    visit(page, method="mixture")
    weight(page, "Jensen 1996 (tm)").fill("4.7")
    expect(share(page, "Jensen 1996 (tm)")).to_have_text("26.2%")  # 4.7 / 17.953
    page.get_by_role("textbox", name="CV", exact=True).fill("0.31")
    expect(median(page)).to_have_text(
        brief(mt.prior(**GOPHER, sd=0.31, weights=SHOWN | {"jensen_tm": 4.7}).median)
    )
    for name in ("NMT composite", "Weighted composite"):
        settled(page)
        page.get_by_role("radiogroup").get_by_text(name).click()
        expect(page.locator(".mt-answer")).to_contain_text(name)
    expect(weight(page, "Hamel & Cope 2022 (k)")).to_have_value("0.692")
    expect(share(page, "Jensen 1996 (tm)")).to_have_text("26.2%")


def test_a_cv_alone_fixes_the_weights_but_a_link_with_one_keeps_its_meaning(opened):
    app = opened("prior", {"method": "mixture"} | EXAMPLES["gopher"].fields)
    fields = app.text_input("field:sd").input("0.31").run().session_state["fields"]
    assert {key: float(fields[f"weights.{key}"]) for key in SHOWN} == SHOWN
    linked = {"sd": "0.31"} | EXAMPLES["gopher"].fields
    assert opened("prior", linked).session_state["fields"] == linked


def test_the_keyboard_moves_a_slider_and_a_bad_weight_is_named(page):
    visit(page, method="mixture")
    control = slider(page, "Jensen 1996 (tm)")
    control.focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(control).to_have_attribute("aria-valuetext", "1.7, share 11.4%")  # 1.7 / 14.953
    expect(control).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.type("-1\n")
    expect(page.get_by_text("Weight of Jensen 1996 (tm): the value is -1")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(weight(page, "Jensen 1996 (tm)")).to_have_value("1.7")


def test_a_finger_moves_a_slider(browser, app_url):
    with browser.new_context(
        base_url=app_url, viewport={"width": 390, "height": 800}, has_touch=True
    ) as context:
        visit(page := context.new_page(), method="mixture")
        page.touchscreen.tap(*along(slider(page, "Hamel & Cope 2022 (tmax)"), 0.01))
        expect(share(page, "Hamel & Cope 2022 (tmax)")).to_have_text("–")


def test_inverse_variance_has_the_same_table_for_its_overlap_weights(page):
    visit(page, method="inverse-variance")
    page.get_by_role("textbox", name="Overlap weight of Hamel & Cope 2022 (tmax)").fill("0.1")
    expected = mt.prior(**GOPHER, method="inverse-variance", overlaps={"hamel_cope_tmax": 0.1})
    expect(median(page)).to_have_text(brief(expected.median))


DRAWN = """() => {
  const chart = document.querySelector(".mt-chart .js-plotly-plot");
  const paths = [...chart.querySelectorAll(".scatterlayer :is(.js-line, .point, .xerror)")];
  return [chart.layout.xaxis.range, paths.map((path) => path.getAttribute("transform") ?? path.getAttribute("d"))];
}"""
DRAW_ANEW = """async () => {
  const chart = document.querySelector(".mt-chart .js-plotly-plot");
  const { data } = chart.wholeFigure();
  await Plotly.newPlot(chart, [...chart.data.slice(0, -data.length), ...data], chart.layout);
}"""


@pytest.mark.parametrize("path", ["/", "/prior"])
def test_the_axis_stands_still_for_a_small_edit_and_the_curves_are_those_of_a_new_chart(page, path):
    page.goto(f"{path}?version=3&tmax=20")
    if path == "/prior":
        page.get_by_text("Edit the stock's inputs").click()
    drawn = {}
    for step, tmax in enumerate(["24", "20", "22", "200"]):
        page.get_by_role("textbox", name="Maximum age").fill(tmax)
        expect(median(page)).to_have_text(brief(5.4 / float(tmax)))
        settled(page)
        drawn[step] = page.evaluate(DRAWN)
        page.evaluate(DRAW_ANEW)
        assert page.evaluate(DRAWN) == drawn[step]
    assert drawn[1][0] == drawn[2][0] != drawn[3][0] and drawn[1][1] != drawn[2][1]
