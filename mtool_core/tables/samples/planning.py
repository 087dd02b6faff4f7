"""Giving each column of a sample its role. One that could change what the others mean is understood, or is unclear."""

from collections.abc import Sequence
from dataclasses import dataclass

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy, ignore_column, only_rows, read_as
from mtool_core.inputs.life_history import term_of
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.captions import Caption, captions
from mtool_core.tables.columns.headers import IGNORE, Reading, label_key
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.columns.selecting import find_label, selected
from mtool_core.tables.columns.unit_columns import holds_units, unit_in
from mtool_core.tables.io.grid import Grid, Table, looks_numeric
from mtool_core.tables.samples import profiles
from mtool_core.tables.samples.kinds import PROFILE, SPECIMENS, TAGS, TableKind
from mtool_core.tables.samples.locating import locate
from mtool_core.tables.samples.matrices import as_rows
from mtool_core.tables.samples.roles import (
    GROUP,
    OTHER,
    QUANTITIES,
    UNCLEAR,
    UNIT,
    chosen_reading,
    has_word,
    read_header,
)

MAX_GROUPS = 200
MAX_COLUMNS = 2000
POOLED = "Its groups are pooled."
_TONNES = frozenset("t mt ton tons tonne tonnes toneladas kg lb lbs".split())
_SAMPLE = frozenset("sample sampled sub muestra echantillon amostra".split())
_WEIGHT = frozenset("weight wt wgt peso poids".split())


@dataclass(frozen=True)
class SamplePlan:
    kind: TableKind
    table: Table
    roles: list[Reading]
    options: TableOptions
    delimiter: str
    whole: Table  # before any rows were picked
    captions: dict[str, Caption]

    def places(self, *roles: str) -> list[int]:
        return [at for at, reading in enumerate(self.roles) if reading.role in roles]

    def readings(self) -> list[dict[str, str]]:
        rows = []
        for label, reading in zip(self.table.labels, self.roles, strict=True):
            role = {IGNORE: "ignored", OTHER: self.kind.others}.get(reading.role, reading.role)
            described = f"{role} ({reading.unit.name})" if reading.unit else role
            rows.append({"column": label, "read_as": described, "remark": reading.remark})
        return rows


def plan_sample(grid: Grid, kind: TableKind, options: TableOptions) -> SamplePlan:
    options.check()
    first = whole = locate(grid, kind, options)
    if len(first.labels) > MAX_COLUMNS:
        raise InputError(
            f"The table has {len(first.labels):,} columns, and at most {MAX_COLUMNS:,} are read."
        )
    if kind.classes:
        chosen = _chosen(first, kind, options)
        readings = [chosen.get(at) or read_header(header, kind) for at, header in enumerate(first.headers)]
        whole = as_rows(first, kind, readings, chosen)
    for label in options.columns:
        find_label([*whole.labels, *first.labels], label)
    table = selected(whole, options.where)
    chosen = _chosen(table, kind, options)
    chosen |= {find_label(table.labels, label): Reading(GROUP, remark="Your choice.") for label in options.by}
    return SamplePlan(
        kind, table, _roles(table, kind, chosen), options, grid.delimiter, whole, captions(grid)
    )


def _chosen(table: Table, kind: TableKind, options: TableOptions) -> dict[int, Reading]:
    keys = set(map(label_key, table.labels))
    places = {
        find_label(table.labels, label): choice
        for label, choice in options.columns.items()
        if label_key(label) in keys
    }
    return {at: chosen_reading(choice, table.headers[at], kind) for at, choice in places.items()}


def _roles(table: Table, kind: TableKind, chosen: dict[int, Reading]) -> list[Reading]:
    values = [{cell for cell in set(cells) if not is_missing(cell)} for cells in table.columns]
    taken = {reading.role: table.labels[at] for at, reading in chosen.items() if reading.role != IGNORE}
    roles: dict[int, Reading] = dict(chosen)
    for at, header in enumerate(table.headers):
        if at not in chosen and (reading := _named(header, table.columns[at], values[at], kind, taken)):
            roles[at] = reading
    if kind is PROFILE:
        roles = profiles.refined(table, roles, chosen)
    known = {reading.role: at for at, reading in roles.items()}
    key = next((known[role] for role in (kind.classes, "lower", kind.key) if role in known), None)
    context = _Context(
        kind=kind,
        rows=len(table.numbers),
        counted=kind.count in known or "tally" in known,
        repeats=key is not None
        and len(values[key]) < sum(cell in values[key] for cell in table.columns[key]),
        grouped=GROUP in known,
        is_long="return_year" in known,
        count_chosen=kind.count in taken,
    )
    return [
        roles.get(at) or context.other(label, values[at], at > 0 or bool(table.headers[at]))
        for at, label in enumerate(table.labels)
    ]


def _named(
    header: str, cells: Sequence[str], values: set[str], kind: TableKind, taken: dict[str, str]
) -> Reading | None:
    """The role that a header names, unless the cells or the user's choices say otherwise."""
    reading = read_header(header, kind)
    if not values and reading.role not in kind.required:
        return Reading()
    if reading.role == IGNORE:
        return None
    if reading.role in taken and reading.role != GROUP:
        return Reading(remark=f"Not used: {quote(taken[reading.role])} is read as {term_of(reading.role)}.")
    if reading.role == kind.count:
        if not any(map(v.has_figure, values)):
            return None
        if len(cells) > 4 and all(cell == str(number) for number, cell in enumerate(cells, 1)):
            return Reading(remark="Not used: it only numbers the rows.")
    return reading


