"""Reading and writing files, with failures turned into messages."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

from mtool_core.base.errors import InputError

MAX_BYTES = 100 * 2**20
_ANY_WRITE_PERMISSION = 0o222
_NEW_FILE_MODE = 0o666  # read and write for all, less what the user's umask removes
_Identity = tuple[int, int] | str
_FILES_READ: ContextVar[set[_Identity] | None] = ContextVar("files read", default=None)


def too_large(what: str) -> InputError:
    """Return the error for a file of more than `MAX_BYTES`. `what` names the file."""
    return InputError(
        f"{what} is too large: mtool reads at most {MAX_BYTES // 2**20} MB. "
        "Remove the columns or rows that you do not need, or split it into smaller files."
    )


@contextmanager
def guarding_reads() -> Iterator[None]:
    """Inside this `with` block, make `write_whole` refuse to replace a file that was read in the block."""
    token = _FILES_READ.set(set())
    try:
        yield
    finally:
        _FILES_READ.reset(token)


def note_read(file: IO[bytes]) -> None:
    """Record that this open file was read, if `guarding_reads` is active."""
    files_read = _FILES_READ.get()
    if files_read is None:
        return
    with suppress(OSError, ValueError):  # a stream in memory is not a file
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            files_read.add(_identity(str(file.name), status))


def _identity(path: str | Path, status: os.stat_result) -> _Identity:
    """A file is known by its device and inode number, which are the same for every link and spelling of its path.

    Some network and cloud drives give every file the number 0. There it is known by its full path.
    """
    if status.st_ino == 0:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino


def read_bytes(path: str | Path) -> bytes:
    """Return the content of a file. Raise `InputError` if it cannot be read or is too large."""
    if not isinstance(path, str | os.PathLike):  # open() would take a number for an open file, and close it
        raise InputError(
            f"Give the path of a file, such as data.csv, and not a value of type {type(path).__name__}."
        )
    try:
        with open(path, "rb") as file:
            note_read(file)
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise too_large(str(path))
            content = file.read(MAX_BYTES + 1)
            if len(content) > MAX_BYTES:  # a pipe does not know its size in advance
                raise too_large(str(path))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    return content


def write_whole(path: str | Path, content: bytes | Iterable[bytes], make_folder: bool = False) -> None:
    """Write all of `content`, or leave whatever was at `path` as it was. A file that is replaced keeps its mode."""
    target = Path(path)
    chunks = [content] if isinstance(content, bytes) else content
    try:
        old = target.stat() if target.exists() else None
        if old and _was_read(target, old):
            raise InputError(
                f"The results would overwrite {path}, which mtool read as an input. "
                "Choose another name for the output file."
            )
        if old and _is_stream(target, old):
            with target.open("ab") as stream:  # a device, a pipe or a redirected stream must not be replaced
                stream.writelines(chunks)
        elif old and not _is_writable(target, old):
            raise InputError(f"Cannot write {path}: it is read-only.")
        else:
            if make_folder:
                target.parent.mkdir(parents=True, exist_ok=True)
            _replace(target.resolve(), chunks, old)
    except (OSError, RuntimeError) as error:  # the second is a loop of links
        raise InputError(
            f"mtool cannot write {path}. The operating system reports: {getattr(error, 'strerror', error)}."
        ) from None


def _was_read(path: Path, status: os.stat_result) -> bool:
    files_read = _FILES_READ.get()
    return files_read is not None and _identity(path, status) in files_read


def _is_stream(path: Path, status: os.stat_result) -> bool:
    return not stat.S_ISREG(status.st_mode) or _is_descriptor(path)


def _is_writable(path: Path, status: os.stat_result) -> bool:
    return bool(status.st_mode & _ANY_WRITE_PERMISSION) and os.access(path, os.W_OK)


def _is_descriptor(path: Path) -> bool:
    """Whether a path leads, as /dev/stdout does, to a file that this process has open."""
    while path.parent.resolve().name != "fd" and path.is_symlink():
        path = path.parent / path.readlink()
    folder = path.parent.resolve()
    return folder.name == "fd" and folder.parts[1] in ("dev", "proc")


def _replace(target: Path, chunks: Iterable[bytes], old: os.stat_result | None) -> None:
    """Write a temporary file beside the target, and rename it only when it is complete."""
    partial = target.with_name(f".{os.urandom(16).hex()}.part")
    mode = stat.S_IMODE(old.st_mode) if old else _NEW_FILE_MODE
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())  # some file systems report a full disk only now
        if old:
            partial.chmod(mode)
            with suppress(OSError, AttributeError):  # only some users may, and not on Windows
                os.chown(partial, old.st_uid, old.st_gid)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
