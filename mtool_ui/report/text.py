"""The report's account of its methods."""

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import join
from mtool_core.base.parsing import brief
from mtool_core.base.version import __version__
from mtool_core.direct.in_use import described_as
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import origin_of
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors import calibrated
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.curves import Schedule
from mtool_core.sources import names
from mtool_ui.report.citations import curve_credits, method_with_sources, prior_credits
from mtool_ui.report.citations import references as references  # mtool 0.2.0 had it here
from mtool_ui.report.inputs import rounded_values
from mtool_ui.wording.notation import notation
from mtool_ui.wording.rows import spread
from mtool_ui.wording.specimens import origins

_COMBINED = {
    "pooled": "pooled the estimates of",
    "mixture": "was a weighted mixture of the estimates of",
    "inverse-variance": "combined, by inverse variance, the estimates of",
}


def formula(result: Result) -> str:
    """The prior as an equation, if it is a lognormal."""
    prior = result.prior
    if not prior.is_lognormal:
        return ""
    median = " = ".join(filter(None, [notation(prior.formula), brief(prior.median)]))
    mu = f"{prior.mu_log:.4f}".replace("-", "−")
    return f"{result.prefix}Median M = {median}, and ln M ~ Normal({mu}, {brief(prior.sd_log)}²)."


def _distribution(result: Result) -> str:
    prior = result.prior
    whose = f"{result.sex.capitalize()} natural" if result.sex else "Natural"
    shape = "lognormal prior" if prior.is_lognormal else "prior"
    return f"{whose} mortality (M) was given a {shape} with {spread(prior)} and log-scale SD {brief(prior.sd_log)}."


def _how_made(result: Result) -> str:
    prior, choices = result.prior, result.analysis.prior
    parts = join(dict.fromkeys(part.name for part in prior.components))
    if prior.formula:
        source = CATALOGUE[prior.components[0].id].citation
        how = f"The prior was based on M = {notation(prior.formula)} ({source})"
    elif calibrated.ID in prior.estimators:
        how = "The prior was predicted by a regression on direct estimates of other stocks"
    else:
        how = f"The prior {_COMBINED[prior.method]} {parts}"
    has_chosen_errors = choices.sd is not None or choices.error != "lognormal"
    if prior.method in ("mixture", "inverse-variance") and has_chosen_errors:
        how += f", with {choices.error} errors"
        if choices.sd is not None:
            how += f" at a CV of {choices.sd:g}"
    return f"{how}."


def _inputs(result: Result) -> list[str]:
    """Sentences on the inputs that the prior rests on, and on where they came from."""
    prior, taxon = result.prior, result.analysis.taxon
    component_ids = {component.id for component in prior.components}
    used = _inputs_of(component_ids)
    sentences = _given_values(result, used) + origins(result, used)
    if prior.caveat:
        sentences.append(f"{result.prefix}Checks of the sample showed that {prior.caveat}: see Warnings.")
    for component in prior.components:
        if component.family == "user":
            sentences.append(
                f"{result.prefix}“{component.name}” was an M of {component.m:g} per year, given by the analyst."
            )
    if calibrated.ID in component_ids and names.placed(taxon):
        closest = taxon.species or taxon.family or taxon.order
        sentences.append(f"The regression also used the relatives of {closest}.")
    for name, entry in result.estimates.filled.items():
        if name in used:
            sentences.append(f"{result.prefix}The {INPUTS[name].spelt_out} was {origin_of(entry)}.")
    return sentences


def _inputs_of(component_ids: set[str]) -> set[str]:
    """The names of the inputs that these components of a prior can use."""
    used = {name for key in component_ids & CATALOGUE.keys() for name in CATALOGUE[key].inputs}
    if calibrated.ID in component_ids:
        used |= {*calibrated.PREDICTORS, "lmax"}
    return used


def _given_values(result: Result, used: set[str]) -> list[str]:
    """One sentence with the stock's values of the inputs in `used`, or none if it has no such value."""
    clauses = []
    for name, item in INPUTS.items():
        if name in used and name in result.stock.values:
            unit = item.unit.replace("1/", "per ")
            clauses.append(f"{item.spelt_out} was {rounded_values(result.stock.values[name])} {unit}".strip())
    if not clauses:
        return []
    start = f"For {result.sex}s, the" if result.sex else "The"
    return [f"{start} {join(clauses)}."]


def _further(result: Result) -> list[str]:
    """Sentences on added uncertainty, on the update with direct estimates, and on the exported lognormal."""
    final, choices = result.final, result.analysis.prior
    sentences = []
    if choices.extra_sd:
        sentences.append(f"An SD of {choices.extra_sd:g} was added, by adding its square to the variance.")
    sentences += [f"The {INPUTS[name].spelt_out} had a CV of {cv:g}." for name, cv in choices.cv.items()]
    if result.direct:
        used = join(
            f"{estimate.rate.name}: M = {brief(estimate.rate.value)}, with a model error of {estimate.model_error:.0%}"
            for estimate in result.direct
        )
        sentences.append(f"The prior was updated with the stock's own data ({used}).")
        methods = join(
            method_with_sources(described_as(estimate.method, result.analysis.direct))
            for estimate in result.direct
        )
        sentences.append(f"The {'method was' if len(result.direct) == 1 else 'methods were'}: {methods}.")
        sentences.append(f"The posterior has {spread(final)} and log-scale SD {brief(final.sd_log)}.")
    if final.differs_from_its_lognormal:
        sentences.append(f"A model that takes a lognormal is given one with {spread(final.as_lognormal())}.")
    return sentences


def methods_text(results: list[Result]) -> str:
    """One paragraph for an assessment document, which says once what the sexes share."""
    sentences = [_distribution(result) for result in results]
    sentences += by_sex(results, lambda result: [_how_made(result), *prior_credits(result)])
    for result in results:
        sentences += _inputs(result)
    sentences += by_sex(results, _further)
    name = join(dict.fromkeys(notation(result.prior.name) for result in results))
    sentences.append(
        f"The calculations were made with mtool {__version__}, whose name for this prior is “{name}”."
    )
    return " ".join(sentences)


def methods_paragraph(result: Result, schedule: Schedule | None) -> str:
    """The methods paragraph for one sex, with a sentence on its curve if it has one."""
    text = methods_text([result])
    if not schedule:
        return text
    choices = result.analysis.curve
    return f"{text} {curve_sentence(schedule, choices)} {curve_credits([schedule], choices)}".strip()


def curve_sentence(schedule: Schedule, choices: CurveChoices | None = None) -> str:
    """The sentence that says which model gave M at age or length.

    Given the user's `choices`, it also says if that model is only mtool's default.
    """
    subject, description = f"M at {schedule.axis}", schedule.main.description
    default = CurveChoices()
    if choices == default:
        return f"For illustration only, {subject} is shown with mtool's default curve: {description}"
    if choices and choices.model == default.model:
        return f"{subject} was calculated with mtool's default curve: {description}"
    return f"{subject} followed {description}"
