"""Controls bound to the session's fields."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from mtool_core.analysis.fields import MALE
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import Bounds, parse_number
from mtool_core.base.settings import Choice, Flag, Number
from mtool_ui.app import males, state
from mtool_ui.app.widgets.notices import message

_ROOM_FOR_BUTTONS = 45  # characters, in all the labels of a choice together


def _bind(
    key: str, value: Any, to_text: Callable[[Any], str], before_change: Callable[[], None] | None = None
) -> dict[str, Any]:
    """The arguments that tie a widget to a field, which may have several on one page.

    Callers also give the value as the widget's default: the browser falls back on that when it rebuilds a control.
    """
    count = state.count_control(key)
    name = f"field:{key}" if count == 1 else f"field {count}:{key}"
    if name not in st.session_state or st.session_state[name] != value:
        st.session_state[name] = value

    def take_value() -> None:
        if before_change:
            before_change()
        state.update(males.changes(key, to_text(st.session_state[name])))

    return {"key": name, "on_change": take_value}


def _refusal(text: str, name: str = "") -> None:
    if name:
        text = f"{name}: {text}"
    elif text.startswith("it "):
        text = "It " + text.removeprefix("it ")
    st.error(message(text))


def field(key: str, label: str, area: bool = False, **more: Any) -> str:
    """A text field alone: its caller must call `problem`. A males' value that is only a copy stands in grey.

    Numbers are typed here too: `st.number_input` reads 0,25 as 25.
    """
    value = shown = state.fields().get(key, "")
    if males.is_copy(key):
        shown = ""
        if value:
            more["placeholder"] = f"{value} (copy)"
    elif key.startswith(MALE) and not more.get("placeholder"):
        more["placeholder"] = "none"
    binding = _bind(key, shown, str, more.pop("before_change", None))
    if area:
        st.text_area(label, shown, **more, **binding)
    else:
        st.text_input(label, shown, live="400ms", **more, **binding)
    return value


def problem(key: str, name: str = "") -> None:
    """Why a field was refused, if it was. Give its `name` where the message does not stand right under it."""
    reason = state.problems().get(key)
    if reason and not males.is_copy(key):
        _refusal(reason.removeprefix(f"{key}: "), name)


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
    """A switch for a field. At its default the field is empty, which keeps the link short."""
    value = is_on(key, default)
    binding = _bind(key, value, lambda on: "" if on == default else str(int(on)))
    return st.toggle(label, value, wrap=True, **binding, **more)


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
    more |= _bind(key, value, lambda new: "" if new == first else new)
    more["format_func"] = options.__getitem__
    if listed or sum(map(len, options.values())) <= _ROOM_FOR_BUTTONS:
        return str(st.pills(label, list(options), default=value, required=True, wrap=True, **more))
    return str(st.selectbox(label, list(options), list(options).index(value), **more))


def many(
    key: str, label: str, options: Mapping[str, str], default: Sequence[str] = (), **more: Any
) -> list[str]:
    """Any number of `options` (value: label). The field holds their values, separated by commas."""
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
