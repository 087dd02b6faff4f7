"""The Direct estimates page."""

import re
from urllib.parse import urlencode

from playwright.sync_api import expect

from support import median, settled
from support.tables import case


def test_page(page):
    page.goto("/direct?tmax=28")
    page.get_by_role("button", name="Load a simulated example").click()
    expect(page.get_by_text("is an upper bound on M")).to_be_visible()
    (chart := page.locator(".nsewdrag")).hover()
    box = chart.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.99 * box["width"], box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    expect(page.get_by_role("textbox", name="First age (yr)")).not_to_have_value("")
    page.get_by_role("textbox", name="Known F (1/yr)").fill("0.2")
    expect(page.get_by_text("minus F = 0.2")).to_be_visible()
    page.get_by_text("Update with: Catch curve").click()
    expect(page.get_by_role("heading", name="The posterior")).to_be_visible()
    settled(page)
    for fold in page.get_by_text("on what was read or assumed").all():
        fold.click()
    expect(page.get_by_text("leave those data out of the assessment").first).to_be_visible()


def test_a_wrong_file_does_not_cost_the_typed_cells(page):
    page.goto("/direct?catch_table=age,catch%0A1,90")
    page.locator("input[type=file]").first.set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2"}
    )
    expect(page.get_by_text("The table needs a column named age").and_(page.locator("p"))).to_be_visible()
    page.get_by_role("button", name="Undo", exact=True).click()
    expect(page.get_by_role("textbox", name="Catch at age")).to_have_value("age,catch\n1,90")


def test_a_file_that_needs_a_decision_gets_the_controls_for_it(page):
    """Expected: Chapman–Robson for Elm, 0.553."""
    page.goto("/direct")
    content = case(4).read_bytes().replace(b"lake", b"species")
    page.locator("input[type=file]").first.set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_role("button", name='Read only one group of "species"').click()
    page.get_by_role("combobox", name="is", exact=True).scroll_into_view_if_needed()
    settled(page)  # a list closes if its pane is still scrolling
    page.get_by_role("combobox", name="is", exact=True).click()
    page.get_by_role("option", name="Elm", exact=True).click()
    page.keyboard.press("Escape")  # an open list hides the page's roles
    result = page.get_by_role("row").filter(has_text="Chapman–Robson").first
    expect(result).to_contain_text("0.553")
    page.wait_for_url(re.compile("As\\+read"))
    page.reload()
    expect(result).to_contain_text("0.553")


def test_a_dropped_file_finds_its_method(page):
    page.goto("/direct")
    table = b"start,end,fate\n0,1461,natural\n0,1461,censored"
    expect(page.get_by_text("If you are not sure which method")).to_be_visible()
    page.locator("input[type=file][multiple]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": table}
    )
    expect(
        page.get_by_role("cell", name="0.125", exact=True).first
    ).to_be_visible()  # one death in eight years


def test_the_export_page_asks_for_a_missing_f(page):
    page.goto(
        "/export?version=3&tmax=27&update_with=catch_curve&catch_table=age,catch%0A1,900%0A2,400%0A3,170%0A4,70%0A5,30%0A6,9"
    )
    expect(page.get_by_test_id("stCode")).to_contain_text("Prior: Recommended")
    page.get_by_role("textbox", name="Known F (1/yr)").fill("0.6")
    expect(page.get_by_test_id("stCode")).to_contain_text("This is a posterior")


def test_a_check_of_the_tag_model_offers_its_option_and_then_shows_it(page, shared):
    """Expected: ../shared/methods.md, section 10."""
    table = (shared / "data" / "methods" / "tags_unmixed.csv").read_text()
    page.goto(
        "/direct?" + urlencode({"version": 3, "view.direct": "tags", "tag_table": table, "reporting": 0.6})
    )
    expect(median(page)).to_have_text("0.286")
    option = page.get_by_text("Tagged fish mix slowly")
    expect(option).to_have_count(0)
    page.get_by_role("button", name="Allow for slow mixing").click()
    expect(median(page)).to_have_text("0.231")
    expect(option).to_be_visible()
