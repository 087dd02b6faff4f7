"""The main job, in Chromium."""

import json

from playwright.sync_api import expect

import mtool_core as mt

from support import go_to, median


def field(page, label):
    return page.get_by_role("textbox", name=label).first


def enter(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Enter")


def download(page, name):
    with page.expect_download() as saved:
        page.get_by_role("button", name=name, exact=True).click()
    return saved.value.path().read_bytes()


def test_type_a_stock_change_a_weight_switch_page_and_download(page, app_url):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto("/")
    field(page, "Maximum age").press_sequentially("27")
    expect(median(page)).to_have_text("0.200")
    enter(page, "Growth rate", "-1")
    expect(page.get_by_text("k is -1, but must be above 0")).to_be_visible()
    expect(median(page)).to_have_text("0.200")
    enter(page, "Growth rate", "0,25")
    expect(page.get_by_text("times the prior's median: no clear conflict")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="2022 (k)")).to_contain_text("0.388")  # 1.55 k
    assert download(page, "PNG").startswith(b"\x89PNG") and download(page, "SVG").startswith(b"<svg")

    page.get_by_role("button", name="Set its weights").click()
    enter(page, "Weight of Hamel & Cope 2022 (k)", "20")
    expected = mt.prior(tmax=27, k=0.25, weights={"hamel_cope_tmax": 10.4, "hamel_cope_k": 20})
    expect(median(page)).to_have_text(f"{expected.median:.3f}")
    expect(page.locator(".mt-answer")).to_contain_text("Prior: Weighted composite, modified")
    page.get_by_role("link", name="Estimate", exact=True).click()
    expect(field(page, "Growth rate")).to_have_value("0,25")
    page.get_by_role("link", name="Prior", exact=True).click()
    expect(field(page, "Weight of Hamel & Cope 2022 (k)")).to_have_value("20")
    assert json.loads(download(page, "Prior (JSON)")) == expected.to_dict()
    assert all(url.startswith((app_url, "blob:", "data:")) for url in requests)


def test_an_example_two_sexes_and_the_catalogue(page):
    page.goto("/?user_m.1=0.3&user_label.1=<b>=x</b>")
    expect(page.get_by_role("cell", name="<b>=x</b>")).to_be_visible()
    page.get_by_role("button", name="Gopher rockfish").click()
    expect(field(page, "Maximum age")).to_have_value("28")
    page.get_by_text("Females and males").click()
    expect(field(page, "Males: Maximum age")).to_have_attribute("placeholder", "28 (copy)")
    expect(median(page, 1)).to_have_text("0.193")
    go_to(page, "Methods")
    enter(page, "Search", "gsi")
    expect(page.get_by_text("4 estimators.")).to_be_visible()


def test_fields_show_their_values_after_the_form_is_rearranged(page):
    page.goto("/prior?tmax=28&k=0.1&weights.hamel_cope_k=3&sd=x")
    page.get_by_text("Edit the stock's inputs").click()
    page.get_by_text("Females and males").click()
    enter(page, "Males: Maximum age", "20")
    expect(page.get_by_text("Males (a copy)")).to_have_count(0)
    page.get_by_role("radio", name="Males", exact=True).click()
    male = mt.prior(tmax=20, k=0.1, weights={"hamel_cope_k": 3})
    expect(page.get_by_role("row").filter(has_text="Weighted composite")).to_contain_text(
        f"{male.median:.3f}"
    )
    expect(field(page, "Maximum age")).to_have_value("28")
    expect(field(page, "Weight of Hamel & Cope 2022 (k)")).to_have_value("3")
