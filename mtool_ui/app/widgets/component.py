"""mtool's own Streamlit components. Each is one file of plain JavaScript in assets/, styled by assets/page.css."""

import base64
from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from mtool_core.base.arrays import Array
from mtool_ui.paths import ASSETS


@cache
def asset(name: str) -> str:
    """The text of a file in assets/."""
    return (ASSETS / name).read_text(encoding="utf-8")


def packed(values: Array) -> dict[str, str]:
    """An array in plotly's binary form. It is a quarter as long as its digits, and precise enough for a chart."""
    return {"dtype": "f4", "bdata": base64.b64encode(values.astype("<f4").tobytes()).decode()}


def component(
    name: str, key: str, data: dict[str, Any], on_edit: Callable[[Any], None] | None = None
) -> None:
    """Draw the component of assets/NAME.js with this data. `on_edit` gets what it sends as its trigger `edit`.

    The script must put the data on the page as text, and never as markup, because it holds users' words.
    """
    mount = st.components.v2.component(f"mtool_{name}", js=asset(f"{name}.js"), isolate_styles=False)
    if on_edit:
        mount(key=key, data=data, on_edit_change=lambda: on_edit(st.session_state[key]["edit"]))
    else:
        mount(key=key, data=data)
