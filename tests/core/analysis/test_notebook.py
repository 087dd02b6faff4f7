"""The library as a notebook uses it. Expected: the same calls with plain values."""

import inspect

import numpy as np
import pandas as pd
import pytest

import mtool_core as mt
from mtool_core.analysis.saved import save_analysis
from mtool_core.direct.examples import EXAMPLES


@pytest.mark.parametrize("missing", [np.nan, pd.NA, np.float32("nan")])
def test_a_row_with_gaps_gives_a_prior(missing):
    row = pd.Series({"tmax": missing, "k": 0.2, "species": missing, "tm": [3, missing]})
    assert mt.prior(**row).median == mt.prior(k=0.2, tm="3; NA").median


def test_help_lists_the_keywords_with_their_units():
    assert {"tmax", "method", "known_f"} <= inspect.signature(mt.prior).parameters.keys()
    assert "Maximum age (yr)" in mt.prior.__doc__ and "Target M (1/yr)" in mt.curve.__doc__


def test_estimates_hold_their_ids():
    estimates = mt.estimate(tmax=9)
    assert ["then_nls" in estimates, estimates["then_nls"] in estimates, "then_k" in estimates] == [
        True,
        True,
        False,
    ]


def test_a_changed_fit_does_not_change_the_next():
    def fit():
        return mt.analyse(**EXAMPLES["catch_curve"].fields)[0].fit("catch_curve")

    first = fit()
    catch, count = first.points[1].tolist(), len(first.estimates)
    first.points[1][:] = 0
    first.estimates.clear()
    assert (fit().points[1].tolist(), len(fit().estimates)) == (catch, count)


def test_a_saved_analysis_opens():
    (result,) = mt.analyse(tmax=27)
    assert mt.open_analysis(save_analysis(result.analysis).encode()) == result.analysis
