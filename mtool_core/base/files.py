"""Reading and writing files, with failures turned into messages."""

import os
import uuid
from pathlib import Path

from mtool_core.base.errors import InputError

MAX_BYTES = 100 * 2**20


def too_large(what: str) -> InputError:
    return InputError(
        f"{what} is larger than the limit of {MAX_BYTES // 2**20} MB. Split it into smaller files."
    )


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            if (
                os.fstat(file.fileno()).st_size > MAX_BYTES
                or len(content := file.read(MAX_BYTES + 1)) > MAX_BYTES
            ):
                raise too_large(str(path))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return content


def write_whole(path: str | Path, content: bytes, make_folder: bool = False) -> None:
    """Write all of `content`, or leave whatever was at `path` as it was."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            target.write_bytes(content)
            return
        target = target.resolve()
        if make_folder:
            target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
