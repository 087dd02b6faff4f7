"""A message's remedies as buttons. A button applies its remedy or, if a value is needed, leads to the field for it."""

import streamlit as st

from mtool_core.analysis.choices import READING
from mtool_core.analysis.fields import MALE
from mtool_core.base.errors import InputError, capitalized
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.life_history import INPUTS
from mtool_ui.app import males, state
from mtool_ui.app.widgets.display import plain
from mtool_ui.app.widgets.links import go_to_button, page_of
from mtool_ui.app.widgets.upload import Upload
from mtool_ui.paths import PAGES

OF_A_TABLE = {*READING, "layout", "stock_columns"}  # the options that act on an upload


def remedy_buttons(message: Notice | InputError, upload: Upload | None) -> bool:
    """Draw a button for each remedy that this page can offer, and return whether there are any."""
    upload = upload or _table_on_this_page()
    remedies = [remedy for remedy in message.remedies if upload or remedy.option not in OF_A_TABLE]
    if not remedies:
        return False
    with st.container(horizontal=True, gap="xsmall"):
        for remedy in remedies:
            label = plain(capitalized(remedy.action))
            key = f"remedy:{state.count_control('remedy')}"
            if upload and remedy.option in OF_A_TABLE:
                st.button(label, key, on_click=upload.apply, args=[remedy], wrap=True)
            elif remedy.is_complete:
                _apply_button(label, key, _field_of(remedy, message), remedy)
            else:
                go_to_button(label, _field_of(remedy, message), kind="secondary")
    return True


def _table_on_this_page() -> Upload | None:
    """The table whose controls this page shows, if there is just one."""
    tables = st.session_state["tables shown"]
    return tables[0] if len(tables) == 1 else None


def _field_of(remedy: Remedy, message: Notice | InputError) -> str:
    if remedy.key:
        return f"{remedy.option}.{remedy.key}"
    is_of_males = message.text.startswith("Males: ") and remedy.option in INPUTS
    return MALE + remedy.option if is_of_males else remedy.option


def _apply_button(label: str, key: str, field: str, remedy: Remedy) -> None:
    """A choice for fitting specimens has its effect on their own page, so the button also goes there."""
    text = remedy.value if isinstance(remedy.value, str) else exact(float(remedy.value or 0))
    clicked = st.button(label, key, on_click=lambda: state.update(males.changes(field, text)), wrap=True)
    if clicked and page_of(field) == "fish" and not state.has_control(field):
        st.switch_page(PAGES / "fish.py")
