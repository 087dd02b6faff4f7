"""assets/fewer_renders.js delays the page's renders. Expected values are the library's."""

import json

import pytest
from playwright.sync_api import expect

import mtool_core as mt
from mtool_core.base.parsing import brief

from support import median, settled

# The script's time limit never comes, so only the run's own messages can end its wait.
WITHOUT_THE_TIME_LIMIT = """() => {
  const setTimeout = window.setTimeout;
  window.setTimeout = (action, pause, ...rest) => (pause === 150 ? 0 : setTimeout(action, pause, ...rest));
}"""


@pytest.mark.parametrize("path", ["/", "/prior"])
def test_the_end_of_a_run_ends_the_wait(page, path):
    page.goto(f"{path}?version=3&tmax=28")
    settled(page)
    page.evaluate(WITHOUT_THE_TIME_LIMIT)
    page.get_by_role("textbox", name="Stock name").fill("Cod")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()
    page.wait_for_function("!window.mtoolIsWaiting()", timeout=5000)


def test_a_download_just_after_a_change_of_prior_has_the_new_prior(page):
    page.goto("/prior?version=3&tmax=28&k=0.2&linf=40")
    settled(page)
    # Streamlit's own sign of a run comes only with a render, so the page must be busy from the moment that it sends.
    page.evaluate(
        """() => {
          const send = WebSocket.prototype.send;
          WebSocket.prototype.send = function (message) {
            WebSocket.prototype.send = send;
            send.call(this, message);
            window.wasBusy = window.mtoolIsBusy();
          };
        }"""
    )
    page.get_by_text("NMT composite", exact=True).click()
    with page.expect_download() as saved:
        page.get_by_role("button", name="Prior (JSON)").click()
    expected = mt.prior(tmax=28, k=0.2, linf=40, preset="nmt")
    assert page.evaluate("window.wasBusy")
    assert json.loads(saved.value.path().read_text())["median"] == expected.median
    expect(median(page)).to_have_text(brief(expected.median))
