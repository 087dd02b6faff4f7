"""Guarding the files that a command has read."""

import os
from pathlib import Path

import pytest

from mtool_core.base.errors import InputError
from mtool_core.base.files import guarding_reads, read_bytes, write_whole


def test_on_a_drive_without_file_numbers_only_the_file_that_was_read_is_guarded(tmp_path, monkeypatch):
    def without_number(stat):
        def changed(*arguments, **options):
            mode, _, *rest = stat(*arguments, **options)
            return os.stat_result((mode, 0, *rest))

        return changed

    source, other = tmp_path / "stocks.csv", tmp_path / "priors.csv"
    source.write_text("data")
    other.write_text("old")
    monkeypatch.setattr(os, "fstat", without_number(os.fstat))
    monkeypatch.setattr(Path, "stat", without_number(Path.stat))
    with guarding_reads():
        read_bytes(source)
        write_whole(other, b"new")
        with pytest.raises(InputError, match="would overwrite"):
            write_whole(tmp_path / "." / "stocks.csv", b"new")
    assert (source.read_text(), other.read_text()) == ("data", "new")
