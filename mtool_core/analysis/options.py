"""From Python keywords and command-line options to an analysis."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from mtool_core.analysis.choices import READING
from mtool_core.analysis.fields import MALE, from_fields, male_copy, to_fields
from mtool_core.analysis.from_specimens import with_fits
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_absent
from mtool_core.base.remedies import Remedy
from mtool_core.base.settings import Table, settings_of
from mtool_core.compat.defaults import specimen_choices, without_legacy
from mtool_core.direct.choices import METHODS
from mtool_core.inputs.life_history import INPUTS
from mtool_core.inputs.stock import MAX_SETS, MAX_USER_VALUES
from mtool_core.schedules.scaling import ANCHORS
from mtool_core.specimens.choices import SpecimenChoices

_ASKS_FOR_SCALING = ("target_m", *ANCHORS)


def build_analysis(options: Mapping[str, Any], base: Analysis | None = None) -> Analysis:
    """Options are field names, with these additions; they override `base`.

    A setting with keys takes a mapping or `KEY=VALUE` texts. `male` takes, likewise, what differs from the
    females. `user_m` takes numbers, `LABEL=M:SD` texts or a mapping from label to M or (M, SD).
    A table is a path, text, a data frame or a mapping, and the options in `READING` say how to read it.
    `specimens` is a table of fish and `ss3` a Stock Synthesis model: each fills the inputs that no option gives.
    """
    given = without_legacy({name: value for name, value in options.items() if not is_absent(value)})
    fields: dict[str, Any] = to_fields(base) if base else {}
    male = given.pop("male", None)
    remarks: tuple[Notice, ...] = ()
    if "ss3" in given:
        fields, remarks = _with_model(given.pop("ss3"), given, fields)
    if "specimens" in given:
        given, fields = _with_specimens(given, fields)
    elif stray := [name for name in settings_of(SpecimenChoices) if name in given and name != "fits"]:
        raise InputError(
            f"“{SETTINGS[stray[0]].label}” is a choice for fitting a table of fish, but no such table was given.",
            Remedy("give the table", "specimens"),
        )
    elif (reading := _taken(given, READING)) or _tables(given):
        from mtool_core.analysis.user_tables import stored_tables

        given |= stored_tables(_tables(given), reading)
    if (
        given.get("method", fields.get("method")) in ("inverse-variance", "inverse_variance")
        and "weights" in given
    ):
        given["overlaps"] = _pairs("weights", given.pop("weights")) | _pairs(
            "overlaps", given.get("overlaps", ())
        )
    if any(name in given for name in _ASKS_FOR_SCALING):
        given.setdefault("scale_all", True)
    fields |= _flatten(given)
    if male is not None:
        start = {} if fields.get("two_sexes") else male_copy(fields)
        fields |= (
            start
            | {"two_sexes": "1"}
            | {MALE + key: value for key, value in _flatten(_pairs("male", male, lists=True)).items()}
        )
    analysis = from_fields(fields)
    if not remarks:
        return analysis
    female, other = (
        one and replace(one, remarks=remarks + one.remarks) for one in (analysis.stock, analysis.male)
    )
    return replace(analysis, stock=female or analysis.stock, male=other)


def with_points(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Array]]:
    """Where `ages` or `lengths` lists every point: the options with only the first and last, and the points by axis."""
    found = {}
    for axis in ("age", "length"):
        given = options.get(f"{axis}s")
        is_span = isinstance(given, str) or (isinstance(given, list | tuple) and len(given) == 2)
        if is_span or not isinstance(given, Sized) or not isinstance(given, Iterable):
            continue
        if axis == "age" and isinstance(given, range) and given.step == 1:  # `step` may divide it further
            continue
        if not 0 < len(given) <= MAX_SETS:
            raise InputError(f"{axis}s has {len(given):,} values, but must have from 1 to {MAX_SETS:,}.")
        points = np.array([INPUTS[axis].parse(value) for value in given])
        if (np.diff(points) <= 0).any():
            raise InputError(f"{axis}s must rise from each value to the next.")
        options = {**options, f"{axis}s": (points[0], points[-1])}
        found[axis] = points
    return dict(options), found


def _with_model(
    source: Any, given: dict[str, Any], fields: dict[str, Any]
) -> tuple[dict[str, Any], tuple[Notice, ...]]:
    """The fields with the model's life history, and what to say of it. A typed input serves both sexes."""
    from mtool_core.analysis.from_ss3 import NEEDS_TMAX, with_model
    from mtool_core.ss3.model import read_model

    model = read_model(source)
    fields, remarks = with_model(fields, model), list(model.warnings)
    if not {"tmax", "specimens"} & {*given, *fields}:
        remarks.append(Notice("weak", "tmax", NEEDS_TMAX.format(model.data.nages), Remedy("give it", "tmax")))
    return fields | (male_copy(_flatten(given)) if fields.get("two_sexes") else {}), tuple(remarks)


