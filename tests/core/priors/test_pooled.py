"""The pooled prior, which is the default."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.exports.curves import curve_warnings
from mtool_core.priors.choices import PriorChoices

from support.pooled import SIZES, STOCKS, TRAITS


def weights(prior):
    return {source.id: source.weight for source in prior.sources if source.weight}


def kinds(prior):
    return [warning.kind for warning in prior.warnings]


@pytest.mark.parametrize(
    "inputs, median, sd, shares",
    [
        ({"tmax": 123, "k": 0.065, "linf": 64.1, "tm": 15.5}, 0.043902, 0.31, [1]),
        ({"k": 0.1, "linf": 30.6}, 0.196049, 0.8, [1]),
        ({"k": 0.1, "linf": 30.6, "tm": 9}, 0.190355, 0.712834, [0.5604, 0.4396]),
        ({"k": 0.134, "linf": 54.3, "tm": 5, "lm": 33}, 0.255509, 0.712834, [0.5604, 0.4396]),
        ({"k": 0.9, "linf": 18, "tm": 1, "gsi": 0.04}, 0.612879, 1.160235, [0.4022, 0.2989, 0.2989]),
    ],
)
def test_reference_priors(inputs, median, sd, shares):
    """Expected: an independent calculation, with its weights checked by a quadratic programme."""
    prior = mt.prior(**inputs)
    assert (prior.method, prior.median, prior.sd_log) == (
        "pooled",
        approx(median, abs=1e-6),
        approx(sd, abs=1e-6),
    )
    assert list(weights(prior).values()) == approx(shares, abs=5e-5)
    assert kinds(prior) == (["conflict"] if "gsi" in inputs else [])


@pytest.mark.parametrize("cv", [0, 0.2, 0.4, 0.9, 2])
def test_weights_minimise_the_variance(cv):
    """Expected: a numerical quadratic programme. A CV on tmax moves longevity from all the weight to none."""
    sd = np.array([math.sqrt(0.31**2 + math.log1p(cv**2)), 0.8, 0.85, 0.85])
    v = np.outer(sd, sd) * (0.5 + 0.5 * np.eye(4))
    total = {"type": "eq", "fun": lambda w: w.sum() - 1}
    best = optimize.minimize(
        lambda w: w @ v @ w, np.full(4, 0.25), bounds=[(0, 1)] * 4, constraints=total, tol=1e-14
    )
    prior = mt.prior(tmax=28, k=0.1, linf=30.6, tm=9, gsi=0.1, cv={"tmax": cv})
    assert [source.weight for source in prior.sources] == approx(best.x, abs=1e-5)
    assert prior.sd_log == approx(best.fun**0.5, abs=1e-7)


def test_it_says_what_it_rests_on():
    prior = mt.prior(**EXAMPLES["yelloweye"].inputs)
    assert prior.basis == (
        "This prior is based on maximum age. Growth gives 2.7 times the prior's median: no clear conflict. "
        "Maturity gives 2.4 times the prior's median: no clear conflict. "
        "Such checks are rough: they cannot show that tmax is too low."
    )
    assert [(check["id"], check["agrees"]) for check in prior.to_dict()["checks"]] == [
        ("growth", True),
        ("maturity", True),
    ]
    assert mt.prior(k=0.1, linf=30.6, tm=9).basis.startswith(
        "This prior is based on growth (56%) and maturity (44%)."
    )


@pytest.mark.parametrize("sds, warned", [(2.49, False), (2.51, True), (-2.51, True)])
def test_a_check_warns_past_two_and_a_half_sds(sds, warned):
    """Expected: by hand. The gap has SD √(0.85² + 0.31² − 0.85 × 0.31)."""
    gsi = 5.4 / 50 * math.exp(sds * math.sqrt(0.85**2 + 0.31**2 - 0.85 * 0.31)) / 1.817
    prior = mt.prior(tmax=50, gsi=gsi)
    assert (prior.median, prior.sd_log, prior.checks[0].gap) == approx((0.108, 0.31, sds))
    assert [(warning.kind, warning.field) for warning in prior.warnings] == [("conflict", "gsi")] * warned
    assert (": conflict." if warned else ": possible conflict.") in prior.basis


def test_a_check_has_one_verdict():
    """tmax·k = 18 is at odds, although growth is under 2.5 SD from the prior. The ratio is 1.55 × 0.3/(5.4/60)."""
    prior = mt.prior(tmax=60, k=0.3)
    (check,) = prior.to_dict()["checks"]
    assert check["gap"] < 2.5 and [text.kind for text in prior.warnings] == ["at_odds"]
    assert (check["ratio"], check["verdict"], check["agrees"]) == (approx(0.465 / 0.09), "conflict", False)
    assert "Growth gives 5.2 times the prior's median: conflict." in prior.basis


def test_one_disagreement_gets_one_warning():
    assert kinds(mt.prior(tmax=105, k=0.3)) == ["conflict"]


@pytest.mark.parametrize("own", [0.25, 2.0])
def test_own_values_join_by_inverse_variance(own):
    """Expected: by hand, widened by √(Q/χ²) when the value conflicts."""
    logs, precision = np.log([5.4 / 27, own]), np.array([0.31, 0.2]) ** -2
    mu = logs @ precision / precision.sum()
    excess = max((logs - mu) ** 2 @ precision / stats.chi2.ppf(0.95, 1), 1)
    prior = mt.prior(tmax=27, user_m={"Tags": (own, 0.2)})
    assert (prior.mu_log, prior.sd_log) == approx((mu, math.sqrt(excess / precision.sum())))
    assert kinds(prior) == ["conflict"] * (own > 1)


def test_an_own_value_with_no_spread_is_the_prior():
    prior = mt.prior(tmax=27, user_m="0.25:0")
    assert (prior.q025, prior.q975, prior.sd_log) == (approx(0.25), approx(0.25), 0)


def test_parameter_sets_add_their_spread():
    """Expected: by hand. A set with no input of any family says nothing."""
    for tmax in ("20; 45", "20; NA; 45"):
        prior = mt.prior(tmax=tmax)
        assert (prior.median, prior.sd_log) == approx((5.4 / 30, math.hypot(0.31, math.log(1.5))))
    mixed = mt.prior(tmax="20; NA", k="0.3; 0.1")
    assert [source.m for source in mixed.sources] == approx([0.27, 0.155])  # each as it counts
    gap = math.log(0.27 / 0.155) / 2
    assert (mixed.median, mixed.sd_log**2) == approx(
        ((0.27 * 0.155) ** 0.5, (0.31**2 + 0.85**2) / 2 + gap**2)
    )


def test_input_cvs_and_extra_sd():
    """Expected: by hand. The growth family's ln M has slope (1 + 0.73)/2 in ln k."""
    prior = mt.prior(k=0.1, linf=30.6, cv={"k": 0.3}, extra_sd=0.2)
    assert prior.sd_log**2 == approx(0.8**2 + 0.865**2 * math.log1p(0.3**2) + 0.2**2)


