"""Filling empty inputs: from the other inputs, and from FishLife."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.notices import Notice
from mtool_core.inputs.block import Block, Note
from mtool_core.inputs.growth import DRY_FRACTION, age_at, length_at, weight_at
from mtool_core.inputs.life_history import INPUTS
from mtool_core.sources import fishlife
from mtool_core.sources.animals import animal_of

# The input to fill, the inputs it follows from, and how. Later rules may use earlier results.
RULES: tuple[tuple[str, tuple[str, ...], Callable[..., Array]], ...] = (
    ("tm", ("lm", "linf", "k", "t0"), age_at),
    ("lm", ("tm", "linf", "k", "t0"), length_at),
    ("winf", ("linf", "lw_a", "lw_b"), weight_at),
    ("length", ("age", "linf", "k", "t0"), length_at),
    ("wet_weight", ("length", "lw_a", "lw_b"), weight_at),
    ("dry_weight", ("wet_weight",), lambda wet_weight: DRY_FRACTION * wet_weight),
)


def complete(block: Block, derive: bool, borrow: bool, animal: str = "") -> list[Note]:
    """Look the stocks up in FishLife and fill empty inputs in place. The stock's own values come first.

    Without `animal`, each stock's kind is taken from its name.
    """
    notes: list[Note] = []
    if block.taxa:
        block.fishlife = fishlife.match_all(block.taxa)
    if block.taxa:
        taxa = (
            [replace(taxon, animal=taxon.animal or animal) for taxon in block.taxa] if animal else block.taxa
        )
        block.animals = list(map(animal_of, taxa, block.fishlife or [None] * len(taxa)))
    elif animal:
        block.animals = [animal] * block.shape[0]
    if derive:
        notes += _derive(block)
    if borrow and any(block.fishlife):
        for name in fishlife.LIFE_HISTORY:
            values = np.array([[match.life_history[name] if match else np.nan] for match in block.fishlife])
            filled = _fill(block, name, np.broadcast_to(values, block.shape))
            if filled.any():
                block.borrowed[name] = filled
        if derive:
            notes += _derive(block)
    return list(dict.fromkeys(notes))


def _derive(block: Block) -> list[Note]:
    notes = []
    for name, sources, rule in RULES:
        if block.missing(sources):
            continue
        inputs = [block.get(source) for source in sources]
        with np.errstate(all="ignore"):
            filled = _fill(block, name, rule(*inputs))
        if filled.any():
            block.derived[name] = block.derived.get(name, False) | filled
            block.borrowed[name] = block.borrowed.get(name, False) | (filled & block.only_borrowed(sources))
        failed = np.isnan(block.get(name)) & ~np.isnan(inputs).any(axis=0)
        reason = f"{name} was not derived: {', '.join(sources)} give no possible value for it."
        notes += [
            (int(stock), Notice("filled", name, reason)) for stock in np.flatnonzero(failed.any(axis=1))
        ]
    return notes


def _fill(block: Block, name: str, values: Array) -> Mask:
    """Put `values` where the input is empty and they are possible; return where that was."""
    bounds = INPUTS[name].bounds
    filled = np.isnan(block.get(name)) & (values > bounds.low) & (values <= bounds.high)
    if name == "tm":
        filled &= ~(values > block.get("tmax"))
    if name == "tmax":
        filled &= ~(values < block.get("tm"))
    if filled.any():
        block.values[name] = np.where(filled, values, block.get(name))
    return filled
