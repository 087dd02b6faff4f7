"""Warning of a prior that rests on a method for another kind of animal."""

from functools import lru_cache
from itertools import compress

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import first_few, join
from mtool_core.base.notices import Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, suits
from mtool_core.inputs.block import Block, Note
from mtool_core.priors import calibrated
from mtool_core.sources.animals import ANIMALS, is_not_fish

_NAMES = {FISHLIFE: "FishLife", calibrated.ID: "the calibrated prior"}


def other_animals(block: Block, ids: list[str], share: Array) -> list[Note]:
    """`share` is (stock, estimator, set)."""
    if not any(block.animals):
        return []
    used = (tuple(compress(ids, row)) for row in np.asarray(share.any(axis=2)).tolist())
    return [(stock, notice) for stock, notice in enumerate(map(_notice, block.animals, used)) if notice]


@lru_cache(maxsize=256)
def _notice(animal: str, used: tuple[str, ...]) -> Notice | None:
    if unsuited := [key for key in used if not suits(key, animal)]:
        meant = "fish" if all(suits(key, "bony_fish") for key in unsuited) else "other animals"
        text = (
            f"This prior rests on {_listed(unsuited)}, which {'is' if len(unsuited) == 1 else 'are'} for {meant}, "
            f"not for {ANIMALS[animal]}. It may be biased and too narrow."
        )
        if own := [
            item.name for item in CATALOGUE.values() if item.suits(animal) and not item.suits("bony_fish")
        ]:
            text += f" To use {join(own, 'or')} instead, give it the weight in a weighted composite."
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
