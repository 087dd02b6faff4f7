"""Errors, warnings and notes on a page. Each appears once, with a button for each of its remedies."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from mtool_core.base.errors import InputError, counted
from mtool_core.base.notices import Notice, ranked
from mtool_core.base.questions import Questions
from mtool_ui.app import state
from mtool_ui.app.widgets.display import plain
from mtool_ui.app.widgets.links import links
from mtool_ui.app.widgets.remedies import remedy_buttons
from mtool_ui.app.widgets.upload import Upload

MOST_SHOWN = 2  # warnings; any more are folded


def message(text: object) -> str:
    """The words of an error or a message, as Markdown. Its remedies are left to the buttons."""
    return plain(text.text if isinstance(text, InputError) else str(text))


def messages(texts: Iterable[str], upload: Upload | None = None) -> None:
    """The most serious warnings in boxes, the others in one fold, and the notes in another.

    A plain text is a warning. `upload` is the table that the remedies for reading a table act on.
    """
    new = _not_yet_shown(ranked(texts))
    _warnings([notice for notice in new if notice.level != "note"], upload)
    _notes([notice for notice in new if notice.level == "note"], upload)


def _not_yet_shown(notices: list[Notice]) -> list[Notice]:
    """Leave out the repeats, and note that all of these messages now count as shown.

    A message is a repeat if it stands higher on the page, or if it also stands here without its prefix.
    """
    without_prefix = {notice.text for notice in notices if notice.text == notice.core}
    new = []
    for notice in notices:
        is_prefixed_copy = notice.text != notice.core and notice.core in without_prefix
        if not is_prefixed_copy and not state.was_shown(notice.core):
            new.append(notice)
    state.note_shown(notice.core for notice in notices)
    return new


def _warnings(warnings: list[Notice], upload: Upload | None) -> None:
    for warning in warnings[:MOST_SHOWN]:
        _warning(warning, upload)
    folded = warnings[MOST_SHOWN:]
    if folded:
        with st.expander(counted(len(folded), "more warning")):
            for warning in folded:
                _warning(warning, upload)


def _notes(notes: list[Notice], upload: Upload | None) -> None:
    if not notes:
        return
    with st.expander(f"{counted(len(notes), 'note')} on what was read or assumed", key=_notes_key()):
        for note in notes:
            st.caption(message(note))
            remedy_buttons(note, upload)


def _notes_key() -> str:
    """assets/page.css draws a fold with this key as one plain line."""
    return f"notes-{state.count_control('notes')}"


def _warning(warning: Notice, upload: Upload | None) -> None:
    with st.container(gap="xxsmall"):
        st.warning(message(warning))
        if not remedy_buttons(warning, upload):
            links([warning])


def error(problem: InputError, prefix: str = "", upload: Upload | None = None) -> None:
    """Something that the user gave cannot be used."""
    if state.was_asked(problem.text):
        return
    for question in problem.questions if isinstance(problem, Questions) else [problem]:
        st.error(message(prefix + question.text))
        remedy_buttons(question, upload)


def refusal(problem: InputError, prefix: str = "") -> None:
    """There is no result yet, and this is what it needs."""
    if state.was_asked(problem.text):
        return
    st.info(message(prefix + problem.text))
    if not remedy_buttons(problem, None):
        links([problem])


@contextmanager
def explained(prefix: str = "") -> Iterator[None]:
    """If the block's result cannot be had, say why and carry on after it."""
    try:
        yield
    except InputError as problem:
        refusal(problem, prefix)
