"""The calibrated prior: a regression of ln M with taxonomic effects, evaluated from its shipped figures."""

import math
from collections.abc import Iterable
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import join
from mtool_core.base.notices import MessageKind, Notice
from mtool_core.base.remedies import Remedy
from mtool_core.estimators.evaluation import LARGEST_M, SMALLEST_M, Evaluation, input_variance
from mtool_core.inputs import species_names as naming
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.inputs.largest_length import LINF_LOG_SD, linf_from
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.rules import OTHER_ANIMALS_SD, PriorRules
from mtool_core.priors.taxonomy import LEVELS, Node, match_taxon, place
from mtool_core.sources import names, shipped
from mtool_core.sources.animals import is_not_fish

ID = "calibrated"
PREDICTORS = ("tmax", "k", "linf", "temperature")
TEMPERATURE_ALONE = "Temperature alone is not enough for a calibrated prior. Add tmax, k or linf."


_SHARKS = Notice(
    "animal",
    "species",
    "The data behind this prior are nearly all bony fish, so it is probably too high for a shark or ray.",
    Remedy("give the maximum age", "tmax"),
)
_FAMILY_DEPTH = LEVELS.index("family") + 1


def model_key(predictors: Iterable[str]) -> str:
    return "+".join(predictors) or "name"


def _predictors(block: Block) -> tuple[dict[str, Array], Mask]:
    """Their values, and where linf is taken from lmax."""
    inputs = {name: np.where(block.is_given(name), block.get(name), np.nan) for name in PREDICTORS}
    by_lmax = np.isnan(inputs["linf"]) & (block.get("lmax") > 0)
    inputs["linf"] = np.where(by_lmax, linf_from(block.get("lmax")), inputs["linf"])
    return inputs, by_lmax


def predicted_from(block: Block) -> list[str]:
    """For each stock, what the regression is given, in words."""
    inputs, by_lmax = _predictors(block)
    traits = {
        "maximum age": inputs["tmax"] > 0,
        "growth rate": inputs["k"] > 0,
        "size": (inputs["linf"] > 0) & ~by_lmax,
        "largest length": by_lmax,
    }
    traits["temperature"] = (inputs["temperature"] > 0) & np.any([*traits.values()], axis=0)
    named = [bool(taxon) for taxon in block.taxa] or [False] * block.shape[0]
    rows = zip(named, *(used.any(axis=1).tolist() for used in traits.values()), strict=True)
    return [join(compress(["name", *traits], row)) or "temperature" for row in rows]


def predict(
    block: Block, choices: PriorChoices, name_alone: bool = True, fallback: bool = False
) -> tuple[Evaluation, list[Note]]:
    """Each parameter set uses the model for the predictors it has. Borrowed values are not the stock's own.

    The list of names places a stock if this is a `fallback`, or rests on a name or lmax. Otherwise only its own names do.
    Relatives move a prior that rests on a name or lmax, but do not narrow it: on other species it would cover too few.
    """
    figures = shipped.calibration()
    inputs, by_lmax = _predictors(block)
    notes = _range_notes(block, inputs, by_lmax, figures["ranges"])
    pattern: Any = sum((inputs[name] > 0) * 2**at for at, name in enumerate(PREDICTORS))
    temperature_alone = np.asarray(pattern == 2 ** PREDICTORS.index("temperature"))
    if choices.rules.allows_temperature_alone:
        kept = Notice(
            "weak", "temperature", f"{TEMPERATURE_ALONE} This prior is kept only to repeat an older result."
        )
        notes += [(stock, kept) for stock, _ in first_sets(temperature_alone)]
    else:
        pattern = np.where(temperature_alone, 0, pattern)
    mu, variance = np.full((2, *block.shape), np.nan)
    named = _by_name(block, np.asarray(pattern == 0) & name_alone)
    nodes, placing = _nodes(block, np.asarray((named | by_lmax).any(axis=1) | fallback))
    is_rough = named | (by_lmax & np.isnan(inputs["tmax"]) & np.isnan(inputs["k"]))
    notes = placing + notes + _roughness(named, is_rough & by_lmax)
    least_variance = _least_fallback_sd(block, choices.rules) ** 2 if fallback else np.zeros(block.shape)
    for code in np.unique(pattern):
        given = [name for at, name in enumerate(PREDICTORS) if code & 2**at]
        where: Mask = np.asarray(pattern == code) if given else named
        if where.any():
            model = figures["models"][model_key(given)]
            x = np.column_stack([np.ones(where.sum()), *(np.log(inputs[name][where]) for name in given)])
            mu[where], variance[where] = _predict(model, x, [nodes[stock] for stock in np.nonzero(where)[0]])
            _, unrelated = _predict(model, x, [Node(0, "")] * len(x))
            variance[where] = np.where(
                is_rough[where], np.maximum(variance[where], unrelated), variance[where]
            )
            variance[where] = np.maximum(variance[where], least_variance[where])
            slopes = dict(zip(given, model["coefficients"][1:], strict=True))
            variance[where] += input_variance(slopes, choices.cv, choices.correlation)
            of_linf = LINF_LOG_SD**2 + np.log1p(choices.cv.get("lmax", 0) ** 2)
            variance[where] += by_lmax[where] * slopes.get("linf", 0) ** 2 * of_linf
    for stock in _unrelated_sharks(block, nodes):
        if named[stock].any() and (median := choices.rules.unrelated_shark_median):
            mu[stock] = math.log(median)
            notes.append((stock, _typical_shark(median)))
        elif (is_rough[stock].any() or fallback) and not np.isnan(mu[stock]).all():
            notes.append((stock, _SHARKS))
    m = np.exp(np.minimum(mu, 700))
    m[~((m > SMALLEST_M) & (m < LARGEST_M))] = np.nan
    return Evaluation([ID], m[:, None], np.sqrt(variance)[:, None]), notes


