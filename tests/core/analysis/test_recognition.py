"""Telling what a dropped file is. Expected: what each file was made as."""

import io
import zipfile

import pytest

import mtool_core as mt
from mtool_core.analysis.batch import template
from mtool_core.analysis.file_types import recognise
from mtool_core.analysis.saved import save_analysis
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.records import RECORDS
from mtool_core.specimens.examples import simulated
from mtool_core.tables.io.writing import to_csv, to_xlsx

from support.ss3 import EXAMPLE
from support.tables import case

MODEL = {path.name: path.read_bytes() for path in EXAMPLE.iterdir()}
SAVED = save_analysis(mt.Analysis())


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content, kinds",
    [
        (SAVED.encode(), ["analysis"]),
        (SAVED.encode("utf-16"), ["analysis"]),
        (zipped(MODEL), ["model"]),
        (to_csv(template()).encode(), ["stocks"]),  # it has columns age and length too
        (to_xlsx({"Notes": {"a": ["b"]}, "Stocks": template()}), ["stocks"]),
        (b"Parameter,Female,Male\ntmax,30,20", ["stocks"]),
        (b"species\nGadus morhua\nClupea harengus", ["stocks"]),
        (case(16).read_bytes(), ["stocks"]),  # its code page is in doubt
        (to_csv(simulated()).encode(), ["fish"]),
        (to_xlsx({"Fish": simulated()}), ["fish"]),
        (b"species,age,length,temperature\nCod,3,40,8", ["fish"]),
        (b"age,length,K\n3,40,1.1", ["stocks", "fish"]),  # K may be the condition factor
        (b"age,catch\n1,90\n2,50", ["catch_curve"]),
        (b"x,y\n1,2", []),
    ],
    ids=range(14),
)
def test_by_content_whatever_the_name(content, kinds):
    assert recognise({"download": content}) == kinds


@pytest.mark.parametrize("method", ["tags", "profile", "length_series", "effort", "telemetry", "close_kin"])
def test_a_particular_table_is_not_also_taken_for_ages(method):
    assert recognise({"a.csv": EXAMPLES[method].fields[RECORDS[method].table].encode()}) == [method]


def test_only_a_model_comes_as_several_files():
    assert recognise(MODEL) == recognise({"control.ss": MODEL["control.ss"]}) == ["model"]
    with pytest.raises(mt.InputError, match="one file at a time"):
        recognise({"a.csv": b"tmax\n3", "b.csv": b"tmax\n4"})


@pytest.mark.parametrize("content", [b"", b"age,catch\n", b"\x89PNG\r\n\x1a\n" + bytes(range(256))])
def test_what_is_no_table_is_refused(content):
    with pytest.raises(mt.InputError):
        recognise({"a": content})
