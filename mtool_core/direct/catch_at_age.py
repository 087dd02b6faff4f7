"""M inside a catch-at-age model. This is a check on M, and not an assessment.

`age_model.py` gives the model and its objective, equations (1) to (16). This module takes these steps,
which are mtool's own unless a source is named.

The best fit
------------
The search starts from half, once and twice a first guess of M. Each search first holds M, and then
frees it. The fit with the lowest objective is kept.

Reweighting
-----------
Fish that are caught together are alike, so a sample of ages says less than its size suggests. After
Francis (2011), the counts of each table of ages are multiplied once by

(17)  weight = 1 / max(variance over years of the standardised residuals of mean age, 1)

and the model is fitted again. The variance has the divisor n − 1, for n years.
`AgeModel.mean_age_residuals` defines the residuals.

The profile
-----------
M is held at up to 7 values on each side of the best M, and all other parameters are fitted again.

(18)  rise(M) = the lowest objective at M − the objective of the best fit
(19)  root(M) = sign(M − best M) · √(2·rise(M))

The root is nearly a straight line in ln M, so the root is what is interpolated. Then

(20)  ln likelihood(M) = −root(M)² / 2
(21)  the 95% interval ends where the root is ±1.96, which is where the rise is 1.92
(22)  SE = best M / max(slope of the root against ln M at the best M, 0.1)

There is an estimate only if the interval has both ends, and the best M is within `POSSIBLE_M`.
Otherwise the profile is drawn over `PLAUSIBLE_M`, to show why there is none. A point whose fit does not
converge is left out of a profile. With `update_without_estimate`, which older defaults set, `POSSIBLE_M` is
not checked.
"""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.progress import report_progress
from mtool_core.base.remedies import Remedy
from mtool_core.direct.age_model import LOG_M, SOURCES, AgeModel, Optimum
from mtool_core.direct.age_model_data import read_model
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Chart, Fit, Rate
from mtool_core.direct.profile import CUTOFF
from mtool_core.tables.samples.sample import Sample

# Where the profile is drawn when the best fit cannot centre it, in 1/yr.
PLAUSIBLE_M = (0.02, 1.0)
POSSIBLE_M = (0.005, 5.0)  # a best fit outside this range has run away, and is no estimate
POOR_FIT = 1.4  # the root mean square of standardised residuals above which a fit may be called poor
_POOR_FIT_SIGNIFICANCE = 0.01

_EACH_SIDE = 7  # points of the profile
_FEWEST_POINTS = 5
_SHORTEST_REACH, _LONGEST_REACH = 0.1, 1.5  # of the profile on each side, in ln M
_PROFILE_TOLERANCE = 1e-3
_LOWEST_RISE = -0.05  # a point further below the best fit is a second minimum, and not a numerical error

# Progress is counted in fits.
_FITS_BEFORE_PROFILE = 4
_FITS_IN_ALL = _FITS_BEFORE_PROFILE + 2 * _EACH_SIDE + 1


