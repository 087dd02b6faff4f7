"""Refitting the models of Then et al. (2015) and Hamel & Cope (2022), with cross-validation and a bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import InputError
from mtool_core.base.regression import least_squares
from mtool_core.evidence.observations import Observations

FEWEST_ROWS = 10
FOLDS = 10
RESAMPLES = 500


@dataclass(frozen=True)
class RegressionModel:
    """A least-squares fit. `design` turns the inputs into one column per coefficient."""

    id: str
    equation: str
    inputs: tuple[str, ...]
    design: Callable[..., list[Any]]
    # linear: M on the design; log: ln M on it; power: M on its exponential; ratio: ln M less its one column
    kind: Literal["linear", "log", "power", "ratio"]

    def fit(self, x: Array, m: Array) -> Array:
        """The coefficients; NaN when these rows do not determine them."""
        if self.kind == "ratio":
            return np.array([np.exp(np.mean(np.log(m / x[:, 0])))])
        fit = least_squares(x, m if self.kind == "linear" else np.log(m))
        if not fit.is_determined:
            return np.full(x.shape[1], np.nan)
        return _power_fit(x, m, fit.coefficients) if self.kind == "power" else fit.coefficients

    def predict(self, x: Array, coefficients: Array) -> Array:
        if self.kind == "power":
            return np.asarray(coefficients[0] * np.exp(x[:, 1:] @ coefficients[1:]))
        return np.exp(x @ coefficients) if self.kind == "log" else x @ coefficients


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


def _power_fit(x: Array, m: Array, start: Array) -> Array:
    from scipy.optimize import leastsq

    found, *_, status = leastsq(
        lambda b: np.exp(x @ b) - m,
        start,
        Dfun=lambda b: np.exp(x @ b)[:, None] * x,
        full_output=True,
        ftol=1e-12,
    )
    return np.array([np.exp(found[0]), *found[1:]]) if 1 <= status <= 4 else np.full(len(start), np.nan)


def refit(
    data: Observations, rows: Mask, progress: Callable[[float], object] | None = None
) -> list[dict[str, Any]]:
    """Each model that the rows can support. The same rows always give the same result."""
    fits = []
    for done, model in enumerate(MODELS, 1):
        if (used := rows & data.has(*model.inputs)).sum() >= FEWEST_ROWS:
            columns = model.design(*(data.values[name][used] for name in model.inputs))
            x, m = np.column_stack(np.broadcast_arrays(*columns)), data.m[used]
            with np.errstate(all="ignore"):
                if np.isfinite(coefficients := model.fit(x, m)).all():
                    fit = {"id": model.id, "equation": model.equation, "n": len(m)}
                    fits.append(fit | _cross_validate(model, x, m) | _bootstrap(model, x, m, coefficients))
        if progress:
            progress(done / len(MODELS))
    if not fits:
        raise InputError(
            f"To refit the estimators, mtool needs at least {FEWEST_ROWS} stocks. "
            "Each needs a direct estimate of M, and either tmax or k."
        )
    return fits


def _cross_validate(model: RegressionModel, x: Array, m: Array) -> dict[str, float | None]:
    """The error in logs is None when a prediction is not positive."""
    fold = np.random.default_rng(1).permutation(len(m)) % FOLDS
    predicted = np.empty_like(m)
    for at in range(FOLDS):
        predicted[fold == at] = model.predict(x[fold == at], model.fit(x[fold != at], m[fold != at]))
    errors = {"cv_rmse": predicted - m, "cv_rmse_log": np.log(predicted / m)}
    return {name: _finite(np.sqrt(np.mean(error**2))) for name, error in errors.items()}


def _bootstrap(model: RegressionModel, x: Array, m: Array, coefficients: Array) -> dict[str, Any]:
    """Percentile intervals from resampled stocks; none if over a tenth of the resamples cannot be fitted."""
    random = np.random.default_rng(2)
    picks = (random.integers(len(m), size=len(m)) for _ in range(RESAMPLES))
    fits = np.array([model.fit(x[pick], m[pick]) for pick in picks])
    fits = fits[np.isfinite(fits).all(axis=1)]
    enough = len(fits) >= 0.9 * RESAMPLES
    low, high = np.quantile(fits, [0.025, 0.975], axis=0) if enough else np.full((2, x.shape[1]), np.nan)
    return {
        "coefficients": [
            {"name": "abc"[at], "value": float(value), "q025": _finite(low[at]), "q975": _finite(high[at])}
            for at, value in enumerate(coefficients)
        ]
    }


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
