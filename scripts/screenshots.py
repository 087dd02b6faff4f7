"""Make the manual's pictures: `python -m scripts.screenshots`. It needs Chromium and R.

Each function follows the steps of one tutorial in the app, and checks the numbers that the tutorial quotes.
The tests run the same functions, so they fail if a tutorial no longer matches the app.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from scripts.driving import go_to, median, settled
from scripts.serving import CHROMIUM_FLAGS, ROOT, running_app

IMAGES = ROOT / "docs" / "images"
EXAMPLES = ROOT / "examples"
_COLOURS = 256  # a palette keeps each file under 60 kB

Shoot = Callable[[str], None]  # takes a picture of the page, and saves it under a name


def first_prior(page: Page, shoot: Shoot) -> None:
    _type(page, "Maximum age, tmax (yr)", "28")
    _expect_medians(page, "0.193")
    _type(page, "Asymptotic length, linf (cm)", "30.6")
    _type(page, "Growth rate, k (1/yr)", "0.1")
    _type(page, "Age at zero length, t0 (yr)", "-2.89")
    expect(page.get_by_text("Show all 43 estimates")).to_be_visible()
    _expect_medians(page, "0.193")
    shoot("estimate")
    go_to(page, "M at age")
    expect(page.locator(".mt-answer")).to_contain_text("0.571 at 0 yr")
    shoot("m-at-age")
    go_to(page, "Export")
    expect(page.get_by_role("button", name="Report (HTML)")).to_be_visible()
    shoot("export")


def composite(page: Page, shoot: Shoot) -> None:
    _click(page, "Gopher rockfish")
    _click(page, "Set its weights")
    expect(page.get_by_role("heading", name="Prior for M")).to_be_visible()
    _expect_medians(page, "0.199")
    shoot("weights")
    _type(page, "Weight of Hamel & Cope 2022 (tmax)", "2")
    _expect_medians(page, "0.217")
    _type(page, "CV", "0.31")
    _expect_medians(page, "0.216")
    _click(page, "Reset")
    _expect_medians(page, "0.199")


def two_sexes(page: Page, shoot: Shoot) -> None:
    page.get_by_text("Females and males", exact=True).click()
    settled(page)
    for column, tmax in enumerate(("32", "29")):
        field = page.get_by_role("textbox", name="tmax").nth(column)
        field.fill(tmax)
        field.press("Enter")
        settled(page)
    go_to(page, "Prior")
    page.get_by_role("radiogroup").get_by_text("US West Coast").click()
    expect(page.locator(".mt-answer")).to_contain_text("US West Coast")
    _expect_medians(page, "0.169", "0.186")
    shoot("two-sexes")


def many_stocks(page: Page, shoot: Shoot) -> None:
    page.locator("input[type=file]").set_input_files(EXAMPLES / "data-limited.csv")
    expect(page.get_by_role("button", name="Results (CSV)")).to_be_visible()
    shoot("many-stocks")
    _click(page, "Read 4 stocks: see how")
    expect(page.get_by_role("button", name="Close this view")).to_be_visible()
    shoot("reading")


def from_fish(page: Page, shoot: Shoot) -> None:
    page.locator("input[type=file]").set_input_files(EXAMPLES / "fish.csv")
    expect(page.get_by_role("cell", name="59.4", exact=True)).to_be_visible()
    shoot("from-fish")
    _click(page, "Use these values")
    _expect_medians(page, "0.257")
    settled(page)
    go_to(page, "From fish")
    _click(page, "Fit a catch curve to these ages")
    expect(page.locator(".mt-answer")).to_contain_text("0.214")
    shoot("catch-curve")


TUTORIALS = (first_prior, composite, two_sexes, many_stocks, from_fish)


def _click(page: Page, label: str) -> None:
    settled(page)
    page.get_by_role("button", name=label).click()


def _type(page: Page, label: str, text: str) -> None:
    settled(page)
    field = page.locator(f'input[aria-label="{label}"]')
    field.fill(text)
    field.press("Enter")


def _expect_medians(page: Page, *medians: str) -> None:
    for row, text in enumerate(medians):
        expect(median(page, row)).to_have_text(text)


def _save(content: bytes, name: str) -> None:
    image = Image.open(io.BytesIO(content)).convert("RGB")
    small = image.quantize(_COLOURS, Image.Quantize.MEDIANCUT, kmeans=1, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)


def _app_pictures() -> None:
    expect.set_options(timeout=40_000)
    with running_app() as (url, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        for tutorial in TUTORIALS:
            page = browser.new_page(viewport={"width": 1280, "height": 720})

            def shoot(name: str, page: Page = page) -> None:
                page.mouse.move(0, 0)
                settled(page)
                _save(page.screenshot(style='[data-testid="stToast"] { display: none }'), name)

            page.goto(url)
            settled(page)
            tutorial(page, shoot)
            page.close()


def run_r_tutorial(folder: Path) -> str:
    """Run the R tutorial's own code in a copy of the files that it needs. Its plots stay in `folder`. Return its output."""
    tutorial = (ROOT / "docs" / "tutorials" / "r.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"^```r\n(.*?)^```", tutorial, re.M | re.S))
    device = 'png("plot-%d.png", 720, 420, res = 96); par(mar = c(4.5, 4.5, 2.5, 1))'
    (folder / "tutorial.R").write_text(f"{device}\n{code}", encoding="utf-8")
    shutil.copytree(EXAMPLES, folder / "examples")
    shutil.copytree(ROOT / "r", folder / "r")
    (folder / ".venv").symlink_to(sys.prefix)
    (folder / "library").mkdir()
    environment = os.environ | {"R_LIBS": str(folder / "library")}
    return subprocess.check_output(["Rscript", "tutorial.R"], cwd=folder, env=environment, encoding="utf-8")


def _r_pictures() -> None:
    with tempfile.TemporaryDirectory() as folder:
        run_r_tutorial(Path(folder))
        for path in Path(folder).glob("plot-*.png"):
            _save(path.read_bytes(), f"r-{path.stem}")


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as no_data:
        os.environ["MTOOL_DATA_DIR"] = no_data  # the tutorials are without FishLife
        _app_pictures()
        _r_pictures()
