"""Reading a caller's tables, from files, text or data frames, into the form that an analysis holds."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mtool_core.analysis.choices import READING
from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.from_reports import holds_reports, profile_text
from mtool_core.base.errors import InputError, join, quote, unknown
from mtool_core.base.parsing import is_absent
from mtool_core.base.settings import settings_of
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.specimens.fish import read_fish
from mtool_core.specimens.fitting import fit_fish
from mtool_core.specimens.record import Fits
from mtool_core.tables.columns.asking import asking_once
from mtool_core.tables.columns.headers import label_key
from mtool_core.tables.columns.plan import TableOptions, options_of
from mtool_core.tables.io.grid import Grid, grid_of, is_text
from mtool_core.tables.io.limits import HEAD_ROWS
from mtool_core.tables.samples.kinds import KINDS, SPECIMENS
from mtool_core.tables.samples.planning import plan_sample
from mtool_core.tables.samples.roles import read_header
from mtool_core.tables.samples.stored import SMALL, grid_of_stored, suits, to_store


def stored_tables(
    tables: Mapping[str, Any], reading: Mapping[str, Any], choices: SpecimenChoices | None = None
) -> dict[str, Any]:
    """Return each table, by the name of its option, as the text that an analysis holds.

    `reading` holds the options for reading all of them. An option that names a column acts on the tables that
    have that column. The table named `specimens` is not kept as text: it gives its `Fish`, read with `choices`.
    """
    if not tables:
        raise InputError(
            f"Options for reading a table were given ({join(reading)}), but no table was given. "
            "Give the table, or remove these options."
        )
    options = options_of(
        {name: value for name, value in reading.items() if name not in ("sheet", "encoding")}
    )
    has_several_tables = len(tables) > 1
    unmatched_labels = _column_labels(options)
    stored: dict[str, Any] = {}
    for name, source in tables.items():
        if name == "profile_table" and holds_reports(source):
            source = profile_text(source)
        if not reading and _can_be_stored_as_it_is(name, source):
            stored[name] = source
            continue
        grid = _read_grid(name, source, reading)
        table_options = _for_its_columns(options, grid) if has_several_tables else options
        unmatched_labels -= _column_labels(table_options)
        try:
            stored[name] = _stored_table(name, grid, table_options, choices)
        except InputError as error:
            which_table = f"{KINDS.get(name, SPECIMENS).what.capitalize()}: " if has_several_tables else ""
            raise error.within(which_table) from None
    if unmatched_labels:
        label = next(iter(unmatched_labels))
        raise InputError(f"None of the tables has a column {quote(label)}.")
    return stored


def _can_be_stored_as_it_is(name: str, source: Any) -> bool:
    return name in KINDS and is_text(source) and len(source) <= SMALL


def _read_grid(name: str, source: Any, reading: Mapping[str, Any]) -> Grid:
    if is_text(source):
        return grid_of_stored(source)
    suits_its_kind = partial(suits, kind=KINDS.get(name, SPECIMENS))
    return grid_of(source, str(reading.get("sheet", "")), reading.get("encoding", ""), suits_its_kind)


def _stored_table(name: str, grid: Grid, options: TableOptions, choices: SpecimenChoices | None) -> Any:
    def read(options: TableOptions) -> Any:
        if name in KINDS:
            return to_store(grid, plan_sample(grid, KINDS[name], options))
        return read_fish(plan_sample(grid, SPECIMENS, options), choices or SpecimenChoices())

    return asking_once(read, options)


def _column_labels(options: TableOptions) -> set[str]:
    return {*options.columns, *options.where, *options.by}


def _for_its_columns(options: TableOptions, grid: Grid) -> TableOptions:
    """Return the options without those that name a column which this table does not have."""
    cells = {label_key(cell) for row in grid.rows[:HEAD_ROWS] for cell in row}
    return replace(
        options,
        columns={label: role for label, role in options.columns.items() if label_key(label) in cells},
        where={label: values for label, values in options.where.items() if label_key(label) in cells},
        by=tuple(label for label in options.by if label_key(label) in cells),
    )


def fit_specimens(source: Any, **options: Any) -> Fits:
    """Return the fits to a table of single fish.

    The options are the fields of `SpecimenChoices`, and those in `READING`, which say how a table is read.
    """
    options = by_sex_as_a_choice({name: value for name, value in options.items() if not is_absent(value)})
    reading = {name: options.pop(name) for name in READING if name in options}
    choice_names = settings_of(SpecimenChoices)
    for name in options:
        if name not in choice_names:
            raise unknown("option", name, [*choice_names, *READING])
    choices = from_fields(options).specimens
    fish = stored_tables({"specimens": source}, reading, choices)["specimens"]
    return fit_fish(fish, choices, name_of(source))


def by_sex_as_a_choice(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options with `by_sex` switched on, in place of any column of sexes that `by` names."""
    if not options.get("by"):
        return dict(options)
    labels = options_of({"by": options["by"]}).by
    other_labels = [label for label in labels if read_header(label, SPECIMENS).role != "sex"]
    if len(other_labels) == len(labels):
        return dict(options)
    return {**options, "by": other_labels, "by_sex": True}


def name_of(source: Any) -> str:
    """Return a file's name without its folder, or "" for a table that was not given by its path."""
    if isinstance(source, str | Path) and not is_text(source):
        return Path(source).name
    return ""
