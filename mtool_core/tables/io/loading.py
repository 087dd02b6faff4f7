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
from mtool_core.tables.io.writing import columns_of


def is_text(source: object) -> bool:
    """Return whether the source is a table's text and not a path. A table has at least two lines, and a path has one."""
    return isinstance(source, str) and ("\n" in source.strip() or "\r" in source.strip())


def grid_of(source: Any, sheet: str = "", encoding: str = "", suits: Suits | None = None) -> Grid:
    """Return the cells of a path, a file's content, an open file, text, a data frame, a mapping or a list of rows.

    Examples
    --------
    >>> grid_of({"stock": ["A", "B"], "tmax": [12, 30]}).rows
    [['stock', 'tmax'], ['A', '12'], ['B', '30']]
    """
    if hasattr(source, "read"):
        content = source.read()
        if isinstance(content, str):
            return pasted_grid(content)
        return read_grid(content, sheet, encoding, suits)
    if is_text(source):
        return pasted_grid(source)
    if isinstance(source, bytes):
        return read_grid(source, sheet, encoding, suits)
    if isinstance(source, str | PathLike):
        return read_grid(Path(fspath(source)), sheet, encoding, suits)
    if hasattr(source, "to_csv"):
        return _of_frame(source)
    if isinstance(source, Mapping):
        return _of_mapping(source)
    if not isinstance(source, Iterable):
        raise InputError(
            f"A table must be a path, text, a data frame or a mapping, not {type(source).__name__}."
        )
    return _of_rows(list(source))


def _of_rows(rows: list[Any]) -> Grid:
    """Each row is a record, a list of cells or a single value."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_mapping(columns_of(rows))
    return Grid([list(map(_cell, row)) if _is_list(row) else [_cell(row)] for row in rows])


def _of_frame(frame: Any) -> Grid:
    """An index is a column unless it only numbers the rows, as whole numbers with no name do."""
    index = frame.index
    numbered = index.dtype.kind == "i" and not any(index.names)
    by_year = numbered and len(index) > 0 and index.min() > 1800 and index.max() < 2100
    return replace(pasted_grid(frame.to_csv(sep="\t", index=not numbered or by_year)), delimiter="")


def _of_mapping(mapping: Mapping[Any, Any]) -> Grid:
    values = list(mapping.values())
    if values and all(isinstance(value, Mapping) for value in values):
        return _of_named_rows(mapping)
    if any(map(_is_list, values)):
        return _of_columns(mapping)
    if any(isinstance(key, str) for key in mapping):  # one row, as in {"tmax": 28, "k": 0.1}
        return Grid([list(map(_cell, mapping)), list(map(_cell, values))])
    return Grid(
        [[_cell(key), _cell(value)] for key, value in mapping.items()]
    )  # such as a count for each age


def _of_named_rows(records: Mapping[Any, Mapping[Any, Any]]) -> Grid:
    headers = list(dict.fromkeys(header for record in records.values() for header in record))
    rows = [["", *map(_cell, headers)]]
    for name, record in records.items():
        rows.append([_cell(name), *(_cell(record.get(header)) for header in headers)])
    return Grid(rows)


def _of_columns(columns: Mapping[Any, Any]) -> Grid:
    """A single value among the columns serves every row."""
    lists = {header: list(values) for header, values in columns.items() if _is_list(values)}
    lengths = {len(values) for values in lists.values()}
    if len(lengths) > 1:
        raise InputError(f"The columns differ in length: from {min(lengths)} to {max(lengths)} values.")
    row_count = lengths.pop()
    check_size(row_count, len(columns))
    cells = [
        map(_cell, lists[header]) if header in lists else [_cell(value)] * row_count
        for header, value in columns.items()
    ]
    return Grid([list(map(_cell, columns)), *map(list, zip(*cells, strict=True))])


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return "; ".join(map(_cell, value)) if _is_list(value) else printable(str(value)).strip()
