"""The charts of many stocks."""

import numpy as np
import pytest

from mtool_core.analysis.batch import read_batch
from mtool_ui.figures.batch import methods_figure


def test_heat_map_colours_are_doublings_of_the_mean():
    batch = read_batch(b"stock,tmax\na,10")
    m = np.array([values[0] for values in batch.estimates.values() if np.isfinite(values[0])])
    assert 2 ** methods_figure(batch, [0]).data[0].z[0] == pytest.approx(m / m.mean())