@dataclass(frozen=True)
class _Context:
    """What is known of a table when the columns that no header names are judged."""

    kind: TableKind
    rows: int
    counted: bool  # it has a column of counts
    repeats: bool  # a class, or a key, stands in several rows
    grouped: bool  # the user has said what the groups are
    is_long: bool  # a row per release and year of return
    count_chosen: bool  # the user has named a column of counts, which may have siblings

    def other(self, header: str, values: set[str], headed: bool) -> Reading:
        numeric = sum(map(looks_numeric, values)) > len(values) / 2
        if holds_units(header, values) and self._converts(values):
            return Reading(UNIT)
        if self.kind is SPECIMENS:
            return self._beside_fish(header, values, numeric)
        if (
            self.counted
            and v.words(header) in ([word] for word in v.UNIT)
            and _TONNES & {*map(str.lower, values)}
        ):
            doubt = "It says that the catch is in weight, but this method needs numbers of fish."
            return Reading(UNCLEAR, remark=doubt, remedies=(ignore_column(header),))
        measures = (
            self.kind.others and numeric and any("." in cell for cell in values)
        )  # a survey's likelihood
        if not measures and self._is_group(header, values, numeric):
            return self._group(header, values)
        if self.kind.others and not self.is_long and any(map(looks_numeric, values)):
            if headed and (self.kind is not TAGS or any(character.isdecimal() for character in header)):
                return Reading(OTHER)
        row_names = not headed and len(values) == self.rows
        if (
            self.kind.classes
            and numeric
            and values != {"1"}
            and not row_names
            and (unclear := self._doubt(header, values))
        ):
            return unclear
        return Reading()

    def _beside_fish(self, header: str, values: set[str], numeric: bool) -> Reading:
        if not 1 < len(values) <= self.rows / 2:
            return Reading()
        if has_word(header, v.APART | {"lngt"}) and self._is_group(header, values, numeric):
            return self._group(header, values)
        if numeric and set(v.words(header)) <= v.COUNTING | v.CONNECTORS | {"fish"} and header:
            return _may_count(header, "count")
        return Reading(remark=POOLED if has_word(header, v.GROUPS) else "")

    def _converts(self, values: set[str]) -> bool:
        quantities = {QUANTITIES[role] for role in self.kind.roles if role in QUANTITIES}
        return any(unit_in(cell, quantity) for cell in values for quantity in quantities)

    def _is_group(self, header: str, values: set[str], numeric: bool) -> bool:
        if len(values) < 2 or (self.kind.classes and numeric and not self.repeats and self.rows < 100):
            return False
        if v.words(header) == ["lngt", "code"]:  # DATRAS gives each code's lengths in another unit
            return True
        if has_word(header, v.GROUPS) and not has_word(header, frozenset(["class", "birth"])):
            return len(values) < self.rows or (has_word(header, v.APART) and not numeric)
        if has_word(header, v.DESCRIPTIONS | v.RAISING) or len(values) > min(MAX_GROUPS, self.rows / 2):
            return False
        if self.kind.classes:
            return self.repeats and (self.counted or not numeric)
        return self.repeats and not numeric

    def _group(self, header: str, values: set[str]) -> Reading:
        held = first_few([quote(cell, 24) for cell in sorted(values)], 4)
        if has_word(header, v.APART | {"lngt"}) or not (self.kind.classes or self.grouped):
            remedies = [only_rows(header)]
            if self.kind.splits:
                remedies.append(Remedy("fit each group separately", "by", header))
            remedies.append(ignore_column(header, "use all the groups together"))
            return Reading(
                UNCLEAR, remark=f"It splits the rows into groups: {held}.", remedies=tuple(remedies)
            )
        return Reading(remark=POOLED) if self.grouped else Reading(GROUP)

    def _doubt(self, header: str, values: set[str]) -> Reading | None:
        subsampled = has_word(header, _SAMPLE) and has_word(header, _WEIGHT) and self.counted
        if subsampled or (has_word(header, v.RAISING) and len(values) > 1):
            doubt = "It may be a raising factor or a weight for the numbers of fish. If so, apply it to them first."
            return Reading(UNCLEAR, remark=doubt, remedies=(ignore_column(header),))
        describes = has_word(header, v.DESCRIPTIONS | v.GROUPS) and not has_word(
            header, v.COUNTING - {"number", "num"}
        )
        numbers_rows = len(values) == self.rows and self.repeats and self.rows > 30
        could_count = not any(cell[0] in "-−" for cell in values)
        sibling = self.count_chosen and not self.repeats and all(map(str.isdecimal, values))
        counted = self.counted and (not sibling or has_word(header, v.BOTH | v.SUMMARIES))
        if counted or describes or numbers_rows or not could_count:
            return None
        return _may_count(header, self.kind.count)


def _may_count(header: str, role: str) -> Reading:
    remedies = read_as(header, role, "the number of fish"), ignore_column(header)
    return Reading(UNCLEAR, remark="It may hold the number of fish in each row.", remedies=remedies)
