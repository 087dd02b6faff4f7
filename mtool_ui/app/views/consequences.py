"""Why M matters: reference points per recruit, and the delta method."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import Result, results
from mtool_core.base.errors import InputError, join
from mtool_core.base.parsing import Bounds, brief
from mtool_core.consequences.delta import delta_method
from mtool_core.consequences.per_recruit import Cohort, cohorts
from mtool_core.inputs.life_history import INPUTS
from mtool_core.schedules.fish import typical_life
from mtool_ui.app import problems, state, stock, widgets
from mtool_ui.figures.learn import bars_figure, lines_figure, with_marks

_LEVELS = ("Low M (2.5%)", "Median M", "High M (97.5%)")
_CHARTS: dict[str, tuple[str, Callable[[Cohort, Any], Any]]] = {
    "yield": ("Yield per recruit / winf", Cohort.yield_at),
    "spawning": ("Spawning / unfished", Cohort.spawning_ratio),
}
_RATE, _RESULT, _VARIANCE = Bounds(1e-6, 100), Bounds(), Bounds(0)
# Each field's label and bounds, with MacCall's haddock biomass (Table 3 of Brodziak et al. 2011) as its default.
_DELTA_FIELDS = {
    "m_low": ("Low M (1/yr)", 0.18, _RATE),
    "result_low": ("Result at low M", 297518, _RESULT),
    "m_base": ("Base M (1/yr)", 0.20, _RATE),
    "result_base": ("Result at base M", 315975, _RESULT),
    "m_high": ("High M (1/yr)", 0.22, _RATE),
    "result_high": ("Result at high M", 336727, _RESULT),
    "variance_m": ("Variance of M", 0.01136, _VARIANCE),
    "variance": ("Result's variance", 3.942e9, _VARIANCE),
}


def per_recruit(pane: Any) -> None:
    """The lesson on how yield and spawning per recruit depend on M. Its chart goes to `pane`."""
    result = _stock()
    life = typical_life(result.block)
    with st.container(horizontal=True):
        shown = widgets.choice("view.per_recruit", "Chart", {"yield": "Yield", "spawning": "Spawning"})
        shape = widgets.choice("view.shape", "M", {"constant": "Constant", "age": "By age"})
    ratio = widgets.slider("ratio", "Target spawning ratio (%)", 10, 90, 40, 5) / 100
    # Capture starts at maturity or, if that is unknown, at a fifth of tmax, or else at age 1.
    usual = round(life.get("tm", life.get("tmax", 5) / 5), 2)
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        capture = widgets.number("capture", "Age at first capture (yr)", usual, INPUTS["age"].bounds)
        widgets.setting("plus_group")
    st.caption(
        "Yield peaks at Fmax. At F0.1 it rises a tenth as steeply as at the start. "
        f"F{ratio:.0%} leaves {ratio:.0%} of the unfished spawning per recruit. A dash means that there is no such F."
    )
    if capture is not None:
        with pane, widgets.explained(result.prefix):
            _reference_points(result, cohorts(result, shape == "age", capture), ratio, shown)


def _stock() -> Result:
    """The user's stock, or an example if that cannot serve."""
    sexes = state.sexes()
    result = sexes[-1 if state.fields().get("view.sex") == "male" else 0]
    try:
        cohorts(result, False, 1)
    except InputError as error:
        example = EXAMPLES["gopher"]
        why = (
            f"Your stock cannot be used yet. {error.text}"
            if stock.is_given()
            else "Enter your own on the Estimate page."
        )
        st.caption(widgets.message(f"The stock is {example.name.lower()}. {why}"))
        return results(replace(from_fields(example.fields), per_recruit=state.analysis().per_recruit))[0]
    st.caption(widgets.plain(f"The stock is {state.analysis().name or 'yours, from the Estimate page'}."))
    problems.keep_a_place()
    if len(sexes) > 1:
        widgets.choice(
            "view.sex", "Sex", {"female": "Females", "male": "Males"}, label_visibility="collapsed"
        )
    return result


def _reference_points(result: Result, at_each_level: list[Cohort], ratio: float, shown: str) -> None:
    final = result.final
    levels = dict(zip(_LEVELS, at_each_level, strict=True))
    points = {name: cohort.reference_points(ratio) for name, cohort in levels.items()}
    names = list(points["Median M"])
    heading = f"{result.prefix}Rate (1/yr)"
    f = np.linspace(0, 5 * final.median, 100)
    title, per_recruit_at = _CHARTS[shown]
    lines = {level: per_recruit_at(cohort, f) for level, cohort in levels.items()}
    marks: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    for name in names:
        for level, cohort in levels.items():
            reference_f = points[level][name]
            if reference_f and reference_f <= f[-1]:  # it exists, and lies on the chart
                marks[name].append((reference_f, per_recruit_at(cohort, reference_f)))
    figure = with_marks(lines_figure(f, lines, "Fishing mortality, F (1/yr)", title), marks)
    widgets.chart(figure.update_layout(height=290), shown + result.sex)
    widgets.table(
        [{heading: "M"} | dict(zip(_LEVELS, (final.q025, final.median, final.q975), strict=True))]
        + [{heading: name} | {level: points[level][name] for level in levels} for name in names]
    )
    widgets.messages(text.after(result.prefix) for text in final.cautions)


def delta(pane: Any) -> None:
    """The lesson on how much of a result's variance comes from M. Its chart goes to `pane`."""
    typed = _delta_fields()
    with pane, widgets.explained():
        values = {key: value for key, value in typed.items() if value is not None}
        if len(values) < len(typed):
            raise InputError("Correct the marked field to see the result.")
        _say_what_is_haddock()
        m = [values["m_low"], values["m_base"], values["m_high"]]
        outcomes = [values["result_low"], values["result_base"], values["result_high"]]
        variance = delta_method(m, outcomes, values["variance_m"], values["variance"])
        with st.container(horizontal=True):
            st.metric("CV with M fixed", f"{variance.base_cv:.3f}")
            st.metric("Total CV", f"{variance.total_cv:.3f}")
            st.metric("Share of the variance from M", f"{variance.share_from_m:.0%}")
        shares = {"Reported": 100 * (1 - variance.share_from_m), "From M": 100 * variance.share_from_m}
        widgets.chart(bars_figure(shares, "Share of the variance (%)", xaxis={"range": [0, 100]}), "delta")


def _delta_fields() -> dict[str, float | None]:
    typed: dict[str, float | None] = {}
    keys = list(_DELTA_FIELDS)
    for pair in zip(keys[::2], keys[1::2], strict=True):
        with st.container(horizontal=True, wrap=False):
            typed |= {key: widgets.number(key, *_DELTA_FIELDS[key]) for key in pair}
    st.caption("For the result's variance, use the value from an assessment run in which M is fixed.")
    for result in state.sexes():
        prior = result.prior_if_any
        if prior:
            st.caption(f"{result.prefix}Your prior's variance of M is {brief(prior.sd**2)}.")
    return typed


def _say_what_is_haddock() -> None:
    empty = [
        label
        for key, (label, _, _) in _DELTA_FIELDS.items()
        if not state.fields().get(state.VIEW + key, "").strip()
    ]
    if len(empty) == len(_DELTA_FIELDS):
        st.caption("The grey numbers are MacCall's haddock biomass. Type over them with your own.")
    elif empty:
        widgets.messages(
            [
                "This answer is not yet for your stock. These fields are empty, so mtool fills them from its haddock example: "
                f"{join(empty)}."
            ]
        )