class _Profile(NamedTuple):
    """Values of M in order, with the parts of the objective and their rises as (M, source)."""

    m: Array
    parts: Array
    rises: Array

    @property
    def total_rise(self) -> Array:
        return np.asarray(self.rises.sum(axis=1))

    @property
    def rises_by_source(self) -> dict[str, Array]:
        """The rise of each source that the model has."""
        return {
            source: self.rises[:, column]
            for column, source in enumerate(SOURCES)
            if self.parts[:, column].any()
        }


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of catch and index. `choices` holds the tables of ages and weights."""
    years, model, messages = read_model(sample.numbers, choices)
    fit = catch_at_age(model, years, choices.first_guess, choices.reweight, choices.update_without_estimate)
    return replace(fit, warnings=messages + fit.warnings)


@np.errstate(all="ignore")  # the search tries values that overflow, and rejects them
def catch_at_age(
    model: AgeModel,
    years: Array,
    guess: float = 0.2,
    reweight: bool = True,
    update_without_estimate: bool = False,
) -> Fit:
    """Return M with its likelihood profile, by the steps in the module's docstring.

    Parameters
    ----------
    model
        The data and the fixed settings.
    years
        The year of each catch, for the charts.
    guess
        The first guess of M (1/yr).
    reweight
        Whether to reweight the ages by equation (17).
    update_without_estimate
        Whether a profile that gives no estimate is still kept as a likelihood, in `Fit.withheld`.

    Examples
    --------
    A small simulated stock whose true M is 0.2:

    >>> from mtool_core.direct.simulation import fishery
    >>> model = fishery(np.random.RandomState(1), m=0.2, years=15, classes=8, aged=500)
    >>> m = catch_at_age(model, np.arange(2000.0, 2015)).lead
    >>> m.low < 0.2 < m.high
    True
    """
    model, best, age_weights = best_fit(model, (guess / 2, guess, guess * 2), reweight)
    other_start = replace(model, unfished=not model.unfished).optimum(best.parameters)
    best_m = _m_of(best)

    rate = None
    if POSSIBLE_M[0] < best_m < POSSIBLE_M[1] or update_without_estimate:
        profile = _profile_around(model, best)
        rate = _rate(profile, best_m)
    has_estimate = rate is not None and rate.low is not None and rate.high is not None
    if not has_estimate and not update_without_estimate:
        rate = None
        profile = _plausible_profile(model, best)

    warnings = [] if has_estimate else [_why_no_estimate(best_m)]
    warnings += _poor_fit(model, best.parameters)
    warnings += _little_contrast(model, best.parameters)
    if has_estimate:
        warnings += _driven_by_recruitment(profile)

    lines = {"Total": (profile.m, profile.total_rise)}
    for source, rise in profile.rises_by_source.items():
        lines[source] = (profile.m, rise - rise.min())
    statistics = {"objective": best.objective}
    statistics.update(zip(("weight_of_catch_ages", "weight_of_index_ages"), age_weights, strict=False))
    return Fit(
        estimates=[rate] if rate and has_estimate else [],
        main="catch_at_age",
        points=(profile.m, profile.total_rise),
        lines=lines,
        warnings=warnings,
        statistics=statistics,
        tables={
            "starts": _table_of_starts(model, best, other_start) if has_estimate else [],
            "sources": _table_of_sources(profile, model.parts(best.parameters)),
            "profile": _table_of_profile(profile),
        },
        charts=_charts(model, best.parameters, years),
        withheld=None if has_estimate else rate,
    )


def _m_of(optimum: Optimum) -> float:
    return float(np.exp(optimum.parameters[LOG_M]))


def best_fit(
    model: AgeModel, starts: tuple[float, ...], reweight: bool
) -> tuple[AgeModel, Optimum, list[float]]:
    """Search from each M in `starts`. Return the model as reweighted, its optimum, and each age table's weight."""
    optima = []
    for fits_done, m in enumerate(starts, 1):
        with_m_held = model.optimum(model.start(m), hold_m=True, tolerance=1)
        if with_m_held:
            with_m_free = model.optimum(with_m_held.parameters)
            if with_m_free:
                optima.append(with_m_free)
        report_progress(fits_done / _FITS_IN_ALL)
    best = min(optima, key=lambda optimum: optimum.objective, default=None)

    weights = [1.0] * len(model.counts)
    if best and reweight:
        weights = [_francis_weight(residuals) for residuals in model.mean_age_residuals(best.parameters)]
        model = replace(model, counts=model.counts * np.array(weights)[:, None, None])
        best = model.optimum(best.parameters)
    if not best:
        raise InputError(
            "The model does not converge. Check that the catch, the index and the ages describe one stock."
        )
    refined = model.optimum(best.parameters, tolerance=1e-9)
    return model, refined or best, weights


