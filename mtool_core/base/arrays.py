"""Array types, and the constant behind every 95% interval."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

Z95 = 1.959963984540054  # the 97.5% quantile of the standard normal distribution
