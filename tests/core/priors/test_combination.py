"""The mixture and inverse-variance priors."""

import numpy as np
import pytest

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES

GOPHER = EXAMPLES["gopher"].inputs
THREE = "hamel_cope_tmax,hamel_cope_k,jensen_tm"


def four(prior):
    return [prior.q025, prior.median, prior.q975, prior.mean]


def shares(prior):
    return {part.id: part.weight for part in prior.components}


@pytest.mark.parametrize(
    "options, expected, tolerance",
    [
        ({}, [0.0983, 0.2131, 0.7163, 0.2673], {"rel": 0.015}),
        ({}, [0.099226, 0.213583, 0.715924, 0.267716], {"abs": 5e-7}),
        ({"error": "normal"}, [0.0766, 0.2086, 0.6797, 0.2550], {"rel": 0.015}),
        ({"method": "inverse-variance", "only": THREE}, [0.124, 0.176, 0.250, 0.179], {"abs": 5e-4}),
    ],
)
def test_gopher_with_the_nmt_preset(options, expected, tolerance):
    """Expected: the NMT's own output, and in the second row an independent exact calculation."""
    assert four(mt.prior(**GOPHER, preset="nmt", **options)) == pytest.approx(expected, **tolerance)


def test_gopher_weighted_composite():
    """Expected: an independent calculation."""
    prior = mt.prior(tmax=28, k=0.1, linf=30.6, method="mixture")
    expected = [0.086754, 0.193216, 0.442408, 0.212671, -1.642005, 0.418671]
    assert [*four(prior), prior.mu_log, prior.sd_log] == pytest.approx(expected, abs=5e-7)


def test_longevity_preset():
    """Expected: Hamel & Cope 2022."""
    assert four(mt.prior(tmax=10, k=1, preset="longevity"))[:3] == pytest.approx(
        [0.29, 0.54, 0.99], abs=0.005
    )


def test_weights_and_spread():
    """Expected: by hand."""
    two = {"tmax": 28, "k": 0.1, "sd": 0.3}
    assert shares(mt.prior(**two, weights={"hamel_cope_k": 0})) == {"hamel_cope_tmax": 1}
    assert shares(mt.prior(**two, family_weights={"growth": 3}))["hamel_cope_k"] == pytest.approx(0.75)
    assert mt.prior(tmax=28, sd=0.3, extra_sd=0.4).sd_log == pytest.approx(0.5)
    overlapped = mt.prior(**two, method="inverse-variance", weights={"hamel_cope_k": 0.5})
    assert overlapped.sd_log == pytest.approx(0.3 / 1.5**0.5)
    with pytest.raises(mt.InputError, match="zero weight"):
        mt.prior(tmax=28, weights={"hamel_cope_tmax": 0})


def test_using_one_input_twice_earns_nothing():
    twice = mt.prior(tmax=28, only="hamel_cope_tmax,then_tmax", sd=0.31, method="inverse-variance")
    assert twice.sd_log == pytest.approx(0.31)


def test_own_values_and_points():
    prior = mt.prior(user_m=["Tags=0.1", "0.2", "0.4"], sd=0)
    assert [prior.q025, prior.median, prior.q975] == [0.1, 0.2, 0.4]
    assert prior.components[0].name == "Tags" and set(prior.rvs(100, 1)) == {0.1, 0.2, 0.4}
    assert mt.prior(user_m=0.2).sd_log == pytest.approx(0.47)


def test_parameter_sets_pair_up_and_split_the_weight():
    """Expected: by hand."""
    prior = mt.prior(
        linf="50; 60", k="0.2; 0.1", tmax="20; 30; 60", only="then_growth,hamel_cope_tmax", sd=0.3
    )
    growth = [(4.118 * k**0.73 * linf**-0.33, 1 / 4) for linf, k in ((50, 0.2), (60, 0.1))]
    expected = sorted([(5.4 / tmax, 1 / 6) for tmax in (20, 30, 60)] + growth)
    np.testing.assert_allclose(sorted((part.m, part.weight) for part in prior.components), expected)


@pytest.mark.parametrize("key", ["then_growth", "beverton_lm"])
def test_input_cvs_agree_with_simulation(key):
    """Expected: the SD of ln M over simulated inputs."""
    sd = np.sqrt(np.log1p(np.array([0.03, 0.2]) ** 2))
    covariance = np.outer(sd, sd) * [[1, -0.8], [-0.8, 1]]
    linf, k = np.exp(np.random.default_rng(1).multivariate_normal(np.log([60, 0.15]), covariance, 200_000)).T
    m = 4.118 * k**0.73 * linf**-0.33 if key == "then_growth" else k * (3 * linf / 30 - 3)
    prior = mt.prior(linf=60, k=0.15, lm=30, only=key, sd=0, cv={"linf": 0.03, "k": 0.2}, correlation=-0.8)
    assert prior.sd_log == pytest.approx(np.log(m).std(), rel=0.01)


def test_warnings_are_plain():
    text = " ".join(mt.prior(tmax=100, gsi=0.3, method="mixture").warnings)
    assert all(words in text for words in ("2 peaks", "maximum age", "reproductive effort", "lognormal"))
    assert mt.prior(tmax=28).warnings == []
    assert "less reliable estimators" in " ".join(mt.prior(dry_weight=100, method="mixture").warnings)
    assert "needs gsi" in " ".join(mt.prior(tmax=28, only="hamel_cope_tmax,hamel_gsi").warnings)


@pytest.mark.parametrize("overlap", [1, 1e-3])
def test_a_product_of_normals(overlap):
    """Expected: by hand, on the natural scale. Tiny overlaps change only the spread."""
    own = {"user_m": ["0.2:0.1", "0.3:0.1"], "overlaps": {"user_1": overlap, "user_2": overlap}}
    product = mt.prior(**own, method="inverse-variance", error="normal").distribution
    precision = np.array([0.02, 0.03]) ** -2
    assert product.normal and product.m == pytest.approx(precision @ [0.2, 0.3] / precision.sum())
    assert product.sd * product.m == pytest.approx((overlap * precision.sum()) ** -0.5)


def test_only_the_ratios_of_weights_matter():
    for scale in (1e-3, 1e3):
        weights = {"hamel_cope_tmax": 3 * scale, "hamel_cope_k": scale}
        assert list(shares(mt.prior(tmax=28, k=0.1, weights=weights)).values()) == pytest.approx([0.75, 0.25])
    wide = mt.prior(user_m="0.2:2", method="inverse-variance")
    assert (wide.median, wide.sd_log) == pytest.approx((0.2, 2))


@pytest.mark.parametrize("options", [{"preset": "longevity"}, {"only": "then_nls"}])
def test_a_prior_that_was_asked_for_is_never_swapped_for_another(options):
    with pytest.raises(mt.InputError, match="needs tmax"):
        mt.prior(k=0.2, **options)


@pytest.mark.parametrize("sds, warned", [(1.9, False), (2.0, True)])
def test_families_disagree_when_further_apart_than_their_sds_allow(sds, warned):
    """Expected: by hand. The gap has SD √(0.31² + 0.85²)."""
    prior = mt.prior(tmax=54, k=0.1 * np.exp(sds * np.hypot(0.31, 0.85)) / 1.55, method="inverse-variance")
    assert any(text.kind == "conflict" for text in prior.warnings) == warned