def _francis_weight(residuals: Array) -> float:
    """Return the weight of one table of ages: equation (17)."""
    residuals = residuals[~np.isnan(residuals)]
    if len(residuals) < 2:
        return 1.0
    return float(1 / max(residuals.var(ddof=1), 1))


def _profile_around(model: AgeModel, best: Optimum) -> _Profile:
    """Return the profile around the best fit: equation (18). It is fitted outwards, one side at a time."""
    covariance_with_m = np.linalg.pinv(best.information, rcond=1e-14)[LOG_M]
    reach = _reach(best.parameters[LOG_M], covariance_with_m[LOG_M] ** 0.5)

    points = {0: best.parameters}  # by the number of steps from the best fit
    for side in (-1, 1):
        # The covariances predict how the other parameters change when ln M does.
        step = side * reach / _EACH_SIDE * covariance_with_m / covariance_with_m[LOG_M]
        for distance in range(1, _EACH_SIDE + 1):
            previous = points[side * (distance - 1)]
            optimum = model.optimum(
                _next_start(model, previous, step), hold_m=True, tolerance=_PROFILE_TOLERANCE
            )
            if not optimum:
                break
            points[side * distance] = optimum.parameters
            step = optimum.parameters - previous
            is_flat_at_half_way = distance == 4 and optimum.objective - best.objective < 1
            if is_flat_at_half_way and reach < _LONGEST_REACH:
                step = 2 * step
            report_progress((_FITS_BEFORE_PROFILE + len(points)) / _FITS_IN_ALL)

    m, parts = _in_order(model, points)
    profile = _Profile(m, parts, parts - model.parts(best.parameters))
    if profile.total_rise.min() < _LOWEST_RISE:
        raise InputError(
            "The likelihood profile has more than one minimum, so the model has no single best M. "
            "Check that the catch, the index and the ages describe one stock."
        )
    return profile


def _reach(log_m: float, se: float) -> float:
    """Return how far the profile goes on each side, in ln M: about four standard errors of ln M."""
    reach = float(np.clip(4 * se, _SHORTEST_REACH, _LONGEST_REACH))
    if se > 0.5:  # the optimum may have run far off, so cover the usual values of M too
        nearest_usual_m = np.clip(np.exp(log_m), 0.05, 1)
        reach = max(reach, abs(log_m - np.log(nearest_usual_m)) + 1)
    return reach


def _next_start(model: AgeModel, previous: Array, step: Array) -> Array:
    """Move only M by the step, or move every parameter. Return the one that fits better."""
    only_m_moved = previous.copy()
    only_m_moved[LOG_M] += step[LOG_M]

    def objective(parameters: Array) -> float:
        return float(np.nan_to_num(model.parts(parameters).sum(), nan=np.inf))

    return min(only_m_moved, previous + step, key=objective)


def _plausible_profile(model: AgeModel, best: Optimum) -> _Profile:
    """Return the profile over `PLAUSIBLE_M`. It starts afresh in the middle, and is fitted outwards."""
    grid = np.geomspace(*PLAUSIBLE_M, 2 * _EACH_SIDE + 1)
    upwards, downwards = range(_EACH_SIDE, len(grid)), range(_EACH_SIDE - 1, -1, -1)
    points: dict[int, Array] = {}
    for position in [*upwards, *downwards]:
        starts = [model.start(grid[position])]
        neighbour = points.get(position - 1, points.get(position + 1))
        if neighbour is not None:
            starts.insert(0, np.append(np.log(grid[position]), neighbour[LOG_M + 1 :]))
        for start in starts:
            optimum = model.optimum(start, hold_m=True, tolerance=_PROFILE_TOLERANCE)
            if optimum:
                points[position] = optimum.parameters
                break
        report_progress((_FITS_BEFORE_PROFILE + len(points)) / _FITS_IN_ALL)

    m, parts = _in_order(model, points)
    lowest = min([model.parts(best.parameters), *parts], key=np.sum)
    return _Profile(m, parts, parts - lowest)


