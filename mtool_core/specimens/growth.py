"""Fit the von Bertalanffy growth curve to aged fish, by least squares.

Model
-----
    L(a) = linf·(1 − exp(−k·(a − t0)))

L is the mean length (cm) at age a (yr), linf the asymptotic length (cm), k the growth coefficient (1/yr),
and t0 the age at which the curve has length 0 (yr). If the user fixes t0, only linf and k are estimated.

Objective
---------
Fish i has age a_i and length l_i. The fit minimises the residual sum of squares

    RSS = Σ_i (y_i − f(a_i))²

By default y_i = l_i and f(a) = L(a), which assumes the same variance of length at every age.
With the log option, y_i = ln l_i and f(a) = ln L(a), which assumes the same CV at every age.
L(a) is then the geometric mean length. It is not corrected to the arithmetic mean.

Classes and weights
-------------------
Fish of exactly the same age form a class. Ages are not rounded. Class j has age a_j, holds n_j fish,
and ȳ_j is the mean of their y. The search minimises

    Σ_j n_j·(ȳ_j − f(a_j))²

This differs from RSS only by the scatter within the classes, which does not depend on the parameters.
The estimates are therefore those of a fit to the single fish, in which every fish has the same weight.
The search uses the Levenberg–Marquardt method, and starts from the values of `_starting_values`.

Standard errors
---------------
    covariance = s²·(JᵀJ)⁻¹, with s² = RSS / (n − p)

Here n is the number of fish, and p the number of estimated parameters: 3, or 2 if t0 is fixed.
RSS is that of the single fish. Row j of J is √n_j times the derivatives of f(a_j) at the estimates,
which `_GrowthModel.predict` gives. The standard errors are the square roots of the diagonal.
A fixed t0 has no standard error.

The limits for refusing a fit, and for warning about one, are mtool's own rules.
"""

from dataclasses import dataclass

import numpy as np

from mtool_core.base import regression
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.specimens.classes import Classes, by_value, means
from mtool_core.specimens.record import Relation, TooFewData, warning

FEWEST_FISH = 20
FEWEST_AGES = 4
FIX_T0 = Remedy("hold t0 at 0", "fix_t0", 0)

# Beyond any of these limits, the curve is reported as unreliable.
_HIGHEST_CV_OF_K = 0.3
_HIGHEST_LINF_OVER_LONGEST = 1.3
_LOWEST_T0 = -3  # yr

# These keep the arithmetic safe during the search.
_LARGEST_EXPONENT = 50  # exp() must not overflow at ages far below t0
_SMALLEST_LENGTH = 1e-9  # cm; a length must be positive to have a logarithm
_T0_MARGIN = 0.05  # yr; a fit in logs starts with t0 at least this far below the youngest age
_TOLERANCE = 1e-13  # the search stops at this relative change in the parameters or the objective
_LARGEST_CONDITION_NUMBER = 1e7  # of J; above it, the data cannot separate the parameters


class NoPlateau(InputError):
    """Length keeps rising up to the oldest age."""

    def __init__(self) -> None:
        super().__init__(
            "length does not approach a maximum as age increases, so linf and k cannot both be estimated. "
            "Add older fish if you have them. It may also help to hold t0 constant.",
            FIX_T0,
        )


