"""The prior of one stock: its distribution, its components, and what the user should know about it."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.equality import by_value
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice, is_kind, message_lists, ranked
from mtool_core.base.printing import printed
from mtool_core.base.remedies import Remedy
from mtool_core.base.settings import settings_of
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import name_of
from mtool_core.estimators.evaluation import family_of, possible_ids, why_no_value
from mtool_core.inputs import species_names as naming
from mtool_core.inputs.block import Block
from mtool_core.inputs.life_history import terms
from mtool_core.inputs.stock import Stock
from mtool_core.priors import calibrated, named
from mtool_core.priors import caveats as basis
from mtool_core.priors import caveats as shape
from mtool_core.priors.caveats import Source
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import LOGNORMAL_TOLERANCE, Combination, combine, misfit_note
from mtool_core.priors.distributions import Distribution, Mixture
from mtool_core.priors.rules import Longevity
from mtool_core.priors.weighting import NMT, members
from mtool_core.sources.animals import is_not_fish

if TYPE_CHECKING:
    import pandas as pd

SUMMARY = ("median", "mean", "mu_log", "sd_log", "q025", "q975")


class Component(NamedTuple):
    id: str
    name: str
    family: str
    m: float
    sd_log: float
    weight: float  # its share of the mixture, of the pooled mean of ln M, or of a product's precision


@by_value
@dataclass(frozen=True)
class Prior:
    """A distribution of M (1/yr). `mu_log` and `sd_log` are the mean and SD of ln M."""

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
    name: str = ""  # with the formula, and whether it was modified; a posterior has its prior's
    formula: str = ""  # if it rests on just one
    modified: bool = False
    basis: str = ""  # what a pooled prior rests on, in words
    sources: list[Source] = field(default_factory=list)  # of a pooled prior
    caveat: str = ""  # a doubt about the tmax that it rests on, in a few words

    @classmethod
    def of(
        cls, method: str, distribution: Distribution, components: list[Component], warnings: list[Notice]
    ) -> "Prior":
        summary: dict[str, Any] = {name: float(value) for name, value in distribution.summary().items()}
        gap = float(distribution.lognormal_gap())
        modes = shape.modes(distribution) if isinstance(distribution, Mixture) else []
        if method not in ("posterior", "pooled"):
            centres = shape.family_centres(
                (part.family, part.m, part.sd_log, part.weight) for part in components
            )
            warnings = warnings + shape.disagreement(modes, centres)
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

    @property
    def cautions(self) -> list[Notice]:
        """The warnings that still hold where the exact distribution is used, and not its lognormal."""
        return [text for text in self.warnings if not is_kind(text, "misfit")]

    @property
    def kind(self) -> str:
        return "posterior" if self.method == "posterior" else "prior"

    @property
    def title(self) -> str:
        """`Prior: Recommended (5.4/tmax)`, followed by its caveat if it has one."""
        title = f"{'Prior' if self.kind == 'prior' else 'Posterior, from the prior'}: {self.name}"
        return f"{title}; {self.caveat}" if self.caveat else title

    @property
    def checks(self) -> list[Source]:
        """The families that have a value but no weight."""
        return [source for source in self.sources if not source.weight]

    @property
    def estimators(self) -> set[str]:
        """The ids of its components and of those that check it."""
        return {part.id for part in self.components}.union(*(check.estimators for check in self.checks))

    @property
    def differs_from_its_lognormal(self) -> bool:
        """Whether the lognormal that a model is given differs enough to matter: by 2% in its median, or 10% at an end."""
        return not self._matches_its_lognormal(0.02, 0.10)

    @property
    def is_lognormal(self) -> bool:
        """Whether the distribution is a lognormal, to the figures that are shown."""
        return self._matches_its_lognormal(1e-3, 1e-3)

    def _matches_its_lognormal(self, median_tolerance: float, end_tolerance: float) -> bool:
        median, low, high = (math.exp(self.mu_log + z * self.sd_log) for z in (0, -Z95, Z95))
        return (
            math.isclose(self.median, median, rel_tol=median_tolerance)
            and math.isclose(self.q025, low, rel_tol=end_tolerance)
            and math.isclose(self.q975, high, rel_tol=end_tolerance)
        )

    @property
    def fits_a_lognormal(self) -> bool:
        return self.lognormal_gap <= LOGNORMAL_TOLERANCE

    def as_lognormal(self) -> "Prior":
        """The lognormal with the same mean and SD of ln M, which is what assessment models are given."""
        return Prior.of(
            "lognormal", Mixture(np.exp([self.mu_log]), np.array([self.sd_log]), np.ones(1)), [], []
        )

    def pdf(self, x: ArrayLike) -> Any:
        return self.distribution.pdf(x)

    def cdf(self, x: ArrayLike) -> Any:
        return self.distribution.cdf(x)

    def ppf(self, q: ArrayLike) -> Any:
        return self.distribution.ppf(q)

    def rvs(self, size: int = 1, random_state: int | np.random.Generator | None = None) -> Array:
        return self.distribution.rvs(size, random_state)

    def summary(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("method", *SUMMARY, "sd", "name", "caveat")}

    def to_dict(self) -> dict[str, Any]:
        return self.summary() | {
            "formula": self.formula,
            "modified": self.modified,
            "basis": self.basis,
            "components": [part._asdict() for part in self.components],
            "families": [source.to_dict() for source in self.sources if source.weight],
            "checks": [source.to_dict() for source in self.checks],
            "modes": self.modes,
            **message_lists(self.warnings),
        }

    def to_pandas(self) -> "pd.DataFrame":
        """The components as a table."""
        import pandas as pd

        return pd.DataFrame(self.components)


def build_prior(block: Block, stock: Stock, choices: PriorChoices, input_warnings: list[Notice]) -> Prior:
    """The prior of the one stock in `block`."""
    combination = combine(block, choices)
    if not combination.found[0]:
        about_tmax = [text for text in input_warnings if text.kind == "tmax"]
        remedies = [remedy for text in about_tmax for remedy in text.remedies]
        raise InputError(" ".join([*about_tmax, _why_no_prior(block, stock, choices)]), *remedies)
    components = _components(combination, block, stock)
    if choices.method in ("inverse-variance", "pooled"):
        m, sd, weight = (
            values[0, 0] for values in (combination.priors.m, combination.priors.sd, np.ones((1, 1, 1)))
        )
    else:
        m, sd, weight = np.array([(part.m, part.sd_log, part.weight) for part in components]).T
    warnings = basis.said_once(input_warnings + [text for _, text in combination.notes]) + choice_warnings(
        choices
    )
    warnings += _stock_warnings(combination, block, stock, choices)
    prior = Prior.of(choices.method, Mixture(m, sd, weight, combination.priors.normal), components, warnings)
    ids, animal = {part.id for part in components}, block.animal()
    own_rule = longevity_rule(choices, animal, ids)
    if own_rule and len(ids) == 1:
        formula = own_rule.formula
        name = named.name_for_animal(choices, animal, own_rule)
    else:
        formula = _formula(ids)
        name = named.full_name(choices, formula)
    prior = replace(
        prior,
        name=name,
        formula=formula,
        modified=bool(named.modifications(choices)),
    )
    if combination.pool is None:
        return prior
    user_names = {key: name_of(key, block, stock) for key in block.user}
    growth_at_odds = any(text.kind == "at_odds" and text.field == "tmax" for text in input_warnings)
    sources = basis.sources_of(combination.pool, user_names, growth_at_odds)
    if not sources and ids == {calibrated.ID}:
        return replace(prior, basis=basis.by_calibration(block))
    if not sources:
        rests_on = combination.rests_on(block)[0]
        return replace(
            prior, basis=f"No maximum age, k or maturity was given, so this prior rests on {rests_on}."
        )
    for_animal = basis.animal_rule(animal, own_rule) if own_rule else ""
    return replace(prior, sources=sources, basis=basis.sentence(sources, block.shape[1], for_animal))


def longevity_rule(choices: PriorChoices, animal: str, ids: Collection[str]) -> Longevity | None:
    """This animal's own longevity formula and SD, if a prior that gives weight to `ids` uses them."""
    rule = choices.rules.longevity_by_animal.get(animal)
    return rule if rule and choices.method == "pooled" and rule.estimator in ids else None


