"""The bar that says what is in force, Undo, and what survives a reload or a new tab."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from mtool_core.direct.examples import EXAMPLES as DIRECT

from support import median, press, settled
from support.pages import GOPHER
from support.ss3 import EXAMPLE


def in_force(app):
    (body,) = [item.proto.body for item in app.get("html") if '<div class="mt-in-force"' in item.proto.body]
    return re.sub("<[^>]+>", "", body)


def test_undo_goes_back_through_examples_edits_and_clear_and_redo_returns(opened):
    own = {"tmax": "7", "method": "mixture", "weights.hamel_cope_tmax": "3"}
    app = opened("estimate", own)
    press(app, "Gopher rockfish")
    for text in ("3", "30"):  # as it is typed
        app.text_input("field:tmax").input(text).run()
    edited = dict(app.session_state["fields"])
    assert press(app, "Clear") == {}
    assert press(app, "Undo") == edited
    assert press(app, "Undo") == GOPHER
    assert press(app, "Undo") == own
    assert press(app, "Redo", "Redo") == edited


def test_an_examples_name_and_source_go_with_its_values(opened):
    app = opened("estimate", GOPHER)
    assert in_force(app) == "Inputs: Cope &amp; Hamel 2022 Prior: Recommended"
    app.text_input("field:tmax").input("40").run()
    assert "Cope &amp; Hamel 2022" in in_force(app) and "entered by you" in in_force(app)
    assert "tmax" not in app.session_state["fields"]["notes.stock"]
    app.text_input("field:species").input("Gadus morhua").run()
    assert "name" not in app.session_state["fields"]


def test_a_model_is_named_can_be_undone_and_is_not_lost_in_silence(page):
    page.goto("/?version=3&tmax=30")
    page.get_by_test_id("stMain").locator("input[type=file][multiple]").set_input_files(
        sorted(EXAMPLE.iterdir())
    )
    bar, download = (
        page.locator(".mt-in-force"),
        page.get_by_role("button", name="Download the new control file"),
    )
    expect(bar).to_contain_text("Model: control.ss")
    expect(bar).to_contain_text("Stock Synthesis")
    page.get_by_role("button", name="Undo").click()
    expect(download).to_have_count(0)
    expect(bar).not_to_contain_text("Model")
    page.get_by_role("button", name="Redo").click()
    expect(download).to_be_visible()
    settled(page)
    page.reload()
    expect(page.get_by_text('The Stock Synthesis model "control.ss" is no longer loaded')).to_be_visible()
    page.get_by_role("button", name="Go on without it").click()
    expect(bar).not_to_contain_text("Model")


def test_the_name_is_edited_in_the_bar_and_a_new_tab_carries_the_analysis(page):
    page.goto("/?version=3&tmax=27")
    page.get_by_role("textbox", name="Stock name").fill("<b>Cod")
    page.wait_for_url(re.compile("name="))
    settled(page)
    for click in ({"button": "middle"}, {"modifiers": ["ControlOrMeta"]}):
        with page.context.expect_page() as opening:
            page.get_by_role("link", name="Prior", exact=True).click(**click)
        expect(opening.value.locator("h1")).to_have_text("Prior for M")
        expect(median(opening.value)).to_have_text("0.200")
        expect(opening.value.get_by_role("textbox", name="Stock name")).to_have_value("<b>Cod")
        opening.value.close()
    expect(page.locator("h1")).to_have_text("Natural mortality of a fish stock")


def test_tab_goes_from_field_to_field_and_f1_to_the_help(page):
    page.goto("/")
    settled(page)
    page.get_by_role("textbox", name="Maximum age").click()
    for text, key in (("28", "Tab"), ("0.1", "Tab"), ("30.6", "Tab"), ("-2.89", "Tab"), ("9", "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    expect(page).to_have_url(re.compile(r"tmax=28&k=0.1&linf=30.6&t0=-2.89&tm=9"))
    page.keyboard.press("F1")
    expect(page.get_by_test_id("stTooltipContent")).to_be_visible()
    page.keyboard.press("F1")
    expect(page.get_by_role("textbox", name="Age at maturity")).to_be_focused()


def test_an_update_without_f_asks_for_it_beside_the_result(page):
    page.goto("/direct?" + urlencode({"version": 3, "tmax": 28} | DIRECT["catch_curve"].fields))
    page.get_by_text("Update with: Catch curve").click()
    asked = page.locator(".st-key-results").get_by_role("textbox", name="Fishing mortality, F")
    expect(asked).to_be_in_viewport()
    asked.fill("0.2")
    expect(page.locator(".mt-answer")).to_contain_text("posterior median")


def test_on_a_phone_the_model_file_comes_first_beside_its_m(page):
    """Expected: 5.4/27."""
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto("/export?version=3&tmax=27")
    expect(page.get_by_role("button", name="Download m.ss")).to_be_in_viewport(ratio=0.99)
    expect(page.get_by_text("Median M 0.200, log SD 0.310.")).to_be_in_viewport(ratio=0.99)
