"""An analysis: one frozen record of inputs and choices, and its flat form as named fields.

The app, a link, a saved file, the command line and Python keywords all give fields such as
`tmax`, `male.k` or `weights.then_growth`, so they cannot disagree.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mtool_core.animals import ANIMALS
from mtool_core.direct.choices import DirectChoices
from mtool_core.errors import InputError, UnknownName, unknown
from mtool_core.exports.choices import ExportChoices
from mtool_core.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.notices import Notice
from mtool_core.parsing import exact
from mtool_core.priors.choices import LOG_SD, SHAPING, PriorChoices
from mtool_core.schedules.choices import CurveChoices
from mtool_core.settings import Choice, Flag, Setting, Text, one_of, setting, settings_of
from mtool_core.stock import Stock, Taxon, UserM, Values, conflicts, parse_values

MALE = "male."
MAX_USER_VALUES = 20
_USER_KEY = re.compile(r"user_(m|sd|label)\.([1-9]|1\d|20)")
_SHORT_TEXT = Text(200)


@dataclass(frozen=True)
class PerRecruitChoices:
    plus_group: bool = setting(
        True, Flag(), "Plus group",
        "Fish live on past the last age, at its M. Without it they all die there, which inflates F at low M.",
    )  # fmt: skip


@dataclass(frozen=True)
class Analysis:
    stock: Stock = field(default_factory=Stock)  # the females, when there are two sexes
    male: Stock | None = None
    taxon: Taxon = field(default_factory=Taxon)
    prior: PriorChoices = field(default_factory=PriorChoices)
    curve: CurveChoices = field(default_factory=CurveChoices)
    direct: DirectChoices = field(default_factory=DirectChoices)
    export: ExportChoices = field(default_factory=ExportChoices)
    name: str = setting("", _SHORT_TEXT, "Stock name", "It labels charts, files and the report.")
    derive: bool = setting(
        False, Flag(), "Derive missing inputs",
        "Fill in what follows from other inputs: tm from lm and back, winf, length at age, and weights.",
    )  # fmt: skip
    borrow: bool = setting(
        False,
        Flag(),
        "Borrow from FishLife",
        "Fill empty inputs with FishLife's predictions, marked as borrowed.",
    )
    notes: dict[str, str] = setting(
        None, Text(), "Source", "Where an input came from, or under the key stock a general note. Printed in the report.",
        keys=one_of("input", ["stock", *INPUTS]), flag="--note",
    )  # fmt: skip
    animal: str = setting(
        "", Choice({"": "From the name"} | {key: text.capitalize() for key, text in ANIMALS.items()}), "Kind of animal",
        "Estimators for other kinds are set apart. By default it is taken from the scientific name, where that is known.",
    )  # fmt: skip
    per_recruit: PerRecruitChoices = field(default_factory=PerRecruitChoices)


GROUPS: dict[str, type] = {
    "": Analysis,
    "prior": PriorChoices,
    "curve": CurveChoices,
    "direct": DirectChoices,
    "export": ExportChoices,
    "per_recruit": PerRecruitChoices,
}
SETTINGS: dict[str, Setting] = {
    name: item for kind in GROUPS.values() for name, item in settings_of(kind).items()
}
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
                taxon[key] = _named(key, _SHORT_TEXT.parse, raw).strip()
            elif key == "two_sexes":
                two_sexes = _named(key, Flag().parse, raw)
            elif name in SETTINGS and bool(sub) == bool((item := SETTINGS[name]).keys):
                value, group = _named(key, item.kind.parse, raw), chosen[_GROUP_OF[name]]
                if item.keys:
                    group.setdefault(name, {})[_named(name, item.keys, sub)] = value
                else:
                    group[name] = value
            else:
                raise unknown("field", key, [*INPUTS, *TAXONOMY, *SETTINGS])
        except InputError as error:
            problems[key] = Notice(
                "unknown" if isinstance(error, UnknownName) else "impossible", key, str(error)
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


def _named(key: str, parse: Callable[[Any], Any], raw: Any) -> Any:
    try:
        return parse(raw)
    except InputError as error:
        message = str(error)
        end = "" if message[-1] in ".?" else "."
        raise type(error)(f"{key}: {message}{end}") from None


def _read_stock(raw: Mapping[str, Any], prefix: str, problems: dict[str, Notice]) -> Stock:
    values: dict[str, Values] = {}
    own: dict[int, dict[str, Any]] = {}
    found = {}
    for key, entry in raw.items():
        try:
            if key in INPUTS:
                values[key] = parse_values(key, entry)
            else:
                part, number = key.removeprefix("user_").split(".")
                parse = LOG_SD.parse if part == "sd" else _SHORT_TEXT.parse
                own.setdefault(int(number), {})[part] = (
                    USER_M.parse(entry) if part == "m" else _named(key, parse, entry)
                )
        except InputError as error:
            found[key] = str(error)
    values = {name: values[name] for name in INPUTS if values.get(name)}
    found |= conflicts(values)
    for key, text in found.items():
        problems[prefix + key] = Notice("impossible", prefix + key, f"Males: {text}" if prefix else text)
    users = [
        UserM(f"user_{n}", **own[n]) for n in sorted(own) if "m" in own[n] and f"user_sd.{n}" not in found
    ]
    return Stock({name: items for name, items in values.items() if name not in found}, tuple(users))


def values_text(values: Iterable[float | None]) -> str:
    return "; ".join("NA" if value is None else exact(value) for value in values)


def _stock_fields(stock: Stock) -> dict[str, str]:
    fields = {name: values_text(values) for name, values in stock.values.items()}
    for own in stock.user_m:
        parts = {"m": exact(own.m), "sd": "" if own.sd is None else exact(own.sd), "label": own.label}
        fields |= {
            f"user_{part}.{own.id.removeprefix('user_')}": text for part, text in parts.items() if text
        }
    return fields
