"""Males' inputs start as copies of the females'. A copy follows its original until the user types over it."""

from mtool_core.analysis.fields import MALE, male_copy
from mtool_ui.app import state

HELP = "The males' values are copies, in grey, until you type over them. Type NA where males have no value."


def _fields() -> dict[str, str]:
    return {key: text for key, text in state.fields().items() if key.startswith(MALE)}


def _own() -> set[str]:
    """Inputs that are the males' own even when equal, as they may be for a moment while one is typed."""
    return state.remembered("males", set)


def _is_copied(name: str) -> bool:
    return name not in _own() and state.fields().get(name) == state.fields().get(MALE + name)


def is_copy(key: str) -> bool:
    """Whether this is a field of the males that only follows the females' field."""
    return key.startswith(MALE) and _is_copied(key.removeprefix(MALE))


def are_a_copy() -> bool:
    """Whether every input of the males is only a copy."""
    return all(map(is_copy, {*_fields(), *male_copy(state.fields())}))


def share_tmax() -> bool:
    """Whether the input that carries most priors is only a copy."""
    return state.analysis().male is not None and "tmax" in state.fields() and _is_copied("tmax")


def changes(key: str, text: str) -> dict[str, str]:
    """The fields to set when `text` is typed in the field `key`. Emptying a males' field makes it a copy again."""
    name = key.removeprefix(MALE)
    is_of_males = key != name
    if not male_copy({name: text}):  # males have no such field
        return {key: text}
    if not _fields() and not state.analysis().male:  # there are no males
        return {key: text}
    if is_of_males and not text.strip():
        _own().discard(name)
        return {key: state.fields().get(name, "")}
    if not is_of_males and _is_copied(name):
        return {key: text, MALE + key: text}
    _own().add(name)
    return {key: text}


def start() -> None:
    """Make the copies when the males are switched on, and drop them when they go unedited."""
    if state.analysis().male is None:
        if are_a_copy():
            state.update(dict.fromkeys(_fields(), ""))
    elif not _fields():
        state.update(male_copy(state.fields()))
