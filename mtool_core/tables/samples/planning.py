"""Giving each column of a sample its role.

If a column may hold counts, raising factors or groups, and mtool cannot tell which, it is marked as unclear.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy, ignore_column, only_rows, read_as
from mtool_core.inputs.life_history import term_of
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.headers import label_key
from mtool_core.tables.columns.matching import IGNORE, YOUR_CHOICE, Reading
from mtool_core.tables.columns.plan import BasePlan, Caption, Column, TableOptions, find_label, selected
from mtool_core.tables.columns.unit_columns import captions, holds_units, unit_in
from mtool_core.tables.io.grid import Grid, Table, looks_numeric
from mtool_core.tables.samples import by_year, profiles
from mtool_core.tables.samples.kinds import (
    AGES,
    BY_YEAR_AND_AGE,
    FISHERY,
    INTERNAL_ROLES,
    LENGTHS,
    PROFILE,
    SPECIMENS,
    TAGS,
    TableKind,
)
from mtool_core.tables.samples.layouts import as_rows
from mtool_core.tables.samples.locating import known_format, locate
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
from mtool_core.tables.samples.rules import LayoutRules
from mtool_core.tables.samples.stock_synthesis import length_compositions

_DATRAS_UNITS = {".": "mm", "0": "mm", "1": "cm", "-9": "", "": ""}  # by LngtCode; -9 means missing
MAX_GROUPS = 200
MAX_COLUMNS = 2000
POOLED = "Its groups are pooled."
_TONNES = frozenset("t mt ton tons tonne tonnes toneladas kg lb lbs".split())
_WORDS_OF_A_UNIT = _TONNES | frozenset(
    "kt metric total weight biomass tow haul trip set hook hooks h hr hour day km km2 nm2".split()
)
_SAMPLE = frozenset("sample sampled sub muestra echantillon amostra".split())
_WEIGHT = frozenset("weight wt wgt peso poids".split())


@dataclass(frozen=True)
class SamplePlan(BasePlan):
    """How a table of fish, ages, lengths or the like is to be read. `BasePlan` describes the other attributes.

    Attributes
    ----------
    kind
        The kind of table.
    roles
        The reading of each column.
    rules
        Which layouts are recognised.
    """

    kind: TableKind
    table: Table
    roles: list[Reading]
    options: TableOptions
    delimiter: str
    whole: Table
    captions: dict[str, Caption]
    rules: LayoutRules = field(default_factory=LayoutRules)

    def places(self, *roles: str) -> list[int]:
        """Return the indices of the columns that have one of these roles."""
        return [column for column, reading in enumerate(self.roles) if reading.role in roles]

    def described(self) -> Iterable[tuple[Column, str]]:
        """Yield each column, with its role in words."""
        for label, reading, cells in zip(self.table.labels, self.roles, self.table.columns, strict=True):
            role = {IGNORE: "ignored", OTHER: self.kind.others}.get(reading.role, reading.role)
            description = f"{role} ({reading.unit.name})" if reading.unit else role
            yield Column(label, reading, cells), description


def plan_sample(
    grid: Grid, kind: TableKind, options: TableOptions, rules: LayoutRules | None = None
) -> SamplePlan:
    """Return the plan for reading a grid as this kind of table."""
    options.check()
    rules = rules or LayoutRules()
    if kind in BY_YEAR_AND_AGE:
        return _plan_by_year_and_age(grid, kind, options, rules)
    return _plan(grid, locate(grid, kind, options), kind, options, rules)


def _plan_by_year_and_age(
    grid: Grid, kind: TableKind, options: TableOptions, rules: LayoutRules
) -> SamplePlan:
    """Read one of the plain layouts, or else any layout of ages that has years."""
    of_a_program = None if options.header_row else known_format(grid, AGES)
    if of_a_program:
        ages = by_year.with_notes_on_a_programs_file(of_a_program, kind)
    else:
        plain = by_year.with_year_named(locate(grid, kind, options), kind)
        if by_year.is_plain(plain, _named_or_chosen(plain, kind, options)):
            return _plan(grid, plain, kind, options, rules)
        ages = locate(grid, AGES, options)
    columns = {
        label: IGNORE if choice in by_year.OF_THE_YEAR else choice
        for label, choice in options.columns.items()
    }
    as_ages = _plan(grid, ages, AGES, replace(options, columns=columns), rules, keep_blanks=True)
    roles = _roles_by_year(as_ages, kind, _named_or_chosen(as_ages.table, kind, options))
    if not {"year", "age"} <= {reading.role for reading in roles}:  # the plain plan shows which is missing
        return _plan(grid, locate(grid, kind, options), kind, options, rules)
    return replace(as_ages, kind=kind, roles=roles, options=options)


def _roles_by_year(as_ages: SamplePlan, kind: TableKind, named: list[Reading]) -> list[Reading]:
    """Return the roles of a catch curve's columns in this kind of table. `named` are those that the headers give.

    Single fish of several sexes or fleets are counted together. If the table has counts, the user is asked.
    """
    table, roles = as_ages.table, list(as_ages.roles)
    for column, reading in enumerate(as_ages.roles):
        if named[column].role in by_year.OF_THE_YEAR:
            roles[column] = named[column]
        elif reading.role == GROUP and reading.remark != YOUR_CHOICE:
            groups = _distinct_values(table.columns[column])
            is_counted = bool(as_ages.places("catch"))
            roles[column] = _unclear_groups(table.labels[column], groups, kind) if is_counted else Reading()
    return roles


def _named_or_chosen(table: Table, kind: TableKind, options: TableOptions) -> list[Reading]:
    chosen = _chosen(table, kind, options)
    return [chosen.get(column) or read_header(header, kind) for column, header in enumerate(table.headers)]


def _plan(
    grid: Grid,
    as_written: Table,
    kind: TableKind,
    options: TableOptions,
    rules: LayoutRules,
    keep_blanks: bool = False,
) -> SamplePlan:
    if len(as_written.labels) > MAX_COLUMNS:
        raise InputError(
            f"The table has {len(as_written.labels):,} columns, and at most {MAX_COLUMNS:,} are read."
        )
    whole = as_written
    if kind is LENGTHS and rules.stock_synthesis_bins:
        whole = length_compositions(as_written, options.decimal, grid.delimiter) or as_written
        if whole is not as_written:
            options = (
                replace(options, decimal=".") if options.decimal else options
            )  # as the new cells have it
    if kind.classes and whole is as_written:
        readings = _named_or_chosen(as_written, kind, options)
        whole = as_rows(as_written, kind, readings, _chosen(as_written, kind, options), rules, keep_blanks)
    for label in options.columns:
        find_label([*whole.labels, *as_written.labels], label)  # it raises if the column does not exist
    table = selected(whole, options.where)
    if kind is SPECIMENS:
        table = _with_datras_units(table)
    chosen = _chosen(table, kind, options)
    for label in options.by:
        chosen[find_label(table.labels, label)] = Reading(GROUP, remark=YOUR_CHOICE)
    roles = _roles(table, kind, chosen)
    return SamplePlan(kind, table, roles, options, grid.delimiter, whole, captions(grid), rules)


def _with_datras_units(table: Table) -> Table:
    """Replace the codes in the column LngtCode of a DATRAS file by the units that they stand for."""
    columns = list(table.columns)
    for index, header in enumerate(table.headers):
        if "".join(vocabulary.words(header)) == "lngtcode" and set(columns[index]) <= _DATRAS_UNITS.keys():
            columns[index] = [_DATRAS_UNITS[code] for code in columns[index]]
    return replace(table, columns=columns)


def _chosen(table: Table, kind: TableKind, options: TableOptions) -> dict[int, Reading]:
    keys = set(map(label_key, table.labels))
    choices = {
        find_label(table.labels, label): choice
        for label, choice in options.columns.items()
        if label_key(label) in keys
    }
    return {column: chosen_reading(choice, table.headers[column], kind) for column, choice in choices.items()}


def _roles(table: Table, kind: TableKind, chosen: dict[int, Reading]) -> list[Reading]:
    """Return each column's reading: the user's choice, the role that its header names, or a judgement of its cells."""
    values = list(map(_distinct_values, table.columns))
    taken = {
        reading.role: table.labels[column] for column, reading in chosen.items() if reading.role != IGNORE
    }
    roles = dict(chosen)
    for column, header in enumerate(table.headers):
        if column not in chosen:
            reading = _named(header, table.columns[column], values[column], kind, taken)
            if reading:
                roles[column] = reading
    if kind is PROFILE:
        roles = profiles.refined(table, roles, chosen)
    if kind is FISHERY:
        roles |= _in_weight(table, roles)
    context = _context(table, kind, roles, values, count_chosen=kind.count in taken)
    for column, label in enumerate(table.labels):
        if column not in roles:
            is_corner = column == 0 and not table.headers[0]
            roles[column] = context.judge(label, values[column], is_corner)
    return [roles[column] for column in range(len(table.labels))]


def _in_weight(table: Table, roles: dict[int, Reading]) -> dict[int, Reading]:
    """Return the columns that give a missing role of a fishery with its unit, such as `Catch (t)` or `index (kg/tow)`.

    The unit does not change M, because the model estimates the scale of both.
    """
    missing = set(FISHERY.required) - {reading.role for reading in roles.values()}
    found = {}
    for column, header in enumerate(table.headers):
        name = " ".join(word for word in vocabulary.words(header) if word not in _WORDS_OF_A_UNIT)
        reading = read_header(name, FISHERY)
        if column not in roles and reading.role in missing:
            found[column] = reading
    return found


def _distinct_values(cells: Sequence[str]) -> set[str]:
    return {cell for cell in set(cells) if not is_missing(cell)}


def _context(
    table: Table, kind: TableKind, roles: dict[int, Reading], values: list[set[str]], count_chosen: bool
) -> "_Context":
    column_of = {reading.role: column for column, reading in roles.items()}
    keys = [column_of[role] for role in (kind.classes, "lower", kind.key) if role in column_of]
    repeats = False
    if keys:
        distinct = values[keys[0]]
        repeats = len(distinct) < sum(cell in distinct for cell in table.columns[keys[0]])
    return _Context(
        kind=kind,
        rows=len(table.numbers),
        counted=not column_of.keys().isdisjoint([kind.count, *INTERNAL_ROLES]),
        repeats=repeats,
        grouped=GROUP in column_of,
        is_long="return_year" in column_of,
        count_chosen=count_chosen,
    )


def _named(
    header: str, cells: Sequence[str], values: set[str], kind: TableKind, taken: dict[str, str]
) -> Reading | None:
    """Return the role that a header names, unless the cells or the user's choices say otherwise. None leaves it open."""
    reading = read_header(header, kind)
    if not values and reading.role not in kind.required:
        return Reading()
    if reading.role == IGNORE:
        return None
    if reading.role in taken and reading.role != GROUP:
        return Reading(
            remark=f"Not used, because mtool reads {term_of(reading.role)} from column {quote(taken[reading.role])}."
        )
    if reading.role == kind.count:
        if not any(map(vocabulary.has_figure, values)):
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

    def judge(self, header: str, values: set[str], is_corner: bool) -> Reading:
        """Return the reading of a column with these different values. A first column with no header `is_corner`."""
        numeric = sum(map(looks_numeric, values)) > len(values) / 2
        if holds_units(header, values) and self._converts(values):
            return Reading(UNIT)
        if self.kind is SPECIMENS:
            return self._beside_fish(header, values, numeric)
        if self._says_catch_is_weight(header, values):
            doubt = (
                "The column says that the catch is in weight, but this method needs numbers of fish. "
                "Convert the catch to numbers. Ignore the column only if the catch is already in numbers."
            )
            return Reading(UNCLEAR, remark=doubt, remedies=(ignore_column(header),))
        if not self._holds_measurements(values, numeric) and self._is_group(header, values, numeric):
            return self._group(header, values)
        if not is_corner and self._is_other_data(header, values):
            return Reading(OTHER)
        if numeric:
            return self._beside_classes(header, values, is_corner)
        return Reading()

    def _says_catch_is_weight(self, header: str, values: set[str]) -> bool:
        words = vocabulary.words(header)
        gives_units = len(words) == 1 and words[0] in vocabulary.UNIT
        return self.counted and gives_units and not _TONNES.isdisjoint(map(str.lower, values))

    def _holds_measurements(self, values: set[str], numeric: bool) -> bool:
        """Decimals under a header such as Survey are that survey's likelihood or index, and not names of groups."""
        return bool(self.kind.others) and numeric and any("." in cell for cell in values)

    def _is_other_data(self, header: str, values: set[str]) -> bool:
        if not self.kind.others or self.is_long or not any(map(looks_numeric, values)):
            return False
        return self.kind is not TAGS or any(
            map(str.isdecimal, header)
        )  # returns are headed by a year's number

    def _beside_fish(self, header: str, values: set[str], numeric: bool) -> Reading:
        if not 1 < len(values) <= self.rows / 2:
            return Reading()
        if has_word(header, vocabulary.APART | {"lngt"}) and self._is_group(header, values, numeric):
            return self._group(header, values)
        if (
            numeric
            and set(vocabulary.words(header)) <= vocabulary.COUNTING | vocabulary.CONNECTORS | {"fish"}
            and header
        ):
            return _may_count(header, "count")
        return Reading(remark=POOLED if has_word(header, vocabulary.GROUPS) else "")

    def _converts(self, values: set[str]) -> bool:
        quantities = {QUANTITIES[role] for role in self.kind.roles if role in QUANTITIES}
        return any(unit_in(cell, quantity) for cell in values for quantity in quantities)

    def _is_group(self, header: str, values: set[str], numeric: bool) -> bool:
        if len(values) < 2 or (numeric and self._is_short_list_of_classes()):
            return False
        if vocabulary.words(header) == ["lngt", "code"]:  # DATRAS gives each code's lengths in another unit
            return True
        if has_word(header, vocabulary.GROUPS) and not has_word(header, frozenset(["class", "birth"])):
            return len(values) < self.rows or (has_word(header, vocabulary.APART) and not numeric)
        return self._cells_suggest_groups(header, values, numeric)

    def _is_short_list_of_classes(self) -> bool:
        return bool(self.kind.classes) and not self.repeats and self.rows < 100

    def _cells_suggest_groups(self, header: str, values: set[str], numeric: bool) -> bool:
        """A column with few different values may be the reason why the classes repeat."""
        if has_word(header, vocabulary.DESCRIPTIONS | vocabulary.RAISING):
            return False
        if not self.repeats or len(values) > min(MAX_GROUPS, self.rows / 2):
            return False
        return not numeric or (
            bool(self.kind.classes) and self.counted
        )  # without counts, numbers could be the counts

    def _group(self, header: str, values: set[str]) -> Reading:
        if has_word(header, vocabulary.APART | {"lngt"}) or not (
            self.kind.classes or self.kind.pools or self.grouped
        ):
            return _unclear_groups(header, values, self.kind)
        return Reading(remark=POOLED) if self.grouped else Reading(GROUP)

    def _beside_classes(self, header: str, values: set[str], is_corner: bool) -> Reading:
        """Judge a column of numbers. Beside ages or lengths, it could raise the counts or be the counts."""
        holds_row_names = is_corner and len(values) == self.rows
        if not self.kind.classes or values == {"1"} or holds_row_names:
            return Reading()
        if self._may_raise_counts(header, values):
            doubt = (
                "The column may be a raising factor or a statistical weight. "
                "If so, multiply the numbers of fish by it in your table, and then delete the column."
            )
            return Reading(UNCLEAR, remark=doubt, remedies=(ignore_column(header),))
        if self._lacks_counts(header, values) and self._could_be_counts(header, values):
            return _may_count(header, self.kind.count)
        return Reading()

    def _may_raise_counts(self, header: str, values: set[str]) -> bool:
        is_subsample_weight = self.counted and has_word(header, _SAMPLE) and has_word(header, _WEIGHT)
        return is_subsample_weight or (has_word(header, vocabulary.RAISING) and len(values) > 1)

    def _lacks_counts(self, header: str, values: set[str]) -> bool:
        """The table has no counts, or the user chose a column of counts and this may be another like it."""
        if not self.counted:
            return True
        is_sibling = self.count_chosen and not self.repeats and all(map(str.isdecimal, values))
        return is_sibling and not has_word(header, vocabulary.BOTH | vocabulary.SUMMARIES)

    def _could_be_counts(self, header: str, values: set[str]) -> bool:
        names_a_count = has_word(
            header, vocabulary.COUNTING - {"number", "num"}
        )  # `tag number` counts nothing
        if has_word(header, vocabulary.DESCRIPTIONS | vocabulary.GROUPS) and not names_a_count:
            return False
        identifies_rows = len(values) == self.rows and self.repeats and self.rows > 30
        return not identifies_rows and not any(cell[0] in "-−" for cell in values)


def _unclear_groups(header: str, values: set[str], kind: TableKind) -> Reading:
    held = first_few([quote(cell, 24) for cell in sorted(values)], 4)
    remedies = [only_rows(header)]
    if kind.splits:
        remedies.append(Remedy("fit each group separately", "by", header))
    remedies.append(ignore_column(header, "use all the groups together"))
    return Reading(
        UNCLEAR, remark=f"The column splits the rows into groups: {held}.", remedies=tuple(remedies)
    )


def _may_count(header: str, role: str) -> Reading:
    remedies = read_as(header, role, "the number of fish"), ignore_column(header)
    doubt = "The column may hold the number of fish in each row."
    if has_word(header, _TONNES):
        doubt = "Its header suggests a weight, but mtool needs numbers of fish. Use it only if it holds numbers of fish."
    return Reading(UNCLEAR, remark=doubt, remedies=remedies)
