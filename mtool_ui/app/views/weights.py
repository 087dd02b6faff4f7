"""The controls that shape a prior."""

import html
from collections.abc import Mapping

import streamlit as st

from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.base.parsing import brief
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import family_of
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors.named import modifications
from mtool_core.priors.weighting import NMT_SD, members, weigh
from mtool_ui.app import state, widgets
from mtool_ui.app.views import named_priors
from mtool_ui.app.views.priors import in_detail

_HEADINGS = ("Method", "M (1/yr)", "Weight", "Share")


def show(sexes: list[Result]) -> None:
    """The choice of a named prior, and the weights and uncertainties that change it."""
    in_use, choices = named_priors.chooser(), sexes[0].analysis.prior
    with st.container():
        if len(sexes) > 1:
            widgets.choice("view.sex", "Show the details for", {"female": "Females", "male": "Males"})
    presets = {}
    if choices.method in ("mixture", "inverse-variance"):
        with st.container(horizontal=True, wrap=False):
            widgets.setting("sd", placeholder=_cv_in_force(sexes))
            widgets.setting("error")
        if in_use != "west_coast" or modifications(choices):
            presets = _weights(in_detail(sexes))
    with widgets.section(
        "More methods and choices" if presets else "More uncertainty", "more choices"
    ) as fold:
        if fold.open and presets:
            _add_and_families(sexes, presets)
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


def _presets(sexes: list[Result], overlap: bool) -> dict[str, float]:
    """The weight that is in force where none is typed, for every member. Where the sexes differ, it is the first sex's."""
    choices = sexes[0].analysis.prior
    presets = {}
    for result in reversed(sexes):
        weighting = weigh(result.block, choices)
        valued = {row.id for row in result.estimates}
        wanted = {*members(result.block, choices), *choices.weights}
        values = (weighting.preset_overlap if overlap else weighting.preset_weight)[0]
        for key, value in zip(weighting.evaluation.ids, values, strict=True):
            if key in valued and (key in wanted or value):
                presets[key] = float(value)
    typed = [key.partition(".")[2] for key in state.fields() if key.startswith(("weights.", "overlaps."))]
    return presets | {key: 0.0 for key in typed if key not in presets}


def _weights(sexes: list[Result]) -> dict[str, float]:
    """One table, with a field in each row. Left empty a field shows, and uses, the preset's weight."""
    result = sexes[0]
    overlap = result.analysis.prior.method == "inverse-variance"
    setting = SETTINGS["overlaps" if overlap else "weights"]
    presets = _presets(sexes, overlap)
    if not presets:
        return {}
    names = {key: name_of(key, result.block, result.stock) for key in presets}
    with st.container(key="weights"):
        st.html(_table(result, names))
        for key, value in presets.items():
            label = f"{setting.label} of {widgets.plain(names[key])}"
            widgets.field(
                f"{setting.name}.{key}", label, placeholder=f"{value:.3g}", label_visibility="collapsed"
            )
    with st.container(gap="xsmall"):
        for key, name in names.items():
            widgets.problem(f"{setting.name}.{key}", f"{setting.label} of {name}")
        st.caption(
            f"Grey weights are used until you type over them. {setting.help}"
            if overlap
            else "Grey weights are used until you type over them. 0 leaves a method out; only ratios matter."
        )
    return presets


def _table(result: Result, names: Mapping[str, str]) -> str:
    """Each cell is placed by hand on the grid of assets/page.css, and the weights' cells are left to the fields."""
    parts = result.prior.components if result.prior_if_any else []
    lines = [_row(1, ["th"] * 4, _HEADINGS)]
    for number, (key, name) in enumerate(names.items(), 2):
        values = sorted(row.m for row in result.estimates if row.id == key)
        share = sum(part.weight for part in parts if part.id == key)
        lines.append(
            _row(
                number, ["th", "td", "td", "td"], (name, _range(values), "", f"{share:.1%}" if share else "–")
            )
        )
    return f"<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>"


def _range(values: list[float]) -> str:
    """The first and last of these sorted values, or one of them if they read the same."""
    if not values:
        return "–"
    low, high = brief(values[0]), brief(values[-1])
    return low if low == high else f"{low}–{high}"


def _row(number: int, tags: list[str], texts: tuple[str, ...]) -> str:
    cells = (
        f'<{tag} style="grid-area: {number} / {column}">{html.escape(text)}</{tag}>'
        for column, (tag, text) in enumerate(zip(tags, texts, strict=True), 1)
    )
    return f"<tr>{''.join(cells)}</tr>"


def _add_and_families(sexes: list[Result], presets: Mapping[str, float]) -> None:
    def add() -> None:
        state.update({f"weights.{st.session_state['add']}": "1"})
        st.session_state["add"] = None

    names = {row.id: row.name for result in sexes for row in result.estimates if row.id not in presets}
    st.selectbox(
        "Add a method", names, None, names.__getitem__, key="add", on_change=add, placeholder="Choose one"
    )
    st.caption(f"**Weights by family.** {SETTINGS['family_weights'].help}")
    for family in dict.fromkeys([*map(family_of, presets), *sexes[0].analysis.prior.family_weights]):
        widgets.text(f"family_weights.{family}", FAMILIES[family], placeholder="1")


def _uncertainty(sexes: list[Result]) -> None:
    widgets.setting("extra_sd", placeholder="0")
    st.caption(f"**Uncertain inputs.** {SETTINGS['cv'].help}")
    given = [name for result in sexes for name in result.stock.values]
    for name in dict.fromkeys([*given, *sexes[0].analysis.prior.cv]):
        widgets.text(f"cv.{name}", f"CV of {INPUTS[name].term}", placeholder="0")
    widgets.setting("correlation", placeholder="0")
