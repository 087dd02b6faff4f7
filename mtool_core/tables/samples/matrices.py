"""Ages or lengths that run across the page, or beside a column for each year: turned into a row per count."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import ignore_column
from mtool_core.tables.columns import vocabulary as v
from mtool_core.tables.columns.headers import IGNORE, Reading
from mtool_core.tables.io.grid import Table, looks_numeric, unique_labels
from mtool_core.tables.io.limits import check_size
from mtool_core.tables.samples.kinds import AGES, TableKind
from mtool_core.tables.samples.roles import GROUP, has_word

_CLASS = r"[ ._-]*(\d{1,4}(?:[.,]\d+)?(?: ?[-–] ?\d+(?:[.,]\d+)?)?) ?(\+|_?plus|p)? ?"
_HEADERS = {
    "age": re.compile(rf"(?:([fm])|ages?|a|x|edad|idade|âge)?{_CLASS}(?:yrs?|years?)?()", re.IGNORECASE),
    "length": re.compile(rf"(?:([fm])|length|len|l|x|bin|talla)?{_CLASS}([cm]m)?", re.IGNORECASE),
}
_MARKED = re.compile(r"(?<=\d{4}) ?(?:[*†]+|\([^\d()]*\))$")  # a year with a footnote's mark
_PERIOD = re.compile(
    r"[qt][1-4]|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?(?:ember)?|"
    r"oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)


class _Class(NamedTuple):
    cell: str  # its age or length
    sex: str
    start: float


def class_columns(headers: Sequence[str], kind: TableKind) -> dict[int, _Class]:
    """The columns headed by an age or length, if there are at least three."""
    found = {}
    for at, header in enumerate(headers if kind.classes else ()):
        if not v.is_year(header) and (match := _HEADERS[kind.classes].fullmatch(header)):
            sex, number, plus, unit = match.groups()
            start = float(re.split("[ –-]", number)[0].replace(",", "."))
            found[at] = _Class(
                f"{number}{'+' if plus else ''} {unit or ''}".strip(), (sex or "").upper(), start
            )
    return found if len(found) > 2 else {}


def as_rows(
    table: Table, kind: TableKind, readings: Sequence[Reading], chosen: Mapping[int, Reading]
) -> Table:
    """The table itself, unless it is a matrix. `readings` are the columns' roles so far."""
    if table.overlong:
        return table
    named = [at for at, reading in enumerate(readings) if reading.role in (kind.classes, "lower")]
    across = {at: one for at, one in class_columns(table.headers, kind).items() if at not in chosen}
    dated = [
        at
        for at, header in enumerate(table.headers)
        if at not in chosen and (v.is_year(_MARKED.sub("", header)) or v.is_date(header))
    ]
    if across and not dated and not any(_holds_classes(table.columns[at]) for at in named):
        return _from_classes_across(table, kind, across, named)
    counts = [at for at, reading in enumerate(readings) if reading.role == kind.count]
    by_sex = [
        at for at, header in enumerate(table.headers) if at not in chosen and _sex(header, readings[at])
    ]
    if dated and not named:
        free = [at for at in range(len(readings)) if at not in dated and any(table.columns[at])]
        if not free and (kind is not AGES or len(dated) == 1):
            return _from_fish_by_column(table, kind, dated)
        named = [at for at in free[:1] if at not in chosen and _holds_classes(table.columns[at])]
    if len(named) != 1:
        return table
    classes = [cell for cell in table.columns[named[0]] if cell]
    if len(set(counts) & set(chosen)) > 1:
        return _from_counts_by_column(
            table, kind, named[0], [at for at in counts if at in chosen], "column", readings
        )
    if dated and all(_is_total(table.headers[at]) for at in counts):
        name = "date" if any(v.is_date(table.headers[at]) for at in dated) else "year"
        return _from_counts_by_column(table, kind, named[0], dated, name, readings)
    if len(by_sex) > 1 and len(set(classes)) > len(classes) / 4 and not set(counts) & set(chosen):
        if not all(
            set(table.columns[at]) <= {"0", "1", ""} for at in by_sex
        ):  # those would mark one fish's sex
            return _from_counts_by_column(table, kind, named[0], by_sex, "sex", readings)
    samples = [at for at, header in enumerate(table.headers) if at not in chosen and _names_a_sample(header)]
    if (
        len(samples) > 1
        and len(set(classes)) == len(classes)
        and all(_is_total(table.headers[at]) for at in counts)
    ):
        return _from_counts_by_column(table, kind, named[0], samples, "column", readings)
    return table


def _names_a_sample(header: str) -> bool:
    """`Site A`, `Q1`, `Jan`."""
    words = v.words(header)
    if len(words) == 1:
        return bool(_PERIOD.fullmatch(words[0]))
    return len(words) > 1 and words[0] in v.GROUPS - v.APART and not has_word(header, v.DESCRIPTIONS | v.BOTH)


def _sex(header: str, reading: Reading) -> bool:
    unsexed = re.fullmatch(r"(?i)[muij]|nd|unsexed|unknown|juv\w*\.?|ind[eé]t\w*\.?", header)
    return bool(reading.sex or v.sex_of(header) or unsexed)


def _is_total(header: str) -> bool:
    return has_word(header, v.BOTH)


def _holds_classes(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:200] if not is_missing(cell)]
    return sum(v.has_figure(cell.lstrip("[(]")) and not v.is_year(cell) for cell in filled) > len(filled) / 2


