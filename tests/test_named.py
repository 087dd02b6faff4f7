"""Named priors: a name gives exactly that prior, and stands wherever the prior does."""

import re

import pytest
from conftest import press
from hypothesis import given
from pytest import approx
from scipy import stats
from test_pooled import STOCKS

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.fields import from_fields
from mtool_core.exports.targets import TARGETS, export
from mtool_core.priors.named import NAMED, named_key
from mtool_ui.report import report

YELLOWEYE = EXAMPLES["yelloweye"].fields
EDITED = {"method": "mixture", "preset": "nmt", "weights.jensen_tm": "3", "sd": "0.6", "cv.k": "0.2"}
MODEL_FILES = [
    (what, kind)
    for what in TARGETS
    for kind in TARGETS[what]
    if kind not in ("states", "profile", "rds", "xlsx")
]


@pytest.mark.parametrize("key", NAMED)
def test_each_name_is_its_own_unmodified_prior(key):
    analysis = from_fields(YELLOWEYE | NAMED[key].fields)
    assert (analysis.prior, named_key(analysis.prior)) == (NAMED[key].choices, key)
    assert not mt.analyse(analysis)[0].prior.modified
    assert mt.analyse(analysis, extra_sd=0.1)[0].prior.name.endswith(", modified")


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


def test_choosing_a_name_drops_every_edit_and_undo_brings_them_back(opened):
    app = opened("prior", YELLOWEYE | EDITED)
    assert any("Modified" in text.value for text in app.markdown)
    app.radio[0].set_value("west_coast").run()
    assert [metric.value for metric in app.metric][::3] == ["0.0439", "0.310"]
    assert app.session_state["fields"] == YELLOWEYE | {"method": "mixture", "preset": "longevity"}
    app.radio[0].set_value("calibrated").run()
    assert press(app, "Undo") == YELLOWEYE | EDITED
    assert press(app, "Reset") == YELLOWEYE | {"method": "mixture", "preset": "nmt"}
    assert press(app, "Undo") == YELLOWEYE | EDITED


def test_a_mixture_is_shown_with_its_lognormal_and_one_click_mends_it(opened, mtool):
    """Expected: the mixture's median is 0.050 and its lognormal's 0.0625; 5.4/123 is 0.0439."""
    app = opened("export", YELLOWEYE | {"method": "mixture"})
    assert re.search(r"median 0.04968.*\n.*this file has median 0.0624", app.code[0].value)
    assert any("0.0497" in str(item.proto) and "0.0625" in str(item.proto) for item in app.get("html"))
    press(app, "Use the recommended prior")
    assert " 0.0439024 -3.1258 0.31 3 " in app.code[0].value and not app.warning
    assert press(app, "Undo")["method"] == "mixture"
    said = mtool("prior", "--tmax", 123, "--k", 0.065, "--method", "mixture", "--format", "ss3").stderr
    assert "The lognormal has median" in said and "--method pooled" in said
