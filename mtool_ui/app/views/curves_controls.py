"""The controls of the M at age page."""

import streamlit as st

from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import brief
from mtool_core.schedules.choices import OWN
from mtool_core.schedules.models import FITTABLE, MODELS, CurveModel
from mtool_core.schedules.scaling import ANCHORS
from mtool_ui.app import state, widgets
from mtool_ui.wording.notation import notation


def show(sexes: list[Result]) -> None:
    """The choice of models, their classes of age or length, their scaling and their parameters."""
    choices, item = state.analysis().curve, SETTINGS["model"]
    widgets.many(
        "model", item.label, {key: model.name for key, model in MODELS.items()}, item.default, help=item.help
    )
    if len(choices.model) > 1:
        widgets.setting("mean")
    with st.container(horizontal=True, wrap=False):
        if widgets.setting("axis") == "length":
            widgets.setting("lengths")
        else:
            widgets.setting("ages", placeholder="0 to tmax")
    widgets.setting("min_length", placeholder="None")
    _scaling(sexes)
    with widgets.section("Timing and step", "timing") as section:
        if section.open:
            widgets.setting("timing")
            widgets.setting("step")
    _model_parameters(sexes)


def _model_parameters(sexes: list[Result]) -> None:
    """A fold for the parameters of each chosen model, and of the model that they are fitted to."""
    shown = list(state.analysis().curve.model)
    if any(key in FITTABLE for key in shown):
        source = widgets.setting("fit_to")
        if source == OWN:
            widgets.setting("own_curve", placeholder="age,m\n1,0.62\n2,0.41")
        shown.append(source)
    for key in dict.fromkeys(shown):
        if key in MODELS and MODELS[key].parameters:
            _parameter_fold(MODELS[key], sexes)
    for key in state.fields():  # a link or saved file may set a parameter for every model at once
        if key.startswith("params.") and key.count(".") == 1:
            widgets.setting(key, widgets.plain(f"{key.removeprefix('params.')}, in every model"))


def _parameter_fold(model: CurveModel, sexes: list[Result]) -> None:
    """It starts open if the user must give a value."""
    needs_a_value = not all(
        parameter.default or parameter.optional for parameter in model.parameters.values()
    )
    with widgets.section(f"Parameters: {model.name}", f"parameters.{model.id}", needs_a_value) as section:
        if section.open:
            _parameters(model, sexes)


def _in_force(result: Result) -> str:
    try:
        return f"{brief(result.final.median)}, the {result.final.kind}'s median"
    except InputError:
        return "The prior's median"


def _scaling(sexes: list[Result]) -> None:
    choices = state.analysis().curve
    widgets.setting("target_m", placeholder=_in_force(sexes[0]))
    if len(sexes) > 1:
        usual = brief(choices.target_m) if choices.target_m else _in_force(sexes[1])
        widgets.setting("male_target_m", placeholder=usual)
    _anchors()
    if choices.scale_all or not all(MODELS[key].relative for key in choices.model):
        widgets.setting("scale_all")


def _anchors() -> None:
    """The fields that say where the curve is scaled. Once one of them has a value, the empty ones are hidden."""
    usual, *others = ANCHORS
    given = [name for name in ANCHORS if name in state.fields()]
    for name in given or [usual]:
        widgets.setting(name, placeholder="Maturity to tmax" if name == usual else None)
    if given:
        st.caption("Clear this field to scale in another way.")
        return
    with widgets.section("Or at one age or length", "anchor") as section:
        if section.open:
            for name in others:
                widgets.setting(name)


def _parameters(model: CurveModel, sexes: list[Result]) -> None:
    st.caption(widgets.plain(f"M = {notation(model.equation)}"))
    in_use = [_in_use(model, result) for result in sexes]
    for name, parameter in model.parameters.items():
        values = dict.fromkeys(brief(float(of_one_sex[name])) for of_one_sex in in_use if name in of_one_sex)
        label = parameter.label
        if f", {notation(name)} " not in label:
            label += f", {notation(name)}"
        widgets.setting(
            f"params.{model.id}.{name}",
            label,
            placeholder=" / ".join(values),
            help=f"Default: {parameter.origin}." if parameter.default else "The paper gives no default.",
        )


def _in_use(model: CurveModel, result: Result) -> dict[str, float]:
    try:
        return next((curve.parameters for curve in result.schedule.curves if curve.id == model.id), {})
    except InputError:
        return {}  # the reason is shown in place of the chart
