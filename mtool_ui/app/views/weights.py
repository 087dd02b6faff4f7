"""The controls that shape a prior."""

import streamlit as st

from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import family_of
from mtool_core.priors.named import modifications
from mtool_core.priors.weighting import NMT_SD, members, weigh
from mtool_ui.app import form, state, widgets
from mtool_ui.app.views import named_priors

_WEIGHT_KEYS = ("weights.", "overlaps.", "family_weights.")


def show(sexes: list[Result]) -> None:
    in_use, choices = named_priors.chooser(), sexes[0].analysis.prior
    form.medians_on_a_phone()
    shaped = choices.method in ("mixture", "inverse-variance")
    if shaped and (in_use != "west_coast" or modifications(choices)):
        weights(sexes)
    spread(sexes, shaped)


def weights(sexes: list[Result]) -> None:
    """A field per member. Left empty it shows, and uses, the preset's weight."""
    choices = sexes[0].analysis.prior
    overlap = choices.method == "inverse-variance"
    names: dict[str, str] = {}
    presets: dict[str, float] = {}
    for result in reversed(sexes):
        names |= {row.id: row.name for row in result.estimates}
        weighting = weigh(result.block, choices)
        wanted = {*members(result.block, choices), *choices.weights}
        values = (weighting.preset_overlap if overlap else weighting.preset_weight)[0]
        for key, value in zip(weighting.evaluation.ids, values, strict=True):
            if key in names and (key in wanted or value):
                presets[key] = float(value)
    typed = [key for key in state.fields() if key.startswith(_WEIGHT_KEYS)]
    for key in (field.partition(".")[2] for field in typed if not field.startswith("family")):
        presets.setdefault(key, 0.0)

    st.subheader("Overlap weights" if overlap else "Weights")
    st.caption(
        SETTINGS["overlaps"].help
        if overlap
        else "Grey numbers are in force. Type over one to change it; 0 leaves it out. Only their ratios matter."
    )
    for key, value in presets.items():
        name = widgets.plain(name_of(key, sexes[0].block, sexes[0].stock))
        widgets.text(f"{'overlaps' if overlap else 'weights'}.{key}", name, placeholder=f"{value:.3g}")

    def add() -> None:
        state.update({f"weights.{st.session_state['add']}": "1"})
        st.session_state["add"] = None

    others = [key for key in names if key not in presets]
    st.selectbox(
        "Add an estimator",
        others,
        None,
        names.__getitem__,
        key="add",
        on_change=add,
        placeholder="Choose one",
    )
    with widgets.section("Weights by family", "families") as section:
        if section.open:
            st.caption(SETTINGS["family_weights"].help)
            for family in dict.fromkeys([*map(family_of, presets), *choices.family_weights]):
                widgets.text(f"family_weights.{family}", FAMILIES[family], placeholder="1")


def spread(sexes: list[Result], shaped: bool) -> None:
    with widgets.section("Spread and shape", "spread") as section:
        if section.open and shaped:
            nmt = sexes[0].analysis.prior.preset == "nmt"
            widgets.setting("sd", placeholder=f"{NMT_SD:g}" if nmt else "each estimator's own")
            widgets.setting("error")
        if section.open:
            widgets.setting("extra_sd", placeholder="0")
    with widgets.section("Uncertain inputs", "cv") as section:
        if section.open:
            st.caption(SETTINGS["cv"].help)
            for name in dict.fromkeys(
                [*(n for result in sexes for n in result.stock.values), *sexes[0].analysis.prior.cv]
            ):
                widgets.text(f"cv.{name}", f"CV of {name}", placeholder="0")
            widgets.setting("correlation", placeholder="0")
