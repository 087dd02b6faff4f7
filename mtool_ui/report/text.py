"""The report's account of its methods, and the works that it cites."""

from collections.abc import Iterable

from mtool_core.analysis.results import Result
from mtool_core.base.errors import join
from mtool_core.base.parsing import brief
from mtool_core.base.references import Reference, bibliography
from mtool_core.direct.methods import RECORDS
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import origin_of
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.models import MODELS
from mtool_ui.wording.rows import spread
from mtool_ui.wording.specimens import origins

_OTHER_SOURCES = {
    "fishlife": ("thorson_2017",),
    "calibrated": ("then_2015", "hamel_2022"),
    "inverse-variance": ("hamel_2015",),
    "nmt": ("cope_2022",),
}


_COMBINED = {
    "pooled": "one lognormal, pooled from",
    "mixture": "a weighted mixture of",
    "inverse-variance": "the inverse-variance combination of",
    "calibrated": "predicted from direct estimates of other stocks by",
}


def references(results: list[Result], schedules: Iterable[Schedule]) -> list[Reference]:
    ids = {part.id for r in results for part in r.prior.components}
    ids |= {row.id for r in results for row in r.estimates}
    keys = {key for name in ids & CATALOGUE.keys() for key in CATALOGUE[name].references}
    choices = results[0].analysis.prior
    keys |= {key for name in (*ids, choices.method, choices.preset) for key in _OTHER_SOURCES.get(name, ())}
    curves = {curve.id for schedule in schedules for curve in schedule.curves}
    keys |= {key for name in curves & MODELS.keys() for key in MODELS[name].references}
    keys |= {key for r in results for found in r.direct for key in RECORDS[found.method].references}
    if any("lmax" in r.stock.values and (r.block.by_lmax or "calibrated" in ids) for r in results):
        keys.add("froese_2000")
    return [bibliography()[key] for key in sorted(keys)]


def _how_made(result: Result) -> str:
    prior, choices = result.prior, result.analysis.prior
    names = join(dict.fromkeys(part.name for part in prior.components))
    how = f"M = {prior.formula}, after {names}" if prior.formula else f"{_COMBINED[prior.method]} {names}"
    if prior.method in ("mixture", "inverse-variance"):
        how += f", with {choices.error} errors"
        how += "" if choices.sd is None else f" at a common SD of {choices.sd:g}"
    whose = f"{result.sex} natural mortality" if result.sex else "natural mortality"
    return f"The prior for {whose} (M) was mtool's “{prior.name}”: {how}."


def methods_paragraph(result: Result, schedule: Schedule | None) -> str:
    prior, final, choices = result.prior, result.final, result.analysis.prior
    sentences = [_how_made(result), *filter(None, [prior.basis])]
    if choices.extra_sd:
        sentences.append(f"An SD of {choices.extra_sd:g} was added in quadrature.")
    sentences += [f"The input {name} had a CV of {cv:g}." for name, cv in choices.cv.items()]
    sentences += [
        f"The input {name} was {origin_of(entry)}." for name, entry in result.estimates.filled.items()
    ]
    sentences += origins(result)
    sentences.append(f"The prior has {spread(prior)} and log-scale SD {brief(prior.sd_log)}.")
    if result.direct:
        used = join(
            f"{found.rate.name}: M = {brief(found.rate.value)}, with a model error of {found.model_error:.0%}"
            for found in result.direct
        )
        sentences.append(f"It was updated with the stock's own data ({used}).")
        sentences.append(f"The posterior has {spread(final)} and log-scale SD {brief(final.sd_log)}.")
    if final.differs_from_its_lognormal:
        sentences.append(f"A model that takes a lognormal is given one with {spread(final.as_lognormal())}.")
    if schedule:
        sentences.append(f"M at {schedule.axis} followed {schedule.main.description}")
    return " ".join(sentences)
