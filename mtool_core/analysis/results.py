"""What follows from an analysis: inputs → estimates → prior → posterior → M at age.

Each step is computed when it is first asked for.
"""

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
from mtool_core.direct.double_counting import counted_twice, may_have_given_tmax
from mtool_core.direct.fit import Fit, Rate
from mtool_core.direct.records import RECORDS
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
    upper_bound,
)
from mtool_core.estimators.estimates import Estimates
from mtool_core.estimators.evaluation import evaluate, possible_ids
from mtool_core.inputs import species_names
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
    """All the results for one stock, or for one sex of it. `analyse` returns a list of these.

    A result is computed when you first ask for it, and then kept. If the inputs do not allow it, asking for it
    raises `InputError`. All rates are per year.

    Parameters
    ----------
    analysis : Analysis
        The inputs and choices.
    stock : Stock
        The life history to use: `analysis.stock` or `analysis.male`.
    sex : str
        "female" or "male", or empty if the sexes are not separated.

    Attributes
    ----------
    estimates : Estimates
        Every estimate of M that the life history allows.
    prior : Prior
        The distribution of M from the life history alone.
    direct : list of DirectEstimate
        The estimates from the stock's own data that update the prior.
    final : Prior
        The posterior if data update the prior, and otherwise the prior.
    schedule : Schedule
        M at age or at length.
    analysis, stock, sex
        The parameters above.
    block : Block
        The inputs as arrays, with any that were derived or borrowed.
    fitted : dict
        The fit behind each input that came from a table of single fish.
    input_warnings : list of Notice
        The warnings and notes about the inputs.
    prior_choices : PriorChoices
        The analysis's choices for the prior, completed with the defaults of the release that it names.
    direct_choices : DirectChoices
        The same for the direct methods.

    Examples
    --------
    >>> import mtool_core as mt
    >>> (result,) = mt.analyse(tmax=27, linf=30, k=0.1, t0=-1)
    >>> round(result.estimates["hamel_cope_tmax"].m, 3)  # 5.4 / 27
    0.2
    >>> result.final == result.prior  # no data update the prior
    True
    >>> bool(result.schedule.m[1] > result.schedule.m[10])  # M falls with age
    True
    """

    def __init__(self, analysis: Analysis, stock: Stock, sex: str = "") -> None:
        self.analysis = analysis
        self.stock = stock
        self.sex = sex
        self.prior_choices = defaults.prior_choices(analysis.prior)
        self.direct_choices = defaults.direct_choices(analysis.direct, analysis.prior.defaults)

        self.block = Block.of(stock, analysis.taxon)
        ignore_common_names = defaults.RELEASES[analysis.prior.defaults].ignore_common_names
        notes = complete(self.block, analysis.derive, analysis.borrow, analysis.animal, ignore_common_names)
        notes += unusual(self.block)
        self.fitted = fitted_inputs(analysis, stock, sex)
        self._doubtful_tmax = doubtful_longevity(analysis, stock, sex)
        self._direct_fits: dict[str, Fit] = {}

        self.input_warnings: list[Notice] = []
        if self._doubtful_tmax:
            self.input_warnings.append(self._doubtful_tmax.tmax_warning(in_use="tmax" in stock.values))
        self.input_warnings += stock.remarks
        self.input_warnings += [notice for _, notice in notes]
        self.input_warnings += fit_warnings(self.fitted, stock)

    def __eq__(self, other: object) -> bool:
        """Compare the sex, the stock and the analysis, because everything else follows from them."""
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
        """How a message about this sex begins: "Females: ", "Males: " or nothing."""
        return f"{self.sex.capitalize()}s: " if self.sex else ""

    @cached_property
    def suggestions(self) -> list[str]:
        """The scientific names that the user may have meant: from FishLife, or else from mtool's own list."""
        taxon, animal = self.analysis.taxon, self.block.animal()
        if self.block.fishlife and not is_not_fish(animal) and not names.find(taxon.species):
            from_fishlife = fishlife.load().suggestions(taxon)
            if from_fishlife:
                return from_fishlife
        return [fish.name for fish in species_names.offers(taxon, animal)]

    @cached_property
    def _fishlife_notes(self) -> list[Notice]:
        if not self.analysis.taxon:
            return []
        if self.block.fishlife:
            text = fishlife.describe(self.block.taxa[0], self.block.fishlife[0], self.suggestions)
        else:
            text = fishlife.problem()
        return [Notice.note("taxon", "species", text)] if text else []

    @cached_property
    def estimates(self) -> Estimates:
        """Every estimate of M (1/yr) that the inputs allow."""
        choices = self.prior_choices
        evaluation = evaluate(
            self.block,
            possible_ids(self.block),
            cv=choices.cv,
            correlation=choices.correlation,
            sds_from_bony_fish=choices.rules.sds_from_bony_fish,
        )
        return Estimates(self.block, self.stock, evaluation, self.input_warnings + self._fishlife_notes)

    @cached_property
    def prior(self) -> Prior:
        """The prior for M (1/yr), before any update with the stock's own data."""
        return self.prior_by(self.analysis.prior.method)

    @property
    def prior_if_any(self) -> Prior | None:
        """The prior, or None if the inputs give none."""
        try:
            return self.prior
        except InputError:
            return None

    def prior_by(self, method: str) -> Prior:
        """Return the prior by another method, such as "mixture", with the other choices as they are."""
        return self._prior(replace(self.prior_choices, method=SETTINGS["method"].kind.parse(method)))

    def named_prior(self, key: str) -> Prior:
        """Return one of the standard priors in `priors.named.NAMED`, whatever the analysis's own choices are.

        Examples
        --------
        >>> import mtool_core as mt
        >>> (result,) = mt.analyse(tmax=27, k=0.3, preset="nmt")
        >>> round(result.named_prior("west_coast").median, 3)  # 5.4 / 27
        0.2
        """
        if key not in NAMED:
            raise unknown("prior", key, NAMED)
        return self.prior_with(NAMED[key].choices)

    def prior_with(self, choices: PriorChoices) -> Prior:
        """Return the prior that these choices give, in place of the analysis's own."""
        return self.prior if choices == self.analysis.prior else self._prior(choices)

    def _prior(self, choices: PriorChoices) -> Prior:
        name_notes = self._fishlife_notes if may_use_fishlife(self.block, choices)[0] else []
        prior = build_prior(self.block, self.stock, choices, self.input_warnings + name_notes)
        if name_notes and self._rests_on_the_name(prior):
            prior = _with_notes_as_warnings(prior, name_notes)
        if self._doubtful_tmax and "tmax" in inputs_of(prior, self.block):
            return replace(prior, caveat=self._doubtful_tmax.caveat)
        return prior

    def _rests_on_the_name(self, prior: Prior) -> bool:
        uses_name = any(component.id in NAME_BASED for component in prior.components)
        return bool(rests_on_a_name(self.block, uses_name)[0])

    @cached_property
    def final(self) -> Prior:
        """The distribution of M (1/yr) that curves, exports and reports use.

        It is the posterior if data update the prior, and otherwise the prior.
        """
        if self.direct:
            final = posterior(self.prior, self.direct, self.direct_choices)
        else:
            final = self.prior
        not_used = [Notice("unused", "known_f", needs_f(method), *STATE_F) for method in self.waiting]
        not_used += [no_estimate(method) for method in self.without_estimate]
        if not_used:
            return replace(final, warnings=ranked([*final.warnings, *not_used]))
        return final

    @property
    def waiting(self) -> list[str]:
        """The methods that estimate Z, and cannot update the prior until F is stated."""
        if not self.has_direct_data:
            return []
        choices = self.analysis.direct
        return [method for method in choices.update_with if lacks_f(method, choices)]

    def draws(self) -> Array:
        """Return random values of M (1/yr) from `final`. The options `draws` and `seed` control them."""
        return self.final.rvs(self.analysis.export.draws, self.analysis.export.seed)

    def fit(self, method: str) -> Fit:
        """Return one direct method, such as "catch_curve", fitted to the analysis's data.

        Each call with the same method returns the same object. Changing that object changes neither this
        result's posterior nor any other result.

        Examples
        --------
        A catch that halves with each year of age has Z = ln 2 per year.

        >>> import mtool_core as mt
        >>> catch = {"age": [1, 2, 3, 4, 5], "catch": [1600, 800, 400, 200, 100]}
        >>> (result,) = mt.analyse(catch_table=catch, catch_estimator="regression")
        >>> round(result.fit("catch_curve").lead.value, 3)
        0.693
        """
        if method not in self._direct_fits:
            self._direct_fits[method] = self._new_fit(method)
        return self._direct_fits[method]

    def _new_fit(self, method: str) -> Fit:
        """Return a fit that shares nothing with any other."""
        from mtool_core.direct.methods import fit_method

        prior = self.prior_if_any if RECORDS[method].uses_prior else None
        if prior is None:
            fit = fit_method(method, self.direct_choices, self.block)
            if not fit.estimates:
                reasons = " ".join(warning for warning in fit.warnings if warning.kind == "fit")
                raise InputError(reasons, Remedy("see the profile beside a prior", "tmax"))
            return fit
        fit = fit_method(method, self.direct_choices, self.block, guess=prior.median)
        if prior.sd_log > 0 and can_update(fit):
            return replace(fit, estimates=[*fit.estimates, self._m_with_prior(method, fit, prior)])
        return fit

    def _m_with_prior(self, method: str, fit: Fit, prior: Prior) -> Rate:
        """Return the posterior from this fit alone, without model error, as one more of its estimates."""
        choices = self.direct_choices
        updated = posterior(prior, [about_m(method, fit, choices)], choices)
        return Rate(
            id="with_prior",
            name="M with the prior",
            quantity="m",
            value=updated.median,
            se=updated.sd,
            low=updated.q025,
            high=updated.q975,
            scale=updated.sd,
        )

    def z_as_a_bound(self, fit: Fit, z: Rate) -> tuple[dict[str, float], str]:
        """Return `z`, one of the fit's estimates, as an upper bound on M, with the F that the prior implies.

        The first part of the result has the numbers, and the second says the same in words.
        """
        prior = self.prior_if_any
        same_fish = prior is not None and may_have_given_tmax(fit, prior, self.block)
        return upper_bound(z, prior, same_fish)

    def _direct_estimate(self, method: str) -> DirectEstimate | None:
        """Return what one method says about M, with its model error, or None if it has no estimate."""
        choices = self.direct_choices
        fit = self._new_fit(method)  # a caller may have changed the one that `fit` keeps
        if not can_update(fit):
            return None
        estimate = about_m(method, fit, choices)
        prior = self.prior_if_any
        if prior:
            double_counting = counted_twice(method, fit, prior, self.block, choices)
            estimate = replace(estimate, warnings=estimate.warnings + double_counting)
        return estimate.with_model_error(model_error(method, choices))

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
            return {method: self._direct_estimate(method) for method in methods}
        except InputError as error:
            text = f"mtool could not update the prior with your own data. {error.text}"
            raise InputError(
                text,
                *error.remedies,
                Remedy("continue without the update", "update_with", ""),
            ) from None

    @property
    def curve_choices(self) -> CurveChoices:
        """The choices for M at age. For males, `male_target_m` replaces `target_m` if it is given."""
        choices = self.analysis.curve
        if self.sex == "male" and choices.male_target_m:
            return replace(choices, target_m=choices.male_target_m)
        return choices

    @cached_property
    def schedule(self) -> Schedule:
        """M (1/yr) at age or at length, by the analysis's choices."""
        return self.schedule_with()

    def schedule_with(self, x: Array | None = None, /, **changes: Any) -> Schedule:
        """Return the schedule with some fields of `CurveChoices` changed, or only at the points `x`.

        `x` holds ages (yr) or lengths (cm), whichever is the curve's axis.
        """
        from mtool_core.schedules.schedule import Scheduler  # a prior alone starts sooner without it

        scheduler = Scheduler(self.block, replace(self.curve_choices, **changes), lambda: self.final)
        schedule = scheduler.schedule(x)
        scaled_to_prior = any(curve.low is not None for curve in schedule.curves)
        inherited = self.final.cautions if scaled_to_prior else self.input_warnings
        return replace(schedule, warnings=ranked(inherited + schedule.warnings))