def test_a_derived_input_adds_no_evidence():
    growth = {"k": 0.2, "linf": 50, "t0": -0.5}
    for maturity in ({"tm": 4}, {"lm": 30}):
        plain, derived = (mt.prior(**growth, **maturity, derive=derive) for derive in (False, True))
        assert plain.components == derived.components


def test_with_no_family_it_falls_back_and_says_so():
    by_linf, calibrated = mt.prior(linf=40, wet_weight=9), mt.prior(linf=40, method="calibrated")
    assert (by_linf.median, by_linf.sd_log) == approx((calibrated.median, calibrated.sd_log))
    assert "stock's size" in by_linf.basis and kinds(by_linf) == ["weak"]
    by_size, mixture = (
        mt.prior(dry_weight=3, temperature=9, method=method) for method in ("pooled", "mixture")
    )
    assert (by_size.mu_log, by_size.sd_log) == approx((mixture.mu_log, mixture.sd_log))
    assert "size" in by_size.basis and kinds(by_size) == ["weak"] and not by_size.differs_from_its_lognormal
    with pytest.raises(mt.InputError, match="no estimate"):
        mt.prior(temperature=12)


@pytest.mark.parametrize(
    "option",
    [
        {"preset": "recommended"},
        {"only": "then_nls"},
        {"weights": {"hamel_cope_k": 2}},
        {"family_weights": {"growth": 2}},
        {"overlaps": {"hamel_cope_k": 1}},
        {"sd": 0},
        {"error": "lognormal"},
    ],
)
def test_an_option_that_shapes_a_mixture_asks_for_one(option):
    assert mt.prior(tmax=28, k=0.1, **option).method == "mixture"
    assert mt.analyse(mt.analyse(tmax=28, k=0.1)[0].analysis, **option)[0].prior.method == "mixture"


def test_the_method_follows_from_choices_made_in_code():
    assert (PriorChoices(extra_sd=0.1).method, PriorChoices(preset="nmt").method) == ("pooled", "mixture")
    prior = mt.prior(tmax=28, method="pooled", sd=0.1)
    assert (prior.sd_log, kinds(prior), prior.modified) == (approx(0.31), ["unused"], False)


@pytest.mark.parametrize("key", EXAMPLES)
def test_no_example_brings_a_warning(key):
    (result,) = mt.analyse(**EXAMPLES[key].inputs)
    assert [*result.prior.warnings, *result.estimates.warnings, *curve_warnings(result)] == []


@given(STOCKS, SIZES)
def test_it_is_one_lognormal_that_no_size_moves(stock, sizes):
    """Expected: SciPy's lognormal."""
    prior = mt.prior(**stock)
    q = [0.001, 0.025, 0.5, 0.9]
    assert prior.ppf(q) == approx(stats.lognorm(prior.sd_log, scale=prior.median).ppf(q))
    assert sum(part.weight for part in prior.components) == approx(1)
    assert sum(part.weight * math.log(part.m) for part in prior.components) == approx(prior.mu_log)
    sized = mt.prior(**stock, **sizes)
    assert (sized.median, sized.sd_log) == (prior.median, prior.sd_log)


@given(STOCKS, st.fixed_dictionaries(TRAITS))
def test_an_input_that_is_not_in_conflict_never_widens_it(stock, more):
    before = mt.prior(**stock).sd_log
    for name in more.keys() - stock.keys():
        after = mt.prior(**stock, **{name: more[name]})
        widened = any(warning.kind == "conflict" and not warning.field for warning in after.warnings)
        assert widened or after.sd_log <= before + 1e-12


def test_a_conflict_is_reported_in_whole_sentences():
    """Expected: growth gives 1.55·2, and the prior's median is 5.4/100."""
    sentence = "M from growth (3.10) conflicts with the prior: it is 57.4 times the median of the prior."
    assert any(text.startswith(sentence) for text in mt.prior(tmax=100, k=2).warnings)


def test_a_value_with_sd_zero_is_no_warning_once_a_common_sd_replaces_it():
    assert any("all the weight" in text for text in mt.prior(tmax=27, user_m="0.5:0").warnings)
    assert not any("all the weight" in text for text in mt.prior(tmax=27, user_m="0.5:0", sd=0.3).warnings)


def test_a_set_without_a_value_is_not_counted():
    assert "among 2 parameter sets" in mt.prior(tmax=[32, 29, None], linf=[50, 51, 52]).basis