def _predict(model: dict[str, Any], x: Array, nodes: list[Node]) -> tuple[Array, Array]:
    """A taxon's row holds its summed effect, that sum's variance, and its covariance with the coefficients."""
    unknown = [0.0] * (2 + x.shape[1])
    rows = np.array([model["taxa"][LEVELS[depth - 1]][name] if depth else unknown for depth, name in nodes])
    components = [model["variances"][level] for level in (*LEVELS, "residual")]
    unexplained = np.array([sum(components[depth:]) for depth, _ in nodes])
    estimation = (
        ((x @ np.array(model["covariance"])) * x).sum(axis=1) + rows[:, 1] + 2 * (x * rows[:, 2:]).sum(axis=1)
    )
    return x @ model["coefficients"] + rows[:, 0], estimation + unexplained - shipped.DIRECT_VARIANCE


def _by_name(block: Block, wanted: Mask) -> Mask:
    """Where a fish's name is sure enough to be the only basis."""
    named = np.zeros(block.shape, bool)
    for stock in np.flatnonzero(wanted.all(axis=1)).tolist() if block.taxa else ():
        taxon = block.taxa[stock]
        known = names.placed(taxon) or (match_taxon(taxon).depth and not names.misspelt(taxon.species))
        named[stock] = bool(known) and not is_not_fish(block.animal(stock))
    return named


def _nodes(block: Block, by_list: Mask) -> tuple[list[Node], list[Note]]:
    nodes, notes = [Node(0, "")] * block.shape[0], []
    for stock, taxon in enumerate(block.taxa):
        if taxon:
            match = block.fishlife[stock] if block.fishlife else None
            nodes[stock], text = place(taxon, match, bool(by_list[stock]))
            if read := naming.how_read(taxon):
                kind: MessageKind = "placed" if names.find(taxon.species) else "taxon"
                notes.append((stock, Notice.note(kind, "species", read)))
            elif close := names.misspelt(taxon.species) if not names.find(taxon.species) else ():
                notes.append((stock, naming.misspelling(taxon, close[0])))
            notes.append((stock, Notice.note("placed" if nodes[stock].depth else "taxon", "species", text)))
    return nodes, notes


def _least_fallback_sd(block: Block, rules: PriorRules) -> Array:
    """As (stock, set): the SD that a prior from growth would have, for each stock's kind of animal."""
    least = np.full(block.shape, rules.least_fallback_sd)
    least[[at for at, kind in enumerate(block.animals) if kind in rules.longevity_by_animal]] = (
        OTHER_ANIMALS_SD
    )
    return least


def _unrelated_sharks(block: Block, nodes: list[Node]) -> list[int]:
    """The sharks and rays that have no relative of their own family in the Then et al. data."""
    sharks = [stock for stock, kind in enumerate(block.animals) if kind == "shark"]
    return [stock for stock in sharks if nodes[stock].depth < _FAMILY_DEPTH]


def _typical_shark(median: float) -> Notice:
    text = (
        f"mtool's reference data have no close relative of this shark or ray, so the median is {median:g}, a "
        "typical M for sharks and rays. "
        "It comes from the maximum ages of 116 species."
    )
    return Notice.note("placed", "species", text)


def _roughness(named: Mask, by_lmax: Mask) -> list[Note]:
    notes = [(stock, rough("name")) for stock, _ in first_sets(named)]
    return notes + [(stock, rough("lmax")) for stock, _ in first_sets(by_lmax)]


@cache
def rough(given: str) -> Notice:
    """How rough a prior from a `name` or from `lmax` is, by its score on the second test set."""
    misses = {
        row["inputs"]: f"{math.exp(row['rmse_log']):.1f}"
        for row in shipped.named_scores()
        if row["data"] == "fishbase" and row["id"] == ("recommended" if row["inputs"] == "all" else ID)
    }
    basis, field = ("a name alone", "species") if given == "name" else ("the largest length", "lmax")
    text = (
        f"A prior from {basis} is rough: in tests, its median was typically wrong by a factor of {misses.get(given)}. "
        f"A maximum age would help most. It reduces that factor to {misses.get('all')}."
    )
    return Notice("rough", field, text, Remedy("give the maximum age", "tmax"))


def _range_notes(
    block: Block, inputs: dict[str, Array], by_lmax: Mask, ranges: dict[str, list[float]]
) -> list[Note]:
    notes = []
    for name, values in inputs.items():
        low, high = ranges[name]
        for stock, at in first_sets((values < low) | (values > high)):
            value = values[stock, at]
            if name == "linf" and by_lmax[stock, at]:
                size = "larger" if value > high else "smaller"
                cause = (
                    f"lmax ({block.get('lmax')[stock, at]:g} cm) describes a {size} fish than any in the data"
                )
                field = "lmax"
            else:
                cause, field = (
                    f"{name} ({value:g}) is outside the range of the stocks behind the regression ({low:g} to {high:g})",
                    name,
                )
            if value > 0:
                notes.append(
                    (stock, Notice("range", field, f"{cause}, so the calibrated prior is an extrapolation."))
                )
            else:
                notes.append(
                    (stock, Notice.note("range", field, f"{cause}, so the calibrated prior does not use it."))
                )
    return notes
