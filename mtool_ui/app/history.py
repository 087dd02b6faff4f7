"""Undo and Redo, for everything that changes the analysis or loads a file.

At the end of each run, the session is compared with a snapshot. If it differs, the snapshot becomes a step that can be undone.
So no control has to save anything itself.
"""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from mtool_ui.app import state
from mtool_ui.app.widgets.display import plain

FILES = ("ss3", "specimens", "upload", "scored_upload")  # the session's keys of what was loaded
_OF_THE_FILES = (state.VIEW + "stocks", state.VIEW + "model")  # the fields that describe those files
_MOST_STEPS = 100
_MOST_FILES = 6  # in all the steps together, because each file may take much memory


class _Snapshot(NamedTuple):
    fields: dict[str, str]
    files: dict[str, Any]
    linked: dict[str, str]
    remembered: dict[str, Any]


class _Step(NamedTuple):
    """A snapshot, with the action that led away from it and the fields and files that this action changed."""

    snapshot: _Snapshot
    action: str
    changed: frozenset[str]


@dataclass
class _History:
    present: _Snapshot
    past: list[_Step] = field(default_factory=list)
    undone: list[_Step] = field(default_factory=list)


def _snapshot() -> _Snapshot:
    session = st.session_state
    return _Snapshot(
        fields=state.analysis_fields(),
        files={key: session.get(key) for key in FILES},
        linked={key: state.fields()[key] for key in _OF_THE_FILES if key in state.fields()},
        remembered={
            str(key): deepcopy(session[key]) for key in session if str(key).startswith(state.OF_THE_ANALYSIS)
        },
    )


def _history() -> _History:
    if "history" not in st.session_state:
        st.session_state["history"] = _History(_snapshot())
    return st.session_state["history"]


def record() -> None:
    """Make a step of whatever has changed since the last call. Edits in a row to the same field are one step."""
    history, now = _history(), _snapshot()
    before, history.present = history.present, now
    action = st.session_state.pop("action", "")
    changed = frozenset(key for key, _ in before.fields.items() ^ now.fields.items())
    changed |= {key for key in FILES if before.files[key] is not now.files[key]}
    if not changed:
        return
    # The first keystroke in a field may also change the note on its source.
    changed = frozenset(key for key in changed if not key.startswith("notes.")) or changed
    last = history.past[-1] if history.past and not history.undone else None
    goes_on_typing = last is not None and not action and not last.action and changed == last.changed
    history.undone.clear()
    if not goes_on_typing:
        history.past.append(_Step(before, action, changed))
        _forget_old_steps(history.past)


def _forget_old_steps(past: list[_Step]) -> None:
    del past[:-_MOST_STEPS]
    while len({id(file) for step in past for file in step.snapshot.files.values() if file}) > _MOST_FILES:
        del past[0]


def can_undo() -> bool:
    return bool(_history().past)


def can_redo() -> bool:
    return bool(_history().undone)


def undo() -> None:
    """Reverse the last step."""
    _move(_history().past, _history().undone, "Undone")


def redo() -> None:
    """Repeat the last step that was undone."""
    _move(_history().undone, _history().past, "Done again")


def _move(source: list[_Step], target: list[_Step], outcome: str) -> None:
    record()  # a field that was typed in just before the click has changed in this same run
    if not source:
        return
    history, step = _history(), source.pop()
    target.append(step._replace(snapshot=history.present))
    snapshot = history.present = step.snapshot
    of_pages = {key: text for key, text in state.fields().items() if key.startswith(state.VIEW)}
    state.replace({}, "")
    st.session_state["fields"] = {key: of_pages[key] for key in of_pages if key not in _OF_THE_FILES}
    state.fields().update(snapshot.linked | snapshot.fields)
    st.session_state.update(snapshot.files | deepcopy(snapshot.remembered))
    st.toast(plain(f"{outcome}: {step.action or 'your last edit'}."))
