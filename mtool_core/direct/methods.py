"""Each direct method's record, and its fit to the data held in an analysis."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mtool_core.base.errors import InputError, unknown
from mtool_core.base.notices import Notice, noticed
from mtool_core.direct import catch_curve, effort, length_series, mean_length, profile, tags
from mtool_core.direct.choices import METHODS, DirectChoices
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.fit import Fit
from mtool_core.inputs.block import Block
from mtool_core.tables.samples.kinds import KINDS
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored


class Method(NamedTuple):
    table: str  # the setting that holds its data
    settings: tuple[str, ...]
    quantity: str
    axes: tuple[str, str]
    references: tuple[str, ...]
    assumptions: str


_GROWTH = ("lc", "sample_linf", "sample_k")
_LENGTHS = (
    "Recruitment is steady, all fish from Lc up are equally catchable, and growth follows the von Bertalanffy curve. "
    "The standard error takes linf, k and Lc as exact and the fish as sampled independently."
)
RECORDS = {
    "catch_curve": Method(
        table="catch_table",
        settings=("first_age", "last_age", "catch_estimator"),
        quantity="z",
        axes=("Age (yr)", "Catch"),
        references=("chapman_1960", "smith_2012"),
        assumptions="Recruitment has no trend, Z is the same at every age and in every year, the fitted ages are equally "
        "catchable, ageing is accurate, and no fish migrate in or out.",
    ),
    "mean_length": Method(
        table="length_table",
        settings=(*_GROWTH, "measured"),
        quantity="z",
        axes=("Length (cm)", "Number of fish"),
        references=("beverton_1956",),
        assumptions=f"Z has been constant for a lifetime. {_LENGTHS}",
    ),
    "length_series": Method(
        table="series_table",
        settings=(*_GROWTH, "changes"),
        quantity="z",
        axes=("Year", "Mean length (cm)"),
        references=("gedamke_2006",),
        assumptions=f"Z changes in steps, and was constant before the series began. {_LENGTHS}",
    ),
    "effort": Method(
        table="effort_table",
        settings=(),
        quantity="m",
        axes=("Effort (unit of the data)", "Total mortality, Z (1/yr)"),
        references=("beverton_1957",),
        assumptions="M and catchability are constant, effort is measured without error, and the values of Z are independent.",
    ),
    "tags": Method(
        table="tag_table",
        settings=("reporting", "retention", "tag_f", "tag_effort"),
        quantity="m",
        axes=("Expected returns", "Observed returns"),
        references=("hoenig_1998",),
        assumptions="Fish are tagged at the start of the year, mix at once and are fished all year. M is constant. "
        "Reporting rate and retention are known exactly. Emigration and tags shed later count as M.",
    ),
    "profile": Method(
        table="profile_table",
        settings=(),
        quantity="m",
        axes=("Natural mortality, M (1/yr)", "Rise in negative log-likelihood"),
        references=("maunder_2023",),
        assumptions="The assessment model is right, its data are weighted well, every run converged, "
        "and the total holds no prior on M.",
    ),
}


def fit_method(method: str, choices: DirectChoices, block: Block) -> Fit:
    if method not in RECORDS:
        raise unknown("direct method", method, RECORDS)
    record = RECORDS[method]
    if not (text := getattr(choices, record.table)):
        raise InputError(f"{METHODS[method]} has no data ({record.table}).")
    own = {name: getattr(choices, name) for name in record.settings}
    notes = []
    for name in ("linf", "k"):
        if "lc" in own and own[f"sample_{name}"] is None:
            own[f"sample_{name}"] = _single(block, name)
            if (by_lmax := block.uses_lmax([name]).any()) or block.only_borrowed([name]).any():
                origin = "derived from lmax" if by_lmax else "borrowed from FishLife"
                message = f"{name} is {origin}, so Z is far less certain than its SE says."
                notes.append(Notice("weak", name, message))
        elif "lc" in own and name in block.values and own[f"sample_{name}"] not in block.values[name]:
            message = f"This fit uses {name} = {own[f'sample_{name}']:g}, which is not the stock's {name}."
            notes.append(Notice("fit", f"sample_{name}", message))
    if text == (example := EXAMPLES[method]).fields[record.table]:
        notes.append(Notice("weak", record.table, f"These example data are simulated, with {example.truth}."))
    fit = _fit(method, text, DirectChoices(**own))
    return replace(fit, warnings=notes + fit.warnings)


def _single(block: Block, name: str) -> float:
    values = block.get(name)
    if len(found := np.unique(values[~np.isnan(values)])) != 1:
        raise InputError(
            f"The length methods need one value of {name}. Give it as an input, or as sample_{name}."
        )
    return float(found[0])


@lru_cache(maxsize=16)
def _fit(method: str, text: str, choices: DirectChoices) -> Fit:
    """Ages and lengths in groups are also fitted pooled. Other data in groups have only each group's fit."""
    kind = KINDS[RECORDS[method].table]
    sample = read_stored(text, kind)
    if choices.measured:
        sample = _as_measured(sample, choices.measured)
    groups: dict[str, Fit | str] = {}
    for name, part in sample.parts().items():
        try:
            groups[name] = _fit_sample(method, part, choices)
        except InputError as error:
            groups[name] = str(error)
    if len(groups) < 2 or kind.classes:
        try:
            fit = _fit_sample(method, sample, choices)
        except InputError as error:
            raise InputError(" ".join([str(error), *sample.numbers.notes])) from None
    else:
        fit = _side_by_side(groups, noticed("reading", RECORDS[method].table, sample.numbers.notes))
    if len(groups) < 2:
        return fit
    pooling = f"The estimate pools {len(groups)} groups by {sample.group_label}. Pick one (--where) if their Z differs."
    warnings = (
        [*fit.warnings, Notice("fit", RECORDS[method].table, pooling)] if kind.classes else fit.warnings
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
    if method == "catch_curve":
        ages, catch, notes = catch_curve.catches_of(sample)
        fit = catch_curve.catch_curve(ages, catch, choices.first_age, choices.last_age)
        fit = replace(fit, main=choices.catch_estimator)
    elif method == "mean_length":
        fit, notes = _mean_length(sample, choices)
    elif method == "length_series":
        years, means, sizes, notes = length_series.series_of(sample)
        fit = length_series.gedamke_hoenig(years, means, sizes, *_growth(choices), choices.changes)
    elif method == "effort":
        efforts, z, notes = effort.effort_of(sample)
        fit = effort.z_against_effort(efforts, z)
    elif method == "tags":
        data, notes = tags.tags_of(sample)
        if choices.reporting is None:
            raise InputError("Give the reporting rate (reporting): without it M cannot be told from F.")
        fit = tags.tag_returns(data, choices.reporting, choices.retention, choices.tag_f, choices.tag_effort)
    else:
        m, nll, sources, notes = profile.profile_of(sample)
        fit = profile.likelihood_profile(m, nll, sources)
    return replace(fit, warnings=noticed("reading", RECORDS[method].table, notes) + fit.warnings)


def _mean_length(sample: Sample, choices: DirectChoices) -> tuple[Fit, list[str]]:
    linf, k, lc = _growth(choices)
    mean_length.require_possible(sample, linf)
    lengths, counts, notes = sample.numbers["length"], sample.numbers["count"], list(sample.numbers.notes)
    if (edge := mean_length.class_edge(sample, lc)) != lc:
        notes.append(f"Lc ({lc:g}) is the midpoint of a length class, so its lower edge, {edge:g}, was used.")
    counted = bool(choices.measured) or bool((counts % 1 == 0).all())
    fit = mean_length.beverton_holt(lengths, counts, linf, k, edge, counted)
    return replace(fit, statistics=fit.statistics | {"lc": edge}), notes


def _growth(choices: DirectChoices) -> tuple[float, float, float]:
    linf, k, lc = choices.sample_linf, choices.sample_k, choices.lc
    if linf is None or k is None or lc is None:
        raise InputError("Give Lc (lc), the smallest length that the gear fully selects.")
    if lc >= linf:
        raise InputError(f"Lc is {lc:g}, but must be below linf ({linf:g}). Are they in one unit?")
    return linf, k, lc
