"""An analysis in its flat form, as named fields.

The app, a link, a saved file, the command line and Python keywords all give fields such as
`tmax`, `male.k` or `weights.then_growth`, so they cannot disagree.
"""

import difflib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mtool_core.analysis.record import GROUP_OF, GROUPS, SETTINGS, SHORT_TEXT, Analysis, setting_value
from mtool_core.base.errors import InputError, UnknownName, quote, unknown
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.settings import Flag
from mtool_core.compat.defaults import LEGACY, without_legacy
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.inputs.stock import Stock, UserM, Values, conflicts, parse_values, values_text
from mtool_core.priors.choices import LOG_SD, SHAPING
from mtool_core.sources.taxon import Taxon

MALE = "male."  # the prefix of the males' fields

# A part of one of the user's own values of M, as in `user_sd.2`. They are numbered from 1 to 20.
_USER_KEY = re.compile(r"user_(m|sd|label)\.([1-9]|1\d|20)")
_MOST_PROBLEMS_LISTED = 5
_LONGEST_HEADER = 100  # characters of an unknown field that are compared with the usual headers


@dataclass
class _SortedFields:
    """Fields, sorted by the part of the analysis that they belong to. The inputs are not parsed yet."""

    inputs: dict[str, Any] = field(default_factory=dict)
    male_inputs: dict[str, Any] = field(default_factory=dict)
    taxon: dict[str, str] = field(default_factory=dict)
    two_sexes: bool = False
    choices: dict[str, dict[str, Any]] = field(default_factory=lambda: {group: {} for group in GROUPS})

    def add(self, key: str, raw: Any) -> None:
        """Put one field in its place. An unknown field, or a bad value of a setting, raises `InputError`."""
        if _is_input(key):
            self.inputs[key] = raw
        elif _is_input(key.removeprefix(MALE)):
            self.male_inputs[key.removeprefix(MALE)] = raw
        elif key in TAXONOMY:
            self.taxon[key] = _parse_field(key, SHORT_TEXT.parse, raw).strip()
        elif key == "two_sexes":
            self.two_sexes = _parse_field(key, Flag().parse, raw)
        elif key == LEGACY.name:
            self.choices["prior"].setdefault("defaults", without_legacy({key: raw})["defaults"])
        else:
            self._add_setting(key, raw)

    def _add_setting(self, key: str, raw: Any) -> None:
        """A setting with keys needs one, as in `weights.then_nls`. Any other setting must have none."""
        name, _, entry_key = key.partition(".")
        setting = SETTINGS.get(name)
        if setting is None or bool(entry_key) != bool(setting.keys):
            raise _unknown_field(key)
        value = _parse_field(key, setting.kind.parse, raw)
        group = self.choices[GROUP_OF[name]]
        if setting.keys:
            entries = group.setdefault(name, {})
            entries[_parse_field(name, setting.keys, entry_key)] = value
        else:
            group[name] = value


def read_fields(fields: Mapping[str, Any]) -> tuple[Analysis, dict[str, Notice]]:
    """Return the analysis, and a message for each field that had to be left out of it.

    Examples
    --------
    >>> analysis, problems = read_fields({"tmax": "28", "k": "fast"})
    >>> analysis.stock.values, list(problems)
    ({'tmax': (28.0,)}, ['k'])
    """
    problems: dict[str, Notice] = {}
    parts = _SortedFields()
    for key, raw in fields.items():
        if raw is None or is_blank(raw):
            continue
        try:
            parts.add(key, raw)
        except UnknownName as error:
            problems[key] = Notice("unknown", key, error.text, level="error")
        except InputError as error:
            problems[key] = Notice("impossible", key, error.text, level="error")

    stock = _read_stock(parts.inputs, "", problems)
    male = _read_stock(parts.male_inputs, MALE, problems) if parts.two_sexes else None
    if _asks_for_a_mixture(parts.choices["prior"], problems):
        parts.choices["prior"].setdefault("method", "mixture")
    general_choices = parts.choices.pop("")
    groups = {group: GROUPS[group](**values) for group, values in parts.choices.items()}
    return Analysis(stock, male, Taxon(**parts.taxon), **groups, **general_choices), problems


def from_fields(fields: Mapping[str, Any]) -> Analysis:
    """Return the analysis that the fields describe. Any bad field raises `InputError`."""
    analysis, problems = read_fields(fields)
    if problems:
        texts = list(dict.fromkeys(problems.values()))
        message = " ".join(texts[:_MOST_PROBLEMS_LISTED])
        if len(texts) > _MOST_PROBLEMS_LISTED:
            message += f" These are the first {_MOST_PROBLEMS_LISTED} of {len(texts):,} problems."
        raise InputError(message)
    return analysis


def to_fields(analysis: Analysis) -> dict[str, str]:
    """Return everything that differs from the defaults, as text that `from_fields` reads back exactly.

    Examples
    --------
    >>> to_fields(from_fields({"tmax": [28, 35], "derive": True, "borrow": False}))
    {'tmax': '28; 35', 'derive': '1'}
    """
    fields = _stock_fields(analysis.stock)
    if analysis.male is not None:
        fields["two_sexes"] = "1"
        for key, text in _stock_fields(analysis.male).items():
            fields[MALE + key] = text
    for rank in TAXONOMY:
        if getattr(analysis.taxon, rank):
            fields[rank] = getattr(analysis.taxon, rank)
    for name, setting in SETTINGS.items():
        value = setting_value(analysis, name)
        if setting.keys:
            for key, entry in value.items():
                fields[f"{name}.{key}"] = setting.kind.text(entry)
        elif value != setting.default:
            fields[name] = setting.kind.text(value)
    if analysis.prior.method == "pooled" and not analysis.prior.shaping:
        del fields["method"]
    return fields


