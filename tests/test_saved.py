"""Saved analyses and links, of this format and of format 1."""

import json

import pytest
from conftest import press
from pytest import approx
from streamlit.testing.v1 import AppTest

import mtool_core as mt
from mtool_core.analysis.saved import open_analysis, open_saved, save_analysis
from mtool_ui.paths import SHELL

YELLOWEYE = {"tmax": "123", "linf": "64.1", "k": "0.065", "tm": "15.5", "wet_weight": "5000"}


def format_1(fields):
    return json.dumps({"format": "mtool-analysis", "version": 1, "fields": fields}).encode()


def linked(fields):
    app = AppTest.from_file(str(SHELL), default_timeout=120)
    app.query_params.update(fields)
    return app.run()


@pytest.mark.parametrize(
    "fields, median, sd",
    [
        (YELLOWEYE, 0.049684425328, 0.79068506154),
        ({"tmax": "10", "only": "hoenig_mollusc,dureuil_elasmobranch"}, 0.46434058295, 0.395808222),
        ({"temperature": "12", "method": "calibrated"}, 0.37620172035, 1.053513246),
        ({"linf": "50", "wet_weight": "20", "method": " "}, 1.2659735031, 0.85),
    ],
)
def test_format_1_keeps_its_numbers_through_any_number_of_saves(fields, median, sd):
    """Expected: the output of mtool 0.1.0."""
    analysis = open_analysis(format_1(fields))
    assert open_analysis(save_analysis(analysis).encode()) == analysis
    prior = mt.analyse(analysis)[0].prior
    assert (prior.median, prior.sd_log) == approx((median, sd), rel=1e-9)
    assert not analysis.per_recruit.plus_group


def test_format_2_holds_the_defaults_and_the_result():
    saved = json.loads(save_analysis(mt.analyse(tmax=27, male={"tmax": 18})[0].analysis))
    assert saved["version"] == 2
    assert {"method": "pooled", "preset": "recommended", "extra_sd": "0"}.items() <= saved["fields"].items()
    assert [(one["sex"], one["median"], one["sd_log"]) for one in saved["results"]] == [
        ("female", approx(0.2), approx(0.31)),
        ("male", approx(0.3), approx(0.31)),
    ]


def test_opening_says_when_the_result_differs(mtool, tmp_path):
    text = save_analysis(mt.analyse(tmax=27)[0].analysis)
    assert open_saved(text.encode()).changes == []
    (path := tmp_path / "edited.json").write_text(text.replace('"27"', '"18"'))
    said = "had median 0.2 and log SD 0.31; today it has median 0.3 "
    assert said in mtool("prior", "--analysis", path).stderr
    with pytest.warns(UserWarning, match=said):
        open_analysis(path)
    assert "there is none" in open_saved(text.replace('"tmax"', '"t0"').encode()).changes[0]


def test_work_with_no_prior_yet_can_be_saved():
    analysis = mt.analyse(t0=-1)[0].analysis
    assert open_saved(save_analysis(analysis).encode()) == (analysis, {}, [])


def test_the_command_line_offers_the_recommended_prior_to_an_old_file(mtool, tmp_path):
    (path := tmp_path / "old.json").write_bytes(format_1(YELLOWEYE))
    assert "--method pooled" in mtool("prior", "--analysis", path).stderr
    done = mtool("prior", "--analysis", path, "--method", "pooled", "--format", "json")
    assert (json.loads(done.stdout)["median"], done.stderr) == (approx(5.4 / 123), "")


def test_an_unversioned_link_keeps_its_numbers_and_is_offered_the_recommended_prior():
    app = linked(YELLOWEYE)
    assert app.metric[0].value == "0.0497"
    assert linked(dict(app.query_params)).metric[0].value == "0.0497"
    press(app, "Use the recommended prior")
    assert app.metric[0].value == "0.0439" and not any("mtool 0" in text.value for text in app.caption)
    assert linked(dict(app.query_params)).metric[0].value == "0.0439"


def test_a_link_from_a_later_mtool_says_so():
    assert "does not know" in linked(YELLOWEYE | {"version": "3"}).warning[0].value
    app = linked(YELLOWEYE | {"version": "2"})
    assert app.metric[0].value == "0.0439" and not app.warning