def _in_order(model: AgeModel, points: dict[int, Array]) -> tuple[Array, Array]:
    """Return M at each point of a profile, and the parts of the objective there."""
    if len(points) < _FEWEST_POINTS:
        raise InputError(
            "The model does not converge when M is fixed at other values, so mtool cannot calculate "
            "a likelihood profile."
        )
    ordered = [points[position] for position in sorted(points)]
    m = np.exp([parameters[LOG_M] for parameters in ordered])
    return m, np.array([model.parts(parameters) for parameters in ordered])


def _rate(profile: _Profile, best_m: float) -> Rate:
    """Return M with its interval and likelihood: equations (19) to (22)."""
    from scipy.interpolate import PchipInterpolator

    roots = np.sign(profile.m - best_m) * np.sqrt(2 * np.maximum(profile.total_rise, 0))  # (19)
    root_curve = PchipInterpolator(np.log(profile.m), roots)  # unlike a spline, it cannot overshoot

    critical_root = (2 * CUTOFF) ** 0.5  # (21)
    lower_ends = np.exp(root_curve.solve(-critical_root, extrapolate=False))
    upper_ends = np.exp(root_curve.solve(critical_root, extrapolate=False))
    slope = float(root_curve(np.log(best_m), nu=1))
    se = best_m / max(slope, 0.1)  # (22)
    return Rate(
        id="catch_at_age",
        name="M from the data alone",
        quantity="m",
        value=best_m,
        se=se,
        low=float(lower_ends.min()) if len(lower_ends) else None,
        high=float(upper_ends.max()) if len(upper_ends) else None,
        scale=se,
        log_likelihood=partial(_log_likelihood, root_curve),
    )


def _log_likelihood(root_curve: Any, m: Array) -> Array:
    """Return equation (20). Beyond the ends of the profile, the root goes on as a straight line."""
    log_m = np.log(np.maximum(m, 1e-300))
    inside = np.clip(log_m, root_curve.x[0], root_curve.x[-1])
    slope = np.maximum(root_curve(inside, nu=1), 0)
    root = root_curve(inside) + slope * (log_m - inside)
    return np.asarray(-(root**2) / 2)


def _why_no_estimate(best_m: float) -> Notice:
    if best_m <= POSSIBLE_M[0]:
        cause = "the fit keeps improving as M falls to 0"
    elif best_m >= POSSIBLE_M[1]:
        cause = "the fit keeps improving as M rises"
    else:
        cause = "very different values of M fit them almost equally well, so the 95% interval has no lower or no upper limit"
    return Notice(
        "fit",
        "fishery_table",
        f"These data give no estimate of M: {cause}. Check the data, or estimate M with another method.",
    )


def _poor_fit(model: AgeModel, parameters: Array) -> list[Notice]:
    """Return a warning for each source of data whose residuals are clearly larger than its SD allows."""
    from scipy.special import chdtrc

    catch, index = np.exp(model.state(parameters[None]).logs[0]).reshape(2, -1)
    sources = [
        ("the index", "index_sd", np.log(model.index / index) / model.index_sd),
        ("the catch", "catch_sd", np.log(model.catch / catch) / model.catch_sd),
    ]
    for name, residuals in zip(("catch", "index"), model.mean_age_residuals(parameters), strict=False):
        sources.append((f"the mean ages of the {name}", f"{name}_ages", residuals))

    warnings = []
    for name, field, residuals in sources:
        squares = residuals[~np.isnan(residuals)] ** 2
        if not len(squares):
            continue
        root_mean_square = float(np.sqrt(squares.mean()))
        p_value = chdtrc(len(squares), squares.sum())  # of a chi-squared test
        if root_mean_square > POOR_FIT and p_value < _POOR_FIT_SIGNIFICANCE:
            text = (
                f"The model fits {name} badly: "
                f"the residuals are {root_mean_square:.1f} times as large as the assumed SD. "
                "So M may be far from the truth, and its interval is too narrow. "
                "Check the residuals for a trend before you use this M."
            )
            warnings.append(Notice("fit", field, text))
    return warnings


