"""Direct estimates against other programs, bad data, updating, the command line and the page."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import mtool_core as mt
from mtool_core.analysis.fields import from_fields, to_fields
from mtool_core.direct.examples import EXAMPLES


def at_age(catch, first=0):
    return "age,catch\n" + "\n".join(f"{age},{n}" for age, n in enumerate(catch, first))


def fit(method, **options):
    return mt.analyse(**options)[0].fit(method)


def pair(rate):
    return rate.value, rate.se


TROUT, BASS = at_age([39, 93, 112, 45, 58, 12, 8]), at_age([118, 73, 36, 14, 1, 1], 6)
TAGS = "year,released,2001,2002,2003\n2001,1048,72,44,8\n2002,844,,74,30\n2003,989,,,54"


def profile(centre, sd):
    return "m,nll\n" + "\n".join(
        f"{m},{((m - centre) / sd) ** 2 / 2}" for m in centre + sd * np.linspace(-4, 4.4, 9)
    )


def test_catch_curves_match_fsa():
    trout = fit("catch_curve", catch_table=TROUT, first_age=2)
    assert pair(trout["regression"]) == approx((0.659987, 0.136741), abs=1e-6)
    assert pair(trout["weighted_regression"]) == approx((0.643018, 0.141743), abs=1e-6)
    assert trout["chapman_robson"].value == approx(0.701826, abs=1e-6)
    # FSA's SE is before the overdispersion factor, worked out here by hand: n is 235 and T is 229.
    expected = 112 * (229 / (235 + 229 - 1)) ** np.arange(5)
    dispersion = ((np.array([112, 45, 58, 12, 8]) - expected) ** 2 / expected).sum() / 4
    assert trout["chapman_robson"].se / dispersion**0.5 == approx(0.046728, abs=1e-6)
    bass = fit("catch_curve", catch_table=BASS, first_age=6)
    assert pair(bass["regression"]) == approx((1.076265, 0.159044), abs=1e-6)
    assert pair(bass["chapman_robson"]) == approx((0.801323, 0.102487), abs=1e-6)


def test_default_ages_start_at_the_peak_and_one_year_later():
    assert [row["first_age"] for row in fit("catch_curve", catch_table=TROUT).tables["ages"]] == [2, 2, 3]


def test_a_list_of_ages_equals_its_counts_with_zeros():
    counts = [60, 30, 14, 9, 0, 2, 1]
    listed = fit("catch_curve", catch_table="age\n" + "\n".join(map(str, np.repeat(range(7), counts))))
    assert listed.estimates == fit("catch_curve", catch_table=at_age(counts)).estimates


def test_catch_rates_give_the_same_z_in_any_unit():
    rates = np.array([118, 73, 36, 14, 5, 1.5])
    one, other = (fit("catch_curve", catch_table=at_age(rates * unit)) for unit in (1, 1e-3))
    for key in ("regression", "chapman_robson"):
        assert pair(one[key]) == approx(pair(other[key]))


def test_a_missing_age_withholds_chapman_robson():
    found = fit("catch_curve", catch_table=BASS.replace("8,36\n", ""))
    assert [rate.id for rate in found.estimates] == ["regression", "weighted_regression"]
    assert "no row for age 8" in " ".join(found.warnings)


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


@pytest.mark.parametrize(
    ("centre", "sd", "conflict"), [(0.25, 0.03, False), (0.2, 1e-4, False), (0.9, 0.05, True)]
)
def test_the_posterior_matches_quadrature(centre, sd, conflict):
    result = mt.analyse(tmax=28, profile_table=profile(centre, sd), update_with="profile")[0]

    def moment(power):
        def integrand(m):
            return m**power * result.prior.pdf(m) * stats.norm.pdf(m, centre, sd)

        return integrate.quad(integrand, centre - 7 * sd, centre + 7 * sd)[0]

    assert result.final.mean == approx(moment(1) / moment(0), rel=1e-4)
    assert any("conflict" in text for text in result.final.warnings) == conflict
    assert "same data again" in " ".join(result.final.warnings)


def test_z_updates_m_only_when_f_is_stated():
    options = {"tmax": 10, "catch_table": BASS, "first_age": 6, "update_with": "catch_curve"}
    with pytest.raises(mt.InputError, match="estimates Z, not M"):
        mt.prior(**options)
    rate = mt.analyse(**options, known_f=0.3, known_f_se=0.1)[0].direct[0].rate
    assert pair(rate) == approx((0.801323 - 0.3, np.hypot(0.102487, 0.1)), abs=1e-6)


def test_the_posterior_scales_curves_and_survives_saving():
    options = {"tmax": 28, "linf": 30, "k": 0.1, "t0": -1, "model": "lorenzen", "scale_age": 5, "ages": "5-6"}
    analysis = mt.analyse(**options, profile_table=profile(0.3, 0.02), update_with="profile")[0].analysis
    result = mt.analyse(from_fields(to_fields(analysis)))[0]
    assert result.final.method == "posterior"
    assert result.schedule.m[0] == approx(result.final.median)


@pytest.mark.parametrize("method", EXAMPLES)
def test_every_example_is_labelled_and_updates(method):
    final = mt.prior(tmax=28, known_f=0.2, update_with=method, **EXAMPLES[method].fields)
    assert "simulated" in " ".join(final.warnings)


def test_command_line(mtool, tmp_path):
    (file := tmp_path / "bass.csv").write_text(BASS)
    found = json.loads(
        mtool("direct", "catch-curve", file, "--first-age", 6, "--tmax", 18, "--format", "json").stdout
    )
    assert {row["id"]: row["z"] for row in found["estimates"]}["chapman_robson"] == approx(0.801323, abs=1e-6)
    assert found["implied_f"] == approx(0.801323 - 5.4 / 18, abs=1e-6)  # FSA's Z less Hamel & Cope's M
    refused = mtool("direct", "catch-curve", file, "--tmax", 18, "--update")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "estimates Z, not M" in refused.stderr


def test_page(page):
    from playwright.sync_api import expect

    page.goto("/direct?tmax=28")
    page.get_by_role("button", name="Load a simulated example").click()
    expect(page.get_by_text("is an upper bound on M")).to_be_visible()
    (chart := page.locator(".nsewdrag")).hover()
    box = chart.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.99 * box["width"], box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    expect(page.get_by_role("textbox", name="First age (yr)")).not_to_have_value("")
    page.get_by_role("textbox", name="Known F (1/yr)").fill("0.2")
    expect(page.get_by_text("less F = 0.2")).to_be_visible()
    page.get_by_text("Update with: Catch curve").click()
    expect(page.get_by_text("Do not fit the same data again")).to_be_visible()


def test_a_wrong_file_does_not_cost_the_typed_cells(page):
    from playwright.sync_api import expect

    page.goto("/direct?catch_table=age,catch%0A1,90")
    page.locator("input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2"}
    )
    expect(page.get_by_text("needs a column named age")).to_be_visible()
    page.get_by_role("button", name="Bring back the cells").click()
    expect(page.get_by_role("textbox", name="Catch at age")).to_have_value("age,catch\n1,90")
