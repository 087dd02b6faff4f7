"""The prior of one stock, as the user receives it: the class `Prior`, and `build_prior`, which makes one."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.equality import by_value
from mtool_core.base.notices import Notice, is_kind, message_lists, ranked
from mtool_core.base.printing import printed
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import family_of
from mtool_core.inputs.block import Block
from mtool_core.inputs.stock import Stock
from mtool_core.priors import calibrated, caveats, named
from mtool_core.priors.caveats import Source
from mtool_core.priors.choice_messages import choice_warnings, stock_warnings
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import LOGNORMAL_TOLERANCE, Combination, combine, misfit_note
from mtool_core.priors.distributions import Distribution, Mixture
from mtool_core.priors.no_prior import no_prior_error
from mtool_core.priors.rules import Longevity

if TYPE_CHECKING:
    import pandas as pd

SUMMARY = ("median", "mean", "mu_log", "sd_log", "q025", "q975")  # the figures that tables of priors show


class Component(NamedTuple):
    """One estimate of M that has weight in a prior.

    Attributes
    ----------
    id
        The id of an estimator, or `fishlife`, `calibrated`, or one such as `user_1` for a value of the user's.
    name
        What to call it in front of the user.
    family
        The kind of input that it uses, such as `longevity` or `growth`.
    m
        The estimate (1/yr).
    sd_log
        Its SD of ln M. A member of a family in a pooled prior has the SD of that family.
        With normal errors, this is the SD of M as a fraction of `m`.
    weight
        Its share of the mixture, of the pooled mean of ln M, or of the precision of an inverse-variance prior.
        The weights sum to 1.
    """

    id: str
    name: str
    family: str
    m: float
    sd_log: float
    weight: float


@by_value
@dataclass(frozen=True)
class Prior:
    """A probability distribution of the natural mortality M (1/yr) of one stock.

    `mtool_core.prior(...)` returns one. After an update with the stock's own data, the same class holds the posterior.
    An assessment model that takes a lognormal prior needs `mu_log` and `sd_log`. The methods `pdf`, `cdf`, `ppf` and
    `rvs` use the exact distribution, which need not be lognormal.

    Attributes
    ----------
    method
        How it was made: `pooled`, `mixture`, `inverse-variance`, `calibrated`, `posterior`, or `lognormal` for the
        result of `as_lognormal`.
    median, mean, sd
        The median, mean and standard deviation of M (1/yr).
    mu_log, sd_log
        The mean and standard deviation of ln M.
    q025, q975
        The 2.5% and 97.5% quantiles of M (1/yr), which are the ends of the 95% interval.
    lognormal_gap
        The largest difference in cumulative probability between this distribution and the lognormal with `mu_log`
        and `sd_log`. It is 0 for a lognormal.
    distribution
        The exact distribution.
    components
        The estimates of M that have weight, as a list of `Component`. A posterior has those of its prior.
    warnings
        All the messages, both warnings and notes, with the most serious first.
    modes
        The approximate values of M (1/yr) at the peaks of the density: see `caveats.modes`. Several peaks mean that the
        components disagree. The list is empty for a posterior.
    name
        Its name, such as `Recommended (5.4/tmax)`, which also says if it was modified. A posterior has its prior's name.
    formula
        The formula of the estimator, if only one estimator has weight. Otherwise it is empty.
    modified
        Whether the user's choices make it differ from the standard prior of that name.
    basis
        What a pooled prior rests on, and the outcome of its checks, in words. It is empty for the other methods.
    sources
        The families and the user's values in a pooled prior, with or without weight, as a list of `Source`.
        It is empty for the other methods, and for a pooled prior that comes from a fallback.
    caveat
        A doubt about the maximum age that it rests on, in a few words. It is empty if there is none.

    Examples
    --------
    A maximum age of 27 years gives a median of 5.4/27, and a log SD of 0.31.

    >>> import mtool_core as mt
    >>> prior = mt.prior(tmax=27)
    >>> prior.name
    'Recommended (5.4/tmax)'
    >>> print(f"{prior.median:.3f} ({prior.q025:.3f} to {prior.q975:.3f})")
    0.200 (0.109 to 0.367)
    >>> print(f"{prior.mu_log:.3f} {prior.sd_log:.3f}")
    -1.609 0.310
    """

    method: str
    median: float
    mean: float
    mu_log: float
    sd_log: float
    q025: float
    q975: float
    sd: float
    lognormal_gap: float
    distribution: Distribution
    components: list[Component]
    warnings: list[Notice]
    modes: list[float]
    name: str = ""
    formula: str = ""
    modified: bool = False
    basis: str = ""
    sources: list[Source] = field(default_factory=list)
    caveat: str = ""

    @classmethod
    def of(
        cls, method: str, distribution: Distribution, components: list[Component], warnings: list[Notice]
    ) -> "Prior":
        """Return the prior with this distribution. Its figures are computed, and warnings on its shape are added."""
        summary: dict[str, Any] = {name: float(value) for name, value in distribution.summary().items()}
        gap = float(distribution.lognormal_gap())
        modes = caveats.modes(distribution) if isinstance(distribution, Mixture) else []
        if method not in ("posterior", "pooled"):  # these two have their own tests for conflict
            centres = caveats.family_centres(
                (part.family, part.m, part.sd_log, part.weight) for part in components
            )
            warnings = warnings + caveats.disagreement(modes, centres)
        if gap > LOGNORMAL_TOLERANCE:
            warnings = [*warnings, misfit_note(gap)]
        return cls(
            method,
            **summary,
            lognormal_gap=gap,
            distribution=distribution,
            components=components,
            warnings=ranked(warnings),
            modes=modes,
        )

    def __repr__(self) -> str:
        title = self.title if self.name else self.method.capitalize()
        figures = {
            name: [getattr(self, name)] for name in ("median", "q025", "q975", "mean", "mu_log", "sd_log")
        }
        return printed(f"{title}, M per year", figures, self.warnings, self.basis)

    def pdf(self, x: ArrayLike) -> Any:
        """Return the probability density of M at `x` (1/yr), which is a number or an array.

        This is the density of M, and not that of ln M. A component with SD 0 adds nothing to it.

        Examples
        --------
        At its median, a lognormal has density 1 / (median·sd_log·√(2π)).

        >>> import mtool_core as mt
        >>> print(f"{mt.prior(tmax=27).pdf(0.2):.2f}")
        6.43
        """
        return self.distribution.pdf(x)

    def cdf(self, x: ArrayLike) -> Any:
        """Return the probability that M is at most `x` (1/yr), which is a number or an array.

        Examples
        --------
        >>> import mtool_core as mt
        >>> mt.prior(tmax=27).cdf([0.2, 0.3]).round(2).tolist()
        [0.5, 0.9]
        """
        return self.distribution.cdf(x)

    def ppf(self, q: ArrayLike) -> Any:
        """Return the quantile of M (1/yr) at probability `q`, which is a number or an array.

        This is the inverse of `cdf`. The result is NaN if `q` is below 0 or above 1.

        Examples
        --------
        >>> import mtool_core as mt
        >>> mt.prior(tmax=27).ppf([0.025, 0.5, 0.975]).round(3).tolist()
        [0.109, 0.2, 0.367]
        """
        return self.distribution.ppf(q)

    def rvs(self, size: int = 1, random_state: int | np.random.Generator | None = None) -> Array:
        """Return an array of random draws of M (1/yr).

        Parameters
        ----------
        size
            The number of draws.
        random_state
            A seed or a NumPy generator. The same seed gives the same draws. With None, they differ on every call.

        Examples
        --------
        >>> import mtool_core as mt
        >>> draws = mt.prior(tmax=27).rvs(1000, random_state=1)
        >>> print(len(draws), f"{np.median(draws):.2f}")
        1000 0.20
        """
        return self.distribution.rvs(size, random_state)

    @property
    def cautions(self) -> list[Notice]:
        """The warnings that still hold where the exact distribution is used, and not its lognormal."""
        return [warning for warning in self.warnings if not is_kind(warning, "misfit")]

    @property
    def kind(self) -> str:
        """The word for it: `prior` or `posterior`."""
        return "posterior" if self.method == "posterior" else "prior"

    @property
    def title(self) -> str:
        """Its heading, such as `Prior: Recommended (5.4/tmax)`, followed by its caveat if it has one."""
        label = "Prior" if self.kind == "prior" else "Posterior, from the prior"
        title = f"{label}: {self.name}"
        return f"{title}; {self.caveat}" if self.caveat else title

    @property
    def checks(self) -> list[Source]:
        """The sources of a pooled prior that have a value but no weight."""
        return [source for source in self.sources if not source.weight]

    @property
    def estimators(self) -> set[str]:
        """The ids of its components, and of the estimators in its checks."""
        ids = {component.id for component in self.components}
        for check in self.checks:
            ids.update(check.estimators)
        return ids

    @property
    def is_lognormal(self) -> bool:
        """Whether its median and the ends of its 95% interval are within 0.1% of those of its lognormal."""
        return self._matches_its_lognormal(median_tolerance=1e-3, end_tolerance=1e-3)

    @property
    def differs_from_its_lognormal(self) -> bool:
        """Whether its lognormal differs enough to matter: by 2% in the median, or 10% at an end of the 95% interval."""
        return not self._matches_its_lognormal(median_tolerance=0.02, end_tolerance=0.10)

    def _matches_its_lognormal(self, median_tolerance: float, end_tolerance: float) -> bool:
        median = math.exp(self.mu_log)
        low = math.exp(self.mu_log - Z95 * self.sd_log)
        high = math.exp(self.mu_log + Z95 * self.sd_log)
        return (
            math.isclose(self.median, median, rel_tol=median_tolerance)
            and math.isclose(self.q025, low, rel_tol=end_tolerance)
            and math.isclose(self.q975, high, rel_tol=end_tolerance)
        )

    @property
    def fits_a_lognormal(self) -> bool:
        """Whether `lognormal_gap` is small enough to need no warning."""
        return self.lognormal_gap <= LOGNORMAL_TOLERANCE

    def as_lognormal(self) -> "Prior":
        """Return the lognormal with the same mean and SD of ln M, which is what assessment models are given.

        Examples
        --------
        >>> import mtool_core as mt
        >>> mixture = mt.prior(tmax=27, k=0.2, method="mixture")
        >>> mixture.is_lognormal, mixture.as_lognormal().is_lognormal
        (False, True)
        """
        lognormal = Mixture(np.exp([self.mu_log]), np.array([self.sd_log]), np.ones(1))
        return Prior.of("lognormal", lognormal, components=[], warnings=[])

    def summary(self) -> dict[str, Any]:
        """Return its method, main figures, name and caveat, by the names of those attributes."""
        return {name: getattr(self, name) for name in ("method", *SUMMARY, "sd", "name", "caveat")}

    def to_dict(self) -> dict[str, Any]:
        """Return the summary with its components, sources and messages, ready to be written as JSON."""
        return self.summary() | {
            "formula": self.formula,
            "modified": self.modified,
            "basis": self.basis,
            "components": [component._asdict() for component in self.components],
            "families": [source.to_dict() for source in self.sources if source.weight],
            "checks": [source.to_dict() for source in self.checks],
            "modes": self.modes,
            **message_lists(self.warnings),
        }

    def to_pandas(self) -> "pd.DataFrame":
        """Return a table with one row for each component."""
        import pandas as pd

        return pd.DataFrame(self.components)


def build_prior(block: Block, stock: Stock, choices: PriorChoices, input_warnings: list[Notice]) -> Prior:
    """Return the prior of the one stock in `block`. If it has none, raise an `InputError` that says why.

    `input_warnings` are the messages on the stock's inputs. The prior carries them along with its own.
    """
    combination = combine(block, choices)
    if not combination.found[0]:
        raise no_prior_error(block, stock, choices, input_warnings)

    components = _components(combination, block, stock)
    warnings = caveats.said_once(input_warnings + [notice for _, notice in combination.notes])
    warnings = warnings + choice_warnings(choices) + stock_warnings(combination, block, stock, choices)
    prior = Prior.of(choices.method, _distribution(combination, components, choices), components, warnings)

    ids = {component.id for component in components}
    name, formula = _name_and_formula(choices, block.animal(), ids)
    sources = _sources(combination, block, stock, input_warnings)
    return replace(
        prior,
        name=name,
        formula=formula,
        modified=bool(named.modifications(choices)),
        basis=_basis(combination, block, choices, ids, sources),
        sources=sources,
    )


def longevity_rule(choices: PriorChoices, animal: str, ids: Collection[str]) -> Longevity | None:
    """Return this animal's own longevity formula and SD, if a prior that gives weight to `ids` uses them."""
    rule = choices.rules.longevity_by_animal.get(animal)
    if rule and choices.method == "pooled" and rule.estimator in ids:
        return rule
    return None


