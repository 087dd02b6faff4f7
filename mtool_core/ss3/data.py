"""What the control file needs of the data file: its dimensions."""

from dataclasses import dataclass, replace

from mtool_core.base.errors import InputError
from mtool_core.ss3.stream import Stream

_BYCATCH, _PREDATOR = 2, 4  # types of fleet
_LAST_ROW = -9999


@dataclass(frozen=True)
class Data:
    years: tuple[int, int]
    step: float  # the length of a model's "year", in years
    sexes: int
    nages: int
    areas: int
    predators: int = 0
    bins: int = 0  # of population length; 0 if `problem` stopped the walk before them
    smallest: float | None = None  # the first bin
    problem: str = ""


def read_data(stream: Stream) -> Data:
    first = stream.whole("the first year", range(-9999, 10**5))
    last = stream.whole("the last year", range(first, 10**5))
    months = sum(
        stream.numbers(stream.whole("the number of seasons", range(1, 54)), "the months in a season")
    )
    if not 0 < months < 12.6:
        raise stream.fail(stream.at, f"the seasons come to {months:g} months")
    stream.whole("the number of subseasons, which is even", range(2, 400, 2))
    stream.value("the spawning month")
    sexes = abs(stream.whole("the number of sexes (1, 2 or -1)", (1, 2, -1)))
    nages = stream.whole("Nages", range(1, 2001))
    data = Data(
        (first, last),
        months / 12 if months < 11.9 else 1,
        sexes,
        nages,
        stream.whole("the number of areas", range(1, 200)),
    )
    try:
        types = _fleets(stream)
        data = replace(data, predators=types.count(_PREDATOR))
        bins, smallest = _bins(stream, types)
    except InputError as error:
        return replace(data, problem=error.text)
    return replace(data, bins=bins, smallest=smallest)


def _fleets(stream: Stream) -> list[int]:
    types = []
    for _ in range(stream.whole("the number of fleets", range(1, 1000))):
        types.append(stream.whole("a fleet's type", range(1, 5)))
        stream.values(4, "a fleet's settings")
        stream.word("a fleet's name")
    return types


def _skip_rows(stream: Stream, width: int, what: str) -> None:
    while stream.numbers(width, what)[0] != _LAST_ROW:
        pass


def _bins(stream: Stream, types: list[int]) -> tuple[int, float]:
    stream.values(6 * types.count(_BYCATCH), "a bycatch fleet's settings")
    _skip_rows(stream, 5, "the end of the catches")
    stream.values(4 * len(types), "an index's units")
    _skip_rows(stream, 5, "the end of the indices")
    if discarding := stream.whole("the number of fleets with discards", range(len(types) + 1)):
        stream.values(3 * discarding, "the units of discards")
        _skip_rows(stream, 5, "the end of the discards")
    if stream.whole("the flag for mean body size", (0, 1)):
        stream.value("the degrees of freedom of mean body size")
        _skip_rows(stream, 7, "the end of the mean body sizes")
    method = stream.whole("the method for length bins", (1, 2, 3))
    if method == 2:
        width, smallest, largest = stream.numbers(3, "the length bins")
        if not 0 < width < largest - smallest < 5000 * width:
            raise stream.fail(stream.at, "the length bins make no sense")
        return int((largest - smallest) / width + 1e-6) + 1, smallest
    if method == 1:  # those of the data
        stream.whole("the flag for length data", (1,))
        stream.values(7 * len(types), "the settings of length data")
    return stream.whole("the number of length bins", range(2, 5000)), stream.value(
        "the first length bin"
    ).number
