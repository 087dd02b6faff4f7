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
_READ: ContextVar[set[tuple[int, int]] | None] = ContextVar("files read", default=None)


def too_large(what: str) -> InputError:
    return InputError(
        f"{what} is larger than the limit of {MAX_BYTES // 2**20} MB. Split it into smaller files."
    )


@contextmanager
def guarding_reads() -> Iterator[None]:
    """Within it, `write_whole` refuses to replace a file that has been read."""
    token = _READ.set(set())
    try:
        yield
    finally:
        _READ.reset(token)


def note_read(file: IO[bytes]) -> None:
    """Files are told apart by device and number, which no link or other spelling of the path can hide."""
    if (read := _READ.get()) is not None:
        with suppress(OSError, ValueError):  # a stream in memory is no file
            if stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
                read.add((status.st_dev, status.st_ino))


def read_bytes(path: str | Path) -> bytes:
    if not isinstance(path, str | os.PathLike):  # open() would take a number for an open file, and close it
        raise InputError(
            f"Give the path of a file, such as data.csv, and not a value of type {type(path).__name__}."
        )
    try:
        with open(path, "rb") as file:
            note_read(file)
            if (
                os.fstat(file.fileno()).st_size > MAX_BYTES
                or len(content := file.read(MAX_BYTES + 1)) > MAX_BYTES
            ):
                raise too_large(str(path))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    return content


def write_whole(path: str | Path, content: bytes | Iterable[bytes], make_folder: bool = False) -> None:
    """Write all of `content`, or leave whatever was at `path` as it was. A file that is replaced keeps its mode."""
    target, chunks = Path(path), [content] if isinstance(content, bytes) else content
    try:
        old = target.stat() if target.exists() else None
        if old and (old.st_dev, old.st_ino) in (_READ.get() or ()):
            raise InputError(
                f"The results would overwrite {path}, which this command read. Give -o another name."
            )
        if old and (not stat.S_ISREG(old.st_mode) or _is_descriptor(target)):
            with target.open("ab") as stream:  # a device, a pipe or a redirected stream must not be replaced
                stream.writelines(chunks)
        elif old and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
            raise InputError(f"Cannot write {path}: it is read-only.")
        else:
            if make_folder:
                target.parent.mkdir(parents=True, exist_ok=True)
            _replace(target.resolve(), chunks, old)
    except (OSError, RuntimeError) as error:  # the second is a loop of links
        raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from None


def _is_descriptor(path: Path) -> bool:
    """Whether a path leads, as /dev/stdout does, to a file that this process has open."""
    while path.parent.resolve().name != "fd" and path.is_symlink():
        path = path.parent / path.readlink()
    folder = path.parent.resolve()
    return folder.name == "fd" and folder.parts[1] in ("dev", "proc")


def _replace(target: Path, chunks: Iterable[bytes], old: os.stat_result | None) -> None:
    partial = target.with_name(f".{os.urandom(16).hex()}.part")
    mode = stat.S_IMODE(old.st_mode) if old else 0o666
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
