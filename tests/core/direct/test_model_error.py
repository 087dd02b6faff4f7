"""Honest intervals. Expected: variances added by hand, or the truth of a simulation."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.direct.examples import EXAMPLES
from mtool_core.exports.targets import export
from scripts.simulate_direct import CASES, outcomes

AGES = EXAMPLES["catch_curve"].fields | {"update_with": "catch_curve"}


def used(**options):
    return mt.analyse(**{"tmax": 27, "known_f": 0.2} | AGES | options)[0].direct[0]


def test_model_error_is_a_share_of_z_added_to_the_sampling_error():
    plain = used(model_error=0)
    for found, cv in ((used(), 0.2), (used(model_error={"catch_curve": 0.5}), 0.5), (used(legacy=True), 0)):
        assert (found.rate.se, found.rate.scale) == approx(
            (plain.rate.se, np.hypot(plain.rate.se, cv * plain.fitted.value))
        )


def test_a_profile_is_flattened_to_the_same_effect():
    m = np.linspace(0.02, 0.5, 25)
    table = {"m": m, "nll": ((m - 0.2) / 0.02) ** 2 / 2}
    rate = used(profile_table=table, update_with="profile", model_error=0.25).rate
    assert (rate.low, rate.high) == approx(0.2 + 1.96 * np.hypot(0.02, 0.05) * np.array([-1, 1]), rel=5e-3)


@pytest.mark.parametrize("name", ["Chapman–Robson, 500 fish", "Chapman–Robson, 3,000 fish", "Beverton–Holt"])
def test_the_posterior_covers_real_stocks(name):
    *_, without, widened = outcomes(CASES[name], True, 200).mean(axis=0)
    assert without < 0.8 < 0.9 <= widened


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (AGES | {"tmax": 14}, "counts them twice"),
        (AGES | {"tmax": 12}, "past tmax"),
        (EXAMPLES["mean_length"].fields | {"update_with": "mean_length", "k": 0.2}, "The same k"),
        (EXAMPLES["mean_length"].fields | {"update_with": "mean_length", "k": 0.2, "tmax": 27}, ""),
        (AGES | {"tmax": 27}, ""),
    ],
)
def test_shared_evidence_is_pointed_out(options, said):
    found = [text for text in mt.prior(known_f=0.2, **options).warnings if text.field in ("tmax", "k")]
    assert [said in text for text in found] == [True] * bool(said)


def test_an_update_without_f_does_not_block_the_prior():
    text, warnings = export("ss3", mt.analyse(tmax=27, **AGES), "prior")
    assert text == export("ss3", mt.analyse(tmax=27), "prior")[0]
    assert [text.field for text in warnings] == ["known_f"]


def test_the_recommended_estimator_leads():
    found = mt.analyse(**AGES)[0].fit("catch_curve")
    assert [rate.id for rate in found.estimates] == ["chapman_robson", "weighted_regression", "regression"]
