"""Finding a model's starter, data and control files in a folder, a zip or a set of uploads."""

import io
import zipfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.files import MAX_BYTES, read_bytes, too_large
from mtool_core.ss3.data import read_data
from mtool_core.ss3.stream import Stream

Source = str | Path | bytes | Mapping[str, bytes]
# Each file's name, and a function that returns its bytes. Only the files that are needed are read.
_Readers = dict[str, Callable[[], bytes]]

STARTER = "starter.ss"
# The copies that a run of Stock Synthesis writes. They are used if the file that the starter file names is absent.
_COPIES = {"data": ("data_echo.ss_new", "data.ss_new"), "control": ("control.ss_new",)}
_ZIP_SIGNATURE = b"PK\x03"
_DAMAGED_ZIP = (
    "This zip is damaged or locked, or is not a zip file. Give the model's files directly, without a zip."
)


class Files(NamedTuple):
    """The files of a model, ready to be read.

    Attributes
    ----------
    data, control
        The data file and the control file.
    reads_par
        Whether the starter file tells the program to take its parameters from ss3.par. None without a starter file.
    """

    data: Stream
    control: Stream
    reads_par: bool | None


def find_files(source: Source) -> Files:
    """Return the data and control files of a model.

    `source` is a path, the bytes of a zip, or a mapping from file names to their bytes. A path may be that of the
    folder, a zip, the starter file, or a control file to use in place of the one that the starter file names.
    """
    readers, chosen_control = _list_files(source)
    starter_path = _find_starter(readers)
    if starter_path is None:
        return _without_starter(readers, chosen_control)

    starter = Stream(STARTER, readers[starter_path]())
    data_name = starter.word("the name of the data file")
    control_name = starter.word("the name of the control file")
    reads_par = starter.whole("the choice of initial values (0 or 1)", (0, 1)) == 1

    folder = starter_path.removesuffix(PurePosixPath(starter_path).name)
    data = _open_in_folder(readers, folder, data_name, "data")
    control = _open_in_folder(readers, folder, chosen_control or control_name, "control")
    return Files(data, control, reads_par)


def _list_files(source: Source) -> tuple[_Readers, str]:
    """Return the files in `source`, and the name of the control file if `source` is its path, or else ""."""
    if isinstance(source, Mapping):
        return _list_uploads(source), ""
    if isinstance(source, bytes):
        return _list_zip(source), ""
    if isinstance(source, str | Path):
        return _list_path(Path(source))
    raise InputError(
        "A Stock Synthesis model is a folder, a zip, or a mapping from file names to their bytes."
    )


def _list_uploads(uploads: Mapping[str, bytes]) -> _Readers:
    readers: _Readers = {}
    for name, content in uploads.items():
        if content.startswith(_ZIP_SIGNATURE):
            readers |= _list_zip(content)
        else:
            readers[name] = partial(bytes, content)
    return readers


def _list_path(path: Path) -> tuple[_Readers, str]:
    try:
        if path.is_dir():
            return _list_folder(path), ""
        content = read_bytes(path)
        if content.startswith(_ZIP_SIGNATURE):
            return _list_zip(content), ""
        chosen_control = "" if path.name.lower() == STARTER else path.name
        return _list_folder(path.parent), chosen_control
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _list_folder(folder: Path) -> _Readers:
    return {path.name: partial(read_bytes, path) for path in folder.iterdir() if path.is_file()}


def _list_zip(content: bytes) -> _Readers:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_DAMAGED_ZIP) from None
    readers: _Readers = {}
    for member in archive.infolist():
        if not member.is_dir() and "__MACOSX" not in member.filename:
            readers[member.filename.replace("\\", "/")] = partial(_read_from_zip, archive, member)
    return readers


def _read_from_zip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > MAX_BYTES:
        raise too_large(quote(member.filename))
    try:
        return archive.read(member)
    except (zipfile.BadZipFile, RuntimeError, zlib.error, OSError, EOFError, ValueError):
        raise InputError(_DAMAGED_ZIP) from None


def _find_starter(readers: _Readers) -> str | None:
    """Return the path of the starter file that is nearest to the top folder, or None if there is none."""
    starters = [path for path in readers if PurePosixPath(path).name.lower() == STARTER]
    if not starters:
        return None
    least_depth = min(path.count("/") for path in starters)
    nearest = [path for path in starters if path.count("/") == least_depth]
    if len(nearest) > 1:
        paths = first_few([quote(path) for path in nearest])
        raise InputError(f"The files contain several models: {paths}. Give the files of only one model.")
    return nearest[0]


def _open_in_folder(readers: _Readers, folder: str, name: str, kind: str) -> Stream:
    """Open the "data" or "control" file that is called `name`, or else the program's copy of it."""
    name_without_folder = name.replace("\\", "/").rpartition("/")[2]
    for candidate in (name_without_folder, *_COPIES[kind]):
        path = _find_in_any_case(readers, folder + candidate)
        if path is not None:
            return Stream(path.removeprefix(folder), readers[path]())
    raise InputError(
        f"{STARTER} names {quote(name)} as the {kind} file, but that file is missing. Add it to the model's files."
    )


def _find_in_any_case(readers: _Readers, wanted: str) -> str | None:
    """Stock Synthesis on Windows ignores the case of a name, so a starter file may spell it in another case."""
    if wanted in readers:
        return wanted
    for path in readers:
        if path.lower() == wanted.lower():
            return path
    return None


def _without_starter(readers: _Readers, chosen_control: str) -> Files:
    """If there are just two files, the data file is the one that can be read as a data file."""
    if len(readers) == 2:
        first, second = readers
        for data_name, control_name in ((first, second), (second, first)):
            with suppress(InputError):
                read_data(Stream(data_name, readers[data_name]()))
                if chosen_control in ("", control_name):
                    data = Stream(data_name, readers[data_name]())
                    control = Stream(control_name, readers[control_name]())
                    return Files(data, control, reads_par=None)
    names = "only " + first_few([quote(name) for name in sorted(readers)], 6) if readers else "no file"
    raise InputError(
        f"The file {STARTER} is missing: mtool found {names}. "
        f"A Stock Synthesis model needs three files: {STARTER}, the data file and the control file. Give all three."
    )
