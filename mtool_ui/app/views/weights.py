"""The controls that shape a prior."""

import streamlit as st

from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.evaluation import family_of
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors.named import modifications
from mtool_core.priors.weighting import NMT_SD
from mtool_ui.app import widgets
from mtool_ui.app.views import named_priors, weight_table
from mtool_ui.app.views.priors import in_detail


def show(sexes: list[Result]) -> None:
    """The choice of a named prior, and the weights and uncertainties that change it."""
    in_use, choices = named_priors.chooser(), sexes[0].analysis.prior
    with st.container():
        if len(sexes) > 1:
            widgets.choice("view.sex", "Show the details for", {"female": "Females", "male": "Males"})
    weighted: list[str] = []
    if choices.method in ("mixture", "inverse-variance"):
        with st.container(horizontal=True, wrap=False):
            widgets.setting(
                "sd", placeholder=_cv_in_force(sexes), before_change=weight_table.keep_for_a_new_cv
            )
            widgets.setting("error")
        if in_use != "west_coast" or modifications(choices):
            weighted = weight_table.show(in_detail(sexes))
    with st.container():  # under the table, which must not move when the first weight is changed
        named_priors.modified()
    title = "Weights by family, and more uncertainty" if weighted else "More uncertainty"
    with widgets.section(title, "more choices") as fold:
        if fold.open and weighted:
            _families(sexes, weighted)
        if fold.open:
            _uncertainty(sexes)


def _cv_in_force(sexes: list[Result]) -> str:
    choices = sexes[0].analysis.prior
    if choices.preset == "nmt":
        return f"{NMT_SD:g}"
    priors = [result.prior for result in sexes if result.prior_if_any]
    spreads = {f"{part.sd_log:.3g}" for prior in priors for part in prior.components}
    return (
        spreads.pop() if len(spreads) == 1 and not (choices.extra_sd or choices.cv) else "Each method's own"
    )


def _families(sexes: list[Result], weighted: list[str]) -> None:
    st.caption(f"**Weights by family.** {SETTINGS['family_weights'].help}")
    for family in dict.fromkeys([*map(family_of, weighted), *sexes[0].analysis.prior.family_weights]):
        widgets.text(f"family_weights.{family}", FAMILIES[family], placeholder="1")


def _uncertainty(sexes: list[Result]) -> None:
    widgets.setting("extra_sd", placeholder="0")
    st.caption(f"**Uncertain inputs.** {SETTINGS['cv'].help}")
    given = [name for result in sexes for name in result.stock.values]
    for name in dict.fromkeys([*given, *sexes[0].analysis.prior.cv]):
        widgets.text(f"cv.{name}", f"CV of {INPUTS[name].term}", placeholder="0")
    widgets.setting("correlation", placeholder="0")
