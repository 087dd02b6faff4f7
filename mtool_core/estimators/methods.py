"""The catalogue as records that can be searched and printed."""

from typing import Any

from mtool_core.base.errors import join
from mtool_core.base.references import bibliography
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.inputs.life_history import term_of
from mtool_core.sources import shipped
from mtool_core.sources.animals import ANIMALS, ANY_ANIMAL, FISH


def methods(search: str = "") -> list[dict[str, Any]]:
    """The estimators whose record holds every word of `search`."""
    scores = {score["id"]: score for score in shipped.scores() if _scored_fairly(score["id"])}
    records = [
        {
            "id": item.id,
            "name": item.name,
            "family": item.family,
            "inputs": list(item.inputs),
            "equation": item.equation,
            "status": item.status,
            "sd_log": item.sd,
            "sd_origin": item.sd_origin,
            "bias_log": scores.get(item.id, {}).get("bias_log"),
            "coverage95": scores.get(item.id, {}).get("coverage95"),
            "fitted_range": "; ".join(
                f"{name} {low:g} to {high:g}" for name, (low, high) in item.fitted.items()
            ),
            "citation": item.citation,
            "reference": bibliography()[item.source].full,
            "note": item.note,
            "animals": _described(item.animals),
        }
        for item in CATALOGUE.values()
    ]
    return [r for r in records if matches(search, *r.values(), FAMILIES[str(r["family"])])]


def about(record: dict[str, Any]) -> str:
    """A record's animals, note and fitted range, as sentences."""
    sentences = [record["note"] or (f"For {record['animals']}." if record["animals"] != "fish" else "")]
    if fitted := CATALOGUE[record["id"]].fitted:
        ranges = "; ".join(f"{term_of(name)} {low:g} to {high:g}" for name, (low, high) in fitted.items())
        sentences.append(f"Fitted to {ranges}.")
    return " ".join(sentences).strip()


def _scored_fairly(key: str) -> bool:
    return key in CATALOGUE and CATALOGUE[key].suits("bony_fish")


def _described(animals: tuple[str, ...]) -> str:
    return {FISH: "fish", ANY_ANIMAL: "any animal"}.get(animals) or join(ANIMALS[kind] for kind in animals)


def matches(search: str, *values: object) -> bool:
    text = " ".join(map(str, values)).lower()
    return all(word in text for word in search.lower().replace(",", " ").split())
