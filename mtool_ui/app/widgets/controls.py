"""Controls bound to the session's fields."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from mtool_core.analysis.fields import MALE
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import Bounds, parse_number
from mtool_core.base.settings import Choice, Flag, Number
from mtool_ui.app import males, state
from mtool_ui.app.widgets.notices import message


def _bind(key: str, value: Any, to_text: Callable[[Any], str]) -> dict[str, Any]:
    """The arguments that tie a widget to a field, which may have several on one page.

    Callers also give the value as the widget's default: the browser falls back on that when it rebuilds a control.
    """
    count = state.count_control(key)
    name = f"field:{key}" if count == 1 else f"field {count}:{key}"
    if name not in st.session_state or st.session_state[name] != value:
        st.session_state[name] = value
    return {
        "key": name,
        "on_change": lambda: state.update(males.changes(key, to_text(st.session_state[name]))),
    }


def _refusal(text: str, name: str = "") -> None:
    said = "It" + text[2:] if text.startswith("it ") else text
    st.error(message(f"{name}: {text}" if name else said))


def field(key: str, label: str, area: bool = False, **more: Any) -> str:
    """A text field alone: its caller must call `problem`. A males' value that is only a copy stands in grey.

    Numbers are typed here too: `st.number_input` reads 0,25 as 25.
    """
    value = shown = state.fields().get(key, "")
    if males.is_copy(key):
        shown = ""
        more |= {"placeholder": f"{value} (copy)"} if value else {}
    elif key.startswith(MALE) and not more.get("placeholder"):
        more["placeholder"] = "none"
    (st.text_area if area else partial(st.text_input, live="400ms"))(
        label, shown, **more, **_bind(key, shown, str)
    )
    return value


def problem(key: str, name: str = "") -> None:
    """Why a field was refused, if it was. Give its `name` where the message does not stand right under it."""
    if (found := state.problems().get(key)) and not males.is_copy(key):
        _refusal(found.removeprefix(f"{key}: "), name)


def text(key: str, label: str, area: bool = False, **more: Any) -> str:
    """A field with its problem under it."""
    with st.container(gap=None):
        value = field(key, label, area, **more)
        problem(key)
    return value


def number(key: str, label: str, default: float, bounds: Bounds) -> float | None:
    """A number of the page, kept in the link. It is None when what was typed is refused."""
    with st.container(gap=None):
        typed = text(state.VIEW + key, label, placeholder=f"{default:g}")
        try:
            return Number(bounds).parse(typed) if typed.strip() else default
        except InputError as error:
            _refusal(f"{error.text}.")
            return None


def is_on(key: str, default: bool = False) -> bool:
    """The state of a toggle, which may stand further down the page."""
    try:
        return Flag().parse(state.fields().get(key, default))
    except InputError:
        return default


def toggle(key: str, label: str, default: bool = False, **more: Any) -> bool:
    value = is_on(key, default)
    return st.toggle(
        label, value, wrap=True, **_bind(key, value, lambda on: "" if on == default else str(int(on))), **more
    )


def choice(
    key: str,
    label: str,
    options: Mapping[str, str],
    default: str | None = None,
    listed: bool = False,
    **more: Any,
) -> str:
    """One of `options` (value: label). They are buttons if `listed`, or if they are few and short."""
    first = next(iter(options)) if default is None else default
    try:
        value = Choice(options).parse(state.fields().get(key, first))
    except InputError:
        value = first
    more |= _bind(key, value, lambda new: "" if new == first else new) | {"format_func": options.__getitem__}
    if listed or sum(map(len, options.values())) <= 45:
        return str(st.pills(label, list(options), default=value, required=True, wrap=True, **more))
    return str(st.selectbox(label, list(options), list(options).index(value), **more))


def many(
    key: str, label: str, options: Mapping[str, str], default: Sequence[str] = (), **more: Any
) -> list[str]:
    value = [item for item in state.fields().get(key, ",".join(default)).split(",") if item in options]
    return st.multiselect(
        label,
        list(options),
        value,
        format_func=options.__getitem__,
        wrap=True,
        **_bind(key, value, ",".join),
        **more,
    )


def slider(key: str, label: str, low: float, high: float, default: float, step: float) -> float:
    """A slider of the page, kept in the link."""
    kind = type(step)
    try:
        value = min(max(parse_number(state.fields().get(state.VIEW + key, default)), low), high)
    except InputError:
        value = default
    bound = _bind(state.VIEW + key, kind(value), str)
    return float(st.slider(label, kind(low), kind(high), kind(value), step=step, format="%g", **bound))


def undo(name: str, label: str = "Undo") -> None:
    """The button that reverses `state.overwrite(name, ...)`, while there is something to bring back."""
    if state.overwritten(name):
        st.button(label, key=f"undo:{name}", on_click=state.restore, args=[name], type="tertiary", wrap=True)
