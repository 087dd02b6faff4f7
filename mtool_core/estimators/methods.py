"""The catalogue as records that can be searched and printed."""

from typing import Any

from mtool_core.base.errors import join
from mtool_core.base.references import bibliography
from mtool_core.estimators import CATALOGUE, FAMILIES, Estimator
from mtool_core.inputs.life_history import term_of
from mtool_core.sources import shipped
from mtool_core.sources.animals import ANIMALS, ANY_ANIMAL, FISH


def methods(search: str = "") -> list[dict[str, Any]]:
    """Return a record for each estimator in whose description every word of `search` occurs.

    `bias_log` and `coverage95` are its scores on the Then et al. (2015) data. They are None for an estimator
    that was not scored, or that is not meant for bony fish.

    Examples
    --------
    >>> [(record["id"], record["equation"]) for record in methods("hamel_cope_tmax")]
    [('hamel_cope_tmax', '5.4 / tmax')]
    """
    scores = {score["id"]: score for score in shipped.scores() if _scored_fairly(score["id"])}
    records = []
    for estimator in CATALOGUE.values():
        record = _record(estimator, scores.get(estimator.id, {}))
        if matches(search, *record.values(), FAMILIES[estimator.family]):
            records.append(record)
    return records


def _record(estimator: Estimator, score: dict[str, Any]) -> dict[str, Any]:
    ranges = [f"{name} {low:g} to {high:g}" for name, (low, high) in estimator.fitted.items()]
    return {
        "id": estimator.id,
        "name": estimator.name,
        "family": estimator.family,
        "inputs": list(estimator.inputs),
        "equation": estimator.equation,
        "status": estimator.status,
        "sd_log": estimator.sd,
        "sd_origin": estimator.sd_origin,
        "bias_log": score.get("bias_log"),
        "coverage95": score.get("coverage95"),
        "fitted_range": "; ".join(ranges),
        "citation": estimator.citation,
        "reference": bibliography()[estimator.source].full,
        "note": estimator.note,
        "animals": _animals_in_words(estimator.animals),
    }


def about(record: dict[str, Any]) -> str:
    """Return sentences on one of the records of `methods`: its note or its animals, and its fitted range."""
    sentences = []
    if record["note"]:
        sentences.append(record["note"])
    elif record["animals"] != "fish":
        sentences.append(f"For {record['animals']}.")
    fitted = CATALOGUE[record["id"]].fitted
    if fitted:
        ranges = "; ".join(f"{term_of(name)} {low:g} to {high:g}" for name, (low, high) in fitted.items())
        sentences.append(f"Fitted to {ranges}.")
    return " ".join(sentences).strip()


def _scored_fairly(key: str) -> bool:
    """The Then et al. data are nearly all bony fish, so they cannot score an estimator for other animals."""
    return key in CATALOGUE and CATALOGUE[key].suits("bony_fish")


def _animals_in_words(animals: tuple[str, ...]) -> str:
    if animals == FISH:
        return "fish"
    if animals == ANY_ANIMAL:
        return "any animal"
    return join(ANIMALS[kind] for kind in animals)


def matches(search: str, *values: object) -> bool:
    """Return whether every word of `search` occurs in the values. Upper and lower case count as the same."""
    text = " ".join(map(str, values)).lower()
    return all(word in text for word in search.lower().replace(",", " ").split())
