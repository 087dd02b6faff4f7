"""Warnings are records, and strings too."""

import json
import pickle

import mtool_core as mt
from mtool_core.analysis.fields import read_fields
from mtool_core.base.notices import Notice
from mtool_core.exports.targets import TARGETS, export

from support.pages import STATES


def test_a_warning_is_a_string_with_a_kind_and_a_field():
    (warning,) = pickle.loads(pickle.dumps(mt.prior(tmax=28, linf=640).warnings))
    assert (warning.kind, warning.field) == ("unusual", "linf")
    assert (
        json.loads(json.dumps([warning]))
        == [warning.text]
        == ["linf is 640 cm, which few fish reach. Is it in mm?"]
    )


def test_every_warning_that_reaches_an_export_is_a_record():
    found, formats = [], [(what, kind) for what in TARGETS for kind in TARGETS[what]]
    for name in ("two sexes", "posterior", "calibrated", "product", "short life"):
        results = mt.analyse(read_fields(STATES[name])[0], years="2000-2001", draws=5)
        for what, kind in formats:
            try:
                found += export(kind, results, what)[1]
            except mt.InputError:
                continue
    assert len(set(found)) > 10 and all(isinstance(text, Notice) for text in found)
