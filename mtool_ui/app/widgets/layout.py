"""The frame of a page: its heading, its two panes, its folds and its answer. assets/page.css lays them out."""

import html
from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from mtool_core.base.printing import cell


def heading(title: str, sentence: str) -> None:
    """The page's title, with one sentence beside it."""
    with st.container(horizontal=True, key="heading"):
        st.title(title, anchor=False, width="content")
        st.markdown(sentence)


def subheading(title: str) -> None:
    st.header(title, anchor=False)


def panes(results_first: bool = False) -> tuple[Any, Any]:
    """Controls, which scroll by themselves, and results. A phone has them one under the other."""
    both = st.container(key="panes-results-first" if results_first else "panes")
    controls = both.container(key="controls")
    st.session_state["results pane"] = both.container(key="results")
    return controls, results_pane()


def results_pane() -> Any:
    """The pane of results that `panes` made in this run."""
    return st.session_state["results pane"]


def section(label: str, key: str, expanded: bool = False) -> Any:
    """An expander to fill only `if section.open`, so that closed ones cost nothing."""
    return st.expander(label, expanded, key=f"section:{key}", on_change="rerun")


def answer(title: str, rows: Mapping[str, Mapping[str, Any]]) -> None:
    """The page's main figures, in rows by their names. Directly in the results pane, they are pinned to its top."""
    has_names = any(rows)  # one stock has a single row, named ""
    corner = "<td></td>" if has_names else ""
    first_row = next(iter(rows.values()))
    head = corner + _tags("th", first_row.keys())
    body = ""
    for name, row in rows.items():
        row_heading = _tags("th", [name]) if has_names else ""
        body += f"<tr>{row_heading}{_tags('td', row.values())}</tr>"
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    st.container(key="answer").html(
        f'<div class="mt-answer" role="status">{_tags("p", [title])}{table}</div>'
    )


def _tags(tag: str, values: Iterable[Any]) -> str:
    return "".join(f"<{tag}>{html.escape(cell(value))}</{tag}>" for value in values)


def phone_note(text: str) -> None:
    """A line pinned above the controls on a phone, where the results lie far below them."""
    st.container(key="phone").html(f'<div class="mt-phone">{html.escape(text)}</div>')
