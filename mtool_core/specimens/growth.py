"""The von Bertalanffy curve by least squares."""

import numpy as np

from mtool_core.base import regression
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.specimens.classes import Classes, by_value, means
from mtool_core.specimens.record import Relation, TooFewData, warning

FEWEST_FISH, FEWEST_AGES = 20, 4
FIX_T0 = Remedy("hold t0 at 0", "fix_t0", 0)


class NoPlateau(InputError):
    """Length keeps rising up to the oldest age."""

    def __init__(self) -> None:
        super().__init__(
            "length does not level off with age, so linf and k cannot both be estimated.", FIX_T0
        )


def fit_growth(age: Array, length: Array, t0: float | None = None, in_logs: bool = False) -> Relation:
    from scipy.optimize import least_squares

    y = np.log(length) if in_logs else length
    classes = by_value(age, y)
    if len(age) < FEWEST_FISH or len(classes.x) < FEWEST_AGES:
        raise TooFewData(
            f"it needs {FEWEST_FISH} fish and {FEWEST_AGES} different ages, but there are {len(age)} fish "
            f"and {len(classes.x)} ages."
        )
    if in_logs and t0 is not None and t0 >= age.min():
        raise InputError(f"for a fit to ln length, t0 must be below the youngest age, {age.min():g}.")
    fixed = [] if t0 is None else [t0]
    free, weights = 3 - len(fixed), np.sqrt(classes.n)

    def curve(parameters: Array) -> tuple[Array, Array]:
        """Each class's prediction, and its slope in each parameter."""
        linf, k, start = np.append(parameters, fixed)
        since = classes.x - start
        short = np.exp(np.minimum(-k * since, 50))
        mean = linf * (1 - short)
        slopes = np.column_stack([1 - short, linf * since * short, -linf * k * short])[:, :free]
        if in_logs:
            mean = np.maximum(mean, 1e-9)
            return np.log(mean), slopes / mean[:, None]
        return mean, slopes

    start = _start(by_value(age, length), t0)
    if in_logs and t0 is None:
        start[2] = min(start[2], age.min() - 0.05)
    found = least_squares(
        lambda p: weights * (curve(p)[0] - classes.mean),
        start,
        lambda p: weights[:, None] * curve(p)[1],
        method="lm",
        xtol=1e-13,
        ftol=1e-13,
    )
    linf, k, at_zero = found.x.tolist() + fixed
    predicted, slopes = curve(found.x)
    jacobian = weights[:, None] * slopes
    sizes = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    if not found.success or k <= 0 or linf <= 0 or np.linalg.cond(jacobian / sizes) > 1e7:
        raise NoPlateau
    residuals = y - predicted[np.searchsorted(classes.x, age)]
    unscaled = np.linalg.inv((jacobian / sizes).T @ (jacobian / sizes)) / np.outer(sizes, sizes)
    se = np.sqrt(np.diag(unscaled) * (residuals @ residuals) / (len(age) - free))
    correlation = unscaled[0, 1] / np.sqrt(unscaled[0, 0] * unscaled[1, 1])
    method = f"least squares on {'ln length' if in_logs else 'length'}" + (
        "" if t0 is None else f", t0 fixed at {t0:g}"
    )
    relation = Relation(
        n=len(age),
        method=method,
        values={"linf": linf, "k": k, "t0": at_zero, "correlation": correlation},
        se=dict(zip(("linf", "k", "t0"), se.tolist(), strict=False)),
        means=means(age, length),
        warnings=_warnings(linf, k, at_zero if t0 is None else None, se[1], length.max()),
    )
    if len(relation.inputs) < 3:
        raise InputError(
            f"it gives linf {linf:.4g}, k {k:.3g} and t0 {at_zero:.3g}, which are impossible for a fish.",
            FIX_T0,
        )
    return relation


def _start(classes: Classes, t0: float | None) -> list[float]:
    """The best of a grid over k, at each of which the curve is linear in its other parameters."""
    first = classes.x[0] if t0 is None else t0
    rates = np.geomspace(0.01, 100, 80) / max(classes.x[-1] - first, np.ptp(classes.x))
    fits = []
    for k in rates:
        short = np.exp(np.minimum(-k * (classes.x - first), 50))
        design = np.column_stack([np.ones_like(short), -short] if t0 is None else [1 - short])
        fit = regression.least_squares(design, classes.mean, classes.n)
        fits.append((fit.sum_of_squares, fit.coefficients))
    best = int(np.argmin([misfit for misfit, _ in fits]))
    coefficients = fits[best][1]
    if (coefficients <= 0).any() or best == len(rates) - 1:
        raise InputError("length does not rise with age in these fish.")
    if best == 0:
        raise NoPlateau
    linf, k = coefficients[0], rates[best]
    return [linf, k] if t0 is not None else [linf, k, first + np.log(coefficients[1] / linf) / k]


def _warnings(linf: float, k: float, t0: float | None, k_se: float, longest: float) -> list[Notice]:
    """One message with every sign of a poorly determined curve. `t0` is None if the user fixed it."""
    signs = []
    if k_se / k > 0.3:
        signs.append(f"k is poorly known: its CV is {k_se / k:.2f}.")
    if linf > 1.3 * longest:
        signs.append(
            f"linf ({linf:.4g} cm) is far above the longest fish ({longest:.4g} cm), so there are too few old fish."
        )
    if t0 is not None and t0 < -3:
        signs.append(
            f"t0 is {t0:.3g} yr, so k is probably too low. There are too few young fish, or only the largest were caught."
        )
    if not signs:
        return []
    return [warning(" ".join(["The growth curve is unreliable.", *signs]), *([] if t0 is None else [FIX_T0]))]