def fit_growth(age: Array, length: Array, t0: float | None = None, in_logs: bool = False) -> Relation:
    """Fit the von Bertalanffy curve. The module's docstring gives the equations.

    Parameters
    ----------
    age, length
        The age (yr) and length (cm) of each fish, with no missing values.
    t0
        The value (yr) at which to fix t0. With None, t0 is estimated.
    in_logs
        Whether to fit ln length instead of length.

    Returns
    -------
    Relation
        Its values are linf, k, t0, and the correlation between the estimates of linf and k.

    Raises
    ------
    InputError
        If there are too few fish, or if they do not follow a growth curve.

    Examples
    --------
    These fish lie 1 cm above and below the curve with linf 60, k 0.2 and t0 −0.5.

    >>> age = np.repeat(np.arange(1.0, 11), 2)
    >>> length = 60 * (1 - np.exp(-0.2 * (age + 0.5))) + np.tile([1, -1], 10)
    >>> fit = fit_growth(age, length)
    >>> [round(fit.values[name], 3) for name in ("linf", "k", "t0")]
    [60.0, 0.2, -0.5]
    >>> list(fit_growth(age, length, t0=-0.5).se)
    ['linf', 'k']
    """
    y = np.log(length) if in_logs else length
    classes = by_value(age, y)
    _check_sample(age, classes, t0, in_logs)
    model = _GrowthModel(classes.x, t0, in_logs)

    start = _starting_values(by_value(age, length), t0)
    if in_logs and t0 is None:
        start[2] = min(start[2], age.min() - _T0_MARGIN)  # every fish needs a positive predicted length
    estimates = _minimise(model, classes, start)

    predicted, derivatives = model.predict(estimates)
    unscaled_covariance = _unscaled_covariance(np.sqrt(classes.n)[:, None] * derivatives)
    class_of_each_fish = np.searchsorted(classes.x, age)
    residuals = y - predicted[class_of_each_fish]
    degrees_of_freedom = len(age) - len(estimates)
    standard_errors = np.sqrt(np.diag(unscaled_covariance) * (residuals @ residuals) / degrees_of_freedom)
    correlation = unscaled_covariance[0, 1] / np.sqrt(unscaled_covariance[0, 0] * unscaled_covariance[1, 1])

    linf, k, curve_t0 = model.all_parameters(estimates)
    estimated_t0 = curve_t0 if t0 is None else None
    relation = Relation(
        n=len(age),
        method=model.description,
        values={"linf": linf, "k": k, "t0": curve_t0, "correlation": correlation},
        se=dict(zip(model.estimated_names, standard_errors.tolist(), strict=True)),
        means=means(age, length),
        warnings=_warnings(linf, k, estimated_t0, k_se=standard_errors[1], longest=length.max()),
    )
    if relation.inputs.keys() != {"linf", "k", "t0"}:
        raise InputError(
            f"it gives linf {linf:.4g}, k {k:.3g} and t0 {curve_t0:.3g}, which are impossible for a fish.",
            FIX_T0,
        )
    return relation


def _check_sample(age: Array, classes: Classes, t0: float | None, in_logs: bool) -> None:
    if len(age) < FEWEST_FISH or len(classes.x) < FEWEST_AGES:
        raise TooFewData(
            f"it needs at least {FEWEST_FISH} fish and {FEWEST_AGES} different ages, but there are {len(age)} fish "
            f"and {len(classes.x)} ages."
        )
    if in_logs and t0 is not None and t0 >= age.min():
        raise InputError(f"for a fit to ln length, t0 must be below the youngest age, {age.min():g}.")


@dataclass(frozen=True)
class _GrowthModel:
    """The function f at the ages of the classes. Its `estimates` are linf, k and, unless it is fixed, t0."""

    ages: Array
    fixed_t0: float | None
    in_logs: bool

    @property
    def estimated_names(self) -> tuple[str, ...]:
        return ("linf", "k", "t0") if self.fixed_t0 is None else ("linf", "k")

    @property
    def description(self) -> str:
        text = "least squares on ln length" if self.in_logs else "least squares on length"
        if self.fixed_t0 is not None:
            text += f", t0 fixed at {self.fixed_t0:g}"
        return text

    def all_parameters(self, estimates: Array) -> list[float]:
        """Return linf, k and t0."""
        if self.fixed_t0 is None:
            return list(estimates.tolist())
        return [*estimates.tolist(), self.fixed_t0]

    def predict(self, estimates: Array) -> tuple[Array, Array]:
        """Return f for each class, and its derivatives with a column for each estimated parameter.

        With decay = exp(−k·(a − t0)):

            ∂L/∂linf = 1 − decay
            ∂L/∂k    = linf·(a − t0)·decay
            ∂L/∂t0   = −linf·k·decay

        With the log option, each derivative is divided by L.
        """
        linf, k, t0 = self.all_parameters(estimates)
        years_since_t0 = self.ages - t0
        decay = _decay(k, years_since_t0)
        length = linf * (1 - decay)
        derivatives = np.column_stack([1 - decay, linf * years_since_t0 * decay, -linf * k * decay])
        derivatives = derivatives[:, : len(estimates)]
        if not self.in_logs:
            return length, derivatives
        length = np.maximum(length, _SMALLEST_LENGTH)
        return np.log(length), derivatives / length[:, None]


def _decay(k: float, years: Array) -> Array:
    return np.exp(np.minimum(-k * years, _LARGEST_EXPONENT))


