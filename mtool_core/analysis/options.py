"""From Python keywords and command-line options to an analysis."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from mtool_core.analysis.choices import READING
from mtool_core.analysis.fields import MALE, from_fields, has_two_sexes, is_blank, male_copy, to_fields
from mtool_core.analysis.from_specimens import with_fits
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, quote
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
# What an error shows as an example of an option that takes a mapping.
_EXAMPLE_PAIRS = {"male": "'tmax': 24", "cv": "'k': 0.2", "weights": "'then_nls': 2"}


def build_analysis(options: Mapping[str, Any], base: Analysis | None = None) -> Analysis:
    """Return the analysis that the options describe. They override the values of `base`, if there is one.

    An option has the name and value of a field, with these additions:

    - A setting with keys, such as `weights`, takes a mapping or `KEY=VALUE` texts.
    - `male` takes what differs from the females, in the same forms.
    - `user_m` takes numbers, `LABEL=M:SD` texts, or a mapping from a label to M or to (M, SD).
    - A table is a path, text, a data frame or a mapping. The options in `READING` say how to read it.
    - `specimens` is a table of fish, and `ss3` is a Stock Synthesis model. Each fills the inputs that no
      option gives.

    Examples
    --------
    >>> build_analysis({"tmax": 28, "k": 0.1, "male": {"tmax": 24}})
    <Analysis: tmax 28, k 0.1, male.tmax 24, male.k 0.1, method pooled>
    """
    given = without_legacy({name: value for name, value in options.items() if not is_absent(value)})
    fields: dict[str, Any] = to_fields(base) if base else {}
    male_options = given.pop("male", None)
    has_inputs_from_files = "ss3" in given or "specimens" in given

    model_remarks: tuple[Notice, ...] = ()
    if "ss3" in given:
        fields, model_remarks = _with_model(given.pop("ss3"), given, fields)
    elif asks_for_start_values(given):
        raise InputError(
            "You chose to read the starting values of a Stock Synthesis model instead of its fitted values, "
            "but you gave no model. Give the files of the model, or remove this choice."
        )
    if "specimens" in given:
        given, fields = _with_specimens(given, fields)
    else:
        _refuse_specimen_choices(given)
        given = _with_tables_as_text(given)

    typed = _flatten(_with_implied_choices(given, fields))
    if has_inputs_from_files and fields.get("two_sexes"):
        fields |= male_copy(typed)  # a typed input replaces the file's value for both sexes
    fields |= typed
    if male_options is not None:
        fields = _with_male_options(fields, male_options)
    return _with_remarks(from_fields(fields), model_remarks)


def with_points(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Array]]:
    """Separate the points of a curve from the options, where `ages` or `lengths` lists every point.

    Returns the options with only the first and last point, and all the points by axis ("age" or "length").

    Examples
    --------
    >>> options, points = with_points({"ages": [1, 5, 10]})
    >>> [float(age) for age in options["ages"]], points["age"].tolist()
    ([1.0, 10.0], [1.0, 5.0, 10.0])
    """
    with_spans = dict(options)
    points_by_axis = {}
    for axis in ("age", "length"):
        name = f"{axis}s"
        if name not in options or not _lists_every_point(axis, options[name]):
            continue
        count = len(options[name])
        if not 0 < count <= MAX_SETS:
            raise InputError(f"{name} has {count:,} values, but must have from 1 to {MAX_SETS:,}.")
        points = np.array([INPUTS[axis].parse(value) for value in options[name]])
        if (np.diff(points) <= 0).any():
            raise InputError(f"The {name} must be in increasing order, and no value may be repeated.")
        with_spans[name] = (points[0], points[-1])
        points_by_axis[axis] = points
    return with_spans, points_by_axis


def is_table(name: str) -> bool:
    """Return whether the option of this name takes a table."""
    return name in SETTINGS and isinstance(SETTINGS[name].kind, Table)


def asks_for_start_values(options: Mapping[str, Any]) -> bool:
    """Return whether the options ask for a Stock Synthesis model's starting values, and not for its fit."""
    choice = options.get("start_values")
    return not is_absent(choice) and from_fields({"start_values": choice}).assessment.start_values


