"""The files in a folder, a zip or a set of uploads. A file is opened only when it is needed."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from mtool_core.base.errors import InputError, quote
from mtool_core.base.files import MAX_BYTES, note_read, read_bytes, too_large

Source = str | Path | bytes | Mapping[str, bytes]

_ZIP_SIGNATURE = b"PK\x03"
_DAMAGED_ZIP = (
    "This file is damaged, needs a password, or is not a zip file. Give the model's files without a zip."
)
_FAULTS_OF_A_ZIP = (zipfile.BadZipFile, RuntimeError, zlib.error, EOFError, ValueError, NotImplementedError)


class Member(NamedTuple):
    """One file.

    Attributes
    ----------
    path
        Its path from the top folder, with `/` between the parts.
    opener
        A function that opens it for reading bytes.
    """

    path: str
    opener: Callable[[], AbstractContextManager[IO[bytes]]]

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """Open the file, and unpack it if its name ends in `.gz`. A failure to read it raises `InputError`."""
        try:
            with self.opener() as file:
                yield gzip.GzipFile(fileobj=file) if self.path.endswith(".gz") else file  # type: ignore[misc]
        except InputError:
            raise
        except OSError as error:
            raise InputError(
                f"Cannot read {quote(self.path)}: {error.strerror or 'it is damaged'}."
            ) from None
        except _FAULTS_OF_A_ZIP:
            raise InputError(_DAMAGED_ZIP) from None

    def read(self) -> bytes:
        """Return the whole file."""
        with self.opened() as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise too_large(quote(self.path))
        return content


Folder = dict[str, Member]  # by path


def list_files(source: Source, depth: int = 0) -> Folder:
    """Return the files of a folder, a zip (as a path or as bytes), or a mapping from file names to their bytes.

    In a folder on disk, files are listed down to `depth` sub-folders, and also in the sub-folder `sso`, where Stock Synthesis
    writes its output if that folder exists. The path of any other file stands for the folder that holds it.
    """
    if isinstance(source, Mapping):
        return _list_uploads(source)
    if isinstance(source, bytes):
        return _list_zip(partial(io.BytesIO, source))
    if not isinstance(source, str | Path):
        raise InputError(
            "A Stock Synthesis model is a folder, a zip, or a mapping from file names to their bytes."
        )
    path = Path(source)
    try:
        if is_zip(path):
            return _list_zip(partial(_open_file, path))
        if not path.is_dir():
            if not path.is_file():
                read_bytes(path)  # this raises the usual error for a file that cannot be read
            path = path.parent
        return _list_folder(path, "", depth)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def is_zip(source: Path | bytes) -> bool:
    """Return whether a path or some bytes are those of a zip."""
    if isinstance(source, bytes):
        return source.startswith(_ZIP_SIGNATURE)
    if not source.is_file():
        return False
    with source.open("rb") as file:
        return is_zip(file.read(len(_ZIP_SIGNATURE)))


def find(folder: Folder, wanted: str) -> Member | None:
    """Return the file with this path. Stock Synthesis on Windows ignores the case of a name, and so does this."""
    if wanted in folder:
        return folder[wanted]
    return next((member for path, member in folder.items() if path.lower() == wanted.lower()), None)


@contextmanager
def _open_file(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        note_read(file)
        yield file


def _list_folder(folder: Path, prefix: str, depth: int) -> Folder:
    members = {}
    for path in sorted(folder.iterdir()):
        if path.is_file():
            members[prefix + path.name] = Member(prefix + path.name, partial(_open_file, path))
        elif path.is_dir() and (depth > 0 or (depth == 0 and path.name == "sso")):
            members |= _list_folder(path, f"{prefix}{path.name}/", depth - 1)
    return members


def _list_uploads(uploads: Mapping[str, bytes]) -> Folder:
    members: Folder = {}
    for name, content in uploads.items():
        if is_zip(content):
            members |= _list_zip(partial(io.BytesIO, content))
        else:
            members[name] = Member(name, partial(io.BytesIO, content))
    return members


def _list_zip(open_zip: Callable[[], AbstractContextManager[IO[bytes]]]) -> Folder:
    @contextmanager
    def open_member(name: str) -> Iterator[IO[bytes]]:
        with open_zip() as file, zipfile.ZipFile(file) as archive, archive.open(name) as member:
            yield member

    try:
        with open_zip() as file, zipfile.ZipFile(file) as archive:
            entries = archive.infolist()
    except _FAULTS_OF_A_ZIP:
        raise InputError(_DAMAGED_ZIP) from None
    members = {}
    for entry in entries:
        path = entry.filename.replace("\\", "/")
        if not entry.is_dir() and "__MACOSX" not in path:
            members[path] = Member(path, partial(open_member, entry.filename))
    return members
