"""What the tests share, apart from fixtures."""

import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "tests" / "reference"


def need(present, reason):
    """Skip where something is absent, except in CI, where that is a failure."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def settled(page):
    """Wait until the app has stood still for a moment, with everything drawn."""
    page.wait_for_function(
        """() => {
          const busy = !document.querySelector('[data-test-script-state=notRunning] h1')
            || document.querySelector('[data-testid=stSkeleton], .mt-waiting')
            || document.querySelector(':is([data-testid=stPlotlyChart], .mt-chart):not(:has(.main-svg))');
          if (busy || !window.stillSince) window.stillSince = performance.now();
          return performance.now() - window.stillSince > 500 && delete window.stillSince;
        }"""
    )


def figures(app):
    """The numbers of the answer, on a page that runs without a browser. For a prior: median, interval, log SD, mean."""
    answers = [item.proto.body for item in app.get("html") if 'class="mt-answer"' in item.proto.body]
    return re.findall(r"<td>([^<]+)</td>", "".join(answers))


def median(page, row=0):
    """The first figure in a row of the answer."""
    return page.locator(".mt-answer tbody td:first-of-type").nth(row)


def go_to(page, title):
    """Change page, through a menu if the page is in one."""
    menus = {
        "Your data": ("From fish", "Direct estimates", "Many stocks"),
        "Background": ("Learn", "Evidence", "Methods"),
    }
    for menu in (menu for menu, titles in menus.items() if title in titles):
        page.get_by_text(menu, exact=True).click()
    page.locator("a").get_by_text(title, exact=True).click()


def press(app, *labels):
    """Click buttons of a page that runs without a browser, and return the session's fields."""
    for label in labels:
        next(button for button in app.button if button.label == label).click().run()
    return app.session_state["fields"]
