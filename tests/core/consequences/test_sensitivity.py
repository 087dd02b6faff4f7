"""Expected values are solved from M = 5.4/tmax, 1.55·k (Hamel & Cope 2022) and 1.65/tm (Jensen 1996)."""

import pytest

import mtool_core as mt
from mtool_core.consequences.sensitivity import agreements, effects, over_tmax

THREE = "hamel_cope_tmax,hamel_cope_k,jensen_tm"


def stock(**options):
    return mt.analyse(**options)[0]


def test_effects_are_ranked_and_exact():
    first, second = effects(stock(temperature=0, tmax=27, preset="longevity"))
    assert (first.name, first.lowered, first.raised) == (
        "tmax",
        pytest.approx(0.25),
        pytest.approx(0.2 / 1.2),
    )
    assert (second.change, second.lowered) == ("±2 °C", pytest.approx(0.2))


def test_own_values_move_too():
    (effect,) = effects(stock(user_m=0.3), 0.1)
    assert (effect.lowered, effect.raised) == pytest.approx((0.27, 0.33))


def test_impossible_changes_give_a_reason():
    result = stock(tmax=10, tm=9, preset="longevity")
    tmax = effects(result)[0]
    assert tmax.lowered is None
    assert "at most tmax" in tmax.note
    assert min(over_tmax(result)) == 9


def test_table_over_maximum_ages():
    table = over_tmax(stock(tmax="20; 20", preset="longevity"))
    assert (min(table), max(table)) == (10, 40)
    assert [prior.median for prior in table.values()] == pytest.approx([5.4 / tmax for tmax in table])


@pytest.mark.parametrize("method", ["mixture", "inverse-variance"])
def test_values_at_which_families_agree(method):
    result = stock(tmax=30, k=0.4, tm=5, only=THREE, method=method)
    needed = {
        name: {found.family: found.needed for found in agreements(result, name)} for name in ("tmax", "k")
    }
    assert needed["tmax"] == pytest.approx({"growth": 5.4 / 0.62, "maturity": 5.4 / 0.33})
    assert needed["k"] == pytest.approx({"longevity": 0.18 / 1.55, "maturity": 0.33 / 1.55})


def test_agreement_that_is_impossible_or_out_of_reach():
    assert agreements(stock(tmax=30, k=1, tm=5, only=THREE), "tmax")[0].note.startswith("Impossible")
    assert agreements(stock(tmax=300, k=2), "k")[0].needed is None
    assert agreements(stock(tmax=30), "tmax") == agreements(stock(tmax=30), "k") == []