def _starting_values(classes: Classes, t0: float | None) -> list[float]:
    """Return linf, k and, unless it is fixed, t0, from the best of 80 trial values of k.

    For a given k the curve is linear in its other parameters, so a linear regression gives them.
    It is fitted to the mean length of each class, with the weights n_j, even with the log option.

        t0 is fixed:      L = linf·(1 − exp(−k·(a − t0)))
        t0 is estimated:  L = linf − B·exp(−k·(a − a1)), and then t0 = a1 + ln(B / linf) / k

    a1 is the youngest age, and B is the growth (cm) that remains at that age.

    The trial values are equally spaced in ln k, from 0.01/T to 100/T. T is the range of the ages (yr),
    extended down to t0 if that is fixed. If the lowest k fits best, the lengths do not level off.
    If the highest k fits best, they do not rise.
    """
    origin = classes.x[0] if t0 is None else t0
    age_range = max(classes.x[-1] - origin, np.ptp(classes.x))
    trial_ks = np.geomspace(0.01, 100, 80) / age_range
    fits = []
    for k in trial_ks:
        decay = _decay(k, classes.x - origin)
        if t0 is None:
            design = np.column_stack([np.ones_like(decay), -decay])
        else:
            design = np.column_stack([1 - decay])
        fits.append(regression.least_squares(design, classes.mean, classes.n))

    best = int(np.argmin([fit.sum_of_squares for fit in fits]))
    coefficients = fits[best].coefficients
    if (coefficients <= 0).any() or best == len(trial_ks) - 1:
        raise InputError("length does not rise with age in these fish. Check the columns of age and length.")
    if best == 0:
        raise NoPlateau
    linf, k = coefficients[0], trial_ks[best]
    if t0 is not None:
        return [linf, k]
    remaining_growth = coefficients[1]
    return [linf, k, origin + np.log(remaining_growth / linf) / k]


def _minimise(model: _GrowthModel, classes: Classes, start: list[float]) -> Array:
    """Return the estimates that minimise Σ n_j·(ȳ_j − f(a_j))²."""
    from scipy.optimize import least_squares

    root_counts = np.sqrt(classes.n)  # the search squares each residual, which makes its weight n_j

    def residuals(estimates: Array) -> Array:
        predicted, _ = model.predict(estimates)
        return root_counts * (predicted - classes.mean)

    def jacobian(estimates: Array) -> Array:
        _, derivatives = model.predict(estimates)
        return root_counts[:, None] * derivatives

    search = least_squares(residuals, start, jacobian, method="lm", xtol=_TOLERANCE, ftol=_TOLERANCE)
    linf, k, _ = model.all_parameters(search.x)
    if not search.success or k <= 0 or linf <= 0:
        raise NoPlateau
    return search.x


def _unscaled_covariance(jacobian: Array) -> Array:
    """Return (JᵀJ)⁻¹. The columns of J are first scaled to length 1, because their units differ."""
    column_norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    if np.linalg.cond(jacobian / column_norms) > _LARGEST_CONDITION_NUMBER:
        raise NoPlateau
    information = (jacobian / column_norms).T @ (jacobian / column_norms)
    return np.linalg.inv(information) / np.outer(column_norms, column_norms)


def _warnings(linf: float, k: float, t0: float | None, k_se: float, longest: float) -> list[Notice]:
    """Return one message with every sign of a poorly determined curve. `t0` is None if the user fixed it."""
    signs = []
    if k_se / k > _HIGHEST_CV_OF_K:
        signs.append(f"k is very uncertain: its CV is {k_se / k:.2f}.")
    if linf > _HIGHEST_LINF_OVER_LONGEST * longest:
        signs.append(
            f"linf ({linf:.4g} cm) is far above the longest fish ({longest:.4g} cm). The sample probably has too few old fish."
        )
    if t0 is not None and t0 < _LOWEST_T0:
        signs.append(
            f"t0 is {t0:.3g} yr, so k is probably too low. "
            "The sample has too few young fish, or only the largest of the young fish were caught."
        )
    if not signs:
        return []
    sentences = ["The growth curve is unreliable.", *signs]
    if t0 is None:
        return [warning(" ".join([*sentences, "Use linf and k from another source if you can."]))]
    sentences.append("The fit may be more stable if t0 is not estimated.")
    return [warning(" ".join(sentences), FIX_T0)]
