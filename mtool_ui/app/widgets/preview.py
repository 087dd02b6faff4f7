"""The first rows of a table, with menus that change the role and the unit of each column."""

from collections.abc import Iterable
from typing import Any

from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.tables.columns.matching import IGNORE
from mtool_core.tables.columns.plan import Column
from mtool_core.tables.io.grid import Grid
from mtool_ui.app.widgets.component import component
from mtool_ui.app.widgets.upload import Upload
from mtool_ui.wording.controls import READ_AS

_ROWS = 4
_MOST_COLUMNS = 200
_FITS_A_SCREEN = 5  # columns; in a wider table, those that matter are moved to the front
_LONGEST_CELL = 40  # characters


def show(upload: Upload, doubts: Iterable[Notice | InputError]) -> None:
    """Draw the table. The columns that these doubts are about are highlighted."""
    if upload.plan:
        data = {
            "roleLabel": READ_AS,
            "roles": list(upload.roles().items()),
            "columns": _columns(upload, doubts),
        }
    elif upload.grid:
        data = {"roles": [], "columns": _plain_columns(upload.grid)}
    else:
        return
    component(
        "table_preview",
        f"{upload.slot}:preview",
        data,
        lambda edit: upload.choose(edit["column"], edit["choice"]),
    )


def _columns(upload: Upload, doubts: Iterable[Notice | InputError]) -> list[dict[str, Any]]:
    assert upload.plan
    remedies = [remedy for doubt in doubts for remedy in doubt.remedies]
    named = {remedy.key for remedy in remedies}
    asks_for_length_unit = any(remedy.option == "length_unit" for remedy in remedies)
    columns: list[dict[str, Any]] = []
    for column, description in upload.plan.described():
        lacks_length_unit = upload.quantity_of(column.reading.role) == "cm" and not column.reading.unit
        is_doubtful = column.label in named or (asks_for_length_unit and lacks_length_unit)
        columns.append(_column(upload, column, description) | {"doubtful": is_doubtful})
    if not upload.column_order and len(columns) > _FITS_A_SCREEN:
        ranked = sorted(columns, key=lambda column: (not column["doubtful"], column["readAs"] == "ignored"))
        upload.column_order = {column["label"]: place for place, column in enumerate(ranked)}
    # The order is kept from then on, so that a column does not move while the user changes it.
    columns.sort(key=lambda column: upload.column_order.get(column["label"], 0))
    return columns[:_MOST_COLUMNS]


def _column(upload: Upload, column: Column, description: str) -> dict[str, Any]:
    assert upload.plan
    role = column.reading.role
    quantity = upload.quantity_of(role)
    unit = upload.plan.unit_of(column.reading, quantity)
    # An ignored column may still name the stocks, and a column of one sex says so. Their menus show that instead.
    is_plain = not column.reading.sex and (role != IGNORE or description == "ignored")
    return {
        "label": column.label,
        "cells": [cell[:_LONGEST_CELL] for cell in column.cells[:_ROWS]],
        "role": role if is_plain else "",
        "readAs": description,
        "units": [(f"{role}:{name}", name) for name in upload.units_of(role)],
        "unit": f"{role}:{unit.name}" if unit else "",
        "noUnit": f"{quantity} (not stated)",
    }


def _plain_columns(grid: Grid) -> list[dict[str, Any]]:
    """The cells of a table in which no columns could be found, so that the user can see which row is the header."""
    rows = [[str(number), *row[:_MOST_COLUMNS]] for number, row in enumerate(grid.rows[: 2 * _ROWS], 1)]
    return [
        {
            "label": f"Column {index}" if index else "Row",
            "cells": [row[index][:_LONGEST_CELL] if index < len(row) else "" for row in rows],
            "units": [],
        }
        for index in range(max(map(len, rows), default=0))
    ]
