"""What pages are built from."""

from mtool_ui.app.widgets.controls import (
    TABLE_TYPES,
    choice,
    many,
    number,
    setting,
    slider,
    table_input,
    text,
    toggle,
    undo,
)
from mtool_ui.app.widgets.display import (
    chart,
    download,
    explained,
    headline,
    panes,
    phone_note,
    plain,
    section,
    table,
    warnings,
)

__all__ = [
    "TABLE_TYPES",
    "chart",
    "choice",
    "download",
    "explained",
    "headline",
    "many",
    "number",
    "panes",
    "phone_note",
    "plain",
    "section",
    "setting",
    "slider",
    "table",
    "table_input",
    "text",
    "toggle",
    "undo",
    "warnings",
]
