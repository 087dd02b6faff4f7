"""Installing a data set, whole or not at all."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

from mtool_core.base.errors import InputError, unknown
from mtool_core.base.files import read_bytes, write_whole
from mtool_core.sources.datasets import DATA_SETS, FISHLIFE, DataSet
from mtool_core.sources.fishlife import convert

Progress = Callable[[float], object]  # called with the fraction done

_LARGEST_SIZE_RATIO = 4  # a download stops when it exceeds its expected size by this factor
_CHUNK_BYTES = 2**14
_TIMEOUT_SECONDS = 20


def install(name: str, source: str | Path | bytes | None = None, progress: Progress | None = None) -> Path:
    """Install the data set with this name, and return the path of the installed file.

    Without `source` it is downloaded. Otherwise `source` is the path or the content of a copy.
    Either must have the expected checksum. `progress` is called with the fraction downloaded.
    """
    if name not in DATA_SETS:
        raise unknown("data set", name, DATA_SETS)
    data_set = DATA_SETS[name]
    if source is None:
        content = _download(data_set, progress)
    elif isinstance(source, bytes):
        content = source
    else:
        content = read_bytes(source)
    if not data_set.matches(content):
        if source is None:
            problem = "The download is damaged"
        else:
            problem = f"This is not the {data_set.file_name} that mtool expects"
        raise InputError(
            f"{problem}: its SHA-256 checksum differs from the expected one. Nothing was installed. "
            f"Download the file again from {data_set.url}"
        )
    if data_set is FISHLIFE:
        content = convert(content)
    write_whole(data_set.path, content, make_folder=True)
    return data_set.path


class _ProgressBar:
    """The progress bar that pooch expects.

    It measures the file, because pooch reports a whole chunk however little of it has arrived.
    """

    def __init__(self, file: IO[bytes], size: int, progress: Progress | None) -> None:
        self.file = file
        self.size = size
        self.progress = progress
        self.total = 0  # pooch sets it

    def update(self, count: int) -> None:
        received = self.file.tell()
        if received > _LARGEST_SIZE_RATIO * self.size:
            raise InputError("The download is far larger than expected. Nothing was installed.")
        if self.progress:
            self.progress(min(received / self.size, 1))

    def reset(self) -> None:
        """The file keeps the count."""

    def close(self) -> None:
        """There is nothing to release."""


def _download(data_set: DataSet, progress: Progress | None) -> bytes:
    import pooch

    with tempfile.TemporaryFile() as file:
        download = pooch.HTTPDownloader(
            progressbar=_ProgressBar(file, data_set.size, progress),
            chunk_size=_CHUNK_BYTES,
            timeout=_TIMEOUT_SECONDS,
        )
        try:
            download(data_set.url, file, None)
        except OSError as error:
            response = getattr(error, "response", None)
            status = getattr(response, "status_code", None)
            cause = (
                f"the server returned HTTP error {status}"
                if status
                else "the connection failed or was interrupted"
            )
            raise InputError(
                f"Could not download {data_set.title}: {cause}. Nothing was installed. Try again, or download "
                f"{data_set.url} in a browser and install the data from that file."
            ) from None
        file.seek(0)
        return file.read()
