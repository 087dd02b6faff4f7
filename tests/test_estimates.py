"""Constant-M estimators and the rules for input."""

import csv
import json
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtool_core as mt
from mtool_core.analysis.fields import from_fields, read_fields, to_fields
from mtool_core.base.parsing import parse_number
from mtool_core.base.references import bibliography
from mtool_core.inputs.life_history import INPUTS


def reference(name):
    with open(Path(__file__).parent / "reference" / name, encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("stock", reference("stocks.csv"), ids=lambda stock: stock["stock"])
def test_every_estimator(stock):
    """Expected: the NMT and FSA under R, or the printed formula (column agrees_with)."""
    expected = {
        row["estimator"]: row["m"] for row in reference("estimates.csv") if row["stock"] == stock["stock"]
    }
    found = mt.estimate(**{name: value for name, value in stock.items() if name != "stock"})
    assert expected.keys() == mt.CATALOGUE.keys() and len(expected) == 70
    assert {row.id: row.m for row in found} == pytest.approx(
        {k: float(m) for k, m in expected.items() if m}, rel=1e-9
    )
    assert found.skipped.keys() == {key for key, m in expected.items() if not m}


def test_silva_table_3():
    """Expected: Silva et al. 2021, Pagellus acarne."""
    found = mt.estimate(linf=28.02, k=0.383, t0=-0.81, tmax=9, winf=424, lm=16, temperature=16, derive=True)
    assert found.filled["tm"] == {"origin": "derived", "values": [pytest.approx(1.39978, abs=1e-5)]}
    assert found["jensen_tm"].basis == "derived"
    for row in reference("silva_2021_pagellus_acarne.csv"):
        assert found[row["estimator"]].m == pytest.approx(float(row["m_published"]), abs=0.006), row


def test_derived_dry_weight_is_a_quarter_for_mccoy_and_a_fifth_otherwise():
    """Expected: the formulas by hand, at 20 °C where the temperature term is 1."""
    found = mt.estimate(wet_weight=1000, temperature=20, derive=True)
    assert found["mccoy_gillooly"].m == pytest.approx(3.2 * 250**-0.27)
    assert found["peterson_wroblewski"].m == pytest.approx(1.92 * 200**-0.25)
    assert "mccoy_gillooly" in mt.estimate(wet_weight=1000, temperature=20).skipped


def test_records_are_complete():
    for item in mt.CATALOGUE.values():
        assert set(item.inputs) <= INPUTS.keys() and set(item.references) <= bibliography().keys()
    assert len({item.name for item in mt.CATALOGUE.values()}) == 70
    assert mt.CATALOGUE["then_growth"].equation == "4.118·k^0.73·linf^-0.33"


@pytest.mark.parametrize(
    "text, value",
    [("0,25", 0.25), ("−1.5", -1.5), ("1.234,5", 1234.5), ("5 000", 5000), ("2.6 e-05", 2.6e-5)],
)
def test_numbers_as_typed(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "inputs, words",
    [
        ({"k": 0}, "k is 0, but must be above 0"),
        ({"tmax": 601}, "at most 600"),
        ({"tmax": math.nan}, "tmax"),
        ({"tmax": "old"}, '"old" is not a number'),
        ({"gsi": 8}, "percentage"),
        ({"tm": 30, "tmax": 28}, "tm is 30"),
        ({"wet_weight": "5,000"}, "ambiguous"),
        ({"linf": "50; 60", "k": "0.1; 0.2; 0.3"}, "pair up"),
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
        ({"linf": 30, "lm": 31, "k": 0.1}, "not below linf"),
        ({"linf": 30, "k": 0.1, "temperature": 2}, "Pauly"),
        ({"tmax": 123, "k": 0.65}, "at odds"),
    ],
)
def test_unusual_input_warns_and_still_gives_results(inputs, words):
    found = mt.estimate(**inputs)
    assert len(found) and words in " ".join(found.warnings)


def test_unlocks():
    assert "hamel_gsi" in mt.estimate(tmax=28).unlocks[("gsi",)]


VALID = st.fixed_dictionaries(
    {},
    optional={
        name: st.floats(item.bounds.low, item.bounds.high, exclude_min=item.bounds.open_low, exclude_max=True)
        for name, item in INPUTS.items()
    },
).filter(lambda inputs: inputs.get("tm", 0) <= inputs.get("tmax", 600))


@given(
    VALID,
    st.booleans(),
    st.sampled_from(["mixture", "inverse-variance"]),
    st.sampled_from(["lognormal", "normal"]),
)
def test_any_valid_input_gives_positive_results_or_a_reason(inputs, derive, method, error):
    (result,) = mt.analyse(**inputs, derive=derive, method=method, error=error)
    found = result.estimates
    assert all(0 < row.m < math.inf for row in found) and all(found.skipped.values())
    assert {row.id for row in found} | found.skipped.keys() == mt.CATALOGUE.keys()
    json.dumps(found.to_dict(), allow_nan=False)
    if len(found):
        assert 0 < result.prior.q025 <= result.prior.median <= result.prior.q975 < math.inf
        json.dumps(result.prior.to_dict(), allow_nan=False)
    assert from_fields(to_fields(result.analysis)) == result.analysis


def test_m_over_k_is_withheld_where_it_would_overflow():
    assert mt.estimate(tmax=10, k=5e-324)["hamel_cope_tmax"].m_over_k is None
