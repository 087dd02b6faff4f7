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


def prepare() -> None:
    """Note that the form is on this page, and bring the males' fields up to date. Results may then be drawn first."""
    state.shows_form()
    males.start()


def common() -> None:
    """The name and the common inputs."""
    prepare()
    idle = _idle()
    first_sex = next(iter(idle.values()))
    naming.species(first_sex.get("species", ""))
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
    st.markdown("**Your own values of M**")
    _own_values()
    st.markdown(f"**{naming.MORE}**")
    naming.more()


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
    filled = result.estimates.filled.get(item.name)
    of_males = result.sex == "male"
    widgets.field(
        _prefix(result) + item.name,
        f"Males: {item.label}" if of_males else item.label,
        help=None if of_males else item.help,
        label_visibility="collapsed" if of_males else "visible",
        placeholder=brief(filled["values"][0]) if filled else None,
    )


def _remarks(item: Input, sexes: list[Result], idle: Idle) -> None:
    """The caption under an input: where its value came from, or why it has no effect."""
    if len(sexes) > 1 and all(item.name in result.fitted for result in sexes):
        female_fit, male_fit = (result.fitted[item.name] for result in sexes)
        if female_fit == male_fit:
            st.caption(f"Fitted to {female_fit.n:,} fish, of both sexes together.")
        else:
            st.caption(f"Fitted to {female_fit.n:,} females and {male_fit.n:,} males.")
        return
    texts = by_sex(sexes, lambda result: _remark(item.name, result, idle))
    if texts:
        st.caption(widgets.message(" ".join(texts)))


def _remark(name: str, result: Result, idle: Idle) -> list[str]:
    if name in result.fitted:
        return [f"{mark(result, name)}."]
    filled = result.estimates.filled.get(name)
    if filled:
        return [f"The grey value is {origin_of(filled)}."]
    why_idle = idle[result.sex].get(name)
    return [why_idle] if why_idle else []


def _own_values() -> None:
    """A row of fields for each of the user's own values of M, and one empty row for the next."""
    st.caption(USER_M.help)
    parts = {"m": ("M", None), "sd": ("Log SD", f"{USER_SD:g}"), "label": ("Label", None)}
    for result in state.sexes():
        prefix = _prefix(result)
        sex = f" ({result.sex})" if result.sex else ""
        numbers = [key.rpartition(".")[2] for key in state.fields() if key.startswith(prefix + "user_")]
        last_used = max((int(number) for number in numbers if number.isdecimal()), default=0)
        row_count = min(last_used + 1, MAX_USER_VALUES)
        for number in range(1, row_count + 1):
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                for part, (label, usual) in parts.items():
                    widgets.text(f"{prefix}user_{part}.{number}", f"{label} {number}{sex}", placeholder=usual)
