"""The scores of estimators and priors."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.evidence import calibration, named_scores
from mtool_core.sources import shipped

SCORES = {row["id"]: row for row in shipped.scores()}


def leaves(tree, path=""):
    if not isinstance(tree, dict | list):
        return {path: tree}
    branches = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {key: leaf for name, branch in branches for key, leaf in leaves(branch, f"{path}/{name}").items()}


def test_a_refit_reproduces_the_shipped_figures(then):
    assert leaves(calibration.fit(then)) == approx(leaves(shipped.calibration()), abs=1e-4)
    assert leaves(calibration.measure(then)) == approx(leaves(shipped.scores()), abs=1e-5)


@pytest.mark.parametrize(
    "key, rmse, coverage",
    [
        ("calibrated", 0.438, 0.95),
        ("calibrated_growth", 0.724, 0.95),
        ("recommended", 0.439, 0.97),
        ("nmt", 0.695, 0.95),
        ("then_growth", 0.859, 0.96),
    ],
)
def test_scores_match_an_independent_calculation(key, rmse, coverage):
    """Coverage is given to a whole percent, and one row is half a percent."""
    assert SCORES[key]["n"] == 215
    assert SCORES[key]["rmse_log"] == approx(rmse, abs=5e-4)
    assert SCORES[key]["coverage95"] == approx(coverage, abs=0.01)


def test_the_nmt_inverse_variance_score_by_hand(then):
    """Eight estimators of equal SD: the mean of their logs, with variance 0.31²/8."""
    rows = calibration.complete_rows(then)
    tmax, k, linf, temperature = (then.values[name][rows] for name in ("tmax", "k", "linf", "temperature"))
    pauly = 10 ** (-0.0066 - 0.279 * np.log10(linf) + 0.6543 * np.log10(k) + 0.4634 * np.log10(temperature))
    by_age = [5.4 / tmax, 4.899 * tmax**-0.916, np.exp(1.717 - 1.01 * np.log(tmax))]
    by_growth = [1.55 * k, 1.5 * k, 1.6 * k, 4.118 * k**0.73 * linf**-0.33, pauly]
    error = np.log(by_age + by_growth).mean(axis=0) - np.log(then.m[rows])
    score = SCORES["nmt_inverse_variance"]
    assert score["rmse_log"] == approx(np.sqrt(np.mean(error**2)), abs=5e-4)
    assert score["coverage95"] == approx(np.mean(abs(error) < 1.96 * (0.31**2 / 8 + 0.097) ** 0.5), abs=1e-5)


def test_the_named_scores_are_those_of_a_fresh_run(then, shared):
    second = named_scores.read_second_set((shared / "data" / "fishbase_direct_m.csv").read_bytes())
    assert leaves(named_scores.measure(then, second)) == approx(leaves(shipped.named_scores()), abs=1e-5)


@pytest.mark.parametrize(
    "inputs, key, n, rmse, coverage",
    [
        ("all", "west_coast", 32, 0.520, 0.88),
        ("all", "nmt", 32, 0.665, 0.91),
        ("growth", "recommended", 187, 0.793, 0.98),
        ("growth", "nmt", 187, 0.779, 0.75),
        ("growth", "calibrated", 187, 0.817, 0.96),
    ],
)
def test_scores_on_the_second_set(inputs, key, n, rmse, coverage):
    """Expected: an independent calculation."""
    (row,) = (
        r for r in shipped.named_scores() if (r["data"], r["inputs"], r["id"]) == ("fishbase", inputs, key)
    )
    assert (row["n"], row["rmse_log"], row["coverage95"]) == (
        n,
        approx(rmse, abs=1e-3),
        approx(coverage, abs=0.0051),
    )


def test_the_default_predicts_well_and_seldom_warns(then):
    rows = np.flatnonzero(calibration.complete_rows(then))
    stocks = [{name: float(values[at]) for name, values in then.values.items()} for at in rows]
    priors = [mt.prior(**stock, species=then.names[at]) for at, stock in zip(rows, stocks, strict=True)]
    error = np.array([prior.mu_log for prior in priors]) - np.log(then.m[rows])
    covered = abs(error) < 1.96 * np.sqrt([prior.sd_log**2 + 0.097 for prior in priors])
    assert len(rows) == 215 and np.sqrt(np.mean(error**2)) <= 0.437 and 0.93 <= covered.mean() <= 0.97
    assert np.mean([bool(prior.warnings) for prior in priors]) <= 0.05
