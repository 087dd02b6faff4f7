"""From a JSON object to the keywords of the Python library."""

import json
from collections import Counter
from typing import Any

from mtool_core.analysis.options import is_table
from mtool_core.analysis.record import SETTINGS
from mtool_core.base.errors import InputError, quote
from mtool_core.base.files import MAX_BYTES, too_large
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.life_history import INPUTS

_FORM = 'The input must be a JSON object of keywords, such as {"tmax": 28}.'
_EXAMPLES = {
    "male": ("give the maximum age of males", "tmax"),
    "cv": ("give the CV of the input k", "k"),
    "weights": ("give the weight of one estimator", "then_nls"),
}
_TAKES_ANY_FORM = ("specimens", "source", "user_m", "model_error")  # so does every other table
_TAKES_PAIRS = ("male", "columns", "where")  # so does every setting that has keys
_NAMES_OF_MALES = {"m", "male", "males"}
_NAMES_OF_FEMALES = {"f", "female", "females"}


def read_keywords(content: bytes) -> dict[str, Any]:
    """Return the keywords in a JSON object. A keyword whose value is null or empty is left out."""
    if len(content) > MAX_BYTES:
        raise too_large("The input")
    try:
        given = json.loads(content, object_pairs_hook=_without_repeated_names)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"The input is not valid JSON, from line {error.lineno}, character {error.colno}. {_FORM}"
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"The input is not valid JSON. Save it as UTF-8 text. {_FORM}") from None
    if given == []:  # many programs write an empty object in this way
        return {}
    if not isinstance(given, dict):
        raise InputError(_FORM)
    return {name: _value_of(name, value) for name, value in given.items() if value not in (None, [], {})}


def _without_repeated_names(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Python would keep the last value of a repeated name, and lose the others without a message."""
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise InputError(
                f"The name {quote(name)} appears {count} times in one JSON object. Give each keyword or column only once."
            )
    return dict(pairs)


def _value_of(name: str, value: Any) -> Any:
    if is_table(name):
        return _counts_as_rows(value)
    if name in _TAKES_ANY_FORM:
        return value
    if name in ("ages", "lengths") and isinstance(value, int | float):
        return [value]  # R has no list of one number
    if name in _TAKES_PAIRS or (name in SETTINGS and SETTINGS[name].keys):
        return _pairs_of(name, value)
    return _without_names(name, value)


def _counts_as_rows(table: Any) -> Any:
    """R's `table(fish$age)` is a count for each age, with the ages as its names. Return a row for each age."""
    if not isinstance(table, dict):
        return table
    has_numbers_as_names = all(name.replace(".", "", 1).isdecimal() for name in table)
    if has_numbers_as_names and all(isinstance(count, int | float) for count in table.values()):
        return [[name, count] for name, count in table.items()]
    return table


def _pairs_of(name: str, value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_names(key, entry) for key, entry in value.items()}
    items = value if isinstance(value, list) else [value]
    if all(isinstance(item, str) and "=" in item for item in items):
        return value
    action, key = _EXAMPLES.get(name, ("give one pair", "NAME"))
    remedies = [Remedy(action, name, key=key)]
    if name == "cv":
        remedies.append(
            Remedy(
                "give the uncertainty of M itself (called “CV in M” in NOAA's Natural Mortality Tool)", "sd"
            )
        )
    raise InputError(
        f"The option {name} needs a name with each value, to say what the value is for. You gave only values.",
        *remedies,
    )


def _without_names(name: str, value: Any) -> Any:
    """In R, a number often keeps a name that has no meaning here, as in `coef(fit)["K"]`."""
    if not isinstance(value, dict):
        return value
    labels = {label.strip().lower() for label in value}
    if name in INPUTS and labels & _NAMES_OF_MALES and labels & _NAMES_OF_FEMALES:
        raise InputError(
            f"You gave {name} for both females and males in one option. "
            f"Give only the value for females as {name}, and give the value for males separately.",
            Remedy("give the males' value", "male", key=name),
        )
    values = list(value.values())
    return values[0] if len(values) == 1 else values
