"""The Export page."""

import re

from playwright.sync_api import expect

from support.exports import V1


def test_open_then_reload_in_the_browser(page):
    page.goto("/export?tmax=10")
    page.locator("input[type=file]").set_input_files(V1)
    expect(page.get_by_test_id("stCode")).to_contain_text("-1.7793 0.31 3")
    page.wait_for_url(re.compile("tmax=32"))
    page.reload()
    expect(page.get_by_test_id("stCode")).to_contain_text("-1.7793 0.31 3")


def test_a_fresh_browser_follows_the_link_and_its_report_works_offline(page, browser, tmp_path):
    page.goto("/export?tmax=32&preset=longevity&k=oops")
    expect(page.get_by_text("mtool ignored a value in this link")).to_contain_text("oops")
    page.get_by_text("Sources and reasons for the report").click()
    source = page.get_by_test_id("stTextInput").filter(has_text="Source of tmax").locator("input")
    source.fill("<script>otoliths</script>")
    source.press("Enter")
    expect(page).to_have_url(re.compile("otoliths"))
    fresh = browser.new_page()
    fresh.goto(page.url)
    expect(fresh.get_by_test_id("stCode")).to_contain_text("-1.7793 0.31 3")
    with fresh.expect_download() as saved:
        fresh.get_by_role("button", name="Report (HTML)").click()
    saved.value.save_as(tmp_path / "report.html")
    fresh.context.set_offline(True)
    fresh.goto((tmp_path / "report.html").as_uri())
    expect(fresh.locator(".js-plotly-plot")).to_have_count(1)
    expect(fresh.get_by_role("cell", name="<script>otoliths</script>")).to_be_visible()
    fresh.close()


def test_a_refused_value_reaches_the_report_and_the_saved_file(page, mtool):
    page.goto("/export?tmax=twenty&k=0.2")
    files = {}
    for name in ("Report (HTML)", "Save analysis"):
        with page.expect_download() as saved:
            page.get_by_role("button", name=name).click()
        files[name] = saved.value.path()
    assert "mtool ignored one value in these results. tmax: &#34;twenty" in files["Report (HTML)"].read_text(
        encoding="utf-8"
    )
    assert '"tmax" was typed as "twenty"' in mtool("prior", "--analysis", files["Save analysis"]).stderr
    page.goto("/export")
    file = {"name": "a.json", "mimeType": "application/json", "buffer": files["Save analysis"].read_bytes()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page).to_have_url(re.compile("tmax=twenty&k=0.2"))
