"""Fitting Caddy's or Siler's model to values of M at age, by least squares in ln M."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.schedules.fish import Life
from mtool_core.schedules.models import CurveModel, Parameters
from mtool_core.schedules.rates import CurveRate
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.stored import read_stored


def read_own_curve(text: str) -> tuple[Array, Array]:
    if not text.strip():
        raise InputError("needs your own values: a table with columns age and m")
    table = read_stored(text, kinds.OWN_CURVE).numbers.complete("age", "m")
    table.require("age", table["age"] >= 0, "at least 0")
    table.require("m", table["m"] > 0, "above 0")
    return table["age"], table["m"]


def fit(
    model: CurveModel, ages: Array, m: Array, fixed: Parameters, timing: str, step: float
) -> tuple[Parameters, float]:
    """The parameters, and the root mean square error in ln M. The fit is made with the timing in use."""
    from scipy.optimize import least_squares

    free = [name for name in model.parameters if name not in fixed]

    def curve(values: Array, at: Array) -> Array:
        parameters = fixed | dict(zip(free, values.tolist(), strict=True))
        return CurveRate(model, [(Life(), parameters)], timing, step).at_ages(at)

    usable = ~np.isnan(m) & ((ages > 0) | (timing == "mid") | (model.id != "caddy"))
    ages, m = ages[usable], m[usable]
    if len(set(ages)) < len(free):
        raise InputError(f"needs M at {len(free)} ages or more to be fitted, but has {len(set(ages))}")

    def residuals(values: Array) -> Array:
        return np.nan_to_num(np.log(curve(values, ages) / m), nan=50)

    span, low, high = max(ages.max(), step), m.min(), m.max()
    starts = [
        {
            "A": low,
            "B": high / 2,
            "a1": high,
            "b1": fall / span,
            "a2": low / 2,
            "a3": low * share,
            "b3": rise / span,
        }
        for fall, share, rise in ((5, 0.05, 2), (20, 0.001, 6), (60, 0.2, 0.5))
    ]
    fits = [
        least_squares(
            residuals,
            np.clip([start[name] for name in free], 1e-9, 900),
            bounds=(0, 1000),
            x_scale="jac",
            max_nfev=200,
        )
        for start in starts
    ]
    best = min(fits, key=lambda result: result.cost)
    values = fixed | dict(zip(free, best.x.tolist(), strict=True))
    return {name: values[name] for name in model.parameters}, float(np.sqrt(np.mean(best.fun**2)))
