"""M inside a catch-at-age model: a check on M, and no assessment."""

from dataclasses import replace
from functools import partial
from typing import Any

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
_EACH_SIDE = 7  # points of the profile
_STEPS = 5 + 2 * _EACH_SIDE  # fits in all


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    years, model, messages = read_model(sample.numbers, choices)
    fit = catch_at_age(model, years, choices.first_guess, choices.reweight, choices.update_without_estimate)
    return replace(fit, warnings=messages + fit.warnings)


def best_fit(
    model: AgeModel, starts: tuple[float, ...], reweight: bool
) -> tuple[AgeModel, Optimum, list[float]]:
    """The model as weighted, its optimum, and the factor on each table's sample sizes."""
    found: list[Optimum] = []
    for done, m in enumerate(starts, 1):
        held = model.optimum(model.start(m), hold_m=True, tolerance=1)
        found += filter(None, [held and model.optimum(held.parameters)])
        report_progress(done / _STEPS)
    best, factors = min(found, key=lambda one: one.objective, default=None), [1.0] * len(model.counts)
    if best and reweight:  # after Francis (2011)
        residuals = [row[~np.isnan(row)] for row in model.mean_age_residuals(best.parameters)]
        factors = [float(1 / max(row.var(ddof=1), 1)) if len(row) > 1 else 1.0 for row in residuals]
        model = replace(model, counts=model.counts * np.array(factors)[:, None, None])
        best = model.optimum(best.parameters)
    if not best:
        raise InputError(
            "The model does not converge. Check that the catch, the index and the ages describe one stock."
        )
    return model, model.optimum(best.parameters, tolerance=1e-9) or best, factors


def _profile(model: AgeModel, best: Optimum) -> tuple[Array, Array]:
    """M in order, and the objective's parts at each. Each fit starts from its neighbours', working outwards."""
    covariance = np.linalg.pinv(best.information, rcond=1e-14)[LOG_M]
    centre, se = best.parameters[LOG_M], covariance[LOG_M] ** 0.5
    reach, points = float(np.clip(4 * se, 0.1, 1.5)), {0: best.parameters}
    if se > 0.5:  # the optimum may have run far off, so cover the values that are plausible too
        reach = max(reach, abs(centre - np.log(np.clip(np.exp(centre), 0.05, 1))) + 1)
    for side in (-1, 1):
        move = side * reach / _EACH_SIDE * covariance / covariance[LOG_M]
        for at in range(side, side * (_EACH_SIDE + 1), side):
            last, near = points[at - side], points[at - side].copy()
            near[LOG_M] += move[LOG_M]
            guess = min(
                (near, last + move), key=lambda one: np.nan_to_num(model.parts(one).sum(), nan=np.inf)
            )
            if not (found := model.optimum(guess, hold_m=True, tolerance=1e-3)):
                break
            points[at], move = found.parameters, found.parameters - last
            if abs(at) == 4 and reach < 1.5 and found.objective - best.objective < 1:  # this side is flatter
                move = 2 * move
            report_progress((4 + len(points)) / _STEPS)
    return _tabulated(model, [points[at] for at in sorted(points)])


def _plausible_profile(model: AgeModel) -> tuple[Array, Array]:
    """As `_profile`, but over `PLAUSIBLE_M`. It starts afresh in the middle, and works outwards."""
    grid = np.geomspace(*PLAUSIBLE_M, 2 * _EACH_SIDE + 1)
    points: dict[int, Array] = {}
    for at in [*range(_EACH_SIDE, len(grid)), *range(_EACH_SIDE - 1, -1, -1)]:
        starts = [model.start(grid[at])]
        if (neighbour := points.get(at - 1, points.get(at + 1))) is not None:
            starts.insert(0, np.append(np.log(grid[at]), neighbour[LOG_M + 1 :]))
        for start in starts:
            if found := model.optimum(start, hold_m=True, tolerance=1e-3):
                points[at] = found.parameters
                break
        report_progress((4 + len(points)) / _STEPS)
    return _tabulated(model, [points[at] for at in sorted(points)])


def _tabulated(model: AgeModel, ordered: list[Array]) -> tuple[Array, Array]:
    if len(ordered) < 5:
        raise InputError("The model does not converge at other values of M, so it has no profile.")
    return np.exp([one[LOG_M] for one in ordered]), np.array([model.parts(one) for one in ordered])


def _from_root(curve: Any, m: Array) -> Array:
    """The log-likelihood from the signed root of the profile, which goes on straight beyond its ends."""
    logs = np.log(np.maximum(m, 1e-300))
    inside = np.clip(logs, curve.x[0], curve.x[-1])
    return np.asarray(-((curve(inside) + np.maximum(curve(inside, 1), 0) * (logs - inside)) ** 2) / 2)


def _rate(m: Array, rise: Array, best: float) -> Rate:
    from scipy.interpolate import PchipInterpolator

    # The signed root of the rise is nearly straight in ln M, and this interpolation cannot overshoot.
    x, root = np.log(m), np.sign(m - best) * np.sqrt(2 * np.maximum(rise, 0))
    curve = PchipInterpolator(x, root)
    ends = [np.exp(curve.solve(side * (2 * CUTOFF) ** 0.5, extrapolate=False)) for side in (-1, 1)]
    low, high = float(ends[0].min()) if len(ends[0]) else None, float(ends[1].max()) if len(ends[1]) else None
    se = best / max(float(curve(np.log(best), 1)), 0.1)

    log_likelihood = partial(_from_root, curve)
    return Rate("catch_at_age", "M from the data alone", "m", best, se, low, high, se, None, log_likelihood)


