"""The delta method."""

import pytest

from mtool_core.consequences.delta import delta_method


@pytest.mark.parametrize(
    "values, base, cv, share",
    [
        ((297518, 315975, 336727), 3.942e9, 0.386, 0.73),
        ((0.2390, 0.2300, 0.2187), 1.435e-3, 0.287, 0.67),
        ((132567, 158873, 159287), 0, 0.448, 1),
        ((2.2443, 1.9889, 2.1140), 0.1562, 0.265, 0.44),
    ],
)
def test_haddock(values, base, cv, share):
    """Expected: Table 3 of Brodziak et al. 2011."""
    found = delta_method((0.18, 0.2, 0.22), values, 0.01136, base)
    assert (round(found.total_cv, 3), round(found.share_from_m, 2)) == (cv, share)
