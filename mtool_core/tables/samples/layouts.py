"""The other layouts of a sample, each turned into the standard one.

Ages or lengths may run across the page, or stand beside a column for each year. They become a row per count.
Tag returns may be listed by release and year of return, or tag by tag. They become a row per release.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mtool_core.base.errors import InputError, first_few, plural, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import ignore_column
from mtool_core.tables.columns import vocabulary
from mtool_core.tables.columns.matching import IGNORE, MOST_CHARACTERS, Reading
from mtool_core.tables.io.grid import Table, looks_numeric, unique_labels
from mtool_core.tables.io.limits import SAMPLED_ROWS, check_size
from mtool_core.tables.samples.kinds import AGES, TableKind
from mtool_core.tables.samples.roles import GROUP, has_word
from mtool_core.tables.samples.rules import LayoutRules
from mtool_core.tables.samples.sample import Numbers, Sample

_CLASS = r"[ ._-]*(\d{1,4}(?:[.,]\d+)?(?: ?[-–] ?\d+(?:[.,]\d+)?)?) ?(\+|_?plus|p)? ?"
_HEADERS = {
    "age": re.compile(rf"(?:([fm])|ages?|a|x|edad|idade|âge)?{_CLASS}(?:yrs?|years?)?()", re.IGNORECASE),
    "length": re.compile(rf"(?:([fm])|length|len|l|x|bin|talla)?{_CLASS}([cm]m)?", re.IGNORECASE),
}
_MARKED = re.compile(r"(?<=\d{4}) ?(?:[*†]+|\([^\d()]*\))$")  # a year with a footnote's mark
# Males, and fish whose sex is not known, as a header may name them beside the females.
_OTHER_SEX = re.compile(r"[muij]|nd|unsexed|unknown|juv\w*\.?|ind[eé]t\w*\.?", re.IGNORECASE)
_PERIOD = re.compile(
    r"[qt][1-4]|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?(?:ember)?|"
    r"oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)


class _Class(NamedTuple):
    cell: str  # its age or length, as a cell would give it
    sex: str
    start: float  # its lower limit


def class_columns(headers: Sequence[str], kind: TableKind) -> dict[int, _Class]:
    """Return the columns that are headed by an age or a length, by index. Fewer than three do not count."""
    if not kind.classes:
        return {}
    classes = {}
    for column, header in enumerate(headers):
        match = _HEADERS[kind.classes].fullmatch(header)
        if match and not vocabulary.is_year(header):
            sex, number, plus, unit = match.groups(default="")
            start = float(re.split("[ –-]", number)[0].replace(",", "."))
            cell = f"{number}+" if plus else number
            classes[column] = _Class(f"{cell} {unit}".strip(), sex.upper(), start)
    return classes if len(classes) > 2 else {}


@dataclass(frozen=True)
class _Matrix:
    """A table that may be a matrix, with the roles of its columns so far. Columns are given by their indices."""

    table: Table
    kind: TableKind
    readings: Sequence[Reading]
    chosen: Mapping[int, Reading]  # by the user
    rules: LayoutRules = field(default_factory=LayoutRules)

    def with_role(self, *roles: str) -> list[int]:
        """Return the columns that have one of these roles."""
        return [column for column, reading in enumerate(self.readings) if reading.role in roles]

    def headed_by(self, test: Callable[[str], bool]) -> list[int]:
        """Return the columns whose header passes the test, except those whose role the user chose."""
        return [
            column
            for column, header in enumerate(self.table.headers)
            if column not in self.chosen and test(header)
        ]

    @cached_property
    def named_classes(self) -> list[int]:
        """The columns that are read as age or length."""
        return self.with_role(self.kind.classes, "lower")

    @cached_property
    def dated(self) -> list[int]:
        """The columns that are headed by a year or a date."""
        return self.headed_by(_is_year_or_date)

    @cached_property
    def undated(self) -> list[int]:
        """The other columns, if they are not empty."""
        return [
            column
            for column, cells in enumerate(self.table.columns)
            if column not in self.dated and any(cells)
        ]

    @cached_property
    def chosen_counts(self) -> list[int]:
        """The columns that the user chose as counts."""
        return [column for column in self.with_role(self.kind.count) if column in self.chosen]

    @cached_property
    def counts_are_totals(self) -> bool:
        """Whether no column is read as counts, other than a total."""
        return all(_is_total(self.table.headers[column]) for column in self.with_role(self.kind.count))


def as_rows(
    table: Table,
    kind: TableKind,
    readings: Sequence[Reading],
    chosen: Mapping[int, Reading],
    rules: LayoutRules | None = None,
    keep_blanks: bool = False,
) -> Table:
    """Return a matrix of ages or lengths as a table with a row per count. Any other table is returned as it is.

    `readings` are the roles of the columns so far, and `chosen` holds those that the user chose. Each layout has a
    function, which returns None if the table is not laid out in that way. The first that fits is used.
    A blank cell of a matrix means that there were no fish, unless `keep_blanks` leaves it as a missing value.
    """
    if table.overlong:
        return table
    rows = _first_layout_that_fits(_Matrix(table, kind, readings, chosen, rules or LayoutRules()))
    if rows is None:
        return table
    return rows if keep_blanks else _with_zeros(rows, kind)


def _first_layout_that_fits(matrix: _Matrix) -> Table | None:
    rows = _classes_in_header(matrix) or _fish_listed_by_date(matrix)
    if rows:
        return rows
    classes = _column_of_classes(matrix)
    if classes is None:
        return None
    return (
        _counts_in_chosen_columns(matrix, classes)
        or _counts_by_date(matrix, classes)
        or _counts_by_sex(matrix, classes)
        or _counts_by_sample(matrix, classes)
    )


def _with_zeros(rows: Table, kind: TableKind) -> Table:
    """Return the rows made from a matrix, with 0 for each count that is a blank or a dash."""
    if rows.headers[-1] != kind.count:
        return rows
    counts = ["0" if cell in ("", "-", "–") else cell for cell in rows.columns[-1]]
    return replace(rows, columns=[*rows.columns[:-1], counts])


def _classes_in_header(matrix: _Matrix) -> Table | None:
    """Read a row per sample and a column per class, as under `year, age1, age2, age3`."""
    table = matrix.table
    classes = class_columns(table.headers, matrix.kind)
    across = {column: size_class for column, size_class in classes.items() if column not in matrix.chosen}
    if (
        not across
        or matrix.dated
        or any(_holds_classes(table.columns[column]) for column in matrix.named_classes)
    ):
        return None
    return _from_classes_across(table, matrix.kind, across, matrix.named_classes)


def _fish_listed_by_date(matrix: _Matrix) -> Table | None:
    """Read a column per year or date and nothing else, with one fish in each cell."""
    if not matrix.dated or matrix.named_classes or matrix.undated:
        return None
    if matrix.kind is AGES and len(matrix.dated) > 1:  # these could be counts, with a row per age
        return None
    return _from_fish_by_column(matrix.table, matrix.kind, matrix.dated)


def _column_of_classes(matrix: _Matrix) -> int | None:
    """Return the one column of ages or lengths. Beside columns of years or dates, it needs no header."""
    if len(matrix.named_classes) == 1:
        return matrix.named_classes[0]
    if matrix.dated and matrix.undated and not matrix.named_classes:
        first = matrix.undated[0]
        if first not in matrix.chosen and _holds_classes(matrix.table.columns[first]):
            return first
    return None


def _counts_in_chosen_columns(matrix: _Matrix, classes: int) -> Table | None:
    """Read a row per class, where the user chose several columns as counts."""
    if len(matrix.chosen_counts) < 2:
        return None
    return _from_counts_by_column(matrix, classes, matrix.chosen_counts, "column")


def _counts_by_date(matrix: _Matrix, classes: int) -> Table | None:
    """Read a row per class and a column per year or date, as under `age, 2019, 2020`."""
    if not matrix.dated or not matrix.counts_are_totals:
        return None
    has_dates = any(vocabulary.is_date(matrix.table.headers[column]) for column in matrix.dated)
    return _from_counts_by_column(matrix, classes, matrix.dated, "date" if has_dates else "year")


def _counts_by_sex(matrix: _Matrix, classes: int) -> Table | None:
    """Read a row per class and a column per sex, as under `length, females, males`."""
    table = matrix.table
    sexes = [
        column
        for column, header in enumerate(table.headers)
        if column not in matrix.chosen and _names_a_sex(header, matrix.readings[column])
    ]
    if matrix.rules.counts_of_males:
        sexes = sorted({*sexes, *_counts_marked_by_sex(matrix)})
    if len(sexes) < 2 or matrix.chosen_counts:
        return None
    # In a table of single fish the classes repeat often, and columns of 0 and 1 mark each fish's sex.
    if _share_distinct(table.columns[classes]) <= 1 / 4:
        return None
    if all(set(table.columns[column]) <= {"0", "1", ""} for column in sexes):
        return None
    return _from_counts_by_column(matrix, classes, sexes, "sex")


def _counts_marked_by_sex(matrix: _Matrix) -> list[int]:
    """Return the columns whose headers differ only in a mark of the sex, as `numF`, `numM` and `numU` do.

    Alone, M could be metres or mortality. So it counts as a sex only if the females have such a column.
    """
    marks_by_stem: dict[str, dict[int, str]] = {}
    for column in matrix.headed_by(bool):
        name = "".join(vocabulary.words(matrix.table.headers[column]))
        for cut in range(1, min(len(name), MOST_CHARACTERS)):
            for stem, mark in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
                is_sex = mark in vocabulary.SEXES or _OTHER_SEX.fullmatch(mark)
                if is_sex and matrix.kind.aliases.get(stem) == matrix.kind.count:
                    marks_by_stem.setdefault(stem, {})[column] = mark
    for marks in marks_by_stem.values():
        if len(marks) > 1 and "female" in map(vocabulary.SEXES.get, marks.values()):
            return list(marks)
    return []


def _counts_by_sample(matrix: _Matrix, classes: int) -> Table | None:
    """Read a row per class and a column per site or season, as under `age, Site A, Site B`."""
    samples = matrix.headed_by(_names_a_sample)
    if len(samples) < 2 or not matrix.counts_are_totals:
        return None
    filled = [cell for cell in matrix.table.columns[classes] if cell]
    if len(set(filled)) < len(filled):
        return None
    return _from_counts_by_column(matrix, classes, samples, "column")


def _share_distinct(cells: Sequence[str]) -> float:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) / len(filled) if filled else 0


def _is_year_or_date(header: str) -> bool:
    return vocabulary.is_year(_MARKED.sub("", header)) or vocabulary.is_date(header)


def _names_a_sample(header: str) -> bool:
    """Return whether a header is one such as `Site A`, `Q1` or `Jan`."""
    words = vocabulary.words(header)
    if len(words) == 1:
        return bool(_PERIOD.fullmatch(words[0]))
    return (
        len(words) > 1
        and words[0] in vocabulary.GROUPS - vocabulary.APART
        and not has_word(header, vocabulary.DESCRIPTIONS | vocabulary.BOTH)
    )


def _names_a_sex(header: str, reading: Reading) -> bool:
    return bool(reading.sex or vocabulary.sex_of(header) or _OTHER_SEX.fullmatch(header))


def _is_total(header: str) -> bool:
    return has_word(header, vocabulary.BOTH)


def _holds_classes(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:SAMPLED_ROWS] if not is_missing(cell)]
    return (
        sum(vocabulary.has_figure(cell.lstrip("[(]")) and not vocabulary.is_year(cell) for cell in filled)
        > len(filled) / 2
    )


def _long(
    table: Table, headers: list[str], columns: list[Sequence[str]], rows: list[int], note: str
) -> Table:
    numbers = [table.numbers[row] for row in rows]
    return Table(headers, unique_labels(headers), columns, numbers, [], [*table.notes, note])


def _from_classes_across(
    table: Table, kind: TableKind, across: dict[int, _Class], corner: list[int]
) -> Table:
    """Return a row for each cell of the class columns. The columns that could name its sample are kept."""
    check_size(len(table.numbers) * len(across))
    _require_rising(list(across.values()), kind)
    headers, kept, dropped = _columns_naming_samples(table, across, corner)
    rows = [row for row in range(len(table.numbers)) for _ in across]
    sources = list(across) * len(table.numbers)  # the column from which each new row comes
    columns = [_picked(cells, rows) for cells in kept]
    if any(size_class.sex for size_class in across.values()):
        headers.append("sex")
        columns.append([across[source].sex for source in sources])
    columns.append([across[source].cell for source in sources])
    columns.append(_counts(table, rows, sources))
    note = f"The table has a column for each {kind.classes}. mtool read each cell as the number of fish of that {kind.classes}."
    if dropped:
        note += f" mtool ignored {plural(len(dropped), 'column')} {first_few(dropped)}."
    return _long(table, [*headers, kind.classes, kind.count], columns, rows, note)


def _require_rising(classes: list[_Class], kind: TableKind) -> None:
    for sex in {size_class.sex for size_class in classes}:
        starts = [size_class.start for size_class in classes if size_class.sex == sex]
        if any(later <= earlier for earlier, later in pairwise(starts)):
            raise InputError(
                f"The {kind.classes}s in the header do not increase from left to right. "
                "If each sex has its own columns, begin their headers with f or m, as in f1, f2, m1, m2."
            )


def _columns_naming_samples(
    table: Table, across: dict[int, _Class], corner: list[int]
) -> tuple[list[str], list[Sequence[str]], list[str]]:
    """Return the headers and the cells of the columns that could name a sample, and the quoted headers of the rest.

    A column in `corner` is headed Age or Length, which describes the headers beside it and not its own cells.
    """
    headers, kept, dropped = [], [], []
    for column, (header, cells) in enumerate(zip(table.headers, table.columns, strict=True)):
        if column in across or not any(cells):
            continue
        if column in corner or not header:
            headers.append("year" if _holds_years(cells) else "row")
            kept.append(cells)
        elif _could_name_samples(header, cells):
            headers.append(header)
            kept.append(cells)
        else:
            dropped.append(quote(header))
    return headers, kept, dropped


def _holds_years(cells: Sequence[str]) -> bool:
    only_years_and_text = all(vocabulary.is_year(cell) or not vocabulary.has_figure(cell) for cell in cells)
    return only_years_and_text and any(map(vocabulary.is_year, cells))


def _could_name_samples(header: str, cells: Sequence[str]) -> bool:
    if has_word(header, vocabulary.GROUPS) or header.startswith("by "):
        return True
    return _holds_years(cells) or not any(map(looks_numeric, cells))


def _picked(cells: Sequence[str], rows: list[int]) -> Sequence[str]:
    return [cells[row] for row in rows]


def _counts(table: Table, rows: list[int], columns: list[int]) -> list[str]:
    """Return the cell at each row and column."""
    return [table.columns[column][row] for row, column in zip(rows, columns, strict=True)]


def _from_counts_by_column(matrix: _Matrix, classes: int, counts: list[int], name: str) -> Table:
    """Return a row for each cell of the columns `counts`. Their headers go in a new column with this `name`."""
    table, kind = matrix.table, matrix.kind
    check_size(len(table.numbers) * len(counts))
    kept = _columns_naming_groups(matrix, classes, counts)
    rows = list(range(len(table.numbers))) * len(counts)
    sources = [column for column in counts for _ in table.numbers]  # the column from which each new row comes
    columns = [_picked(table.columns[column], rows) for column in (*kept, classes)]
    columns.append([_label(table.headers[source]) for source in sources])
    columns.append(_counts(table, rows, sources))
    class_header = kind.classes if matrix.readings[classes].role == IGNORE else table.headers[classes]
    headers = [*(table.headers[column] for column in kept), class_header, name, kind.count]
    listed = first_few([quote(table.labels[column]) for column in counts], 4)
    return _long(
        table,
        headers,
        columns,
        rows,
        f"mtool read the numbers of fish from {plural(len(counts), 'column')} {listed}.",
    )


def _columns_naming_groups(matrix: _Matrix, classes: int, counts: list[int]) -> list[int]:
    """Return the other columns that could split the rows. One that could hold further counts raises an InputError."""
    table = matrix.table
    is_row_per_class = len(set(table.columns[classes])) == len(table.numbers)
    kept = []
    for column in matrix.with_role(IGNORE, GROUP):
        header, cells = table.headers[column], table.columns[column]
        if column in (classes, *counts) or not any(cells) or _is_total(header):
            continue
        if not is_row_per_class or not any(
            map(looks_numeric, cells)
        ):  # with a row per class, numbers name no group
            kept.append(column)
        elif _could_count(header, cells, matrix.readings[column]):
            raise InputError(
                f"Column {quote(table.labels[column])} may hold numbers of fish, but mtool does not understand its "
                "header. If it holds numbers of fish, give it a header like those of the other columns of counts, such as "
                f"{quote(table.labels[counts[0]])}.",
                ignore_column(table.labels[column]),
            )
    return kept


def _could_count(header: str, cells: Sequence[str], reading: Reading) -> bool:
    if (
        reading.remark
        or not header
        or has_word(header, vocabulary.DESCRIPTIONS | vocabulary.SUMMARIES | {"annual", "percent"})
    ):
        return False
    return len(set(cells)) > 1 and all(cell.isdecimal() or is_missing(cell) for cell in cells)


def _from_fish_by_column(table: Table, kind: TableKind, samples: list[int]) -> Table:
    places = [
        (row, column)
        for column in samples
        for row, cell in enumerate(table.columns[column])
        if not is_missing(cell)
    ]
    check_size(len(places))
    columns: list[Sequence[str]] = [
        [_label(table.headers[column]) for _, column in places],
        [table.columns[column][row] for row, column in places],
    ]
    name = "year" if all(vocabulary.is_year(table.headers[column]) for column in samples) else "column"
    listed = first_few([quote(table.headers[column]) for column in samples], 4)
    note = f"Each cell of {plural(len(samples), 'column')} {listed} was taken as one fish's {kind.classes}."
    return _long(table, [name, kind.classes], columns, [row for row, _ in places], note)


def _label(header: str) -> str:
    return (
        re.sub(r"^\D+|\.0$", "", header)
        if vocabulary.is_year(header) or vocabulary.is_date(header)
        else header
    )


def with_unnamed_samples(table: Table, kind: TableKind, counted: bool) -> Table:
    """Return a matrix that has no header as a table with a row per count, or per fish.

    If `counted`, its first column holds the classes and the others hold counts. Otherwise each cell is one fish.
    """
    table = replace(table, headers=table.labels)
    columns = list(range(len(table.labels)))
    if counted:
        matrix = _Matrix(table, kind, [Reading()] * len(columns), chosen={})
        return _with_zeros(_from_counts_by_column(matrix, 0, columns[1:], "column"), kind)
    return _from_fish_by_column(table, kind, columns)


MOST_YEARS = 40


def by_release(sample: Sample) -> Sample:
    """Return the sample with a row per release: its year, the number released, and a column of returns for each year."""
    table = sample.numbers
    _require_releases(table)
    years = np.arange(table["year"].min(), np.nanmax(table["return_year"]) + 1)
    groups = sample.groups or [""] * len(table.rows)
    releases: dict[tuple[str, float], list[int]] = {}  # the rows of each group and year of release
    for row, release in enumerate(zip(groups, table["year"].tolist(), strict=True)):
        releases.setdefault(release, []).append(row)
    counts = np.array([_release(table, rows, years) for rows in releases.values()])
    if "released" in table.columns:
        note = (
            "If the table has no row for a year after a release, "
            "mtool assumed that no tags of that release were returned in that year."
        )
    else:
        note = "Each row was read as one tag."
    numbers = Numbers(
        {"year": np.array([year for _, year in releases]), "released": counts[:, 0]},
        {f"{year:.0f}": counts[:, column] for column, year in enumerate(years, 1)},
        [table.rows[rows[0]] for rows in releases.values()],
        [*table.notes, note],
    )
    return replace(sample, numbers=numbers, groups=[group for group, _ in releases] if sample.groups else [])


def _require_releases(table: Numbers) -> None:
    count_columns = {"released", "returns"} & table.columns.keys()
    year, return_year = table["year"], table["return_year"]
    if len(count_columns) == 1 or (not count_columns and not np.isnan(return_year).any()):
        raise InputError(
            "This table has a column for the year of return, so it needs one of two layouts. "
            "Either give the numbers released and returned in each row. "
            "Or give one row for every tag, and leave the year of return empty if the tag was never returned."
        )
    table.require("year", year % 1 == 0, "a whole number")
    table.require(
        "return_year", (return_year % 1 == 0) & (return_year >= year), "a whole year, not before the release"
    )
    if np.isnan(year).any() or np.isnan(return_year).all():
        raise InputError("Every row needs a year of release, and at least one row needs a year of return.")
    if np.nanmax(return_year) - year.min() >= MOST_YEARS:
        raise InputError(
            f"The releases and returns cover more than {MOST_YEARS} years, which is the limit. Leave out some years."
        )


def _release(table: Numbers, rows: list[int], years: np.ndarray) -> list[float]:
    """Return the number of tags released, and then the number returned in each year."""
    return_year, first_row = table["return_year"][rows], table.rows[rows[0]]
    if "released" not in table.columns:
        return [len(rows), *((return_year == year).sum() for year in years)]
    released, returns = table["released"][rows], table["returns"][rows]
    sizes, listed_years = np.unique(released[~np.isnan(released)]), return_year[~np.isnan(return_year)]
    if len(sizes) != 1 or len(np.unique(listed_years)) < len(listed_years):
        raise InputError(
            f"The release that begins in row {first_row} must have exactly one value for the number of tags released, "
            "and at most one row for each year of return. Correct its rows."
        )
    return [sizes[0], *(returns[return_year == year].sum() for year in years)]
