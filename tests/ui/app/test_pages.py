"""No page shows a traceback, whatever state it is opened in, and no button loses what was entered."""

import pytest

from mtool_ui.app import widgets
from mtool_ui.app.widgets import section
from mtool_ui.paths import PAGES

from support import press
from support.pages import GOPHER, STATES


@pytest.mark.parametrize("page", sorted(path.stem for path in PAGES.glob("*.py")))
def test_page_in_every_state(opened, monkeypatch, page):
    """Every fold is open, so that any two controls that clash will meet."""
    monkeypatch.setattr(widgets, "section", lambda label, key, expanded=False: section(label, key, True))
    app = opened(page, {})
    for name, fields in STATES.items():
        app.session_state["fields"], app.session_state["opened"] = dict(fields), "a.json"
        app.run()
        assert app.title and not app.exception, (name, [error.stack_trace for error in app.exception])


def test_examples_on_other_pages_lose_no_data(opened):
    own = {"catch_table": "age,catch\n1,90\n2,40\n3,22\n4,9", "first_age": "1"}
    assert press(opened("prior", own), "Gopher rockfish") == GOPHER | own
    app = opened("direct", GOPHER | own)
    app.session_state["fields"] = press(app, "Load a simulated example") | {"last_age": "9"}
    assert press(app.run(), "Clear the data", "Undo", "Undo", "Undo") == GOPHER | own


def test_one_length_method_spares_the_settings_of_the_other(opened):
    own = {
        "view.direct": "length_series",
        "length_table": "length\n30",
        "lc": "25",
        "update_with": "mean_length",
    }
    assert press(opened("direct", own | {"series_table": "year"}), "Clear the data") == own
    app = opened("direct", own)
    assert "update_with" not in press(app, "Load a simulated example")
    assert press(app, "Undo")["lc"] == "25"


def test_the_estimate_page_says_when_a_posterior_is_in_use(opened):
    assert "use the posterior" in opened("estimate", STATES["posterior"]).info[0].value


def test_a_bad_field_is_reported_once_wherever_its_control_is(opened):
    fields = {"tmax": "28", "weights.hamel_cope_tmax": "-1"}
    (beside,), (elsewhere,) = (opened(page, fields).error for page in ("prior", "estimate"))
    assert beside.value.startswith("Weight of Hamel & Cope 2022 (tmax): the value is -1")
    assert "Weight, Hamel & Cope 2022 (tmax)" in elsewhere.value.replace("\\", "")


def test_reset_weights_and_clearing_a_table_of_stocks_can_be_undone(opened):
    weighted = {"tmax": "28", "weights.hamel_cope_tmax": "3"}
    assert press(app := opened("prior", weighted), "Reset") == {"tmax": "28", "method": "mixture"}
    assert press(app, "Undo") == weighted
    (app := opened("many_stocks", {})).text_area[0].input("stock,tmax\na,9").run()
    press(app, "Clear", "Undo")
    assert app.text_area[0].value == "stock,tmax\na,9"