def _lists_every_point(axis: str, value: object) -> bool:
    if isinstance(value, str) or (isinstance(value, list | tuple) and len(value) == 2):
        return False  # it gives the first and last
    if axis == "age" and isinstance(value, range) and value.step == 1:
        return False  # the option `step` may divide these years further
    return isinstance(value, Sized) and isinstance(value, Iterable)


def _with_model(
    source: Any, given: Mapping[str, Any], fields: Mapping[str, Any]
) -> tuple[dict[str, Any], tuple[Notice, ...]]:
    """Return the fields with a Stock Synthesis model's life history, and the messages about the model."""
    from mtool_core.analysis.from_ss3 import NEEDS_TMAX, with_model
    from mtool_core.ss3.model import read_model

    model = read_model(source, asks_for_start_values({**fields, **given}))
    filled = with_model(fields, model)
    remarks = list(model.warnings)
    if "tmax" not in given and "tmax" not in filled and "specimens" not in given:
        remarks.append(
            Notice(
                "weak", "tmax", NEEDS_TMAX.format(model.data.nages), Remedy("give the maximum age", "tmax")
            )
        )
    return filled, tuple(remarks)


def _with_specimens(given: dict[str, Any], fields: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Fit the table of fish. Return the options that are left, and the fields with the fitted values."""
    from mtool_core.analysis.user_tables import by_sex_as_a_choice, name_of, stored_tables
    from mtool_core.specimens.fitting import fit_fish

    given = by_sex_as_a_choice(given)
    source = given.pop("specimens")
    reading = _pop_options(given, READING)
    fields = fields | _pop_options(given, settings_of(SpecimenChoices))

    # The release whose defaults are asked for also decides how the fish are fitted.
    release = {"defaults": given["defaults"]} if "defaults" in given else {}
    analysis = from_fields(fields | release)
    choices = specimen_choices(analysis.specimens, analysis.prior.defaults)

    tables = stored_tables({"specimens": source} | _tables(given), reading, choices)
    fish = tables.pop("specimens")
    default_catch_table = {"catch_table": fish.catch_table()}
    fits = fit_fish(fish, choices, name_of(source))
    return given | tables, default_catch_table | with_fits(fields, fits)


def _refuse_specimen_choices(given: Mapping[str, Any]) -> None:
    """Without a table of fish, a choice of how to fit one would have no effect."""
    for name in settings_of(SpecimenChoices):
        if name in given and name != "fits":
            raise InputError(
                f"“{SETTINGS[name].label}” is a choice for fitting a table of individual fish, but no such table was "
                "given. Give the table, or remove this choice.",
                Remedy("give the table", "specimens"),
            )


def _with_tables_as_text(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options with each table read, and without the options that say how to read it."""
    options = dict(given)
    reading = _pop_options(options, READING)
    tables = _tables(options)
    if reading or tables:
        from mtool_core.analysis.user_tables import stored_tables

        options |= stored_tables(tables, reading)
    return options


def _with_implied_choices(given: Mapping[str, Any], fields: Mapping[str, Any]) -> dict[str, Any]:
    """Weights mean overlaps in an inverse-variance prior, and a target or an age for scaling switches it on."""
    options = dict(given)
    method = options.get("method", fields.get("method"))
    if method in ("inverse-variance", "inverse_variance") and "weights" in options:
        weights = _pairs("weights", options.pop("weights"))
        options["overlaps"] = weights | _pairs("overlaps", options.get("overlaps", ()))
    if any(name in options for name in _ASKS_FOR_SCALING):
        options.setdefault("scale_all", True)
    return options


def _with_male_options(fields: Mapping[str, Any], male_options: Any) -> dict[str, Any]:
    """Return the fields with what differs for males. New males take their other inputs from the females."""
    filled = dict(fields)
    if not has_two_sexes(fields):
        filled |= male_copy(fields)
    filled["two_sexes"] = "1"
    for key, value in _flatten(_pairs("male", male_options, gather_repeats=True)).items():
        filled[MALE + key] = value
    return filled


def _with_remarks(analysis: Analysis, remarks: tuple[Notice, ...]) -> Analysis:
    """Return the analysis with these remarks before those that each sex already has."""
    if not remarks:
        return analysis
    stock = replace(analysis.stock, remarks=remarks + analysis.stock.remarks)
    male = analysis.male
    if male is not None:
        male = replace(male, remarks=remarks + male.remarks)
    return replace(analysis, stock=stock, male=male)


def _pop_options(options: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _tables(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if is_table(name) and not is_blank(value)}


def _flatten(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options as fields: `cv={"k": 0.2}` gives the field `cv.k`."""
    fields: dict[str, Any] = {}
    for name, value in options.items():
        if name == "user_m":
            fields |= _user_fields(value)
        elif name == "model_error" and _names_no_method(value):
            fields |= _same_model_error_for_every_method(value)
        elif name in SETTINGS and SETTINGS[name].keys:
            for key, entry in _pairs(name, value).items():
                fields[f"{name}.{key}"] = entry
        else:
            fields[name] = value
    return fields


def _names_no_method(model_error: Any) -> bool:
    """True for a bare number, as in `--model-error 0`, and false for `catch_curve=0.3` or a mapping."""
    return "=" not in str(model_error) and not isinstance(model_error, Mapping)


def _same_model_error_for_every_method(model_error: Any) -> dict[str, Any]:
    cv = np.ravel(model_error)[-1].item()  # the command line gives a list, in which the last flag counts
    return {f"model_error.{method}": cv for method in METHODS}


def _pairs(name: str, value: Any, gather_repeats: bool = False) -> dict[str, Any]:
    """Return a mapping, a data frame's row or `KEY=VALUE` texts as a dictionary.

    A repeated key keeps its last value. With `gather_repeats` it keeps them all, as a repeated input flag does.
    """
    if hasattr(value, "items"):
        return {str(key): entry for key, entry in value.items() if not is_absent(entry)}
    texts = value if isinstance(value, list | tuple) else [value]
    pairs: dict[str, Any] = {}
    for text in texts:
        if not isinstance(text, str):
            example = _EXAMPLE_PAIRS.get(name, "name: value")
            raise InputError(
                f"{name} is {quote(value)}, but must be a dictionary, as in {name}={{{example}}}."
            )
        key, equals, entry = str(text).partition("=")
        if not equals:
            raise InputError(f"{quote(text)} should have the form NAME=VALUE.")
        key = key.strip().replace("-", "_")
        if gather_repeats and key in pairs:
            entry = f"{pairs[key]}; {entry}"
        pairs[key] = entry
    return pairs


def _user_fields(user_m: Any) -> dict[str, Any]:
    """Return the user's own values of M as the fields `user_label.1`, `user_m.1`, `user_sd.1` and so on."""
    if isinstance(user_m, Mapping):
        entries = _user_entries_of_mapping(user_m)
    else:
        entries = _user_entries_of_texts(user_m)
    if len(entries) > MAX_USER_VALUES:
        raise InputError(f"At most {MAX_USER_VALUES} values of user_m are allowed.")
    fields = {}
    for number, entry in enumerate(entries, start=1):
        for part, value in zip(("label", "m", "sd"), entry, strict=True):
            if not is_absent(value):
                fields[f"user_{part}.{number}"] = value
    return fields


def _user_entries_of_mapping(user_m: Mapping[Any, Any]) -> list[tuple[Any, Any, Any]]:
    """Return (label, M, SD) for each item, whose value is M or (M, SD)."""
    entries = []
    for label, value in user_m.items():
        if not isinstance(value, list | tuple):
            entries.append((label, value, None))
        elif len(value) == 2:
            entries.append((label, value[0], value[1]))
        else:
            raise InputError(
                f"user_m has {counted(len(value), 'number')} for {quote(label)}. "
                "Give either M alone, or the pair (M, SD), where SD is the standard deviation of ln M. "
                f"An example is user_m={{'Tagging': (0.2, 0.3)}}."
            )
    return entries


def _user_entries_of_texts(user_m: Any) -> list[tuple[Any, Any, Any]]:
    """Return (label, M, SD) for each value in one or more numbers, or texts such as `Tags=0.2:0.3; 0.25`."""
    is_several = isinstance(user_m, Iterable) and not isinstance(user_m, str)
    items = user_m if is_several else [user_m]
    entries = []
    for item in items:
        text = "" if is_absent(item) else str(item)
        label, _, values = text.rpartition("=")
        for value in values.split(";"):
            m, _, sd = value.partition(":")
            entries.append((label.strip(), m, sd))
    return entries
