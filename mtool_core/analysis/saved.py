"""An analysis as a versioned JSON file."""

import json
import math
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from mtool_core.analysis.fields import from_fields, to_fields
from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError, quote
from mtool_core.base.files import read_bytes
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import with_remedies
from mtool_core.base.settings import settings_of
from mtool_core.base.version import __version__
from mtool_core.compat.migration import FORMAT_VERSION, upgraded
from mtool_core.compat.newer_defaults import offer
from mtool_core.priors.choices import PriorChoices

# A result counts as unchanged if it is this close to the saved one.
_RELATIVE_TOLERANCE = 1e-6
_ABSOLUTE_TOLERANCE = 1e-9
# A changed result is shown with more significant digits only if the usual ones would hide the change.
_USUAL_DIGITS = 4
_MORE_DIGITS = 7


class _Header(BaseModel):
    format: Literal["mtool-analysis"]
    version: int = Field(ge=1, strict=True)


class _Outcome(BaseModel):
    """One prior or posterior, saved so that a change can be noticed when the file is opened."""

    sex: Literal["", "female", "male"] = ""
    kind: Literal["prior", "posterior"] = "prior"
    name: str = ""
    median: FiniteFloat
    sd_log: FiniteFloat


class _Saved(_Header):
    mtool: str = ""
    fields: dict[str, str | int | float]
    results: list[_Outcome] = Field(default=[], max_length=4)  # a prior and a posterior for each sex
    rejected: dict[str, str] = {}


class Opened(NamedTuple):
    """What a saved file holds.

    Attributes
    ----------
    analysis : Analysis
        The inputs and choices.
    rejected : dict of str
        The fields that were typed but refused.
    changes : list of Notice
        A warning for each prior or posterior that differs from the saved one.
    """

    analysis: Analysis
    rejected: dict[str, str]
    changes: list[Notice]


def save_analysis(analysis: Analysis, rejected: Mapping[str, str] | None = None) -> str:
    """Return the analysis as the text of a JSON file, with a summary of its priors and posteriors.

    `rejected` holds fields that were typed but refused. They are kept so that the user can correct them,
    and they have no effect on the results.

    Examples
    --------
    >>> text = save_analysis(from_fields({"tmax": 27}))
    >>> json.loads(text)["fields"]["tmax"]
    '27'
    """
    saved = _Saved(
        format="mtool-analysis",
        version=FORMAT_VERSION,
        mtool=__version__,
        fields={**to_fields(analysis), **_prior_fields(analysis.prior)},
        results=_outcomes(analysis),
        rejected=dict(rejected or {}),
    )
    return saved.model_dump_json(indent=2, exclude=None if rejected else {"rejected"}) + "\n"


def _prior_fields(choices: PriorChoices) -> dict[str, str]:
    """Return the choices even where they are defaults, so that a later change of default cannot change this prior."""
    fields = {}
    for name, setting in settings_of(PriorChoices).items():
        value = getattr(choices, name)
        if not setting.keys and value not in (None, ()):
            fields[name] = setting.kind.text(value)
    return fields


def _outcomes(analysis: Analysis) -> list[_Outcome]:
    distributions = []
    for result in results(analysis):
        with suppress(InputError):  # unfinished work can be saved too
            distributions.append((result.sex, result.prior))
            if result.direct:
                distributions.append((result.sex, result.final))
    return [
        _Outcome.model_validate({"sex": sex, "kind": distribution.kind} | distribution.summary())
        for sex, distribution in distributions
    ]


def open_analysis(source: str | Path | bytes) -> Analysis:
    """Return the analysis in a file, given by its path or its content. It warns if its results have changed."""
    return open_with_rejected(source)[0]


