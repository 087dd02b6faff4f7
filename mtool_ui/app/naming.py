"""The fields that name the species."""

import streamlit as st

from mtool_core.inputs.life_history import TAXONOMY
from mtool_core.sources import fishlife, names
from mtool_core.sources.animals import ANIMALS
from mtool_core.sources.datasets import FISHLIFE
from mtool_ui.app import state, widgets
from mtool_ui.app.widgets.installer import installer

MORE = "Kind of animal and FishLife"


def species(no_effect: str) -> None:
    """The name, with what it was taken for, or the names that it may have meant."""
    with st.container(gap=None):
        typed = widgets.text("species", "Scientific or common name", help=f"Optional. {names.CREDIT}")
        if not typed.strip():
            return
        fish = names.find(typed)
        if fish:
            family = f", family {fish.family}" if fish.genus else ""
            st.caption(widgets.plain(f"{fish.label}{family}. {no_effect}"))
            return
        suggestions = state.sexes()[0].suggestions
        if suggestions:
            st.caption("Did you mean:")
            with st.container(gap="xsmall"):
                for name in suggestions:
                    _suggestion(name)
        elif no_effect:
            st.caption(no_effect)


def _suggestion(name: str) -> None:
    fish = names.find(name)
    label = widgets.plain(fish.label if fish else name)
    st.button(label, on_click=state.update, args=[{"species": name}], width="stretch", wrap=True)


def more() -> None:
    """The stock's family and order, the kind of animal, and the use of FishLife."""
    for name in ("family", "order"):
        widgets.text(name, TAXONOMY[name], help="For a fish whose name mtool does not know.")
    widgets.setting("animal")
    if not state.analysis().animal:
        animal = state.sexes()[0].block.animal()
        if animal:
            st.caption(f"By its name, one of the {ANIMALS[animal]}.")
    if fishlife.problem():
        installer(FISHLIFE)
    else:
        widgets.setting("borrow")
        st.caption(FISHLIFE.credit)
