"""Links from a message to the fields that it is about. page.js moves the focus once the field is drawn."""

import re
from collections.abc import Iterable
from typing import Literal

import streamlit as st

from mtool_core.analysis.fields import MALE
from mtool_core.analysis.record import GROUPS, SETTINGS
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.settings import Table, settings_of
from mtool_core.direct.records import RECORDS
from mtool_core.inputs.life_history import COMMON, INPUTS
from mtool_ui.app import state
from mtool_ui.paths import PAGES

_PAGES = {
    "prior": "prior",
    "curve": "m_at_age",
    "direct": "direct",
    "export": "export",
    "specimens": "fish",
    "assessment": "export",
}
_PAGE_OF = {name: page for group, page in _PAGES.items() for name in settings_of(GROUPS[group])}
_PAGE_OF["specimens"] = "fish"
# Errors carry no field, but name inputs by their symbols and a few settings by these words.
_SYMBOL = re.compile(r"\b(tmax|linf|k|t0|tm|lm|lmax)\b")
_PHRASES = {
    "the years": "years",
    "ages to scale over": "scale_ages",
    "smallest length": "min_length",
    "reference age": "scale_age",
}
_NOTHING_TO_CHANGE = ("reading", "placed", "rough", "posterior", "saved")
_MOST_LINKS = 4


def fields_of(message: object) -> list[str]:
    """The keys of the fields that a message or an error is about."""
    if not isinstance(message, Notice):
        text = message.text if isinstance(message, InputError) else str(message)
        return [*_SYMBOL.findall(text), *(key for words, key in _PHRASES.items() if words in text)]
    if message.kind in _NOTHING_TO_CHANGE:
        return []
    of_males = message.startswith("Males: ") and message.field in INPUTS
    return [MALE + message.field if of_males else message.field]


def _label(key: str) -> str:
    """What a link calls this field, or "" if the field gets no link."""
    name = key.removeprefix(MALE)
    if name in INPUTS:
        return INPUTS[name].meaning + (" of males" if name != key else "")
    setting = key.partition(".")[0]
    if setting not in _PAGE_OF or setting in ("fits", "specimens", "defaults"):
        return ""
    in_sight = isinstance(SETTINGS[setting].kind, Table) and state.has_control(key)
    return "" if in_sight else SETTINGS[setting].label


def _unfold(key: str) -> None:
    """Open the folds that hide the control of this field."""
    item = INPUTS.get(key.removeprefix(MALE))
    if item:
        st.session_state["section:inputs"] = True
        if item.group != COMMON:
            st.session_state["section:more inputs"] = True
    for method, record in RECORDS.items():
        if key in record.settings:
            st.session_state[f"section:more:{method}"] = True


def links(messages: Iterable[object]) -> None:
    """A row of buttons that lead to the fields that these messages are about."""
    mentioned = dict.fromkeys(key for message in messages for key in fields_of(message))
    keys = [key for key in mentioned if _label(key)]
    if not keys:
        return
    with st.container(horizontal=True):
        for key in keys[:_MOST_LINKS]:
            go_to_button(f"Go to: {_label(key)}", key)


def go_to_button(label: str, key: str, kind: Literal["secondary", "tertiary"] = "tertiary") -> None:
    """A button that leads to the control of a field, on this page or another."""
    is_on_this_page = state.has_control(key) or (key.removeprefix(MALE) in INPUTS and state.has_form())
    name = f"goto{state.count_control('goto')}:{key}"
    clicked = st.button(label, name, on_click=_unfold, args=[key], type=kind, wrap=True)
    if clicked and not is_on_this_page:
        st.switch_page(PAGES / f"{page_of(key)}.py")


def page_of(key: str) -> str:
    """The page that has the control of a field."""
    return _PAGE_OF.get(key.partition(".")[0], "estimate")
