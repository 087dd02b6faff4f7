"""Bringing the fields of older files and links up to date, so that they give the numbers they gave."""

from collections.abc import Mapping
from contextlib import suppress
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
    """The fields of a file or link of that format, as fields of the current format."""
    if version >= FORMAT_VERSION:
        return dict(fields)
    if str(fields.get("method")).strip() == "pooled":  # format 1 had no such method
        version = 2
    fields = {key: text for key, text in fields.items() if str(text).strip()}
    with suppress(InputError):  # a bad value stays, and is reported like any other
        renamed = without_legacy(fields)
        if "defaults" not in fields and renamed.get("defaults") == CURRENT_DEFAULTS:
            renamed["defaults"] = "0.2"  # there, legacy=0 asked for the defaults of 0.2
        fields = renamed
    fields = _LEFT_OUT[version] | fields
    if version > 1:
        return fields
    tables = [name for name in fields if is_table(name)]
    if not tables:
        return fields

    from mtool_core.compat.old_tables import kept_as_read

    return fields | kept_as_read(fields, tables)
