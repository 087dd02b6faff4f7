"""No page shows a traceback, whatever state it is opened in, and no button loses what was entered."""

import subprocess
import sys

import pytest
from conftest import press

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.fields import male_copy, read_fields
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError
from mtool_core.direct.examples import EXAMPLES as DIRECT
from mtool_ui.app import widgets
from mtool_ui.app.widgets import section
from mtool_ui.paths import PAGES
from mtool_ui.report import report

GOPHER = EXAMPLES["gopher"].fields
STATES = {
    "empty": {},
    "one input": {"k": "0,25"},
    "no estimate": {"t0": "-1", "species": "Gadus morhua"},
    **{key: example.fields for key, example in EXAMPLES.items()},
    "bad input": GOPHER
    | {"k": "-1", "tm": "99", "sd": "x", "ages": "9-1", "weights.jensen_tm": "?", "seed": "-3"},
    "two sexes": GOPHER | male_copy(GOPHER) | {"two_sexes": "1", "male.tmax": "20; 24", "derive": "1"},
    "males unknown": GOPHER | {"two_sexes": "1", "male.t0": "0"},
    "points": GOPHER | {"sd": "0", "preset": "nmt", "user_m.1": "0.3", "user_label.1": "<b>=x"},
    "no weight": {"tmax": "28", "weights.hamel_cope_tmax": "0"},
    "product": GOPHER | {"method": "inverse-variance", "error": "normal"},
    "calibrated": GOPHER | {"method": "calibrated", "species": "Sebastes carnatus"},
    "format 1": GOPHER | {"method": "mixture", "legacy": "1", "plus_group": "0"},
    "mollusc": {"tmax": "25", "k": "0.08", "linf": "11", "t0": "0.39", "species": "Pecten maximus"},
    "conflict": {"k": "0.9", "linf": "18", "tm": "1", "gsi": "0.04", "user_m.1": "0.05", "view.compare": "1"},
    "size only": {"wet_weight": "20"},
    "posterior": GOPHER | DIRECT["profile"].fields | {"update_with": "profile"},
    "no posterior": GOPHER | DIRECT["catch_curve"].fields | {"update_with": "catch_curve"},
    "points updated": GOPHER | DIRECT["profile"].fields | {"update_with": "profile", "sd": "0"},
    "by length": GOPHER | {"axis": "length", "events": "year,m\n2001,0.5"},
    "short life": {"tmax": "0.4", "k": "5", "linf": "3", "t0": "0.1"},
}


@pytest.mark.parametrize("page", sorted(path.stem for path in PAGES.glob("*.py")))
def test_page_in_every_state(opened, monkeypatch, page):
    """Every fold is open and every Undo is on offer, so that any two controls that clash will meet."""
    monkeypatch.setattr(widgets, "section", lambda label, key, expanded=False: section(label, key, True))
    app = opened(page, {})
    app.session_state["replaced"] = GOPHER
    for name in ("prior", "catch_curve", "catch_table"):
        app.session_state[f"overwritten:{name}"] = {"seed": "2"}
    for name, fields in STATES.items():
        app.session_state["fields"], app.session_state["opened"] = dict(fields), "a.json"
        app.run()
        assert app.title and not app.exception, (name, [error.stack_trace for error in app.exception])


@pytest.mark.parametrize("name", STATES)
def test_the_report_is_written_or_refused_in_every_state(name):
    found = results(read_fields(STATES[name])[0])
    if name in ("empty", "no estimate", "males unknown", "no weight", "no posterior", "points updated"):
        with pytest.raises(InputError):
            report(found)
    else:
        assert "Every estimate" in report(found)


def test_undo_brings_back_the_users_stock_after_several_examples(opened):
    app = opened("estimate", {"tmax": "7"})
    assert press(app, "Gopher rockfish", "Greater amberjack", "Clear", "Undo") == {"tmax": "7"}
    assert press(app, "Gopher rockfish", "Undo") == {"tmax": "7"}


def test_examples_on_the_direct_page_lose_no_data(opened):
    own = {"catch_table": "age,catch\n1,90\n2,40\n3,22\n4,9", "first_age": "1"}
    app = opened("direct", own)
    assert press(app, "Gopher rockfish") == GOPHER | own
    app.session_state["fields"] = press(app, "Load a simulated example") | {"last_age": "9"}
    assert press(app.run(), "Clear the data", "Undo") == GOPHER | own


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
    assert beside.value.startswith("It is")
    assert "Weight, Hamel & Cope 2022 (tmax)" in elsewhere.value.replace("\\", "")


def test_reset_weights_and_clearing_a_table_of_stocks_can_be_undone(opened):
    weighted = {"tmax": "28", "weights.hamel_cope_tmax": "3"}
    assert press(app := opened("prior", weighted), "Reset") == {"tmax": "28", "method": "mixture"}
    assert press(app, "Undo") == weighted
    (app := opened("many_stocks", {})).text_area[0].input("stock,tmax\na,9").run()
    press(app, "Try an example", "Undo", "Clear", "Undo")
    assert app.text_area[0].value == "stock,tmax\na,9"


def test_males_that_were_never_edited_follow_the_females(opened):
    app = opened("estimate", {"tmax": "20"})
    for tmax, male, edit in (("20", "20", None), ("60", "60", "50"), ("70", "50", None)):
        app.text_input[0].input(tmax).run()
        app.toggle[0].set_value(True).run()
        assert app.session_state["fields"]["male.tmax"] == male
        if edit:
            app.text_input[1].input(edit).run()
        app.toggle[0].set_value(False).run()


def test_pandas_is_whole_before_any_figure_can_be_drawn():
    """Imported later, by another session, it would be half loaded when plotly looked at it."""
    code = "import sys, mtool_ui.figures.base; print(hasattr(sys.modules.get('pandas'), 'Series'))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "True"
