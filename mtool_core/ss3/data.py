"""The dimensions of a model, read from its data file. The control file cannot be read without them."""

from dataclasses import dataclass, replace

from mtool_core.base.errors import InputError
from mtool_core.ss3.stream import Stream

# Types of fleet
_BYCATCH = 2
_PREDATOR = 4

# Methods for the population length bins. Method 3 lists the bins.
_SAME_AS_DATA_BINS = 1
_EVEN_BINS = 2

_END_OF_TABLE = -9999  # the first value of the row that closes a table
_FULL_YEAR_MONTHS = 11.9  # if the seasons add up to less, the program takes them as one short step
_MAX_BINS = 5000


@dataclass(frozen=True)
class Data:
    """The dimensions of a Stock Synthesis model.

    Attributes
    ----------
    years
        The model's first and last year.
    step
        The length of the model's "year", in years. It is 1, or (the months of all seasons)/12 if these add up to less
        than 11.9. The model counts its ages in these steps, but M and K are always per year.
    sexes
        The number of sexes, 1 or 2.
    nages
        Nages, the age of the plus group, in steps. The ages run from 0 to Nages.
    areas
        The number of areas.
    predators
        The number of predator fleets.
    bins
        The number of population length bins. It is 0 if they could not be read.
    smallest
        The first population length bin (cm), or None if the bins could not be read.
    problem
        Why the fleets or the bins could not be read. It is empty if they were read.
    """

    years: tuple[int, int]
    step: float
    sexes: int
    nages: int
    areas: int
    predators: int = 0
    bins: int = 0
    smallest: float | None = None
    problem: str = ""


def read_data(stream: Stream) -> Data:
    """Read a data file as far as its population length bins, and return the model's dimensions.

    Most models can be used without their fleets and bins. An error there is kept in `Data.problem`, and not raised.
    """
    first_year = stream.whole("the first year", range(-9999, 10**5))
    last_year = stream.whole("the last year", range(first_year, 10**5))
    step = _read_step(stream)
    stream.whole("the number of subseasons", range(2, 400, 2))
    stream.value("the spawning month")
    sexes = abs(stream.whole("the number of sexes", (1, 2, -1)))  # -1 also means one sex
    nages = stream.whole("Nages", range(1, 2001))
    areas = stream.whole("the number of areas", range(1, 200))
    data = Data(years=(first_year, last_year), step=step, sexes=sexes, nages=nages, areas=areas)
    try:
        fleet_types = _read_fleet_types(stream)
        data = replace(data, predators=fleet_types.count(_PREDATOR))
        _skip_observations(stream, fleet_types)
        bins, smallest = _read_length_bins(stream, len(fleet_types))
    except InputError as error:
        return replace(data, problem=error.text)
    return replace(data, bins=bins, smallest=smallest)


def _read_step(stream: Stream) -> float:
    """Read the seasons, and return the length of the model's "year" in years."""
    seasons = stream.whole("the number of seasons", range(1, 54))
    months = sum(stream.numbers(seasons, "the months in a season"))
    if not 0 < months < 12.6:
        raise stream.fail(
            stream.at,
            f"the seasons add up to {months:g} months, but the total must be above 0 and at most about 12",
        )
    if months < _FULL_YEAR_MONTHS:
        return months / 12
    return 1


def _read_fleet_types(stream: Stream) -> list[int]:
    fleet_types = []
    fleets = stream.whole("the number of fleets", range(1, 1000))
    for _ in range(fleets):
        fleet_types.append(stream.whole("a fleet's type", range(1, 5)))
        stream.values(4, "a fleet's settings")
        stream.word("a fleet's name")
    return fleet_types


def _skip_observations(stream: Stream, fleet_types: list[int]) -> None:
    """Pass over the catches, indices, discards and mean body sizes, which stand before the length bins."""
    fleets = len(fleet_types)
    stream.values(6 * fleet_types.count(_BYCATCH), "a bycatch fleet's settings")
    _skip_table(stream, 5, "the end of the catches")
    stream.values(4 * fleets, "an index's units")
    _skip_table(stream, 5, "the end of the indices")
    fleets_with_discards = stream.whole("the number of fleets with discards", range(fleets + 1))
    if fleets_with_discards:
        stream.values(3 * fleets_with_discards, "the units of discards")
        _skip_table(stream, 5, "the end of the discards")
    has_mean_body_size = stream.whole("the flag for mean body size", (0, 1))
    if has_mean_body_size:
        stream.value("the degrees of freedom of mean body size")
        _skip_table(stream, 7, "the end of the mean body sizes")


def _skip_table(stream: Stream, columns: int, what: str) -> None:
    while stream.numbers(columns, what)[0] != _END_OF_TABLE:
        pass


def _read_length_bins(stream: Stream, fleets: int) -> tuple[int, float]:
    """Return the number of population length bins, and the first bin (cm)."""
    method = stream.whole("the method for length bins", (1, 2, 3))
    if method == _EVEN_BINS:
        width, smallest, largest = stream.numbers(3, "the length bins")
        if not 0 < width < largest - smallest < _MAX_BINS * width:
            raise stream.fail(
                stream.at,
                "the width, minimum and maximum of the population length bins do not give a usable set of bins",
            )
        bins = int((largest - smallest) / width + 1e-6) + 1  # with 1e-6, rounding cannot lose the last bin
        return bins, smallest
    if method == _SAME_AS_DATA_BINS:
        stream.whole("the flag for length data", (1,))
        stream.values(7 * fleets, "the settings of length data")
    bins = stream.whole("the number of length bins", range(2, _MAX_BINS))
    smallest = stream.value("the first length bin").number
    return bins, smallest
