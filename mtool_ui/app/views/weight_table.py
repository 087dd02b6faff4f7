"""The table of weights. assets/weight_table.js draws it, and redraws the density while a slider is dragged."""

from typing import Any

import numpy as np
import streamlit as st

from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.base.parsing import brief
from mtool_core.base.settings import Setting
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import family_of
from mtool_core.priors.candidates import Candidates, candidates, preset_weights
from mtool_core.priors.named import named_key
from mtool_ui.app import state, widgets
from mtool_ui.app.views.priors import in_detail
from mtool_ui.app.widgets.component import component, packed
from mtool_ui.figures.base import FAMILY_COLOURS
from mtool_ui.figures.priors import end_of_axis

_POINTS = 140  # along the axis of M, in each density that is sent
_LAST_EDIT = "weights:last edit"


def _setting() -> Setting:
    return SETTINGS["overlaps" if state.analysis().prior.method == "inverse-variance" else "weights"]


def _shown_weights(sexes: list[Result]) -> dict[str, str]:
    """The weight of every member as the table shows it. Where the sexes' presets differ, it is the first sex's."""
    weights: dict[str, str] = {}
    for result in reversed(sexes):
        presets = preset_weights(result.block, result.analysis.prior)
        weights |= {key: f"{weight:.3g}" for key, weight in presets.items()}
    setting = _setting()
    for field, text in state.fields().items():
        name, _, key = field.partition(".")
        if name == setting.name:
            weights[key] = text
        elif name in ("weights", "overlaps"):
            weights.setdefault(key, "0")
    return weights


def _fix_weights() -> None:
    """Write every weight into its field, so that none follows the preset any more. The NMT's weights never move."""
    if state.analysis().prior.preset != "nmt":
        name, weights = _setting().name, _shown_weights(in_detail(state.sexes()))
        state.update({f"{name}.{key}": text for key, text in weights.items()})


def keep_for_a_new_cv() -> None:
    """The preset weights each estimator by its SD, so a new CV would move the weights."""
    if named_key(state.analysis().prior) == "composite":
        _fix_weights()


def _take(edit: dict[str, Any]) -> None:
    """Take the weights that the user has set in the browser. An empty one is 0."""
    _fix_weights()
    state.update({f"{_setting().name}.{key}": text.strip() or "0" for key, text in edit["weights"].items()})
    st.session_state[_LAST_EDIT] = edit["number"]


def show(sexes: list[Result]) -> list[str]:
    """Draw the table for the first of these sexes. Returns the ids of the members."""
    result, setting = sexes[0], _setting()
    weights = _shown_weights(sexes)
    found = candidates(result.block, result.analysis.prior)
    if not weights and not found.ids:
        return []
    rows = _rows(result, found, weights)
    data = {
        "label": setting.label,
        "prior": named_key(result.analysis.prior),
        "rows": rows,
        "lastEdit": st.session_state.get(_LAST_EDIT, 0),
    }
    component("weight_table", "weights", data | _densities(result, found), _take)
    with st.container(gap="xsmall"):
        for row in rows:
            if row["isMember"]:
                field = f"{setting.name}.{row['id']}"
                state.count_control(field)
                widgets.problem(field, f"{setting.label} of {row['name']}")
        if setting.name == "overlaps":
            st.caption(setting.help)
    return list(weights)


def _rows(result: Result, found: Candidates, weights: dict[str, str]) -> list[dict[str, Any]]:
    """A row for each member and each other estimator that suits this animal, in the order of the families."""
    intervals = dict(zip(found.ids, found.intervals().tolist(), strict=True)) if found.ids else {}
    shares = dict.fromkeys(weights, 0.0)
    for part in result.prior.components if result.prior_if_any else []:
        shares[part.id] = shares.get(part.id, 0) + part.weight
    choices, set_apart = result.analysis.prior, result.estimates.set_apart
    typed = getattr(choices, _setting().name)
    keys = dict.fromkeys([*weights, *(key for key in found.ids if key not in set_apart)])
    families = list(FAMILIES)
    rows = []
    for key in sorted(keys, key=lambda key: families.index(family_of(key))):
        family = family_of(key)
        rows.append(
            {
                "id": key,
                "name": name_of(key, result.block, result.stock),
                "family": family,
                "familyName": FAMILIES[family],
                "colour": FAMILY_COLOURS[family],
                "m": _with_interval(*intervals[key]) if key in intervals else "No value",
                "isMember": key in weights,
                "text": weights.get(key, "0"),
                "weight": typed.get(key, _number_in(weights.get(key, "0"))),
                "familyWeight": choices.family_weights.get(family, 1),
                "share": f"{shares[key]:.1%}" if shares.get(key) else "–",
            }
        )
    return rows


def _with_interval(low: float, median: float, high: float) -> str:
    return f"{brief(median)} ({brief(low)}–{brief(high)})"


def _number_in(text: str) -> float:
    """A preset's weight. A typed weight that was refused also comes here, and puts its slider at 0."""
    try:
        return float(text) if 0 <= float(text) < np.inf else 0
    except ValueError:
        return 0


def _densities(result: Result, found: Candidates) -> dict[str, Any]:
    """Each estimator's density along the chart's axis. Only a mixture of densities can be summed in the browser."""
    if result.analysis.prior.method != "mixture" or not result.prior_if_any or found.has_points:
        return {}
    m = np.linspace(0, end_of_axis(result.prior), _POINTS)
    return {"m": packed(m), "densities": dict(zip(found.ids, map(packed, found.densities(m)), strict=True))}
