"""Fits to specimens. Expected: R 4.2.2's nls, glm and lm (../shared/methods.md), or the truth of a simulation."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.specimens.examples import TRUTH, M, simulated
from mtool_core.specimens.growth import fit_growth
from mtool_core.specimens.logistic import fit_maturity, fit_sex_ratio
from mtool_core.specimens.weight import fit_weight


@pytest.fixture
def fitted(shared):
    return lambda name, **options: mt.fit(shared / "data" / "methods" / f"{name}.csv", **options)


@pytest.mark.parametrize(
    ("name", "options", "values", "errors"),
    [
        ("yelloweye", {}, (66.593, 0.038599, -12.086, -0.894), (2.438, 0.006168)),
        ("yelloweye", {"log_lengths": True}, (65.704, 0.041004, -10.925, -0.912), (3.042, 0.007449)),
        ("croaker", {"by_sex": True}, (44.234, 0.22131, -2.306, -0.967), (2.739, 0.07001)),
    ],
)
def test_growth_as_nls(fitted, name, options, values, errors):
    growth = fitted(name, **options).groups[0].relations["growth"]
    assert tuple(growth.values.values()) == approx(values, rel=1e-3)
    assert (growth.se["linf"], growth.se["k"]) == approx(errors, rel=1e-3)
    assert growth.warnings


def test_maturity_and_tmax_of_yelloweye(fitted):
    (group,) = fitted("yelloweye").groups
    found, by_length = group.to_dict(), group.relations["maturity_length"]
    assert (found["lm"], found["tm"], by_length.values["slope"]) == approx(
        (38.767, 11.609, 0.43718), rel=1e-4
    )
    assert (found["se"]["lm"], found["se"]["tm"], by_length.n) == approx((0.7387, 0.5691, 148), rel=1e-3)
    assert by_length.values["x95"] == approx(38.767 + np.log(19) / 0.43718, rel=1e-4)
    for rule, tmax in {"oldest": 94, "oldest_five": 81.4, "p99": 88.43, "p99.9": 93.215}.items():
        assert fitted("yelloweye", tmax_rule=rule).groups[0].inputs["tmax"] == approx(tmax)


def test_weight_of_ruffe(fitted):
    weight = fitted("ruffe").groups[0].relations["weight"]
    assert (weight.n, *weight.values.values(), weight.se["lw_b"]) == approx(
        (736, 0.01562, 2.92247, 9, 0.01131), rel=1e-4
    )


def test_sex_ratio_of_croaker(fitted):
    ratio = fitted("croaker").sex_ratio
    assert (ratio.values["delta"], ratio.values["dispersion"]) == approx((0.030978, 1.8856), rel=1e-4)
    assert ratio.se["delta"] == approx(0.051659 * 1.8856**0.5, rel=1e-4)


def test_intervals_cover_the_truth():
    """400 samples of 400 fish: 95% within three binomial SDs is 91.7% to 98.3%."""
    truth = TRUTH | {"delta": M["M"] - M["F"]}
    covered = {name: [] for name in truth}
    for seed in range(400):
        age, length, weight, sex, mature = map(np.array, simulated(400, seed).values())
        age, mature = age.astype(float), mature.astype(float)
        for one in (
            fit_growth(age, length),
            fit_maturity(length, mature, "lm"),
            fit_weight(length, weight, age),
            fit_sex_ratio(age, (sex == "F") * 1.0),
        ):
            for name in one.se.keys() & truth.keys():
                covered[name].append(abs(one.values[name] - truth[name]) < 1.96 * one.se[name])
    assert {name: np.mean(hits) for name, hits in covered.items()} == approx(
        dict.fromkeys(truth, 0.95), abs=0.033
    )


AGES = np.repeat(np.arange(1.0, 9), 4)
WOBBLE = np.tile([-0.3, 0.3, -0.1, 0.1], 8)
SIZES = 60 * (1 - np.exp(-0.3 * (AGES + 1))) + WOBBLE


@pytest.mark.parametrize("in_logs", [False, True])
def test_a_fixed_t0_is_held(in_logs):
    growth = fit_growth(AGES, SIZES, -1, in_logs)
    assert (growth.inputs, list(growth.se)) == (
        approx({"linf": 60, "k": 0.3, "t0": -1}, rel=1e-3),
        ["linf", "k"],
    )


@pytest.mark.parametrize(
    ("fit", "columns", "cause"),
    [
        (fit_growth, (AGES[:19], SIZES[:19]), "needs at least 20 fish"),
        (fit_growth, (AGES % 3, SIZES), "4 different ages"),
        (fit_growth, (AGES, 5 * AGES + WOBBLE), "does not approach a maximum"),
        (fit_growth, (AGES, AGES**2 + 5), "does not approach a maximum"),
        (fit_growth, (AGES, SIZES[::-1]), "does not rise"),
        (fit_maturity, (AGES, (AGES > 7) * 1.0, "tm"), "4 mature"),
        (fit_maturity, (AGES, (AGES > 4) * 1.0, "tm"), "do not overlap"),
        (fit_maturity, (AGES, (AGES + 5 * WOBBLE < 4) * 1.0, "tm"), "does not rise"),
        (fit_weight, (SIZES[:9], SIZES[:9], AGES[:9]), "needs at least 10 fish"),
        (fit_sex_ratio, (AGES, (WOBBLE > 0) * 1.0), "needs at least 50"),
    ],
)
def test_refusals(fit, columns, cause):
    with pytest.raises(mt.InputError, match=cause):
        fit(*columns)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ({"age": [1, 2, 2, 3, 9]}, "Only 5 fish"),
        ({"age": [1, 2, 2, 3, 9]}, "far older than the next"),
        ({"age": [1, 2, 3] * 1667 + [4]}, "99.9th percentile"),
        ({"age": AGES, "length": 200 * (1 - np.exp(-0.05 * AGES)) + WOBBLE}, "far above the longest"),
        ({"length": SIZES, "weight": SIZES**2}, "b is 2,"),
        (
            {"age": np.repeat([5, 6, 7], 30), "mature": [*[0] * 5, *[1] * 25, *[0] * 2, *[1] * 57, 0]},
            "is outside",
        ),
    ],
)
def test_warnings(table, warning):
    assert any(warning in text for text in mt.fit(table).warnings)


def test_ordinary_fish_bring_no_warning_on_growth_or_maturity():
    for seed in range(10):
        relations = mt.fit(simulated(seed=seed)).groups[0].relations
        assert not any(relations[topic].warnings for topic in ("growth", "maturity_length", "maturity_age"))
