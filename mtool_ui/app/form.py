"""The form in which a stock is entered."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import streamlit as st

from mtool_core.analysis.effects import without_effect
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.fields import MALE, male_copy
from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.parsing import brief
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import origin_of
from mtool_core.inputs.life_history import COMMON, INPUTS, USER_M, Input
from mtool_core.inputs.stock import MAX_USER_VALUES, USER_SD, Values, values_text
from mtool_ui.app import naming, state, widgets
from mtool_ui.wording.specimens import mark

EDIT = "Edit the stock's inputs"


def examples(fresh: bool = True) -> None:
    """With `fresh` an example starts a new analysis. Otherwise it joins the data and choices already made."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Examples:", width="content")
        for example in EXAMPLES.values():
            st.button(example.name, on_click=state.replace if fresh else state.update, args=[example.fields])
        if fresh:
            st.button(
                "Clear", on_click=state.replace, args=[{}], type="tertiary", help="Start an empty analysis."
            )
        undo_button("examples")
        widgets.undo("specimens", "Undo the fitted values")


def undo_button(place: str) -> None:
    if state.can_undo():
        hint = "Bring back the last analysis that you had worked on."
        st.button("Undo", key=f"undo:{place}", on_click=state.undo, type="tertiary", help=hint)


def inputs(wide: bool = False) -> None:
    """The name and the common inputs, with the rest folded away. With `wide`, fields stand side by side."""
    state.shows_form()
    _start_males()
    idle = {result.sex: without_effect(result) for result in state.sexes()}
    with st.container(width=420 if wide else "stretch"):
        naming.species(next(iter(idle.values())).get("species", ""))
    _group(COMMON, wide, idle)
    medians_on_a_phone()
    widgets.toggle("two_sexes", "Females and males", help="The males start as a copy of the first inputs.")
    folded = [
        item.meaning.lower()
        for name, item in INPUTS.items()
        if item.group != COMMON and name in state.fields()
    ]
    st.caption(f"Also given below: {', '.join(folded)}." if folded else "More inputs unlock more methods:")
    groups = [group for group in dict.fromkeys(item.group for item in INPUTS.values()) if group != COMMON]
    for group in groups:
        with widgets.section(group, group) as section:
            if section.open:
                _group(group, wide, idle)
    for title, fill in (
        ("Your own values of M", _own_values),
        (naming.MORE, naming.more),
    ):
        with widgets.section(title, title) as section:
            if section.open:
                fill()
    widgets.setting("derive")
    st.caption("Separate several values with semicolons, as in 50; 60. Lists of equal length pair up.")


def medians_on_a_phone() -> None:
    with st.empty(), suppress(InputError):
        medians = " and ".join(
            f"{brief(r.prior.median)} ({r.sex}s)" if r.sex else brief(r.prior.median) for r in state.sexes()
        )
        widgets.phone_note(f"Median M: {medians} per year. Details are below.")


def has_stock() -> bool:
    return bool(state.analysis().taxon) or any(r.stock.values or r.stock.user_m for r in state.sexes())


def require_stock(what: str) -> None:
    if not has_stock():
        raise InputError(f"Pick an example above, or open “{EDIT}” and enter {what}.")


def summary() -> None:
    """For pages other than the first: the stock in one line, which unfolds into the form."""
    state.shows_form()
    with st.container():
        if has_stock():
            st.caption(widgets.plain(_described()))
        else:
            examples(fresh=False)
    with widgets.section(EDIT, "inputs") as section:
        if section.open:
            inputs(wide=True)
            if has_stock():
                examples()
    problems()


def _described() -> str:
    analysis = state.analysis()
    given = [_given(name, values) for name, values in analysis.stock.values.items()]
    given += [f"own M {own.m:g}" for own in analysis.stock.user_m]
    if len(given) > 7:
        given[7:] = ["…"]
    text = ", ".join(filter(None, [analysis.name, analysis.taxon.species, *given]))
    return text if analysis.male is None else f"{text} (females; males have their own inputs)"


def _given(name: str, values: Values) -> str:
    shown = values_text(values) if len(values) <= 3 else f"{values_text(values[:3])}; …"
    return f"{name} {shown} {INPUTS[name].unit.replace('1/', 'per ')}".strip()


def _prefix(result: Result) -> str:
    """How the keys of this sex's fields begin."""
    return MALE if result.sex == "male" else ""


