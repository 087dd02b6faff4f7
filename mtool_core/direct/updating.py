"""From direct estimates to likelihoods for M, and from the prior to the posterior.

An update takes three steps:

1. `about_m` turns a method's fit into an estimate of M. An estimate of Z needs F, or the exploitation rate.
2. `DirectEstimate.with_model_error` widens it, because real stocks do not meet all of a method's assumptions.
3. `posterior` multiplies the prior by the likelihood of each estimate.
"""

from collections.abc import Callable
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
from mtool_core.direct.in_use import record_in_use
from mtool_core.priors.distributions import Mixture, Tabulated
from mtool_core.priors.prior import Prior

STATE_F = (Remedy("give F", "known_f"), Remedy("say that the stock is unfished", "unfished", True))


@dataclass(frozen=True)
class DirectEstimate:
    """What one method says about M.

    Attributes
    ----------
    method
        The method's id.
    fitted
        The method's own estimate (1/yr), which may be of Z.
    rate
        The estimate of M (1/yr). Its interval includes the model error, but its `se` is from sampling alone.
    warnings
        The messages of the fit.
    model_error
        The CV of `fitted` beyond sampling error.
    """

    method: str
    fitted: Rate
    rate: Rate
    warnings: list[Notice] = field(repr=False)
    model_error: float = 0

    def log_likelihood(self, m: Array) -> Array:
        """Return the log-likelihood of each M (1/yr), apart from a constant.

        It is the rate's own function, if it has one. Otherwise, with x = (M − estimate) / scale, it is

            −(df + 1)/2 · ln(1 + x²/df)    for a t distribution
            −x² / 2                        for a normal distribution

        Examples
        --------
        >>> rate = Rate.of("m", "M", "m", value=0.2, se=0.05)
        >>> DirectEstimate("tags", rate, rate, []).log_likelihood(np.array([0.25, 0.3])).round(3).tolist()
        [-0.5, -2.0]
        """
        rate = self.rate
        if rate.log_likelihood:
            return rate.log_likelihood(m)
        squared = ((m - rate.value) / rate.scale) ** 2
        if rate.df:
            return -(rate.df + 1) / 2 * np.log1p(squared / rate.df)
        return -squared / 2

    def to_dict(self) -> dict[str, Any]:
        """Return the estimate of M for JSON, with its model error and its total standard error."""
        return self.rate.to_dict() | {"model_error": self.model_error, "total_se": self.rate.scale}

    def with_model_error(self, cv: float) -> "DirectEstimate":
        """Return this estimate with a model error added. The rule is mtool's own.

        The method is taken to measure the true rate times a lognormal error with this CV. That rate is
        M + F, where F is what was subtracted from Z, or 0 if the method estimates M. With L the likelihood
        from sampling alone, u = ln(true rate) and v = ln(measured rate),

            new L(u) = ∫ L(v) · exp(−½ ((u − v) / σ)²) dv, where σ = √ln(1 + CV²), and at least 0.01
            new scale = √(scale² + (CV × fitted rate)²)

        The 95% interval ends where the new ln L is 1.92 below its maximum.

        Examples
        --------
        >>> rate = Rate.of("m", "M", "m", value=0.2, se=0.03)
        >>> round(DirectEstimate("tags", rate, rate, []).with_model_error(0.2).rate.scale, 3)
        0.05
        """
        if not cv or np.isnan(self.rate.scale):
            return self
        f = self.fitted.value - self.rate.value
        scale = float(np.hypot(self.rate.scale, cv * self.fitted.value))
        log_rates, log_likelihoods = self._smoothed_likelihood(cv, f, scale)
        low, high = _interval_of_m(log_rates, log_likelihoods, f)
        log_likelihood = partial(_interpolated, log_rates, log_likelihoods, f)
        wider = replace(
            self.rate, low=low or 0, high=high, scale=scale, df=None, log_likelihood=log_likelihood
        )
        return replace(self, rate=wider, model_error=cv)

    def _smoothed_likelihood(self, cv: float, f: float, total_scale: float) -> tuple[Array, Array]:
        """Return a grid of u, and the new ln L on it, with a maximum of 0.

        Each grid joins a wide part, for the tails, to a fine part near the estimate.
        """
        from scipy.special import logsumexp

        sd = max(float(np.log1p(cv**2) ** 0.5), 0.01)
        centre = max(self.fitted.value, self.rate.scale)  # above 0 even if no fish died

        wide_measured = np.log(centre) + np.arange(-10 - 5 * sd, 10 + 5 * sd, sd / 3)
        near_estimate = self.fitted.value + self.rate.scale * np.linspace(-8, 8, 321)
        log_measured = np.union1d(wide_measured, np.log(near_estimate[near_estimate > centre * 1e-4]))  # v

        fine_offsets = np.linspace(-8, 8, 401) * min(total_scale / centre, 1)
        log_true = np.log(centre) + np.union1d(np.linspace(-10, 10, 201), fine_offsets)  # u

        log_weights = self.log_likelihood(np.exp(log_measured) - f) + np.log(
            np.gradient(log_measured)
        )  # L(v)·dv
        log_likelihoods = logsumexp(log_weights - ((log_true[:, None] - log_measured) / sd) ** 2 / 2, axis=1)
        return log_true, log_likelihoods - log_likelihoods.max()


