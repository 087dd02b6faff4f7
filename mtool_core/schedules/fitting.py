"""Fit Caddy's or Siler's model to values of M at age, by least squares in ln M."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.schedules.fish import Life
from mtool_core.schedules.models import CurveModel, Parameters
from mtool_core.schedules.rates import CurveRate
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.stored import read_stored

_HIGHEST_PARAMETER = 1000  # the limit that both models put on every parameter
_START_LIMITS = (1e-9, 900)  # a search must start inside the bounds
_RESIDUAL_IF_UNDEFINED = 50  # so large that the search avoids parameters that leave M undefined
_MOST_EVALUATIONS = 200


def read_own_curve(text: str) -> tuple[Array, Array]:
    """Return the ages (yr) and M (1/yr) from the text of the user's table."""
    if not text.strip():
        raise InputError("needs your own values: a table with columns age and m")
    table = read_stored(text, kinds.OWN_CURVE).numbers.complete("age", "m")
    table.require("age", table["age"] >= 0, "at least 0")
    table.require("m", table["m"] > 0, "above 0")
    return table["age"], table["m"]


def fit(
    model: CurveModel, ages: Array, m: Array, fixed: Parameters, timing: str, step: float
) -> tuple[Parameters, float]:
    """Fit a model to M (1/yr) in the age classes that begin at `ages` (yr).

    The fit minimises Σ ln(model's M / given M)², with no parameter below 0. The model's M is calculated with
    `timing` and `step`, as in `CurveRate`. The parameters in `fixed` keep their values.

    Returns
    -------
    tuple
        All the model's parameters, and the root mean square error in ln M.

    Examples
    --------
    >>> from mtool_core.schedules.models import MODELS
    >>> ages = np.array([1.0, 2, 5])
    >>> parameters, error = fit(MODELS["caddy"], ages, 0.2 + 0.5 / ages, {}, "start", 1)
    >>> round(parameters["A"], 3), round(parameters["B"], 3)
    (0.2, 0.5)
    """
    from scipy.optimize import least_squares

    free_names = [name for name in model.parameters if name not in fixed]
    usable = ~np.isnan(m)
    if model.id == "caddy" and timing != "mid":
        usable &= ages > 0  # B/a is infinite at age 0
    ages, m = ages[usable], m[usable]
    if len(set(ages)) < len(free_names):
        raise InputError(
            "cannot be fitted to so few values of M. "
            f"The fit needs M at {len(free_names)} or more ages, but has M at only {len(set(ages))}"
        )

    def all_parameters(free_values: Array) -> Parameters:
        return fixed | dict(zip(free_names, free_values.tolist(), strict=True))

    def residuals(free_values: Array) -> Array:
        predicted = CurveRate(model, [(Life(), all_parameters(free_values))], timing, step).at_ages(ages)
        return np.nan_to_num(np.log(predicted / m), nan=_RESIDUAL_IF_UNDEFINED)

    searches = []
    for start in _starting_values(m, age_range=max(ages.max(), step)):
        free_start = np.clip([start[name] for name in free_names], *_START_LIMITS)
        search = least_squares(
            residuals, free_start, bounds=(0, _HIGHEST_PARAMETER), x_scale="jac", max_nfev=_MOST_EVALUATIONS
        )
        searches.append(search)
    best = min(searches, key=lambda search: search.cost)
    values = all_parameters(best.x)
    log_rmse = float(np.sqrt(np.mean(best.fun**2)))
    return {name: values[name] for name in model.parameters}, log_rmse


def _starting_values(m: Array, age_range: float) -> list[Parameters]:
    """Return three starts for the parameters of both models, because a search can end in a local minimum.

    They differ in how fast Siler's juvenile term falls, and in the size and rise of his senescent term.
    """
    lowest, highest = m.min(), m.max()
    shared = {"A": lowest, "B": highest / 2, "a1": highest, "a2": lowest / 2}
    return [
        shared | {"b1": 5 / age_range, "a3": lowest * 0.05, "b3": 2 / age_range},
        shared | {"b1": 20 / age_range, "a3": lowest * 0.001, "b3": 6 / age_range},
        shared | {"b1": 60 / age_range, "a3": lowest * 0.2, "b3": 0.5 / age_range},
    ]
