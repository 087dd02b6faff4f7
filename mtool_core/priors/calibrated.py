"""The calibrated prior: a regression of ln M with taxonomic effects, evaluated from its shipped figures."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import join
from mtool_core.base.notices import Notice
from mtool_core.estimators.evaluation import LARGEST_M, SMALLEST_M, Evaluation, input_variance
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.priors.choices import PriorChoices
from mtool_core.sources import shipped
from mtool_core.sources.taxon import Taxon

ID = "calibrated"
PREDICTORS = ("tmax", "k", "linf", "temperature")
LEVELS = ("order", "family", "genus")
TEMPERATURE_ALONE = "Temperature alone is no basis for a calibrated prior: add tmax, k or linf."


class Node(NamedTuple):
    """The lowest taxon of a stock that the data know. Depth 0 is none, 3 a genus."""

    depth: int
    name: str


def model_key(predictors: Iterable[str]) -> str:
    return "+".join(predictors)


def predict(block: Block, choices: PriorChoices) -> tuple[Evaluation, list[Note]]:
    """Each parameter set uses the model for the predictors it has. Borrowed values are not the stock's own."""
    figures = shipped.calibration()
    inputs = {name: np.where(block.borrowed.get(name, False), np.nan, block.get(name)) for name in PREDICTORS}
    nodes, notes = _nodes(block)
    notes += _range_notes(inputs, figures["ranges"])
    pattern: Any = sum((inputs[name] > 0) * 2**at for at, name in enumerate(PREDICTORS))
    temperature_alone = np.asarray(pattern == 2 ** PREDICTORS.index("temperature"))
    if choices.legacy:
        kept = Notice(
            "weak", "temperature", f"{TEMPERATURE_ALONE} This one is kept only as mtool 0.1 gave it."
        )
        notes += [(stock, kept) for stock, _ in first_sets(temperature_alone)]
    else:
        pattern = np.where(temperature_alone, 0, pattern)
    mu, variance = np.full((2, *block.shape), np.nan)
    for code in np.unique(pattern):
        if names := [name for at, name in enumerate(PREDICTORS) if code & 2**at]:
            where: Mask = np.asarray(pattern == code)
            model = figures["models"][model_key(names)]
            x = np.column_stack([np.ones(where.sum()), *(np.log(inputs[name][where]) for name in names)])
            mu[where], variance[where] = _predict(model, x, [nodes[stock] for stock in np.nonzero(where)[0]])
            slopes = dict(zip(names, model["coefficients"][1:], strict=True))
            variance[where] += input_variance(slopes, choices.cv, choices.correlation)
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


def _nodes(block: Block) -> tuple[list[Node], list[Note]]:
    if not block.taxa:
        return [Node(0, "")] * block.shape[0], []
    nodes, notes = [], []
    for stock, taxon in enumerate(block.taxa):
        match = block.fishlife[stock] if block.fishlife else None
        node = match_taxon(taxon)
        source = ""
        if (
            match
            and (wider := match_taxon(Taxon(taxon.species, taxon.family or match.family, match.order))) > node
        ):
            node, source = (wider, ", as classified by FishLife") if wider.depth > node.depth else (node, "")
        nodes.append(node)
        if taxon:
            notes.append((stock, Notice("taxon", "species", _describe(node, source))))
    return nodes, notes


def match_taxon(taxon: Taxon) -> Node:
    """Classifications differ, so the lowest known level decides those above it."""
    parents = shipped.calibration()["parents"]
    for depth, name in ((3, taxon.genus), (2, taxon.family), (1, taxon.order)):
        if name.strip().capitalize() in parents[LEVELS[depth - 1]]:
            return Node(depth, name.strip().capitalize())
    return Node(0, "")


def _describe(node: Node, source: str) -> str:
    if not node.depth:
        return (
            "The calibrated prior matched no taxon: the Then et al. data lack this genus, family and order. "
            "It is for fish only."
        )
    parents = shipped.calibration()["parents"]
    path, name = [], node.name
    for level in reversed(LEVELS[: node.depth]):
        path.append(f"{level} {name}")
        name = parents[level][name]
    return f"The calibrated prior matched {join(path)} in the Then et al. data{source}."


def _range_notes(inputs: dict[str, Array], ranges: dict[str, list[float]]) -> list[Note]:
    notes = []
    for name, values in inputs.items():
        low, high = ranges[name]
        for stock, at in first_sets((values < low) | (values > high)):
            value = values[stock, at]
            outcome = "an extrapolation" if value > 0 else "computed without it"
            text = f"{name} ({value:g}) is outside the range of the data ({low:g} to {high:g})"
            notes.append((stock, Notice("range", name, f"{text}, so the calibrated prior is {outcome}.")))
    return notes