def _interval_of_m(log_rates: Array, log_likelihoods: Array, f: float) -> tuple[float | None, float | None]:
    """Return the ends of the 95% interval of M = rate − F. An end is None if it lies beyond the grid."""
    grid = np.linspace(log_rates[0], log_rates[-1], 40_001)
    inside = grid[np.interp(grid, log_rates, log_likelihoods) > -(Z95**2) / 2]

    def m_at(end: float) -> float | None:
        if end in (grid[0], grid[-1]):
            return None
        return max(float(np.exp(end)) - f, 0)

    return m_at(inside[0]), m_at(inside[-1])


def _interpolated(log_rates: Array, log_likelihoods: Array, f: float, m: Array) -> Array:
    return np.asarray(np.interp(np.log(np.maximum(m + f, 1e-300)), log_rates, log_likelihoods))


def main_rate(fit: Fit) -> Rate:
    """Return the estimate of M or Z that is compared with the prior. Raise `InputError` if the fit has none."""
    if not fit.of_one_stock:
        raise InputError(
            f'Column "{fit.group_label}" divides the data into several groups. mtool can update a prior with only one '
            "group at a time.",
            only_rows(fit.group_label),
        )
    if fit.withheld:
        return fit.withheld
    if not fit.estimates:
        raise InputError("These data give no estimate of M.")
    if fit.lead.quantity == "z/k":
        raise InputError(
            "Without k the lengths give only Z/k, which is not enough to give M.",
            Remedy("give the k of the sampled fish", "sample_k"),
        )
    if all(rate.id != fit.main for rate in fit.estimates):
        raise InputError(
            f"The method “{CATCH_ESTIMATORS[fit.main]}” gives no estimate from these data.",
            Remedy(f"take the {fit.lead.name.lower()} instead", "catch_estimator", fit.lead.id),
        )
    return fit[fit.main]


def can_update(fit: Fit) -> bool:
    """Return whether a fit has an estimate with which to update a prior."""
    return bool(fit.estimates or fit.withheld)


def no_estimate(method: str) -> Notice:
    """Return the warning for a method that was to update the prior, but has no estimate."""
    text = f"The prior was not updated with the method “{METHODS[method]}”, because these data give no estimate of M."
    return Notice("weak", "update_with", text)


def model_error(method: str, choices: DirectChoices) -> float:
    """Return the CV that is added to a method's sampling error: the user's, or else the method's default."""
    return choices.model_error.get(method, record_in_use(method, choices).model_error)


def lacks_f(method: str, choices: DirectChoices) -> bool:
    """Return whether the method estimates Z, and the user gave nothing that turns Z into M."""
    return (
        record_in_use(method, choices).quantity == "z"
        and stated_f(choices) is None
        and choices.known_u is None
    )


