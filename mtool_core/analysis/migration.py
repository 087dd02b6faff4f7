"""Bringing the fields of older files and links up to date, so that they give the numbers they gave."""

from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.options import is_table

FORMAT_VERSION = 2  # of saved analyses and of links
# What format 1 meant by leaving these out.
_FORMAT_1 = {"method": "mixture", "legacy": "1", "plus_group": "0"}


def upgraded(fields: Mapping[str, Any], version: int) -> dict[str, Any]:
    if version > 1 or str(fields.get("method")).strip() == "pooled":  # format 1 had no such method
        return dict(fields)
    fields = {**fields} | {
        key: text for key, text in _FORMAT_1.items() if not str(fields.get(key, "")).strip()
    }
    tables = [name for name in fields if is_table(name)]
    if not tables:
        return fields
    from mtool_core.analysis.old_tables import kept_as_read

    return fields | kept_as_read(fields, tables)
