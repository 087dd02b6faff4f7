"""Bringing the fields of older files and links up to date, so that they give the numbers they gave."""

from collections.abc import Mapping
from typing import Any

FORMAT_VERSION = 2  # of saved analyses and of links
# What format 1 meant by leaving these out.
_FORMAT_1 = {"method": "mixture", "legacy": "1", "plus_group": "0"}


def upgraded(fields: Mapping[str, Any], version: int) -> dict[str, Any]:
    if version > 1 or str(fields.get("method")).strip() == "pooled":  # format 1 had no such method
        return dict(fields)
    return {**fields} | {key: text for key, text in _FORMAT_1.items() if not str(fields.get(key, "")).strip()}
