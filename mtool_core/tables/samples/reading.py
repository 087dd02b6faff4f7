"""From a planned table to its numbers, checked to make sense as what they were taken for."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, first_few, join, plural, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_missing, parse_number
from mtool_core.base.questions import ask
from mtool_core.base.remedies import Remedy, ignore_column, only_rows, read_as
from mtool_core.base.units import Unit, in_words, split_unit
from mtool_core.inputs.life_history import OLDEST, term_of, terms
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.matching import IGNORE, YOUR_CHOICE
from mtool_core.tables.columns.plan import with_rows
from mtool_core.tables.columns.unit_columns import unit_in
from mtool_core.tables.io.grid import looks_numeric
from mtool_core.tables.io.workbook import UNCOMPUTED, WHY_UNCOMPUTED
from mtool_core.tables.samples import by_year, profiles
from mtool_core.tables.samples.kinds import (
    AGES,
    BY_YEAR_AND_AGE,
    COHORTS,
    FISHERY,
    PROFILE,
    SPECIMENS,
    TableKind,
)
from mtool_core.tables.samples.layouts import by_release
from mtool_core.tables.samples.locating import is_regular
from mtool_core.tables.samples.planning import MAX_GROUPS, POOLED, SamplePlan
from mtool_core.tables.samples.recognition import where_it_belongs
from mtool_core.tables.samples.roles import GROUP, OTHER, QUANTITIES, ROW, UNCLEAR, UNIT, has_word
from mtool_core.tables.samples.sample import Numbers, Sample

_WORDS_OF_A_MEASURE = {
    "age": frozenset(["age", "ages", "edad", "idade"]),
    "length": frozenset(["length", "len", "lngt"]),
}
_ABOUT_A_MEASURE = frozenset("code type method source flag reader error quality".split())
_IMPLIED = {"lower": "length", "return_year": "released"}  # a role that can stand in for a required one
_ALL = re.compile(r"(all|both|total|todos|todas|tous|toutes) |[fmh] ?[+&] ?[fmh]$", re.IGNORECASE)
_INTERVAL = re.compile(r"[\[(\]]([\d.]+) ?[,;–-] ?([\d.]+)[\])\[]|([\d.,]+) ?(?:[-–]|to) ?([\d.,]+)")
_MOST_QUESTIONS = 8  # about unclear columns, in one stop
_NOT_MEASURED = ("-9", "-99", "-999", "unaged", "unknown")


def read_columns(plan: SamplePlan) -> tuple[SamplePlan, Sample]:
    """Return the plan without the rows that are not data, such as totals, and the numbers in the other rows."""
    if plan.table.overlong:
        row = plan.table.numbers[plan.table.overlong[0]]
        raise InputError(
            f"Row {row} has more cells than the header. A cell may contain a comma without quotes around it."
        )
    plan = _without_other_rows(_with_required_columns(plan))
    codes = {plan.roles[column].role: plan.table.columns[column] for column in plan.places(*plan.kind.coded)}
    return plan, replace(_grouped(plan, _numbers(plan)), codes=codes)


def read_sample(plan: SamplePlan) -> Sample:
    """Return the numbers of a planned table, ready for the methods that take its kind.

    Examples
    --------
    >>> from mtool_core.tables.columns.plan import TableOptions
    >>> from mtool_core.tables.io.grid import grid_of
    >>> from mtool_core.tables.samples.planning import plan_sample
    >>> grid = grid_of({"Age": [1, 2, 3], "Number": [90, 40, 20]})
    >>> read_sample(plan_sample(grid, AGES, TableOptions())).numbers["catch"].tolist()
    [90.0, 40.0, 20.0]
    """
    kind = plan.kind
    plan, sample = read_columns(plan)
    if kind.classes:
        sample = _without_sum_of_groups(_counted(plan, sample), kind)
    elif kind is PROFILE:
        sample = replace(sample, numbers=profiles.with_total(sample.numbers))
    elif "return_year" in sample.numbers.columns:
        sample = by_release(sample)
    elif kind in BY_YEAR_AND_AGE and "age" in sample.numbers.columns:
        sample = by_year.summed(sample, _ignored_that_vary(plan))
    require_few_rows(sample.numbers, kind)
    return sample


def require_few_rows(numbers: Numbers, kind: TableKind) -> None:
    """Raise an InputError if a table that is not one of ages or lengths has too many rows for its kind."""
    if not kind.classes and len(numbers.rows) > kind.most_rows:
        raise InputError(
            f"The table has {len(numbers.rows):,} rows of {kind.what}, and the limit is {kind.most_rows:,}. "
            "Check that this is the right table, and remove the rows that you do not need."
        )


def _with_required_columns(plan: SamplePlan) -> SamplePlan:
    """Return a plan in which each required role has one column and no column is unclear, or raise an InputError."""
    belongs = where_it_belongs(plan.table.headers, plan.kind)
    lone = _lone_column(plan)
    if lone is not None and not belongs:
        readings = list(plan.roles)
        readings[lone] = replace(readings[lone], role=plan.kind.classes)
        return replace(plan, roles=readings)
    _require_roles(plan, belongs)
    ask([*_about_rival_columns(plan), *_about_unclear_columns(plan)])
    return plan


def _lone_column(plan: SamplePlan) -> int | None:
    """Return the only column of a table of ages or lengths, if its header is unknown, such as the name of a species."""
    if not plan.kind.classes:
        return None
    headers = plan.table.headers
    filled = [
        column
        for column, cells in enumerate(plan.table.columns)
        if headers[column] and not all(map(is_missing, cells))
    ]
    if len(filled) != 1 or plan.roles[filled[0]].role not in (IGNORE, UNCLEAR):
        return None
    return None if has_word(headers[filled[0]], vocabulary.DESCRIPTIONS | vocabulary.COUNTING) else filled[0]


def _require_roles(plan: SamplePlan, belongs: str) -> None:
    roles = {reading.role for reading in plan.roles}
    roles |= {implied for role, implied in _IMPLIED.items() if role in roles}
    missing = [role for role in plan.kind.required if role not in roles]
    if plan.kind is SPECIMENS and roles.isdisjoint({"age", "length"}):
        missing = ["age"]
    if not missing:
        return
    headers = first_few([quote(label) for label in plan.table.labels], 12)
    columns = "a column" if len(missing) == 1 else "columns"
    text = f"The table needs {columns} named {terms(missing)}. The headers that mtool found are {headers}."
    if plan.kind is FISHERY and "catch" in missing:
        text += " The catch must be in weight, and not in numbers."
    ignored = [
        plan.table.labels[column]
        for column in plan.places(IGNORE)
        if plan.roles[column].remark == YOUR_CHOICE
    ]
    if ignored:
        text += f" You chose to ignore {_listed(ignored, 12)}."
    if belongs and not ignored:
        raise InputError(f"{text} {belongs}")
    text += (
        " If the table has a layout that mtool does not read, copy its values into a table with these headers: "
        f"{', '.join(plan.kind.plain_headers)}."
    )
    raise InputError(text, *map(_name_the_column, missing))


def _about_rival_columns(plan: SamplePlan) -> list[InputError]:
    questions = []
    for role in plan.kind.roles:
        labels = [plan.table.labels[column] for column in plan.places(role)]
        if len(labels) > 1:
            remedies = [read_as(label, role, term_of(role)) for label in labels[:4]]
            questions.append(
                InputError(f"Columns {_listed(labels)} could each be {term_of(role)}.", *remedies)
            )
    return questions


def _about_unclear_columns(plan: SamplePlan) -> list[InputError]:
    questions = []
    for column in plan.places(UNCLEAR)[:_MOST_QUESTIONS]:
        label, reading = plan.table.labels[column], plan.roles[column]
        text = f"mtool needs to know what to do with column {quote(label)}. {reading.remark}"
        questions.append(InputError(text, *reading.remedies))
    return questions


def _listed(labels: list[str], most: int = 8) -> str:
    return first_few([quote(label) for label in labels], most)


def _name_the_column(role: str) -> Remedy:
    held = f"{role} animals" if role in ("live", "dead") else term_of(role)
    return Remedy(f"say which column holds the {held}", "columns", role)


def _without_other_rows(plan: SamplePlan) -> SamplePlan:
    """Leave out totals, a plus group, and runs that did not converge."""
    roles = [GROUP, *plan.kind.required, *(["age"] if plan.kind in BY_YEAR_AND_AGE else [])]
    for column in dict.fromkeys([0, *plan.places(*roles)]):
        plan = _without_totals(plan, column)
    if plan.kind is AGES or (plan.kind is COHORTS and plan.rules.plus_group_in_rows):
        for column in plan.places("age"):
            plan = _without_plus_group(plan, column)
    for column in plan.places("converged"):
        failed = {cell for cell in plan.table.columns[column] if cell.lower() in ("false", "f", "0", "no")}
        plan = _without(plan, column, failed, "Runs that did not converge were left out.")
    return plan


def _without_totals(plan: SamplePlan, column: int) -> SamplePlan:
    role, cells = plan.roles[column].role, set(plan.table.columns[column])
    names = vocabulary.SUMMARIES if role == IGNORE else vocabulary.SUMMARIES | vocabulary.BOTH
    totals = {cell for cell in cells if cell.lower().rstrip(":").removeprefix("grand ") in names}
    if role == GROUP:
        totals |= {cell for cell in cells if _ALL.match(cell)}
    fewest_others = 2 if role == GROUP else 1  # beside one other group, `all` is not a sum of groups
    if not totals or len(cells - totals) < fewest_others:
        return plan
    return _without(plan, column, totals, f"Rows of totals ({first_few(sorted(totals))}) were left out.")


def _without_plus_group(plan: SamplePlan, column: int) -> SamplePlan:
    """If several ages have a plus, or only age 0 or 1 has one, it is a way of writing ages and not a plus group."""
    with_plus = {cell for cell in set(plan.table.columns[column]) if cell.endswith("+")}
    if len(with_plus) != 1 or with_plus <= {"0+", "1+"}:
        return plan
    (label,) = with_plus
    return _without(plan, column, with_plus, f"The plus group, {label}, holds several ages and was left out.")


def _without(plan: SamplePlan, column: int, dropped: set[str], note: str) -> SamplePlan:
    """Leave out the rows whose cell in this column is one of `dropped`."""
    kept = [row for row, cell in enumerate(plan.table.columns[column]) if cell not in dropped]
    if not kept:
        raise InputError(f"No row is left. {note}")
    if len(kept) == len(plan.table.numbers):
        return plan
    return replace(plan, table=with_rows(plan.table, kept, note))


def _numbers(plan: SamplePlan) -> Numbers:
    kind, table = plan.kind, plan.table
    numeric_roles = [role for role in kind.roles if role not in ("converged", *kind.coded)]
    used = plan.places(*numeric_roles, OTHER, ROW)
    decimal = _decimal(plan, used)
    numbers = Numbers({}, {}, table.numbers, list(table.notes))
    for column in used:
        role = plan.roles[column].role
        values = parse_column(plan, column, decimal, numbers.notes)
        if role == OTHER:
            numbers.others[table.labels[column]] = values
        elif role == ROW:
            numbers = replace(numbers, rows=np.nan_to_num(values).astype(int).tolist())
        else:
            numbers.columns[role] = values
    numbers.notes.extend(_notes_on_renamed_columns(plan) + _notes_on_unread_columns(plan))
    if kind is PROFILE:
        numbers.notes.extend(profiles.remarks(table, table.headers[plan.places("m")[0]]))
    return numbers


def _decimal(plan: SamplePlan, used: list[int]) -> str | None:
    labels = [plan.table.labels[column] for column in used]
    columns = [plan.table.columns[column] for column in used]
    decimal = plan.find_decimal_mark(columns, may_hold_thousands=zip(labels, columns, strict=True))
    if decimal == "," and not plan.delimiter and not plan.options.decimal:
        return None  # a workbook's true numbers arrive with points
    return decimal


def _notes_on_renamed_columns(plan: SamplePlan) -> list[str]:
    """Say which columns were read as a role that their header does not plainly name."""
    renamed = []
    for column in plan.places(*plan.kind.roles):
        role, words = plan.roles[column].role, vocabulary.words(plan.table.headers[column])
        plain_names = {role.replace("_", ""), *plan.kind.columns.get(role, "").split()}
        if role == "mature":
            plain_names.add("maturity")
        if plain_names.isdisjoint(["".join(words), *words[:1]]):
            renamed.append(f"{quote(plan.table.labels[column])} as {'M' if role == 'm' else term_of(role)}")
    return [f"mtool read column {join(renamed)}."] if renamed else []


def _notes_on_unread_columns(plan: SamplePlan) -> list[str]:
    """Say which columns were ignored although their values vary."""
    table = plan.table
    unread = [
        column
        for column in plan.places(IGNORE)
        if table.headers[column] and len(set(table.columns[column])) > 1
    ]
    notes: list[str] = []
    pooled = []
    if plan.kind is SPECIMENS:
        pooled = [column for column in unread if plan.roles[column].remark == POOLED]
        if pooled:
            notes.append(_note_on_pooling([table.labels[column] for column in pooled]))
        notes += _unread_measures(plan, unread) + _fuller_lengths(plan, unread)
    ignored = [table.labels[column] for column in unread if column not in pooled]
    if ignored:
        notes.append(f"mtool ignored {plural(len(ignored), 'column')} {_listed(ignored, 12)}.")
    return notes


def _note_on_pooling(labels: list[str]) -> Notice:
    remedies = only_rows(labels[0]), Remedy("fit each group separately", "by", labels[0])
    return Notice.note(
        "reading",
        "specimens",
        f"The fits combine the fish of all groups in column {_listed(labels)}.",
        *remedies,
    )


def _unread_measures(plan: SamplePlan, unread: list[int]) -> list[Notice]:
    """Return a warning if the fish have no age or no length, but a column that was ignored seems to hold it."""
    warnings = []
    for role, words in _WORDS_OF_A_MEASURE.items():
        labels = [plan.table.labels[column] for column in unread if _may_hold_measure(plan, column, words)]
        if labels and not plan.places(role):
            text = f"No column was read as {role}, but column {_listed(labels, 3)} may hold the {role}."
            remedies = [read_as(label, role) for label in labels[:3]]
            warnings.append(Notice("reading", "specimens", text, *remedies))
    return warnings


def _fuller_lengths(plan: SamplePlan, unread: list[int]) -> list[Notice]:
    """Return a warning if an ignored column of lengths has over twice as many values as the one that was read."""
    read = [column for column in plan.places("length") if plan.roles[column].remark != YOUR_CHOICE]
    words = _WORDS_OF_A_MEASURE["length"] | {"tl", "fl", "sl"}
    others = [column for column in unread if _may_hold_measure(plan, column, words)]
    if not read or not others:
        return []
    counts = {
        column: sum(not is_missing(cell) for cell in plan.table.columns[column]) for column in read + others
    }
    fullest = max(others, key=counts.__getitem__)
    if counts[fullest] <= 2 * counts[read[0]]:
        return []
    label, other = plan.table.labels[read[0]], plan.table.labels[fullest]
    text = (
        f"Length was read from column {quote(label)}, which has {counts[read[0]]:,} values. "
        f"Column {quote(other)} was not read, but it may hold the lengths of {counts[fullest]:,} fish."
    )
    return [Notice("reading", "specimens", text, read_as(other, "length"))]


def _may_hold_measure(plan: SamplePlan, column: int, words: frozenset[str]) -> bool:
    header = plan.table.headers[column]
    return (
        has_word(header, words)
        and not plan.roles[column].remark
        and not has_word(header, vocabulary.SPREADS | _ABOUT_A_MEASURE)
        and any(map(looks_numeric, plan.table.columns[column]))
    )


def _grouped(plan: SamplePlan, numbers: Numbers) -> Sample:
    places = plan.places(GROUP)
    if not places:
        return Sample(numbers)
    labels = [plan.table.labels[column].removeprefix("by ") for column in places]
    if not plan.kind.splits:
        raise InputError(
            f"A table of {plan.kind.what} cannot be split by {join(labels)}.", only_rows(labels[0])
        )
    keys = list(zip(*(plan.table.columns[column] for column in places), strict=True))
    names = {key: _group_name(key) for key in set(keys)}
    if len(names) > MAX_GROUPS:
        raise InputError(
            f"The rows form {len(names):,} groups by {join(map(quote, labels))}, but mtool can fit at most {MAX_GROUPS}.",
            only_rows(labels[0]),
            *(ignore_column(label, f'pool the groups of "{label}"') for label in labels[:3]),
        )
    apart = any(has_word(label, vocabulary.APART) for label in labels)
    return Sample(numbers, group_label=" / ".join(labels), groups=[names[key] for key in keys], apart=apart)


def _group_name(cells: tuple[str, ...]) -> str:
    return " / ".join("none" if is_missing(cell) else cell for cell in cells)


def _counted(plan: SamplePlan, sample: Sample) -> Sample:
    """Return a sample of ages or lengths with a count in every row. The count is 1 if the rows are single fish."""
    kind = plan.kind
    columns, notes = dict(sample.numbers.columns), list(sample.numbers.notes)
    lower_edges = columns.pop("lower", None)
    if lower_edges is not None and kind.classes not in columns:
        columns[kind.classes] = lower_edges + _half_class_width(lower_edges)
        notes.append("The lengths are the lower edges of classes, so the midpoint of each class was used.")
    is_scaled = "scaled_count" in columns
    if is_scaled:
        columns[kind.count] = columns.pop("scaled_count")
    tally = columns.pop("tally", None)  # the counts of single fish in a stored table
    is_row_per_fish = tally is None and kind.count not in columns
    columns.setdefault(kind.count, np.ones(len(sample.numbers.rows)) if tally is None else tally)
    table = Numbers(columns, {}, sample.numbers.rows, notes)
    needed = [kind.classes] if is_row_per_fish else [kind.classes, kind.count]
    complete = table.complete(*needed)
    _require_possible_values(complete, kind)
    is_single = is_row_per_fish or tally is not None
    sample = replace(sample, numbers=replace(table, notes=complete.notes), single=is_single, scaled=is_scaled)
    sample = sample.rows_where(~np.isnan(columns[kind.classes] + columns[kind.count]))
    groups = [part.numbers for part in sample.parts().values()] or [complete]
    if is_row_per_fish:
        _require_single_fish(groups, kind)
    elif kind is AGES and not is_single:
        _require_distinct_ages(groups, plan)
    return sample


def _half_class_width(lower_edges: Array) -> float:
    edges = np.unique(lower_edges[~np.isnan(lower_edges)])
    return np.diff(edges).min() / 2 if len(edges) > 1 else 0


def _require_possible_values(table: Numbers, kind: TableKind) -> None:
    values = table[kind.classes]
    if kind is AGES:
        table.require("age", (values >= 0) & (values <= OLDEST), f"from 0 to {OLDEST}")
    else:
        table.require("length", values > 0, "above 0")
    table.require(kind.count, table[kind.count] >= 0, "0 or more")


def _require_single_fish(groups: list[Numbers], kind: TableKind) -> None:
    if all(_are_classes(group[kind.classes], kind) for group in groups):
        raise InputError(
            f"Each row seems to be one {kind.classes} class, so mtool needs the number of fish in each row. "
            f"It found no such column. If the table has none, add a column named {kind.count}.",
            _name_the_column(kind.count),
        )


def _require_distinct_ages(groups: list[Numbers], plan: SamplePlan) -> None:
    """An age may repeat within a group only if an ignored column could tell its rows apart."""
    if not _ignored_that_vary(plan):
        for group in groups:
            group.require_unique("age")


def _ignored_that_vary(plan: SamplePlan) -> list[str]:
    table = plan.table
    return [table.labels[column] for column in plan.places(IGNORE) if len(set(table.columns[column])) > 1]


def _without_sum_of_groups(sample: Sample, kind: TableKind) -> Sample:
    """A group that is the sum of the others in every class is their total, whatever it is called."""
    table = sample.numbers
    if sample.single or len(set(sample.groups)) < 3:
        return sample
    names, group_of_row = np.unique(sample.groups, return_inverse=True)
    classes, class_of_row = np.unique(table[kind.classes], return_inverse=True)
    counts = np.zeros((len(names), len(classes)))
    np.add.at(counts, (group_of_row, class_of_row), table[kind.count])
    groups_with_fish = counts.any(axis=1).sum()
    if len(classes) <= 3 or groups_with_fish <= 2:  # the match could be chance
        return sample
    is_total = np.isclose(2 * counts, counts.sum(axis=0)).all(
        axis=1
    )  # it holds half of all fish in each class
    for group in np.flatnonzero(is_total):
        sample = sample.rows_where(group_of_row != group)
        sample.numbers.notes.append(
            f"mtool left out the group {quote(str(names[group]))}, because its numbers are the totals of the other groups."
        )
    return sample


def _are_classes(values: np.ndarray, kind: TableKind) -> bool:
    if len(np.unique(values)) < len(values):
        return False
    return bool((values % 0.5 == 0).all()) if kind is AGES else is_regular(values)


def parse_column(plan: SamplePlan, at: int, decimal: str | None, notes: list[str]) -> Array:
    """Return the numbers in the column with the index `at`, in mtool's units. NaN is an empty cell.

    What was converted is added to `notes`. Each different cell is parsed once, as those of a long file repeat.
    """
    role, label, cells = plan.roles[at].role, plan.table.labels[at], plan.table.columns[at]
    quantity = QUANTITIES.get(role, "")
    texts, units_in_cells = {}, {}
    for cell in dict.fromkeys(cells):
        texts[cell], units_in_cells[cell] = split_unit(cell, quantity)
    midpoints = _midpoints(list(texts.values()), decimal) if role == "length" else {}
    if midpoints:
        notes.append(f"Column {quote(label)} holds length classes. The midpoint of each was used.")
    values = {}
    for cell, text in texts.items():
        try:
            values[cell] = midpoints[text] if text in midpoints else _number(text, role, decimal)
        except InputError as error:
            raise InputError(
                f"Row {plan.table.numbers[cells.index(cell)]}, column {quote(label)}: {error.text}."
            ) from None
    numbers = np.fromiter(map(values.__getitem__, cells), float, len(cells))
    if not quantity:
        return numbers
    units = _units(plan, at, [units_in_cells[cell] for cell in cells], ~np.isnan(numbers))
    return _converted(numbers, units, label, quantity, notes)


def _converted(
    numbers: Array, units: list[Unit | None], label: str, quantity: str, notes: list[str]
) -> Array:
    other_units = sorted({unit.name for unit in set(units) if unit and unit.factor != 1})
    if not other_units:
        return numbers
    notes.append(f"Column {quote(label)} was converted from {', '.join(other_units)} to {quantity}.")
    factors = [unit.factor if unit else 1 for unit in units]
    return (numbers * factors).round(12)  # so that 306 mm is exactly 30.6 cm


def _number(text: str, role: str, decimal: str | None) -> float:
    if is_missing(text) or (role in ("age", "length", "weight") and text.lower() in _NOT_MEASURED):
        return np.nan
    if role == "age" and text in ("-1", "-1.0"):  # a common code for a fish that was not aged
        return np.nan
    if text == UNCOMPUTED:
        raise InputError(WHY_UNCOMPUTED)
    if text.endswith("+") and role != "age":
        raise InputError(
            f"{quote(text)} is a length class with only one limit, so it has no midpoint. "
            "Replace it with a length, or delete its row"
        )
    value = parse_number(text.removesuffix("+"), decimal)
    if abs(value) > 1e15:
        raise InputError(f"{quote(text)} is too large")
    return value


def _midpoints(texts: Sequence[str], decimal: str | None) -> dict[str, float]:
    """`20-22` and `[20,22)` have their middle at 21. So has `20-21` if the next class is `22-23`."""
    ends = {}
    for text in texts:
        interval = _INTERVAL.fullmatch(text)
        if interval:
            ends[text] = [parse_number(end, decimal) for end in interval.groups() if end]
    starts = np.unique([low for low, _ in ends.values()])
    step = float(np.diff(starts).min()) if len(starts) > 1 else 0
    return {text: low + max(high - low, step) / 2 for text, (low, high) in ends.items() if high > low}


def _units(
    plan: SamplePlan, column: int, units: list[Unit | None], has_value: np.ndarray
) -> list[Unit | None]:
    """Return each row's unit: the one after its value, in a column of units, in the header, or given by the user."""
    reading = plan.roles[column]
    for unit_column in plan.places(UNIT):
        stated = _units_stated(plan, unit_column, column)
        if stated:
            cells = plan.table.columns[unit_column]
            units = [unit or stated.get(cell) for unit, cell in zip(units, cells, strict=True)]
    usual = plan.unit_of(reading, QUANTITIES[reading.role])
    if usual is None:
        _require_known_units(plan, column, set(compress(units, has_value)))
    return [unit or usual for unit in units]


