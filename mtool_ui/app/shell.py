"""What runs around every page: navigation, styles and the link in the address bar."""

from typing import Any

import streamlit as st

from mtool_ui.app import problems, state, widgets
from mtool_ui.app.views import named_priors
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
with st.container():
    st.html(
        f"<style>{asset('page.css')}</style><script>{asset('page.js')}</script>", unsafe_allow_javascript=True
    )
    widgets.messages(state.start())
    named_priors.offer_to_old_work()
try:
    with widgets.explained():
        page.run()
    problems.fill()
finally:
    state.write_link()
