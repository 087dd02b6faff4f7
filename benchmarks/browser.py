"""From committing a field to the redrawn chart, in Chromium: `python -m benchmarks.browser`."""

import shutil
import statistics
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright

from benchmarks.baseline import GOPHER
from scripts.serving import CHROMIUM_FLAGS, running_app

EVERY_INPUT = GOPHER | {
    "lm": 21,
    "gsi": 0.08,
    "lw_a": 0.02,
    "lw_b": 3,
    "winf": 520,
    "kw": 0.1,
    "age": 10,
    "length": 22,
    "dry_weight": 100,
    "survival": 0.05,
    "body_energy": 2600,
}

# The clock runs in the page: from Enter to the frame after the chart's drawn traces differ.
WATCH = """() => {
  const drawn = () => [...document.querySelectorAll('.scatterlayer .point')].map(p => p.getAttribute('transform')).join();
  const before = drawn();
  window.redrawn = new Promise(done => document.addEventListener('keydown', () => {
    const start = performance.now();
    const look = () => drawn() && drawn() !== before ? requestAnimationFrame(() => done(performance.now() - start))
                                                     : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""

if __name__ == "__main__":
    with running_app() as (url, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        for path, label in (("", "Maximum age, tmax (yr)"), ("prior", "Hamel & Cope 2022 (tmax)")):
            page = browser.new_page(viewport={"width": 1400, "height": 1000})
            fields = {"version": 2} | EVERY_INPUT | ({"method": "mixture"} if path else {})
            page.goto(f"{url}/{path}?{urlencode(fields)}")
            page.wait_for_selector(".scatterlayer .point", state="attached")
            times = []
            for edit in range(13):
                page.wait_for_timeout(500)
                field = page.get_by_test_id("stTextInput").filter(has_text=label).locator("input")
                field.fill(str(40 - edit if edit % 2 else 14 + edit))
                page.evaluate(WATCH)
                field.press("Enter")
                times.append(page.evaluate("window.redrawn"))
            print(
                f"{path or 'estimate'}: median {statistics.median(times[2:]):.0f} ms of {len(times) - 2} edits"
            )
            page.close()
