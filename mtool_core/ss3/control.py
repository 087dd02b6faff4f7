"""Reading a control file, from its top to the end of its M, growth, weight and maturity parameters.

Only the position of a value counts, because the labels are comments. So the functions here read every value in the
order of the file, also those that mtool does not use. They check each value that must be a whole number, so that a
missing or extra value soon gives an error.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mtool_core.base.errors import InputError, quote
from mtool_core.ss3.data import Data
from mtool_core.ss3.stream import Stream, Value, comment_after

# natM_type
CONSTANT = 0
BREAKS = 1
LORENZEN = 2
AT_AGE = 3
BY_SEASON = 4
MAUNDER = 5
LORENZEN_MEAN = 6
M_TYPES = (
    "constant",
    "straight lines between ages",
    "Lorenzen, set at one age",
    "at age",
    "at age, by season",
    "Maunder's link to maturity",
    "Lorenzen, set as a mean over ages",
)

# The growth model
VON_BERTALANFFY = 1
_RICHARDS = 2
_K_BY_AGE = (3, 4, 5)
_GROWTH_CESSATION = 8
GROWTH_MODELS = {
    VON_BERTALANFFY: "von Bertalanffy",
    _RICHARDS: "Richards",
    **dict.fromkeys(_K_BY_AGE, "K by age"),
    _GROWTH_CESSATION: "growth cessation",
}

# The maturity option
LOGISTIC_IN_LENGTH = 1
LOGISTIC_IN_AGE = 2
_TABLE_BY_AGE = (3, 4)
_TABLE_BY_LENGTH = 6

# parameter_offset_approach. The module `offsets` gives the equations.
NO_OFFSETS = 1
CHAINED_OFFSETS = 3

# The 14 columns of a parameter line
PARAMETER_COLUMNS = (
    "LO",  # the lower bound
    "HI",  # the upper bound
    "INIT",  # the starting value, or the fixed value
    "PRIOR",  # the centre of the prior
    "PR_SD",  # the SD of the prior
    "PR_type",  # the distribution of the prior
    "PHASE",  # the phase in which the parameter is estimated; a negative one fixes it
)
TIME_VARYING_COLUMNS = ("env_var", "dev_link", "dev_minyr", "dev_maxyr", "dev_PH", "Block", "Block_Fxn")
COLUMNS = PARAMETER_COLUMNS + TIME_VARYING_COLUMNS

_LABEL = re.compile(
    r"NatM|L_at_Amin|L_at_Amax|VonBert_K|CV_young|CV_old|Wtlen_1|Wtlen_2|Mat50|Mat_slope|Eggs"
)
_FEWEST_SHIFTED_LABELS = 4  # a few wrong labels are only slips in the comments


class Row(NamedTuple):
    """One parameter line of a control file.

    Attributes
    ----------
    values
        Its 14 values, in the order of `COLUMNS`.
    """

    values: list[Value]

    def number(self, column: str) -> float:
        """Return the number in one of the `COLUMNS`, such as "PR_SD"."""
        return self.values[COLUMNS.index(column)].number

    @property
    def init(self) -> float:
        """INIT, the starting or fixed value. For males it may be an offset."""
        return self.number("INIT")

    @property
    def phase(self) -> int:
        """PHASE, which is negative if the parameter is fixed."""
        return int(self.number("PHASE"))

    @property
    def is_estimated(self) -> bool:
        """Whether the program estimates the parameter. It does so with a PHASE of 0, too."""
        return self.phase >= 0

    def with_init(self, init: float) -> "Row":
        """Return the line with another number as its INIT."""
        values = list(self.values)
        values[COLUMNS.index("INIT")] = values[COLUMNS.index("INIT")]._replace(number=init)
        return Row(values)

    @property
    def is_tied(self) -> bool:
        """Whether INIT is 0 and fixed. Males then get the females' M or growth, under every offset approach."""
        return self.init == 0 and self.phase < 0

    @property
    def varies_within_bounds(self) -> bool:
        """Whether the parameter varies in time in a way that the program works out from LO and HI."""
        trend_uses_bounds = self.number("Block") in (-1, -3)
        link_uses_bounds = abs(self.number("env_var")) // 100 == 3  # the hundreds give the kind of link
        deviations_use_bounds = self.number("dev_link") % 10 == 5
        return trend_uses_bounds or link_uses_bounds or deviations_use_bounds

    @property
    def varies(self) -> bool:
        """Whether the parameter varies in time, by an environmental link, deviations, blocks or a trend."""
        return any(self.number(column) != 0 for column in ("env_var", "dev_link", "Block"))


