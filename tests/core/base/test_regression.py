"""The shared regressions against lm and glm in R, which is run on the same seeded data."""

import shutil
import subprocess

import numpy as np
import pytest

from mtool_core.base.regression import binomial_regression, least_squares, straight_line, with_intercept

from support import need


def in_r(columns, model, figures):
    """Fit a model in R, and return some figures of `fit` as one array."""
    need(shutil.which("Rscript"), "R is absent")
    lines = [f"{name} <- c({', '.join(map(repr, values.tolist()))})" for name, values in columns.items()]
    lines += [f"fit <- {model}", f'cat(sprintf("%.17g", c({figures})))']
    run = subprocess.run(["Rscript", "-"], input="\n".join(lines), capture_output=True, text=True, check=True)
    return np.array(run.stdout.split(), float)


@pytest.mark.parametrize("scale", [1, 1e9])
def test_weighted_least_squares_matches_lm(scale):
    random = np.random.default_rng(1)
    effort, year = random.uniform(1, 5, 20) * scale, np.arange(1990.0, 2010)
    y = 0.2 + 0.1 * effort / scale + random.normal(0, 0.05, 20)
    weights = random.uniform(0.5, 3, 20)
    fit = least_squares(np.column_stack([np.ones(20), effort, year]), y, weights)
    expected = in_r(
        {"y": y, "effort": effort, "year": year, "w": weights},
        "lm(y ~ effort + year, weights = w)",
        "coef(fit), vcov(fit), hatvalues(fit), resid(fit), fit$df.residual",
    )
    ours = [*fit.coefficients, *fit.covariance.ravel(), *fit.leverages, *fit.residuals, fit.df]
    assert ours == pytest.approx(expected, rel=1e-8, abs=0)


def test_a_line_leaves_out_points_of_weight_zero_as_lm_does():
    x, weights = np.arange(8.0), np.array([5.0, 4, 3, 2, 1, 1, 0, 0])
    y = 5 - 0.4 * x + np.random.default_rng(2).normal(0, 0.2, 8)
    expected = in_r({"x": x, "y": y, "w": weights}, "lm(y ~ x, weights = w)", "coef(summary(fit))[, 1:2]")
    assert np.concatenate(straight_line(x, y, weights)) == pytest.approx(expected, rel=1e-10)


def test_removed_group_means_cost_what_a_factor_costs_in_lm():
    random = np.random.default_rng(3)
    group, x = np.repeat(np.arange(4), 5), random.uniform(0, 9, 20)
    y = group - 0.3 * x + random.normal(0, 0.2, 20)
    centred_x, centred_y = (values - (np.bincount(group, values) / 5)[group] for values in (x, y))
    fit = least_squares(centred_x[:, None], centred_y, removed_means=4)
    expected = in_r({"x": x, "y": y, "g": group}, "lm(y ~ x + factor(g))", "coef(summary(fit))[2, 1:2]")
    assert [*fit.coefficients, *fit.standard_errors] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("link", "intercept", "slope", "trials"), [("logit", -3, 0.7, 30), ("log", -7, -0.2, 90_000)]
)
def test_binomial_regression_matches_glm(link, intercept, slope, trials):
    x, n = np.arange(1.0, 11), np.full(10, trials)
    odds = np.exp(intercept + slope * x)
    successes = np.random.default_rng(4).binomial(n, odds / (1 + odds))
    fit = binomial_regression(with_intercept(x), successes.astype(float), n.astype(float), link)
    expected = in_r(
        {"x": x, "k": successes, "n": n},
        f'glm(cbind(k, n - k) ~ x, binomial("{link}"), control = list(epsilon = 1e-14, maxit = 99))',
        "coef(fit), vcov(fit), fitted(fit)",
    )
    assert fit.converged
    assert [*fit.coefficients, *fit.covariance.ravel(), *fit.probabilities] == pytest.approx(
        expected, rel=1e-6
    )


def test_columns_that_depend_on_each_other_are_reported():
    x = np.arange(6.0)
    assert least_squares(with_intercept(x), x**2).is_determined
    assert not least_squares(np.column_stack([np.ones(6), x, 3 - 2 * x]), x**2).is_determined
    assert not least_squares(np.column_stack([x, np.zeros(6)]), x**2).is_determined
