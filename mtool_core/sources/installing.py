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


def install(name: str, source: str | Path | bytes | None = None, progress: Progress | None = None) -> Path:
    """Store a data set from its pinned address, or from a local copy. Either must match the checksum."""
    if name not in DATA_SETS:
        raise unknown("data set", name, DATA_SETS)
    data_set = DATA_SETS[name]
    if source is None:
        content = _download(data_set, progress)
    else:
        content = source if isinstance(source, bytes) else read_bytes(source)
    if not data_set.matches(content):
        what = (
            "The download is damaged"
            if source is None
            else f"This is not the {data_set.file_name} that mtool expects"
        )
        raise InputError(
            f"{what}: its SHA-256 checksum differs. Nothing was installed. The file is at {data_set.url}"
        )
    if data_set is FISHLIFE:
        content = convert(content)
    write_whole(data_set.path, content, make_folder=True)
    return data_set.path


class _Bar:
    """The progress bar that pooch expects. It measures the file, as pooch reports whole chunks however little came."""

    def __init__(self, file: IO[bytes], size: int, progress: Progress | None) -> None:
        self.file, self.size, self.progress, self.total = file, size, progress, 0

    def update(self, count: int) -> None:
        if (done := self.file.tell()) > 4 * self.size:
            raise InputError("The download is far larger than expected. Nothing was installed.")
        if self.progress:
            self.progress(min(done / self.size, 1))

    def reset(self) -> None:
        """The file keeps the count."""

    def close(self) -> None:
        """There is nothing to release."""


def _download(data_set: DataSet, progress: Progress | None) -> bytes:
    import pooch

    with tempfile.TemporaryFile() as file:
        download = pooch.HTTPDownloader(
            progressbar=_Bar(file, data_set.size, progress), chunk_size=2**14, timeout=20
        )
        try:
            download(data_set.url, file, None)
        except OSError as error:
            status = getattr(getattr(error, "response", None), "status_code", None)
            cause = f"the server answered {status}" if status else "the connection failed or was interrupted"
            raise InputError(
                f"Could not download {data_set.title}: {cause}. Nothing was installed. Try again, or fetch "
                f"{data_set.url} some other way and install it from that file."
            ) from None
        file.seek(0)
        return file.read()
