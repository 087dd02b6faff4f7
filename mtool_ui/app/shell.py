"""What runs around every page: navigation, styles and the link in the address bar."""

from typing import Any

import streamlit as st

from mtool_ui.app import bar, history, problems, state, widgets
from mtool_ui.app.views import named_priors, ss3
from mtool_ui.app.widgets.component import asset
from mtool_ui.paths import PAGES

# The main path stands in the bar, in its order. The other pages are in menus.
MENUS = {
    "": {"estimate": "Estimate", "prior": "Prior", "m_at_age": "M at age", "export": "Export"},
    "Your data": {"fish": "From fish", "direct": "Direct estimates", "many_stocks": "Many stocks"},
    "Background": {"learn": "Learn", "evidence": "Evidence", "methods": "Methods"},
}


def _pages(titles: dict[str, str]) -> list[Any]:
    return [
        st.Page(PAGES / f"{name}.py", title=title, default=name == "estimate")
        for name, title in titles.items()
    ]


st.set_page_config(page_title="mtool: natural mortality", page_icon=asset("icon.svg"), layout="wide")
st.logo(asset("logo.svg"))
page = st.navigation({menu: _pages(titles) for menu, titles in MENUS.items()}, position="top")
scripts = asset("page.js") + asset("fewer_renders.js")
st.html(f"<style>{asset('page.css')}</style><script>{scripts}</script>", unsafe_allow_javascript=True)
in_force = st.container(horizontal=True, key="bar")
with st.container():
    widgets.messages(state.start())
    ss3.say_if_lost()
    named_priors.offer_to_old_work()
try:
    with widgets.explained():
        page.run()
    problems.fill()
    history.record()
    with in_force:  # last, because the page may have changed what is in force
        bar.show()
finally:
    state.write_link()
