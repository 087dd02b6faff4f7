"""Short lessons, each reachable by link."""

import streamlit as st

from mtool_ui.app import state, widgets
from mtool_ui.app.views.lessons import LESSONS, TEXTS

st.title("Learn")
titles = {key: text["title"] for key, text in TEXTS.items()}
key = widgets.choice("view.lesson", "Lesson", titles, listed=True, label_visibility="collapsed")
st.subheader(TEXTS[key]["question"])
st.write(TEXTS[key]["hint"])
with st.container(), widgets.explained():
    LESSONS[key]()
st.success(f"**Take-away.** {TEXTS[key]['take_away']}")
if later := list(titles)[list(titles).index(key) + 1 :]:
    st.button(
        f"Next: {titles[later[0]]}", key="next", on_click=state.update, args=[{"view.lesson": later[0]}]
    )