@np.errstate(all="ignore")  # the search tries values that overflow, and rejects them
def catch_at_age(
    model: AgeModel,
    years: Array,
    guess: float = 0.2,
    reweight: bool = True,
    update_without_estimate: bool = False,
) -> Fit:
    """M with its profile. There is an estimate only if the profile rises by 1.92 on both sides of a possible M.

    With `update_without_estimate`, a profile that gives none is still kept as a likelihood, in `Fit.withheld`.
    """
    model, best, factors = best_fit(model, (guess / 2, guess, guess * 2), reweight)
    other = replace(model, unfished=not model.unfished).optimum(best.parameters)
    best_m, rate = float(np.exp(best.parameters[LOG_M])), None
    if POSSIBLE_M[0] < best_m < POSSIBLE_M[1] or update_without_estimate:
        m, parts = _profile(model, best)
        rises = parts - model.parts(best.parameters)
        if rises.sum(axis=1).min() < -0.05:
            raise InputError("The profile has more than one minimum, so the model has no single best M.")
        rate = _rate(m, rises.sum(axis=1), best_m)
    bounded = rate is not None and rate.low is not None and rate.high is not None
    if not bounded and not update_without_estimate:
        rate = None
        m, parts = _plausible_profile(model)
        rises = parts - min([model.parts(best.parameters), *parts], key=np.sum)
    total = rises.sum(axis=1)

    warnings = [] if bounded else [_why_no_estimate(best_m)]
    warnings += _poor_fit(model, best.parameters)
    f = np.exp(best.parameters[model.log_f])
    if f.max() < 2 * f.min():
        text = "F varies less than twofold. The model then cannot separate M from F well, and M tends to be too high."
        warnings.append(Notice("fit", "fishery_table", text))
    if bounded and rises[[0, -1], SOURCES.index("Recruitment")].sum() > total[[0, -1]].sum() / 2:
        text = (
            "This estimate depends more on the assumed SD of recruitment than on the data: "
            "that assumption causes over half of the change in likelihood between values of M."
        )
        warnings.append(Notice("fit", "fishery_table", text, Remedy("try another SD", "recruitment_sd")))

    sources = {name: rises[:, at] for at, name in enumerate(SOURCES) if parts[:, at].any()}
    starts = {model.unfished: best, not model.unfished: other}
    tables: dict[str, list[dict[str, Any]]] = {
        "starts": [
            {
                "start": "Unfished" if unfished else "Fished",
                "m": float(np.exp(one.parameters[LOG_M])),
                "objective": one.objective,
            }
            for unfished, one in starts.items()
            if one and bounded
        ],
        "sources": [
            {
                "source": name,
                "objective": float(model.parts(best.parameters)[SOURCES.index(name)]),
                "lowest_at_m": float(m[np.argmin(rise)]),
            }
            for name, rise in sources.items()
        ],
        "profile": [
            {"m": float(m[at]), "nll": float(total[at])}
            | {name: float(rise[at]) for name, rise in sources.items()}
            for at in range(len(m))
        ],
    }
    weights = dict(zip(("weight_of_catch_ages", "weight_of_index_ages"), factors, strict=False))
    return Fit(
        [rate] if rate and bounded else [],
        "catch_at_age",
        (m, total),
        {"Total": (m, total)} | {name: (m, rise - rise.min()) for name, rise in sources.items()},
        warnings,
        {"objective": best.objective} | weights,
        tables,
        charts=_charts(model, best.parameters, years),
        withheld=None if bounded else rate,
    )


def _why_no_estimate(best_m: float) -> Notice:
    if best_m <= POSSIBLE_M[0]:
        cause = "the fit keeps improving as M falls to 0"
    elif best_m >= POSSIBLE_M[1]:
        cause = "the fit keeps improving as M rises"
    else:
        cause = "the profile does not rise by 1.92 on both sides of the best fit"
    return Notice("fit", "fishery_table", f"These data give no estimate of M: {cause}.")


def _poor_fit(model: AgeModel, parameters: Array) -> list[Notice]:
    """A warning for each source of data whose residuals are clearly larger than its SD allows."""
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
        size = float(np.sqrt(squares.mean()))
        if size > POOR_FIT and chdtrc(len(squares), squares.sum()) < 0.01:
            text = (
                f"The model fits {name} badly: the residuals are {size:.1f} times as large as the assumed SD. "
                "So M may be far from the truth, and its interval is too narrow. "
                "Check the residuals for a trend before you use this M."
            )
            warnings.append(Notice("fit", field, text))
    return warnings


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
    for name, counts, shares, misses in zip(
        ("catch", "index"), model.counts, state.shares[0], model.mean_age_residuals(parameters), strict=False
    ):
        expected = {"Fitted": (model.ages, counts.sum(axis=1) @ shares / counts.sum())}
        charts[f"Ages of the {name}"] = Chart(
            (model.ages, counts.sum(axis=0) / counts.sum()), expected, ("Age (yr)", "Share, over all years")
        )
        residuals[f"Mean age of the {name}"] = misses
    lines = {name: (years[~np.isnan(y)], y[~np.isnan(y)]) for name, y in residuals.items()}
    return charts | {"Residuals": Chart(None, lines, ("Year", "Residual (SDs)"))}
