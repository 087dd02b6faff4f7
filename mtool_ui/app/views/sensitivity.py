"""How the prior depends on the inputs."""

import math

import streamlit as st

from mtool_core.analysis.results import Result
from mtool_core.base.errors import join
from mtool_core.consequences import sensitivity
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.estimates import name_of
from mtool_core.inputs.life_history import INPUTS
from mtool_ui.app import widgets
from mtool_ui.figures.sensitivity import effects_figure

_CHANGES = {"10": "10%", "20": "20%", "50": "50%"}


def show(result: Result) -> None:
    """How the prior's median moves with each input, and which inputs would make the families agree."""
    _effects(result)
    if "tmax" in result.stock.values:
        st.markdown("**Over a range of maximum ages**")
        widgets.table(
            [
                {
                    "tmax (yr)": tmax,
                    "Median M (1/yr)": prior.median,
                    "2.5%": prior.q025,
                    "97.5%": prior.q975,
                    "Log SD": prior.sd_log,
                }
                for tmax, prior in sensitivity.over_tmax(result).items()
            ]
        )
    _agreements(result)


def _effects(result: Result) -> None:
    share = int(widgets.choice("view.change", "Change each input by", _CHANGES, "20")) / 100
    moving: dict[str, sensitivity.Effect] = {}
    median = result.prior.median
    without_effect, notes = [], []
    for effect in sensitivity.effects(result, share):
        name = (
            INPUTS[effect.name].term
            if effect.name in INPUTS
            else name_of(effect.name, result.block, result.stock)
        )
        if all(m is None or math.isclose(m, median) for m in (effect.lowered, effect.raised)):
            without_effect.append(name)
        else:
            moving[f"{name} ({len(moving) + 1})" if name in moving else name] = effect
        if effect.note:
            notes.append(f"A bar for {name} is left out: {effect.note}")
    if moving:
        widgets.chart(effects_figure(moving, median), "sensitivity")
    if without_effect:
        notes.insert(0, f"The median does not depend on {join(without_effect)}.")
    st.caption(widgets.message(" ".join(["One input changes at a time.", *notes])))


def _agreements(result: Result) -> None:
    st.markdown("**What would tmax or k have to be for the families to agree?**")
    rows = [
        {
            "Input": f"{name} ({INPUTS[name].unit})",
            "Families": f"{FAMILIES[family]} and {FAMILIES[agreement.family]}",
            "Given": agreement.given,
            "Needed": agreement.needed,
            "M there (1/yr)": agreement.m,
            "Note": agreement.note,
        }
        for name, family in sensitivity.OWN_FAMILY.items()
        for agreement in sensitivity.agreements(result, name)
    ]
    widgets.table(rows)
    st.caption(
        "Families are compared by their weighted geometric mean in the composite prior. "
        "If the needed value is far from the given one, that is a reason to check the input, not to replace it."
        if rows
        else "This needs tmax or k, and at least two families in the composite prior."
    )
