"""Impossible, unusual and derived inputs."""

import pytest

import mtool_core as mt
from mtool_core.analysis.fields import read_fields
from mtool_core.inputs.checks import CHECKS


def test_derived_dry_weight_is_a_quarter_for_mccoy_and_a_fifth_otherwise():
    """Expected: the formulas by hand, at 20 °C where the temperature term is 1."""
    found = mt.estimate(wet_weight=1000, temperature=20, derive=True)
    assert found["mccoy_gillooly"].m == pytest.approx(3.2 * 250**-0.27)
    assert found["peterson_wroblewski"].m == pytest.approx(1.92 * 200**-0.25)
    assert "mccoy_gillooly" in mt.estimate(wet_weight=1000, temperature=20).skipped


@pytest.mark.parametrize(
    "inputs, words",
    [
        ({"k": 0}, "k is 0, but must be above 0"),
        ({"tmax": 601}, "at most 600"),
        ({"tmax": "nan"}, "tmax"),
        ({"tmax": "old"}, '"old" is not a number'),
        ({"gsi": 8}, "percentage"),
        ({"tm": 30, "tmax": 28}, "tm is 30"),
        ({"wet_weight": "5,000"}, "ambiguous"),
        ({"linf": "50; 60", "k": "0.1; 0.2; 0.3"}, "same number of values"),
        ({"tmaxx": 3}, "Did you mean tmax"),
    ],
)
def test_impossible_input_is_named(inputs, words):
    with pytest.raises(mt.InputError, match=words):
        mt.estimate(**inputs)


def test_a_bad_field_costs_only_itself():
    analysis, problems = read_fields({"tmax": "28", "k": "-1"})
    assert analysis.stock.values == {"tmax": (28,)} and list(problems) == ["k"]


@pytest.mark.parametrize(
    "inputs, words",
    [
        ({"linf": 640, "k": 0.1}, "mm"),
        ({"linf": 30, "lm": 31, "k": 0.1}, "less than linf"),
        ({"linf": 30, "k": 0.1, "temperature": 2}, "Pauly"),
        ({"tmax": 123, "k": 0.65}, "conflict"),
    ],
)
def test_unusual_input_warns_and_still_gives_results(inputs, words):
    found = mt.estimate(**inputs)
    assert len(found) and words in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"tmax": 20, "age": 31}, "(31 yr) is above tmax (20 yr)"),
        ({"linf": 40, "k": 0.2, "length": 300}, "(300 cm) is far above linf (40 cm)"),
        ({"gsi": 0.7}, "gsi is 0.7,"),
    ],
)
def test_a_warning_quotes_the_values_that_were_entered(inputs, words):
    assert any(words in text for text in mt.estimate(**inputs).warnings)


def test_every_check_has_a_place_for_a_value():
    assert all("{0" in check.message for check in CHECKS)


def test_an_error_lists_only_the_first_of_many_problems():
    with pytest.raises(mt.InputError) as refused:
        mt.estimate(tmax=-1, k=-1, linf=-1, tm=-1, lm=-1, lmax=-1, gsi=-1)
    assert refused.value.text.count("is -1") == 5
    assert refused.value.text.endswith("These are the first 5 of 7 problems.")


def test_a_unit_that_is_not_accepted_is_named_as_the_cause():
    with pytest.raises(mt.InputError, match="does not accept this unit"):
        mt.estimate(linf="30 m", k=0.2)