def inputs_of(prior: Prior, block: Block) -> set[str]:
    """Return the names of the inputs that have weight in a prior."""
    inputs: set[str] = set()
    for component in prior.components:
        if component.id in CATALOGUE:
            inputs.update(CATALOGUE[component.id].inputs)
        elif component.id == calibrated.ID:
            inputs.update(name for name in calibrated.PREDICTORS if block.is_given(name).any())
    return inputs


def _components(combination: Combination, block: Block, stock: Stock) -> list[Component]:
    """Return the estimates that have weight. Parameter sets that give an estimator the same M and SD are merged."""
    weights: dict[tuple[str, float, float], float] = {}
    m, sd, share = combination.m[0], combination.sd[0], combination.share[0]
    for column, parameter_set in zip(*np.nonzero(share), strict=True):
        cell = (column, parameter_set)
        estimate = (combination.ids[column], float(m[cell]), float(sd[cell]))
        weights[estimate] = weights.get(estimate, 0) + float(share[cell])

    components = []
    for (key, estimate_m, estimate_sd), weight in weights.items():
        if key == calibrated.ID:
            name, family = "Calibrated regression", calibrated.ID
        else:
            name, family = name_of(key, block, stock), family_of(key)
        components.append(Component(key, name, family, estimate_m, estimate_sd, weight))
    return components