def male_copy(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Return the first stock's inputs as fields of the males: `tmax` gives `male.tmax`."""
    return {MALE + key: raw for key, raw in fields.items() if _is_input(key)}


def has_two_sexes(fields: Mapping[str, Any]) -> bool:
    """Return whether the field `two_sexes` is on. A value that cannot be read is off, as in `read_fields`."""
    try:
        return Flag().parse(fields.get("two_sexes"))
    except InputError:
        return False


def with_two_sexes(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields with two sexes. If there was only one, the males start as a copy of it.

    Male fields that were not in use are dropped, so that no forgotten value comes back.

    Examples
    --------
    >>> with_two_sexes({"tmax": "28", "male.k": "0.3"})
    {'tmax': '28', 'male.tmax': '28', 'two_sexes': '1'}
    """
    if has_two_sexes(fields):
        return dict(fields)
    without_males = {key: raw for key, raw in fields.items() if not key.startswith(MALE)}
    return without_males | male_copy(fields) | {"two_sexes": "1"}


def rounded_text(value: float, digits: int) -> str:
    """Return the text of a field for a number, rounded to this many significant digits."""
    return exact(float(f"{value:.{digits}g}"))


def is_blank(raw: object) -> bool:
    """Return whether a value is a text that is empty or has only spaces."""
    return isinstance(raw, str) and not raw.strip()


def _is_input(key: str) -> bool:
    return key in INPUTS or _USER_KEY.fullmatch(key) is not None


def _asks_for_a_mixture(prior_choices: Mapping[str, Any], problems: Mapping[str, Notice]) -> bool:
    """A choice that shapes a mixture asks for one, even if its value is the default or was refused."""
    refused = {key.partition(".")[0] for key in problems}
    return any(name in refused or prior_choices.get(name, ()) != () for name in SHAPING)


def _unknown_field(key: str) -> InputError:
    """Return the error. A spelling that a table's header might have, such as max_age or K, shows what was meant."""
    from mtool_core.tables.columns.headers import read_header

    name = key.removeprefix(MALE)
    role = read_header(name[:_LONGEST_HEADER]).role
    meant = "name" if role == "stock" else role
    candidates = [*INPUTS] if key.startswith(MALE) else [*INPUTS, *TAXONOMY, "name"]
    if meant != name and meant in candidates:
        hint = 'To give the name of the stock, use "name".' if meant == "name" else f"Did you mean {meant}?"
        return UnknownName(f"Unknown input or option {quote(key)}. {hint}")
    prefix, dot, _ = name[:_LONGEST_HEADER].partition(".")
    if dot and not difflib.get_close_matches(prefix, [*INPUTS, *SETTINGS, MALE]):
        # Any suggestion would be a chance likeness.
        return UnknownName(f"Unknown input or option {quote(key)}.")
    return unknown("input or option", key, [*INPUTS, *TAXONOMY, *SETTINGS])


def _parse_field(key: str, parse: Callable[[Any], Any], raw: Any) -> Any:
    """Return `parse(raw)`. If that fails, the error names the field."""
    try:
        return parse(raw)
    except InputError as error:
        message = error.text
        end = "" if message[-1] in ".?" else "."
        raise type(error)(f"{key}: {message}{end}") from None


def _read_stock(inputs: Mapping[str, Any], prefix: str, problems: dict[str, Notice]) -> Stock:
    """Return one sex's stock without its bad inputs, and add a message for each of those to `problems`."""
    values: dict[str, Values] = {}
    user_parts: dict[int, dict[str, Any]] = {}  # the m, sd and label of each of the user's values, by number
    errors: dict[str, str] = {}
    remarks: list[Notice] = []
    for key, raw in inputs.items():
        try:
            if key in INPUTS:
                values[key] = parse_values(key, raw, remarks)
            else:
                part, number = key.removeprefix("user_").split(".")
                user_parts.setdefault(int(number), {})[part] = _parse_user_part(key, part, raw)
        except InputError as error:
            errors[key] = error.text
    values = {name: values[name] for name in INPUTS if values.get(name)}
    errors |= conflicts(values)

    whose = "Males: " if prefix else ""
    for key, text in errors.items():
        problems[prefix + key] = Notice("impossible", prefix + key, whose + text, level="error")
    return _stock_without_errors(values, user_parts, remarks, errors)


def _parse_user_part(key: str, part: str, raw: Any) -> Any:
    if part == "m":
        return USER_M.parse(raw)
    if part == "sd":
        return _parse_field(key, LOG_SD.parse, raw)
    return _parse_field(key, SHORT_TEXT.parse, raw)


def _stock_without_errors(
    values: Mapping[str, Values],
    user_parts: Mapping[int, Mapping[str, Any]],
    remarks: list[Notice],
    errors: Mapping[str, str],
) -> Stock:
    kept_values = {name: items for name, items in values.items() if name not in errors}
    kept_remarks = [remark for remark in remarks if remark.field in kept_values]
    user_values = []
    for number in sorted(user_parts):
        if "m" in user_parts[number] and f"user_sd.{number}" not in errors:
            user_values.append(UserM(f"user_{number}", **user_parts[number]))
    return Stock(kept_values, tuple(user_values), tuple(kept_remarks))


def _stock_fields(stock: Stock) -> dict[str, str]:
    fields = {name: values_text(values) for name, values in stock.values.items()}
    for user_value in stock.user_m:
        number = user_value.id.removeprefix("user_")
        fields[f"user_m.{number}"] = exact(user_value.m)
        if user_value.sd is not None:
            fields[f"user_sd.{number}"] = exact(user_value.sd)
        if user_value.label:
            fields[f"user_label.{number}"] = user_value.label
    return fields
