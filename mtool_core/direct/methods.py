"""Each direct method's record, and its fit to the data held in an analysis."""

from copy import deepcopy
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from mtool_core.base.errors import InputError, unknown
from mtool_core.base.notices import Notice, noticed
from mtool_core.base.remedies import Remedy, only_rows
from mtool_core.direct.choices import METHODS, DirectChoices
from mtool_core.direct.close_kin import RISING_FECUNDITY
from mtool_core.direct.double_counting import older_than_tmax
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.fit import Fit
from mtool_core.direct.records import RECORDS, Method
from mtool_core.inputs.block import Block
from mtool_core.tables.samples.kinds import KINDS
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored

__all__ = ["RECORDS", "Method", "fit_method"]


def fit_method(method: str, choices: DirectChoices, block: Block, guess: float = 0.2) -> Fit:
    """`guess` is where a method that searches for M starts."""
    if method not in RECORDS:
        raise unknown("direct method", method, RECORDS)
    record = RECORDS[method]
    if not (text := getattr(choices, record.table)):
        raise InputError(f"{METHODS[method]} has no data.", Remedy("give its table", record.table))
    own = {name: getattr(choices, name) for name in record.settings}
    notes = []
    for name in ("linf", "k"):
        if f"sample_{name}" not in own or (
            method == "length_curve" and name == "k" and "k" not in block.values
        ):
            continue
        if own[f"sample_{name}"] is None:
            own[f"sample_{name}"] = _single(block, name)
            if (by_lmax := block.uses_lmax([name]).any()) or block.only_borrowed([name]).any():
                origin = "derived from lmax" if by_lmax else "borrowed from FishLife"
                message = f"{name} is {origin}, so Z is far less certain than its SE says."
                notes.append(Notice("weak", name, message))
        elif name in block.values and own[f"sample_{name}"] not in block.values[name]:
            message = f"This fit uses {name} = {own[f'sample_{name}']:g}, which is not the stock's {name}."
            notes.append(Notice.note("fit", f"sample_{name}", message))
    if text == (example := EXAMPLES[method]).fields[record.table]:
        notes.append(
            Notice(
                "weak",
                record.table,
                f"These example data are simulated, and are not of your stock. The true value is {example.truth}.",
            )
        )
    if method == "close_kin" and block.animal() in ("", "bony_fish"):
        notes.append(RISING_FECUNDITY)
    if method == "catch_at_age":  # rounded, so that a small change in the prior needs no new fit
        own["first_guess"] = 0.2 * 2.0 ** round(np.log2(guess / 0.2))
        own |= {
            name: getattr(choices, name) for name in ("percentages_are_counts", "update_without_estimate")
        }
    fit = deepcopy(_fit(method, text, tuple(own.items())))  # so that a caller cannot change the cached one
    return replace(fit, method=method, warnings=notes + fit.warnings + older_than_tmax(fit, block))


def _single(block: Block, name: str) -> float:
    values = block.get(name)
    if len(found := np.unique(values[~np.isnan(values)])) != 1:
        raise InputError(
            f"The length methods need one value of {name}.",
            Remedy(f"give {name} for these fish", f"sample_{name}"),
        )
    return float(found[0])


@lru_cache(maxsize=16)
def _fit(method: str, text: str, settings: tuple[tuple[str, Any], ...]) -> Fit:
    """Ages and lengths in groups are also fitted pooled. Other data in groups have only each group's fit."""
    kind, choices = KINDS[RECORDS[method].table], DirectChoices(**dict(settings))
    sample = read_stored(text, kind)
    if choices.measured:
        sample = _as_measured(sample, choices.measured)
    groups: dict[str, Fit | str] = {}
    for name, part in sample.parts().items():
        try:
            groups[name] = _fit_sample(method, part, choices)
        except InputError as error:
            groups[name] = error.text
    if len(groups) < 2 or kind.classes:
        try:
            fit = _fit_sample(method, sample, choices)
        except InputError as error:
            raise error.within("", "".join(f" {note}" for note in sample.numbers.notes)) from None
    else:
        fit = _side_by_side(groups, noticed("reading", RECORDS[method].table, sample.numbers.notes))
    if len(groups) < 2:
        return fit
    pooling = (
        f"The estimate pools {len(groups)} groups by {sample.group_label}. If their Z differs, fit only one."
    )
    warnings = (
        [*fit.warnings, Notice.note("fit", RECORDS[method].table, pooling, only_rows(sample.group_label))]
        if kind.classes
        else fit.warnings
    )
    speaks_of_m = bool(kind.classes) and not sample.apart
    return replace(
        fit, warnings=warnings, group_label=sample.group_label, groups=groups, of_one_stock=speaks_of_m
    )


def _as_measured(sample: Sample, measured: int) -> Sample:
    table = sample.numbers
    counts = table["count"] * measured / (table["count"].sum() or 1)
    return replace(sample, numbers=replace(table, columns=table.columns | {"count": counts}))


def _side_by_side(groups: dict[str, Fit | str], notes: list[Notice]) -> Fit:
    fits = {name: fit for name, fit in groups.items() if isinstance(fit, Fit)}
    if not fits:
        raise InputError(next(f"{name}: {reason}" for name, reason in groups.items()))
    rates = [replace(fit.lead, id=name, name=name) for name, fit in fits.items()]
    x, y = (np.concatenate(values) for values in zip(*(fit.points for fit in fits.values()), strict=True))
    return Fit(rates, "", (x, y), {name: next(iter(fit.lines.values())) for name, fit in fits.items()}, notes)


def _fit_sample(method: str, sample: Sample, choices: DirectChoices) -> Fit:
    with np.errstate(
        all="ignore"
    ):  # a search may try values that overflow; each method checks its own result
        fit: Fit = import_module(f"mtool_core.direct.{method}").fit_sample(sample, choices)
    return fit
