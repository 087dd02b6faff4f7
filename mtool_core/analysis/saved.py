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


class _Header(BaseModel):
    format: Literal["mtool-analysis"]
    version: int = Field(ge=1, strict=True)


class _Outcome(BaseModel):
    sex: Literal["", "female", "male"] = ""
    kind: Literal["prior", "posterior"] = "prior"
    name: str = ""
    median: FiniteFloat
    sd_log: FiniteFloat


class _Saved(_Header):
    mtool: str = ""
    fields: dict[str, str | int | float]
    results: list[_Outcome] = Field(default=[], max_length=4)
    rejected: dict[str, str] = {}


class Opened(NamedTuple):
    analysis: Analysis
    rejected: dict[str, str]  # fields that were typed but refused
    changes: list[Notice]  # where today's results are not those that were saved


def save_analysis(analysis: Analysis, rejected: Mapping[str, str] | None = None) -> str:
    """`rejected` holds fields that were typed but refused. They are kept to be corrected, and play no part."""
    saved = _Saved(
        format="mtool-analysis",
        version=FORMAT_VERSION,
        mtool=__version__,
        fields={**to_fields(analysis), **_prior_fields(analysis.prior)},
        results=_outcomes(analysis),
        rejected={**(rejected or {})},
    )
    return saved.model_dump_json(indent=2, exclude=None if rejected else {"rejected"}) + "\n"


def _prior_fields(choices: PriorChoices) -> dict[str, str]:
    """Every single choice that has a value, so that no later change of a default can change this prior."""
    return {
        name: item.kind.text(value)
        for name, item in settings_of(PriorChoices).items()
        if not item.keys and (value := getattr(choices, name)) not in (None, ())
    }


def _outcomes(analysis: Analysis) -> list[_Outcome]:
    found = []
    for result in results(analysis):
        with suppress(InputError):  # unfinished work can be saved too
            found.append((result.sex, result.prior))
            if result.direct:
                found.append((result.sex, result.final))
    return [_Outcome.model_validate({"sex": sex, "kind": one.kind} | one.summary()) for sex, one in found]


def open_analysis(source: str | Path | bytes) -> Analysis:
    """The analysis in a file, given by its path or its content. It warns if its results have changed."""
    return open_with_rejected(source)[0]


def open_with_rejected(source: str | Path | bytes) -> tuple[Analysis, dict[str, str]]:
    opened = open_saved(source)
    for change in opened.changes:
        warnings.warn(change.text, stacklevel=2)
    if newer := offer(opened.analysis):
        warnings.warn(with_remedies(newer, newer.remedies), stacklevel=2)
    return opened.analysis, opened.rejected


def open_saved(source: str | Path | bytes) -> Opened:
    raw = source if isinstance(source, bytes) else read_bytes(source)
    content = raw.decode(json.detect_encoding(raw), errors="replace")  # PowerShell's > writes UTF-16
    try:
        if (version := _Header.model_validate_json(content).version) > FORMAT_VERSION:
            raise InputError(
                f"This analysis was saved in file format {version}, which needs a newer mtool than {__version__}."
            )
        saved = _Saved.model_validate_json(content)
    except ValidationError as error:
        first = error.errors()[0]
        place = f" at {quote('.'.join(map(str, first['loc'][:2])))}" if first["loc"] else ""
        raise InputError(
            f"This file is damaged, or is not a saved analysis. {first['msg']}{place}."
        ) from None
    try:
        analysis = from_fields(upgraded(saved.fields, version))
    except InputError as error:
        raise InputError(f"The saved analysis has a bad value. {error.text}") from None
    return Opened(analysis, saved.rejected, _changes(saved.results, analysis) if saved.results else [])


def _changes(saved: list[_Outcome], analysis: Analysis) -> list[Notice]:
    today = {(outcome.sex, outcome.kind): outcome for outcome in _outcomes(analysis)}
    cause = "The file was edited, or mtool has changed"
    if analysis.taxon:
        cause = "FishLife may be installed on only one of the two computers. Otherwise the file was edited, or mtool has changed"
    changes = []
    for old in saved:
        new = today.get((old.sex, old.kind))
        if new and all(
            math.isclose(then, now, rel_tol=1e-6, abs_tol=1e-9)
            for then, now in ((old.median, new.median), (old.sd_log, new.sd_log))
        ):
            continue
        digits = 7 if new and _figures(old, 4) == _figures(new, 4) else 4
        whose = f"{old.sex}s' {old.kind}" if old.sex else old.kind
        now = f"it has {_figures(new, digits)}" if new else "there is none"
        text = f"The result differs from the saved one: the {whose} had {_figures(old, digits)}; today {now}."
        changes.append(Notice("saved", "", f"{text} {cause}."))
    return changes


def _figures(outcome: _Outcome, digits: int) -> str:
    return f"median {outcome.median:.{digits}g} and log SD {outcome.sd_log:.{digits}g}"
