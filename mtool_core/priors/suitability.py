"""Warning of a prior that rests on a method for another kind of animal."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import compress

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import first_few
from mtool_core.base.notices import Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, suits
from mtool_core.inputs.block import Block, Note
from mtool_core.priors import calibrated
from mtool_core.priors.rules import BONY_FISH_LONGEVITY, LONGEVITY_BY_ANIMAL, Longevity
from mtool_core.sources.animals import ANIMALS, is_not_fish

_NAMES = {FISHLIFE: "FishLife", calibrated.ID: "the calibrated prior"}


def other_animals(
    block: Block, ids: list[str], share: Array, own_rules: Mapping[str, Longevity] | None = None
) -> list[Note]:
    """`share` is (stock, estimator, set). The estimators in `own_rules` were given an SD that suits their animal."""
    if not any(block.animals):
        return []
    notes = []
    for stock, has_weight in enumerate(np.asarray(share.any(axis=2)).tolist()):
        animal, used = block.animals[stock], tuple(compress(ids, has_weight))
        if own_rules and animal in own_rules:
            used = tuple(key for key in used if key != own_rules[animal].estimator)
        if notice := _notice(animal, used):
            notes.append((stock, notice))
    return notes


@lru_cache(maxsize=256)
def _notice(animal: str, used: tuple[str, ...]) -> Notice | None:
    if animal == "shark" and BONY_FISH_LONGEVITY in used:
        text = (
            ""
            "This prior uses M = 5.4/tmax, which is too high for sharks and rays. It lies about 60% above their "
            f"direct estimates of M. The recommended prior of this release uses {LONGEVITY_BY_ANIMAL[animal].formula} for them."
        )
        return Notice("animal", "animal", text)
    if unsuited := [key for key in used if not suits(key, animal)]:
        meant = "fish" if all(suits(key, "bony_fish") for key in unsuited) else "other animals"
        text = (
            f"This prior rests on {_listed(unsuited)}, which {'is' if len(unsuited) == 1 else 'are'} for {meant}, "
            f"not for {ANIMALS[animal]}. It may be biased and too narrow."
        )
        if animal in LONGEVITY_BY_ANIMAL:
            text += " If you give tmax and choose the recommended prior, mtool uses a formula and an SD for these animals."
        return Notice("animal", "animal", text)
    measured = [key for key in used if key in CATALOGUE and CATALOGUE[key].sd_origin == "measured"]
    if measured and is_not_fish(animal):
        text = (
            f"The SD of {_listed(measured)} was measured on fish. For {ANIMALS[animal]} it may be too narrow."
        )
        return Notice("animal", "animal", text)
    return None


def _listed(keys: list[str]) -> str:
    return first_few([_NAMES.get(key) or CATALOGUE[key].name for key in keys], 3)
