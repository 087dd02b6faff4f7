"""What pages are built from."""

from mtool_ui.app.widgets.controls import (
    choice,
    many,
    number,
    slider,
    text,
    toggle,
    undo,
)
from mtool_ui.app.widgets.display import (
    chart,
    download,
    explained,
    file_name,
    headline,
    message,
    panes,
    phone_note,
    plain,
    progress,
    refusal,
    section,
    table,
    warnings,
)
from mtool_ui.app.widgets.links import links
from mtool_ui.app.widgets.own_table import table_reading
from mtool_ui.app.widgets.settings import setting

__all__ = [
    "chart",
    "choice",
    "download",
    "explained",
    "file_name",
    "headline",
    "links",
    "many",
    "message",
    "number",
    "panes",
    "phone_note",
    "plain",
    "progress",
    "refusal",
    "section",
    "setting",
    "slider",
    "table",
    "table_reading",
    "text",
    "toggle",
    "undo",
    "warnings",
]
