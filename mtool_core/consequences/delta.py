"""MacCall's delta method (in Brodziak et al. 2011): what a fixed M hides from an assessment's variance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mtool_core.base.errors import InputError


@dataclass(frozen=True)
class Delta:
    slope: float
    variance_from_m: float
    total_cv: float
    share_from_m: float

    @property
    def base_cv(self) -> float:
        """The CV that the assessment reports with M fixed."""
        return self.total_cv * (1 - self.share_from_m) ** 0.5


def delta_method(
    m: Sequence[float], values: Sequence[float], variance_m: float, base_variance: float
) -> Delta:
    """From an assessment's result at a low, the base and a high M."""
    if not 0 < m[0] < m[1] < m[2]:
        raise InputError("The three values of M must be above 0 and rise from low to high.")
    if min(variance_m, base_variance) < 0 or values[1] == 0:
        raise InputError("Variances cannot be negative, and the result at the base M cannot be 0.")
    slope = (values[2] - values[0]) / (m[2] - m[0])
    from_m = slope**2 * variance_m
    total = from_m + base_variance
    if not math.isfinite(cv := total**0.5 / abs(values[1])):
        raise InputError("The result at the base M is too close to 0 to have a CV.")
    return Delta(slope, from_m, cv, from_m / total if total else 0)
