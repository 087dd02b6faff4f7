"""The Many stocks page."""

import re
from contextlib import suppress

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES

from support import go_to, median, press, settled
from support.tables import case


def test_page(page):
    page.goto("/many_stocks")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"stock,amax,k\nCod,25,0.15\nHake,12,0.3"}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("button", name='Ignore "amax"')).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    point = page.locator(".scatterlayer .point").first
    for _ in range(5):  # a click that lands while the chart is still being laid out misses the point
        settled(page)
        with suppress(PlaywrightTimeout):
            point.hover(force=True, timeout=2000)
            page.wait_for_selector(".hovertext", timeout=2000)
            page.wait_for_timeout(300)  # plotly drops a press that comes while it is still showing the label
            point.click(force=True, timeout=2000)
            page.wait_for_url(re.compile("tmax=25"), timeout=3000)
        if "many_stocks" not in page.url:
            break
    expect(page).to_have_url(re.compile("tmax=25"))
    go_to(page, "Many stocks")
    expect(page.get_by_text("Read 2 stocks: see how")).to_be_visible()


def test_the_example_table_gives_the_example_stocks_and_opens_one_by_keyboard(page):
    page.goto("/many_stocks")
    page.get_by_role("button", name="Try an example").press("Enter")
    expect(page.get_by_text("Read 4 stocks: see how")).to_be_visible()
    page.get_by_role("combobox", name="Open a stock").press_sequentially("amberjack")
    expect(page.get_by_role("option")).to_have_count(1)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expected = mt.prior(**EXAMPLES["amberjack"].inputs).median
    expect(median(page)).to_have_text(f"{expected:.3f}")


def test_the_prior_stays_chosen_when_a_message_moves_it(page):
    page.goto("/many_stocks")
    for count, content in ((1, b"stock,tmax\na,10"), (2, b"stock,tmax,k\na,10,x\nb,20,0.1")):
        page.locator("input[type=file]").set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
        )
        expect(page.get_by_text(re.compile(f"Read {count} stocks?: see how"))).to_be_visible()
        settled(page)
        expect(page.get_by_role("combobox", name="Prior")).to_have_value("Recommended")


def test_a_table_survives_a_reload(page):
    page.goto("/many_stocks")
    page.locator("input[type=file]").set_input_files(case(2))
    page.wait_for_url(re.compile("21.5"))
    page.reload()
    expect(page.get_by_text("Read 3 stocks: see how")).to_be_visible()


def test_a_prior_that_some_stocks_cannot_have_is_named_and_the_recommended_one_offered(opened):
    app = opened("many_stocks", {"preset": "longevity", "view.stocks": "stock,tmax,k\nCod,25,\nHake,,0.3"})
    assert any(
        "lacks the inputs that the prior “US West Coast”" in item.proto.body for item in app.get("html")
    )
    press(app, "Use the recommended prior")
    assert app.dataframe[0].value["Based on"].tolist() == ["maximum age", "growth"]


def test_each_question_about_a_table_is_answered_with_a_button(page):
    page.goto("/many_stocks")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"stock,Linf,k,Oldest fish\nA,640,0.2,27"}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("button", name='Read "Oldest fish" as tmax').click()
    expect(page.get_by_role("button", name='Read "Oldest fish" as tmax')).to_have_count(0)
    settled(page)
    page.get_by_role("button", name="Read the lengths as mm").click()
    expect(page.get_by_text("The priors are based on: maximum age (1 stock).")).to_be_visible()