def _units_stated(plan: SamplePlan, unit_column: int, column: int) -> dict[str, Unit | None]:
    """Return the unit in each different cell of a column of units, or nothing if it is for another quantity."""
    reading, labels = plan.roles[column], plan.table.labels
    cells = set(plan.table.columns[unit_column])
    stated = {cell: unit_in(cell, QUANTITIES[reading.role]) for cell in cells if not is_missing(cell)}
    if not any(stated.values()):
        return {}
    for cell, unit in stated.items():
        if unit is None or reading.unit not in (None, unit):
            raise InputError(
                f"Column {quote(labels[unit_column])} gives the unit {quote(cell)}, which does not match the unit of column "
                f"{quote(labels[column])}. Correct one of the two columns.",
                ignore_column(labels[unit_column]),
            )
    return stated


def _require_known_units(plan: SamplePlan, column: int, units: set[Unit | None]) -> None:
    """A value without a unit is taken in mtool's unit, unless a caption or another value names a different one."""
    if None not in units:
        return
    role, label = plan.roles[column].role, plan.table.labels[column]
    caption = plan.captions.get(QUANTITIES[role])
    if caption:
        choices = (caption.unit.name, QUANTITIES[role])
        remedies = [
            read_as(label, f"{role}:{unit}", f"{term_of(role)} in {in_words(unit)}") for unit in choices
        ]
        raise InputError(caption.doubt(label), *remedies)
    if any(unit and unit.factor != 1 for unit in units):
        raise InputError(
            f"Some values of column {quote(label)} have a unit and some have none. "
            "Write the unit of the other values in the header, as in “length (cm)”."
        )
