"""A caller's tables, in whatever form, as the text that an analysis holds."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mtool_core.analysis.choices import READING
from mtool_core.analysis.fields import from_fields
from mtool_core.base.errors import InputError, join, quote, unknown
from mtool_core.base.parsing import is_absent
from mtool_core.base.settings import settings_of
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.specimens.fish import read_fish
from mtool_core.specimens.fitting import fit_fish
from mtool_core.specimens.record import Fits
from mtool_core.tables.columns.headers import label_key
from mtool_core.tables.columns.plan import TableOptions, options_of
from mtool_core.tables.io.grid import Grid
from mtool_core.tables.io.limits import HEAD_ROWS
from mtool_core.tables.io.loading import grid_of, is_text
from mtool_core.tables.samples.kinds import KINDS, SPECIMENS
from mtool_core.tables.samples.planning import plan_sample
from mtool_core.tables.samples.roles import read_header
from mtool_core.tables.samples.stored import SMALL, grid_of_stored, suits, to_store


def stored_tables(
    tables: Mapping[str, Any], reading: Mapping[str, Any], choices: SpecimenChoices | None = None
) -> dict[str, Any]:
    """`reading` holds the options for all of them. One that names a column acts on the tables that have it.

    The table named `specimens` is not kept as text: it gives its `Fish`, read with `choices`.
    """
    if not tables:
        raise InputError(f"Options for reading a table were given ({join(reading)}), but no table was given.")
    options = options_of(
        {name: value for name, value in reading.items() if name not in ("sheet", "encoding")}
    )
    sheet, encoding = str(reading.get("sheet", "")), reading.get("encoding", "")
    stored: dict[str, Any] = {}
    unused = {*options.columns, *options.where, *options.by} if len(tables) > 1 else set()
    for name, source in tables.items():
        if is_text(source) and not reading and len(source) <= SMALL and name in KINDS:
            stored[name] = source
            continue
        kind = KINDS.get(name, SPECIMENS)
        grid = (
            grid_of_stored(source)
            if is_text(source)
            else grid_of(source, sheet, encoding, partial(suits, kind=kind))
        )
        own = options if len(tables) == 1 else _for_its_columns(options, grid)
        unused -= {*own.columns, *own.where, *own.by}
        try:
            plan = plan_sample(grid, kind, own)
            stored[name] = (
                to_store(grid, plan) if name in KINDS else read_fish(plan, choices or SpecimenChoices())
            )
        except InputError as error:
            raise error.within(f"{kind.what.capitalize()}: " if len(tables) > 1 else "") from None
    for label in unused:
        raise InputError(f"None of the tables has a column {quote(label)}.")
    return stored


def _for_its_columns(options: TableOptions, grid: Grid) -> TableOptions:
    cells = {label_key(cell) for row in grid.rows[:HEAD_ROWS] for cell in row}
    return replace(
        options,
        columns={label: role for label, role in options.columns.items() if label_key(label) in cells},
        where={label: values for label, values in options.where.items() if label_key(label) in cells},
        by=tuple(label for label in options.by if label_key(label) in cells),
    )


def fit_specimens(source: Any, **options: Any) -> Fits:
    """Options are the fields of `SpecimenChoices`, and those that say how a table is read."""
    options = by_sex_as_a_choice({name: value for name, value in options.items() if not is_absent(value)})
    reading = {name: options.pop(name) for name in READING if name in options}
    for name in options.keys() - settings_of(SpecimenChoices).keys():
        raise unknown("option", name, [*settings_of(SpecimenChoices), *READING])
    choices = from_fields(options).specimens
    return fit_fish(
        stored_tables({"specimens": source}, reading, choices)["specimens"], choices, name_of(source)
    )


def by_sex_as_a_choice(options: Mapping[str, Any]) -> dict[str, Any]:
    """To split specimens by their column of sexes is to fit each sex."""
    by = options_of({"by": options["by"]}).by if options.get("by") else ()
    others = [label for label in by if read_header(label, SPECIMENS).role != "sex"]
    return dict(options) if len(others) == len(by) else {**options, "by": others, "by_sex": True}


def name_of(source: Any) -> str:
    """A file's name, without its folder."""
    return Path(source).name if isinstance(source, str | Path) and not is_text(source) else ""
