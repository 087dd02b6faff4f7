"""Fit any direct method to the data held in an analysis."""

import math
from copy import deepcopy
from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from mtool_core.base.errors import InputError, first_few, unknown
from mtool_core.base.notices import Notice, is_kind, noticed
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

_USUAL_M = 0.2  # 1/yr


def fit_method(method: str, choices: DirectChoices, block: Block, guess: float = _USUAL_M) -> Fit:
    """Return the fit of one direct method to its table in `choices`.

    Parameters
    ----------
    method
        The method's id, which is a key of `RECORDS`.
    choices
        The tables and settings.
    block
        The stock's life history. It gives the length methods their growth, unless `choices` does.
    guess
        The M (1/yr) near which the search starts, for a method whose record has `uses_prior`.
    """
    if method not in RECORDS:
        raise unknown("direct method", method, RECORDS)
    record = RECORDS[method]
    text = getattr(choices, record.table)
    if not text:
        raise InputError(
            f"The method “{METHODS[method]}” has no data.", Remedy("give its table", record.table)
        )

    settings = {name: getattr(choices, name) for name in (*record.settings, *record.hidden_settings)}
    growth, notices = _growth_settings(record, choices, block)
    settings |= growth
    if record.uses_prior:
        settings["first_guess"] = _rounded_guess(guess)

    example = EXAMPLES[method]
    if text == example.fields[record.table]:
        message = (
            "These example data are simulated, and do not describe your stock. "
            f"They were simulated with {example.truth}."
        )
        notices.append(Notice("weak", record.table, message))
    if record.assumes_constant_fecundity and block.animal() in ("", "bony_fish"):
        notices.append(RISING_FECUNDITY)

    # A copy, so that a caller cannot change the cached fit.
    fit = deepcopy(_fit(method, text, tuple(settings.items())))
    unsettled = [message for message in fit.warnings if not _is_settled(message, choices)]
    return replace(fit, method=method, warnings=notices + unsettled + older_than_tmax(fit, block))


def _is_settled(message: Notice, choices: DirectChoices) -> bool:
    """Return whether a doubt about a file's last age or sample size has been answered by the user's own choice."""
    if not is_kind(message, "reading") or message.field not in ("last_age", "fish_aged"):
        return False
    return getattr(choices, message.field) is not None


def _rounded_guess(guess: float) -> float:
    """Round to the series 0.1, 0.2, 0.4 and so on, so that a small change in the prior needs no new fit."""
    doublings = round(np.log2(guess / _USUAL_M))
    return float(_USUAL_M * 2.0**doublings)


def _growth_settings(
    record: Method, choices: DirectChoices, block: Block
) -> tuple[dict[str, float], list[Notice]]:
    """Return the growth settings that the method takes from the stock, and messages about its growth."""
    from_stock = {}
    notices = []
    for name in ("linf", "k"):
        setting = f"sample_{name}"
        if setting not in record.settings:
            continue
        if name in record.optional_growth and name not in block.values:
            continue
        user_value = getattr(choices, setting)
        if user_value is None:
            from_stock[setting] = _single_value(block, name)
            notices += _uncertain_growth(block, name)
        elif name in block.values and user_value not in block.values[name]:
            of_stock = sorted({value for value in block.values[name].flat if math.isfinite(value)})
            listed = first_few([f"{value:g}" for value in of_stock], 4)
            message = (
                f"You gave {name} twice: {listed} for the stock, and {user_value:g} in the options of this method. "
                f"This fit uses {user_value:g}. To use the value for the stock, remove {name} from the options of this method."
            )
            notices.append(Notice.note("fit", setting, message))
    return from_stock, notices


def _single_value(block: Block, name: str) -> float:
    values = block.get(name)
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) != 1:
        given = f"the stock has {len(distinct)} different values" if len(distinct) else "none was given"
        raise InputError(
            f"The length methods need one value of {name}, but {given}.",
            Remedy(f"give the {name} of the sampled fish", f"sample_{name}"),
        )
    return float(distinct[0])


