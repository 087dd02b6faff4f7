"""The Prior page, and choosing a prior elsewhere."""

import re

from playwright.sync_api import expect

import mtool_core as mt
from mtool_ui.wording import rows

from support import figures, press
from support.stocks import YELLOWEYE

EDITED = {"method": "mixture", "preset": "nmt", "weights.jensen_tm": "3", "sd": "0.6", "cv.k": "0.2"}


def test_each_name_keeps_its_own_edits_and_undo_reverses_a_choice(opened):
    app = opened("prior", YELLOWEYE | EDITED)
    assert any("Modified" in text.value for text in app.markdown)
    app.radio[0].set_value("west_coast").run()
    assert figures(app)[::2] == ["0.0439", "0.310"]
    assert app.session_state["fields"] == YELLOWEYE | {"method": "mixture", "preset": "longevity"}
    assert press(app, "Undo") == YELLOWEYE | EDITED
    for name in ("calibrated", "composite", "nmt"):
        app.radio[0].set_value(name).run()
    assert app.session_state["fields"] == YELLOWEYE | EDITED
    assert press(app, "Reset") == YELLOWEYE | {"method": "mixture", "preset": "nmt"}
    assert press(app, "Undo") == YELLOWEYE | EDITED


def test_a_mixture_is_shown_with_its_lognormal_and_one_click_mends_it(opened, mtool):
    """Expected: the mixture's median is 0.050 and its lognormal's 0.0625; 5.4/123 is 0.0439."""
    app = opened("export", YELLOWEYE | {"method": "mixture"})
    assert re.search(r"median 0.04968.*\n.*this file has median 0.0624", app.code[0].value)
    assert any("0.0497" in str(item.proto) and "0.0625" in str(item.proto) for item in app.get("html"))
    press(app, "Use the recommended prior")
    assert " 0.0439024 -3.1258 0.31 3 " in app.code[0].value and not app.warning
    assert press(app, "Undo")["method"] == "mixture"
    said = mtool("prior", "--tmax", 123, "--k", 0.065, "--method", "mixture", "--format", "ss3").stderr
    assert "Its lognormal approximation has median" in said and "--method pooled" in said


def test_page(page):
    page.goto("/prior?tmax=28&linf=30.6&k=0.1&t0=-2.89&tm=9")
    page.get_by_text("Sensitivity to the inputs").click()
    expect(page.get_by_role("row").filter(has_text="Longevity and Maturity")).to_contain_text("29.5")
    expect(page.get_by_text("The median does not depend on t0.")).to_be_visible()


def test_each_parameter_set_shows_its_own_weight():
    (result,) = mt.analyse(tmax="30; 40; NA", k="0.1; 0.1; 0.8")
    shown = [rows.role(result.prior, row) for row in result.estimates if row.id.startswith("hamel_cope")]
    assert shown == ["33%", "33%", "–", "33%"]


def test_the_cv_shows_the_value_in_force_where_there_is_one(opened):
    """Expected: Hamel & Cope's 0.31 for maximum age; growth has another."""
    for preset, shown in (("longevity", "0.31"), ("recommended", "Each method's own")):
        app = opened("prior", {"tmax": "28", "k": "0.1", "preset": preset, "method": "mixture"})
        assert app.text_input("field:sd").placeholder == shown
