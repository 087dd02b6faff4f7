"""From a planned table to its numbers, checked to make sense as what they were taken for."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mtool_core.base.errors import InputError, first_few, join, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy, ignore_column, only_rows, read_as
from mtool_core.inputs.life_history import OLDEST, term_of, terms
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.headers import IGNORE
from mtool_core.tables.columns.selecting import with_rows
from mtool_core.tables.io.grid import decimal_mark, looks_numeric, require_one_decimal_mark
from mtool_core.tables.samples import profiles, tagging
from mtool_core.tables.samples.cells import parse_column
from mtool_core.tables.samples.kinds import AGES, PROFILE, SPECIMENS, TableKind
from mtool_core.tables.samples.locating import is_regular
from mtool_core.tables.samples.numbers import Numbers
from mtool_core.tables.samples.planning import MAX_GROUPS, POOLED, SamplePlan
from mtool_core.tables.samples.recognition import where_it_belongs
from mtool_core.tables.samples.roles import GROUP, OTHER, ROW, UNCLEAR, has_word
from mtool_core.tables.samples.sample import Sample

_WORDS_OF_A_MEASURE = {
    "age": frozenset(["age", "ages", "edad", "idade"]),
    "length": frozenset(["length", "len", "lngt"]),
}
_ABOUT_A_MEASURE = frozenset("code type method source flag reader error quality".split())
_ALL = re.compile(r"(all|both|total|todos|todas|tous|toutes) |[fmh] ?[+&] ?[fmh]$", re.IGNORECASE)


def read_columns(plan: SamplePlan) -> tuple[SamplePlan, Sample]:
    """The plan without the rows that are no data, and the numbers in the rest."""
    if plan.table.overlong:
        row = plan.table.numbers[plan.table.overlong[0]]
        raise InputError(
            f"Row {row} has more cells than the header. A cell may contain a comma without quotes around it."
        )
    plan = _without_other_rows(_with_required_columns(plan))
    codes = {plan.roles[at].role: plan.table.columns[at] for at in plan.places(*plan.kind.coded)}
    return plan, replace(_grouped(plan, _numbers(plan)), codes=codes)


def read_sample(plan: SamplePlan) -> Sample:
    kind, (plan, sample) = plan.kind, read_columns(plan)
    if kind.classes:
        sample = _without_sum_of_groups(_counted(plan, sample), kind)
    elif kind is PROFILE:
        sample = replace(sample, numbers=profiles.with_total(sample.numbers))
    elif "return_year" in sample.numbers.columns:
        sample = tagging.by_release(sample)
    require_few_rows(sample.numbers, kind)
    return sample


def require_few_rows(numbers: Numbers, kind: TableKind) -> None:
    if not kind.classes and len(numbers.rows) > kind.most_rows:
        raise InputError(
            f"The table has {len(numbers.rows):,} rows of {kind.what}, and the limit is {kind.most_rows:,}."
        )


def _with_required_columns(plan: SamplePlan) -> SamplePlan:
    kind, table = plan.kind, plan.table
    roles = [reading.role for reading in plan.roles]
    belongs = where_it_belongs(table.headers, kind)
    filled = [
        at for at, cells in enumerate(table.columns) if table.headers[at] and not all(map(is_missing, cells))
    ]
    if kind.classes and len(filled) == 1 and roles[filled[0]] in (IGNORE, UNCLEAR) and not belongs:
        if not has_word(table.headers[filled[0]], v.DESCRIPTIONS | v.COUNTING):  # such as the species' name
            readings = [
                replace(one, role=kind.classes) if at in filled else one for at, one in enumerate(plan.roles)
            ]
            return replace(plan, roles=readings)
    implied = {"lower": "length", "return_year": "released"}
    missing = [name for name in kind.required if name not in {*roles, *map(implied.get, roles)}]
    if kind is SPECIMENS and not {"age", "length"} & {*roles}:
        missing = ["age"]
    if missing:
        headers = first_few([quote(label) for label in table.labels], 12)
        text = (
            f"The table needs a column named {terms(missing)}. Its headers are {headers}. {belongs}".rstrip()
        )
        raise InputError(text, *([] if belongs else [_name_the_column(missing[0])]))
    for role in kind.roles:
        if len(places := plan.places(role)) > 1:
            both = first_few([quote(table.labels[at]) for at in places])
            remedies = [read_as(table.labels[at], role, term_of(role)) for at in places[:4]]
            raise InputError(f"Columns {both} could each be {term_of(role)}.", *remedies)
    for at in plan.places(UNCLEAR):
        reading = plan.roles[at]
        raise InputError(
            f"mtool needs to know how to use column {quote(table.labels[at])}. {reading.remark}",
            *reading.remedies,
        )
    return plan


def _name_the_column(role: str) -> Remedy:
    return Remedy(f"say which column holds the {term_of(role)}", "columns", role)


def _without_other_rows(plan: SamplePlan) -> SamplePlan:
    """Without totals, a plus group, and runs that did not converge."""
    for at in dict.fromkeys([0, *plan.places(GROUP, *plan.kind.required)]):
        cells = set(plan.table.columns[at])
        names = v.SUMMARIES if plan.roles[at].role == IGNORE else v.SUMMARIES | v.BOTH
        totals = {cell for cell in cells if cell.lower().rstrip(":").removeprefix("grand ") in names}
        if plan.roles[at].role == GROUP:
            totals |= {cell for cell in cells if _ALL.match(cell)}
        if totals and totals != cells and (plan.roles[at].role != GROUP or len(cells - totals) > 1):
            plan = _without(
                plan, at, totals.__contains__, f"Rows of totals ({first_few(sorted(totals))}) were left out."
            )
    for at in plan.places("age") if plan.kind is AGES else ():
        if (
            len(plus := {cell for cell in set(plan.table.columns[at]) if cell.endswith("+")}) == 1
        ):  # several are ages
            (label,) = plus
            if label not in ("0+", "1+"):
                plan = _without(
                    plan,
                    at,
                    plus.__contains__,
                    f"The plus group, {label}, holds several ages and was left out.",
                )
    for at in plan.places("converged"):
        plan = _without(
            plan,
            at,
            lambda cell: cell.lower() in ("false", "f", "0", "no"),
            "Runs that did not converge were left out.",
        )
    return plan


def _without(plan: SamplePlan, at: int, drops: Callable[[str], bool], note: str) -> SamplePlan:
    kept = [row for row, cell in enumerate(plan.table.columns[at]) if not drops(cell)]
    if not kept:
        raise InputError(f"No row is left. {note}")
    return (
        plan
        if len(kept) == len(plan.table.numbers)
        else replace(plan, table=with_rows(plan.table, kept, note))
    )


def _numbers(plan: SamplePlan) -> Numbers:
    kind, table = plan.kind, plan.table
    used = [
        at
        for at in plan.places(*kind.roles, OTHER, ROW)
        if plan.roles[at].role not in ("converged", *kind.coded)
    ]
    decimal = plan.options.decimal or decimal_mark(table.columns[at] for at in used)
    for at in used if decimal is None else ():
        require_one_decimal_mark(table.labels[at], table.columns[at], plan.delimiter)
    if not plan.delimiter and not plan.options.decimal and decimal == ",":
        decimal = None  # a workbook's true numbers arrive with points
    numbers = Numbers({}, {}, table.numbers, list(table.notes))
    for at in used:
        role, label = plan.roles[at].role, table.labels[at]
        values = parse_column(plan, at, decimal, numbers.notes)
        if role == OTHER:
            numbers.others[label] = values
        elif role == ROW:
            numbers = replace(numbers, rows=np.nan_to_num(values).astype(int).tolist())
        else:
            numbers.columns[role] = values
    numbers.notes.extend(_on_columns(plan))
    if kind is PROFILE:
        numbers.notes.extend(profiles.remarks(table, table.headers[plan.places("m")[0]]))
    return numbers


def _on_columns(plan: SamplePlan) -> list[str]:
    """Which columns were read under another name, and which that vary were not read."""
    table, notes, renamed = plan.table, [], []
    for at in plan.places(*plan.kind.roles):
        role, words = plan.roles[at].role, v.words(table.headers[at])
        if not {"".join(words), *words[:1]} & {
            role.replace("_", ""),
            *plan.kind.columns.get(role, "").split(),
            *(["maturity"] if role == "mature" else []),
        }:
            renamed.append(f"{quote(table.labels[at])} as {term_of(role)}")
    if renamed:
        notes.append(f"mtool read column {join(renamed)}.")
    unread = [at for at in plan.places(IGNORE) if table.headers[at] and len(set(table.columns[at])) > 1]
    if pooled := [at for at in unread if plan.kind is SPECIMENS and plan.roles[at].remark == POOLED]:
        labels = first_few([quote(table.labels[at]) for at in pooled])
        remedies = (
            only_rows(table.labels[pooled[0]]),
            Remedy("fit each group separately", "by", table.labels[pooled[0]]),
        )
        notes.append(
            Notice.note("reading", "specimens", f"The fits pool the groups of column {labels}.", *remedies)
        )
    if plan.kind is SPECIMENS:
        notes += _unread_measures(plan, unread)
    if unread := [at for at in unread if at not in pooled]:
        notes.append(f"Ignored: column {first_few([quote(table.labels[at]) for at in unread], 12)}.")
    return notes


def _unread_measures(plan: SamplePlan, unread: list[int]) -> list[Notice]:
    """A warning if the fish have no age or length, but a column that was ignored seems to hold it."""
    warnings = []
    for role, words in _WORDS_OF_A_MEASURE.items():
        labels = [
            plan.table.labels[at]
            for at in unread
            if has_word(plan.table.headers[at], words)
            and not plan.roles[at].remark
            and not has_word(plan.table.headers[at], v.SPREADS | _ABOUT_A_MEASURE)
            and any(map(looks_numeric, plan.table.columns[at]))
        ]
        if labels and not plan.places(role):
            text = f"No column was read as {role}, but column {first_few([quote(label) for label in labels], 3)} may hold it."
            warnings.append(
                Notice("reading", "specimens", text, *(read_as(label, role) for label in labels[:3]))
            )
    return warnings


def _grouped(plan: SamplePlan, numbers: Numbers) -> Sample:
    if not (places := plan.places(GROUP)):
        return Sample(numbers)
    labels = [plan.table.labels[at].removeprefix("by ") for at in places]
    if not plan.kind.splits:
        raise InputError(
            f"A table of {plan.kind.what} cannot be split by {join(labels)}.", only_rows(labels[0])
        )
    keys = list(zip(*(plan.table.columns[at] for at in places), strict=True))
    names = {key: " / ".join("none" if is_missing(cell) else cell for cell in key) for key in set(keys)}
    if len(names) > MAX_GROUPS:
        raise InputError(
            f"The rows fall into {len(names):,} groups by {join(map(quote, labels))}, and at most {MAX_GROUPS} are "
            "fitted.",
            only_rows(labels[0]),
            *(ignore_column(label, f'pool the groups of "{label}"') for label in labels[:3]),
        )
    apart = any(has_word(label, v.APART) for label in labels)
    return Sample(numbers, group_label=" / ".join(labels), groups=[names[key] for key in keys], apart=apart)


def _counted(plan: SamplePlan, sample: Sample) -> Sample:
    """With a count for every row: 1, if the rows look like single fish."""
    kind, columns = plan.kind, dict(sample.numbers.columns)
    notes = list(sample.numbers.notes)
    if (lower := columns.pop("lower", None)) is not None and kind.classes not in columns:
        edges = np.unique(lower[~np.isnan(lower)])
        columns[kind.classes] = lower + (np.diff(edges).min() / 2 if len(edges) > 1 else 0)
        notes.append("The lengths are the lower edges of classes, so the midpoint of each class was used.")
    tally = columns.pop("tally", None)
    listed = tally is None and kind.count not in columns
    columns.setdefault(kind.count, np.ones(len(sample.numbers.rows)) if tally is None else tally)
    table = Numbers(columns, {}, sample.numbers.rows, notes)
    complete = table.complete(*([kind.classes] if listed else [kind.classes, kind.count]))
    keep = ~np.isnan(columns[kind.classes] + columns[kind.count])
    sample = replace(
        sample, numbers=replace(table, notes=complete.notes), single=listed or tally is not None
    ).rows_where(keep)
    values = complete[kind.classes]
    if kind is AGES:
        complete.require("age", (values >= 0) & (values <= OLDEST), f"from 0 to {OLDEST}")
    else:
        complete.require("length", values > 0, "above 0")
    complete.require(kind.count, complete[kind.count] >= 0, "0 or more")
    parts = [part.numbers for part in sample.parts().values()] or [complete]
    if listed and all(_are_classes(part[kind.classes], kind) for part in parts):
        raise InputError(
            f"No {kind.classes} occurs twice, so these rows are classes and not single fish. "
            f"The table needs a column named {kind.count}.",
            _name_the_column(kind.count),
        )
    if (
        kind is AGES
        and not sample.single
        and not any(len(set(plan.table.columns[at])) > 1 for at in plan.places(IGNORE))
    ):
        for part in parts:  # nothing tells two rows of one age apart
            part.require_unique("age")
    return sample


def _without_sum_of_groups(sample: Sample, kind: TableKind) -> Sample:
    """A group that is the sum of the others in every class is their total, whatever it is called."""
    table = sample.numbers
    if sample.single or len(set(sample.groups)) < 3:
        return sample
    names, groups = np.unique(sample.groups, return_inverse=True)
    classes, places = np.unique(table[kind.classes], return_inverse=True)
    counts = np.zeros((len(names), len(classes)))
    np.add.at(counts, (groups, places), table[kind.count])
    for at in np.flatnonzero(np.isclose(2 * counts, counts.sum(axis=0)).all(axis=1) & (len(classes) > 3)):
        if counts.any(axis=1).sum() > 2:
            sample = sample.rows_where(groups != at)
            sample.numbers.notes.append(
                f"Group {quote(str(names[at]))} is the sum of the others, and was left out."
            )
    return sample


def _are_classes(values: np.ndarray, kind: TableKind) -> bool:
    if len(np.unique(values)) < len(values):
        return False
    return bool((values % 0.5 == 0).all()) if kind is AGES else is_regular(values)
