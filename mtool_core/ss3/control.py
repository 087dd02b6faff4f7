"""Walking a control file as far as its biology. Only position counts: labels are comments."""

from dataclasses import dataclass
from typing import NamedTuple

from mtool_core.base.errors import InputError
from mtool_core.ss3.data import Data
from mtool_core.ss3.stream import Stream, Value

CONSTANT, BREAKS, LORENZEN, AT_AGE, BY_SEASON, MAUNDER, LORENZEN_MEAN = range(7)  # natM_type
M_TYPES = (
    "constant",
    "straight lines between ages",
    "Lorenzen, set at one age",
    "at age",
    "at age, by season",
    "Maunder's link to maturity",
    "Lorenzen, set as a mean over ages",
)
GROWTH_MODELS = {
    1: "von Bertalanffy",
    2: "Richards",
    3: "K by age",
    4: "K by age",
    5: "K by age",
    8: "growth cessation",
}
_PATTERNS = range(-99, 1000)  # a negative one is a trend


class Row(NamedTuple):
    """A parameter's 14 values."""

    values: list[Value]

    @property
    def init(self) -> float:
        return self.values[2].number

    @property
    def phase(self) -> int:
        return int(self.values[6].number)

    @property
    def is_tied(self) -> bool:
        """A male row like this makes the parameter the female's, under every offset approach."""
        return self.init == 0 and self.phase < 0

    @property
    def varies_within_bounds(self) -> bool:
        """These trends and links are worked out from LO and HI."""
        link, deviation, pattern = (self.values[at].number for at in (7, 8, 12))
        return pattern in (-1, -3) or abs(link) // 100 == 3 or deviation % 10 == 5

    @property
    def varies(self) -> bool:
        return any(self.values[at].number for at in (7, 8, 12))


@dataclass(frozen=True, eq=False)
class Biology:
    """The rows of one sex and growth pattern."""

    male: bool
    pattern: int  # from 1
    m: list[Row]
    growth: list[Row]  # L1, L2, K and any more
    weight: list[Row]
    maturity: list[Row]  # none for males


@dataclass(frozen=True)
class Control:
    text: str
    weight_at_age: bool
    settlements: list[tuple[float, float]]  # month and age
    m_type: Value
    m_values: list[Value]  # those that follow the type
    growth_model: int
    growth_ages: tuple[float, float]
    maturity_option: int
    offsets: int
    groups: list[Biology]  # females first


def read_control(stream: Stream, data: Data) -> Control:
    weight_at_age = stream.whole("the weight-at-age flag (0 or 1)", (0, 1)) == 1
    patterns = stream.whole("the number of growth patterns", range(1, 100))
    settlements = _to_m_type(stream, data)
    m_type = stream.value("natM_type (0 to 6)", range(len(M_TYPES)))
    m_values, m_rows = _m_values(stream, int(m_type.number), data.sexes * patterns * (data.nages + 1))
    model = stream.whole("the growth model (1 to 5, or 8)", GROWTH_MODELS)
    first_age, second_age, *_ = stream.numbers(4, "the ages of the growth curve")
    growth_rows = 4 if model in (2, 8) else 3
    if model in (3, 4, 5):
        growth_rows += len(
            stream.values(stream.whole("the number of ages with a K", range(2001)), "an age with a K")
        )
    stream.value("the SD added to length")
    stream.whole("the pattern of the CV of growth (0 to 4)", range(5))
    maturity = stream.whole("the maturity option (1 to 6)", range(1, 7))
    if maturity == 6 and not data.bins:
        raise InputError(f"Maturity option 6 needs the data file's length bins. {data.problem}")
    stream.values(
        patterns * {3: data.nages + 1, 4: data.nages + 1, 6: data.bins}.get(maturity, 0), "a maturity value"
    )
    stream.value("the first mature age")
    stream.whole("the fecundity option (1 to 5)", range(6))
    if stream.whole("the hermaphroditism option (0, 1 or -1)", (0, 1, -1)):
        stream.values(2, "the settings of hermaphroditism")
    offsets = stream.whole("the parameter offset approach (1 to 3)", (1, 2, 3))
    groups = []
    for male in (False, True)[: data.sexes]:
        for pattern in range(1, patterns + 1):
            whose = f"the {'males' if male else 'females'}'" + (
                f" (pattern {pattern})" if patterns > 1 else ""
            )
            m, growth = _rows(stream, m_rows, f"{whose} M"), _rows(stream, growth_rows, f"{whose} growth")
            _rows(stream, 2, f"{whose} spread of length")
            weight = _rows(stream, 2, f"{whose} length–weight")
            breeding = _rows(stream, 0 if male else 4, "maturity and fecundity")
            groups.append(Biology(male, pattern, m, growth, weight, breeding[:2]))
    if error := stream.cut_short():
        raise error
    return Control(
        stream.text,
        weight_at_age,
        settlements,
        m_type,
        m_values,
        model,
        (first_age, second_age),
        maturity,
        offsets,
        groups,
    )


def _to_m_type(stream: Stream, data: Data) -> list[tuple[float, float]]:
    if (platoons := stream.whole("the number of platoons (1, 3 or 5)", range(1, 10))) > 1:
        stream.values(1 + platoons, "the platoons' shares")
    stream.whole("the method of recruit distribution (1 to 4)", range(1, 5))
    stream.value("the value after the method of recruit distribution")
    count = stream.whole("the number of settlements", range(1, 2000))
    stream.value("the value after the number of settlements")
    settlements = [stream.numbers(4, "a settlement") for _ in range(count)]
    if data.areas > 1 and (movements := stream.whole("the number of movements", range(10**4))):
        stream.values(1 + 6 * movements, "a movement")
    patterns = stream.whole("the number of block patterns", range(1000))
    blocks = sum(stream.whole("a pattern's number of blocks", range(2000)) for _ in range(patterns))
    stream.values(2 * blocks, "a block's years")
    stream.whole("the bound check (1 to 3)", range(4))
    for _ in range(5):
        stream.whole("a flag for autogeneration (0 to 2)", range(3))
    return [(month, age) for _, month, _, age in settlements]


def _m_values(stream: Stream, m_type: int, at_age: int) -> tuple[list[Value], int]:
    """The values that follow the type, and the number of M rows in each group."""
    if m_type == BREAKS:
        count = stream.value("the number of M's breaks", range(1, 2001))
        return [count, *stream.values(int(count.number), "the age of a break in M")], int(count.number)
    if m_type in (AT_AGE, BY_SEASON):
        return stream.values(at_age, "M at an age"), 0
    if m_type == MAUNDER:
        option = stream.value("the option of Maunder's M (1 to 3)", (1, 2, 3))
        return [option], 6 if option.number == 3 else 4
    return stream.values({LORENZEN: 1, LORENZEN_MEAN: 2}.get(m_type, 0), "M's reference age"), 1


def _rows(stream: Stream, count: int, what: str) -> list[Row]:
    """The values that must be whole show at once if a row is short or long."""
    return [
        Row(
            [
                *stream.values(5, f"a value in the row of {what}"),
                stream.value(f"the prior type of {what}", range(-1, 7)),
                stream.value(f"the phase of {what}"),
                *stream.values(5, f"a value in the row of {what}"),
                stream.value(f"the block pattern of {what}", _PATTERNS),
                stream.value(f"the block function of {what}", range(-9, 10)),
            ]
        )
        for _ in range(count)
    ]
