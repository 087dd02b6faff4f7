"""Inputs that lie beyond the data to which an estimator was fitted."""

from collections.abc import Iterable

from mtool_core.base.arrays import Mask
from mtool_core.base.errors import join
from mtool_core.base.notices import Level, Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.inputs.life_history import term_of


def outside_fitted_range(
    block: Block, used: Iterable[tuple[str, Mask]], level: Level = "warning"
) -> list[Note]:
    """Messages on inputs beyond the data behind an estimator. `used` says in which sets each estimator counts."""
    found: dict[tuple[int, str, str], list[str]] = {}
    for key, where in used:
        for name, (low, high) in CATALOGUE[key].fitted.items() if key in CATALOGUE else ():
            values = block.get(name)
            for stock, at in first_sets(where & ((values < low) | (values > high))):
                start = f"{named_value(block, name, stock, at)} is outside the range {low:g} to {high:g}"
                found.setdefault((stock, name, start), []).append(CATALOGUE[key].name)
    messages = []
    for (stock, name, start), names in found.items():
        text = f"{start} that was used to fit {join(names)}. So M is an extrapolation, and less certain than its SD says."
        messages.append((stock, Notice("range", name, text, level=level)))
    return messages


def named_value(block: Block, name: str, stock: int, at: int) -> str:
    """`linf (400)`. For a value that the user did not enter, it also says where the value came from."""
    value = block.get(name)[stock, at]
    if block.is_given(name)[stock, at]:
        return f"{term_of(name)} ({value:g})"
    is_borrowed = block.only_borrowed([name])[stock, at]
    origin = "borrowed from FishLife" if is_borrowed else "derived from your other inputs"
    return f"The {term_of(name)} that was {origin} ({value:.3g})"
