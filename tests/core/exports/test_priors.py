"""Model files hold the prior that is shown, under its name."""

import re

import pytest
from hypothesis import given
from pytest import approx
from scipy import stats

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.exports.targets import TARGETS, export
from mtool_ui.report import report

from support.pooled import STOCKS
from support.stocks import YELLOWEYE

MODEL_FILES = [
    (what, kind)
    for what in TARGETS
    for kind in TARGETS[what]
    if kind not in ("states", "profile", "rds", "xlsx")
]


@pytest.mark.parametrize(
    "options, name",
    [
        ({}, "Recommended (5.4/tmax)"),
        ({"preset": "longevity"}, "US West Coast (5.4/tmax)"),
        ({"preset": "nmt", "sd": 0.5}, "NMT composite, modified"),
        ({"only": "then_nls"}, "Weighted composite (4.899*tmax^-0.916), modified"),
        ({"preset": "nmt", "method": "inverse-variance"}, "Inverse variance, modified"),
    ],
)
def test_the_name_stands_in_every_model_file_and_the_report(options, name):
    found = mt.analyse(from_fields(YELLOWEYE), years="2000-2001", male={"tmax": 100}, scale_age=20, **options)
    for what, kind in MODEL_FILES:
        assert f"Prior: {name}." in export(kind, found, what)[0], (what, kind)
    assert name.replace("*", "·") in report(found)


@given(STOCKS)
def test_every_export_holds_the_median_and_sd_that_are_shown(stock):
    """Each file is read by its program's rules, and the result compared with SciPy's lognormal."""
    found = mt.analyse(**{"k": 0.2} | stock, draws=2000)
    prior = found[0].prior
    true = stats.lognorm(prior.sd_log, scale=prior.median)

    def numbers(kind):
        code = re.sub(r"(#|//).*", "", export(kind, found, "prior")[0])
        return [float(word) for word in re.findall(r"-?\d[\d.e+-]*", code)]

    logs, moments = [prior.mu_log, prior.sd_log], [true.mean(), true.std() / true.mean()]
    expected = {"casal2": moments, "jabba": moments, "jags": [prior.mu_log, prior.sd_log**-2]}
    for kind, wanted in (expected | dict.fromkeys(("casal2-log", "r", "stan"), logs)).items():
        assert numbers(kind)[-2:] == approx(wanted, rel=1e-5), kind
    assert numbers("ss3")[2:5] == approx([prior.median, *logs], abs=6e-5)
    assert numbers("ss3-normal")[3:5] == approx([true.mean(), true.std()], rel=1e-5)
    assert numbers("lbspr") == approx([prior.median / stock.get("k", 0.2)], rel=1e-5)
    assert numbers("states")[1::2] == approx(true.ppf([0.125, 0.5, 0.875]))
    assert numbers("profile")[::14] == approx(true.interval(0.95))
    assert stats.kstest(numbers("openmse"), true.cdf).pvalue > 1e-3


@pytest.mark.parametrize("kind, mark", [("ss3", "#"), ("ss3-offset", "#"), ("jags", "#"), ("stan", "//")])
def test_a_mixture_is_described_in_comments_beside_its_lognormal(kind, mark):
    text = export(kind, mt.analyse(from_fields(YELLOWEYE), method="mixture", male={}), "prior")[0]
    assert all(line.startswith(mark) for line in text.splitlines()[:4])
    assert "The lognormal in this file has median 0.0624" in text
