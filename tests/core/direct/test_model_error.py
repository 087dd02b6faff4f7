"""Honest intervals. Expected: variances added by hand, or the truth of a simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import mtool_core as mt
from mtool_core.direct.examples import EXAMPLES
from mtool_core.exports.targets import export
from scripts.simulate_direct import CASES, outcomes, with_each_fault

AGES = EXAMPLES["catch_curve"].fields | {"update_with": "catch_curve"}


def used(**options):
    return mt.analyse(**{"tmax": 27, "known_f": 0.2} | AGES | options)[0].direct[0]


def test_model_error_is_a_share_of_z_added_to_the_sampling_error():
    plain = used(model_error=0)
    for found, cv in ((used(), 0.2), (used(model_error={"catch_curve": 0.5}), 0.5), (used(legacy=True), 0)):
        assert (found.rate.se, found.rate.scale) == approx(
            (plain.rate.se, np.hypot(plain.rate.se, cv * plain.fitted.value))
        )


@pytest.mark.parametrize("se", [0.002, 0.05])
def test_the_likelihood_is_the_mean_over_the_error(se):
    """Expected: adaptive quadrature over the lognormal error."""
    m, sd = np.linspace(0.01, 0.8, 40), np.log1p(0.25**2) ** 0.5
    found = used(profile_table={"m": m, "nll": ((m - 0.2) / se) ** 2 / 2}, update_with="profile")

    def by_quadrature(true):
        return quad(
            lambda u: np.exp(-(((true * np.exp(u) - 0.2) / se) ** 2) / 2 - (u / sd) ** 2 / 2),
            -2,
            2,
            points=[np.log(0.2 / true)],
        )[0]

    at = np.array([0.1, 0.15, 0.2, 0.3, 0.45])
    assert np.diff(found.log_likelihood(at)) == approx(
        np.diff(np.log(list(map(by_quadrature, at)))), abs=2e-3
    )
    assert found.log_likelihood(np.array([found.rate.low, found.rate.high])) == approx([-1.92] * 2, abs=0.01)


@pytest.mark.parametrize("name", ["Chapman–Robson, 500 fish", "Chapman–Robson, 3,000 fish", "Beverton–Holt"])
def test_the_posterior_covers_real_stocks(name):
    *_, without, widened = outcomes(CASES[name], True, 200).mean(axis=0)
    assert without < 0.8 < 0.9 <= widened


FURTHER_FAULTS = [fault for case in CASES.values() for fault in with_each_fault(case)[1:]]


@pytest.mark.parametrize("case", FURTHER_FAULTS, ids=lambda case: f"{case.method}: {case.violations}")
def test_the_posterior_covers_under_each_further_fault(case):
    """200 simulated stocks each. Without the model error the fault shows, so the simulation does hold it."""
    *_, without, widened = outcomes(case, True, 200).mean(axis=0)
    assert without < 0.85 and widened >= 0.88


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (AGES | {"tmax": 14}, "uses the same fish twice"),
        (AGES | {"tmax": 12}, "above tmax"),
        (EXAMPLES["mean_length"].fields | {"update_with": "mean_length", "k": 0.2}, "the same growth rate k"),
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
