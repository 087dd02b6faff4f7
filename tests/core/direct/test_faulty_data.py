"""Direct methods on data with the faults of real stocks. The files are invented."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.direct import catch_at_age as caa
from mtool_core.direct.age_model import LOG_Q
from mtool_core.direct.simulation import fishery

from support import REFERENCE
from support.direct import at_age, fit

FOLDER = REFERENCE / "failing" / "direct"


def tables(years="years", ages="ages", weights="weights"):
    files = {"fishery_table": years, "catch_ages": ages, "weight_at_age": weights}
    return {name: FOLDER / f"{file}.csv" if isinstance(file, str) else file for name, file in files.items()}


COLLAPSED = tables("collapsed_years", "collapsed_ages", "collapsed_wt")
AGES = pd.read_csv(FOLDER / "ages.csv")


def m_from(**options):
    return fit("catch_at_age", **options).lead.value


def test_missing_ages_are_not_zero_fish():
    gappy = pd.read_csv(FOLDER / "ages_NA.csv")
    long = gappy.melt("year", var_name="age", value_name="catch")
    for ages in ("ages_NA", long):
        with pytest.raises(mt.InputError, match=r"missing values .years: 1995, .*; ages: 10, 11"):
            m_from(**tables(ages=ages))
    left_out = fit("catch_at_age", **tables(ages="ages_NA"), missing_ages="leave-out")
    assert left_out.lead.value == approx(m_from(**tables(ages=gappy.dropna())))
    assert any("were left out" in text for text in left_out.warnings)
    assert m_from(**tables(ages="ages_NA"), missing_ages="zero") == approx(
        m_from(**tables(ages=gappy.fillna(0)))
    )


@pytest.mark.parametrize(
    ("total", "cause"), [(1, "proportions"), (100, "percentages"), (1e7, "the whole catch")]
)
def test_ages_that_are_not_counts_need_the_number_of_fish(total, cause):
    counts = AGES.set_index("year") + 0.25
    scaled = (counts.div(counts.sum(axis=1), axis=0) * total).reset_index()
    with pytest.raises(mt.InputError, match=cause):
        m_from(**tables(ages=scaled))
    as_counts = m_from(**tables(ages=(counts * 200 / 103.75).reset_index()))
    assert m_from(**tables(ages=scaled), fish_aged=200) == approx(as_counts, rel=1e-5)


def test_a_fit_with_no_estimate_does_not_update_the_prior():
    (result,) = mt.analyse(**COLLAPSED, tmax=27, update_with="catch_at_age")
    found = result.fit("catch_at_age")
    m = [row["m"] for row in found.tables["profile"]]
    assert found.estimates == [] and 0.01 < min(m) < 0.05 and max(m) > 0.5 and len(m) >= 12
    assert (result.direct, result.final.kind, result.final.median) == ([], "prior", approx(0.2))
    assert any("was not updated" in text for text in result.final.warnings)


def test_a_profile_that_is_open_on_one_side_does_not_update_the_prior():
    """With flat F the profile of this stock has a minimum at a possible M, but does not rise below it."""
    model = fishery(np.random.RandomState(1), contrast=0)
    assert 0.05 < caa.catch_at_age(model, np.arange(30.0), update_without_estimate=True).withheld.value < 1
    found = caa.catch_at_age(model, np.arange(30.0))
    assert (found.estimates, found.withheld) == ([], None)


def test_the_command_says_that_there_is_no_update(mtool):
    years, ages, weights = COLLAPSED.values()
    options = ["--catch-ages", ages, "--weight-at-age", weights, "--tmax", 27, "--update", "--format", "json"]
    done = mtool("direct", "catch-at-age", years, *options)
    assert done.returncode == 0 and "was not updated" in done.stderr and "RuntimeWarning" not in done.stderr
    assert not json.loads(done.stdout).keys() & {"m", "posterior"}


def test_a_poor_fit_to_the_index_is_warned_of():
    years = pd.read_csv(FOLDER / "years.csv")
    noisy = years.assign(index=years["index"] * np.random.default_rng(1).lognormal(0, 0.35, len(years)))

    def warned(table, **options):
        return [
            text.field for text in fit("catch_at_age", **tables(table), **options).warnings if "badly" in text
        ]

    assert (warned(years), warned(noisy), warned(noisy, index_sd=0.4)) == ([], ["index_sd"], [])


def test_a_late_survey_sees_fewer_fish():
    """Expected: by hand. With no fishing, a survey at mid-year sees exp(−M/2) of what one at the start sees."""
    model = fishery(np.random.RandomState(1))
    parameters = model.start(0.3)
    parameters[model.log_f], parameters[LOG_Q] = -30, 0
    at_start, at_middle = (
        replace(model, timing=timing).state(parameters[None]).logs[0, 30:] for timing in (0, 0.5)
    )
    assert at_middle - at_start == approx(np.full(30, -0.15))


def test_the_francis_weight_is_one_over_the_variance():
    """Expected: method TA1.8 of Francis (2011), worked here from the fitted shares."""
    model = fishery(np.random.RandomState(3))
    model = replace(model, counts=model.counts * 8)
    _, unweighted, _ = caa.best_fit(model, (0.2,), reweight=False)
    shares, residuals = model.state(unweighted.parameters[None]).shares[0, 0], []
    for counts, expected in zip(model.counts[0], shares, strict=True):
        mean = np.average(model.ages, weights=expected)
        variance = np.average((model.ages - mean) ** 2, weights=expected)
        residuals.append((np.average(model.ages, weights=counts) - mean) / np.sqrt(variance / counts.sum()))
    assert caa.best_fit(model, (0.2,), reweight=True)[2] == approx([1 / np.var(residuals, ddof=1)], rel=0.01)


def test_fish_longer_than_linf_are_warned_of():
    """38 of the 302 fish are in the classes from 29 cm, which reach a linf of 30."""
    too_low, right = (
        fit("length_curve", length_table=FOLDER / "over_linf.csv", linf=linf, k=0.3) for linf in (30, 45)
    )
    assert [text.split(",")[0] for text in too_low.warnings if text.kind == "fit"] == [
        "mtool left out 13% of the fish"
    ]
    assert not [text for text in right.warnings if text.kind == "fit"]


def cohort_table(z_at_age, last_header="8", last_factor=1):
    """Ages 1 to 8 in 15 years, with 2% noise."""
    random = np.random.default_rng(1)
    numbers = 1e5 * np.exp(-np.cumsum([0, *z_at_age])) * random.lognormal(0, 0.02, (15, 8))
    numbers[:, -1] *= last_factor
    return pd.DataFrame(numbers, columns=[*"1234567", last_header]).assign(year=range(2001, 2016))


def test_cohorts_leave_out_a_marked_plus_group():
    found = fit("cohorts", cohort_table=cohort_table([0.4] * 7, "8+", 3))
    assert (found.lead.value, found.statistics["last_age"], found.warnings) == (approx(0.4, abs=0.005), 7, [])


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (cohort_table([0.3] * 4 + [0.8] * 3), "it is 0.30 from age 2 to 5, but 0.80 from age 5 to 8"),
        (cohort_table([0.4] * 7, last_factor=3), "it is 0.40 from age 2 to 7"),
    ],
)
def test_cohort_z_that_changes_with_age_is_warned_of(table, said):
    (warning,) = fit("cohorts", cohort_table=table).warnings
    assert said in warning


def test_a_catch_curve_warns_of_an_unmarked_plus_group():
    table = at_age([400, 240, 150, 90, 55, 33, 20, 12, 40], 1)
    assert any("plus group" in text for text in fit("catch_curve", catch_table=table).warnings)
    assert not any(
        "plus group" in text for text in fit("catch_curve", catch_table=table, last_age=8).warnings
    )