def _uncertain_growth(block: Block, name: str) -> list[Notice]:
    if block.uses_lmax([name]).any():
        origin = "derived from lmax"
    elif block.only_borrowed([name]).any():
        origin = "borrowed from FishLife"
    else:
        return []
    return [
        Notice(
            "weak",
            name,
            f"{name} is {origin}, so Z is much more uncertain than its standard error shows. "
            f"If you can, give a {name} that was estimated for this stock.",
        )
    ]


@lru_cache(maxsize=16)
def _fit(method: str, text: str, settings: tuple[tuple[str, Any], ...]) -> Fit:
    """Fit a table, and each of its groups. Groups of ages, lengths or dead animals are also pooled, but other groups are not."""
    table_name = RECORDS[method].table
    kind = KINDS[table_name]
    choices = DirectChoices(**dict(settings))
    sample = read_stored(text, kind)
    if choices.measured:
        sample = _as_measured(sample, choices.measured)

    groups = _fit_groups(method, sample, choices)
    if len(groups) < 2:
        return _fit_whole(method, sample, choices)
    if not (kind.classes or kind.pools):
        fit = _side_by_side(groups, noticed("reading", table_name, sample.numbers.notes))
        return replace(fit, group_label=sample.group_label, groups=groups, of_one_stock=False)

    fit = _fit_whole(method, sample, choices)
    message = (
        f'Column "{sample.group_label}" divides the data into {len(groups)} groups, and this estimate combines them all. '
        f"If you expect {fit.lead.quantity.upper()} to differ between the groups, fit one group at a time."
    )
    pooling = Notice.note("fit", table_name, message, only_rows(sample.group_label))
    return replace(
        fit,
        warnings=[*fit.warnings, pooling],
        group_label=sample.group_label,
        groups=groups,
        of_one_stock=not sample.apart,
    )


def _as_measured(sample: Sample, measured: int) -> Sample:
    """Return the sample with its counts scaled to add up to the number of fish measured."""
    table = sample.numbers
    counts = table["count"] * measured / (table["count"].sum() or 1)
    return replace(sample, numbers=replace(table, columns=table.columns | {"count": counts}))


def _fit_groups(method: str, sample: Sample, choices: DirectChoices) -> dict[str, Fit | str]:
    """Return each group's fit, or the reason why it has none."""
    groups: dict[str, Fit | str] = {}
    for name, part in sample.parts().items():
        try:
            groups[name] = _fit_sample(method, part, choices)
        except InputError as error:
            groups[name] = error.text
    return groups


def _fit_whole(method: str, sample: Sample, choices: DirectChoices) -> Fit:
    """Fit all the rows together. An error also says how the table was read, which may be its cause."""
    try:
        return _fit_sample(method, sample, choices)
    except InputError as error:
        raise error.within("", "".join(f" {note}" for note in sample.numbers.notes)) from None


def _side_by_side(groups: dict[str, Fit | str], notes: list[Notice]) -> Fit:
    """Return one fit that holds the main estimate, the points and the first line of each group."""
    fits = {name: fit for name, fit in groups.items() if isinstance(fit, Fit)}
    if not fits:
        first_group = next(iter(groups))
        raise InputError(f"{first_group}: {groups[first_group]}")
    rates = [replace(fit.lead, id=name, name=name) for name, fit in fits.items()]
    x = np.concatenate([fit.points[0] for fit in fits.values()])
    y = np.concatenate([fit.points[1] for fit in fits.values()])
    lines = {name: next(iter(fit.lines.values())) for name, fit in fits.items()}
    return Fit(estimates=rates, main="", points=(x, y), lines=lines, warnings=notes)


def _fit_sample(method: str, sample: Sample, choices: DirectChoices) -> Fit:
    # A search may try values that overflow. Each method checks its own result.
    with np.errstate(all="ignore"):
        fit: Fit = import_module(f"mtool_core.direct.{method}").fit_sample(sample, choices)
    return fit