def _with_notes_as_warnings(prior: Prior, notes: list[Notice]) -> Prior:
    messages = [message.at_level("warning") if message in notes else message for message in prior.warnings]
    return replace(prior, warnings=ranked(messages))


class _Sexes(list[Result]):
    """A list that prints one result under the other."""

    def __repr__(self) -> str:
        return "\n".join(map(repr, self))


def results(analysis: Analysis) -> list[Result]:
    """Return a list of one result, or of the females' and then the males'."""
    if analysis.male is None:
        return _Sexes([Result(analysis, analysis.stock)])
    return _Sexes([Result(analysis, analysis.stock, "female"), Result(analysis, analysis.male, "male")])


Message = TypeVar("Message", Notice, str)


def by_sex(results: list[Result], texts: Callable[[Result], Sequence[Message]]) -> list[Message]:
    """Return the messages that `texts` gives for the results, each once. One that only one sex has names it."""
    messages_by_sex = [texts(result) for result in results]
    merged = []
    for result, messages in zip(results, messages_by_sex, strict=True):
        for message in messages:
            if all(message in others for others in messages_by_sex):
                merged.append(message)
            elif isinstance(message, Notice):
                merged.append(message.after(result.prefix))
            else:
                merged.append(result.prefix + message)
    return list(dict.fromkeys(merged))
