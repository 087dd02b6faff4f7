"""What follows from an analysis: inputs → estimates → prior → posterior → schedule, each computed when asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from mtool_core.analysis.from_specimens import doubtful_longevity, fit_warnings, fitted_inputs
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, unknown
from mtool_core.base.notices import Notice, ranked
from mtool_core.base.remedies import Remedy
from mtool_core.compat import defaults
from mtool_core.direct.double_counting import counted_twice
from mtool_core.direct.fit import Fit, Rate
from mtool_core.direct.updating import (
    STATE_F,
    DirectEstimate,
    about_m,
    can_update,
    lacks_f,
    model_error,
    needs_f,
    no_estimate,
    posterior,
)
from mtool_core.estimators.estimates import Estimates
from mtool_core.estimators.evaluation import evaluate, possible_ids
from mtool_core.inputs import species_names as naming
from mtool_core.inputs.block import Block
from mtool_core.inputs.checks import unusual
from mtool_core.inputs.completion import complete
from mtool_core.inputs.stock import Stock
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import NAME_BASED, may_use_fishlife, rests_on_a_name
from mtool_core.priors.named import NAMED
from mtool_core.priors.prior import Prior, build_prior, inputs_of
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.curves import Schedule
from mtool_core.sources import fishlife, names
from mtool_core.sources.animals import is_not_fish


class Result:
    """The results for one stock, or for one `sex` (female or male). What cannot be had raises `InputError`."""

    def __init__(self, analysis: Analysis, stock: Stock, sex: str = "") -> None:
        self.analysis, self.stock, self.sex = analysis, stock, sex
        self.block = Block.of(stock, analysis.taxon)
        # The analysis's choices, completed with the defaults of the release that it names.
        self.prior_choices = defaults.prior_choices(analysis.prior)
        self.direct_choices = defaults.direct_choices(analysis.direct, analysis.prior.defaults)
        ignore_common_names = defaults.RELEASES[analysis.prior.defaults].ignore_common_names
        notes = complete(self.block, analysis.derive, analysis.borrow, analysis.animal, ignore_common_names)
        notes += unusual(self.block)
        self.fitted = fitted_inputs(analysis, stock, sex)
        self._doubtful_tmax = doubtful = doubtful_longevity(analysis, stock, sex)
        self.input_warnings = [
            *([doubtful.tmax_warning(in_use="tmax" in stock.values)] if doubtful else []),
            *stock.remarks,
            *(text for _, text in notes),
            *fit_warnings(self.fitted, stock),
        ]

    def __eq__(self, other: object) -> bool:
        """All else follows from these."""
        if not isinstance(other, Result):
            return NotImplemented
        return (self.sex, self.stock, self.analysis) == (other.sex, other.stock, other.analysis)

    def __hash__(self) -> int:
        return hash(self.sex)

    def __repr__(self) -> str:
        try:
            return f"{self.prefix}{self.final!r}"
        except InputError as error:
            return f"{self.prefix}{counted(len(self.estimates), 'estimate')} of M, and no prior. {error.text}"

    @property
    def prefix(self) -> str:
        """How a message about this sex begins."""
        return f"{self.sex.capitalize()}s: " if self.sex else ""

    @cached_property
    def suggestions(self) -> list[str]:
        """Scientific names that the user may have meant."""
        taxon, animal = self.analysis.taxon, self.block.animal()
        offered = [fish.name for fish in naming.offers(taxon, animal)]
        if self.block.fishlife and not is_not_fish(animal) and not names.find(taxon.species):
            return fishlife.load().suggestions(taxon) or offered
        return offered

    @cached_property
    def _fishlife_warnings(self) -> list[Notice]:
        if not self.analysis.taxon:
            return []
        matches = self.block.fishlife
        text = (
            fishlife.describe(self.block.taxa[0], matches[0], self.suggestions)
            if matches
            else fishlife.problem()
        )
        return [Notice.note("taxon", "species", text)] if text else []

    @cached_property
    def estimates(self) -> Estimates:
        choices = self.prior_choices
        evaluation = evaluate(
            self.block,
            possible_ids(self.block),
            cv=choices.cv,
            correlation=choices.correlation,
            sds_from_bony_fish=choices.rules.sds_from_bony_fish,
        )
        return Estimates(self.block, self.stock, evaluation, self.input_warnings + self._fishlife_warnings)

    @cached_property
    def prior(self) -> Prior:
        return self.prior_by(self.analysis.prior.method)

    @property
    def prior_if_any(self) -> Prior | None:
        try:
            return self.prior
        except InputError:
            return None

    def prior_by(self, method: str) -> Prior:
        """The prior by another method, with the other choices as they are."""
        return self._prior(replace(self.prior_choices, method=SETTINGS["method"].kind.parse(method)))

    def named_prior(self, key: str) -> Prior:
        """One of `NAMED`, unmodified, whatever the analysis's own choices."""
        if key not in NAMED:
            raise unknown("prior", key, NAMED)
        choices = NAMED[key].choices
        return self.prior if choices == self.analysis.prior else self._prior(choices)

    def _prior(self, choices: PriorChoices) -> Prior:
        on_fishlife = self._fishlife_warnings if may_use_fishlife(self.block, choices)[0] else []
        prior = build_prior(self.block, self.stock, choices, self.input_warnings + on_fishlife)
        if (
            on_fishlife
            and rests_on_a_name(self.block, any(part.id in NAME_BASED for part in prior.components))[0]
        ):
            messages = [one.at_level("warning") if one in on_fishlife else one for one in prior.warnings]
            prior = replace(prior, warnings=ranked(messages))
        if self._doubtful_tmax and "tmax" in inputs_of(prior, self.block):
            return replace(prior, caveat=self._doubtful_tmax.caveat)
        return prior

    @cached_property
    def final(self) -> Prior:
        """The distribution that curves, exports and reports use: the posterior if data update the prior."""
        found = posterior(self.prior, self.direct, self.direct_choices) if self.direct else self.prior
        not_used = [Notice("unused", "known_f", needs_f(method), *STATE_F) for method in self.waiting]
        not_used += map(no_estimate, self.without_estimate)
        return replace(found, warnings=ranked([*found.warnings, *not_used])) if not_used else found

    @property
    def waiting(self) -> list[str]:
        """The methods that are to update the prior once F is stated."""
        choices = self.analysis.direct
        return [method for method in choices.update_with if self.has_direct_data and lacks_f(method, choices)]

    def draws(self) -> Array:
        return self.final.rvs(self.analysis.export.draws, self.analysis.export.seed)

    def fit(self, method: str) -> Fit:
        """One direct method, such as `catch_curve`, fitted to the analysis's data."""
        from mtool_core.direct.methods import fit_method

        choices, prior = self.direct_choices, self.prior_if_any if method == "catch_at_age" else None
        fit = fit_method(method, choices, self.block, *([prior.median] if prior else []))
        if prior and prior.sd_log > 0 and can_update(fit):
            both = posterior(prior, [about_m(method, fit, choices)], choices)
            rate = Rate(
                "with_prior", "M with the prior", "m", both.median, both.sd, both.q025, both.q975, both.sd
            )
            fit = replace(fit, estimates=[*fit.estimates, rate])
        if not fit.estimates and not prior:
            reasons = " ".join(text for text in fit.warnings if text.kind == "fit")
            raise InputError(reasons, Remedy("see the profile beside a prior", "tmax"))
        return fit

    def _evidence(self, method: str) -> DirectEstimate | None:
        choices, fit = self.direct_choices, self.fit(method)
        if not can_update(fit):
            return None
        found = about_m(method, fit, choices)
        if prior := self.prior_if_any:
            found = replace(
                found, warnings=found.warnings + counted_twice(method, fit, prior, self.block, choices)
            )
        return found.with_model_error(model_error(method, choices))

    @property
    def has_direct_data(self) -> bool:
        """Whether the data behind direct estimates describe this sex."""
        return not self.sex or self.analysis.direct.update_sex in ("both", self.sex)

    @property
    def direct(self) -> list[DirectEstimate]:
        """The direct estimates that update the prior."""
        return [estimate for estimate in self._updates.values() if estimate]

    @property
    def without_estimate(self) -> list[str]:
        """The methods that were to update the prior, but whose data give no estimate."""
        return [method for method, estimate in self._updates.items() if estimate is None]

    @cached_property
    def _updates(self) -> dict[str, DirectEstimate | None]:
        if not self.has_direct_data:
            return {}
        methods = [method for method in self.direct_choices.update_with if method not in self.waiting]
        try:
            return {method: self._evidence(method) for method in methods}
        except InputError as error:
            text = f"The prior cannot be updated with direct estimates. {error.text}"
            raise InputError(
                text, *error.remedies, Remedy("switch the update off", "update_with", "")
            ) from None

    @property
    def curve_choices(self) -> CurveChoices:
        choices = self.analysis.curve
        if self.sex == "male" and choices.male_target_m:
            return replace(choices, target_m=choices.male_target_m)
        return choices

    @cached_property
    def schedule(self) -> Schedule:
        return self.schedule_with()

    def schedule_with(self, x: Array | None = None, /, **changes: Any) -> Schedule:
        """The schedule with some of the curve choices changed, or only at the ages or lengths `x`."""
        from mtool_core.schedules.schedule import Scheduler  # a prior alone starts sooner without it

        schedule = Scheduler(self.block, replace(self.curve_choices, **changes), lambda: self.final).schedule(
            x
        )
        scaled_to_prior = any(curve.low is not None for curve in schedule.curves)
        inherited = self.final.cautions if scaled_to_prior else self.input_warnings
        return replace(schedule, warnings=ranked(inherited + schedule.warnings))


class _Sexes(list[Result]):
    """A list that prints one result under the other."""

    def __repr__(self) -> str:
        return "\n".join(map(repr, self))


def results(analysis: Analysis) -> list[Result]:
    """One result, or the females' and the males'."""
    if analysis.male is None:
        return _Sexes([Result(analysis, analysis.stock)])
    return _Sexes([Result(analysis, analysis.stock, "female"), Result(analysis, analysis.male, "male")])


Message = TypeVar("Message", Notice, str)


def by_sex(results: list[Result], texts: Callable[[Result], Sequence[Message]]) -> list[Message]:
    """Messages, each once, naming the sex where only one has it."""
    found = [texts(result) for result in results]
    merged = []
    for result, own in zip(results, found, strict=True):
        for text in own:
            if all(text in other for other in found):
                merged.append(text)
            else:
                merged.append(text.after(result.prefix) if isinstance(text, Notice) else result.prefix + text)
    return list(dict.fromkeys(merged))
