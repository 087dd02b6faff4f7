"""Installing an outside data set from the app."""

import streamlit as st

from mtool_core.base.errors import InputError
from mtool_core.sources.datasets import DataSet
from mtool_core.sources.installing import install
from mtool_ui.app.widgets.display import plain


def installer(data_set: DataSet) -> None:
    """One click to download, or a local file. The app reruns once the data are stored."""
    name = data_set.name
    if data_set.installed:
        st.warning(f"The stored copy of {data_set.title} cannot be read. Install it again.")
    clicked = st.button(f"Download {data_set.title} ({_size(data_set.size)})", key=f"install:{name}")
    chosen = f"chosen:{name}"
    file = st.file_uploader(
        f"Or install your copy of {data_set.file_name}",
        key=f"file:install:{name}",
        on_change=lambda: st.session_state.update({chosen: True}),
    )
    st.caption(f"{data_set.credit} It is fetched once and kept on the computer that runs mtool.")
    source = file.getvalue() if st.session_state.pop(chosen, False) and file else None
    if clicked or source is not None:
        _install(name, source)


def _size(byte_count: int) -> str:
    return f"{byte_count / 1e6:.1f} MB" if byte_count > 1e6 else f"{byte_count / 1e3:.0f} kB"


def _install(name: str, source: bytes | None) -> None:
    """Install from the user's file or, without one, by download."""
    bar = st.progress(0.0, "Downloading…" if source is None else "Checking and converting…")
    try:
        install(
            name,
            source,
            lambda done: bar.progress(done, "Downloading…" if done < 1 else "Checking and converting…"),
        )
    except InputError as error:
        bar.empty()
        st.error(plain(error.text))
    else:
        st.rerun()