def open_with_rejected(source: str | Path | bytes) -> tuple[Analysis, dict[str, str]]:
    """Return the analysis in a file and its rejected fields.

    It gives a Python warning if the results have changed, or if newer defaults are on offer.
    """
    opened = open_saved(source)
    for change in opened.changes:
        warnings.warn(change.text, stacklevel=2)
    newer_defaults = offer(opened.analysis)
    if newer_defaults:
        warnings.warn(with_remedies(newer_defaults, newer_defaults.remedies), stacklevel=2)
    return opened.analysis, opened.rejected


def open_saved(source: str | Path | bytes) -> Opened:
    """Return all that a saved file holds, given its path or its content. It gives no Python warnings."""
    content = source if isinstance(source, bytes) else read_bytes(source)
    saved = _parse_file(content)
    try:
        analysis = from_fields(upgraded(saved.fields, saved.version))
    except InputError as error:
        raise InputError(
            f"mtool cannot open this saved analysis, because one of its values is not valid. {error.text}"
        ) from None
    return Opened(analysis, saved.rejected, _changes(saved.results, analysis))


def _parse_file(content: bytes) -> _Saved:
    """The version is checked first, because a newer format may hold what this release would take for damage."""
    text = content.decode(json.detect_encoding(content), errors="replace")  # PowerShell's > writes UTF-16
    try:
        version = _Header.model_validate_json(text).version
        if version > FORMAT_VERSION:
            raise InputError(
                f"This analysis was saved in file format {version}, which needs a newer mtool than {__version__}. "
                "Update mtool to open it."
            )
        return _Saved.model_validate_json(text)
    except ValidationError as error:
        raise InputError(
            f"This file is damaged, or is not a saved analysis. {_damage(error)} "
            "Use the file as mtool saved it, or save the analysis again."
        ) from None


def _changes(saved: list[_Outcome], analysis: Analysis) -> list[Notice]:
    """Return a warning for each saved outcome that the analysis does not give today."""
    if not saved:
        return []
    today = {(outcome.sex, outcome.kind): outcome for outcome in _outcomes(analysis)}
    cause = "The file was edited, or mtool has changed"
    if analysis.taxon:
        cause = (
            "Perhaps FishLife is installed now but was not when the file was saved, or the reverse. "
            "Otherwise the file was edited, or mtool has changed"
        )
    changes = []
    for old in saved:
        new = today.get((old.sex, old.kind))
        if new is None or not _is_unchanged(old, new):
            changes.append(
                Notice(
                    "saved",
                    "",
                    f"{_describe_change(old, new)} {cause}. Check the inputs.",
                )
            )
    return changes


def _is_unchanged(old: _Outcome, new: _Outcome) -> bool:
    return _is_close(old.median, new.median) and _is_close(old.sd_log, new.sd_log)


def _is_close(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)


def _describe_change(old: _Outcome, new: _Outcome | None) -> str:
    digits = _USUAL_DIGITS
    if new and _figures(old, digits) == _figures(new, digits):
        digits = _MORE_DIGITS
    whose = f"{old.sex}s' {old.kind}" if old.sex else old.kind
    today = f"it has {_figures(new, digits)}" if new else f"the analysis gives no {old.kind}"
    return f"The result differs from the saved one: the {whose} had {_figures(old, digits)}; today {today}."


def _figures(outcome: _Outcome, digits: int) -> str:
    return f"median {outcome.median:.{digits}g} and log SD {outcome.sd_log:.{digits}g}"


def _damage(error: ValidationError) -> str:
    """Return a sentence on the first thing that is wrong with a saved file."""
    first_error = error.errors()[0]
    if first_error["type"] == "json_invalid":
        if "EOF" in first_error["msg"]:
            return "It ends too early, as if a part of it was lost."
        return f"mtool cannot read it beyond {first_error['msg'].rpartition(' at ')[2].replace(' col', ', col')}."
    if not first_error["loc"]:
        return "It does not have the usual contents."
    entry = quote(".".join(str(key) for key in first_error["loc"][:2]))
    if first_error["type"] == "missing":
        return f"It has no entry {entry}."
    return f"Its entry {entry} has a value that mtool cannot use."
