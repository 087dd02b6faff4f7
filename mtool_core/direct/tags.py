"""Natural and fishing mortality from tag returns. `tag_model` gives the equations, and `tag_checks` the checks.

The standard errors come from the Hessian of the negative log-likelihood. With O the observed and E the expected count
in each cell,

    ĉ = Σ (O − E)² / E / df, where df = the number of counts of returns − the number of parameters

ĉ measures overdispersion. If it is above 1, the intervals are widened by √ĉ, but the standard errors are not.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy
from mtool_core.direct import tag_checks
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate, covariance
from mtool_core.direct.tag_data import Tagging, read_let_go, tags_of
from mtool_core.direct.tag_model import TagModel, at_a_limit
from mtool_core.tables.samples.sample import Sample

POOR_FIT = 2  # the overdispersion, ĉ, above which the fit gets a warning
_OTHER_F = "You can try another assumption about F: it can differ by year, be constant, or be proportional to effort."
_CHOOSE_F = Remedy("choose how F varies (yearly, constant or effort)", "tag_f")


class Extras(NamedTuple):
    """The optional parts of the tag model. Without any, it is the simple model.

    Attributes
    ----------
    m_periods
        The first year of each later period of M.
    use_period
        A year in the period whose M is the main estimate. By default it is the latest period.
    slow_mixing
        Whether fish are caught at another rate in the year of their release.
    let_go, let_go_reporting
        The tags returned from fish that were recaptured and released alive, as (release, year), and their reporting rate.
    shedding
        The known rate (1/yr) at which tags are shed.
    """

    m_periods: Sequence[float] = ()
    use_period: float | None = None
    slow_mixing: bool = False
    let_go: Array | None = None
    let_go_reporting: float | Sequence[float] = 1
    shedding: float = 0


_NO_EXTRAS = Extras()


def tag_returns(
    data: Tagging,
    reporting: float | Sequence[float],
    retention: float = 1,
    model: str = "yearly",
    effort: Sequence[float] = (),
    extras: Extras = _NO_EXTRAS,
) -> Fit:
    """Return M and F (1/yr) by maximum likelihood.

    Parameters
    ----------
    data
        The releases and returns.
    reporting, retention
        λ and φ, each from 0 to 1. λ is one value, or one for each year of returns.
    model
        How F varies between years: "yearly", "constant" or "effort".
    effort
        The effort in each year of returns, if `model` is "effort".
    extras
        The optional parts of the model.

    Examples
    --------
    The returns halve each year, so Z = ln 2. Half of the deaths are returned, so M = F = 0.347.

    >>> data = Tagging(np.array([2020.0, 2021, 2022]), np.array([0.0]), np.array([800.0]), np.array([[200.0, 100, 50]]))
    >>> fit = tag_returns(data, reporting=1, model="constant")
    >>> round(fit["m"].value, 3), round(fit["f"].value, 3)
    (0.347, 0.347)
    """
    tag_model = _model(data, reporting, retention, _design(model, len(data.years), effort), extras)
    _require_enough(tag_model)
    best = tag_model.minimum()
    _require_within_limits(tag_model, best, model)
    covariances = _covariance_at_minimum(tag_model.nll, best)

    fitted = tag_model.expected(best)
    residuals = (tag_model.observed - fitted) / np.sqrt(fitted)
    statistics = {
        "df": tag_model.df,
        "aic": tag_model.aic(best),
        "log_likelihood": tag_model.log_likelihood(best),
    }
    if tag_model.df == 0:
        text = "The model estimates as many rates as there are counts of returns, so mtool cannot check how well it fits."
        widen, warnings = 1.0, [Notice("fit", "tag_table", text)]
    else:
        statistics["c_hat"] = float(residuals @ residuals / tag_model.df)
        widen, warnings = _overdispersion(statistics["c_hat"])
    if extras.slow_mixing:
        statistics |= {"kappa": float(best[-1]), "kappa_se": float(np.sqrt(covariances[-1, -1]))}
        text = (
            "The model allows for slow mixing of the tagged fish. It estimates that, in the year of their release, "
            f"their F was {best[-1]:.3g} times the F of other fish."
        )
        warnings.append(Notice.note("fit", "slow_mixing", text))

    m_rates = _natural_rates(tag_model, best, covariances, extras.shedding, widen)
    main = _main_rate(tag_model, m_rates, extras.use_period, warnings)
    checks, on_checks = tag_checks.compare(tag_model, best, statistics.get("c_hat", 1), extras.shedding)
    return_cells = slice(tag_model.return_cell_count)
    diagonal = np.array([0, fitted[return_cells].max()])
    return Fit(
        estimates=[*m_rates, *_fishing_rates(tag_model, best, covariances, model, widen)],
        main=main.id,
        points=(fitted[return_cells], tag_model.observed[return_cells]),
        lines={"Perfect fit": (diagonal, diagonal)},
        warnings=on_checks + warnings,
        statistics=statistics,
        tables={"checks": checks, "residuals": _table_of_residuals(tag_model, fitted, residuals)},
    )


def _model(
    data: Tagging, reporting: float | Sequence[float], retention: float, design: Array, extras: Extras
) -> TagModel:
    years = data.years
    returns = [data.returns]
    seen = [_by_year(reporting, years, "reporting rate") * retention]
    if extras.let_go is not None:
        returns.append(extras.let_go)
        seen.append(
            _by_year(
                extras.let_go_reporting, years, "reporting rate of fish that were recaptured and released"
            )
            * retention
        )
    for year in extras.m_periods:
        if not years[0] < year <= years[-1]:
            raise InputError(
                f"You chose to let M change in {year:g}, but the returns cover {years[0]:g} to {years[-1]:g}. "
                f"Choose a year after {years[0]:g}, and no later than {years[-1]:g}."
            )
    changes = tuple(sorted({int(year - years[0]) for year in extras.m_periods}))
    model = TagModel(data, np.array(returns), np.array(seen), design, changes, extras.slow_mixing)
    if model.refusal():
        raise InputError(model.refusal())
    return model


def _by_year(rate: float | Sequence[float], years: Array, name: str) -> Array:
    rates = np.atleast_1d(np.asarray(rate, float))
    if len(rates) not in (1, len(years)):
        raise InputError(
            f"The {name} has {len(rates)} values. Give one value, or one for each of the {len(years)} years of returns "
            f"({years[0]:g} to {years[-1]:g})."
        )
    return np.broadcast_to(rates, years.shape)


def _require_enough(model: TagModel) -> None:
    if model.df < 0:
        raise InputError(
            "The model has more rates to estimate than there are counts of returns. "
            "Add another release of tags, or assume that F is constant.",
            _CHOOSE_F,
        )
    if not model.returns[0].any():
        raise InputError("No tag was returned, so there is nothing to fit.")
    if not model.returns[-1].any():
        raise InputError(
            "The table of fish that were recaptured and released has no returns. Remove that table."
        )
    if model.returns.sum() > model.seen.max() * model.data.released.sum():
        raise InputError(
            "More tags were returned than is possible: reporting rate × tag retention allows a proportion of at most "
            f"{model.seen.max():g}. Check whether the reporting rate or the tag retention is too low."
        )


def _require_within_limits(model: TagModel, best: Array, f_model: str) -> None:
    at_limit = at_a_limit(best)
    if not at_limit.any():
        return
    names = [f"M from {first:g}" for first, _ in model.periods()] if model.changes else ["M"]
    for symbol in ("F", "G (the rate at which fish are recaptured and released)")[: len(model.returns)]:
        names += [f"{symbol} in {year:g}" for year in model.data.years] if f_model == "yearly" else [symbol]
    names.append("κ (the factor for slow mixing)")
    position = int(at_limit.argmax())
    raise InputError(
        f"The tag model gives no usable estimate: in its best fit, {names[position]} is {round(best[position])}, "
        f"which is not realistic. Check the reporting rate. {_OTHER_F}",
        _CHOOSE_F,
    )


def _covariance_at_minimum(nll: Callable[[Array], float], best: Array) -> Array:
    """Return the covariance matrix. Refuse if one Newton step would still move `best` by over a tenth of an SE."""
    steps = best * 1e-3
    gradient = np.array([nll(best + move) - nll(best - move) for move in np.diag(steps)]) / (2 * steps)
    covariances = covariance(nll, best, steps)
    if covariances is None or gradient @ covariances @ gradient > 0.01:
        raise InputError(
            f"The fit does not converge: these returns cannot separate M from F. {_OTHER_F}", _CHOOSE_F
        )
    return covariances


def _overdispersion(c_hat: float) -> tuple[float, list[Notice]]:
    """Return the factor by which the intervals are widened, and a message if it is above 1."""
    if c_hat <= 1:
        return 1.0, []
    widen = np.sqrt(c_hat)
    message = (
        f"The variance of the tag returns is {c_hat:.2f} times what the model expects (this ratio is called ĉ). "
        f"To allow for this, mtool made the intervals {widen:.2f} times as wide."
    )
    if c_hat > POOR_FIT:
        return widen, [Notice("fit", "tag_table", f"The model fits badly, so M may be biased. {message}")]
    return widen, [Notice.note("fit", "tag_table", message)]


def _natural_rates(
    model: TagModel, best: Array, covariances: Array, shedding: float, widen: float
) -> list[Rate]:
    """Return M in each period, which is the fitted M + s less the known rate of shedding."""
    rates = []
    for position, (first, last) in enumerate(model.periods()):
        if shedding >= best[position]:
            raise InputError(
                f"The rate of tag shedding, {shedding:g} per year, is at least as high as the estimated sum of M and "
                f"shedding ({brief(float(best[position]))}), so M would be zero or negative. "
                "Check the rate of shedding."
            )
        id, name = (f"m_{first:g}", f"M, {first:g} to {last:g}") if model.changes else ("m", "M, all years")
        rates.append(
            Rate.of(
                id,
                name,
                "m",
                best[position] - shedding,
                np.sqrt(covariances[position, position]),
                widen=widen,
            )
        )
    return rates


def _main_rate(model: TagModel, m_rates: list[Rate], year: float | None, warnings: list[Notice]) -> Rate:
    """Return the M of the period that holds this year, or of the latest period. Messages on it are added to `warnings`."""
    years = model.data.years
    if year is not None and year not in years:
        raise InputError(
            f"You chose the period of M that contains the year {year:g}, but there is no such period. "
            f"Choose a year of returns, from {years[0]:g} to {years[-1]:g}."
        )
    main = m_rates[-1 if year is None else model.period_of_year[int(year - years[0])]]
    if len(m_rates) > 1:
        text = (
            f"This model has a separate M for each period. If you update the prior, mtool uses “{main.name}”."
        )
        warnings.append(
            Notice.note(
                "fit",
                "use_period",
                text,
                Remedy("choose another period by one of its years", "use_period"),
            )
        )
    if main.low == 0:
        text = "The 95% interval of M includes 0, so these tag returns give only an upper limit for M."
        warnings.append(Notice("fit", "tag_table", text))
    return main


def _fishing_rates(
    model: TagModel, best: Array, covariances: Array, f_model: str, widen: float
) -> list[Rate]:
    """Return F, and then G if there are fish that were recaptured and released."""
    rates = []
    for symbol, positions in zip(
        "fg", model.split(np.arange(len(best), dtype=float)).fishing.astype(int), strict=False
    ):
        values = model.design @ best[positions]
        se = np.sqrt(np.diag(model.design @ covariances[np.ix_(positions, positions)] @ model.design.T))
        name = "F" if symbol == "f" else "G (recaptured and released)"
        if f_model == "constant":
            rates.append(Rate.of(symbol, f"{name}, all years", symbol, values[0], se[0], widen=widen))
            continue
        for column, year in enumerate(model.data.years):
            rates.append(
                Rate.of(
                    f"{symbol}_{year:g}",
                    f"{name} in {year:g}",
                    symbol,
                    values[column],
                    se[column],
                    widen=widen,
                )
            )
    return rates


def _table_of_residuals(model: TagModel, fitted: Array, residuals: Array) -> list[dict[str, Any]]:
    data = model.data
    rows = []
    for cell, (table, release, column) in enumerate(
        np.argwhere(np.broadcast_to(model.at_large, model.returns.shape))
    ):
        fish = {"fish": ("kept", "let go")[table]} if len(model.returns) > 1 else {}
        rows.append(
            fish
            | {
                "released_in": int(data.years[0] + data.start[release]),
                "returned_in": int(data.years[column]),
                "observed": int(model.returns[table, release, column]),
                "expected": float(fitted[cell]),
                "residual": float(residuals[cell]),
            }
        )
    return rows


def _design(model: str, years: int, effort: Sequence[float]) -> Array:
    """Return the matrix that turns the parameters of fishing into F by year."""
    if model == "yearly":
        return np.eye(years)
    if model != "effort":
        return np.ones((years, 1))
    if len(effort) != years:
        raise InputError(
            f"The model needs the effort in each of the {years} years of returns, but has {len(effort)} values.",
            Remedy("give the effort", "tag_effort"),
        )
    return np.array(effort)[:, None] / np.mean(effort)


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of releases and returns."""
    data, notes = tags_of(sample)
    if choices.reporting is None:
        raise InputError(
            "The model needs the reporting rate. Without it, M cannot be separated from F.",
            Remedy("give the reporting rate", "reporting"),
        )
    extras = Extras(choices.m_periods, choices.use_period, choices.slow_mixing, shedding=choices.shedding)
    if choices.let_go:
        if choices.let_go_reporting is None:
            raise InputError(
                "The tags of fish that were recaptured and released alive need their own reporting rate. "
                "That rate is often lower than the rate for fish that were kept.",
                Remedy("give that reporting rate", "let_go_reporting"),
            )
        let_go, more_notes = read_let_go(choices.let_go, data)
        extras = extras._replace(let_go=let_go, let_go_reporting=choices.let_go_reporting)
        notes = [*notes, *more_notes]
    elif choices.let_go_reporting is not None:
        raise InputError(
            "You gave a reporting rate for fish that were recaptured and released, but no table of their returns.",
            Remedy("give that table", "let_go"),
        )
    fit = tag_returns(data, choices.reporting, choices.retention, choices.tag_f, choices.tag_effort, extras)
    return fit.with_notes("tag_table", notes)
