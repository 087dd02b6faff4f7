"""Survivorship. Expected values are exp(−M·t) by hand."""

from math import exp

import pytest

import mtool_core as mt
from mtool_core.schedules.survivorship import survivorship

from support.curves import curve


def test_survival_to_tmax():
    cohort = survivorship(curve("constant", target_m=0.27))
    assert (cohort.at_tmax, cohort.maturity, cohort.warnings) == (pytest.approx(exp(-5.4)), 4, [])
    for m, words in ((0.05, "M or tmax is too low"), (1.5, "M or tmax is too high")):
        assert words in survivorship(curve("constant", target_m=m)).warnings[0]


@pytest.mark.parametrize("step", [0.25, 1, 2])
def test_survival_does_not_depend_on_the_step(step):
    cohort = survivorship(curve("constant", target_m=0.27, step=step))
    assert cohort.ages[[0, -1]] == pytest.approx([0, 20 + step])
    assert [*cohort.alive, cohort.at_tmax] == pytest.approx([exp(-0.27 * age) for age in (*cohort.ages, 20)])


@pytest.mark.parametrize("options", [{"ages": "0-5"}, {"ages": "0-5", "tmax": None}])
def test_survival_to_tmax_is_withheld_if_the_curve_does_not_reach_it(options):
    cohort = survivorship(curve("constant", target_m=0.27, **options))
    assert (cohort.at_tmax, cohort.alive[-1]) == (None, pytest.approx(exp(-0.27 * 6)))


def test_a_curve_that_skips_ages_has_no_survivorship():
    with pytest.raises(mt.InputError, match="needs M at every age"):
        survivorship(mt.curve(tmax=28, linf=30.6, k=0.1, t0=-1, ages=range(0, 30, 5)))
    by_month = survivorship(mt.curve(tmax=2, model="constant", target_m=2, step=1 / 12))
    assert by_month.at_tmax == pytest.approx(exp(-4))