def needs_f(method: str) -> str:
    """Return the message for a method that cannot update the prior because F is unknown."""
    return (
        f"The prior was not updated, because the method “{METHODS[method]}” estimates total mortality Z, not M. "
        "To get M from Z, give F or the exploitation rate, or state that the stock is unfished."
    )


def stated_f(choices: DirectChoices) -> float | None:
    """Return the known F (1/yr), which is 0 for an unfished stock, or None. Refuse choices that contradict each other."""
    says_something_of_f = choices.unfished or choices.known_f is not None or choices.known_f_se
    if choices.known_u is not None and says_something_of_f:
        raise InputError(
            "You described fishing in more than one way. "
            "Keep only one of these: the exploitation rate, F, or the statement that the stock is unfished."
        )
    if choices.unfished and (choices.known_f or choices.known_f_se):
        raise InputError(
            "You said that the stock is unfished, but you also gave an F or a standard error of F above 0. "
            "If the stock is unfished, remove F and its standard error. "
            "Otherwise, do not say that it is unfished."
        )
    return 0.0 if choices.unfished else choices.known_f


def about_m(method: str, fit: Fit, choices: DirectChoices) -> DirectEstimate:
    """Return what a fit says about M, without model error.

    An estimate of Z becomes one of M with a known F (`_minus_f`), or a known exploitation rate (`_by_exploitation`).

    Examples
    --------
    >>> z = Rate.of("chapman_robson", "Chapman–Robson", "z", value=0.8, se=0.05)
    >>> fit = Fit([z], z.id, points=(np.array([]), np.array([])), lines={}, warnings=[])
    >>> round(about_m("catch_curve", fit, DirectChoices(known_f=0.5)).rate.value, 3)
    0.3
    >>> round(about_m("catch_curve", fit, DirectChoices(known_u=0.3)).rate.value, 3)
    0.364
    """
    fitted, name = main_rate(fit), METHODS[method]
    if fitted.scale < 1e-6 * fitted.value:
        raise InputError(
            f"The fit of the method “{name}” is exact, so it has no usable standard error and cannot update the prior."
        )
    if fitted.quantity == "m":
        return DirectEstimate(method, fitted, replace(fitted, id=method, name=name), fit.warnings)

    f = stated_f(choices)
    if f is not None:
        m = _minus_f(method, fitted, f, choices)
    elif choices.known_u is not None:
        m = _by_exploitation(method, fitted, choices.known_u)
    else:
        raise InputError(needs_f(method), *STATE_F)
    return DirectEstimate(method, fitted, m, fit.warnings)


def _minus_f(method: str, z: Rate, f: float, choices: DirectChoices) -> Rate:
    """Return M = Z − F, with SE = √(SE of Z² + SE of F²). All are in 1/yr."""
    name = METHODS[method]
    if f >= z.value:
        raise InputError(
            f"F ({f:g}) is at least as high as the Z from “{name}” ({brief(z.value)}), so M would be zero "
            "or negative. Check F."
        )
    se, scale = np.hypot([z.se, z.scale], choices.known_f_se)
    fishing = "unfished" if choices.unfished else f"minus F = {f:g}"
    return Rate.of(method, f"{name} ({z.name}), {fishing}", "m", z.value - f, se, z.df, widen=scale / se)


def _by_exploitation(method: str, fitted: Rate, u: float) -> Rate:
    """Return M (1/yr) from Z and the exploitation rate u, which is the share of the fish caught in a year.

    With A = 1 − exp(−Z), the share that dies in a year, Baranov's equation gives F = u·Z/A. So

        M = Z − u·Z/A
        SE of M = dM/dZ · SE of Z, where dM/dZ = 1 − u·(A − Z·(1 − A)) / A²
    """
    z = fitted.value
    annual_mortality = -np.expm1(-z)
    if u >= annual_mortality:
        raise InputError(
            f"The exploitation rate ({u:g}) is at least as high as the total annual mortality from "
            f"“{METHODS[method]}” ({brief(annual_mortality)}), so M would be zero or negative. "
            "Check the exploitation rate."
        )
    m = z - u * z / annual_mortality
    slope = 1 - u * (annual_mortality - z * (1 - annual_mortality)) / annual_mortality**2
    label = f"{METHODS[method]} ({fitted.name}), with an exploitation rate of {u:g}"
    return Rate.of(method, label, "m", m, slope * fitted.se, fitted.df, widen=fitted.scale / fitted.se)


