"""The form in which a stock is entered."""

import streamlit as st

from mtool_core.analysis.fields import MALE
from mtool_core.analysis.results import Result, by_sex
from mtool_core.analysis.unused_inputs import without_effect
from mtool_core.base.parsing import brief
from mtool_core.estimators.estimates import origin_of
from mtool_core.inputs.life_history import COMMON, INPUTS, USER_M, Input
from mtool_core.inputs.stock import MAX_USER_VALUES, USER_SD
from mtool_ui.app import males, naming, state, widgets
from mtool_ui.wording.specimens import mark

Idle = dict[str, dict[str, str]]  # for each sex, why an input has no effect


def common() -> None:
    """The name and the common inputs."""
    state.shows_form()
    males.start()
    idle = _idle()
    naming.species(next(iter(idle.values())).get("species", ""))
    _group(COMMON, idle)
    widgets.toggle("two_sexes", "Females and males", help=males.HELP)


def more() -> None:
    """The other inputs, folded away."""
    given = [
        item.spelt_out for name, item in INPUTS.items() if item.group != COMMON and name in state.fields()
    ]
    with widgets.section("More inputs", "more inputs") as fold:
        if fold.open:
            _more()
    if given and not fold.open:
        st.caption(f"Also given: {', '.join(given)}.")


def _more() -> None:
    idle = _idle()
    st.caption("Separate several values with semicolons, as in 50; 60. Lists of equal length pair up.")
    widgets.setting("derive")
    for group in dict.fromkeys(item.group for item in INPUTS.values() if item.group != COMMON):
        st.markdown(f"**{group}**")
        _group(group, idle)
    for title, fill in (("Your own values of M", _own_values), (naming.MORE, naming.more)):
        st.markdown(f"**{title}**")
        fill()


def only(name: str) -> None:
    """One input, for a page that needs it."""
    _rows([INPUTS[name]], _idle())


def _idle() -> Idle:
    return {result.sex: without_effect(result) for result in state.sexes()}


def _prefix(result: Result) -> str:
    """How the keys of this sex's fields begin."""
    return MALE if result.sex == "male" else ""


def _group(group: str, idle: Idle) -> None:
    _rows([item for item in INPUTS.values() if item.group == group], idle)


def _rows(items: list[Input], idle: Idle) -> None:
    sexes = state.sexes()
    with st.container(gap="xxsmall"):
        if len(sexes) > 1:
            st.html('<div class="mt-sexes"><span></span><span>Females</span><span>Males</span></div>')
        for item in items:
            row = f"row-{len(sexes)}-{item.name}-{state.count_control(f'row:{item.name}')}"
            with st.container(gap=None, key=row):
                for result in sexes:
                    _field(item, result)
                for result in sexes:
                    widgets.problem(_prefix(result) + item.name)
                _remarks(item, sexes, idle)


def _field(item: Input, result: Result) -> None:
    filled, of_males = result.estimates.filled.get(item.name), result.sex == "male"
    widgets.field(
        _prefix(result) + item.name,
        f"Males: {item.label}" if of_males else item.label,
        help=None if of_males else item.help,
        label_visibility="collapsed" if of_males else "visible",
        placeholder=brief(filled["values"][0]) if filled else None,
    )


def _remarks(item: Input, sexes: list[Result], idle: Idle) -> None:
    def said(result: Result) -> list[str]:
        if item.name in result.fitted:
            return [f"{mark(result, item.name)}."]
        if filled := result.estimates.filled.get(item.name):
            return [f"The grey value is {origin_of(filled)}."]
        return [text] if (text := idle[result.sex].get(item.name)) else []

    if len(sexes) > 1 and all(item.name in result.fitted for result in sexes):
        first, second = (result.fitted[item.name] for result in sexes)
        st.caption(
            f"Fitted to {first.n:,} fish, of both sexes together."
            if first == second
            else f"Fitted to {first.n:,} females and {second.n:,} males."
        )
    elif texts := by_sex(sexes, said):
        st.caption(widgets.message(" ".join(texts)))


def _own_values() -> None:
    st.caption(USER_M.help)
    for result in state.sexes():
        prefix, sex = _prefix(result), f" ({result.sex})" if result.sex else ""
        numbers = [key.rpartition(".")[2] for key in state.fields() if key.startswith(prefix + "user_")]
        used = max((int(number) for number in numbers if number.isdecimal()), default=0)
        for number in range(1, min(used + 1, MAX_USER_VALUES) + 1):
            parts = {"m": ("M", None), "sd": ("Log SD", f"{USER_SD:g}"), "label": ("Label", None)}
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                for part, (label, usual) in parts.items():
                    widgets.text(f"{prefix}user_{part}.{number}", f"{label} {number}{sex}", placeholder=usual)
