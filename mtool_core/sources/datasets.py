"""Outside data sets: where they come from, and where they are kept."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from mtool_core.base.errors import InputError


@dataclass(frozen=True)
class DataSet:
    name: str
    title: str
    credit: str
    location: str  # owner/repository/commit/path on GitHub
    sha256: str
    size: int
    stored_as: str

    @property
    def file_name(self) -> str:
        return self.location.rpartition("/")[2]

    @property
    def url(self) -> str:
        """The pinned address, or the file's name under MTOOL_DATA_MIRROR."""
        mirror = os.environ.get("MTOOL_DATA_MIRROR", "").rstrip("/")
        return (
            f"{mirror}/{self.file_name}" if mirror else f"https://raw.githubusercontent.com/{self.location}"
        )

    @property
    def path(self) -> Path:
        return data_folder() / self.stored_as

    @property
    def installed(self) -> bool:
        return self.path.is_file()

    def matches(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256

    def damaged(self) -> InputError:
        return InputError(
            f"The stored copy of {self.title} is damaged. Install it again in the app, or with the command: "
            f"mtool data install {self.name}"
        )


FISHLIFE = DataSet(
    "fishlife",
    "FishLife",
    "FishLife by Thorson, Munch, Cope and Gao (2017), fitted to FishBase. The FishLife package is under GPL-3.",
    "James-Thorson-NOAA/FishLife/54c42400ba3ab2694c7d5aa828b1d59695e6b5ed/data/FishBase.rda",
    "dc0922749d1050d6a1e1f962dd825591f02d1af550858d3c3c75d1e61699b946",
    3_774_148,
    "fishlife-1.npz",
)
THEN = DataSet(
    "then2015",
    "the Then et al. data",
    "230 direct estimates of M compiled by Then, Hoenig, Hall and Hewitt (2015).",
    "James-Thorson-NOAA/phylosem/321fc949e6fcde4a93c112d004afda997c636504/data-raw/Mlifehist_ver1.0.csv",
    "30b5718feec8e3784ee3cd4b622c58d480c55be6be15379608673f8eb12caddf",
    41_622,
    "then2015.csv",
)
DATA_SETS = {item.name: item for item in (FISHLIFE, THEN)}


def data_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("MTOOL_DATA_DIR") or platformdirs.user_cache_dir("mtool"))
