"""What runs around every page: navigation, styles and the link in the address bar."""

import streamlit as st

from mtool_ui.app import form, state, widgets
from mtool_ui.app.views import named_priors
from mtool_ui.paths import ASSETS, PAGES

TITLES = {
    "estimate": "Estimate",
    "fish": "From fish",
    "prior": "Prior",
    "m_at_age": "M at age",
    "direct": "Direct estimates",
    "many_stocks": "Many stocks",
    "export": "Export",
    "evidence": "Evidence",
    "learn": "Learn",
    "methods": "Methods",
}

icon = (ASSETS / "icon.svg").read_text(encoding="utf-8")
st.set_page_config(page_title="mtool: natural mortality", page_icon=icon, layout="wide")
pages = [
    st.Page(PAGES / f"{name}.py", title=title, default=name == "estimate") for name, title in TITLES.items()
]
page = st.navigation(pages, position="top")
st.html((ASSETS / "page.html").read_text(encoding="utf-8"), unsafe_allow_javascript=True)
with st.container():
    widgets.warnings(state.start())
    named_priors.offer_to_old_work()
try:
    with widgets.explained():
        page.run()
    form.list_problems()
finally:
    state.write_link()
