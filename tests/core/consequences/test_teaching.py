"""The models behind the lessons."""

import numpy as np
import pytest

from mtool_core.consequences.teaching import oldest_in_samples


def test_oldest_age():
    """Expected: the mean of the largest of n exponentials is the harmonic number over z."""
    assert oldest_in_samples(0.2, 200, 50_000).mean() == pytest.approx(
        (1 / np.arange(1, 201)).sum() / 0.2, rel=0.005
    )
