"""One place on the first screen takes any file. Expected medians: 5.4/tmax."""

import re

from playwright.sync_api import expect

from support import median, settled
from support.exports import V1


def drop(page, name, content):
    settled(page)
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )


def test_a_saved_analysis_opens_and_can_be_undone(page):
    page.goto("/?version=3&tmax=27")
    drop(page, "saved.json", V1.read_bytes())
    expect(median(page)).to_have_text("0.169")
    expect(page.get_by_text("Opened saved.json.")).to_be_in_viewport()
    page.get_by_role("button", name="Undo").click()
    expect(median(page)).to_have_text("0.200")


def test_a_bad_file_costs_nothing_and_the_next_goes_to_its_page(page):
    page.goto("/?version=3&tmax=27")
    drop(page, "cut.json", V1.read_bytes()[:60])
    expect(page.get_by_text('"cut.json" was not opened. This file is damaged')).to_be_in_viewport()
    expect(median(page)).to_have_text("0.200")
    drop(page, "stocks.csv", b"stock,tmax\nCod,25\nHake,12")
    expect(page.get_by_text("for 2 of 2 stocks")).to_be_in_viewport()
    expect(page).to_have_url(re.compile(r"many_stocks.*tmax=27"))


def test_a_table_that_could_be_several_things_is_asked_about(page):
    page.goto("/")
    drop(page, "a.csv", b"year,1,2,3,4,5\n2001,90,50,30,16,9\n2002,80,48,27,15,8\n2003,85,44,26,14,8")
    expect(page.get_by_text("can be read in several ways")).to_be_in_viewport()
    page.get_by_role("button", name="Cohort catch curves").click()
    expect(page.locator(".mt-answer")).to_contain_text("Cohort catch curves")
