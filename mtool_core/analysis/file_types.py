"""Recognising what kind of file a user has given, mainly from its content."""

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import PurePath

from mtool_core.base.errors import InputError
from mtool_core.direct.records import RECORDS
from mtool_core.inputs.life_history import INPUTS, TAXONOMY
from mtool_core.ss3.folder import list_files
from mtool_core.ss3.profile import is_a_profile
from mtool_core.tables.columns import headers
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import Grid, find_header, looks_numeric, read_grid
from mtool_core.tables.io.limits import HEAD_ROWS
from mtool_core.tables.io.workbook import is_office_zip, is_workbook
from mtool_core.tables.samples.kinds import AGES, KINDS, LENGTHS, SPECIMENS
from mtool_core.tables.samples.locating import locate
from mtool_core.tables.samples.recognition import likely_kinds
from mtool_core.tables.samples.roles import read_header
from mtool_core.tables.samples.stored import suits
from mtool_core.tables.stocks.layouts import plan_table

ANALYSIS, MODEL, STOCKS, FISH = "analysis", "model", "stocks", "fish"
_MODEL_SUFFIXES = (".ss", ".ss_new", ".ctl", ".sso")
_STOCK_TRAITS = INPUTS.keys() - set(headers.OF_ONE_FISH)
_FISH_MEASURES = {"age", "length", "weight", "mature"}

# Only the start of a file is examined, so that a large one is recognised quickly.
_FIRST_BYTES = 200
_FIRST_ROWS = 4 * HEAD_ROWS
_FIRST_STOCK_COLUMNS = 200
_FIRST_SAMPLE_COLUMNS = 300

Rows = list[list[str]]


def recognise(files: Mapping[str, bytes]) -> list[str]:
    """Return each thing that the files could be: ANALYSIS, MODEL, STOCKS, FISH, or the id of a direct method.

    `files` holds each file's content by its name. The list is empty for a table whose headers are not
    recognised. A file that is not a table either raises `InputError`.

    Examples
    --------
    >>> recognise({"survey.csv": b"age,catch\\n1,90\\n2,50"})
    ['catch_curve']
    """
    if any(_is_model_file(name, content) for name, content in files.items()):
        return [_model_or_profile(files)]
    if len(files) != 1:
        raise InputError(
            "Load one file at a time. Only a Stock Synthesis model or profile can have several files."
        )
    name, content = next(iter(files.items()))
    if name.lower().endswith(".json") or _first_text(content).startswith("{"):
        return [ANALYSIS]
    rows = _read_rows(content)
    filled_row_count = sum(any(row) for row in rows)
    if filled_row_count == 0:
        raise InputError("The file is empty. Check that you chose the right file.")
    kinds = _table_kinds(rows)
    if not kinds and filled_row_count == 1:
        raise InputError("The file has only one row, but a table needs headers with values under them.")
    return kinds


def _read_rows(content: bytes) -> Rows:
    """If the encoding is in doubt, any will do here. The table's own page lets the user choose it."""
    try:
        return read_grid(content, suits=lambda rows: bool(_table_kinds(rows))).rows
    except InputError:
        if is_workbook(content):
            raise
        return read_grid(content, encoding="latin-1").rows


def _first_text(content: bytes) -> str:
    return content[:_FIRST_BYTES].decode(json.detect_encoding(content), errors="replace").lstrip()


def _is_model_file(name: str, content: bytes) -> bool:
    """Any zip but a workbook is taken for files of Stock Synthesis."""
    if PurePath(name.removesuffix(".gz")).suffix.lower() in _MODEL_SUFFIXES or _first_text(
        content
    ).startswith("#V3."):
        return True
    return zipfile.is_zipfile(io.BytesIO(content)) and not is_office_zip(content)


def _model_or_profile(files: Mapping[str, bytes]) -> str:
    return "profile" if is_a_profile(list_files(files)) else MODEL


def _table_kinds(rows: Rows) -> list[str]:
    rows = rows[:_FIRST_ROWS]
    roles = _stock_roles(rows)
    traits = roles & _STOCK_TRAITS
    if len(traits) > 1:
        return [STOCKS]
    # The page for single fish has its own catch curve, so they are not also offered to the direct methods.
    sample_kinds = [FISH] if _holds_fish(rows) else _direct_methods(rows)
    if traits:
        return [STOCKS, *sample_kinds]
    if not sample_kinds and roles & TAXONOMY.keys():
        return [STOCKS]
    return sample_kinds


def _stock_roles(rows: Rows) -> set[str]:
    """Return what the columns would be read as in a table of stocks."""
    try:
        return {column.reading.role for column in plan_table(Grid(rows)).columns}
    except InputError:  # the page of many stocks can explain this, if the table names their traits
        roles = set()
        for row in rows:
            for cell in row[:_FIRST_STOCK_COLUMNS]:
                if cell and not looks_numeric(cell):
                    roles.add(headers.read_header(cell).role)
        return roles


def _holds_fish(rows: Rows) -> bool:
    """A table of single fish has at least two measures of each. With one, a row could be a class of fish."""
    try:
        labels = locate(Grid(rows), SPECIMENS, TableOptions()).headers
    except InputError:
        return False
    measures = {read_header(label, SPECIMENS).role for label in labels} & _FISH_MEASURES
    return len(measures) > 1 and measures != {"age", "weight"}  # that is more often the mean weight at age


def _direct_methods(rows: Rows) -> list[str]:
    """Almost any table of numbers could be ages or lengths, so a more particular kind rules those out."""
    table_kinds = {method: KINDS[record.table] for method, record in RECORDS.items()}
    methods = [method for method, kind in table_kinds.items() if suits(rows, kind)]
    if not methods:
        return []
    header_row = find_header(Grid(rows), lambda cell: not looks_numeric(cell))
    likely = likely_kinds(rows[header_row][:_FIRST_SAMPLE_COLUMNS])
    particular = set(likely) - {AGES, LENGTHS, SPECIMENS}
    if particular:
        return [method for method in methods if table_kinds[method] in particular]
    return methods
