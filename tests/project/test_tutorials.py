"""The tutorials work as they are written, and the built manual shows its equations and pictures."""

import subprocess
import sys

import pytest

from scripts.screenshots import TUTORIALS, run_r_tutorial

from support import ROOT, settled


@pytest.mark.parametrize("tutorial", TUTORIALS, ids=lambda tutorial: tutorial.__name__)
def test_the_steps_in_the_app(page, tutorial):
    """Each function checks the numbers that its tutorial quotes."""
    page.goto("/")
    settled(page)
    pictures = []
    tutorial(page, pictures.append)
    assert pictures
    for name in pictures:
        assert (ROOT / "docs" / "images" / f"{name}.png").exists()


def test_the_r_tutorial(r_environment, tmp_path):
    """Expected: 5.4 / tmax, for 28 years and for the 21 years of the oldest fish."""
    output = run_r_tutorial(tmp_path)
    assert "0.193" in output
    assert "0.257" in output
    assert len(list(tmp_path.glob("plot-*.png"))) == 3


def test_the_site_typesets_every_equation_and_loads_nothing_from_outside(browser, tmp_path):
    command = [sys.executable, "-m", "sphinx", "--fail-on-warning", "--quiet", ROOT / "docs", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    context = browser.new_context(offline=True)
    tab = context.new_page()
    requested = []
    tab.on("request", lambda request: requested.append(request.url))
    equations = 0
    for path in sorted(tmp_path.rglob("*.html")):
        tab.goto(path.as_uri())
        assert tab.evaluate("[...document.images].every((image) => image.naturalWidth > 0)"), path.name
        if tab.locator(".math").count():
            tab.wait_for_function("document.querySelectorAll('.math:not(:has(mjx-container))').length === 0")
            assert not tab.locator("mjx-merror, mjx-mtext[style*=red]").count(), path.name
            equations += tab.locator(".math").count()
    context.close()
    assert equations > 200
    assert [url for url in requested if not url.startswith(("file:", "data:"))] == []
