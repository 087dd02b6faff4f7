"""M at the youngest ages, when t0 is near or above 0."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import mtool_core as mt
from mtool_core.exports.targets import export
from mtool_core.schedules.caveats import remedies

from support.stocks import LATE_T0


def explodes(warnings):
    return any(text.kind == "young" for text in warnings)


def length(age):
    return 110.1 * (1 - np.exp(-0.08 * (age - 0.39)))


@pytest.mark.parametrize(
    "changes, warned",
    [
        ({}, True),
        ({"t0": 0}, True),
        ({"t0": 1.3}, True),
        ({"model": "chen_watanabe"}, True),
        ({"t0": -0.001, "timing": "mean"}, True),
        ({"t0": -0.5}, False),
        ({"t0": -0.5, "model": "charnov"}, False),
        ({"model": "constant"}, False),
        ({"ages": "1-25"}, False),
        ({"min_length": 8}, False),
    ],
)
def test_the_warning(changes, warned):
    assert explodes(mt.curve(**LATE_T0 | changes).warnings) == warned


@pytest.mark.parametrize("kind", ["ss3", "ss3-lorenzen", "sam", "asap", "r"])
def test_exports_carry_it(kind):
    content, warnings = export(kind, mt.analyse(**LATE_T0, years="2000-2001"), "curve")
    assert explodes(warnings) and "Warning" in content


def test_a_smallest_length_caps_only_smaller_fish():
    """Expected: Charnov's k·(L/linf)^−1.5 by hand, and integrated numerically."""

    def m(size):
        return 0.08 * (np.maximum(size, 12) / 110.1) ** -1.5

    capped = LATE_T0 | {"model": "charnov", "min_length": 12}
    assert "constant below 12 cm" in export("ss3", mt.analyse(**capped), "curve")[0]
    assert mt.curve(**capped).m == approx(m(length(np.arange(26) + 0.5)))
    assert mt.curve(**capped, axis="length", lengths="5-20").m == approx(m(np.arange(5, 21)))
    means = [integrate.quad(lambda age: m(length(age)), start, start + 1)[0] for start in range(3)]
    assert mt.curve(**capped, timing="mean").m[:3] == approx(means, rel=1e-6)
    with pytest.raises(mt.InputError, match="below linf"):
        mt.curve(**LATE_T0, min_length=200)


def test_the_remedies_on_offer_end_the_warning():
    for t0 in (0, 0.39, 0.6, 1.3):
        ages, smallest = remedies(mt.curve(**LATE_T0 | {"t0": t0}))
        assert smallest == 8.5  # the length a year after t0
        for remedy in ({"ages": ages}, {"min_length": smallest}):
            assert mt.curve(**LATE_T0 | {"t0": t0} | remedy).warnings == []
