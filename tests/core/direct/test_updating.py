"""From direct estimates to the posterior."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import mtool_core as mt
from mtool_core.analysis.fields import from_fields, to_fields
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.updating import upper_bound

from support import ROOT
from support.direct import BASS, fit, pair, profile


@pytest.mark.parametrize(
    ("centre", "sd", "conflict"), [(0.25, 0.03, False), (0.2, 1e-4, False), (0.9, 0.05, True)]
)
def test_the_posterior_matches_quadrature(centre, sd, conflict):
    result = mt.analyse(tmax=28, profile_table=profile(centre, sd), update_with="profile", model_error=0)[0]

    def moment(power):
        def integrand(m):
            return m**power * result.prior.pdf(m) * stats.norm.pdf(m, centre, sd)

        return integrate.quad(integrand, centre - 7 * sd, centre + 7 * sd)[0]

    assert result.final.mean == approx(moment(1) / moment(0), rel=1e-4)
    assert any("conflict" in text for text in result.final.warnings) == conflict
    assert "leave those data out" in " ".join(result.final.warnings)


def test_z_updates_m_only_when_f_is_stated():
    options = {"tmax": 10, "catch_table": BASS, "first_age": 6, "update_with": "catch_curve"}
    waiting = mt.prior(**options)
    assert waiting.median == approx(0.54) and "estimates total mortality Z, not M" in waiting.warnings[-1]
    rate = mt.analyse(**options, known_f=0.3, known_f_se=0.1)[0].direct[0].rate
    assert pair(rate) == approx((0.801323 - 0.3, np.hypot(0.102487, 0.1)), abs=1e-6)


def test_the_posterior_scales_curves_and_survives_saving():
    options = {"tmax": 28, "linf": 30, "k": 0.1, "t0": -1, "model": "lorenzen", "scale_age": 5, "ages": "5-6"}
    analysis = mt.analyse(**options, profile_table=profile(0.3, 0.02), update_with="profile")[0].analysis
    result = mt.analyse(from_fields(to_fields(analysis)))[0]
    assert result.final.method == "posterior"
    assert result.schedule.m[0] == approx(result.final.median)


@pytest.mark.parametrize("method", EXAMPLES)
def test_every_example_is_labelled_and_updates(method):
    final = mt.prior(tmax=28, known_f=0.1, update_with=method, **EXAMPLES[method].fields)
    assert "simulated" in " ".join(final.warnings)


def test_an_estimate_from_few_points_has_the_likelihood_of_students_t():
    """Expected: SciPy's regression and t density, and quadrature."""
    effort, z = [1, 3, 5, 8, 9], [0.33, 0.41, 0.6, 0.66, 0.85]
    table = "effort,z\n" + "\n".join(f"{x},{y}" for x, y in zip(effort, z, strict=True))
    (result,) = mt.analyse(tmax=40, effort_table=table, update_with="effort", model_error=0)
    line, m = stats.linregress(effort, z), np.linspace(0.001, 2, 20000)
    likelihood = stats.t(3, line.intercept, line.intercept_stderr)
    assert result.direct[0].log_likelihood(m) == approx(
        likelihood.logpdf(m) - likelihood.logpdf(line.intercept)
    )
    mass = stats.lognorm.pdf(m, 0.31, scale=5.4 / 40) * likelihood.pdf(m)
    assert result.final.mean == approx(mass @ m / mass.sum(), rel=1e-5)


def test_the_posterior_of_a_normal_prior_and_likelihood_is_normal():
    """Expected: the conjugate normal, as the prior's truncation at 0 is 10 SDs away."""
    final = mt.prior(
        user_m="0.2:0.1",
        error="normal",
        profile_table=profile(0.23, 0.02),
        update_with="profile",
        model_error=0,
    )
    true = stats.norm(0.215, 0.02 / 2**0.5)
    assert (final.mean, final.sd, final.q975) == approx((true.mean(), true.std(), true.ppf(0.975)), rel=1e-4)
    assert (final.pdf(0.22), final.cdf(0.22)) == approx((true.pdf(0.22), true.cdf(0.22)), rel=1e-4)
    assert final.title == "Posterior, from the prior: Weighted composite, modified"


@pytest.mark.parametrize(
    "options, message",
    [
        ({"unfished": True, "known_f": 0.1}, "You said that the stock is unfished"),
        ({"unfished": True, "known_f_se": 0.1}, "You said that the stock is unfished"),
        ({"known_f": 1.5}, "zero or negative"),
        (
            {"known_f": 0.1, "known_f_se": 0.02, "update_with": "catch_curve,mean_length"},
            "would not be independent",
        ),
        ({"known_f": 0.1, "sd": 0}, "an SD of 0"),
    ],
)
def test_updates_that_would_mislead_are_refused(options, message):
    data = EXAMPLES["mean_length"].fields | {"catch_table": BASS, "update_with": "catch_curve"}
    with pytest.raises(mt.InputError, match=message):
        mt.prior(tmax=10, **data | options)


def test_z_as_a_bound_on_m():
    """Expected: FSA's Z less 5.4/tmax. The interval of F is from a million draws of both."""
    z = fit("catch_curve", catch_table=BASS, first_age=6)["chapman_robson"]
    numbers, text = upper_bound(z, mt.prior(tmax=18))
    assert numbers == approx({"m_upper_bound": 0.801323, "implied_f": 0.501323}, abs=1e-6)
    random = np.random.default_rng(1)
    f = random.normal(z.value, z.se, 10**6) - random.lognormal(np.log(0.3), 0.31, 10**6)
    ends = re.search(r"interval ([\d.]+)–([\d.]+)", text).groups()
    assert list(map(float, ends)) == approx(np.quantile(f, [0.025, 0.975]), abs=0.003)
    assert list(upper_bound(z, mt.prior(tmax=5))[0]) == ["m_upper_bound"]


def test_the_prior_and_z_conflict_only_beyond_the_uncertainty_of_both():
    (result,) = mt.analyse(specimens=ROOT / "examples" / "fish.csv")
    z = result.fit("catch_curve").lead
    assert z.value < result.prior.median and result.prior.q025 < z.value
    assert "is wrong" not in upper_bound(z, result.prior)[1]
    assert "is wrong" in upper_bound(z, mt.prior(tmax=8))[1]


@pytest.mark.parametrize("seed", range(5))
def test_a_tmax_from_the_same_fish_says_nothing_about_f(seed):
    """The simulated stock has M 0.2 and F 0.2. Its oldest fish and its catch curve both measure Z, so they agree."""
    ages = np.random.default_rng(seed).geometric(1 - np.exp(-0.4), 60)
    (result,) = mt.analyse(tmax=ages.max(), catch_table={"age": ages.tolist()})
    fit = result.fit("catch_curve")
    _, text = result.z_as_a_bound(fit, fit.lead)
    assert "cannot show how large F is" in text and "F is at most" not in text and "implied F" not in text
    (other,) = mt.analyse(tmax=40, catch_table={"age": ages.tolist()})
    assert "implied F" in other.z_as_a_bound(fit, fit.lead)[1]
