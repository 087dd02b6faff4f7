"""Filling empty inputs: from the other inputs, and from FishLife."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.notices import Notice
from mtool_core.inputs import species_names as naming
from mtool_core.inputs.block import Block, Note
from mtool_core.inputs.growth import DRY_FRACTION, age_at, length_at, weight_at
from mtool_core.inputs.largest_length import linf_from, lm_from, t0_from
from mtool_core.inputs.life_history import INPUTS, term_of, terms
from mtool_core.sources import fishlife
from mtool_core.sources.animals import animal_of, is_not_fish

# The input to fill, the inputs it follows from, and how. Later rules may use earlier results.
RULES: tuple[tuple[str, tuple[str, ...], Callable[..., Array]], ...] = (
    ("tm", ("lm", "linf", "k", "t0"), age_at),
    ("lm", ("tm", "linf", "k", "t0"), length_at),
    ("winf", ("linf", "lw_a", "lw_b"), weight_at),
    ("length", ("age", "linf", "k", "t0"), length_at),
    ("wet_weight", ("length", "lw_a", "lw_b"), weight_at),
    ("dry_weight", ("wet_weight",), lambda wet_weight: DRY_FRACTION * wet_weight),
)


def complete(
    block: Block, derive: bool, borrow: bool, animal: str = "", ignore_common_names: bool = False
) -> list[Note]:
    """Look the stocks up in FishLife and fill empty inputs in place. The stock's own values come first.

    Without `animal`, each stock's kind is taken from its name. With `ignore_common_names`, a common name stays unknown.
    """
    notes: list[Note] = []
    if block.taxa:
        if not ignore_common_names and not is_not_fish(animal):
            typed, block.taxa = block.taxa, list(map(naming.scientific, block.taxa))
            notes += [
                (at, Notice.note("placed", "species", naming.how_read(taxon)))
                for at, taxon in enumerate(typed)
                if taxon != block.taxa[at]
            ]
        block.fishlife = fishlife.match_all(block.taxa)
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
    if derive and "lmax" in block.values:
        notes += _from_lmax(block)
    return list(dict.fromkeys(notes))


def _from_lmax(block: Block) -> list[Note]:
    """Last of all, so that a borrowed k keeps the linf that it was fitted with."""

    def derived(name: str, values: Array) -> None:
        if (filled := _fill(block, name, values)).any():
            block.derived[name] = block.derived.get(name, False) | filled
            block.by_lmax[name] = filled

    derived("linf", np.where(block.borrowed.get("k", False), np.nan, linf_from(block.get("lmax"))))
    linf = np.where(block.uses_lmax(["linf"]), block.get("linf"), np.nan)
    with np.errstate(all="ignore"):
        derived("t0", t0_from(linf, block.get("k")))
    follows_from_tm = ~np.isnan(block.get("tm") + block.get("k"))
    derived("lm", np.where(follows_from_tm, np.nan, lm_from(linf)))
    return _derive(block)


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
            if block.by_lmax:
                block.by_lmax[name] = block.by_lmax.get(name, False) | (filled & block.uses_lmax(sources))
        failed = np.isnan(block.get(name)) & ~np.isnan(inputs).any(axis=0)
        reason = f"mtool could not derive {term_of(name)}: {terms(sources)} give no possible value for it."
        notes += [
            (int(stock), Notice.note("filled", name, reason)) for stock in np.flatnonzero(failed.any(axis=1))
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
