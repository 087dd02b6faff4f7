"""The control that suits each declared setting."""

from typing import Any

from mtool_core.analysis.record import SETTINGS
from mtool_core.base.settings import Choice, Flag, Table
from mtool_ui.app.widgets.controls import choice, text, toggle
from mtool_ui.app.widgets.own_table import table_input


def setting(key: str, label: str = "", **more: Any) -> Any:
    """The control for one of the analysis's settings, such as `sd` or `cv.tmax`. For lists use `many`."""
    item = SETTINGS[key.partition(".")[0]]
    label = label or item.label
    more.setdefault("help", item.help)
    if isinstance(item.kind, Flag):
        return toggle(key, label, item.default, **more)
    if isinstance(item.kind, Choice):
        return choice(key, label, item.kind.options, item.default, **more)
    if isinstance(item.kind, Table):
        return table_input(key, label, **more)
    more.setdefault("placeholder", item.kind.text(item.default) if item.default else None)
    return text(key, label, **more)
