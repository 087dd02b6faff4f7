"""At 1280 × 720, the answer stays on screen while its controls are edited."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.base.parsing import brief
from mtool_core.direct.examples import EXAMPLES as DIRECT
from mtool_ui.app.views.lessons import TEXTS

from support import median, settled

GOPHER = EXAMPLES["gopher"].inputs
UNCOVERED = """element => {
  const box = element.getBoundingClientRect();
  return [box.top + 2, box.bottom - 2].every(y => element.contains(document.elementFromPoint(box.left + box.width / 2, y)));
}"""


def visit(page, path, **fields):
    assert page.viewport_size == {"width": 1280, "height": 720}
    page.goto(f"{path}?{urlencode({'version': 2} | fields)}")
    settled(page)


def in_view(*locators):
    """Whole, and under nothing else."""
    for locator in locators:
        expect(locator).to_be_in_viewport(ratio=0.99)
        locator.page.wait_for_function(UNCOVERED, arg=locator.element_handle())


def edit(page, field, text):
    field.click()
    field.fill(text)
    field.press("Enter")
    settled(page)
    in_view(field, page.locator(".mt-answer"))


def test_the_first_screen_holds_every_start_and_then_the_density(page):
    visit(page, "/")
    in_view(
        *(
            page.get_by_role("textbox", name=name)
            for name in ("common name", "Maximum age", "Largest length")
        ),
        page.get_by_role("button", name="Axillary seabream"),
        page.get_by_test_id("stFileUploaderDropzone"),
    )
    edit(page, page.get_by_role("textbox", name="Maximum age"), "27")
    expect(median(page)).to_have_text("0.200")
    band, density = (
        page.locator(".js-plotly-plot .js-fill").first,
        page.locator(".js-plotly-plot .js-fill").nth(1),
    )
    expect(band).to_be_in_viewport(ratio=0.99)
    expect(density).to_be_in_viewport(ratio=0.99)
    in_view(page.get_by_role("button", name="Prior (CSV)"))


def test_the_headline_is_on_screen_for_the_last_weight_and_the_cv(page):
    """Expected: the library's priors."""
    visit(page, "/prior", **GOPHER, preset="nmt")
    weights, cv = (
        page.get_by_role("textbox", name="Weight of"),
        page.get_by_role("textbox", name="CV", exact=True),
    )
    assert weights.count() >= 14 and cv.bounding_box()["y"] < weights.first.bounding_box()["y"]
    expect(cv).to_have_attribute("placeholder", "0.31")
    expect(weights.last).to_have_accessible_name("Weight of Lorenzen 1996")
    edit(page, weights.last, "6")
    choices = GOPHER | {"preset": "nmt", "weights": {"lorenzen_1996": 6}}
    prior = mt.prior(**choices)
    expect(median(page)).to_have_text(brief(prior.median))
    expect(weights.last.locator("xpath=../../th")).to_contain_text(brief(3 * 500**-0.288))
    expect(weights.last.locator("xpath=../../td[3]")).to_have_text(f"{prior.components[-1].weight:.1%}")
    edit(page, cv, "0.6")
    expect(median(page)).to_have_text(brief(mt.prior(**choices, sd=0.6).median))


def test_the_composite_and_the_way_to_every_estimate_are_in_view_and_all_fit_two_screens(page):
    visit(page, "/", **GOPHER)
    composite = brief(mt.prior(**GOPHER, method="mixture").median)
    toggle = page.get_by_text("Show all 53 estimates")
    in_view(page.get_by_role("button", name=f"Weighted composite: median {composite}"), toggle)
    toggle.click()
    expect(page.locator(".scatterlayer .point")).to_have_count(53)
    chart = page.get_by_role("figure", name="The estimates of M").bounding_box()
    assert chart["y"] + chart["height"] < 2 * 720
    assert page.get_by_role("button", name="Prior (CSV)").bounding_box()["y"] > chart["y"] + chart["height"]


def test_the_headline_stays_when_the_results_are_scrolled(page):
    visit(page, "/", **GOPHER, **{"view.all": 1})
    page.get_by_text("Which inputs would give more estimates?").scroll_into_view_if_needed()
    in_view(page.locator(".mt-answer"), page.get_by_role("textbox", name="Maximum age"))


@pytest.mark.parametrize(
    "path, fold, field, text",
    [
        ("/", "More inputs", "M 1", "0.4"),
        ("/prior", "Edit the stock's inputs", "Age at maturity", "7"),
        ("/m_at_age", "Timing and step", "Step (yr)", "0.5"),
        ("/direct", None, "Known F (1/yr)", "0.2"),
    ],
)
def test_and_for_the_lowest_controls_of_other_pages(page, path, fold, field, text):
    visit(page, path, **GOPHER, **DIRECT["catch_curve"].fields, method="mixture")
    if fold:
        page.get_by_text(fold, exact=True).click()
        settled(page)
    before = page.locator(".mt-answer").text_content()
    edit(page, page.get_by_role("textbox", name=field), text)
    expect(page.locator(".mt-answer")).not_to_have_text(before)


@pytest.mark.parametrize("lesson", TEXTS)
def test_a_lesson_fits_the_screen_and_does_not_start_empty(page, lesson):
    visit(page, "/learn", **{"view.lesson": lesson})
    in_view(page.get_by_test_id("stAlert").filter(has_text="Take-away"), page.locator("h2"))
    controls = page.locator(
        ".st-key-controls [data-testid=stElementContainer]:has(input, button, [role=slider])"
    )
    assert controls.count()
    for element in (page.locator(".js-plotly-plot"), *controls.all()):
        expect(element).to_be_in_viewport(ratio=0.99)


def test_a_two_sex_west_coast_prior_in_five_clicks(page):
    """Expected: the petrale sole model's females (32 years), and ln(5.4/29) for the males."""
    visit(page, "/")
    page.evaluate("window.clicks = 0; document.addEventListener('pointerdown', () => window.clicks++, true)")
    page.get_by_text("Females and males").click()
    settled(page)
    page.get_by_role("textbox", name="Maximum age, tmax (yr)", exact=True).click()
    page.keyboard.type("32")
    page.keyboard.press("Tab")
    page.keyboard.type("29\n")
    expect(median(page, 1)).to_have_text("0.186")
    page.get_by_role("link", name="Prior", exact=True).click()
    page.get_by_role("radiogroup").get_by_text("US West Coast").click()
    expect(page.locator(".mt-answer")).to_contain_text("US West Coast")
    settled(page)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Prior (Stock Synthesis)").click()
    *notes, females, males = saved.value.path().read_text().splitlines()
    assert " -1.7793 0.31 3 " in females and " -1.6809 0.31 3 " in males and "US West Coast" in "".join(notes)
    assert page.evaluate("window.clicks") == 5
