"""The app's text has no code names. A model file's lines and the ids that Methods shows on request are no such text."""

import html
import re

import pytest

from mtool_core.direct.examples import EXAMPLES as DIRECT
from mtool_core.exports.targets import TARGETS
from mtool_core.inputs.life_history import INPUTS
from mtool_core.schedules.models import MODELS
from mtool_ui.app import widgets
from mtool_ui.app.widgets import section
from mtool_ui.paths import PAGES

from support.pages import GOPHER, STATES

CODE = re.compile(r"\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+|\bss3-\w+|(?<!\w)--[a-z]+")
FURTHER = {
    "estimate": [
        dict.fromkeys(INPUTS, "-200"),
        {"lw_a": "0.01", "wet_weight": "5", "derive": "1", "view.all": "1"},
    ],
    "m_at_age": [GOPHER | {"model": key} for key in MODELS]
    + [GOPHER | {"scale_age": "3", "scale_ages": "2-9"}],
    "export": [
        GOPHER | {"view.export": what, f"view.{what}_format": key}
        for what in TARGETS
        for key in TARGETS[what]
    ],
    "direct": [GOPHER | one.fields | {"view.direct": key, "update_with": key} for key, one in DIRECT.items()],
    "many_stocks": [{"view.stocks": "stock,tmax,weight\na,9,-1", "weights.then_nls": "2", "cv.lw_a": "0.1"}],
}


def texts(app):
    for element in app.main:
        proto = getattr(element, "proto", None)
        if proto is None or element.type == "code":
            continue
        for name in ("label", "help", "body", "options", "placeholder"):
            # The placeholder of a table shows the headers that it is to have.
            if name in proto.DESCRIPTOR.fields_by_name and (element.type, name) != (
                "text_area",
                "placeholder",
            ):
                text = str(getattr(proto, name)).replace("\\", "")
                yield html.unescape(re.sub(r"(?s)<style>.*</script>|<[^>]*>", " ", text))


@pytest.mark.parametrize("page", sorted(path.stem for path in PAGES.glob("*.py")))
def test_no_page_shows_a_code_name(opened, monkeypatch, page):
    monkeypatch.setattr(widgets, "section", lambda label, key, expanded=False: section(label, key, True))
    app, found = opened(page, {}), set()
    about_a_stock = page in ("estimate", "prior", "m_at_age", "export", "direct")
    for fields in [*(STATES.values() if about_a_stock else [GOPHER]), *FURTHER.get(page, ())]:
        app.session_state["fields"] = dict(fields)
        assert not app.run().exception
        found |= {
            text[max(0, code.start() - 50) : code.end() + 30]
            for text in texts(app)
            for code in CODE.finditer(text)
        }
    assert not found, "\n".join(sorted(found))
