"""A maximum age from a sample. The files are invented, and expected fits are from R's nls."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.saved import save_analysis
from mtool_core.exports.targets import export
from mtool_core.specimens import oldest_ages
from mtool_ui.report import report

from support import REFERENCE

FILES = {int(file.name[:2]): file for file in (REFERENCE / "failing" / "fish").iterdir()}
PLUS_GROUP, JUVENILES, CODE_99, LENGTH_SLIP, ONE_YEAR_OLDER = (FILES[n] for n in (1, 2, 3, 14, 18))


def about_tmax(found):
    return " ".join(text for text in found.warnings if text.kind == "tmax")


def test_a_plus_group_is_not_used_as_tmax_or_for_growth():
    prior = mt.prior(specimens=PLUS_GROUP)
    assert [source.id for source in prior.sources] == ["growth"]
    assert "plus group: 51 of 220 fish" in about_tmax(prior) and "did not use the age" in about_tmax(prior)
    (group,) = mt.fit(PLUS_GROUP).to_dict()["groups"]
    assert (group["tmax"], group["tmax_doubts"], group["fits"]["growth"]["n"]) == (None, ["plus_group"], 169)


@pytest.mark.parametrize("confirmation", [{"confirm_tmax": True}, {"tmax": 12}, {"defaults": "0.2"}])
def test_a_confirmed_plus_group_is_a_lower_bound(confirmation):
    prior = mt.prior(specimens=PLUS_GROUP, **confirmation)
    assert (prior.median, prior.caveat) == (approx(5.4 / 12), "tmax is only a lower bound")


def test_a_tmax_from_another_source_ends_the_doubt():
    for file in (PLUS_GROUP, JUVENILES, CODE_99):
        prior = mt.prior(specimens=file, tmax=40)
        assert (prior.caveat, about_tmax(prior)) == ("", "")


def test_ages_alone_with_a_plus_group_say_why_there_is_no_prior():
    with pytest.raises(mt.InputError, match="plus group"):
        mt.prior(specimens=pd.read_csv(PLUS_GROUP)[["age"]])


def test_a_plus_group_of_both_sexes_holds_for_a_sex_with_few_fish():
    ages = [*np.repeat(np.arange(1, 9), [80, 60, 45, 30, 20, 12, 8, 50]), 1, 2, 3, 8, 8]
    fits = mt.fit({"age": ages, "sex": ["F"] * 305 + ["M"] * 5}, by_sex=True)
    assert [group["tmax"] for group in fits.to_dict()["groups"]] == [None, None]


@pytest.mark.parametrize(
    ("file", "caveat", "cause"),
    [
        (JUVENILES, "tmax is only a lower bound", "0 of its 220 fish are mature"),
        (JUVENILES, "tmax is only a lower bound", "only 42% of linf"),
        (CODE_99, "tmax is suspect", "4 fish have the age 99"),
    ],
)
def test_the_doubt_follows_the_prior_everywhere(file, caveat, cause):
    saved = save_analysis(mt.analyse(specimens=file, model="constant")[0].analysis).encode()
    sexes = mt.analyse(mt.open_analysis(saved))
    prior = sexes[0].prior
    assert cause in about_tmax(prior) and cause in about_tmax(sexes[0].schedule)
    assert prior.to_dict()["caveat"] == caveat and caveat in repr(prior)
    assert caveat in export("ss3", sexes, "prior")[0] and caveat in export("ss3", sexes, "curve")[0]
    assert report(sexes).count(caveat) >= 2


def test_lengths_that_never_level_off_make_tmax_a_lower_bound():
    ages = np.repeat(np.arange(1, 8), [60, 50, 40, 25, 15, 6, 2])
    prior = mt.prior(specimens={"age": ages, "length": 5 + 3 * ages + 0.1 * ages**2})
    assert "does not approach a maximum" in about_tmax(prior) and prior.caveat == "tmax is only a lower bound"


def test_a_percentile_below_the_code_is_not_suspect():
    ages = [*np.random.default_rng(1).geometric(0.2, 900), 88, 88]
    assert mt.prior(specimens={"age": ages}).caveat == "tmax is suspect"
    assert mt.prior(specimens={"age": ages}, tmax_rule="p99").caveat == ""


def test_an_outlying_length_is_named_by_its_row():
    (said,) = (text for text in mt.fit(LENGTH_SLIP).warnings if "far from the growth curve" in text)
    assert "row 3." in said and re.search(
        r"linf would change from \S+ to 50\.05 cm, and k from \S+ to 0\.241\.", said
    )


def test_a_small_fish_with_the_oldest_age_makes_it_suspect():
    random = np.random.default_rng(2)
    ages = random.geometric(0.2, 300).astype(float)
    lengths = 50 * (1 - np.exp(-0.3 * (ages + 0.5))) + random.normal(0, 1.5, 300)
    fish = {"age": [*ages, ages.max() + 1], "length": [*lengths, 18]}
    assert "unlikely length for that age" in about_tmax(mt.prior(specimens=fish))


def test_a_fish_one_year_older_than_the_next_is_ordinary():
    fits = mt.fit(ONE_YEAR_OLDER)
    assert fits.groups[0].inputs["tmax"] == 5 and not about_tmax(fits)
    assert not any("percentile" in text for text in mt.fit({"age": [1, 1, 1, 2, 2, 3] * 1000}).warnings)


@pytest.mark.parametrize("z", [0.1, 0.25, 0.6])
def test_complete_samples_seldom_raise_a_doubt_and_plus_groups_do(z):
    """200 samples of 300 fish, with recruitment of log SD 0.6. The plus group holds the oldest 15%."""
    random, ages, rows = np.random.default_rng(3), np.arange(1.0, 200), np.arange(300)
    false_plus_groups = false_slips = found = 0
    for _ in range(200):
        alive = np.exp(-z * ages + random.normal(0, 0.6, len(ages)))
        sample = random.choice(ages, 300, p=alive / alive.sum())
        false_plus_groups += bool(oldest_ages.plus_group_age(sample) or oldest_ages.abrupt_end(sample))
        false_slips += bool(oldest_ages.outlying_ages(sample, rows, sample.max()))
        pooled = np.minimum(sample, np.ceil(np.quantile(sample, 0.85)))
        found += bool(oldest_ages.plus_group_age(pooled) or oldest_ages.abrupt_end(pooled))
    assert false_plus_groups <= 2 and false_slips <= 12 and found >= 180
