"""Inputs that are possible but unusual. They earn a warning, and results are still shown."""

from collections.abc import Callable
from typing import NamedTuple

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.notices import MessageKind, Notice
from mtool_core.inputs.block import Block, Note, first_sets


class Check(NamedTuple):
    """One test for unusual inputs.

    Attributes
    ----------
    inputs
        The names of the inputs that it needs. The warning is attached to the first.
    is_unusual
        A function that takes their arrays, in that order, and returns where they are unusual.
    message
        The text of the warning. {0} and {1} stand for the values of the inputs.
    kind
        The kind of the warning.
    """

    inputs: tuple[str, ...]
    is_unusual: Callable[..., Mask]
    message: str
    kind: MessageKind = "unusual"


def _gives_unlikely_weight(lw_a: Array, lw_b: Array) -> Mask:
    grams_at_30_cm = lw_a * 30**lw_b
    return (grams_at_30_cm < 10) | (grams_at_30_cm > 5000)


# The limits are mtool's own rules. Most of them catch a wrong unit or a typing error.
CHECKS = (
    Check(("linf",), lambda linf: linf > 400, "linf is {0:g} cm, which few fish reach. Is it in mm?"),
    Check(("lmax",), lambda lmax: lmax > 500, "lmax is {0:g} cm, which few fish reach. Is it in mm?"),
    Check(
        ("lmax", "linf"),
        lambda lmax, linf: (lmax > 3 * linf) | (lmax < linf / 3),
        "lmax ({0:g} cm) is far from linf ({1:g} cm). Are both in cm?",
    ),
    Check(
        ("lm", "linf"),
        lambda lm, linf: lm >= linf,
        "lm ({0:g} cm) should be less than linf ({1:g} cm). Check both.",
    ),
    Check(
        ("length", "linf"),
        lambda length, linf: length > 1.25 * linf,
        "The length at which you want M ({0:g} cm) is far above linf ({1:g} cm). Are both in cm?",
    ),
    Check(
        ("age", "tmax"),
        lambda age, tmax: age > tmax,
        "The age at which you want M ({0:g} yr) is above tmax ({1:g} yr). Check both.",
    ),
    Check(
        ("t0",),
        lambda t0: t0 > 2,
        "t0 is {0:g} yr, so the growth curve gives no length for fish younger than that. Is a minus sign missing?",
    ),
    # At k·tmax of 0.7 and 17.4, the estimates M = 5.4/tmax and M = 1.55·k differ by a factor of five.
    Check(
        ("tmax", "k"),
        lambda tmax, k: k * tmax < 0.7,
        "tmax ({0:g} yr) and k ({1:g}) conflict: the fish would die before they are half grown. Check both.",
        "at_odds",
    ),
    Check(
        ("tmax", "k"),
        lambda tmax, k: k * tmax > 17.4,
        "tmax ({0:g} yr) and k ({1:g}) conflict: the fish would stop growing very early in life. "
        "So M estimated from k is far above M estimated from tmax. Check both values.",
        "at_odds",
    ),
    Check(
        ("temperature",),
        lambda temperature: temperature > 35,
        "The temperature is {0:g} °C, which is very warm. Is it in °F?",
    ),
    Check(
        ("gsi",),
        lambda gsi: gsi > 0.5,
        "gsi is {0:g}, so the ovaries would be over half the weight of the body. If this is a percentage, divide it by 100.",
    ),
    Check(("gsi",), lambda gsi: gsi < 0.002, "gsi is {0:g}, which is very low. Was it divided by 100 twice?"),
    Check(
        ("lw_b",),
        lambda lw_b: (lw_b < 2.2) | (lw_b > 3.8),
        "The length–weight exponent b is {0:g}. Nearly all fish have a b close to 3, so check your value.",
    ),
    Check(
        ("lw_a", "lw_b"),
        _gives_unlikely_weight,
        "Length–weight a ({0:g}) and b ({1:g}) give an unlikely weight for a fish of 30 cm. "
        "Check that a and b are for weight in g and length in cm.",
    ),
    Check(
        ("dry_weight", "wet_weight"),
        lambda dry_weight, wet_weight: dry_weight >= wet_weight,
        "Dry weight ({0:g} g) should be less than wet weight ({1:g} g). Check both.",
    ),
)


def unusual(block: Block) -> list[Note]:
    """Return a warning for each check that a stock fails. It gives the values of the first set that fails."""
    notes = []
    for check in CHECKS:
        if block.missing(check.inputs):
            continue
        inputs = [block.get(name) for name in check.inputs]
        # A value that follows from lmax is unusual only because lmax is, and the user never entered it.
        is_unusual = check.is_unusual(*inputs) & ~block.uses_lmax(check.inputs)
        for stock, parameter_set in first_sets(is_unusual):
            text = check.message.format(*(values[stock, parameter_set] for values in inputs))
            notes.append((stock, Notice(check.kind, check.inputs[0], text)))
    return notes
