"""Users' text stays text."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from mtool_core.base.errors import quote
from mtool_ui.app.widgets import plain

from support import settled

MARKUP = [
    "# a *b* _c_ `d` ~~e~~ $f$ |g|",
    "1. [a](b) ![c](d) <b>e</b> &amp; &#65; \\*",
    "- :red[a] :smile: :material/home: WWW.example.org https://example.org a@example.org",
    "> 2) + x",
]


def test_a_catalogue_name_needs_no_escape():
    assert plain("Hamel & Cope 2022 (k, linf), p. 3") == "Hamel & Cope 2022 (k, linf), p. 3"


@pytest.mark.parametrize("text", MARKUP)
def test_markup_in_a_users_text_is_shown_as_typed(page, text):
    page.goto("/export?" + urlencode({"version": 3, "tmax": 9, "view.model": text}))
    caption = page.get_by_test_id("stAlert").filter(has_text="is no longer loaded")
    expect(caption).to_be_visible()
    settled(page)
    assert quote(text) in caption.inner_text().replace("\u2060", "")
    assert caption.locator("p *").count() == 0
