"""The view in which a user confirms how a table is read."""

import pytest
from playwright.sync_api import expect

from support import settled


def upload(page, path, text):
    page.goto(path)
    settled(page)
    page.locator("input[type=file]").first.set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )


def doubtful(page):
    return page.locator("th.mt-doubtful .mt-header")


def test_a_table_with_no_doubt_goes_to_its_results_and_the_view_is_one_click_away(page):
    upload(page, "/many_stocks", "stock,tmax\nA,27")
    expect(page.get_by_text("The priors are based on:")).to_be_visible()
    expect(page.locator(".mt-preview")).to_have_count(0)
    page.get_by_role("button", name="Read 1 stock: see how").click()
    expect(page.get_by_label("tmax: Read it as")).to_have_value("tmax")
    expect(doubtful(page)).to_have_count(0)
    page.get_by_role("button", name="Close this view").click()
    expect(page.locator(".mt-preview")).to_have_count(0)


def test_the_menus_answer_the_questions_and_users_text_stays_text(page):
    upload(page, "/many_stocks", "stock,<img src=x>,Linf,k,Oldest fish\nA,<b>bold</b>,640,0.2,324")
    expect(page.locator(".mt-preview")).to_contain_text("<b>bold</b>")
    expect(page.locator(".mt-preview :is(img, b)")).to_have_count(0)
    expect(doubtful(page)).to_have_text(["Linf"])
    page.get_by_label("Linf: Unit").select_option(label="mm")
    expect(page.get_by_text("The priors are based on: growth (1 stock).")).to_be_visible()
    page.get_by_label("Oldest fish: Read it as").select_option("tmax")
    page.get_by_label("Oldest fish: Unit").select_option(label="months")
    page.wait_for_url(lambda url: "%2C27" in url)  # the link holds the table as read: 324 months are 27 years
    expect(doubtful(page)).to_have_count(0)


@pytest.mark.parametrize(
    ("path", "text", "column"),
    [
        ("/direct", "age,xq\n1,90\n2,40\n3,20\n4,9\n5,4", "xq"),
        (
            "/fish",
            "age,tl\n"
            + "".join(f"{age},{200 - 150 * 0.6**age + i:.0f}\n" for age in range(8) for i in range(5)),
            "tl",
        ),
    ],
    ids=["a question", "a warning"],
)
def test_other_pages_have_the_same_view_and_say_each_doubt_once(page, path, text, column):
    upload(page, path, text)
    expect(doubtful(page)).to_have_text([column])
    settled(page)
    doubt = "needs to know what to do with" if path == "/direct" else "The lengths have no unit"
    expect(page.get_by_test_id("stAlert").filter(has_text=doubt)).to_have_count(1)


def test_a_layout_that_is_not_read_gets_the_template(page):
    upload(page, "/many_stocks", "key;value\nspecies.linf.sp0;20\nspecies.k.sp0;0.3")
    expect(page.get_by_text("copy the values into mtool's template")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="A template").click()
    assert download.value.path().read_text(encoding="utf-8-sig").startswith("stock,")
