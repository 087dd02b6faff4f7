"""From an empty page to a prior in three actions at most. Expected: the library's numbers, or 5.4/tmax."""

from playwright.sync_api import expect

import mtool_core as mt
from mtool_core.base.parsing import brief
from mtool_core.specimens.examples import simulated
from mtool_core.tables.io.writing import to_csv

from support import go_to, median, settled

FISH = simulated()


def upload(page, table):
    file = {"name": "fish.csv", "mimeType": "text/csv", "buffer": to_csv(table).encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_from_a_name(page):
    page.goto("/")
    page.get_by_role("textbox", name="Scientific or common name").fill("yelloweye rock")
    offer = page.get_by_role("button", name="Sebastes ruberrimus (yelloweye rockfish)")
    expect(offer).to_be_visible()
    expect(median(page)).to_have_count(0)
    offer.click()
    expect(median(page)).to_have_text(brief(mt.prior(species="Sebastes ruberrimus").median))
    expect(page.get_by_text("A prior from a name alone is rough")).to_be_visible()


def test_from_a_largest_length(page):
    page.goto("/")
    page.get_by_role("textbox", name="Largest length, lmax (cm)").fill("100")
    expect(median(page)).to_have_text(brief(mt.prior(lmax=100).median))
    page.get_by_role("textbox", name="Asymptotic length, linf (cm)").fill("90")
    expect(page.get_by_text("Not used: linf is given")).to_be_visible()


def test_from_fish(page):
    page.goto("/")
    upload(page, FISH)
    expect(page.get_by_role("heading", name="From fish")).to_be_visible()
    page.get_by_role("button", name="Use these values").click()
    expect(median(page)).to_have_text(brief(5.4 / max(FISH["age"])))
    settled(page)
    page.reload()
    expect(page.get_by_text("Fitted to 400 fish")).to_have_count(5)
    page.get_by_role("textbox", name="Maximum age, tmax (yr)").fill("54")
    expect(page.get_by_text("Fitted to 400 fish")).to_have_count(4)


def test_stages_sexes_and_the_catch_curve(page):
    page.goto("/fish?version=3&by_sex=1")
    upload(page, FISH | {"mature": [2 + 2 * state for state in FISH["mature"]]})
    page.get_by_role("textbox", name="Mature from stage").fill("3")
    expect(page.get_by_role("heading", name="Maturity by age")).to_be_visible()
    settled(page)
    page.get_by_role("button", name="Use these values").click()
    expect(page.get_by_text("The two priors' medians differ by")).to_be_visible()
    go_to(page, "From fish")
    page.get_by_role("button", name="Fit a catch curve to these ages").click()
    z = mt.analyse(catch_table={"age": FISH["age"]})[0].fit("catch_curve").lead.value
    expect(page.get_by_role("row").filter(has_text="Chapman–Robson").first).to_contain_text(brief(z))
