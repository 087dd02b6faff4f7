"""Outside data sets: where they come from, and where they are kept."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from mtool_core.base.errors import InputError


@dataclass(frozen=True)
class DataSet:
    """A data set that the user can install.

    Attributes
    ----------
    name
        Its name in the command `mtool data install`.
    title
        What a sentence calls it.
    credit
        Who made it.
    location
        Its place on GitHub, as owner/repository/commit/path.
    sha256
        The checksum of the original file.
    size
        The size of the original file, in bytes.
    stored_as
        The name of the installed file.
    """

    name: str
    title: str
    credit: str
    location: str
    sha256: str
    size: int
    stored_as: str

    @property
    def file_name(self) -> str:
        """The name of the original file."""
        return self.location.rpartition("/")[2]

    @property
    def url(self) -> str:
        """The address of the fixed version on GitHub, or of the file under MTOOL_DATA_MIRROR if that is set."""
        mirror = os.environ.get("MTOOL_DATA_MIRROR", "").rstrip("/")
        if mirror:
            return f"{mirror}/{self.file_name}"
        return f"https://raw.githubusercontent.com/{self.location}"

    @property
    def path(self) -> Path:
        """Where the installed file is kept."""
        return data_folder() / self.stored_as

    @property
    def installed(self) -> bool:
        """Whether the installed file exists. Its content is not checked."""
        return self.path.is_file()

    def matches(self, content: bytes) -> bool:
        """Return whether `content` has the checksum of the original file."""
        return hashlib.sha256(content).hexdigest() == self.sha256

    def damaged(self) -> InputError:
        """Return the error for an installed file that cannot be read."""
        return InputError(
            f"The stored copy of {self.title} is damaged. Install it again in the app, or with the command: "
            f"mtool data install {self.name}"
        )


FISHLIFE = DataSet(
    name="fishlife",
    title="FishLife",
    credit="FishLife by Thorson, Munch, Cope and Gao (2017), fitted to FishBase. The FishLife package is under GPL-3.",
    location="James-Thorson-NOAA/FishLife/54c42400ba3ab2694c7d5aa828b1d59695e6b5ed/data/FishBase.rda",
    sha256="dc0922749d1050d6a1e1f962dd825591f02d1af550858d3c3c75d1e61699b946",
    size=3_774_148,
    stored_as="fishlife-1.npz",
)
THEN = DataSet(
    name="then2015",
    title="the Then et al. data",
    credit="230 direct estimates of M compiled by Then, Hoenig, Hall and Hewitt (2015).",
    location="James-Thorson-NOAA/phylosem/321fc949e6fcde4a93c112d004afda997c636504/data-raw/Mlifehist_ver1.0.csv",
    sha256="30b5718feec8e3784ee3cd4b622c58d480c55be6be15379608673f8eb12caddf",
    size=41_622,
    stored_as="then2015.csv",
)
DATA_SETS = {item.name: item for item in (FISHLIFE, THEN)}


def data_folder() -> Path:
    """Return the folder for installed data: MTOOL_DATA_DIR if that is set, else the user's cache folder."""
    import platformdirs

    return Path(os.environ.get("MTOOL_DATA_DIR") or platformdirs.user_cache_dir("mtool"))