def _little_contrast(model: AgeModel, parameters: Array) -> list[Notice]:
    f = np.exp(parameters[model.log_f])
    if f.max() < 2 * f.min():
        text = (
            "The highest F is less than twice the lowest F. "
            "With so little change in F, the model cannot separate M from F well, and M tends to be too high."
        )
        return [Notice("fit", "fishery_table", text)]
    return []


def _driven_by_recruitment(profile: _Profile) -> list[Notice]:
    ends = [0, -1]
    recruitment_rise = profile.rises[ends, SOURCES.index("Recruitment")].sum()
    if recruitment_rise > profile.total_rise[ends].sum() / 2:
        text = (
            "This estimate of M depends more on the assumed SD of recruitment than on the data. "
            "Check whether M changes with another SD."
        )
        return [Notice("fit", "fishery_table", text, Remedy("try another SD", "recruitment_sd"))]
    return []


def _table_of_starts(model: AgeModel, best: Optimum, other_start: Optimum | None) -> list[dict[str, Any]]:
    """Return M from a fished and from an unfished start. The start that the user chose is first."""
    rows = []
    for unfished, optimum in [(model.unfished, best), (not model.unfished, other_start)]:
        if optimum:
            start = "Unfished" if unfished else "Fished"
            rows.append({"start": start, "m": _m_of(optimum), "objective": optimum.objective})
    return rows


def _table_of_sources(profile: _Profile, best_parts: Array) -> list[dict[str, Any]]:
    return [
        {
            "source": source,
            "objective": float(best_parts[SOURCES.index(source)]),
            "lowest_at_m": float(profile.m[np.argmin(rise)]),
        }
        for source, rise in profile.rises_by_source.items()
    ]


def _table_of_profile(profile: _Profile) -> list[dict[str, Any]]:
    columns = {"m": profile.m, "nll": profile.total_rise} | profile.rises_by_source
    rows = []
    for row in range(len(profile.m)):
        rows.append({name: float(values[row]) for name, values in columns.items()})
    return rows


def _charts(model: AgeModel, parameters: Array, years: Array) -> dict[str, Chart]:
    state = model.state(parameters[None])
    catch, index = np.exp(state.logs[0]).reshape(2, -1)
    charts = {
        "Index": Chart(
            (years, model.index), {"Fitted": (years, index)}, ("Year", "Index (unit of the data)")
        ),
        "Catch": Chart(
            (years, model.catch), {"Fitted": (years, catch)}, ("Year", "Catch (unit of the data)")
        ),
        "Fishing mortality": Chart(
            None, {"F": (years, np.exp(parameters[model.log_f]))}, ("Year", "F when fully selected (1/yr)")
        ),
    }
    residuals = {"Index": np.log(model.index / index) / model.index_sd}
    mean_age_residuals = model.mean_age_residuals(parameters)
    for table, counts in enumerate(model.counts):
        name = ("catch", "index")[table]
        observed = counts.sum(axis=0) / counts.sum()
        fitted = counts.sum(axis=1) @ state.shares[0, table] / counts.sum()
        charts[f"Ages of the {name}"] = Chart(
            (model.ages, observed), {"Fitted": (model.ages, fitted)}, ("Age (yr)", "Share, over all years")
        )
        residuals[f"Mean age of the {name}"] = mean_age_residuals[table]

    lines = {}
    for name, values in residuals.items():
        has_data = ~np.isnan(values)
        lines[name] = (years[has_data], values[has_data])
    charts["Residuals"] = Chart(None, lines, ("Year", "Residual (SDs)"))
    return charts
