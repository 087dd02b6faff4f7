"""M by year and age. Expected values are typed targets and events, added by hand."""

import io

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.exports.targets import export

LEVEL = {"tmax": 4, "model": "constant", "target_m": 0.2, "years": "2000-2001"}


def rows(kind, **options):
    text = export(kind, mt.analyse(**LEVEL | options), "curve")[0]
    return np.loadtxt(io.StringIO(text), skiprows=5 if kind == "sam" else 0, ndmin=2)


@pytest.mark.parametrize("kind", ["sam", "asap", "wham"])
def test_two_sexes_are_averaged_over_the_ages_of_the_longer_lived(kind):
    found = rows(kind, male={"tmax": 2}, male_target_m=0.4, events="year,m\n2001,1")
    assert found == approx(np.array([[0.3] * 5, [1.3] * 5]))


@pytest.mark.parametrize(
    "kind, options, message",
    [
        ("sam", {"years": "2000-2000"}, "one year"),
        ("asap", {"ages": "0.5-3.5"}, "ages in whole years"),
        (
            "r",
            {"model": "lorenzen", "linf": 50, "k": 0.9, "t0": 0.7},
            "M at every age, but the curve gives no M at age 0",
        ),
    ],
)
def test_what_a_program_cannot_read_is_refused(kind, options, message):
    with pytest.raises(mt.InputError, match=message):
        rows(kind, **options)
