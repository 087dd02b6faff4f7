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
_Files = dict[str, Callable[[], bytes]]  # by name; only those that are needed are read
STARTER = "starter.ss"


class Files(NamedTuple):
    data: Stream
    control: Stream
    reads_par: bool | None  # unknown without a starter file


def find_files(source: Source) -> Files:
    """A path may be the folder, a zip, the starter file, or the control file to use in place of the starter's."""
    files, control = _listed(source)
    starters = [name for name in files if PurePosixPath(name).name.lower() == STARTER]
    if not starters:
        return _without_starter(files, control)
    if (
        len(
            nearest := [
                name for name in starters if name.count("/") == min(one.count("/") for one in starters)
            ]
        )
        > 1
    ):
        raise InputError(
            f"There are several models: {first_few([quote(name) for name in nearest])}. Give one."
        )
    starter = Stream(STARTER, files[nearest[0]]())
    named = [starter.word(f"the name of the {what} file") for what in ("data", "control")]
    reads_par = starter.whole("the choice of initial values (0 or 1)", (0, 1)) == 1
    folder = nearest[0].removesuffix(PurePosixPath(nearest[0]).name)
    data = _beside(files, folder, named[0], "data", "data_echo.ss_new", "data.ss_new")
    return Files(data, _beside(files, folder, control or named[1], "control", "control.ss_new"), reads_par)


def _listed(source: Source) -> tuple[_Files, str]:
    if isinstance(source, Mapping):
        files: _Files = {}
        for name, content in source.items():
            files |= _unzipped(content) if content.startswith(b"PK\x03") else {name: partial(bytes, content)}
        return files, ""
    if isinstance(source, bytes):
        return _unzipped(source), ""
    if not isinstance(source, str | Path):
        raise InputError(
            "A Stock Synthesis model is a folder, a zip, or a mapping from file names to their bytes."
        )
    path = Path(source)
    try:
        if not path.is_dir() and (content := read_bytes(path)).startswith(b"PK\x03"):
            return _unzipped(content), ""
        inside = (path if path.is_dir() else path.parent).iterdir()
        files = {one.name: partial(read_bytes, one) for one in inside if one.is_file()}
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return files, "" if path.is_dir() or path.name.lower() == STARTER else path.name


def _unzipped(content: bytes) -> _Files:
    damaged = InputError(
        "This zip is damaged or locked, or is not a zip file. Give the model's files themselves."
    )
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise damaged from None

    def read(member: zipfile.ZipInfo) -> bytes:
        if member.file_size > MAX_BYTES:
            raise too_large(quote(member.filename))
        try:
            return archive.read(member)
        except (zipfile.BadZipFile, RuntimeError, zlib.error, OSError, EOFError, ValueError):
            raise damaged from None

    members = [one for one in archive.infolist() if not one.is_dir() and "__MACOSX" not in one.filename]
    return {one.filename.replace("\\", "/"): partial(read, one) for one in members}


def _beside(files: _Files, folder: str, name: str, what: str, *otherwise: str) -> Stream:
    """Stock Synthesis on Windows ignores the case of a name."""
    for wanted in (name.replace("\\", "/").rpartition("/")[2], *otherwise):
        matches = [one for one in files if one.lower() == (folder + wanted).lower()]
        if found := [one for one in matches if one == folder + wanted] or matches:
            return Stream(found[0].removeprefix(folder), files[found[0]]())
    raise InputError(
        f"{STARTER} names {quote(name)} as the {what} file, but it is not among the model's files."
    )


def _without_starter(files: _Files, control: str) -> Files:
    """Two files alone are told apart by what they hold."""
    if len(files) == 2:
        for data, other in (list(files), list(files)[::-1]):
            with suppress(InputError):
                read_data(Stream(data, files[data]()))
                if control in ("", other):
                    return Files(Stream(data, files[data]()), Stream(other, files[other]()), None)
    held = first_few([quote(name) for name in sorted(files)], 6) or "no file"
    raise InputError(
        f"A Stock Synthesis model needs {STARTER} and the data and control files that it names. mtool found {held}."
    )
