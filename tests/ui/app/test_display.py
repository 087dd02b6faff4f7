"""Users' text stays text."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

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
def test_markup_in_a_name_is_shown_as_typed(page, text):
    page.goto("/prior?" + urlencode({"version": 2, "tmax": 9, "name": text}))
    caption = page.get_by_test_id("stCaptionContainer").filter(has_text="tmax 9 yr")
    expect(caption).to_contain_text(text[-1] + ", tmax 9 yr")
    settled(page)
    assert caption.inner_text().replace("\u2060", "") == f"{text}, tmax 9 yr"
    assert caption.locator("p *").count() == 0