def inputs_of(prior: Prior, block: Block) -> set[str]:
    """The inputs that have weight in a prior."""
    inputs = {name for part in prior.components if part.id in CATALOGUE for name in CATALOGUE[part.id].inputs}
    if any(part.id == calibrated.ID for part in prior.components):
        inputs |= {name for name in calibrated.PREDICTORS if block.is_given(name).any()}
    return inputs


def _formula(ids: set[str]) -> str:
    if len(ids) > 1 or not ids <= CATALOGUE.keys():
        return ""
    return CATALOGUE[ids.pop()].equation.replace(" / ", "/")


def choice_warnings(choices: PriorChoices) -> list[Notice]:
    """Warnings that follow from the choices alone."""
    warnings = []
    if choices.method in ("calibrated", "pooled"):
        if unused := named.ignored(choices):
            labels = join(f"“{settings_of(PriorChoices)[name].label}”" for name in unused)
            how = "is one fitted model" if choices.method == "calibrated" else "sets its own weights and SD"
            text = f"The {choices.method} prior {how}, so it ignores your choice of {labels}."
            remedy = Remedy("use these choices in a weighted composite", "method", "mixture")
            warnings.append(Notice("unused", unused[0], text, remedy))
    elif choices.preset == "nmt" and choices.method == "inverse-variance":
        message = (
            "The inverse-variance prior of the Natural Mortality Tool (NMT) treats every estimator as independent. "
            "It therefore counts each input several times, which makes the prior too narrow."
        )
        warnings.append(
            Notice("weak", "preset", message, Remedy("count each input once", "preset", "recommended"))
        )
    elif choices.preset == "nmt":
        if extra := [key for key in choices.only if NMT.get(key) == 0 and key not in choices.weights]:
            message = (
                f"The NMT gives no weight to {join(CATALOGUE[key].name for key in extra)}. "
                "You chose them, so each has weight 1."
            )
            warnings.append(Notice.note("weak", "only", message))
    if choices.correlation and not (choices.cv.get("linf") and choices.cv.get("k")):
        message = "The correlation has no effect until both linf and k have a CV."
        warnings.append(Notice.note("unused", "correlation", message))
    return warnings


