"""Work saved with mtool 0.2.0 keeps its numbers. Each expected median and log SD is what that release gave."""

import json
from dataclasses import replace

import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.saved import open_saved, save_analysis
from mtool_core.compat.newer_defaults import offer
from mtool_core.direct import updating
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.examples import EXAMPLES
from mtool_core.estimators import evaluation
from mtool_core.priors.choices import PriorChoices

from support import REFERENCE


def with_ages(years, ages, weights):
    files = {"fishery_table": years, "catch_ages": ages, "weight_at_age": weights}
    tables = {
        name: (REFERENCE / "failing" / "direct" / f"{file}.csv").read_text(encoding="utf-8")
        for name, file in files.items()
    }
    return tables | {"tmax": "27", "update_with": "catch_at_age"}


def updated(method, **more):
    return EXAMPLES[method].fields | {"tmax": "20", "update_with": method} | more


CASES = {
    "shark": {"tmax": "22", "k": "0.13", "species": "Prionace glauca"},
    "shark from growth": {"k": "0.13", "animal": "shark"},
    "shark from its name": {"species": "Squatina californica"},
    "mollusc": {"tmax": "9", "animal": "mollusc"},
    "linf": {"linf": "61.9", "species": "Argyrozona argyrozona"},
    "cohorts": updated("cohorts", known_f="0.25"),
    "telemetry": updated("telemetry"),
    "close kin": updated("close_kin", unfished="1"),
    "missing ages": with_ages("years", "ages_NA", "weights"),
    "no estimate": with_ages("collapsed_years", "collapsed_ages", "collapsed_wt"),
    "legacy": {"tmax": "9", "only": "hoenig_mollusc", "legacy": "1"},
}
IN_0_2 = {
    "shark": (0.245454545, 0.31),
    "shark from growth": (0.2015, 0.85),
    "shark from its name": (0.401387092, 1.04284083),
    "mollusc": (0.6, 0.31),
    "linf": (0.279970983, 0.654179297),
    "cohorts": (0.266270017, 0.168342122),
    "telemetry": (0.268617213, 0.197573936),
    "close kin": (0.184404956, 0.171433216),
    "missing ages": (0.261361709, 0.211583366),
    "no estimate": (0.200000146, 0.309999999),
    "legacy": (0.549860402, 0.35),
}


def format_2(fields):
    document = {"format": "mtool-analysis", "version": 2, "fields": {"legacy": "0"} | fields}
    return json.dumps(document).encode()


@pytest.mark.parametrize("name", CASES)
def test_format_2_keeps_its_numbers_through_another_save(name):
    analysis = open_saved(format_2(CASES[name])).analysis
    again = open_saved(save_analysis(analysis).encode())
    for one in (analysis, again.analysis):
        prior = mt.prior(one)
        assert (prior.median, prior.sd_log) == approx(IN_0_2[name], rel=1e-6)
    assert again.changes == []


@pytest.mark.parametrize("name", [name for name in CASES if name != "no estimate"])
def test_the_current_defaults_are_offered(name):
    analysis = open_saved(format_2(CASES[name])).analysis
    has_no_result_today = name == "missing ages"
    words = (
        "the current defaults would give no result" if has_no_result_today else "With the current defaults"
    )
    assert words in offer(analysis)


def test_the_offer_gives_both_numbers_and_can_be_taken(mtool, tmp_path):
    (file := tmp_path / "old.json").write_bytes(format_2(CASES["shark"]))
    assert "0.183 instead of 0.245" in mtool("prior", "--analysis", file).stderr
    taken = mtool("prior", "--analysis", file, "--defaults", "0.3")
    assert "4.03/tmax" in taken.stdout and "instead of" not in taken.stderr
    with pytest.warns(UserWarning, match="use defaults='0.3'"):
        assert mt.prior(file).median == approx(5.4 / 22)


def test_nothing_is_offered_if_nothing_would_change():
    assert offer(open_saved(format_2({"tmax": "28"})).analysis) is None


def test_legacy_means_the_defaults_of_0_1(mtool):
    options = {"tmax": 9, "only": "hoenig_mollusc"}
    old = mt.analyse(**options, legacy=True)[0].analysis
    assert old == mt.analyse(**options, defaults=0.1)[0].analysis
    assert mt.prior(old, legacy=False).sd_log == mt.prior(**options).sd_log == approx(0.85)
    done = mtool("prior", "--tmax", 9, "--only", "hoenig_mollusc", "--legacy", "--format", "json")
    assert json.loads(done.stdout)["sd_log"] == approx(IN_0_2["legacy"][1])
    with pytest.raises(mt.InputError, match="legacy"):
        mt.prior(tmax=9, legacy="perhaps")


def test_a_batch_takes_the_defaults_too():
    table = b"species,tmax\nPrionace glauca,22\n"
    assert mt.batch_priors(table, defaults="0.2").summary["median"] == approx([5.4 / 22])
    assert mt.batch_priors(table, legacy=True).summary["median"] == approx([5.4 / 22])


def test_the_argument_legacy_still_works():
    choices = PriorChoices(legacy=True)
    assert choices.legacy and choices.defaults == "0.1" and replace(choices, legacy=False) == PriorChoices()
    block = mt.analyse(tmax=9)[0].block
    assert evaluation.evaluate(block, ["hoenig_mollusc"], legacy=True).sd.item() == approx(
        IN_0_2["legacy"][1]
    )
    assert updating.model_error("cohorts", DirectChoices(), legacy=True) == 0
