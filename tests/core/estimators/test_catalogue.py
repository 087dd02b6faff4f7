"""The constant-M estimators."""

import csv
import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtool_core as mt
from mtool_core.analysis.fields import from_fields, to_fields
from mtool_core.base.references import bibliography
from mtool_core.estimators.record import REGISTERED
from mtool_core.inputs.life_history import INPUTS

from support import REFERENCE


def reference(name):
    with open(REFERENCE / name, encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("stock", reference("stocks.csv"), ids=lambda stock: stock["stock"])
def test_every_estimator(stock):
    """Expected: the NMT and FSA under R, or the printed formula (column agrees_with)."""
    rows = [row for row in reference("estimates.csv") if row["stock"] == stock["stock"]]
    expected = {row["estimator"]: row["m"] for row in rows}
    found = mt.estimate(**{name: value for name, value in stock.items() if name != "stock"})
    assert sorted(row["estimator"] for row in rows) == sorted(mt.CATALOGUE)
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


def test_records_are_complete():
    for item in mt.CATALOGUE.values():
        assert set(item.inputs) <= INPUTS.keys() and set(item.references) <= bibliography().keys()
    assert len({item.name for item in mt.CATALOGUE.values()}) == len(mt.CATALOGUE)
    assert len(REGISTERED) == len(mt.CATALOGUE), "two estimators have the same id"
    assert mt.CATALOGUE["then_growth"].equation == "4.118·k^0.73·linf^-0.33"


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
