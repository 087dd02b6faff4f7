"""Whatever a caller holds a table in, as a grid."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from mtool_core.base.errors import InputError, printable
from mtool_core.tables.io.grid import Grid, Suits, pasted_grid, read_grid
from mtool_core.tables.io.limits import check_size


def is_text(source: object) -> bool:
    """A table has at least two lines, and a path has one."""
    return isinstance(source, str) and ("\n" in source.strip() or "\r" in source.strip())


def grid_of(source: Any, sheet: str = "", encoding: str = "", suits: Suits | None = None) -> Grid:
    """From a path, a file's content, an open file, text, a data frame, a mapping of columns or a list of rows."""
    if hasattr(source, "read"):
        content = source.read()
        return (
            pasted_grid(content) if isinstance(content, str) else read_grid(content, sheet, encoding, suits)
        )
    if is_text(source):
        return pasted_grid(source)
    if isinstance(source, str | bytes | PathLike):
        return read_grid(
            source if isinstance(source, bytes) else Path(fspath(source)), sheet, encoding, suits
        )
    if hasattr(source, "to_csv"):
        return _of_frame(source)
    if isinstance(source, Mapping):
        return _of_mapping(source)
    if not isinstance(source, Iterable):
        raise InputError(
            f"A table must be a path, text, a data frame or a mapping, not {type(source).__name__}."
        )
    items = list(source)
    if items and all(isinstance(item, Mapping) for item in items):
        names = dict.fromkeys(name for item in items for name in item)
        return _of_mapping({name: [item.get(name) for item in items] for name in names})
    return Grid([list(map(_cell, item)) if _is_list(item) else [_cell(item)] for item in items])


def _of_frame(frame: Any) -> Grid:
    """An index is a column unless it only numbers the rows, as whole numbers with no name do."""
    index = frame.index
    numbered = index.dtype.kind == "i" and not any(index.names)
    by_year = numbered and len(index) > 0 and index.min() > 1800 and index.max() < 2100
    return replace(pasted_grid(frame.to_csv(sep="\t", index=not numbered or by_year)), delimiter="")


def _of_mapping(columns: Mapping[Any, Any]) -> Grid:
    """Columns by header; rows by name, if each is a mapping; or, if each value is single, one row or one pair."""
    values = list(columns.values())
    if values and all(isinstance(value, Mapping) for value in values):
        names = list(dict.fromkeys(name for row in values for name in row))
        rows = ([_cell(key), *(_cell(row.get(name)) for name in names)] for key, row in columns.items())
        return Grid([["", *map(_cell, names)], *rows])
    if not any(map(_is_list, values)):
        if any(isinstance(key, str) for key in columns):
            return Grid([list(map(_cell, columns)), list(map(_cell, values))])
        return Grid([[_cell(key), _cell(value)] for key, value in columns.items()])
    lists = {key: list(value) for key, value in columns.items() if _is_list(value)}
    if len(lengths := {len(value) for value in lists.values()}) > 1:
        raise InputError(f"The columns differ in length: from {min(lengths)} to {max(lengths)} values.")
    check_size(count := lengths.pop(), len(columns))
    cells = [
        map(_cell, lists[key]) if key in lists else [_cell(value)] * count for key, value in columns.items()
    ]
    return Grid([list(map(_cell, columns)), *map(list, zip(*cells, strict=True))])


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return "; ".join(map(_cell, value)) if _is_list(value) else printable(str(value)).strip()
