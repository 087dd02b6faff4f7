"""From direct estimates to likelihoods for M, and from the prior to the posterior."""

from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.errors import InputError, join
from mtool_core.base.normal import ndtr, ndtri
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy, only_rows
from mtool_core.direct.choices import CATCH_ESTIMATORS, METHODS, DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.direct.records import RECORDS
from mtool_core.priors.distributions import Mixture, Tabulated
from mtool_core.priors.prior import Prior

STATE_F = (Remedy("give F", "known_f"), Remedy("say that the stock is unfished", "unfished", True))


@dataclass(frozen=True)
class DirectEstimate:
    """What one method says about M. `fitted` is its own estimate, which may be of Z; `rate` is of M."""

    method: str
    fitted: Rate
    rate: Rate
    warnings: list[Notice] = field(repr=False)
    model_error: float = (
        0  # a CV of `fitted`. It is in the interval of `rate`, whose `se` is from sampling alone
    )

    def log_likelihood(self, m: Array) -> Array:
        rate = self.rate
        if rate.log_likelihood:
            return rate.log_likelihood(m)
        squared = ((m - rate.value) / rate.scale) ** 2
        return -(rate.df + 1) / 2 * np.log1p(squared / rate.df) if rate.df else -squared / 2

    def to_dict(self) -> dict[str, Any]:
        return self.rate.to_dict() | {"model_error": self.model_error, "total_se": self.rate.scale}

    def with_model_error(self, cv: float) -> "DirectEstimate":
        """The method measures the true rate times a lognormal error, so its likelihood is smoothed in ln rate."""
        from scipy.special import logsumexp

        rate, fitted = self.rate, max(self.fitted.value, self.rate.scale)
        if not cv or np.isnan(rate.scale):
            return self
        f, sd = self.fitted.value - rate.value, max(float(np.log1p(cv**2) ** 0.5), 0.01)
        scale = float(np.hypot(rate.scale, cv * self.fitted.value))
        near = self.fitted.value + rate.scale * np.linspace(-8, 8, 321)
        seen = np.union1d(
            np.log(fitted) + np.arange(-10 - 5 * sd, 10 + 5 * sd, sd / 3), np.log(near[near > fitted * 1e-4])
        )
        weights = self.log_likelihood(np.exp(seen) - f) + np.log(np.gradient(seen))
        true = np.log(fitted) + np.union1d(
            np.linspace(-10, 10, 201), np.linspace(-8, 8, 401) * min(scale / fitted, 1)
        )
        logs = logsumexp(weights - ((true[:, None] - seen) / sd) ** 2 / 2, axis=1)
        logs -= logs.max()

        log_likelihood = partial(_interpolated, true, logs, f)
        fine = np.linspace(true[0], true[-1], 40_001)
        ends = fine[np.interp(fine, true, logs) > -(Z95**2) / 2][[0, -1]]
        low, high = (max(float(np.exp(end)) - f, 0) if end not in fine[[0, -1]] else None for end in ends)
        wider = replace(rate, low=low or 0, high=high, scale=scale, df=None, log_likelihood=log_likelihood)
        return replace(self, rate=wider, model_error=cv)


def _interpolated(log_rates: Array, log_likelihoods: Array, f: float, m: Array) -> Array:
    return np.asarray(np.interp(np.log(np.maximum(m + f, 1e-300)), log_rates, log_likelihoods))


def main_rate(fit: Fit) -> Rate:
    if not fit.of_one_stock:
        raise InputError(
            f"The data are in groups by {fit.group_label}, but M needs the data of one stock.",
            only_rows(fit.group_label),
        )
    if fit.withheld:
        return fit.withheld
    if not fit.estimates:
        raise InputError("These data give no estimate of M.")
    if fit.lead.quantity == "z/k":
        raise InputError("Without k the lengths give only Z/k, which is not enough to give M.")
    if all(rate.id != fit.main for rate in fit.estimates):
        raise InputError(
            f"{CATCH_ESTIMATORS[fit.main]} gives no estimate here.",
            Remedy(f"take the {fit.lead.name.lower()} instead", "catch_estimator", fit.lead.id),
        )
    return fit[fit.main]


def can_update(fit: Fit) -> bool:
    """Whether a fit has an estimate with which to update a prior."""
    return bool(fit.estimates or fit.withheld)


