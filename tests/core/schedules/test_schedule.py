"""Scaling, bands and gaps of M at age."""

import json
from math import sqrt

import numpy as np
import pytest

import mtool_core as mt
from mtool_core.exports import curves as outputs
from mtool_core.schedules.models import MODELS
from mtool_core.schedules.schedule import by_first_age

from support.curves import GROWTH, ONSET, PARAMETERS, STOCK, E, curve


@pytest.mark.parametrize("model", MODELS)
def test_every_model_scales_to_a_target(model):
    for timing in ("start", "mid", "mean"):
        found = curve(model, timing=timing, target_m=0.23, scale_ages="3-17")
        assert found.m[3:18].mean() == pytest.approx(0.23, abs=1e-12)
    assert curve(model, target_m=0.23, scale_age=5).m[5] == pytest.approx(0.23, abs=1e-12)
    by_length = curve(model, target_m=0.23, scale_length=30, axis="length", lengths="20-50")
    assert by_length.m[by_length.x == 30] == pytest.approx([0.23], abs=1e-12)


def test_the_prior_is_the_default_target_and_gives_the_band():
    prior, main = mt.prior(**STOCK), curve("lorenzen").main
    means = [values[4:].mean() for values in (main.low, main.m, main.high)]
    assert means == pytest.approx([prior.q025, prior.median, prior.q975], abs=1e-12)


def test_a_mean_of_curves_and_which_of_them_are_scaled():
    found = curve("lorenzen,charnov", mean=True, target_m=0.3, scale_all=False)
    assert found.m == pytest.approx((curve("lorenzen", target_m=0.3).m + curve("charnov").m) / 2)
    assert any("predicts its own level of M" in text for text in found.warnings)
    assert curve("lorenzen,charnov", mean=True, target_m=0.3).m[4:].mean() == pytest.approx(0.3)


def test_each_first_age_keeps_the_target():
    (result,) = mt.analyse(**STOCK, target_m=0.3)
    curves = by_first_age(result.block, result.curve_choices, lambda: result.final, result.schedule)
    assert list(curves) == [0, 1, 2, 4, 6]
    assert [found.m[int(age) :].mean() for age, found in curves.items()] == pytest.approx([0.3] * 5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "change", [{"t0": 0}, {"t0": 1.2}, {"tmax": 200}, {"tmax": 0.6, "tm": 0.2, "k": 4, "t0": 0}]
)
def test_awkward_stocks_give_a_positive_value_or_a_reason(model, change):
    for timing in ("start", "mean"):
        found = mt.analyse(**STOCK | change, model=model, params=PARAMETERS.get(model, {}), timing=timing)
        for row in json.loads(outputs.curve_json(found))["curve"]:
            assert row["note"] if row["m"] is None else row["m"] > 0


def test_the_reasons_for_awkward_cases():
    assert "t0" in curve("lorenzen", t0=0, timing="start").main.reasons[0]
    old = curve("chen_watanabe", tmax=200, timing="start")
    assert (np.isnan(old.m) == (old.x >= ONSET + (1 + sqrt(2 / E - 1)) / 0.2)).all()
    assert "senescen" in old.main.reasons[-1]
    assert not np.isnan(curve("chen_watanabe", tmax=200, params={"senescence": 0}).m).any()
    assert any("falling part" in text for text in curve("chen_watanabe", t0=0.1).warnings)
    assert curve("lorenzen", tmax=0.6, tm=0.2).x == pytest.approx(np.arange(8) / 12)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"model": "lorenzen_1996"}, "length–weight"),
        ({"model": "siler"}, "needs values for"),
        ({"params": {"a1": 1}}, "no parameter a1"),
        ({"scale_age": 3, "scale_ages": "1-5"}, "Keep only one"),
        ({"t0": 1, "scale_ages": "0-5"}, "gives no M at age 0"),
        ({"step": 0.001}, "longer step"),
        ({"model": "siler", "fit_to": "own", "own_curve": "age,m\n1,0.5\n2,0.3"}, "5 or more ages"),
    ],
)
def test_refusals_name_the_cause(options, words):
    with pytest.raises(mt.InputError, match=words):
        mt.curve(**GROWTH | options)


def test_a_fish_too_small_for_any_length_class_gets_a_reason():
    with pytest.raises(mt.InputError, match="too small"):
        mt.curve(tmax=10, linf=1e-7, k=0.2, t0=0, axis="length")


def test_sets_and_models_that_lack_an_input_are_left_out_and_named():
    found = mt.curve(**GROWTH | {"k": "0.2; NA", "linf": "60; 50"}, model="siler,charnov")
    assert found.m == pytest.approx(curve("charnov").m) and list(found.skipped) == ["siler"]
    assert any("that it exports is “Charnov" in text for text in found.warnings)
    assert any("Set 2 was left out, because the curve needs" in text for text in found.warnings)


def test_a_curve_says_how_it_was_scaled():
    found = curve("lorenzen,gulland", mean=True, target_m=0.3, min_length=10)
    assert found.main.description.endswith("constant below 10 cm, scaled to 0.3 over ages 4 to 20.")
    assert list(found.columns()) == ["age", "m", "lorenzen", "gulland", "note"]
    assert "at ages 0 to 2" in curve("lorenzen", t0=2, timing="start").warnings[0]


def test_the_shortest_lives_go_in_weeks():
    assert curve("lorenzen", tmax=0.1, tm=0.05).x == pytest.approx(np.arange(6) / 52)
