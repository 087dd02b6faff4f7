"""Units after a value. Expected values are converted by hand."""

import pytest

import mtool_core as mt
from mtool_core.analysis.batch import read_batch


@pytest.mark.parametrize(
    "name, text, value",
    [
        ("linf", "30 cm", 30),
        ("linf", "306MM", 30.6),
        ("linf", "12 in", 30.48),
        ("tmax", "18 months", 1.5),
        ("tmax", "28y", 28),
        ("temperature", "50 °F", 10),
        ("temperature", "-1°C", -1),
        ("wet_weight", "1,5 kg", 1500),
        ("k", "0.11/yr", 0.11),
        ("k", "0.1 1/yr", 0.1),
        ("k", "0.1 month-1", 1.2),
        ("k", "1e-1", 0.1),
        ("gsi", "8 %", 0.08),
    ],
)
def test_a_unit_after_a_value_is_honoured_typed_or_in_a_cell(name, text, value):
    assert mt.analyse(**{name: text})[0].stock.values[name] == pytest.approx((value,))
    assert read_batch(f"stock\t{name}\na\t{text}".encode(), layout="wide").stocks.given(0)[
        name
    ] == pytest.approx((value,))


@pytest.mark.parametrize(
    "name, text", [("tmax", "12 d"), ("linf", "30 m"), ("linf", "30 kg"), ("k", "0.1 months")]
)
def test_a_footnote_or_the_wrong_kind_of_unit_is_refused(name, text):
    with pytest.raises(mt.InputError, match="not a number"):
        mt.analyse(**{name: text})