def _even_probabilities(count: int) -> Array:
    """Return the midpoints of equal parts of 0 to 1. The quantiles at these stand for a whole distribution."""
    return (np.arange(count) + 0.5) / count


def upper_bound(z: Rate, prior: Prior | None, same_fish: bool = False) -> tuple[dict[str, float], str]:
    """Return Z as an upper bound on M, and the F = Z − M that the prior implies: as numbers, and in words.

    The interval of F allows for the uncertainty of both Z and the prior. They conflict only if it lies wholly below 0.
    `same_fish` says that the prior's tmax may be from the sample that gave Z. Both then measure Z, so the words give no F.
    """
    numbers = {"m_upper_bound": z.value}
    text = f"Z includes fishing, so {brief(z.value)} per year ({z.name}) is an upper bound on M."
    if prior is None:
        return numbers, text
    implied, about_f = _implied_f(z, prior)
    if same_fish:
        about_f = (
            "The oldest fish in this sample has the same age as tmax. "
            "If you took tmax from this sample, the prior includes fishing too, so the two cannot show how large F is."
        )
    return numbers | implied, f"{text} {about_f}"


def _implied_f(z: Rate, prior: Prior) -> tuple[dict[str, float], str]:
    from scipy.special import stdtrit

    probabilities = _even_probabilities(200)
    standard_quantiles = stdtrit(z.df, probabilities) if z.df else ndtri(probabilities)
    z_values = z.value + np.nan_to_num(z.scale) * standard_quantiles
    f_values = np.subtract.outer(z_values, prior.ppf(probabilities))
    low, high = np.quantile(f_values, [0.025, 0.975]).tolist()
    median = brief(prior.median)
    if high < 0:
        return {}, (
            f"The prior (median {median}) is above this bound, by more than the uncertainty of both can "
            "explain. The prior or Z is wrong."
        )
    if prior.median >= z.value:
        return {}, (
            f"The prior's median, {median}, is above this bound, but the uncertainty of both can explain that. "
            f"If the prior is right, F is at most {brief(high)}. But the prior is too high if fishing has removed the old fish."
        )
    f = z.value - prior.median
    text = (
        f"At the prior's median the implied F is {brief(f)} (95% interval {brief(max(low, 0.0))}–{brief(high)}, "
        "from the uncertainty of both)."
    )
    return {"implied_f": f}, text


def log_likelihood(used: list[DirectEstimate], m: Array) -> Array:
    """Return the joint log-likelihood of each M (1/yr). The estimates are taken as independent."""
    return np.sum([estimate.log_likelihood(m) for estimate in used], axis=0)


def posterior(prior: Prior, used: list[DirectEstimate], choices: DirectChoices) -> Prior:
    """Return the posterior of M, by Bayes' rule.

        posterior density(M) ∝ prior density(M) · the product of the likelihoods of the estimates

    The product is tabulated on a grid of M, which is finer where the posterior has its mass.
    """
    _require_updatable(prior, used, choices)

    def density(m: Array) -> Array:
        logs = log_likelihood(used, m)
        return prior.pdf(m) * np.exp(logs - logs.max())

    grid = _posterior_grid(prior, used, density)
    warnings = _posterior_warnings(prior, used)
    updated = Prior.of("posterior", Tabulated(grid, density(grid)), prior.components, warnings)
    return replace(
        updated, name=prior.name, formula=prior.formula, modified=prior.modified, caveat=prior.caveat
    )