@dataclass(frozen=True, eq=False)
class Biology:
    """The parameter lines of one sex and growth pattern, which mtool calls a group.

    Attributes
    ----------
    male
        Whether the lines are those of males.
    pattern
        The number of the growth pattern, from 1.
    m
        The NatM lines. There are none for natM_type 3 and 4, and one for each break for natM_type 1.
    growth
        L_at_Amin, L_at_Amax and VonBert_K, and then any lines that other growth models add.
    weight
        Wtlen_1 and Wtlen_2.
    maturity
        Mat50% and Mat_slope. Males have none.
    """

    male: bool
    pattern: int
    m: list[Row]
    growth: list[Row]
    weight: list[Row]
    maturity: list[Row]


@dataclass(frozen=True)
class Control:
    """What mtool reads from a control file, as it stands there. Ages are in the model's steps.

    Attributes
    ----------
    text
        The whole file, with one character for each byte.
    weight_at_age
        Whether the model reads weight at age from a table.
    settlements
        The month and the age of each settlement of recruits.
    m_type
        natM_type, from 0 to 6.
    m_values
        The values that follow natM_type. Type 0 has none. Type 1 has the number of breaks and then their ages. Type 2
        has the reference age, and type 6 the first and last reference age. Types 3 and 4 have M (1/yr) at ages 0 to
        Nages for each group. Type 5 has its option.
    growth_model
        One of `GROWTH_MODELS`.
    growth_ages
        Amin and Amax, the ages at which length is L_at_Amin and L_at_Amax.
    maturity_option
        From 1 to 6. Option 1 is logistic in length, and 2 is logistic in age.
    offsets
        parameter_offset_approach, from 1 to 3.
    groups
        The parameter lines of each female growth pattern, and then those of each male one.
    rows
        Every line that was read, in the order of the file. The first is MGparm[1] of the par file.
    blocks
        The number of blocks in each block pattern.
    generates_rows
        Whether the program makes the lines for time-varying biology itself, so that the file has none.
    """

    text: str
    weight_at_age: bool
    settlements: list[tuple[float, float]]
    m_type: Value
    m_values: list[Value]
    growth_model: int
    growth_ages: tuple[float, float]
    maturity_option: int
    offsets: int
    groups: list[Biology]
    rows: list[Row] = field(default_factory=list)
    blocks: list[int] = field(default_factory=list)
    generates_rows: bool = False

    @property
    def first_pattern(self) -> list[Biology]:
        """The females of the first growth pattern, and then its males if there are two sexes."""
        return [group for group in self.groups if group.pattern == 1]

    def with_inits(self, inits: Mapping[int, float]) -> "Control":
        """Return the same file with other numbers as the INIT of some lines. The keys are positions in `rows`."""
        rows = [row.with_init(inits.get(position, row.init)) for position, row in enumerate(self.rows)]
        by_place = {row.values[0].start: row for row in rows}

        def changed(old_rows: list[Row]) -> list[Row]:
            return [by_place[row.values[0].start] for row in old_rows]

        groups = [
            Biology(old.male, old.pattern, *map(changed, (old.m, old.growth, old.weight, old.maturity)))
            for old in self.groups
        ]
        return replace(self, groups=groups, rows=rows)


