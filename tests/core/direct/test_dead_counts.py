"""Counts of dead and live animals. Expected: a quasi-binomial glm in R (../shared/methods.md, section 12), or by hand."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mtool_core as mt
from mtool_core.analysis.file_types import recognise

from support.direct import fit

USUAL = {"persistence_days": 365.25, "persistence_cv": 0.2}


def warned(live, dead, **options):
    result = fit("dead_counts", dead_table={"live": live, "dead": dead}, **USUAL | options)
    return " ".join(message for message in result.warnings if message.level == "warning")


@pytest.mark.parametrize(
    ("cv", "se_log", "interval"), [(None, 0.060761, (0.15232, 0.19585)), (0.3, 0.29978, (0.09290, 0.32112))]
)
def test_the_reference_values(shared, cv, se_log, interval):
    path = shared / "data" / "methods" / "dead_and_live.csv"
    result = fit("dead_counts", dead_table=path, persistence_days=231, persistence_cv=cv)
    assert (result.lead.value, result.lead.low, result.lead.high) == approx((0.172719, *interval), rel=1e-4)
    assert (result.statistics["dispersion"], result.statistics["se_log"]) == approx(
        (3.5746, se_log), rel=1e-4
    )
    m = np.array([0.05, 0.172719, 0.3])
    expected = stats.t(23, np.log(0.172719), se_log).logpdf(np.log(m))
    assert result.lead.log_likelihood(m) == approx(expected - expected[1], abs=1e-3)
    assert recognise({path.name: path.read_bytes()}) == ["dead_counts"]


def test_years_are_fitted_apart_and_pooled_and_stations_are_not_groups():
    table = {
        "Year": [2020] * 3 + [2021] * 3,
        "Station": [1, 2, 3] * 2,
        "Live": [100] * 6,
        "Clappers": [9, 10, 11, 29, 30, 31],
    }
    result = fit("dead_counts", dead_table=table, dead_efficiency=0.5, **USUAL)
    assert result.lead.value == approx(0.4) and result.of_one_stock
    assert {name: group.lead.value for name, group in result.groups.items()} == approx(
        {"2020": 0.2, "2021": 0.6}
    )


def test_no_dead_animal_gives_an_upper_limit_that_lowers_the_prior():
    options = {"dead_table": {"live": [20] * 5, "dead": [0] * 5}, **USUAL}
    assert fit("dead_counts", **options).lead.high == approx(3.69 / 100, rel=1e-3)
    assert mt.prior(tmax=27, update_with="dead_counts", **options).median < 0.15


def test_warnings():
    assert not warned([100] * 5, [10] * 5)
    assert "only 4 rows" in warned([100, 100, 100, 100, 0], [10, 10, 10, 10, 0])
    assert "only 1 row" in warned([100], [30])
    assert "only 15 dead" in warned([100] * 5, [3] * 5)
    assert "mass death" in warned([100] * 5, [51] * 5)
    assert "recognisable (365.25 days)" in warned([100] * 5, [10] * 5, persistence_cv=None)


@pytest.mark.parametrize(
    ("live", "dead", "days", "words"),
    [
        ([9], [1], None, "no default"),
        ([9], [1], 0, "above 0"),
        ([0], [3], 9, "no live"),
        ([9], [-1], 9, "0 or more"),
        ([9.5], [1], 9, "whole"),
    ],
)
def test_refusals(live, dead, days, words):
    with pytest.raises(mt.InputError, match=words):
        warned(live, dead, persistence_days=days)
