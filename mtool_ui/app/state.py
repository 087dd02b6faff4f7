"""A session's one piece of state: the analysis's fields as typed, mirrored in the address bar.

A field is a key and a text, such as `tmax` and `32`. Streamlit runs the page again after every change, and each
such run reads the fields into an `Analysis`. This module also notes what the present run has already drawn.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

import streamlit as st

from mtool_core.analysis.fields import read_fields
from mtool_core.analysis.labels import outdated_labels
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.analysis.results import Result, results
from mtool_core.base.errors import join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.version import __version__
from mtool_core.compat.migration import FORMAT_VERSION, upgraded

VIEW = "view."  # fields with this prefix belong to a page, not to the analysis: in the link, but not saved
VERSION = "version"  # of a link. One without it is from mtool 0.1
OF_THE_ANALYSIS = "of the analysis:"  # session keys with this prefix go when the analysis is replaced
LONGEST_LINK = 30_000  # servers refuse much longer addresses


def fields() -> dict[str, str]:
    """Every field that has a text, by its key."""
    return st.session_state["fields"]


def update(changes: Mapping[str, str], action: str = "") -> None:
    """Set some fields; an empty text removes one. Call it from a callback, or rerun afterwards.

    `action` says what the user did, if it is a step of its own for Undo.
    """
    new = _without_empty({**fields(), **changes})
    labels = outdated_labels(fields(), new, remembered("origin", dict))
    st.session_state["fields"] = _without_empty(new | labels)
    if action:
        name_action(action)


def _without_empty(texts: Mapping[str, str]) -> dict[str, str]:
    return {key: text for key, text in texts.items() if text}


def replace(new: Mapping[str, str], action: str) -> None:
    """Start another analysis. `action` says what the user did."""
    for key in list(st.session_state):
        if str(key).startswith(OF_THE_ANALYSIS):
            del st.session_state[key]
    view_fields = {key: text for key, text in fields().items() if key.startswith(VIEW)}
    st.session_state["fields"] = view_fields | dict(new)
    name_action(action)


def name_action(action: str) -> None:
    """Say what the user has just done, as in "Clear". Undo names it when it is reversed."""
    st.session_state["action"] = action


def remembered(name: str, empty: type[dict] | type[set]) -> Any:
    """A dictionary or a set that the session keeps under this name, until the analysis is replaced."""
    return st.session_state.setdefault(OF_THE_ANALYSIS + name, empty())


def has_analysis() -> bool:
    """Whether any field of the analysis has a text."""
    return bool(analysis_fields())


def analysis_fields() -> dict[str, str]:
    """The fields without those that belong to a page."""
    return {key: text for key, text in fields().items() if not key.startswith(VIEW)}


class _Read(NamedTuple):
    fields: dict[str, str]
    analysis: Analysis
    problems: dict[str, Notice]
    sexes: list[Result]


def _read() -> _Read:
    """The analysis and its results. They are computed again only in a new run, or if a field has changed."""
    current = analysis_fields()
    last = st.session_state.get("read")
    if last is None or last.fields != current:
        parsed, refused = read_fields(current)
        st.session_state["read"] = _Read(current, parsed, refused, results(parsed))
    return st.session_state["read"]


def analysis() -> Analysis:
    """The analysis that the valid fields describe."""
    return _read().analysis


def problems() -> dict[str, Notice]:
    """A message for each field that is left out of the analysis."""
    return _read().problems


def count_control(key: str) -> int:
    """Note that a field has a control in this run, and return how many it now has."""
    st.session_state["controls"][key] += 1
    return st.session_state["controls"][key]


def has_control(key: str) -> bool:
    """Whether this run has drawn a control for the field so far."""
    return key in st.session_state["controls"]


def note_shown(texts: Iterable[str]) -> None:
    """Note that these messages are on the page in this run."""
    st.session_state["messages shown"].update(texts)


def was_shown(text: str) -> bool:
    """Whether this run has already shown the message."""
    return text in st.session_state["messages shown"]


def note_asked(text: str) -> None:
    """Note that this run shows an error about a table beside that table."""
    st.session_state["asked"].append(" ".join(text.split()))


def was_asked(text: str) -> bool:
    """Whether the text of an error only repeats one that stands beside its table."""
    return any(question in " ".join(text.split()) for question in st.session_state["asked"])


def shows_form() -> None:
    """Note that the stock's form is on this page, even if folded."""
    st.session_state["form"] = True


def is_about_one_stock() -> bool:
    """Whether this page works on the analysis's stock, and not on a table of stocks or on the methods."""
    return "problems" in st.session_state or has_form()


def has_form() -> bool:
    """Whether `shows_form` has been called in this run."""
    return bool(st.session_state.get("form"))


def rejected() -> dict[str, str]:
    """What was typed in the fields that are left out. A user's own value is left out with its SD and label."""
    keys = [*problems()]
    for key in problems():
        keys += [re.sub(r"user_(m|sd)\.", f"user_{part}.", key) for part in ("m", "sd", "label")]
    return {key: fields()[key] for key in keys if key in fields()}


def drop_unknown() -> None:
    """Forget bad fields that no control could show or correct."""
    update({key: "" for key, text in problems().items() if text.kind == "unknown"})


def sexes() -> list[Result]:
    """One result, or the females' and the males'."""
    return _read().sexes


def start() -> list[str]:
    """Begin a run, reading the link on a session's first. Returns what to tell the user about the link."""
    st.session_state.pop("read", None)  # a data set may have been installed since
    st.session_state.update(
        {"controls": Counter(), "form": False, "messages shown": set(), "tables shown": [], "asked": []}
    )
    messages = []
    if "fields" not in st.session_state:
        messages = _read_link()
    left_out = fields().keys() - _link().keys()
    if left_out:
        labels = (SETTINGS[key].label if key in SETTINGS else key for key in left_out)
        names = join(f"“{label}”" for label in sorted(labels))
        messages.append(
            f"{names} is too long for the link, so a reload would lose it. Save the analysis on the Export page."
        )
    return messages


def _read_link() -> list[str]:
    """Take the fields from the address bar, and return the messages about them."""
    st.session_state["fields"] = st.query_params.to_dict()
    version = fields().pop(VERSION, "1")
    messages = [
        f"mtool ignored a value in this link, because it is not valid. {text}" for text in problems().values()
    ]
    drop_unknown()
    if version not in map(str, range(1, FORMAT_VERSION + 1)):
        messages.append(
            f"This link may come from a newer version of mtool: its format ({quote(version)}) is unknown to mtool {__version__}. "
            "The results below may differ from those that the sender saw."
        )
    elif analysis_fields():
        update(upgraded(fields(), int(version)))
        method = analysis().prior.method
        if method != "pooled":  # state it, so that it outlasts the option that implied it
            update({"method": method})
    return messages


def _link() -> dict[str, str]:
    """The fields that fit in the address bar. The version comes first, where a link that is cut short keeps it."""
    link = {VERSION: str(FORMAT_VERSION), **fields()} if analysis_fields() else dict(fields())
    while len(urlencode(link)) > LONGEST_LINK:
        longest = max(link, key=lambda key: len(key) + len(link[key]))
        del link[longest]
    return link


def write_link() -> None:
    """Put the fields in the address bar."""
    link = _link()
    if st.query_params.to_dict() != link:
        st.query_params.from_dict(link)