def _long(
    table: Table, headers: list[str], columns: list[Sequence[str]], rows: list[int], note: str
) -> Table:
    numbers = [table.numbers[row] for row in rows]
    return Table(headers, unique_labels(headers), columns, numbers, [], [*table.notes, note])


def _from_classes_across(
    table: Table, kind: TableKind, across: dict[int, _Class], corner: list[int]
) -> Table:
    """A row per sample. Of its other columns, those that could name it are kept."""
    check_size(len(table.numbers) * len(across))
    for sex in {one.sex for one in across.values()}:
        starts = [one.start for one in across.values() if one.sex == sex]
        if any(later <= earlier for earlier, later in pairwise(starts)):
            raise InputError(
                f"The {kind.classes}s in the header do not rise from left to right. If they start again for "
                "another sex, name the columns f1, f2 and m1, m2."
            )
    headers, kept, dropped = [], [], []
    for at, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        if at in across or not any(cells):
            continue
        years = all(v.is_year(cell) or not v.has_figure(cell) for cell in cells) and any(
            map(v.is_year, cells)
        )
        if at in corner or not header:
            headers.append("year" if years else "row")
        elif (
            years
            or has_word(header, v.GROUPS)
            or not any(map(looks_numeric, cells))
            or header.startswith("by ")
        ):
            headers.append(header)
        else:
            dropped.append(quote(header))
            continue
        kept.append(cells)
    places = [(row, at) for row in range(len(table.numbers)) for at in across]
    columns: list[Sequence[str]] = [[cells[row] for row, _ in places] for cells in kept]
    if any(one.sex for one in across.values()):
        headers.append("sex")
        columns.append([across[at].sex for _, at in places])
    columns += [[across[at].cell for _, at in places], [_count(table.columns[at][row]) for row, at in places]]
    note = f"The {kind.classes}s are in the header, and each row was read as a sample."
    if dropped:
        note += f" Ignored: column {first_few(dropped)}."
    return _long(table, [*headers, kind.classes, kind.count], columns, [row for row, _ in places], note)


def _count(cell: str) -> str:
    """In a matrix a blank is no fish."""
    return cell if cell not in ("", "-", "–") else "0"


def _from_counts_by_column(
    table: Table, kind: TableKind, classes: int, counts: list[int], name: str, readings: Sequence[Reading]
) -> Table:
    check_size(len(table.numbers) * len(counts))
    places = [(row, at) for at in counts for row in range(len(table.numbers))]
    rest = [
        at for at in range(len(readings)) if at not in counts and at != classes and any(table.columns[at])
    ]
    kept = [at for at in rest if readings[at].role in (IGNORE, GROUP) and not _is_total(table.headers[at])]
    if len(set(table.columns[classes])) == len(table.numbers):  # with a row per class, numbers name no group
        numeric = [at for at in kept if any(map(looks_numeric, table.columns[at]))]
        kept = [at for at in kept if at not in numeric]
        for at in numeric:
            if _could_count(table.headers[at], table.columns[at], readings[at]):
                raise InputError(
                    f"Column {quote(table.labels[at])} may hold numbers of fish, but mtool does not understand its header. If "
                    "it does hold them, name it in the same style as the other columns of counts, such as "
                    f"{quote(table.labels[counts[0]])}.",
                    ignore_column(table.labels[at]),
                )
    named = table.headers[classes] if readings[classes].role != IGNORE else kind.classes
    columns: list[Sequence[str]] = [[table.columns[at][row] for row, _ in places] for at in (*kept, classes)]
    columns.append([_label(table.headers[at]) for _, at in places])
    columns.append([_count(table.columns[at][row]) for row, at in places])
    headers = [*(table.headers[at] for at in kept), named, name, kind.count]
    note = f"The numbers of fish were taken from column {first_few([quote(table.labels[at]) for at in counts], 4)}."
    return _long(table, headers, columns, [row for row, _ in places], note)


def _could_count(header: str, cells: Sequence[str], reading: Reading) -> bool:
    if reading.remark or not header or has_word(header, v.DESCRIPTIONS | v.SUMMARIES | {"annual", "percent"}):
        return False
    return len(set(cells)) > 1 and all(cell.isdecimal() or is_missing(cell) for cell in cells)


def _from_fish_by_column(table: Table, kind: TableKind, samples: list[int]) -> Table:
    places = [
        (row, at) for at in samples for row, cell in enumerate(table.columns[at]) if not is_missing(cell)
    ]
    check_size(len(places))
    columns: list[Sequence[str]] = [
        [_label(table.headers[at]) for _, at in places],
        [table.columns[at][row] for row, at in places],
    ]
    name = "year" if all(v.is_year(table.headers[at]) for at in samples) else "column"
    listed = first_few([quote(table.headers[at]) for at in samples], 4)
    note = f"Each cell of column {listed} was taken as one fish's {kind.classes}."
    return _long(table, [name, kind.classes], columns, [row for row, _ in places], note)


def _label(header: str) -> str:
    return re.sub(r"^\D+|\.0$", "", header) if v.is_year(header) or v.is_date(header) else header


def with_unnamed_samples(table: Table, kind: TableKind, counted: bool) -> Table:
    """A table with no header: classes and then counts if `counted`, and otherwise a column of fish for each sample."""
    table = replace(table, headers=table.labels)
    every = list(range(len(table.labels)))
    if counted:
        return _from_counts_by_column(table, kind, 0, every[1:], "column", [Reading()] * len(every))
    return _from_fish_by_column(table, kind, every)
