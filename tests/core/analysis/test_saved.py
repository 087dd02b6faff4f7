"""Saved analyses, of this format and of format 1."""

import json

import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.results import results
from mtool_core.analysis.saved import open_analysis, open_saved, save_analysis
from mtool_core.base.errors import InputError

from support.exports import TWO, V1
from support.stocks import BARE_YELLOWEYE


def test_save_and_open():
    assert open_analysis(save_analysis(TWO[0].analysis).encode()) == TWO[0].analysis
    assert results(open_analysis(V1))[0].final.median == pytest.approx(5.4 / 32)
    for encoding in ("utf-8-sig", "utf-16"):
        assert open_analysis(V1.read_text(encoding="utf-8").encode(encoding)) == open_analysis(V1)
    for content, message in ((b"{", "damaged"), (V1.read_bytes().replace(b": 1,", b": 4,"), "newer")):
        with pytest.raises(InputError, match=message):
            open_analysis(content)


def format_1(fields):
    return json.dumps({"format": "mtool-analysis", "version": 1, "fields": fields}).encode()


@pytest.mark.parametrize(
    "fields, median, sd",
    [
        (BARE_YELLOWEYE, 0.049684425328, 0.79068506154),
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


def test_a_saved_file_holds_the_defaults_and_the_result():
    saved = json.loads(save_analysis(mt.analyse(tmax=27, male={"tmax": 18})[0].analysis))
    assert saved["version"] == 3
    assert {"method": "pooled", "preset": "recommended", "extra_sd": "0", "defaults": "0.3"}.items() <= saved[
        "fields"
    ].items()
    assert [(one["sex"], one["median"], one["sd_log"]) for one in saved["results"]] == [
        ("female", approx(0.2), approx(0.31)),
        ("male", approx(0.3), approx(0.31)),
    ]


def test_opening_says_when_the_result_differs(mtool, tmp_path):
    text = save_analysis(mt.analyse(tmax=27)[0].analysis)
    assert open_saved(text.encode()).changes == []
    (path := tmp_path / "edited.json").write_text(text.replace('"27"', '"18"'), encoding="utf-8")
    said = "had median 0.2 and log SD 0.31; today it has median 0.3 "
    assert said in mtool("prior", "--analysis", path).stderr
    with pytest.warns(UserWarning, match=said):
        open_analysis(path)
    assert "the analysis gives no prior" in open_saved(text.replace('"tmax"', '"t0"').encode()).changes[0]


def test_work_with_no_prior_yet_can_be_saved():
    analysis = mt.analyse(t0=-1)[0].analysis
    assert open_saved(save_analysis(analysis).encode()) == (analysis, {}, [])


def test_the_command_line_offers_the_recommended_prior_to_an_old_file(mtool, tmp_path):
    (path := tmp_path / "old.json").write_bytes(format_1(BARE_YELLOWEYE))
    assert "--method pooled" in mtool("prior", "--analysis", path).stderr
    done = mtool("prior", "--analysis", path, "--method", "pooled", "--format", "json")
    assert (json.loads(done.stdout)["median"], done.stderr) == (approx(5.4 / 123), "")
