"""The report's account of its methods, and the works that it cites."""

from collections.abc import Iterable

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import join
from mtool_core.base.parsing import brief
from mtool_core.base.references import Reference, bibliography, cite
from mtool_core.base.version import __version__
from mtool_core.direct.methods import RECORDS
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import origin_of
from mtool_core.inputs.life_history import INPUTS
from mtool_core.inputs.stock import values_text
from mtool_core.priors import calibrated
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.models import MODELS
from mtool_core.sources import names
from mtool_ui.wording.notation import notation
from mtool_ui.wording.rows import spread
from mtool_ui.wording.specimens import origins

_OTHER_SOURCES = {
    "fishlife": ("thorson_2017",),
    "calibrated": ("then_2015", "hamel_2022"),
    "inverse-variance": ("hamel_2015",),
    "nmt": ("cope_2022",),
}


_COMBINED = {
    "pooled": "pooled the estimates of",
    "mixture": "was a weighted mixture of the estimates of",
    "inverse-variance": "combined, by inverse variance, the estimates of",
}


def references(results: list[Result], schedules: Iterable[Schedule], unused: bool = True) -> list[Reference]:
    """With `unused`, also those of estimators that have a value but no part in the prior."""
    ids = {key for r in results for key in r.prior.estimators}
    ids |= {row.id for r in results for row in r.estimates if unused}
    keys = {key for name in ids & CATALOGUE.keys() for key in CATALOGUE[name].references}
    choices = results[0].analysis.prior
    keys |= {key for name in (*ids, choices.method, choices.preset) for key in _OTHER_SOURCES.get(name, ())}
    curves = {curve.id for schedule in schedules for curve in schedule.curves}
    keys |= {key for name in curves & MODELS.keys() for key in MODELS[name].references}
    keys |= {key for r in results for found in r.direct for key in RECORDS[found.method].references}
    if any("lmax" in r.stock.values and (r.block.by_lmax or "calibrated" in ids) for r in results):
        keys.add("froese_2000")
    return [bibliography()[key] for key in sorted(keys)]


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
        how = f"The prior was predicted by a regression on direct estimates of other stocks ({cite('then_2015')})"
    else:
        how = f"The prior {_COMBINED[prior.method]} {parts}"
    if prior.method in ("mixture", "inverse-variance") and (
        choices.sd is not None or choices.error != "lognormal"
    ):
        how += f", with {choices.error} errors" + (
            "" if choices.sd is None else f" at a CV of {choices.sd:g}"
        )
    return f"{how}."


def _inputs(result: Result) -> list[str]:
    """Those that the prior rests on."""
    ids = {part.id for part in result.prior.components}
    used = {name for key in ids & CATALOGUE.keys() for name in CATALOGUE[key].inputs}
    used |= {*calibrated.PREDICTORS, "lmax"} if calibrated.ID in ids else set()
    values = [
        f"{item.spelt_out} was {values_text(result.stock.values[name])} {item.unit.replace('1/', 'per ')}".strip()
        for name, item in INPUTS.items()
        if name in used and name in result.stock.values
    ]
    start = f"For {result.sex}s, the" if result.sex else "The"
    said = [f"{start} {join(values)}."] if values else []
    said += origins(result, used)
    if result.prior.caveat:
        said.append(f"{result.prefix}Checks of the sample showed that {result.prior.caveat}: see Warnings.")
    said += [
        f"{result.prefix}“{part.name}” was an M of {part.m:g} per year, given by the analyst."
        for part in result.prior.components
        if part.family == "user"
    ]
    taxon = result.analysis.taxon
    if calibrated.ID in ids and names.placed(taxon):
        said.append(
            f"The regression also used the relatives of {taxon.species or taxon.family or taxon.order}."
        )
    filled = result.estimates.filled
    said += [
        f"{result.prefix}The {INPUTS[name].spelt_out} was {origin_of(entry)}."
        for name, entry in filled.items()
        if name in used
    ]
    return said


def _further(result: Result) -> list[str]:
    final, choices, sentences = result.final, result.analysis.prior, []
    if choices.extra_sd:
        sentences.append(f"An SD of {choices.extra_sd:g} was added, by adding its square to the variance.")
    sentences += [f"The {INPUTS[name].spelt_out} had a CV of {cv:g}." for name, cv in choices.cv.items()]
    if result.direct:
        used = join(
            f"{found.rate.name}: M = {brief(found.rate.value)}, with a model error of {found.model_error:.0%}"
            for found in result.direct
        )
        sentences.append(f"The prior was updated with the stock's own data ({used}).")
        sentences.append(f"The posterior has {spread(final)} and log-scale SD {brief(final.sd_log)}.")
    if final.differs_from_its_lognormal:
        sentences.append(f"A model that takes a lognormal is given one with {spread(final.as_lognormal())}.")
    return sentences


def methods_text(results: list[Result]) -> str:
    """One paragraph for an assessment document, which says once what the sexes share."""
    called = join(dict.fromkeys(notation(result.prior.name) for result in results))
    return " ".join(
        [
            *map(_distribution, results),
            *by_sex(results, lambda result: [_how_made(result)]),
            *(sentence for result in results for sentence in _inputs(result)),
            *by_sex(results, _further),
            f"The calculations were made with mtool {__version__}, whose name for this prior is “{called}”.",
        ]
    )


def methods_paragraph(result: Result, schedule: Schedule | None) -> str:
    """For one sex, with its curve."""
    return " ".join([methods_text([result]), *([curve_sentence(schedule)] if schedule else [])])


def curve_sentence(schedule: Schedule) -> str:
    return f"M at {schedule.axis} followed {schedule.main.description}"