def _components(combination: Combination, block: Block, stock: Stock) -> list[Component]:
    """Parameter sets that give an estimator the same value are merged."""
    merged: dict[tuple[str, float, float], float] = {}
    m, sd, share = combination.m[0], combination.sd[0], combination.share[0]
    for at in zip(*np.nonzero(share), strict=True):
        key = (combination.ids[at[0]], float(m[at]), float(sd[at]))
        merged[key] = merged.get(key, 0) + float(share[at])
    return [
        Component(key, "Calibrated regression", key, m, sd, w)
        if key == calibrated.ID
        else Component(key, name_of(key, block, stock), family_of(key), m, sd, w)
        for (key, m, sd), w in merged.items()
    ]


def _stock_warnings(
    combination: Combination, block: Block, stock: Stock, choices: PriorChoices
) -> list[Notice]:
    used = {key for key, share in zip(combination.ids, combination.share[0], strict=True) if share.any()}
    warnings = []
    if unused := [key for key in block.user if key not in used and choices.weights.get(key) != 0]:
        message = (
            f"This prior does not use your own M ({join(name_of(key, block, stock) for key in unused)}). "
            "To include it, choose the recommended prior or the weighted composite."
        )
        warnings.append(Notice("unused", "user_m", message))
    if absent := block.missing(name for name, cv in choices.cv.items() if cv):
        warnings.append(
            Notice.note(
                "unused", "cv", f"The CV of {terms(absent)} has no effect, because there is no value for it."
            )
        )
    if combination.pool and any(own.sd == 0 for own in stock.user_m):
        message = "A value with SD 0 is infinitely precise, so it gets all the weight."
        warnings.append(Notice("weak", "user_m", message))
    if (weighting := combination.weighting) is None:
        return warnings
    if choices.rules.sds_from_bony_fish and choices.sd is None and choices.preset != "nmt":
        if kept := [
            item.name for key, item in CATALOGUE.items() if key in used and item.sd_on_bony_fish != item.sd
        ]:
            text = (
                f"The SD of {join(kept)} was measured on bony fish. "
                "mtool uses it only to repeat the results of an older version."
            )
            warnings.append(Notice("animal", "defaults", text))
    has_value = {
        key for key, m in zip(combination.ids, weighting.evaluation.m[0], strict=True) if (m > 0).any()
    }
    asked = [*choices.only, *(key for key, weight in (choices.weights | choices.overlaps).items() if weight)]
    for key in dict.fromkeys(asked):
        if key not in has_value:
            message = f"{name_of(key, block, stock)} is not in the prior: {why_no_value(block, key)}."
            warnings.append(Notice("unused", "only", message))
    if choices.method == "mixture" and choices.preset != "nmt" and any(own.sd == 0 for own in stock.user_m):
        message = "A value with SD 0 is infinitely precise, so it gets all the weight."
        warnings.append(Notice("weak", "user_m", message))
    if choices.method == "inverse-variance" and choices.preset != "nmt":
        families = np.array([family_of(key) for key in combination.ids])
        if any(
            weighting.overlap[0][families == family].sum() > 1 + 1e-9 for family in set(families) - {"user"}
        ):
            message = (
                "The overlap weights of one family add up to more than 1. "
                "Counting one input several times makes the prior too narrow."
            )
            warnings.append(Notice("weak", "overlaps", message))
    return warnings


