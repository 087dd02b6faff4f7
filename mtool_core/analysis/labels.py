"""Keeping a stock's name and sources true while its inputs are edited.

A name or a source must not outlive the values that it described.
"""

from collections.abc import Mapping

from mtool_core.analysis.examples import EXAMPLES, Example
from mtool_core.analysis.fields import MALE
from mtool_core.base.errors import join
from mtool_core.base.references import cite
from mtool_core.inputs.life_history import INPUTS, term_of

Fields = Mapping[str, str]
_GENERAL_NOTE = "notes.stock"


def outdated_labels(old: Fields, new: Fields, origin: Fields | None = None) -> dict[str, str]:
    """Return the name and the notes that must change when the fields `old` become `new`. An empty text removes one.

    - The source of an input goes when its value is changed.
    - An example's note names only the inputs that still have the example's values.
    - A name that mtool gave goes when the species changes, or when none of the values that came with it is left.
      `origin` holds the fields that came with such a name, unless it is an example's.

    A label that differs between `old` and `new` was just set on purpose, and is left alone.

    Examples
    --------
    >>> amberjack = EXAMPLES["amberjack"].fields
    >>> outdated_labels(amberjack, amberjack | {"tmax": "15"})
    {'notes.stock': 'Values of linf, k and t0 from Lorenzen 2022.'}
    >>> outdated_labels(amberjack, amberjack | {"species": "Gadus morhua"})
    {'name': ''}
    """
    edited = {key for key in (*old, *new) if old.get(key) != new.get(key)}
    if edited.isdisjoint([*INPUTS, "species", *(MALE + name for name in INPUTS)]):
        return {}
    labels = {f"notes.{key.removeprefix(MALE)}": "" for key in edited if _has_lost_its_source(key, old, new)}
    example = example_cited(old)
    if example:
        labels[_GENERAL_NOTE] = _note_for(example, new)
    if any(_name_is_outdated(named, old, new) for named in _given_names(origin)):
        labels["name"] = ""
    return {key: text for key, text in labels.items() if key not in edited and text != new.get(key, "")}


def _has_lost_its_source(key: str, old: Fields, new: Fields) -> bool:
    """One note serves both sexes. It still holds for the females if the males' value is only removed."""
    if key.startswith(MALE):
        return key.removeprefix(MALE) in INPUTS and key in old and key in new
    return key in INPUTS and key in old


def example_cited(fields: Fields) -> Example | None:
    """Return the example whose source the general note gives, if mtool wrote that note."""
    note = fields.get(_GENERAL_NOTE)
    cited = [
        example
        for example in EXAMPLES.values()
        if note and note in (_note_for(example, fields), _full_note(example))
    ]
    return max(cited, key=lambda example: len(unchanged_inputs(example.fields, fields)), default=None)


def unchanged_inputs(origin: Fields, fields: Fields) -> list[str]:
    """Return the inputs of `origin` that have the same text in `fields`."""
    return [name for name in origin if name in INPUTS and fields.get(name) == origin[name]]


def _full_note(example: Example) -> str:
    return example.fields[_GENERAL_NOTE]


def _note_for(example: Example, fields: Fields) -> str:
    unchanged = unchanged_inputs(example.fields, fields)
    if not unchanged:
        return ""
    if set(unchanged) == fields.keys() & INPUTS.keys():
        return _full_note(example)
    return f"Values of {join(map(term_of, unchanged))} from {cite(example.source)}."


def _given_names(origin: Fields | None) -> list[Fields]:
    return [*(example.fields for example in EXAMPLES.values()), *([origin] if origin else [])]


def _name_is_outdated(origin: Fields, old: Fields, new: Fields) -> bool:
    """A user who types an example's name over other values keeps that name."""
    has_inputs = not origin.keys().isdisjoint(INPUTS)
    if old.get("name") != origin.get("name") or (has_inputs and not unchanged_inputs(origin, old)):
        return False
    has_new_species = new.get("species") not in (None, old.get("species"), origin.get("species"))
    return has_new_species or (has_inputs and not unchanged_inputs(origin, new))