def no_estimate(method: str) -> Notice:
    """The warning for a method that was to update the prior, but has no estimate."""
    text = f"The prior was not updated with the {METHODS[method].lower()}, because these data give no estimate of M."
    return Notice("weak", "update_with", text)


def model_error(method: str, choices: DirectChoices) -> float:
    """The CV that is added to a method's sampling error: the user's, or else the method's default."""
    return choices.model_error.get(method, RECORDS[method].model_error)


def lacks_f(method: str, choices: DirectChoices) -> bool:
    return RECORDS[method].quantity == "z" and stated_f(choices) is None and choices.known_u is None


def needs_f(method: str) -> str:
    return (
        f"{METHODS[method]} estimates Z, not M, so it has not updated the prior. "
        "To get M from Z, mtool needs F or the exploitation rate, unless the stock is unfished."
    )


def _by_exploitation(method: str, fitted: Rate, u: float) -> Rate:
    """F = u·Z/(1 − exp(−Z)), so M is a function of Z, whose slope carries the error."""
    z, dying = fitted.value, -np.expm1(-fitted.value)
    if u >= dying:
        raise InputError(
            f"{METHODS[method]}: the exploitation rate ({u:g}) is not below the total annual mortality "
            f"({brief(dying)}), so M would be zero or negative. Check the exploitation rate."
        )
    slope = 1 - u * (dying - z * (1 - dying)) / dying**2
    label = f"{METHODS[method]} ({fitted.name}), with an exploitation rate of {u:g}"
    return Rate.of(
        method, label, "m", z - u * z / dying, slope * fitted.se, fitted.df, fitted.scale / fitted.se
    )


def stated_f(choices: DirectChoices) -> float | None:
    if choices.known_u is not None and (
        choices.unfished or choices.known_f is not None or choices.known_f_se
    ):
        raise InputError(
            "Give the exploitation rate, or F, or that the stock is unfished, but only one of them."
        )
    if choices.unfished and (choices.known_f or choices.known_f_se):
        raise InputError("The stock is marked as unfished, but F or its SE is above 0. Remove one of them.")
    return 0.0 if choices.unfished else choices.known_f


def about_m(method: str, fit: Fit, choices: DirectChoices) -> DirectEstimate:
    fitted, name = main_rate(fit), METHODS[method]
    if fitted.scale < 1e-6 * fitted.value:
        raise InputError(
            f"{name}: the fit is exact, so it has no usable standard error and cannot update the prior."
        )
    if fitted.quantity == "m":
        return DirectEstimate(method, fitted, replace(fitted, id=method, name=name), fit.warnings)
    if (f := stated_f(choices)) is None:
        if choices.known_u is None:
            raise InputError(needs_f(method), *STATE_F)
        return DirectEstimate(method, fitted, _by_exploitation(method, fitted, choices.known_u), fit.warnings)
    if f >= fitted.value:
        raise InputError(
            f"{name}: F ({f:g}) is not below Z ({brief(fitted.value)}), so M would be zero or negative. Check F."
        )
    se, scale = np.hypot([fitted.se, fitted.scale], choices.known_f_se)
    label = f"{name} ({fitted.name}), " + ("unfished" if choices.unfished else f"minus F = {f:g}")
    return DirectEstimate(
        method, fitted, Rate.of(method, label, "m", fitted.value - f, se, fitted.df, scale / se), fit.warnings
    )


def upper_bound(z: Rate, prior: Prior | None) -> tuple[dict[str, float], str]:
    """Z as a bound on M, and the F = Z − M that the prior implies: as numbers, and in words.

    The interval of F allows for the uncertainty of both Z and the prior. They conflict only if it lies wholly below 0.
    """
    from scipy.special import stdtrit

    numbers = {"m_upper_bound": z.value}
    text = f"Z includes fishing, so {brief(z.value)} per year ({z.name}) is an upper bound on M."
    if prior is None:
        return numbers, text
    shares = (np.arange(200) + 0.5) / 200
    z_values = z.value + np.nan_to_num(z.scale) * (stdtrit(z.df, shares) if z.df else ndtri(shares))
    low, high = np.quantile(np.subtract.outer(z_values, prior.ppf(shares)), [0.025, 0.975]).tolist()
    median = brief(prior.median)
    if high < 0:
        return numbers, (
            f"{text} The prior (median {median}) is above it, by more than the uncertainty of both can explain. "
            "The prior or Z is wrong."
        )
    if prior.median >= z.value:
        return numbers, (
            f"{text} The prior's median, {median}, is above it, but the uncertainty of both can explain that. "
            f"Together they imply little or no fishing: F is at most {brief(high)}."
        )
    f = z.value - prior.median
    text += (
        f" At the prior's median the implied F is {brief(f)} (95% interval {brief(max(low, 0.0))}–{brief(high)}, "
        "from the uncertainty of both)."
    )
    return numbers | {"implied_f": f}, text


