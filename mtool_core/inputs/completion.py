"""Filling empty inputs: from the other inputs, and from FishLife.

A value that the user gave is never replaced. Empty inputs are filled in this order, which is mtool's own rule:

1. They are derived from the stock's own values, by `RULES`.
2. They are borrowed from FishLife, and `RULES` are applied again.
3. linf, t0 and lm are derived from the largest length (see largest_length.py), and `RULES` are applied again.

`RULES` are these relations. growth.py explains their symbols and units.

    tm          = t0 − ln(1 − lm/linf)/k
    lm          = linf·(1 − exp(−k·(tm − t0)))
    winf        = lw_a·linf^lw_b
    length      = linf·(1 − exp(−k·(age − t0)))
    wet_weight  = lw_a·length^lw_b
    dry_weight  = 0.2·wet_weight
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.notices import Notice
from mtool_core.inputs import species_names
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
    """Identify the stocks by their names, and fill the block's empty inputs in place.

    Parameters
    ----------
    block
        The stocks.
    derive
        Whether to compute empty inputs from the other inputs.
    borrow
        Whether to take empty inputs from FishLife.
    animal
        The kind of animal of the stocks that do not state their own. Without it, each stock's name decides.
    ignore_common_names
        If true, a common name is not replaced by its scientific name.

    Returns
    -------
    The notes for the user, each with the position of its stock.

    Examples
    --------
    >>> block = Block((1, 1), {"wet_weight": np.array([[500.0]])})
    >>> complete(block, derive=True, borrow=False)
    []
    >>> block.get("dry_weight").tolist()
    [[100.0]]
    """
    notes: list[Note] = []
    if block.taxa:
        if not ignore_common_names and not is_not_fish(animal):
            notes += _replace_common_names(block)
        block.fishlife = fishlife.match_all(block.taxa)
        block.animals = _kinds_of_animal(block, animal)
    elif animal:
        block.animals = [animal] * block.shape[0]

    if derive:
        notes += _derive(block)
    if borrow and any(block.fishlife):
        _borrow(block)
        if derive:
            notes += _derive(block)
    # The largest length comes last, so that a borrowed k keeps the linf that it was fitted with.
    if derive and "lmax" in block.values:
        _derive_from_lmax(block)
        notes += _derive(block)
    return list(dict.fromkeys(notes))


def _replace_common_names(block: Block) -> list[Note]:
    """Put scientific names in place of common names, and return a note for each change."""
    as_typed = block.taxa
    block.taxa = [species_names.scientific(taxon) for taxon in as_typed]
    notes = []
    for stock, taxon in enumerate(as_typed):
        if taxon != block.taxa[stock]:
            notes.append((stock, Notice.note("placed", "species", species_names.how_read(taxon))))
    return notes


def _kinds_of_animal(block: Block, default_animal: str) -> list[str]:
    taxa = block.taxa
    if default_animal:
        taxa = [replace(taxon, animal=taxon.animal or default_animal) for taxon in taxa]
    matches = block.fishlife or [None] * len(taxa)
    return list(map(animal_of, taxa, matches))


def _borrow(block: Block) -> None:
    for name in fishlife.LIFE_HISTORY:
        predictions = np.array([[match.life_history[name] if match else np.nan] for match in block.fishlife])
        filled = _fill(block, name, np.broadcast_to(predictions, block.shape))
        if filled.any():
            block.borrowed[name] = filled


def _derive_from_lmax(block: Block) -> None:
    """Fill linf from lmax. Then fill t0 and lm from that linf, but not from a linf of any other origin."""

    def fill_and_mark(name: str, values: Array) -> None:
        filled = _fill(block, name, values)
        if filled.any():
            _mark(block.derived, name, filled)
            block.by_lmax[name] = filled

    k_is_borrowed = block.borrowed.get("k", False)
    fill_and_mark("linf", np.where(k_is_borrowed, np.nan, linf_from(block.get("lmax"))))

    derived_linf = np.where(block.uses_lmax(["linf"]), block.get("linf"), np.nan)
    with np.errstate(all="ignore"):
        fill_and_mark("t0", t0_from(derived_linf, block.get("k")))

    # Where tm and k are known, lm is left to the growth curve.
    has_tm_and_k = ~np.isnan(block.get("tm") + block.get("k"))
    fill_and_mark("lm", np.where(has_tm_and_k, np.nan, lm_from(derived_linf)))


def _derive(block: Block) -> list[Note]:
    """Apply `RULES`. Return a note wherever a rule had all its inputs but gave no possible value."""
    notes = []
    for name, sources, rule in RULES:
        if block.missing(sources):
            continue
        inputs = [block.get(source) for source in sources]
        with np.errstate(all="ignore"):
            filled = _fill(block, name, rule(*inputs))
        if filled.any():
            _mark(block.derived, name, filled)
            _mark(block.borrowed, name, filled & block.only_borrowed(sources))
            if block.by_lmax:
                _mark(block.by_lmax, name, filled & block.uses_lmax(sources))

        has_inputs = ~np.isnan(inputs).any(axis=0)
        failed = np.isnan(block.get(name)) & has_inputs
        reason = f"mtool could not derive {term_of(name)}: {terms(sources)} give no possible value for it."
        for stock in np.flatnonzero(failed.any(axis=1)):
            notes.append((int(stock), Notice.note("filled", name, reason)))
    return notes


def _mark(masks: dict[str, Mask], name: str, where: Mask) -> None:
    masks[name] = masks.get(name, False) | where


def _fill(block: Block, name: str, values: Array) -> Mask:
    """Put `values` where the input is empty and they are possible; return where that was."""
    bounds = INPUTS[name].bounds
    filled = np.isnan(block.get(name)) & (values > bounds.low) & (values <= bounds.high)
    # tm must not exceed tmax. A comparison with NaN is false, so a missing value forbids nothing.
    if name == "tm":
        filled &= ~(values > block.get("tmax"))
    if name == "tmax":
        filled &= ~(values < block.get("tm"))
    if filled.any():
        block.values[name] = np.where(filled, values, block.get(name))
    return filled
