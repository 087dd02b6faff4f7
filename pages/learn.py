"""Short lessons, each reachable by link. Each fits a screen 720 pixels high."""

import streamlit as st

from mtool_ui.app import state, widgets
from mtool_ui.app.views.lessons import LESSONS, TEXTS, take_away, take_away_switch

titles = {key: f"{number}. {text['title']}" for number, (key, text) in enumerate(TEXTS.items(), 1)}
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Learn", anchor=False, width="content")
    key = widgets.choice("view.lesson", "Lesson", titles, label_visibility="collapsed", width=290)
    keys = list(titles)
    later = keys[keys.index(key) + 1 :]
    if later:
        st.button(
            f"Next: {TEXTS[later[0]]['title']}", on_click=state.update, args=[{"view.lesson": later[0]}]
        )
    take_away_switch()
widgets.subheading(TEXTS[key]["question"])
with st.container(key="lesson"):
    controls, results = widgets.panes(results_first=True)
    controls.markdown(TEXTS[key]["hint"])
    with controls, widgets.explained():
        LESSONS[key](results)
take_away(key)
