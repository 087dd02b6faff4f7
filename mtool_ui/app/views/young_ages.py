"""The ways to tame M at the youngest ages, offered beside the warning that it explodes."""

from collections.abc import Iterable

import streamlit as st

from mtool_core.analysis.results import Result
from mtool_core.base.notices import is_kind
from mtool_core.schedules import caveats
from mtool_ui.app import state


def remedies(warnings: Iterable[str], sexes: list[Result], from_age_0: bool = False) -> None:
    """`from_age_0` is for a file that holds age 0 whichever ages are chosen."""
    explodes = any(is_kind(text, "young") for text in warnings)
    if not explodes and not any(caveats.starts_before_growth(result.schedule) for result in sexes):
        return
    found = [
        caveats.remedies(r.schedule) for r in sexes if "t0" in r.schedule.typical and r.schedule.axis == "age"
    ]
    spans = [remedy.ages for remedy in found if remedy.ages]
    length = max((remedy.min_length or 0 for remedy in found), default=0)
    with st.container(horizontal=True):
        if spans and not from_age_0:
            first, last = map(max, zip(*spans, strict=True))
            st.button(
                f"Start at age {first:g}", on_click=state.update, args=[{"ages": f"{first:g}-{last:g}"}]
            )
        if length > (state.analysis().curve.min_length or 0):
            st.button(
                f"Hold M level below {length:g} cm",
                on_click=state.update,
                args=[{"min_length": f"{length:g}"}],
            )
