"""Tables of fish that are easy to misread. The files are invented. Expected values are from nls, glm and lm in R."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.base.notices import warnings_among
from mtool_core.base.questions import Questions

from support import REFERENCE


def case(number):
    (path,) = (REFERENCE / "failing" / "fish").glob(f"{number:02}-*")
    return path


def offered(source, **options):
    """The remedies of the error or, if there is none, of the warnings."""
    try:
        messages = warnings_among(mt.fit(source, **options).warnings)
    except mt.InputError as error:
        messages = [error]
    return [remedy.as_keyword for message in messages for remedy in message.remedies]


STAGES = {"female_code": "2,1", "mature_from": 3}


@pytest.mark.parametrize(
    "number, options, expected",
    [
        (4, {"length_unit": "mm"}, {"linf": 18.30, "k": 0.4916}),
        (5, {"length_unit": "mm"}, {"linf": 64.40, "k": 0.2203}),
        (
            6,
            {"columns": {"weight": "weight:kg"}},
            {"linf": 49.26, "k": 0.1738, "lw_a": 0.008604, "lw_b": 3.079},
        ),
        (8, {"mature_from": "2,3,62,63"}, {"lm": 32.07}),
        (10, {"where": {"annulus": "1"}}, {"n": 36, "linf": 39.23, "k": 0.3366}),
        (11, {}, {"n": 400, "tmax": 15, "linf": 40.93, "k": 0.3691}),
        (12, {"columns": {"decimal_age": "age"}}, {"tmax": 13.22, "linf": 150.9, "k": 0.1874}),
        (13, {}, {"tmax": 3.75, "linf": 18.71, "k": 0.8190}),
        (17, {}, {"tmax": 12, "linf": 25.39, "k": 0.5009}),
    ],
)
def test_the_fit_matches_r(number, options, expected):
    (group,) = mt.fit(case(number), **options).to_dict()["groups"]
    assert {name: group[name] for name in expected} == approx(expected, rel=5e-4)


@pytest.mark.parametrize(
    "number, options, remedies",
    [
        (4, {}, ["length_unit='mm'", "length_unit='in'"]),
        (5, {}, ["length_unit='mm'"]),
        (6, {}, ["columns={'weight': 'weight:kg'}", "length_unit='mm'"]),
        (10, {}, ["where={'annulus': '1'}"]),
        (12, {}, ["columns={'decimal_age': 'age'}"]),
        (19, STAGES, ["unknown_stages='0'"]),
    ],
)
def test_the_right_option_is_offered(number, options, remedies):
    assert set(remedies) <= set(offered(case(number), **options))


def test_a_stage_can_be_left_out():
    (group,) = mt.fit(case(19), **STAGES, unknown_stages=0).to_dict()["groups"]
    assert (group["lm"], group["tm"]) == approx((31.8, 5.8), abs=0.05)


AGE = np.repeat(np.arange(1, 11), 6)
LENGTH = (60 * (1 - np.exp(-0.25 * AGE)) + np.random.default_rng(1).normal(0, 1, 60)).round(1)
WEIGHT = 0.01 * LENGTH**3


def test_weights_confirm_that_lengths_are_in_cm():
    assert "length_unit='mm'" in offered({"age": AGE, "length": LENGTH})
    assert "length_unit='mm'" not in offered({"age": AGE, "length": LENGTH, "weight": WEIGHT})
    assert "length_unit='mm'" not in offered(
        {"age": AGE, "length": LENGTH, "weight": 0.15 * WEIGHT}
    )  # an eel


def test_inches_with_pounds_are_noticed():
    fish = {"age": AGE, "length": LENGTH / 2.54, "weight": WEIGHT / 453.59237}
    with pytest.raises(Questions):
        mt.fit(fish)
    assert "columns={'weight': 'weight:lb'}" in offered(fish, length_unit="in")
    (group,) = mt.fit(fish, length_unit="in", columns={"weight": "weight:lb"}).to_dict()["groups"]
    assert (group["lw_a"], group["lw_b"]) == approx((0.01, 3))


def test_the_id_of_a_haul_is_not_that_of_a_fish():
    fish = {"haul id": np.arange(60) // 6, "age": AGE, "length (cm)": LENGTH}
    assert mt.fit(fish).to_dict()["groups"][0]["n"] == 60


def test_one_datras_file_may_have_lengths_in_mm_and_in_cm():
    in_mm = np.arange(60) % 2 == 0
    datras = {
        "LngtCode": np.where(in_mm, ".", "1"),
        "LngtClass": np.where(in_mm, LENGTH * 10, LENGTH),
        "Age": AGE,
    }
    clean = mt.fit({"age": AGE, "length (cm)": LENGTH})
    assert mt.fit(datras).to_dict()["groups"][0]["linf"] == approx(clean.to_dict()["groups"][0]["linf"])


def test_a_fuller_column_of_lengths_is_offered():
    fish = {"age": AGE, "SL (cm)": np.where(np.arange(60) % 3, np.nan, LENGTH), "Observed FL (cm)": LENGTH}
    assert "columns={'Observed FL (cm)': 'length'}" in offered(fish)
    assert "columns={'Observed FL (cm)': 'length'}" not in offered(fish | {"SL (cm)": LENGTH})


def test_young_fish_with_a_row_per_annulus_lead_to_their_age_at_capture():
    """60 fish of ages 1 to 3 have 105 rows. Age numbers the annuli."""
    ages = [1] * 30 + [2] * 15 + [3] * 15
    rows = [
        f"f{fish},{annulus},{age},{10 * age + fish / 50}"
        for fish, age in enumerate(ages)
        for annulus in range(1, age + 1)
    ]
    with pytest.raises(mt.InputError) as stop:
        mt.fit("\n".join(["FishID,Age,Adjusted_Age,Length (cm)", *rows]))
    answers = [answer.as_keyword for answer in stop.value.likeliest_answers]
    assert answers == ["columns={'Adjusted_Age': 'age'}", "where={'Age': '1'}"]


@pytest.mark.parametrize(("days_per_step", "lengths"), [(30, LENGTH), (8, LENGTH / 10)])
def test_ages_in_days_are_not_taken_for_years(days_per_step, lengths):
    fish = {"age": AGE * days_per_step, "length (cm)": lengths}
    with pytest.raises(mt.InputError, match="very high for an age in years") as stop:
        mt.fit(fish)
    answer = stop.value.remedies[0]
    group = mt.fit(fish, columns={answer.key: answer.value}).to_dict()["groups"][0]
    assert group["tmax"] == pytest.approx(AGE.max() * days_per_step / 365.25)
