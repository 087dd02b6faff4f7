"""Stock Synthesis lines, whole. Expected values are worked by hand from 5.4/tmax with SD 0.31."""

import math

import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.exports.targets import export

from support.exports import ONE, SOLE, TWO, values


def line(tmax, prior, sd, kind):
    """LO, HI, INIT (the median), PRIOR, PR_SD, PR_type, PHASE and seven zeros."""
    median = 5.4 / tmax
    return [median / 10, 2 * median * math.exp(1.959964 * 0.31), median, prior, sd, kind, 2, *[0] * 7]


def lognormal(tmax):
    return line(tmax, round(math.log(5.4 / tmax), 4), 0.31, 3)


def test_a_lognormal_line_for_each_sex():
    assert values("ss3", found=TWO) == approx(lognormal(32) + lognormal(29), rel=1e-5)
    labels = [text.split("# ")[1] for text in export("ss3", TWO, "prior")[0].splitlines() if text[0] != "#"]
    assert labels == ["NatM_uniform_Fem_GP_1", "NatM_uniform_Mal_GP_1"]


def test_a_normal_line():
    mean = 5.4 / 32 * math.exp(0.31**2 / 2)
    assert values("ss3-normal") == approx(line(32, mean, mean * math.sqrt(math.expm1(0.31**2)), 6), rel=1e-5)


def test_males_as_an_offset():
    centre, sd = math.log(32 / 29), 0.31 * math.sqrt(2)
    male = [centre - 5 * sd, centre + 5 * sd, centre, centre, sd, 6, 2, *[0] * 7]
    assert values("ss3-offset", found=TWO) == approx(lognormal(32) + male, rel=1e-5)
    with pytest.raises(mt.InputError, match="only one sex"):
        export("ss3-offset", ONE, "prior")


def test_m_at_age_has_a_row_for_each_sex_from_age_0():
    found = mt.analyse(tmax=3, male={"tmax": 2}, model="constant", ages="1-3")
    assert values("ss3", "curve", found) == approx([3, *[1.8] * 4, *[2.7] * 4])


def test_its_own_lorenzen_curve():
    assert values("ss3-lorenzen", "curve") == approx([6, 5, 20, *lognormal(32)], rel=1e-5)
    fixed = mt.analyse(**SOLE, scale_age=7, target_m=0.2)
    assert values("ss3-lorenzen", "curve", fixed) == approx([2, 7, 0.02, 0.8, 0.2, 0, 0, 0, -2, *[0] * 7])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scale_age": 6.5}, "reference age in whole years, but it is 6.5"),
        ({"scale_length": 30}, "reference length for the curve, but Stock Synthesis accepts only"),
        ({"male": {"tmax": 20}}, "only one reference age for both sexes"),
    ],
)
def test_reference_ages_must_be_whole_and_shared(options, cause):
    with pytest.raises(mt.InputError, match=cause):
        export("ss3-lorenzen", mt.analyse(**SOLE, **options), "curve")


@pytest.mark.parametrize("what, kind", [("prior", "ss3"), ("prior", "jags"), ("curve", "ss3-lorenzen")])
def test_a_point_is_no_prior(what, kind):
    with pytest.raises(mt.InputError, match="SD of 0 or almost 0"):
        export(kind, mt.analyse(**SOLE, preset="longevity", sd=0), what)
