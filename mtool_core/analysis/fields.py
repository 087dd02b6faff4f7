"""An analysis in its flat form, as named fields.

The app, a link, a saved file, the command line and Python keywords all give fields such as
`tmax`, `male.k` or `weights.then_growth`, so they cannot disagree.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from mtool_core.analysis.record import GROUPS, SETTINGS, SHORT_TEXT, Analysis
from mtool_core.base.errors import InputError, UnknownName, quote, unknown
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.settings import Flag, settings_of
from mtool_core.compat.defaults import LEGACY, without_legacy
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.inputs.stock import Stock, UserM, Values, conflicts, parse_values, values_text
from mtool_core.priors.choices import LOG_SD, SHAPING
from mtool_core.sources.taxon import Taxon

MALE = "male."


_USER_KEY = re.compile(r"user_(m|sd|label)\.([1-9]|1\d|20)")


_GROUP_OF = {name: group for group, kind in GROUPS.items() for name in settings_of(kind)}


def read_fields(fields: Mapping[str, Any]) -> tuple[Analysis, dict[str, Notice]]:
    """The analysis, and a message for each field that had to be left out of it."""
    problems: dict[str, Notice] = {}
    chosen: dict[str, dict[str, Any]] = {group: {} for group in GROUPS}
    inputs: dict[str, dict[str, Any]] = {"": {}, MALE: {}}
    taxon, two_sexes = {}, False
    for key, raw in fields.items():
        if raw is None or (isinstance(raw, str) and not raw.strip()):
            continue
        bare = key.removeprefix(MALE)
        name, _, sub = key.partition(".")
        try:
            if bare in INPUTS or _USER_KEY.fullmatch(bare):
                inputs[key.removesuffix(bare)][bare] = raw
            elif key in TAXONOMY:
                taxon[key] = _named(key, SHORT_TEXT.parse, raw).strip()
            elif key == "two_sexes":
                two_sexes = _named(key, Flag().parse, raw)
            elif key == LEGACY.name:
                chosen["prior"].setdefault("defaults", without_legacy({key: raw})["defaults"])
            elif name in SETTINGS and bool(sub) == bool((item := SETTINGS[name]).keys):
                value, group = _named(key, item.kind.parse, raw), chosen[_GROUP_OF[name]]
                if item.keys:
                    group.setdefault(name, {})[_named(name, item.keys, sub)] = value
                else:
                    group[name] = value
            else:
                raise _unknown_field(key)
        except InputError as error:
            problems[key] = Notice(
                "unknown" if isinstance(error, UnknownName) else "impossible", key, error.text, level="error"
            )
    stock = _read_stock(inputs[""], "", problems)
    male = _read_stock(inputs[MALE], MALE, problems) if two_sexes else None
    refused = {key.partition(".")[0] for key in problems}
    if any(name in refused or chosen["prior"].get(name, ()) != () for name in SHAPING):  # even at its default
        chosen["prior"].setdefault("method", "mixture")
    groups = {group: GROUPS[group](**values) for group, values in chosen.items() if group}
    return Analysis(stock, male, Taxon(**taxon), **groups, **chosen[""]), problems


def from_fields(fields: Mapping[str, Any]) -> Analysis:
    """The analysis; any bad field is an error."""
    analysis, problems = read_fields(fields)
    if problems:
        raise InputError(" ".join(dict.fromkeys(problems.values())))
    return analysis


def to_fields(analysis: Analysis) -> dict[str, str]:
    """Everything that differs from the defaults, as text that `from_fields` reads back exactly."""
    fields = _stock_fields(analysis.stock)
    if analysis.male is not None:
        fields |= {"two_sexes": "1"} | {
            MALE + key: text for key, text in _stock_fields(analysis.male).items()
        }
    fields |= {name: text for name in TAXONOMY if (text := getattr(analysis.taxon, name))}
    for name, item in SETTINGS.items():
        value = getattr(getattr(analysis, _GROUP_OF[name]) if _GROUP_OF[name] else analysis, name)
        if item.keys:
            fields |= {f"{name}.{key}": item.kind.text(entry) for key, entry in value.items()}
        elif value != item.default:
            fields[name] = item.kind.text(value)
    if analysis.prior.method == "pooled" and not analysis.prior.shaping:
        del fields["method"]
    return fields


def male_copy(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Male inputs that start as a copy of the first stock's."""
    return {MALE + key: raw for key, raw in fields.items() if key in INPUTS or _USER_KEY.fullmatch(key)}


def _unknown_field(key: str) -> InputError:
    """A spelling that a table's header might have, such as max_age or K, tells what was meant."""
    from mtool_core.tables.columns.headers import read_header

    bare = key.removeprefix(MALE)
    role = read_header(bare[:100]).role
    meant = "name" if role == "stock" else role
    if meant != bare and (meant in INPUTS or (key == bare and meant in (*TAXONOMY, "name"))):
        return UnknownName(f"Unknown field {quote(key)}. Did you mean {meant}?")
    return unknown("field", key, [*INPUTS, *TAXONOMY, *SETTINGS])


def _named(key: str, parse: Callable[[Any], Any], raw: Any) -> Any:
    try:
        return parse(raw)
    except InputError as error:
        message = error.text
        end = "" if message[-1] in ".?" else "."
        raise type(error)(f"{key}: {message}{end}") from None


def _read_stock(raw: Mapping[str, Any], prefix: str, problems: dict[str, Notice]) -> Stock:
    values: dict[str, Values] = {}
    own: dict[int, dict[str, Any]] = {}
    found: dict[str, str] = {}
    remarks: list[Notice] = []
    for key, entry in raw.items():
        try:
            if key in INPUTS:
                values[key] = parse_values(key, entry, remarks)
            else:
                part, number = key.removeprefix("user_").split(".")
                parse = LOG_SD.parse if part == "sd" else SHORT_TEXT.parse
                own.setdefault(int(number), {})[part] = (
                    USER_M.parse(entry) if part == "m" else _named(key, parse, entry)
                )
        except InputError as error:
            found[key] = error.text
    values = {name: values[name] for name in INPUTS if values.get(name)}
    found |= conflicts(values)
    for key, text in found.items():
        problems[prefix + key] = Notice(
            "impossible", prefix + key, f"Males: {text}" if prefix else text, level="error"
        )
    users = [
        UserM(f"user_{n}", **own[n]) for n in sorted(own) if "m" in own[n] and f"user_sd.{n}" not in found
    ]
    kept = {name: items for name, items in values.items() if name not in found}
    return Stock(kept, tuple(users), tuple(remark for remark in remarks if remark.field in kept))


def _stock_fields(stock: Stock) -> dict[str, str]:
    fields = {name: values_text(values) for name, values in stock.values.items()}
    for own in stock.user_m:
        parts = {"m": exact(own.m), "sd": "" if own.sd is None else exact(own.sd), "label": own.label}
        fields |= {
            f"user_{part}.{own.id.removeprefix('user_')}": text for part, text in parts.items() if text
        }
    return fields
