"""A Stock Synthesis model on the Export page, and links to fields. Expected: the library's file."""

from playwright.sync_api import expect

import mtool_core as mt

from support import settled
from support.ss3 import EXAMPLE


def test_a_model_comes_back_with_m_in_place(page):
    page.goto("/?version=3&name=Amber wrasse")
    page.get_by_test_id("stMain").locator("input[type=file][multiple]").set_input_files(
        sorted(EXAMPLE.iterdir())
    )
    expect(page.get_by_text("The Stock Synthesis model gives no maximum age")).to_be_visible()
    page.get_by_role("textbox", name="Maximum age, tmax (yr)", exact=True).fill("30")
    expect(page.get_by_text("The males' maximum age is a copy")).to_be_visible()
    page.get_by_role("textbox", name="Males: Maximum age").fill("20")
    expect(page.get_by_test_id("stCode")).to_contain_text("0.27 -1.3093")
    settled(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the new control file").click()
    assert download.value.suggested_filename == "amber-wrasse-control-mtool.ss"
    assert download.value.path().read_bytes() == mt.write_ss3(EXAMPLE, tmax=30, male={"tmax": 20}).content


def test_a_message_links_to_its_field(page):
    page.goto("/export?version=3&tmax=20&linf=60&k=0.2&view.export=curve")
    page.get_by_role("button", name="Go to: Age at zero length").click()
    expect(page.get_by_role("textbox", name="Age at zero length, t0 (yr)")).to_be_focused()
    page.keyboard.type("-1")
    expect(page.get_by_test_id("stCode")).to_contain_text("natM_type")
    page.goto("/export?version=3&tmax=20&target_m=-1")
    page.get_by_role("button", name="Go to: Target M").click()
    expect(page.get_by_role("textbox", name="Target M (1/yr)")).to_be_focused()