def log_likelihood(used: list[DirectEstimate], m: Array) -> Array:
    return np.sum([estimate.log_likelihood(m) for estimate in used], axis=0)


def posterior(prior: Prior, used: list[DirectEstimate], choices: DirectChoices) -> Prior:
    """The prior times the likelihoods, on a grid that is refined where the product has its mass."""
    if (
        isinstance(mixture := prior.distribution, Mixture)
        and ((mixture.sd == 0) & (mixture.weight > 0)).any()
    ):
        raise InputError(
            "A prior that includes a value with SD 0 cannot be updated. Give every component an SD."
        )
    for estimate in used:
        if np.isnan(estimate.rate.scale):
            raise InputError(
                f"{METHODS[estimate.method]} gives an estimate with no standard error, so it cannot update the prior.",
                Remedy("give the number of fish measured", "measured"),
            )
    if choices.known_f_se and sum(estimate.fitted.quantity == "z" for estimate in used) > 1:
        raise InputError(
            "These estimates of Z use the same uncertain F, so they are not independent. Update the prior with only one of them."
        )

    def density(m: Array) -> Array:
        logs = log_likelihood(used, m)
        return prior.pdf(m) * np.exp(logs - logs.max())

    quantiles = prior.ppf(ndtr(np.linspace(-6, 6, 400)))
    near = [estimate.rate.value + estimate.rate.scale * np.linspace(-8, 8, 200) for estimate in used]
    x = np.unique(np.concatenate([np.geomspace(1e-6, 1e4, 1500), quantiles, *near]))
    x = x[x > 0]
    if not (mass := density(x) * x).max() > 1e-250:
        raise InputError(
            "The prior and the data do not overlap at all, so there is no posterior. Check both."
        )
    low, high = x[np.flatnonzero(mass > 1e-12 * mass.max())[[0, -1]]]
    x = np.union1d(x[(x > low) & (x < high)], np.geomspace(low, high, 3000))
    warnings = [*prior.cautions, *(text.after(f"{METHODS[e.method]}: ") for e in used for text in e.warnings)]
    warnings += _conflicts(prior, used)
    if len(used) > 1:
        message = (
            "The direct estimates are taken as independent. If they share fish, the posterior is too narrow."
        )
        warnings.append(Notice("weak", "update_with", message))
    message = (
        f"This is a posterior: it already includes the stock's data ({join(METHODS[e.method] for e in used)}). "
        "If an assessment uses this posterior as its prior, leave these data out of that assessment."
    )
    warnings.append(Notice.note("posterior", "update_with", message))
    updated = Prior.of("posterior", Tabulated(x, density(x)), prior.components, warnings)
    return replace(
        updated, name=prior.name, formula=prior.formula, modified=prior.modified, caveat=prior.caveat
    )


def _conflicts(prior: Prior, used: list[DirectEstimate]) -> list[Notice]:
    """An estimate conflicts if it is outside the central 95% of what the prior and its own error predict."""
    from scipy.special import stdtr

    m, rates, warnings = prior.ppf((np.arange(400) + 0.5) / 400), [estimate.rate for estimate in used], []
    for rate in rates:
        gaps = (rate.value - m) / rate.scale
        if not 0.025 < np.mean(stdtr(rate.df, gaps) if rate.df else ndtr(gaps)) < 0.975:
            message = (
                f"The prior (median {brief(prior.median)}) and the data conflict: {rate.name} gives M = "
                f"{brief(rate.value)}. The posterior hides this conflict. Check both before you use it."
            )
            warnings.append(Notice("conflict", "update_with", message))
    for one, other in combinations(rates, 2):
        if abs(one.value - other.value) > 2 * np.hypot(one.scale, other.scale):
            message = (
                f"{one.name} and {other.name} conflict: M = {brief(one.value)} and {brief(other.value)}."
            )
            warnings.append(Notice("conflict", "update_with", message))
    return warnings
