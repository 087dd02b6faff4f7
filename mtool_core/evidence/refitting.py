"""Refitting the models of Then et al. (2015) and Hamel & Cope (2022), with cross-validation and a bootstrap.

In the equations of `MODELS`, M and k are per year, tmax is in years, and linf is in cm.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError
from mtool_core.base.regression import least_squares
from mtool_core.evidence.observations import Observations

FEWEST_ROWS = 10  # a model is refitted only to this many stocks or more
FOLDS = 10  # of the cross-validation
RESAMPLES = 500  # of the bootstrap

_FOLD_SEED, _BOOTSTRAP_SEED = 1, 2
_LEAST_SHARE_FITTED = 0.9  # of the resamples, for an interval to be given
_CONVERGED = (1, 2, 3, 4)  # the status codes with which SciPy's `leastsq` reports a solution


@dataclass(frozen=True)
class RegressionModel:
    """A least-squares regression of M on life history.

    Attributes
    ----------
    id
        The id of the estimator whose coefficients it fits.
    equation
        Its equation for M, with the coefficients named a, b and c.
    inputs
        The names of its inputs.
    design
        The function that turns the inputs into the design matrix X, as a list with one column for each coefficient.
    kind
        How it is fitted. With β the coefficients, least squares minimises the sum of

        - `linear`: (M − Xβ)²
        - `log`: (ln M − Xβ)²
        - `power`: (M − exp(Xβ))². The first coefficient is reported as a = exp(β₀).
        - `ratio`: (ln M − ln(a·X))², where X has one column. So a is the geometric mean of M/X.

    Examples
    --------
    M·tmax is 4 in one stock and 9 in the other, so a = √(4·9).

    >>> model = RegressionModel("hamel_cope_tmax", "a/tmax", ("tmax",), lambda tmax: [1 / tmax], "ratio")
    >>> model.fit(x=np.array([[1 / 10], [1 / 30]]), m=np.array([0.4, 0.3])).round(3).tolist()
    [6.0]
    """

    id: str
    equation: str
    inputs: tuple[str, ...]
    design: Callable[..., list[Any]]
    kind: Literal["linear", "log", "power", "ratio"]

    def fit(self, x: Array, m: Array) -> Array:
        """Return the coefficients for the design matrix `x` and M (1/yr). They are NaN if the fit fails."""
        if self.kind == "ratio":
            return np.array([np.exp(np.mean(np.log(m / x[:, 0])))])
        response = m if self.kind == "linear" else np.log(m)
        linear_fit = least_squares(x, response)
        if not linear_fit.is_determined:
            return np.full(x.shape[1], np.nan)
        if self.kind == "power":
            return _power_fit(x, m, start=linear_fit.coefficients)
        return linear_fit.coefficients

    def predict(self, x: Array, coefficients: Array) -> Array:
        """Return the predicted M (1/yr) for each row of the design matrix `x`."""
        if self.kind == "power":
            return np.asarray(coefficients[0] * np.exp(x[:, 1:] @ coefficients[1:]))
        if self.kind == "log":
            return np.exp(x @ coefficients)
        return x @ coefficients


MODELS = (
    RegressionModel("hamel_cope_tmax", "a/tmax, fitted in logs", ("tmax",), lambda tmax: [1 / tmax], "ratio"),
    RegressionModel("then_tmax", "a/tmax", ("tmax",), lambda tmax: [1 / tmax], "linear"),
    RegressionModel(
        "then_lm", "exp(a + b·ln tmax), fitted in logs", ("tmax",), lambda tmax: [1, np.log(tmax)], "log"
    ),
    RegressionModel("then_nls", "a·tmax^b", ("tmax",), lambda tmax: [1, np.log(tmax)], "power"),
    RegressionModel("hamel_cope_k", "a·k, fitted in logs", ("k",), lambda k: [k], "ratio"),
    RegressionModel("then_k", "a·k", ("k",), lambda k: [k], "linear"),
    RegressionModel("then_k2", "a + b·k", ("k",), lambda k: [1, k], "linear"),
    RegressionModel(
        "then_growth", "a·k^b·linf^c", ("k", "linf"), lambda k, linf: [1, np.log(k), np.log(linf)], "power"
    ),
)


def _power_fit(design: Array, m: Array, start: Array) -> Array:
    from scipy.optimize import leastsq

    def residuals(coefficients: Array) -> Array:
        return np.exp(design @ coefficients) - m

    def jacobian(coefficients: Array) -> Array:
        return np.exp(design @ coefficients)[:, None] * design

    coefficients, *_, status = leastsq(residuals, start, Dfun=jacobian, full_output=True, ftol=1e-12)
    if status not in _CONVERGED:
        return np.full(len(start), np.nan)
    return np.array([np.exp(coefficients[0]), *coefficients[1:]])


def refit(
    data: Observations, rows: Mask, progress: Callable[[float], object] | None = None
) -> list[dict[str, Any]]:
    """Fit each of the `MODELS` that these stocks can support. The same stocks always give the same result.

    Parameters
    ----------
    data
        The direct estimates of M, with their inputs.
    rows
        Which stocks to use.
    progress
        It is called after each model, with the share of the work that is done.

    Returns
    -------
    list of dict
        For each model, its `id`, `equation` and number of stocks `n`; the cross-validated RMSE of M, `cv_rmse` (1/yr),
        and of ln M, `cv_rmse_log`; and its `coefficients`, each with a 95% bootstrap interval.
    """
    fits = []
    for n_done, model in enumerate(MODELS, 1):
        fit = _refit_model(model, data, rows & data.has(*model.inputs))
        if fit is not None:
            fits.append(fit)
        if progress:
            progress(n_done / len(MODELS))
    if not fits:
        raise InputError(
            f"To refit the estimators, mtool needs at least {FEWEST_ROWS} stocks. "
            "Each needs a direct estimate of M, and either tmax or k."
        )
    return fits


def _refit_model(model: RegressionModel, data: Observations, rows: Mask) -> dict[str, Any] | None:
    if rows.sum() < FEWEST_ROWS:
        return None
    inputs = [data.values[name][rows] for name in model.inputs]
    design = np.column_stack(np.broadcast_arrays(*model.design(*inputs)))
    m = data.m[rows]
    with np.errstate(all="ignore"):
        coefficients = model.fit(design, m)
        if not np.isfinite(coefficients).all():
            return None
        return {
            "id": model.id,
            "equation": model.equation,
            "n": len(m),
            **_cross_validate(model, design, m),
            "coefficients": _with_intervals(model, design, m, coefficients),
        }


def _cross_validate(model: RegressionModel, design: Array, m: Array) -> dict[str, float | None]:
    """Predict each fold from the others, and return the RMSEs. That of ln M is None if a prediction is not positive."""
    fold_of_stock = np.random.default_rng(_FOLD_SEED).permutation(len(m)) % FOLDS
    predicted = np.empty_like(m)
    for fold in range(FOLDS):
        held_out = fold_of_stock == fold
        coefficients = model.fit(design[~held_out], m[~held_out])
        predicted[held_out] = model.predict(design[held_out], coefficients)
    return {"cv_rmse": _rmse(predicted - m), "cv_rmse_log": _rmse(np.log(predicted / m))}


def _rmse(errors: Array) -> float | None:
    return _finite_or_none(np.sqrt(np.mean(errors**2)))


def _with_intervals(
    model: RegressionModel, design: Array, m: Array, coefficients: Array
) -> list[dict[str, Any]]:
    """Return each coefficient with its 95% percentile interval, from stocks that are resampled with replacement."""
    generator = np.random.default_rng(_BOOTSTRAP_SEED)
    fits = np.empty((RESAMPLES, len(coefficients)))
    for resample in range(RESAMPLES):
        stocks = generator.integers(len(m), size=len(m))
        fits[resample] = model.fit(design[stocks], m[stocks])
    successful_fits = fits[np.isfinite(fits).all(axis=1)]
    if len(successful_fits) >= _LEAST_SHARE_FITTED * RESAMPLES:
        lows, highs = np.quantile(successful_fits, [0.025, 0.975], axis=0)
    else:
        lows, highs = np.full((2, len(coefficients)), np.nan)
    return [
        {"name": name, "value": float(value), "q025": _finite_or_none(low), "q975": _finite_or_none(high)}
        for name, value, low, high in zip("abc", coefficients, lows, highs, strict=False)
    ]


def _finite_or_none(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