def read_control(stream: Stream, data: Data) -> Control:
    """Read a control file, and return its settings and parameter lines. `data` gives the model's dimensions."""
    weight_at_age = stream.whole("the weight-at-age flag", (0, 1)) == 1
    patterns = stream.whole("the number of growth patterns", range(1, 100))
    _skip_platoons(stream)
    settlements = _read_settlements(stream)
    if data.areas > 1:
        _skip_movements(stream)
    blocks, generates_rows = _read_time_varying_settings(stream)

    m_type = stream.value("natM_type", range(len(M_TYPES)))
    m_values, m_row_count = _read_m_settings(stream, int(m_type.number), data, patterns)
    growth_model, growth_ages, growth_row_count = _read_growth_settings(stream)
    maturity_option = _read_maturity_settings(stream, data, patterns)
    offsets = stream.whole("the parameter offset approach", (1, 2, 3))
    groups, rows = _read_groups(stream, data.sexes, patterns, m_row_count, growth_row_count)
    _require_labels_in_place(stream, groups)

    error = stream.cut_short()
    if error:
        raise error
    return Control(
        text=stream.text,
        weight_at_age=weight_at_age,
        settlements=settlements,
        m_type=m_type,
        m_values=m_values,
        growth_model=growth_model,
        growth_ages=growth_ages,
        maturity_option=maturity_option,
        offsets=offsets,
        groups=groups,
        rows=rows,
        blocks=blocks,
        generates_rows=generates_rows,
    )


def _skip_platoons(stream: Stream) -> None:
    platoons = stream.whole("the number of platoons", range(1, 10))
    if platoons > 1:
        stream.values(1 + platoons, "the platoons' shares")


def _read_settlements(stream: Stream) -> list[tuple[float, float]]:
    """Return the month and age of each settlement."""
    stream.whole("the method of recruit distribution", range(1, 5))
    stream.value("the setting for the area of the spawner–recruit relation")
    count = stream.whole("the number of settlements", range(1, 2000))
    stream.value("the value after the number of settlements")
    settlements = []
    for _ in range(count):
        _pattern, month, _area, age = stream.numbers(4, "a settlement")
        settlements.append((month, age))
    return settlements


def _skip_movements(stream: Stream) -> None:
    movements = stream.whole("the number of movements", range(10**4))
    if movements:
        stream.values(1 + 6 * movements, "a movement")


def _read_time_varying_settings(stream: Stream) -> tuple[list[int], bool]:
    """Return `Control.blocks` and `Control.generates_rows`."""
    block_patterns = stream.whole("the number of block patterns", range(1000))
    blocks = [stream.whole("a pattern's number of blocks", range(2000)) for _ in range(block_patterns)]
    stream.values(2 * sum(blocks), "a block's years")
    stream.whole("the bound check for time-varying parameters", range(4))
    autogeneration = [
        stream.whole("a flag for the autogeneration of time-varying parameters", range(3)) for _ in range(5)
    ]
    return blocks, autogeneration[0] == 0  # the first flag is that of biology


def _read_m_settings(stream: Stream, m_type: int, data: Data, patterns: int) -> tuple[list[Value], int]:
    """Return the values that follow natM_type, and the number of NatM lines that each group has."""
    if m_type == CONSTANT:
        return [], 1
    if m_type == BREAKS:
        count = stream.value("the number of breakpoints of M", range(1, 2001))
        breaks = int(count.number)
        return [count, *stream.values(breaks, "the age of a breakpoint of M")], breaks
    if m_type in (AT_AGE, BY_SEASON):
        return stream.values(data.sexes * patterns * (data.nages + 1), "M at an age"), 0
    if m_type == MAUNDER:
        option = stream.value("the option of Maunder's M", (1, 2, 3))
        row_count = 6 if option.number == 3 else 4
        return [option], row_count
    age_count = 1 if m_type == LORENZEN else 2
    return stream.values(age_count, "M's reference age"), 1


def _read_growth_settings(stream: Stream) -> tuple[int, tuple[float, float], int]:
    """Return the growth model, its ages Amin and Amax, and the number of growth lines that each group has."""
    growth_model = stream.whole("the growth model", GROWTH_MODELS)
    amin, amax, _plus_group_setting, _placeholder = stream.numbers(4, "the ages of the growth curve")
    row_count = 3  # L_at_Amin, L_at_Amax and VonBert_K
    if growth_model in (_RICHARDS, _GROWTH_CESSATION):
        row_count += 1
    elif growth_model in _K_BY_AGE:
        ages_with_k = stream.whole("the number of ages with a K", range(2001))
        stream.values(ages_with_k, "an age with a K")
        row_count += ages_with_k
    stream.value("the SD added to length")
    stream.whole("the pattern of the CV of growth", range(5))
    return growth_model, (amin, amax), row_count


