"""The reports of Stock Synthesis runs as an analysis's likelihood profile."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mtool_core.ss3.folder import Source, is_zip, list_files
from mtool_core.ss3.profile import DEPTH, read_profile
from mtool_core.tables.io.grid import is_text
from mtool_core.tables.io.workbook import is_office_zip
from mtool_core.tables.samples.stored import stored_columns


def holds_reports(source: Any) -> bool:
    """Return whether what was given for a profile is a folder, a zip or a set of files, and so is not a table."""
    if isinstance(source, Mapping):
        return bool(source) and all(isinstance(content, bytes) for content in source.values())
    if isinstance(source, str | Path) and not is_text(source):
        try:
            path = Path(source)
            return path.is_dir() or ".sso" in path.suffixes or (is_zip(path) and not is_office_zip(path))
        except (OSError, ValueError):
            return False  # the reader of tables explains this
    return isinstance(source, bytes) and is_zip(source) and not is_office_zip(source)


def profile_text(source: Source) -> str:
    """Return the profile of a set of reports, as the text of the table that an analysis holds."""
    profile = read_profile(list_files(source, DEPTH))
    return stored_columns(profile.columns, profile.messages)
