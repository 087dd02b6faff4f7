"""Array types, and the constant behind every 95% interval."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

Z95 = 1.959963984540054  # the 97.5% quantile of the standard normal distribution


def median_of_known(values: Array, fewest: int = 1) -> float:
    """Return the median of the values that are not NaN. It is NaN if there are fewer than `fewest` of them."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) >= fewest else np.nan