def _read_maturity_settings(stream: Stream, data: Data, patterns: int) -> int:
    """Read the settings of maturity, fecundity and hermaphroditism, and return the maturity option."""
    maturity_option = stream.whole("the maturity option", range(1, 7))
    if maturity_option in _TABLE_BY_AGE:
        stream.values(patterns * (data.nages + 1), "a maturity value")
    elif maturity_option == _TABLE_BY_LENGTH:
        if not data.bins:
            raise InputError(f"Maturity option 6 needs the data file's length bins. {data.problem}")
        stream.values(patterns * data.bins, "a maturity value")
    stream.value("the first mature age")
    stream.whole("the fecundity option", range(6))
    hermaphroditism = stream.whole("the hermaphroditism option", (0, 1, -1))
    if hermaphroditism:
        stream.values(2, "the settings of hermaphroditism")
    return maturity_option


def _read_groups(
    stream: Stream, sexes: int, patterns: int, m_row_count: int, growth_row_count: int
) -> tuple[list[Biology], list[Row]]:
    """Return the groups, and all their lines in the order of the file."""
    groups = []
    every_row: list[Row] = []

    def read_rows(count: int, what: str) -> list[Row]:
        rows = [_read_row(stream, what) for _ in range(count)]
        every_row.extend(rows)
        return rows

    for sex in ("females", "males")[:sexes]:
        male = sex == "males"
        for pattern in range(1, patterns + 1):
            whose = f"the {sex}'"
            if patterns > 1:
                whose += f" (pattern {pattern})"
            m = read_rows(m_row_count, f"{whose} M")
            growth = read_rows(growth_row_count, f"{whose} growth")
            read_rows(2, f"{whose} spread of length")
            weight = read_rows(2, f"{whose} length–weight")
            maturity = []
            if not male:
                maturity = read_rows(2, "maturity and fecundity")
                read_rows(2, "maturity and fecundity")  # the two lines of fecundity
            groups.append(Biology(male, pattern, m, growth, weight, maturity))
    return groups, every_row


def _require_labels_in_place(stream: Stream, groups: list[Biology]) -> None:
    """A line too many or too few shifts all the later values. Where the lines have their usual labels, that shows."""
    expected = []
    for group in groups:
        expected += [(row, "NatM") for row in group.m]
        expected += zip(group.growth, ("L_at_Amin", "L_at_Amax", "VonBert_K"), strict=False)
        expected += zip(
            group.weight + group.maturity, ("Wtlen_1", "Wtlen_2", "Mat50", "Mat_slope"), strict=False
        )
    shifted = []
    for row, label in expected:
        found = _LABEL.search(comment_after(stream.text, row.values[-1]))
        if found and found[0] != label:
            shifted.append((row, label, found[0]))
    if len(shifted) >= _FEWEST_SHIFTED_LABELS:
        row, label, found_label = shifted[0]
        raise stream.fail(
            row.values[0].start,
            "the file seems to have an extra or a missing parameter line before this line. "
            f"Its label is {quote(found_label)}, but Stock Synthesis expects {label} here. "
            "Check that the number of NatM lines is right for the natM_type",
        )


def _read_row(stream: Stream, what: str) -> Row:
    return Row(
        [
            *stream.values(5, f"a value in the row of {what}"),  # LO, HI, INIT, PRIOR and PR_SD
            stream.value(f"the prior type of {what}", range(-99, 7)),  # PR_type; below 0 is none
            stream.value(f"the phase of {what}"),  # PHASE
            *stream.values(5, f"a value in the row of {what}"),  # env_var to dev_PH
            stream.value(f"the block pattern of {what}", range(-99, 1000)),  # Block; below 0 is a trend
            stream.value(f"the block function (Block_Fxn) of {what}", range(-9, 10)),
        ]
    )
