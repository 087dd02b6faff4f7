"""A set of Stock Synthesis runs, and saving it as folders or as a zip."""

import io
import shutil
import tempfile
import zipfile
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from mtool_core.base.errors import InputError, counted, first_few
from mtool_core.base.files import write_whole
from mtool_core.base.notices import Notice, message_lists
from mtool_core.base.printing import printed
from mtool_core.base.version import __version__
from mtool_core.ss3.files import STARTER
from mtool_core.tables.io.writing import columns_of, to_csv

INDEX, README = "runs.csv", "README.txt"


@dataclass(frozen=True)
class Runs:
    """Complete Stock Synthesis models with M fixed, as `ss3_runs` returns them. Nothing is on disk until `save`.

    Attributes
    ----------
    index : list of dict
        A row for each run: its `folder`, the females' `m` (1/yr), its `percentile` if it is a state of nature, and
        `male_m` if the model has two sexes. `male_m` is None if the run estimates it.
    files : dict of bytes
        Every file of every run, by its path, such as "run_1_m_0.15/starter.ss".
    males : str
        A sentence on what was done with male M. It is empty for a model with one sex.
    warnings : list of Notice
        What to check before you run the models, and notes on what was changed. The most serious come first.
    """

    index: list[dict[str, Any]]
    files: dict[str, bytes] = field(repr=False)
    males: str
    warnings: list[Notice]

    def __repr__(self) -> str:
        title = f"{counted(len(self.index), 'Stock Synthesis run')}. Write them to disk with .save(folder)"
        return printed(title, columns_of(self.index), self.warnings, self.males)

    def to_dict(self) -> dict[str, Any]:
        """Return the index under `runs`, the sentence on `males` and the messages, as plain values for JSON."""
        return {"runs": self.index, "males": self.males, **message_lists(self.warnings)}

    def to_zip(self) -> bytes:
        """Return a zip of the runs, with their index and a README."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for path, content in self._with_index().items():
                archive.writestr(path, content)
        return buffer.getvalue()

    def save(self, folder: str | PathLike[str]) -> None:
        """Write a sub-folder for each run, with their index and a README. A name that ends in .zip gives a zip.

        It raises `InputError`, and writes nothing, if a file would be replaced or if the place is inside a model's folder.
        """
        target = Path(folder)
        try:
            _require_outside_a_model(target)
            if target.suffix.lower() == ".zip":
                _require_new([target])
                write_whole(target, self.to_zip(), make_folder=True)
            else:
                _write_folders(target, self._with_index())
        except OSError as error:
            raise InputError(f"Cannot write the runs to {target}: {error.strerror}.") from None

    def _with_index(self) -> dict[str, bytes]:
        paragraphs = [
            f"Stock Synthesis models with M fixed, written by mtool {__version__}. {INDEX} gives the M (1/yr) of each.",
            "Run Stock Synthesis in each folder. Then check that Report.sso has the M that you asked for. "
            "To read the runs as a likelihood profile, give this folder to mtool.",
            self.males,
            *(f"{message.level.capitalize()}: {message}" for message in self.warnings),
        ]
        readme = "\n\n".join(filter(None, paragraphs)) + "\n"
        return self.files | {INDEX: to_csv(columns_of(self.index)).encode(), README: readme.encode()}


def _require_outside_a_model(target: Path) -> None:
    place = target.resolve()
    for folder in (place, *place.parents):
        if any((folder / name).is_file() for name in (STARTER, STARTER.capitalize(), STARTER.upper())):
            raise InputError(
                "mtool does not write runs into a model's folder. "
                f"{folder} seems to be a model's folder, because it has a {STARTER}. Choose a place outside that folder."
            )


def _require_new(paths: list[Path]) -> None:
    existing = [str(path) for path in paths if path.exists() or path.is_symlink()]
    if existing:
        raise InputError(
            f"mtool does not write over existing runs or files, and it found {first_few(existing, 3)}. Choose a new name."
        )


def _write_folders(target: Path, files: dict[str, bytes]) -> None:
    """Write everything under a temporary name first, so that a full disk leaves no incomplete run."""
    names = list(dict.fromkeys(path.partition("/")[0] for path in files))
    _require_new([target / name for name in names])
    target.mkdir(parents=True, exist_ok=True)
    partial = Path(tempfile.mkdtemp(prefix=".", suffix=".part", dir=target))
    try:
        for path, content in files.items():
            (partial / path).parent.mkdir(exist_ok=True)
            (partial / path).write_bytes(content)
        for name in names:
            (partial / name).rename(target / name)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
