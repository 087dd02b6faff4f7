"""Warnings, notes and remedy buttons on the pages."""

from collections import Counter

import pytest

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.direct.examples import EXAMPLES as DIRECT
from mtool_ui.app.views.stock_upload import StockUpload

from support import figures, press
from support.pages import GOPHER

MUDDLED = {
    "tmax": "60",
    "k": "0.9",
    "linf": "640",
    "lm": "700",
    "temperature": "45",
    "species": "Gadus morhua",
}


def test_two_warnings_are_shown_and_the_rest_are_folded(opened):
    app = opened("prior", MUDDLED)
    (fold,) = (fold for fold in app.expander if "more warning" in fold.label)
    assert len(app.warning) - len(fold.warning) == 2 and len(fold.warning) >= 2
    assert "in mm" in app.warning[0].value


@pytest.mark.parametrize("page", ["estimate", "prior", "m_at_age", "export", "direct"])
def test_a_message_appears_once_on_a_page(opened, page):
    fields = (
        GOPHER
        | DIRECT["catch_curve"].fields
        | {"linf": "640", "known_f": "0.2", "update_with": "catch_curve"}
    )
    app = opened(page, fields | {"view.all": "1"})
    said = Counter(item.value.removeprefix("Catch curve: ") for item in [*app.warning, *app.caption])
    assert max(said.values()) == 1 and any("in mm" in text for text in said)


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_page_warns_of_an_example_stock(opened, name):
    for page in ("estimate", "prior", "m_at_age", "export"):
        assert not opened(page, EXAMPLES[name].fields | {"view.all": "1"}).warning


def test_a_button_applies_a_remedy(opened):
    app = opened("direct", DIRECT["catch_curve"].fields | {"first_age": "1"})
    assert any("not fully selected" in warning.value for warning in app.warning)
    assert press(app, "Start at age 3")["first_age"] == "3"
    assert not any("not fully selected" in warning.value for warning in app.warning)


def test_a_dropped_column_is_a_question_whose_button_reads_it(opened):
    app = opened("many_stocks", {})
    app.session_state["upload"] = StockUpload(
        "upload", "a table", "stock,k,Max age reported\na,0.2,20\nb,0.1,40"
    )
    assert "may hold the maximum age" in app.run().error[0].value
    press(app, 'Read "Max age reported" as tmax')
    assert not app.error and app.session_state["upload"].result.rests_on == ["maximum age"] * 2


def test_an_old_link_offers_the_current_defaults(opened):
    app = opened("estimate", {"tmax": "22", "animal": "shark", "defaults": "0.2"})
    assert figures(app)[0] == "0.245"
    assert "defaults" not in press(app, "Use the current defaults") and figures(app)[0] == "0.183"
