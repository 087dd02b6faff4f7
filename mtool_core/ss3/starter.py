"""Editing a starter file, which names the model's files and says how it is to be run."""

from collections.abc import Mapping
from typing import NamedTuple

from mtool_core.ss3.editing import Editor
from mtool_core.ss3.files import STARTER, base_name
from mtool_core.ss3.stream import Stream, Value

_CUSTOM_REPORT = 3  # with this detail of the report, a list of its tables follows
_END_OF_LIST = -999


class Starter(NamedTuple):
    """The values of a starter file that matter for runs at a fixed M.

    Attributes
    ----------
    text
        The whole file, with one character for each byte.
    names
        The names of the data file and the control file, by where each stands in `text`.
    reads_par, counts_all_priors, jitter, last_phase
        Whether to start from the par file, whether the priors of fixed parameters count in the total, the fraction by
        which to jitter the starting values, and the last phase to estimate.
    """

    text: str
    names: dict[tuple[int, int], str]
    reads_par: Value
    counts_all_priors: Value
    jitter: Value
    last_phase: Value


def _read_start(stream: Stream) -> tuple[dict[tuple[int, int], str], Value]:
    places = [stream.place_of_word(f"the name of the {kind} file") for kind in ("data", "control")]
    names = {(start, end): stream.text[start:end] for start, end in places}
    return names, stream.value("the choice of initial values", (0, 1))


def without_par(content: bytes) -> bytes:
    """Return a starter file that takes the initial values from the control file, and not from the par file.

    Examples
    --------
    >>> without_par(b"data.ss control.ss 1 # use ss3.par")
    b'data.ss control.ss 0 # use ss3.par'
    """
    stream = Stream(STARTER, content)
    editor = Editor(stream.text)
    editor.replace([_read_start(stream)[1]], ["0"])
    return editor.edited().encode("latin-1")


def read_starter(content: bytes) -> Starter:
    """Read a starter file as far as its jitter."""
    stream = Stream(STARTER, content)
    names, reads_par = _read_start(stream)
    stream.value("the detail of the screen display")
    if stream.value("the detail of the report").number == _CUSTOM_REPORT:
        while stream.value("the end of the list of the report's tables").number != _END_OF_LIST:
            pass
    stream.values(3, "a choice of further output")
    counts_all_priors = stream.value("the flag for the priors of fixed parameters", (0, 1))
    stream.values(2, "the flag for soft bounds and the number of data files")
    last_phase = stream.value("the last phase of estimation")
    stream.values(2, "the settings of MCMC")
    return Starter(stream.text, names, reads_par, counts_all_priors, stream.value("the jitter"), last_phase)


def for_a_run(starter: Starter) -> tuple[bytes, Mapping[str, str]]:
    """Return the starter file for a run at a fixed M, and the names that it gives to the "data" and "control" files.

    It does not read the par file, which would override M. It has no jitter, so that the run can be repeated. It counts
    all priors, as r4ss expects. The files are named without any folder, because they will stand beside it.
    """
    editor = Editor(starter.text)
    editor.replace([starter.reads_par, starter.counts_all_priors, starter.jitter], ["0", "1", "0"])
    file_names = {}
    for kind, ((start, end), name) in zip(("data", "control"), starter.names.items(), strict=True):
        is_plain = base_name(name).isascii() and base_name(name).strip(".") and ":" not in base_name(name)
        file_names[kind] = base_name(name) if is_plain else f"{kind}.ss"
        editor.replace_text(start, end, file_names[kind])
    return editor.edited().encode("latin-1"), file_names
