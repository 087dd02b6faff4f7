"""The sentences that give credit, and the list of the works that the report cites.

The list is read from those sentences and from mtool's messages, so it holds no work that the report does not name.
A user's own text is not searched: their "Smith et al. 2012" need not be the paper in mtool's bibliography.
"""

import re
from collections.abc import Iterable

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.results import Result
from mtool_core.base.errors import join
from mtool_core.base.references import Reference, bibliography, cite
from mtool_core.direct.in_use import described_as
from mtool_core.direct.records import RECORDS
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE
from mtool_core.priors import calibrated
from mtool_core.schedules.choices import CurveChoices
from mtool_core.schedules.curves import Schedule
from mtool_core.schedules.models import FITTABLE, MODELS, CurveModel

_YEAR = re.compile(r"\b(19|20)\d\d\b")


def references(
    results: list[Result], schedules: Iterable[Schedule], unused: bool = True, messages: Iterable[str] = ()
) -> list[Reference]:
    """The works that the report cites, sorted by their keys.

    With `unused`, they include those of estimators that have a value but no part in the prior.
    `messages` are the report's warnings and notes, which may name further works.
    """
    analysis, schedules = results[0].analysis, list(schedules)
    estimator_ids = in_the_prior(results)
    if unused:
        estimator_ids |= with_a_value(results)
    texts = [estimator_credits(estimator_ids), curve_credits(schedules, analysis.curve)]
    # Tables give the names of estimators, and each name is a citation. One that has a reason is always in a table.
    texts += [CATALOGUE[key].name for key in {*estimator_ids, *analysis.prior.reasons} & CATALOGUE.keys()]
    texts += [schedule.main.name for schedule in schedules]
    for result in results:
        texts += prior_credits(result)
        texts += [
            method_with_sources(described_as(estimate.method, result.analysis.direct))
            for estimate in result.direct
        ]
    texts += [_without_users_labels(message, results) for message in messages]
    for example in EXAMPLES.values():
        if analysis.notes.get("stock") == example.fields["notes.stock"]:
            texts.append(analysis.notes["stock"])
    return _works_named_in("\n".join(texts))


def _works_named_in(text: str) -> list[Reference]:
    without_brackets = text.replace("(", "")  # so that "Then et al. (2015)" counts too
    return [work for _, work in sorted(bibliography().items()) if work.short in without_brackets]


def _without_users_labels(message: str, results: list[Result]) -> str:
    for result in results:
        for user_m in result.stock.user_m:
            if _YEAR.search(user_m.label):
                message = message.replace(user_m.label, "")
    return message


def in_the_prior(results: list[Result]) -> set[str]:
    """The ids of the estimators that have weight in any sex's prior, or that check it."""
    return {key for result in results for key in result.prior.estimators}


def with_a_value(results: list[Result]) -> set[str]:
    """The ids of the estimators that have a value for any sex."""
    return {row.id for result in results for row in result.estimates}


def prior_credits(result: Result) -> list[str]:
    """Sentences for the methods paragraph, on the published work that the prior uses besides its estimators."""
    prior, given = result.prior, result.stock.values
    is_calibrated = calibrated.ID in prior.estimators
    sentences = []
    if is_calibrated:
        sentences.append(
            f"Those estimates were compiled by {cite('then_2015')}. "
            f"Their own error, as given by {cite('hamel_2022')}, was taken out of the prior's variance."
        )
    if prior.method == "inverse-variance" and len(prior.components) > 1:
        sentences.append(f"The combination by inverse variance followed {cite('hamel_2015')}.")
    if result.analysis.prior.preset == "nmt" and prior.method in ("mixture", "inverse-variance"):
        sentences.append(
            f"The weights were based on those of the Natural Mortality Tool ({cite('cope_2022')})."
        )
    if result.block.by_lmax or (is_calibrated and "lmax" in given and "linf" not in given):
        sentences.append(
            f"The relation between the largest and the asymptotic length was that of {cite('froese_2000')}."
        )
    has_borrowed = any(entry["origin"] == "borrowed" for entry in result.estimates.filled.values())
    if has_borrowed:
        sentences.append(f"Missing inputs were borrowed from FishLife ({cite('thorson_2017')}).")
    if any(component.id == FISHLIFE for component in prior.components):
        sentences.append(f"FishLife predicts M from related species ({cite('thorson_2017')}).")
    return sentences


def estimator_credits(estimator_ids: set[str]) -> str:
    """A paragraph with the credit that these estimators' names do not give, such as the review that quotes them."""
    estimators = [estimator for key, estimator in CATALOGUE.items() if key in estimator_ids]
    names_by_review: dict[str, list[str]] = {}
    for estimator in estimators:
        if estimator.quoted_by:
            names_by_review.setdefault(estimator.quoted_by, []).append(estimator.name)

    sentences = []
    for review, names in names_by_review.items():
        formulas = "formula of {} is" if len(names) == 1 else "formulas of {} are"
        sentences.append(f"The {formulas.format(join(names))} used as quoted by {cite(review)}.")
    for estimator in estimators:
        if estimator.also:
            sentences.append(f"For {estimator.name}, see also {cite(*estimator.also)}.")
    second_hand = [estimator.name for estimator in estimators if estimator.second_hand]
    if second_hand:
        sentences.append(
            f"The coefficients of {join(second_hand)} are second-hand: they come from other software."
        )
    if FISHLIFE in estimator_ids:
        sentences.append(f"FishLife is described in {cite('thorson_2017')}.")
    return " ".join(sentences)


def method_with_sources(method: str) -> str:
    """The name of a direct method, followed by its sources in brackets."""
    record = RECORDS[method]
    return f"{record.name} ({cite(*record.references)})"


def curve_credits(schedules: Iterable[Schedule], choices: CurveChoices) -> str:
    """A paragraph with the names and sources of the curves that are drawn, and of the curve to which any was fitted."""
    model_ids = [curve.id for schedule in schedules for curve in schedule.curves]
    names = [f"“{MODELS[key].name}”" for key in dict.fromkeys(model_ids) if key in MODELS]
    sentences = [f"The curves that were calculated are {join(names)}."] if len(names) > 1 else []
    if any(model_id in FITTABLE for model_id in model_ids):
        model_ids.append(choices.fit_to)
    sentences += [_curve_credit(MODELS[key]) for key in dict.fromkeys(model_ids) if key in MODELS]
    return " ".join(filter(None, sentences))


def _curve_credit(model: CurveModel) -> str:
    """The sources of a curve, except one that its name already gives."""
    others = [cite(key) for key in model.references if cite(key) not in model.name]
    if not others:
        return ""
    if len(others) < len(model.references):
        return f"For the curve “{model.name}”, see also {join(others)}."
    return f"The curve “{model.name}” is described in {join(others)}."


def credits_for_skipped_curves(schedules: Iterable[Schedule], messages: Iterable[str]) -> list[str]:
    """Where to find a curve that only a message names, if that name looks like a work but is not one.

    "Maunder 2011", for example, is a contribution to Brodziak et al. 2011.
    """
    drawn = {curve.id for schedule in schedules for curve in schedule.curves}
    text = " ".join(messages)
    sentences = []
    for model in MODELS.values():
        looks_like_a_work = _YEAR.search(model.name) and not _works_named_in(model.name)
        if looks_like_a_work and model.name in text and model.id not in drawn:
            sentences.append(_curve_credit(model))
    return sentences