def _distribution(combination: Combination, components: list[Component], choices: PriorChoices) -> Mixture:
    priors = combination.priors
    if choices.method in ("inverse-variance", "pooled"):  # the estimates have become one distribution
        return Mixture(priors.m[0, 0], priors.sd[0, 0], np.ones(1), priors.normal)
    m, sd, weight = np.array([(part.m, part.sd_log, part.weight) for part in components]).T
    return Mixture(m, sd, weight, priors.normal)


def _name_and_formula(choices: PriorChoices, animal: str, ids: set[str]) -> tuple[str, str]:
    """Return `Prior.name` and `Prior.formula` of a prior that gives weight to `ids`."""
    if len(ids) > 1:
        return named.full_name(choices), ""
    rule = longevity_rule(choices, animal, ids)
    if rule:
        return named.name_for_animal(choices, animal, rule), rule.formula
    (key,) = ids
    formula = CATALOGUE[key].equation.replace(" / ", "/") if key in CATALOGUE else ""
    return named.full_name(choices, formula), formula


def _sources(
    combination: Combination, block: Block, stock: Stock, input_warnings: list[Notice]
) -> list[Source]:
    if combination.pool is None:
        return []
    user_names = {key: name_of(key, block, stock) for key in block.user}
    growth_at_odds = any(warning.kind == "at_odds" and warning.field == "tmax" for warning in input_warnings)
    return caveats.sources_of(combination.pool, user_names, growth_at_odds)


def _basis(
    combination: Combination, block: Block, choices: PriorChoices, ids: set[str], sources: list[Source]
) -> str:
    """Return `Prior.basis`. A pooled prior without sources comes from one of its fallbacks."""
    if combination.pool is None:
        return ""
    if sources:
        rule = longevity_rule(choices, block.animal(), ids)
        for_animal = caveats.animal_rule(block.animal(), rule) if rule else ""
        sets_in_use = int(combination.share[0].any(axis=0).sum())
        return caveats.sentence(sources, sets_in_use, for_animal)
    if ids == {calibrated.ID}:
        return caveats.by_calibration(block)
    return f"No maximum age, k or maturity was given, so this prior is based on {combination.rests_on(block)[0]}."
