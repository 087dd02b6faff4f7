"""Bad fields whose controls are folded away or on another page. Results never appear without a word on them."""

from collections.abc import Iterable

import streamlit as st

from mtool_core.analysis.fields import MALE
from mtool_core.analysis.record import SETTINGS
from mtool_core.base.errors import counted
from mtool_ui.app import males, state, widgets
from mtool_ui.wording.controls import field_name


def keep_a_place(apart: tuple[str, ...] = ()) -> None:
    """Keep a place for the errors of all fields but those in `apart`. `fill` fills it once the page's controls are known."""
    st.session_state["problems"] = (st.container(), apart)


def fill() -> None:
    """Show, in the place that was kept, the error of each bad field that has no control on the page."""
    place, apart = st.session_state.pop("problems", (None, ()))
    hidden = [
        key
        for key in state.problems()
        if not state.has_control(key) and key.removeprefix(MALE) not in apart and not males.is_copy(key)
    ]
    if place and hidden:
        place.error(
            "Left out of the results below:\n\n" + "\n\n".join(map(widgets.message, described(hidden)))
        )
        with place:
            widgets.links(state.problems()[key] for key in hidden)


def described(keys: Iterable[str]) -> list[str]:
    """The messages of these bad fields, with each setting called what its control calls it."""
    texts = []
    for key in keys:
        text = state.problems()[key].text
        if key.partition(".")[0] in SETTINGS and text.startswith(f"{key}: "):
            text = field_name(key) + text.removeprefix(key)
        texts.append(text)
    return list(dict.fromkeys(texts))


def beside_a_download() -> None:
    """Say, beside a download button, what was copied or left out in making the file."""
    if males.share_tmax():
        st.info("The males' maximum age is a copy of the females'. Type their own if you have it.")
    count = len(state.problems())
    if count:
        st.error(f"This file is made without {counted(count, 'bad value')}. See the message in red.")
