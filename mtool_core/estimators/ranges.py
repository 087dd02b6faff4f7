"""Inputs that lie beyond the data to which an estimator was fitted."""

from collections.abc import Iterable

from mtool_core.base.arrays import Mask
from mtool_core.base.errors import join, titled
from mtool_core.base.notices import Level, Notice
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.inputs.life_history import INPUTS, term_of


def outside_fitted_range(
    block: Block, used: Iterable[tuple[str, Mask]], level: Level = "warning"
) -> list[Note]:
    """Return a message for each input that lies beyond the data to which an estimator was fitted.

    `used` gives the id of each estimator, and the stocks and parameter sets in which it counts.
    Estimators that were fitted to the same range share one message.
    """
    estimator_names: dict[tuple[int, str, str], list[str]] = {}
    for key, is_used in used:
        if key not in CATALOGUE:
            continue
        estimator = CATALOGUE[key]
        for name, (low, high) in estimator.fitted.items():
            values = block.get(name)
            is_outside = (values < low) | (values > high)
            for stock, parameter_set in first_sets(is_used & is_outside):
                subject = named_value(block, name, stock, parameter_set)
                opening = f"{subject} is outside the range {low:g} to {high:g}{_unit(name)}"
                estimator_names.setdefault((stock, name, opening), []).append(estimator.name)

    messages = []
    for (stock, name, opening), names in estimator_names.items():
        text = (
            f"{opening} of the data that were used to fit {join(map(titled, names))}. "
            "So M is an extrapolation, and is more uncertain than its SD shows."
        )
        messages.append((stock, Notice("range", name, text, level=level)))
    return messages


def _unit(name: str) -> str:
    return INPUTS[name].unit_after_a_number if name in INPUTS else ""


def named_value(block: Block, name: str, stock: int, at: int) -> str:
    """Return an input with its value in the parameter set `at`, such as `linf (400 cm)`.

    For a value that the user did not enter, the text also says where the value came from.
    """
    value = block.get(name)[stock, at]
    if block.is_given(name)[stock, at]:
        return f"{term_of(name)} ({value:g}{_unit(name)})"
    is_borrowed = block.only_borrowed([name])[stock, at]
    origin = "borrowed from FishLife" if is_borrowed else "derived from your other inputs"
    return f"The {term_of(name)} that was {origin} ({value:.3g}{_unit(name)})"