def problems(shown: tuple[str, ...] = ()) -> None:
    """Keep a place for bad fields that are folded away or on another page, apart from those in `shown`.

    Results never appear without a word on them. `list_problems` fills the place once the page's controls are known.
    """
    st.session_state["problems"] = (st.container(), shown)


def list_problems() -> None:
    place, apart = st.session_state.pop("problems", (None, ()))
    hidden = [
        key for key in state.problems() if not state.has_control(key) and key.removeprefix(MALE) not in apart
    ]
    if place and hidden:
        place.error(
            "Left out of the results below:\n\n" + "\n\n".join(map(widgets.plain, described_problems(hidden)))
        )
        with place:
            widgets.links(state.problems()[key] for key in hidden)


def described_problems(keys: Iterable[str]) -> list[str]:
    """Their messages, with each setting called what its control calls it."""
    texts = []
    for key in keys:
        text, (name, _, part) = state.problems()[key].text, key.partition(".")
        if name in SETTINGS and text.startswith(f"{key}: "):
            part = CATALOGUE[part].name if part in CATALOGUE else part
            text = ", ".join(filter(None, [SETTINGS[name].label, part])) + text.removeprefix(key)
        texts.append(text)
    return list(dict.fromkeys(texts))


def _start_males() -> None:
    """Copy the first inputs. Males that were never edited go with the switch, so that they start as a copy again."""
    males = {key: text for key, text in state.fields().items() if key.startswith(MALE)}
    if state.analysis().male is None:
        if males == st.session_state.get("copied"):
            state.update(dict.fromkeys(males, ""))
    elif not males and (copy := male_copy(state.fields())):
        st.session_state["copied"] = copy
        state.update(copy)
        st.rerun()


def _group(group: str, wide: bool, idle: dict[str, dict[str, str]]) -> None:
    """`idle` says, for each sex, why an input has no effect."""
    sexes = state.sexes()
    with st.container(horizontal=wide):
        for item in (item for item in INPUTS.values() if item.group == group):
            if len(sexes) == 1:
                with st.container(width=205 if wide else "stretch", gap=None):
                    _field(item, sexes[0])
                    _remarks(item, sexes, idle)
                continue
            with st.container(gap=None, width=300 if wide else "stretch"):
                st.caption(item.label, help=item.help)
                pair, below = st.container(horizontal=True, wrap=False), st.container()
                for result in sexes:
                    with pair:
                        _field(item, result, below)
                _remarks(item, sexes, idle)


def _remarks(item: Input, sexes: list[Result], idle: dict[str, dict[str, str]]) -> None:
    def said(result: Result) -> list[str]:
        if item.name in result.fitted:
            return [f"{mark(result, item.name)}."]
        return [text] if (text := idle[result.sex].get(item.name)) else []

    if len(sexes) > 1 and all(item.name in result.fitted for result in sexes):
        st.caption(f"Fitted to {join(f'{result.fitted[item.name].n:,}' for result in sexes)} fish.")
    elif texts := by_sex(sexes, said):
        st.caption(widgets.plain(" ".join(texts)))


def _field(item: Input, result: Result, problem_in: Any = None) -> None:
    filled = result.estimates.filled.get(item.name)
    widgets.text(
        _prefix(result) + item.name,
        f"{result.sex.capitalize()} {item.name}" if result.sex else item.label,
        problem_in=problem_in,
        help=None if result.sex else item.help,
        placeholder=f"{brief(filled['values'][0])} ({origin_of(filled)})" if filled else None,
    )


def _own_values() -> None:
    st.caption(f"{USER_M.help} Its log SD is {USER_SD} unless you give one.")
    for result in state.sexes():
        prefix, sex = _prefix(result), f" ({result.sex})" if result.sex else ""
        numbers = [key.rpartition(".")[2] for key in state.fields() if key.startswith(prefix + "user_")]
        used = max((int(number) for number in numbers if number.isdecimal()), default=0)
        for number in range(1, min(used + 1, MAX_USER_VALUES) + 1):
            for place, part, label in zip(
                st.columns([2, 2, 3]), ("m", "sd", "label"), ("M", "SD", "Label"), strict=True
            ):
                with place:
                    widgets.text(f"{prefix}user_{part}.{number}", f"{label} {number}{sex}")
