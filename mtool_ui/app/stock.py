"""What the pages about one stock share: examples, the stock in one line, and its prior as the answer."""

from contextlib import suppress
from typing import Any

import streamlit as st

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import brief
from mtool_core.inputs.life_history import INPUTS
from mtool_core.inputs.stock import Values, values_text
from mtool_ui.app import form, males, problems, state, widgets
from mtool_ui.wording import rows
from mtool_ui.wording.notation import notation

EDIT = "Edit the stock's inputs"
_MOST_DESCRIBED = 7  # inputs in the line that describes the stock


def is_given() -> bool:
    """Whether the user has given a name or any input of the stock."""
    return bool(state.analysis().taxon) or any(
        result.stock.values or result.stock.user_m for result in state.sexes()
    )


def require(what: str) -> None:
    """If no stock is given, offer the examples and raise an error that asks for `what`."""
    if not is_given():
        examples(fresh=False)
        raise InputError(f"Pick an example, or enter {what} under “{EDIT}”.")


def examples(fresh: bool = True) -> None:
    """A button for each example. With `fresh` it starts a new analysis; otherwise it joins the present one."""
    key = "examples" if fresh else "examples to join"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key):
        st.caption("Examples:", width="content")
        for name, example in EXAMPLES.items():
            change = state.replace if fresh else state.update
            arguments = [example.fields, f"the example {example.name}"]
            st.button(example.name, key=f"{key}:{name}", on_click=change, args=arguments)
        if fresh and state.has_analysis():
            st.button("Clear", on_click=state.replace, args=[{}, "Clear"], type="tertiary")


def panes(needed: bool = True, **more: Any) -> tuple[Any, Any]:
    """For pages other than the first. The controls begin with the stock in one line, which unfolds into the form."""
    controls, results = widgets.panes(**more)
    with controls:
        summary(needed and not is_given())
    with results:
        problems.keep_a_place()
    return controls, results


def summary(unfolded: bool = False) -> None:
    """The stock in one line, under a fold that holds the form."""
    state.shows_form()
    with st.container(gap="xsmall"):
        with widgets.section(EDIT, "inputs", unfolded) as section:
            if section.open:
                form.common()
                form.more()
        if is_given() and not section.open:
            st.caption(widgets.plain(_described()))


def _described() -> str:
    analysis = state.analysis()
    given = [_given(name, values) for name, values in analysis.stock.values.items()]
    given += [f"own M {user_value.m:g}" for user_value in analysis.stock.user_m]
    if len(given) > _MOST_DESCRIBED:
        given = [*given[:_MOST_DESCRIBED], "…"]
    text = ", ".join(filter(None, [analysis.taxon.species, *given]))
    if analysis.male is None:
        return text
    return f"{text} (females; males {'are a copy' if males.are_a_copy() else 'have their own inputs'})"


def _given(name: str, values: Values) -> str:
    shown = values_text(values) if len(values) <= 3 else f"{values_text(values[:3])}; …"
    return f"{INPUTS[name].term} {shown}{INPUTS[name].unit_after_a_number}"


def answer(sexes: list[Result]) -> None:
    """Show the main figures of each sex's prior. Each of these sexes must have one."""
    names = {"": "", "female": "Females", "male": _name_of_males()}
    title = "; ".join(by_sex(sexes, lambda result: [notation(result.prior.title)]))
    widgets.answer(title, {names[result.sex]: rows.headline(result.prior) for result in sexes})


def _name_of_males() -> str:
    if males.are_a_copy():
        return "Males (a copy)"
    if males.share_tmax():
        return "Males (tmax copied)"
    return "Males"


def _median(result: Result) -> str:
    median = brief(result.prior.median)
    return f"{median} ({result.sex}s)" if result.sex else median


def answer_on_a_phone() -> None:
    """The median in one line. The element is always there, so that the fields under it keep their places."""
    text = "The median of M will show here."
    with suppress(InputError):
        medians = " and ".join(map(_median, state.sexes()))
        text = f"Median M: {medians} per year. Details are below."
    widgets.phone_note(text)
