"""Direct methods against other programs, and their refusals."""

import pytest
from pytest import approx
from scipy import stats

import mtool_core as mt

from support.direct import TAGS, TROUT, at_age, fit, pair, profile


def test_length_methods_match_fishmethods(shared):
    text = (shared / "data/pinfish_lengths.csv").read_text()
    pinfish = fit("mean_length", length_table=text, k=0.33, linf=219.9, lc=120)
    assert (pinfish["beverton_holt"].value, pinfish.statistics["n"]) == approx((0.687034, 364), abs=1e-6)
    assert pinfish["beverton_holt"].se == approx(0.045, rel=0.05)
    text = (shared / "data/goosefish_mean_lengths.csv").read_text()
    goosefish = fit("length_series", series_table=text, k=0.108, linf=126, lc=30, changes=1)
    assert [rate.value for rate in goosefish.estimates] == approx([0.1433, 0.4792], rel=0.001)
    assert [rate.se for rate in goosefish.estimates] == approx([0.0055, 0.037], rel=0.01)
    assert goosefish.tables["change_years"] == [approx({"year": 1981.58, "se": 1.16}, abs=0.01)]


def test_tags_match_fishmethods():
    found = fit("tags", tag_table=TAGS, reporting=0.18)
    assert [rate.value for rate in found.estimates] == approx([0.1575, 0.5545, 0.6965, 0.4314], rel=0.001)
    assert (found["m"].se, found.statistics["c_hat"]) == approx((0.0820, 3.18), rel=0.001)


def test_equal_effort_is_constant_f():
    constant = fit("tags", tag_table=TAGS, reporting=0.18, tag_f="constant")
    by_effort = fit("tags", tag_table=TAGS, reporting=0.36, retention=0.5, tag_f="effort", tag_effort="7;7;7")
    assert pair(by_effort["m"]) == approx(pair(constant["m"]))


def test_effort_matches_scipy_and_warns_of_low_contrast():
    line = stats.linregress([10, 12, 14, 17], [0.5, 0.58, 0.6, 0.72])
    found = fit("effort", effort_table="effort,z\n10,0.5\n12,0.58\n14,0.6\n17,0.72")
    assert pair(found["intercept"]) == approx((line.intercept, line.intercept_stderr))
    assert "too little contrast" in found.warnings[0]


def test_a_quadratic_profile_gives_the_normal_interval():
    rate = fit("profile", profile_table=profile(0.2, 0.03))["profile"]
    assert (*pair(rate), rate.low, rate.high) == approx((0.2, 0.03, *stats.norm.interval(0.95, 0.2, 0.03)))


GROWTH = {"linf": 50, "k": 0.2, "lc": 20}


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("catch_curve", {"catch_table": at_age([9, 4])}, "Too few ages"),
        ("catch_curve", {"catch_table": at_age([0, 0, 0])}, "Too few ages"),
        ("catch_curve", {"catch_table": at_age([1, 4, 9, 20])}, "rising"),
        ("catch_curve", {"catch_table": at_age([5, 5, 5, 5])}, "level or rising"),
        ("catch_curve", {"catch_table": TROUT, "first_age": 40}, "Too few ages"),
        ("catch_curve", {"catch_table": at_age([9, -4, 1])}, "Row 3"),
        ("catch_curve", {"catch_table": "age,catch\n6,90\n7,40\n8+,60"}, "plus group"),
        ("catch_curve", {"catch_table": "age,1,2,3\nN,90,40,20"}, "run across"),
        ("mean_length", {"length_table": "length,n\n60,9\n70,9", **GROWTH}, "between Lc"),
        ("mean_length", {"length_table": "length,n\n30,9\n40,9", "lc": 20}, "one value of linf"),
        ("length_series", {"series_table": "year,mlen\n1,30\n2,19\n3,30", **GROWTH}, "in 2 is 19"),
        ("effort", {"effort_table": "effort,z\n1,0.5\n2,0.4\n3,0.2"}, "does not rise"),
        ("tags", {"tag_table": TAGS.replace("1048", "100"), "reporting": 1}, "more returns"),
        ("tags", {"tag_table": TAGS.replace(",,74,30", ",74,30,"), "reporting": 1}, "released later"),
        ("tags", {"tag_table": TAGS, "reporting": 0.12}, "on a bound"),
        ("tags", {"tag_table": TAGS}, "reporting rate"),
        ("profile", {"profile_table": "m,nll\n0.1,5\n0.2,4\n0.3,3"}, "on a bound"),
    ],
)
def test_bad_data_give_no_estimate(method, options, message):
    with pytest.raises(mt.InputError, match=message):
        fit(method, **options)
