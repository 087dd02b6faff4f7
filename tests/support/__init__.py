"""What the tests share, apart from fixtures."""

import os
import re
from pathlib import Path

import pytest

from scripts.driving import go_to as go_to
from scripts.driving import median as median
from scripts.driving import settled as settled

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "tests" / "reference"


def need(present, reason):
    """Skip where something is absent, except in CI, where that is a failure."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def figures(app):
    """The numbers of the answer, on a page that runs without a browser. For a prior: median, interval, log SD, mean."""
    answers = [item.proto.body for item in app.get("html") if 'class="mt-answer"' in item.proto.body]
    return re.findall(r"<td>([^<]+)</td>", "".join(answers))


def press(app, *labels):
    """Click buttons of a page that runs without a browser, and return the session's fields."""
    for label in labels:
        next(button for button in app.button if button.label == label).click().run()
    return app.session_state["fields"]
