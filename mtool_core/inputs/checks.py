"""Inputs that are possible but unusual. They earn a warning, and results are still shown."""

from collections.abc import Callable
from typing import NamedTuple

from mtool_core.base.arrays import Mask
from mtool_core.base.notices import Kind, Notice
from mtool_core.inputs.block import Block, Note, first_sets


class Check(NamedTuple):
    inputs: tuple[str, ...]
    is_unusual: Callable[..., Mask]
    message: str  # formatted with the inputs' values, in order
    kind: Kind = "unusual"


CHECKS = (
    Check(("linf",), lambda linf: linf > 400, "linf is {0:g} cm, which few fish reach. Is it in mm?"),
    Check(("lmax",), lambda lmax: lmax > 500, "lmax is {0:g} cm, which few fish reach. Is it in mm?"),
    Check(
        ("lmax", "linf"),
        lambda lmax, linf: (lmax > 3 * linf) | (lmax < linf / 3),
        "lmax ({0:g} cm) is far from linf ({1:g} cm). Are both in cm?",
    ),
    Check(("lm", "linf"), lambda lm, linf: lm >= linf, "lm ({0:g} cm) is not below linf ({1:g} cm)."),
    Check(
        ("length", "linf"),
        lambda length, linf: length > 1.25 * linf,
        "length ({0:g} cm) is far above linf ({1:g} cm). Are both in cm?",
    ),
    Check(("age", "tmax"), lambda age, tmax: age > tmax, "age ({0:g} yr) is above tmax ({1:g} yr)."),
    Check(
        ("t0",), lambda t0: t0 > 2, "t0 is {0:g} yr, so younger fish have no length. Is a minus sign missing?"
    ),
    # At these limits 5.4 / tmax and 1.55 k differ fivefold.
    Check(
        ("tmax", "k"),
        lambda tmax, k: k * tmax < 0.7,
        "tmax ({0:g} yr) and k ({1:g}) are at odds: fish would die before they are half grown.",
        "at_odds",
    ),
    Check(
        ("tmax", "k"),
        lambda tmax, k: k * tmax > 17.4,
        "tmax ({0:g} yr) and k ({1:g}) are at odds: growth ends very early in life, "
        "so growth-based estimates will be far above longevity-based ones.",
        "at_odds",
    ),
    Check(("temperature",), lambda t: t > 35, "temperature is {0:g} °C, which is very warm. Is it in °F?"),
    Check(("gsi",), lambda gsi: gsi > 0.5, "gsi is {0:g}, over half the somatic weight. Is it a percentage?"),
    Check(("gsi",), lambda gsi: gsi < 0.002, "gsi is {0:g}, which is very low. Was it divided by 100 twice?"),
    Check(("lw_b",), lambda b: (b < 2.2) | (b > 3.8), "lw_b is {0:g}; it is close to 3 for nearly all fish."),
    Check(
        ("lw_a", "lw_b"),
        lambda a, b: (a * 30**b < 10) | (a * 30**b > 5000),
        "lw_a ({0:g}) with lw_b ({1:g}) gives a 30 cm fish an unlikely weight. lw_a must be for g and cm, not kg or mm.",
    ),
    Check(
        ("dry_weight", "wet_weight"),
        lambda dry, wet: dry >= wet,
        "dry_weight ({0:g} g) is not below wet_weight ({1:g} g).",
    ),
)


def unusual(block: Block) -> list[Note]:
    """A note for each check that a stock fails, with the values of its first set that does."""
    notes = []
    for check in CHECKS:
        if not block.missing(check.inputs):
            inputs = [block.get(name) for name in check.inputs]
            for stock, at in first_sets(check.is_unusual(*inputs)):
                text = check.message.format(*(values[stock, at] for values in inputs))
                notes.append((stock, Notice(check.kind, check.inputs[0], text)))
    return notes
