"""Ways of showing results, in which users' text stays text."""

import html
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from mtool_core.base.progress import watching
from mtool_core.tables.io.writing import FOR_EXCEL
from mtool_ui.app import state
from mtool_ui.wording.html_table import html_table

# A word joiner after these stops links, icons and emoji.
_LINK = re.compile(r"(:(?=\S)|@|www(?=\.))", re.IGNORECASE)
_MARKUP = re.compile(r"[\\`*_\[\]<>#|~$]|&(?=#|\w+;)")
_LIST = re.compile(r"^(\d*)([-+]|[.)](?=\s|$))")
_LONGEST_STOCK_NAME = 60  # characters, in the name of a file


def plain(text: str) -> str:
    """Markdown that shows `text` as it is. A screen reader speaks a label's escapes, so there are no needless ones."""
    unlinked = _LINK.sub("\\1\u2060", " ".join(text.split()))
    escaped = _MARKUP.sub(r"\\\g<0>", unlinked)  # a backslash before each character of markup
    return _LIST.sub(r"\1\\\2", escaped)  # and before a mark that would start a list


def file_name(name: str) -> str:
    """The name of a download. It starts with the stock's name, if the page is about a stock that has one."""
    analysis = state.analysis()
    words = re.findall(r"[^\W_]+", (analysis.name or analysis.taxon.species).lower())
    stock = "-".join(words)[:_LONGEST_STOCK_NAME]
    return f"{stock}-{name}" if stock and state.is_about_one_stock() else name


@contextmanager
def progress(text: str = "Fitting…") -> Iterator[None]:
    """A bar, for as long as slow work in the block reports how far it is."""
    place = st.empty()
    try:
        with watching(lambda done: place.progress(done, text)):
            yield
    finally:
        place.empty()


def table(rows: Sequence[Mapping[str, Any]]) -> None:
    """Show rows as a table, or nothing if there are none."""
    if rows:
        st.html(f'<div class="mt-scroll">{html_table(rows)}</div>')


def chart(figure: go.Figure, name: str, **more: Any) -> Any:
    """A chart with buttons that save it as `name`.png or `name`.svg."""
    with st.container(gap=None):
        event = st.plotly_chart(figure, key=f"chart:{name}", config={"displayModeBar": False}, **more)
        buttons = (
            f'<button data-format="{kind}" data-name="{html.escape(file_name(name))}">{kind.upper()}</button>'
            for kind in ("png", "svg")
        )
        st.html(f'<div class="mt-save" role="group" aria-label="Save the chart">{" ".join(buttons)}</div>')
    return event


def download(label: str, name: str, content: Callable[[], str | bytes], **more: Any) -> None:
    """A download button. `content` runs only on a click, and cannot see the session's state."""

    def data() -> bytes:
        made = content()
        if isinstance(made, str) and name.endswith(".csv") and not made.isascii():
            made = FOR_EXCEL + made.removeprefix(FOR_EXCEL)
        return made.encode() if isinstance(made, str) else made

    st.download_button(
        label,
        data,
        file_name(name),
        key=f"download:{name}",
        on_click="ignore",
        icon=":material/download:",
        **more,
    )
