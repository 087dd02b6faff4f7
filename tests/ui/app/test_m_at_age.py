"""The M at age page."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from support import press
from support.stocks import LATE_T0


def test_page(page):
    page.goto(
        "/m_at_age?tmax=20&linf=120&k=0.284&t0=-0.786&two_sexes=1&male.tmax=15&male.linf=100&male.k=0.3&male.t0=-0.7"
        "&model=lorenzen,charnov,caddy&fit_to=lorenzen&years=2000-2010&events=year,m%0A2005,0.4"
    )
    expect(page.get_by_text("Males: Alive at tmax", exact=True)).to_be_visible()
    page.get_by_text("If the scaling starts at another age").click()
    expect(page.locator(".js-plotly-plot")).to_have_count(7)
    page.get_by_text("The numbers", exact=True).click()
    expect(page.locator(".mt-table")).to_have_count(2)
    with page.expect_download() as download:
        page.get_by_role("button", name="Curves (CSV)").click()
    assert pd.read_csv(download.value.path()).groupby("sex").age.max().to_dict() == {"female": 20, "male": 15}


@pytest.mark.parametrize("button", ["Start at age 1, well above t0", "Keep M constant below 8.5 cm"])
def test_the_page_offers_both_remedies(opened, button):
    app = opened("m_at_age", {name: str(value) for name, value in LATE_T0.items()})
    assert "far too high" in app.warning[0].value
    press(app, button)
    assert not app.warning
    assert "min_length" in press(
        opened("m_at_age", {"tmax": "25", "linf": "110.1", "k": "0.08", "t0": "0.6"}),
        "Keep M constant below 8.5 cm",
    )
