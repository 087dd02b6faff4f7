"""Direct methods against other programs, and their refusals."""

import numpy as np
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
        ("catch_curve", {"catch_table": at_age([1, 4, 9, 20])}, "rises up to the oldest"),
        ("catch_curve", {"catch_table": at_age([5, 5, 5, 5])}, "does not decline"),
        ("catch_curve", {"catch_table": TROUT, "first_age": 40}, "Too few ages"),
        ("catch_curve", {"catch_table": at_age([9, -4, 1])}, "Row 3"),
        ("catch_curve", {"catch_table": "age,catch\n6,90\n7,40\n8+,60"}, "plus group"),
        (
            "mean_length",
            {"length_table": "length,n\n60,9\n70,9", **GROWTH},
            "between the length at full selection",
        ),
        ("mean_length", {"length_table": "length,n\n30,9\n40,9", "lc": 20}, "one value of linf"),
        ("length_series", {"series_table": "year,mlen\n1,30\n2,19\n3,30", **GROWTH}, "in year 2 is 19"),
        ("catch_curve", {"catch_table": "age,catch\n-2,90\n0,40\n1,9"}, "from 0 to 600"),
        ("mean_length", {"length_table": "length,n\n30,-9\n40,90", **GROWTH}, "Row 2"),
        ("profile", {"profile_table": "m,nll\n-0.1,5\n0.2,4\n0.3,6"}, "above 0"),
        ("effort", {"effort_table": "effort,z\n1,0.5\n2,0.4\n3,0.2"}, "does not rise"),
        ("tags", {"tag_table": TAGS.replace("1048", "100"), "reporting": 1}, "more returns"),
        ("tags", {"tag_table": TAGS.replace(",,74,30", ",74,30,"), "reporting": 1}, "released later"),
        ("tags", {"tag_table": TAGS, "reporting": 0.12}, "M is 0, which is not realistic"),
        ("tags", {"tag_table": TAGS}, "reporting rate"),
        ("profile", {"profile_table": "m,nll\n0.1,5\n0.2,4\n0.3,3"}, "lowest at the edge"),
    ],
)
def test_bad_data_give_no_estimate(method, options, message):
    with pytest.raises(mt.InputError, match=message):
        fit(method, **options)


def test_the_latest_z_of_a_series_is_the_one_that_speaks_of_m():
    """Expected: Z of 0.2, then 0.8, then 0.4, with mean lengths summed over narrow age classes."""
    ages = np.arange(0.01, 80, 0.02)
    rows = []
    for year in range(60):
        late, middle = np.minimum(ages, max(year - 40, 0)), np.minimum(ages, max(year - 15, 0))
        alive = np.exp(-0.4 * late - 0.8 * (middle - late) - 0.2 * (ages - middle))
        rows.append(f"{year},{alive @ (50 - 30 * np.exp(-0.2 * ages)) / alive.sum() + 0.02 * (-1) ** year}")
    found = fit("length_series", series_table="year,mean_length\n" + "\n".join(rows), **GROWTH)
    assert [rate.value for rate in found.estimates] == approx([0.2, 0.8, 0.4], rel=0.01)
    assert found.main == "period_3" and min(row["delta_aic"] for row in found.tables["models"]) == 0


def test_mean_length_by_hand():
    """Expected: the formula, a t interval on n − 1 degrees of freedom, and fish that add up to the sample."""
    lengths = np.array([21, 22, 24, 25, 27, 28, 31, 33, 38, 44, 52, 53.0])
    found = fit("mean_length", length_table="length\n" + "\n".join(map(str, lengths)), **GROWTH)
    z = 0.2 * (50 - lengths.mean()) / (lengths.mean() - 20)
    se = 0.2 * 30 / (lengths.mean() - 20) ** 2 * stats.sem(lengths)
    (rate,) = found.estimates
    assert (*pair(rate), rate.high) == approx((z, se, z + stats.t.ppf(0.975, 11) * se))
    assert found.points[1].sum() == approx(12) and found.lines["Expected at this Z"][1].sum() == approx(12)
    assert "17% of the fish are longer than linf" in found.warnings[0]


def test_tag_intervals_are_widened_by_c_hat_and_aic_is_that_of_the_counts():
    """Expected: fishmethods' ĉ, and the multinomial likelihood written out."""
    found = fit("tags", tag_table=TAGS, reporting=0.18)
    assert found["m"].high == approx(0.1575 + 1.96 * 0.0820 * 3.18**0.5, rel=1e-3)
    nll = 0
    for year, released in ((2001, 1048), (2002, 844), (2003, 989)):
        cells = [
            (row["observed"], row["expected"])
            for row in found.tables["residuals"]
            if row["released_in"] == year
        ]
        observed, expected = np.array([*cells, released - np.sum(cells, axis=0)]).T
        nll -= observed @ np.log(expected / released)
    assert found.statistics["aic"] == approx(2 * (4 + nll))


def test_a_profile_without_a_total_is_the_sum_of_its_parts():
    """Expected: two parabolas of equal width have their joint minimum midway."""
    rows = (
        f"{m},{((m - 0.18) / 0.03) ** 2 / 2},{((m - 0.24) / 0.03) ** 2 / 2}"
        for m in np.linspace(0.12, 0.3, 10)
    )
    found = fit("profile", profile_table="m,ages,index\n" + "\n".join(rows))
    assert pair(found["profile"]) == approx((0.21, 0.03 / 2**0.5))
    assert [row["lowest_at_m"] for row in found.tables["sources"]] == approx([0.18, 0.24])
    m, rise = found.lines["Total"]
    assert rise == approx(((m - 0.21) / 0.03) ** 2, abs=1e-9)


def test_a_year_without_fishing_counts_and_one_without_z_does_not():
    found = fit("effort", effort_table="effort,z\n0,0.21\n1,0.29\n2,\n2,0.39\n3,0.51")
    assert found["intercept"].value == approx(0.2) and found.statistics["q"] == approx(0.1)
