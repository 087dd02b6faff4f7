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
    headline,
    message,
    panes,
    phone_note,
    plain,
    section,
    table,
    warnings,
)
from mtool_ui.app.widgets.own_table import table_reading
from mtool_ui.app.widgets.settings import setting

__all__ = [
    "chart",
    "choice",
    "download",
    "explained",
    "headline",
    "many",
    "message",
    "number",
    "panes",
    "phone_note",
    "plain",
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
