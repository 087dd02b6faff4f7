"""Numbers as people type them."""

import pytest

from mtool_core.base.parsing import parse_number


@pytest.mark.parametrize(
    "text, value",
    [("0,25", 0.25), ("−1.5", -1.5), ("1.234,5", 1234.5), ("5 000", 5000), ("2.6 e-05", 2.6e-5)],
)
def test_numbers_as_typed(text, value):
    assert parse_number(text) == value
