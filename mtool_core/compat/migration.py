"""Bringing the fields of older files and links up to date, so that they give the numbers they gave."""

from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.options import is_table
from mtool_core.base.errors import InputError
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.compat.defaults import without_legacy

FORMAT_VERSION = 3  # of saved analyses and of links
# What each older format meant by leaving these fields out.
_LEFT_OUT = {
    1: {"defaults": "0.1", "method": "mixture", "plus_group": "0"},
    2: {"defaults": "0.2"},
}


def upgraded(fields: Mapping[str, Any], version: int) -> dict[str, Any]:
    """Return the fields of a file or link whose format has this version, as fields of the current format."""
    if version >= FORMAT_VERSION:
        return dict(fields)
    if str(fields.get("method")).strip() == "pooled":  # format 1 had no such method
        version = 2
    given = {key: text for key, text in fields.items() if str(text).strip()}
    current = _LEFT_OUT[version] | _legacy_as_defaults(given)
    tables = [name for name in current if is_table(name)]
    if not tables:
        return current

    from mtool_core.compat.old_tables import kept_as_read, kept_as_read_by_0_2

    mark = kept_as_read if version == 1 else kept_as_read_by_0_2
    return current | mark(current, tables)


def _legacy_as_defaults(fields: dict[str, Any]) -> dict[str, Any]:
    try:
        renamed = without_legacy(fields)
    except InputError:
        return fields  # a bad value stays, and is reported like any other
    if "defaults" not in fields and renamed.get("defaults") == CURRENT_DEFAULTS:
        renamed["defaults"] = "0.2"  # in the older formats, legacy=0 asks for the defaults of 0.2
    return renamed
