"""What pages are built from."""

from mtool_ui.app.widgets.controls import (
    choice,
    field,
    is_on,
    many,
    number,
    problem,
    slider,
    text,
    toggle,
)
from mtool_ui.app.widgets.display import chart, download, file_name, plain, progress, table
from mtool_ui.app.widgets.layout import answer, heading, panes, phone_note, section, subheading
from mtool_ui.app.widgets.links import links
from mtool_ui.app.widgets.live_chart import live_chart
from mtool_ui.app.widgets.notices import error, explained, message, messages, refusal
from mtool_ui.app.widgets.settings import setting

__all__ = [
    "answer",
    "chart",
    "choice",
    "download",
    "error",
    "explained",
    "field",
    "file_name",
    "heading",
    "is_on",
    "links",
    "live_chart",
    "many",
    "message",
    "messages",
    "number",
    "panes",
    "phone_note",
    "plain",
    "problem",
    "progress",
    "refusal",
    "section",
    "setting",
    "slider",
    "subheading",
    "table",
    "text",
    "toggle",
]