def _taken(options: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _tables(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if is_table(name) and not _is_blank(value)}


def _with_specimens(given: dict[str, Any], fields: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The other options, and the fields with the fits in place. A typed input serves both sexes."""
    from mtool_core.analysis.user_tables import by_sex_as_a_choice, name_of, stored_tables
    from mtool_core.specimens.fitting import fit_fish

    given = by_sex_as_a_choice(given)
    source, reading = given.pop("specimens"), _taken(given, READING)
    fields = fields | _taken(given, settings_of(SpecimenChoices))
    so_far = from_fields(fields | {name: given[name] for name in given.keys() & {"defaults"}})
    choices = specimen_choices(so_far.specimens, so_far.prior.defaults)
    read = stored_tables({"specimens": source} | _tables(given), reading, choices)
    fish = read.pop("specimens")
    fields = {"catch_table": fish.catch_table()} | with_fits(fields, fit_fish(fish, choices, name_of(source)))
    if fields.get("two_sexes"):
        fields |= male_copy(_flatten(given))
    return given | read, fields


def is_table(name: str) -> bool:
    return name in SETTINGS and isinstance(SETTINGS[name].kind, Table)


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and not value.strip()


def _flatten(options: Mapping[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in options.items():
        if name == "user_m":
            fields |= _user_fields(value)
        elif name == "model_error" and "=" not in str(value) and not isinstance(value, Mapping):
            fields |= {f"{name}.{method}": np.ravel(value)[-1].item() for method in METHODS}  # one for all
        elif name in SETTINGS and SETTINGS[name].keys:
            fields |= {f"{name}.{key}": entry for key, entry in _pairs(name, value).items()}
        else:
            fields[name] = value
    return fields


def _pairs(name: str, value: Any, lists: bool = False) -> dict[str, Any]:
    """With `lists`, a repeated name gathers its values, as a repeated input flag does."""
    if hasattr(value, "items"):  # a mapping, or a data frame's row
        return {str(key): entry for key, entry in value.items() if not is_absent(entry)}
    pairs: dict[str, Any] = {}
    for text in value if isinstance(value, list | tuple) else [value]:
        if not isinstance(text, str):
            example = {"male": "'tmax': 24", "cv": "'k': 0.2", "weights": "'then_nls': 2"}.get(
                name, "name: value"
            )
            raise InputError(f"{name} takes a mapping, as in {name}={{{example}}}, but is {quote(value)}.")
        key, equals, entry = str(text).partition("=")
        if not equals:
            raise InputError(f"{quote(text)} should have the form NAME=VALUE.")
        key = key.strip().replace("-", "_")
        pairs[key] = f"{pairs[key]}; {entry}" if lists and key in pairs else entry
    return pairs


def _user_fields(value: Any) -> dict[str, Any]:
    if isinstance(value, Mapping):
        entries = [
            (label, *(own if isinstance(own, list | tuple) else (own, None))) for label, own in value.items()
        ]
        if any(len(entry) != 3 for entry in entries):
            raise InputError("Each value of user_m is M or (M, SD), as in user_m={'Tagging': (0.2, 0.3)}.")
    else:
        entries = []
        for item in value if isinstance(value, Iterable) and not isinstance(value, str) else [value]:
            label, _, numbers = ("" if is_absent(item) else str(item)).rpartition("=")
            entries += [(label.strip(), *part.partition(":")[::2]) for part in numbers.split(";")]
    if len(entries) > MAX_USER_VALUES:
        raise InputError(f"At most {MAX_USER_VALUES} values of user_m are allowed.")
    return {
        f"user_{part}.{number}": entry
        for number, parts in enumerate(entries, 1)
        for part, entry in zip(("label", "m", "sd"), parts, strict=True)
        if not is_absent(entry)
    }