def _require_updatable(prior: Prior, used: list[DirectEstimate], choices: DirectChoices) -> None:
    distribution = prior.distribution
    if isinstance(distribution, Mixture) and ((distribution.sd == 0) & (distribution.weight > 0)).any():
        raise InputError(
            "The prior cannot be updated, because one of its estimates of M has an SD of 0. "
            "That means no uncertainty, so no data could change it. Give that estimate an SD above 0."
        )
    for estimate in used:
        if np.isnan(estimate.rate.scale):
            raise InputError(
                f"The method “{METHODS[estimate.method]}” gives an estimate with no standard error, so it "
                "cannot update the prior.",
                Remedy("give the number of fish measured", "measured"),
            )
    if choices.known_f_se and sum(estimate.fitted.quantity == "z" for estimate in used) > 1:
        raise InputError(
            "You chose more than one method that estimates Z. Update the prior with only one of them. "
            "mtool subtracts the same uncertain F from each Z, so their estimates of M would not be independent."
        )


def _posterior_grid(prior: Prior, used: list[DirectEstimate], density: Callable[[Array], Array]) -> Array:
    """Return values of M that cover the posterior. A first grid, fine near the prior and each estimate, locates it."""
    everywhere = np.geomspace(1e-6, 1e4, 1500)
    near_prior = prior.ppf(ndtr(np.linspace(-6, 6, 400)))
    near_estimates = [
        estimate.rate.value + estimate.rate.scale * np.linspace(-8, 8, 200) for estimate in used
    ]
    m = np.unique(np.concatenate([everywhere, near_prior, *near_estimates]))
    m = m[m > 0]

    density_of_log_m = density(m) * m
    peak = density_of_log_m.max()
    if np.isnan(peak) or peak <= 1e-250:
        raise InputError(
            "The prior and the direct estimate do not overlap at all, so there is no posterior. "
            "Check the inputs of the prior, and the data."
        )
    with_mass = m[density_of_log_m > 1e-12 * peak]
    low, high = with_mass[0], with_mass[-1]
    return np.union1d(m[(m > low) & (m < high)], np.geomspace(low, high, 3000))


def _posterior_warnings(prior: Prior, used: list[DirectEstimate]) -> list[Notice]:
    warnings = list(prior.cautions)
    for estimate in used:
        warnings += [notice.after(f"{METHODS[estimate.method]}: ") for notice in estimate.warnings]
    warnings += _conflicts(prior, used)
    if len(used) > 1:
        message = (
            "mtool assumes that the direct estimates are independent. "
            "If they use some of the same fish, the posterior is too narrow."
        )
        warnings.append(Notice("weak", "update_with", message))
    methods = join(METHODS[estimate.method] for estimate in used)
    message = (
        f"This result is a posterior: the prior was updated with the stock's own data ({methods}). If you use it "
        "as the prior of an assessment, leave those data out of the assessment. Otherwise they count twice."
    )
    warnings.append(Notice.note("posterior", "update_with", message))
    return warnings


def _conflicts(prior: Prior, used: list[DirectEstimate]) -> list[Notice]:
    """Return a warning for each conflict, by mtool's own rules.

    An estimate conflicts with the prior if it is outside the central 95% of what the prior and its own error predict.
    Two estimates conflict if they differ by more than twice the standard error of their difference.
    """
    from scipy.special import stdtr

    prior_m = prior.ppf(_even_probabilities(400))
    rates = [estimate.rate for estimate in used]
    warnings = []
    for rate in rates:
        standardised = (rate.value - prior_m) / rate.scale
        probability_of_lower = np.mean(stdtr(rate.df, standardised) if rate.df else ndtr(standardised))
        if not 0.025 < probability_of_lower < 0.975:
            message = (
                f"The prior and your data conflict. The median of the prior is M = {brief(prior.median)}, "
                f"but your data give M = {brief(round(rate.value, 6))} (“{rate.name}”). "
                "The updated prior (the posterior) is a compromise between them, and may agree with neither. "
                "Check both the life-history inputs and your data before you use it."
            )
            warnings.append(Notice("conflict", "update_with", message))
    for first, second in combinations(rates, 2):
        if abs(first.value - second.value) > 2 * np.hypot(first.scale, second.scale):
            message = (
                f"The direct estimates conflict: “{first.name}” gives M = {brief(first.value)}, but “{second.name}” gives "
                f"M = {brief(second.value)}. Check the data and the assumptions of both."
            )
            warnings.append(Notice("conflict", "update_with", message))
    return warnings