def _why_no_prior(block: Block, stock: Stock, choices: PriorChoices) -> str:
    if block.taxa and not block.values and choices.method in ("calibrated", "pooled"):
        return f"{naming.doubt(block.taxa[0], block.animal())} An input such as tmax, k or tm also gives a prior."
    if choices.method == "calibrated":
        if block.is_given("temperature").any() and not any(
            block.is_given(n).any() for n in ("tmax", "k", "linf")
        ):
            return calibrated.TEMPERATURE_ALONE
        borrowed = " It ignores values borrowed from FishLife." if block.borrowed else ""
        return f"The calibrated prior needs a plausible value of tmax, k, linf or lmax, or a fish's name.{borrowed}"
    if choices.method == "pooled":
        if is_not_fish(block.animal()) and (block.is_given("linf") | block.is_given("lmax")).any():
            return "linf or lmax alone predicts M only for fish. Add tmax, k or tm."
        start = "These inputs give no estimate of M. " if block.values else ""
        return f"{start}A prior needs an input such as tmax, k or tm."
    if (
        (block.taxa or "lmax" in block.values)
        and not block.values.keys() - {"lmax", *block.derived}
        and not possible_ids(block)
    ):
        return "A name or lmax gives M only in the recommended and calibrated priors. This one needs tmax, k or tm."
    if any(0 in typed.values() for typed in (choices.weights, choices.family_weights, choices.overlaps)):
        return (
            "There is no prior: every estimator that has a value has zero weight. Give one a weight above 0."
        )
    wanted = members(block, choices)
    if len(wanted) <= 5 or choices.only:
        reasons = "; ".join(f"{name_of(key, block, stock)}: {why_no_value(block, key)}" for key in wanted[:5])
        return f"There is no prior. {reasons}."
    start = "These inputs give no estimate for this preset." if possible_ids(block) or block.values else ""
    return f"{start} A prior needs an input such as tmax, k or tm.".strip()
