"""How options become an analysis: the males' inputs, and a model error that names no method."""

import pytest

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.from_specimens import with_fits
from mtool_core.analysis.from_ss3 import with_model
from mtool_core.analysis.options import build_analysis
from mtool_core.direct.choices import METHODS
from mtool_core.specimens.examples import simulated

from support.ss3 import EXAMPLE

FILLERS = {
    "fits": lambda fields: with_fits(fields, mt.fit(simulated(), by_sex=True)),
    "model": lambda fields: with_model(fields, mt.read_ss3(EXAMPLE)),
}


@pytest.mark.parametrize("fill", FILLERS.values(), ids=FILLERS)
@pytest.mark.parametrize("one_sex", [{}, {"two_sexes": ""}, {"two_sexes": "0"}])
def test_new_males_start_as_a_copy_of_the_females(fill, one_sex):
    male = from_fields(fill({"temperature": "9", "male.gsi": "0.1"} | one_sex)).male
    assert male.values["temperature"] == (9,) and "gsi" not in male.values


@pytest.mark.parametrize("fill", FILLERS.values(), ids=FILLERS)
def test_males_that_are_in_use_keep_their_inputs(fill):
    male = from_fields(fill({"temperature": "9", "two_sexes": "1", "male.gsi": "0.1"})).male
    assert male.values["gsi"] == (0.1,) and "temperature" not in male.values


@pytest.mark.parametrize("files", [["ss3"], ["specimens"], ["ss3", "specimens"]])
def test_a_typed_input_replaces_a_files_for_both_sexes(files):
    options = {"ss3": EXAMPLE} if "ss3" in files else {}
    if "specimens" in files:
        options |= {"specimens": simulated(), "by_sex": True}
    analysis = build_analysis(options | {"k": 0.123, "tmax": 40, "male": {"tmax": 30}})
    assert analysis.stock.values["k"] == analysis.male.values["k"] == (0.123,)
    assert (analysis.stock.values["tmax"], analysis.male.values["tmax"]) == ((40,), (30,))


@pytest.mark.parametrize("bare", [0.4, "0.4", ["0.1", "0.4"]])
def test_a_bare_model_error_serves_every_method(bare):
    assert build_analysis({"model_error": bare}).direct.model_error == dict.fromkeys(METHODS, 0.4)
