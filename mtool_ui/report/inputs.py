"""The report's table of inputs: each value once, and beside it where it came from."""

import math
import re
from collections.abc import Iterable

from mtool_core.analysis.fields import rounded_text
from mtool_core.analysis.results import Result
from mtool_core.base.errors import capitalized
from mtool_core.exports import tables
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, USER_M
from mtool_core.sources.animals import ANIMALS
from mtool_ui.report.parts import Section, Table, sex_heading

_DIGITS = 6  # significant digits of a value. The saved analysis has them all
_SAME_VALUE = 1e-5  # the relative difference that rounding to those digits can cause

# The note that `from_ss3.with_model` writes, such as "Stock Synthesis, control.ss: 60 for females, 50 for males".
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_MODEL_VALUE = rf"({_NUMBER})(?: for (female|male)s)?"
_MODEL_NOTE = re.compile(rf"(?P<model>Stock Synthesis, .*): (?P<values>{_MODEL_VALUE}(?:, {_MODEL_VALUE})?)")


def rounded_values(values: Iterable[float | None]) -> str:
    """An input's values as the report shows them, such as `50; NA; 60.1235`."""
    return "; ".join("NA" if value is None else rounded_text(value, _DIGITS) for value in values)


def inputs_section(results: list[Result]) -> Section:
    """What kind of animal the stock is, and a table with a row for each input and a column for each sex."""
    values: dict[str, dict[Result, str]] = {}  # by the input's name, and then by sex
    sources: dict[str, dict[Result, str]] = {}
    for result in results:
        for row in tables.inputs(result):
            name = row["input"]
            values.setdefault(name, {})[result] = _value(result, name) or row["value"]
            sources.setdefault(name, {})[result] = _source(result, name, row["source"])

    rows = []
    for name in values:
        cells = {sex_heading(result): values[name].get(result, "") for result in results}
        rows.append({"Input": _label(name)} | cells | {"Source": _source_of_both_sexes(sources[name])})
    caption = "The inputs of the analysis"
    if any(row["Source"] for row in rows):
        caption += ", and where they came from"
    return "Inputs", [_taxon(results[0]), Table(rows, f"{caption}.")]


def _taxon(result: Result) -> str:
    sentences = []
    for rank, label in TAXONOMY.items():
        name = getattr(result.analysis.taxon, rank)
        if name:
            sentences.append(f"{label}: {name}.")
    animal = result.block.animal()
    if animal:
        origin = "" if result.analysis.animal else ", by its name"
        sentences.append(f"Kind of animal: {ANIMALS[animal]}{origin}.")
    return " ".join(sentences)


def _label(name: str) -> str:
    if name in INPUTS:
        return INPUTS[name].label
    number = name[len("user_") :]  # any other row is one of the user's own values of M
    return f"{USER_M.meaning} {number} ({USER_M.unit})"


def _value(result: Result, name: str) -> str:
    """The values in use of a life-history input, or "" for one of the user's own values of M."""
    if name in result.estimates.filled:
        return rounded_values(result.estimates.filled[name]["values"])
    return rounded_values(result.stock.values.get(name, ()))


def _source(result: Result, name: str, exported_source: str) -> str:
    """Where one sex's value came from. It gives a number only if a source has another value than the one in use."""
    if name not in INPUTS:
        return exported_source  # the user's label for their own M
    note = "" if name in result.estimates.filled else result.analysis.notes.get(name, "")
    origin = capitalized(exported_source.removesuffix(note).removesuffix("; "))  # fitted, derived or borrowed
    clauses = [origin, _unused_fit(result, name), _without_repeated_values(note, result, name)]
    return ". ".join(filter(None, clauses))


def _unused_fit(result: Result, name: str) -> str:
    fits = result.analysis.specimens.fits
    group = fits.for_sex(result.sex) if fits else None
    if not group or name not in group.inputs or name in result.fitted:
        return ""
    return f"Differs from the fitted value, which is {rounded_values([group.inputs[name]])}"


def _without_repeated_values(note: str, result: Result, name: str) -> str:
    """Shorten the note that a Stock Synthesis model left. Any other note is the user's, and stays as it is."""
    match = _MODEL_NOTE.fullmatch(note)
    if not match:
        return note
    by_sex = {sex: number for number, sex in re.findall(_MODEL_VALUE, match["values"])}
    # A model of one sex gives its value to both sexes. An analysis of one sex keeps the females' values.
    in_model = by_sex.get("") or by_sex.get(result.sex or "female")
    if in_model is None:
        return ""
    model = match["model"]
    if not result.sex and "" not in by_sex:
        model += " (females)"
    in_use = result.stock.values[name]
    if all(
        value is not None and math.isclose(value, float(in_model), rel_tol=_SAME_VALUE) for value in in_use
    ):
        return model
    return f"Differs from {model}, which has {in_model}"


def _source_of_both_sexes(sources: dict[Result, str]) -> str:
    """Name the sexes only if both have a value, and their sources differ."""
    distinct = set(sources.values())
    if len(distinct) == 1:
        return distinct.pop()
    return "; ".join(result.prefix + source for result, source in sources.items() if source)
