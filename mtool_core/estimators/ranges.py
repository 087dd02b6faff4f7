"""Inputs that lie beyond the data to which an estimator was fitted."""

from collections.abc import Iterable

from mtool_core.base.arrays import Mask
from mtool_core.base.errors import join
from mtool_core.base.notices import Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs.block import Block, Note, first_sets


def outside_fitted_range(block: Block, used: Iterable[tuple[str, Mask]]) -> list[Note]:
    """Notes on inputs beyond the data behind an estimator. `used` says in which sets each estimator counts."""
    found: dict[tuple[int, str, str], list[str]] = {}
    for key, where in used:
        for name, (low, high) in CATALOGUE[key].fitted.items() if key in CATALOGUE else ():
            values = block.get(name)
            for stock, at in first_sets(where & ((values < low) | (values > high))):
                start = f"{name} ({values[stock, at]:g}) is outside the range {low:g} to {high:g} used to fit"
                found.setdefault((stock, name, start), []).append(CATALOGUE[key].name)
    return [
        (stock, Notice("range", name, f"{start} {join(names)}."))
        for (stock, name, start), names in found.items()
    ]
