"""Finding a model's starter, data and control files in a folder, a zip or a set of uploads."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.ss3.data import read_data
from mtool_core.ss3.folder import Folder, Member, Source, find, is_zip, list_files
from mtool_core.ss3.stream import Stream

STARTER = "starter.ss"
# The copies that a run of Stock Synthesis writes. They are used if the file that the starter file names is absent.
_COPIES = {"data": ("data_echo.ss_new", "data.ss_new"), "control": ("control.ss_new",)}
FORECAST, WEIGHT_AT_AGE = "forecast.ss", "wtatage.ss"
_OUTPUT = re.compile(r".*\.(sso(\.gz)?|par)", re.IGNORECASE)  # the name of a file that only a run writes
_ENDS_AS_IN_3_24 = re.compile(
    r"(?:^|[\r\n])[ \t]*999[ \t]*(?:#[^\r\n]*)?(?:\s*#[^\r\n]*)*\s*\Z"
)  # 3.30 ends in 3.30


class Files(NamedTuple):
    """The files of a model, ready to be read.

    Attributes
    ----------
    data, control
        The data file and the control file.
    reads_par
        Whether the starter file tells the program to take its parameters from ss3.par. None without a starter file.
    folder
        Every file that stands beside the starter file or under it, by its path from there.
    """

    data: Stream
    control: Stream
    reads_par: bool | None
    folder: Folder = {}  # noqa: RUF012 (it is never changed)


def find_files(source: Source) -> Files:
    """Return the data and control files of a model.

    `source` is a path, the bytes of a zip, or a mapping from file names to their bytes. A path may be that of the
    folder, a zip, the starter file, or a control file to use in place of the one that the starter file names.
    """
    members, chosen_control = list_files(source), _chosen_control(source)
    starter_path = _find_starter(members)
    if starter_path is None:
        return _without_starter(members, chosen_control)

    prefix = starter_path.removesuffix(PurePosixPath(starter_path).name)
    folder = {
        path.removeprefix(prefix): member for path, member in members.items() if path.startswith(prefix)
    }
    starter = Stream(STARTER, members[starter_path].read())
    data_name = starter.word("the name of the data file")
    control_name = starter.word("the name of the control file")
    reads_par = starter.whole("the choice of initial values", (0, 1)) == 1

    data = _open_in_folder(folder, data_name, "data")
    control = _open_in_folder(folder, chosen_control or control_name, "control")
    if _ENDS_AS_IN_3_24.search(starter.text[-2000:]):
        data.is_version_3_24 = control.is_version_3_24 = True
    return Files(data, control, reads_par, folder)


def _chosen_control(source: Source) -> str:
    """Return the name of the control file if `source` is its path, or else ""."""
    if not isinstance(source, str | Path):
        return ""
    path = Path(source)
    if path.is_dir() or is_zip(path) or path.name.lower() == STARTER or _OUTPUT.fullmatch(path.name):
        return ""
    return path.name


def base_name(name: str) -> str:
    """Return the name of a file, as a starter file gives it, without its folders."""
    return name.replace("\\", "/").rpartition("/")[2]


def find_output(folder: Folder, *names: str) -> Member | None:
    """Return the first of these files that a run has written, in the sub-folder `sso` or beside the model."""
    paths = (f"{place}{name}" for name in names for place in ("sso/", ""))
    return next(filter(None, (find(folder, path) for path in paths)), None)


def _find_starter(members: Folder) -> str | None:
    """Return the path of the starter file that is nearest to the top folder, or None if there is none."""
    starters = [path for path in members if PurePosixPath(path).name.lower() == STARTER]
    if not starters:
        return None
    least_depth = min(path.count("/") for path in starters)
    nearest = [path for path in starters if path.count("/") == least_depth]
    if len(nearest) > 1:
        paths = first_few([quote(path) for path in nearest])
        raise InputError(f"The files contain several models: {paths}. Give the files of only one model.")
    return nearest[0]


def _open_in_folder(folder: Folder, name: str, kind: str) -> Stream:
    """Open the "data" or "control" file that is called `name`, or else the program's copy of it."""
    for candidate in (base_name(name), *_COPIES[kind]):
        member = find(folder, candidate)
        if member:
            return Stream(base_name(member.path), member.read())
    raise InputError(
        f"{STARTER} names {quote(name)} as the {kind} file, but that file is missing. Add it to the model's files."
    )


def _without_starter(members: Folder, chosen_control: str) -> Files:
    """If there are just two files, the data file is the one that can be read as a data file."""
    if len(members) == 2:
        first, second = members.values()
        for data, control in ((first, second), (second, first)):
            with suppress(InputError):
                read_data(Stream(data.path, data.read()))
                if chosen_control in ("", control.path):
                    return Files(
                        Stream(data.path, data.read()), Stream(control.path, control.read()), reads_par=None
                    )
    names = "only " + first_few([quote(name) for name in sorted(members)], 6) if members else "no file"
    raise InputError(
        f"The file {STARTER} is missing: mtool found {names}. "
        f"A Stock Synthesis model needs three files: {STARTER}, the data file and the control file. Give all three."
    )
