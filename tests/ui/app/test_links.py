"""Links of this format and of format 1."""

from streamlit.testing.v1 import AppTest

from mtool_ui.paths import SHELL

from support import figures, press
from support.stocks import BARE_YELLOWEYE


def linked(fields):
    app = AppTest.from_file(str(SHELL), default_timeout=120)
    app.query_params.update(fields)
    return app.run()


def test_an_unversioned_link_keeps_its_numbers_and_is_offered_the_recommended_prior():
    app = linked(BARE_YELLOWEYE)
    assert figures(app)[0] == "0.0497"
    assert figures(linked(dict(app.query_params)))[0] == "0.0497"
    press(app, "Use the recommended prior")
    assert figures(app)[0] == "0.0439" and not any("mtool 0" in text.value for text in app.caption)
    assert figures(linked(dict(app.query_params)))[0] == "0.0439"


def test_a_link_from_a_later_mtool_says_so():
    assert "is unknown to mtool" in linked(BARE_YELLOWEYE | {"version": "4"}).warning[0].value
    app = linked(BARE_YELLOWEYE | {"version": "2"})
    assert figures(app)[0] == "0.0439" and not app.warning
