"""Catch curves."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from support.direct import BASS, TROUT, at_age, fit, pair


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
    assert [rate.id for rate in found.estimates] == ["weighted_regression", "regression"]
    assert "no row for age 8" in " ".join(found.warnings)


@pytest.mark.parametrize("last", [5, 6, None])
def test_the_first_and_last_ages_are_fitted(last):
    """Expected: SciPy's regression on those ages."""
    catch = np.array([39, 93, 112, 45, 58, 12, 8])[2 : (last or 6) + 1]
    line = stats.linregress(np.arange(len(catch)), np.log(catch))
    found = fit("catch_curve", catch_table=TROUT, first_age=2, last_age=last)
    assert pair(found["regression"]) == approx((-line.slope, line.stderr))
    assert (found["regression"].high + line.slope) / line.stderr == approx(stats.t.ppf(0.975, len(catch) - 2))
