"""The Evidence page."""

import pytest
from playwright.sync_api import expect

from mtool_core.sources import datasets


@pytest.mark.parametrize(("header", "unfolds"), [("M", False), ("Rate", True)])
def test_the_reading_controls_unfold_if_no_column_is_m(opened, header, unfolds):
    app = opened("evidence", {"view.evidence": "own"})
    app.text_area[0].input(f"stock,tmax,{header}\nA,10,0.27").run()
    assert not app.exception
    assert any("How mtool reads" in text.value for text in app.markdown) == unfolds
    assert any("needs a column named M" in info.value for info in app.info) == unfolds


def test_the_page_installs_plots_and_refits(page, shared):
    page.goto("/evidence?view.taxon=Scorpaenidae")
    expect(page.get_by_role("cell", name="NMT composite")).to_be_visible()
    try:
        page.locator("input[type=file]").set_input_files(
            {"name": "x.csv", "mimeType": "text/csv", "buffer": b"x"}
        )
        expect(page.get_by_text("checksum differs")).to_be_visible()
        page.locator("input[type=file]").set_input_files(shared / "data" / datasets.THEN.file_name)
        page.get_by_role("button", name="Refit", exact=True).click()
        expect(page.get_by_role("cell", name="a·tmax^b")).to_be_visible()
        expect(page.get_by_test_id("stPlotlyChart")).to_have_count(3)
    finally:
        datasets.THEN.path.unlink(missing_ok=True)
    page.get_by_text("Your table").click()
    expect(page.get_by_text("A table with a column M")).to_be_visible()
    expect(page.locator("input[type=file]")).to_have_count(1)
    table = {"name": "own.csv", "mimeType": "text/csv", "buffer": b"stock,tmax,Rate\nA,10,0.27\n"}
    page.locator("input[type=file]").set_input_files(table)
    expect(page.get_by_text("the table needs a column named M")).to_be_visible()
    page.get_by_label("Rate: Read it as").select_option("observed_m")
    expect(page.get_by_text("largely on chance")).to_be_visible()
    # By hand: 5.4 / 10 is twice the direct estimate, a miss of ln 2.
    expect(page.get_by_role("row").filter(has_text="Hamel & Cope 2022 (tmax)")).to_contain_text("0.693")
