"""What the tests share, apart from fixtures."""

import os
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
            || document.querySelector('[data-testid=stSkeleton], [data-testid=stPlotlyChart]:not(:has(.main-svg))');
          if (busy || !window.stillSince) window.stillSince = performance.now();
          return performance.now() - window.stillSince > 500 && delete window.stillSince;
        }"""
    )


def press(app, *labels):
    """Click buttons of a page that runs without a browser, and return the session's fields."""
    for label in labels:
        next(button for button in app.button if button.label == label).click().run()
    return app.session_state["fields"]
