"""A Stock Synthesis model on the Export page, and links to fields. Expected: the library's file."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

import mtool_core as mt

from support import median, settled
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


def drop(page, files):
    page.get_by_test_id("stMain").locator("input[type=file][multiple]").first.set_input_files(sorted(files))


def test_the_fit_is_shown_against_the_prior_and_the_runs_come_as_a_zip(page, shared):
    """Expected: table 5 of ../shared/stock-synthesis-fits.md."""
    folder = shared / "data" / "ss3-fits" / "fitted" / "constant"
    page.goto("/?version=3&tmax=40")
    drop(page, folder.iterdir())
    expect(page.get_by_role("row").filter(has_text="female").first).to_contain_text("0.00360")
    expect(page).to_have_url(re.compile(r"[?&]k=0\.146459"))
    page.get_by_text("Use the starting values", exact=True).first.click()
    expect(page).to_have_url(re.compile(r"[?&]k=0\.25"))
    expect(page.get_by_text("The fitted M and the prior")).to_have_count(0)
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("The fitted M and the prior")).to_be_visible()

    page.get_by_text("Runs at fixed M").click()
    button = page.get_by_role("button", name="Download 3 runs as a zip")
    expect(button).to_be_visible()
    settled(page)
    with page.expect_download() as download:
        button.click()
    expected = mt.ss3_runs(folder, tmax=40).files
    with zipfile.ZipFile(download.value.path()) as archive:
        assert {name: archive.read(name) for name in archive.namelist() if "/" in name} == expected


@pytest.mark.parametrize("pattern", ["*.sso", "*.zip"])
def test_dropped_reports_open_the_profile(page, shared, pattern):
    """Expected: table 7 of ../shared/stock-synthesis-fits.md."""
    page.goto("/")
    drop(page, (shared / "data" / "ss3-fits" / "profile").glob(pattern))
    expect(page).to_have_url(re.compile("/direct"))
    expect(median(page)).to_have_text("0.102")


def test_the_profiles_own_box_takes_reports_and_explains_too_few(page, shared):
    reports = sorted((shared / "data" / "ss3-fits" / "profile").glob("*.sso"))
    page.goto("/direct?version=3&view.direct=profile")
    drop(page, reports[:1])
    expect(page.get_by_text("A profile needs the reports of 3 to 200 runs")).to_be_visible()
    drop(page, reports[1:])
    expect(median(page)).to_have_text("0.102")
