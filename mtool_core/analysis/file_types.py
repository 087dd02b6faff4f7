"""What a user's files are, told by their content."""

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import PurePath

from mtool_core.base.errors import InputError
from mtool_core.direct.records import RECORDS
from mtool_core.inputs.life_history import INPUTS, TAXONOMY
from mtool_core.tables.columns import headers
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid, find_header, looks_numeric, read_grid
from mtool_core.tables.io.limits import HEAD_ROWS
from mtool_core.tables.io.workbook import is_workbook
from mtool_core.tables.samples.kinds import AGES, KINDS, LENGTHS, SPECIMENS
from mtool_core.tables.samples.locating import locate
from mtool_core.tables.samples.recognition import likely_kinds
from mtool_core.tables.samples.roles import read_header
from mtool_core.tables.samples.stored import suits
from mtool_core.tables.stocks.layouts import plan_table

ANALYSIS, MODEL, STOCKS, FISH = "analysis", "model", "stocks", "fish"
_OF_A_MODEL = (".ss", ".ss_new", ".ctl")
_TRAITS = INPUTS.keys() - {*headers.OF_ONE_FISH}
_OF_ONE_FISH = {"age", "length", "weight", "mature"}

Rows = list[list[str]]


def recognise(files: Mapping[str, bytes]) -> list[str]:
    """Each thing that they could be: ANALYSIS, MODEL, STOCKS, FISH, or the data of a direct method, by its id.

    A table whose headers tell nothing gives none. A file that is no table either is refused.
    """
    if any(_is_of_a_model(name, content) for name, content in files.items()):
        return [MODEL]
    if len(files) != 1:
        raise InputError("Load one file at a time. Only a Stock Synthesis model can have several files.")
    ((name, content),) = files.items()
    if name.lower().endswith(".json") or _start(content).startswith("{"):
        return [ANALYSIS]
    rows = _rows(content)
    if not any(map(any, rows)):
        raise InputError("The file is empty.")
    if not (kinds := _table_kinds(rows)) and sum(map(any, rows)) == 1:
        raise InputError("The file has only one row, but a table needs headers with values under them.")
    return kinds


def _rows(content: bytes) -> Rows:
    """A doubt about the code page is for the table's own page, which has the control to settle it."""
    try:
        return read_grid(content, suits=lambda rows: bool(_table_kinds(rows))).rows
    except InputError:
        if is_workbook(content):
            raise
        return read_grid(content, encoding="latin-1").rows


def _start(content: bytes) -> str:
    return content[:200].decode(json.detect_encoding(content), errors="replace").lstrip()


def _is_of_a_model(name: str, content: bytes) -> bool:
    """A workbook is a zip too, but one that lists the types of its parts."""
    if PurePath(name).suffix.lower() in _OF_A_MODEL or _start(content).startswith("#V3."):
        return True
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return not {"[Content_Types].xml", "mimetype"} & {*archive.namelist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def _table_kinds(rows: Rows) -> list[str]:
    """From fish offers a catch curve itself, so single fish are not also offered to the direct methods."""
    rows = rows[: 4 * HEAD_ROWS]
    roles = _stock_roles(rows)
    if len(roles & _TRAITS) > 1:
        return [STOCKS]
    own = [FISH] if _holds_fish(rows) else _methods(rows)
    return [STOCKS, *own] if roles & _TRAITS or (roles & TAXONOMY.keys() and not own) else own


def _stock_roles(rows: Rows) -> set[str]:
    try:
        return {column.reading.role for column in plan_table(Grid(rows)).columns}
    except InputError:  # the page of many stocks can explain this, if the table names their traits
        return {
            headers.read_header(cell).role
            for row in rows
            for cell in row[:200]
            if cell and not looks_numeric(cell)
        }


def _holds_fish(rows: Rows) -> bool:
    """Two measures of each fish. With one, a row may as well be a class of fish."""
    try:
        found = locate(Grid(rows), SPECIMENS, TableOptions()).headers
    except InputError:
        return False
    roles = {read_header(header, SPECIMENS).role for header in found} & _OF_ONE_FISH
    return len(roles) > 1 and roles != {"age", "weight"}  # that is more often the mean weight at age


def _methods(rows: Rows) -> list[str]:
    """Almost any table of numbers could be ages or lengths, so a more particular kind rules those out."""
    kinds = {method: KINDS[record.table] for method, record in RECORDS.items()}
    found = [method for method, kind in kinds.items() if suits(rows, kind)]
    if not found:
        return []
    likely = likely_kinds(rows[find_header(Grid(rows), lambda cell: not looks_numeric(cell))][:300])
    if particular := {*likely} - {AGES, LENGTHS, SPECIMENS}:
        return [method for method in found if kinds[method] in particular]
    return found
