"""The variance that an assessment leaves out when it treats M as known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mtool_core.base.errors import InputError


@dataclass(frozen=True)
class Delta:
    """How uncertainty in M adds to the uncertainty of an assessment's result, such as biomass.

    Attributes
    ----------
    slope
        The change in the result for each unit (1/yr) of M.
    variance_from_m
        The variance that M adds, in the result's unit squared.
    total_cv
        The CV of the result, with that variance included.
    share_from_m
        The share of the total variance that comes from M, from 0 to 1.
    """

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
    """Add the uncertainty in M to an assessment's result, by MacCall's delta method (in Brodziak et al. 2011).

        slope           = (result at high M − result at low M) / (high M − low M)
        variance from M = slope²·variance_m
        total CV        = √(variance from M + base_variance) / |result at base M|

    Parameters
    ----------
    m
        The low, base and high M (1/yr) at which the assessment was run.
    values
        The result of each of those runs, in any unit.
    variance_m
        The variance of M (1/yr²).
    base_variance
        The variance of the result that the assessment reports with M fixed at its base value.

    Returns
    -------
    Delta
        The slope, the added variance and the total CV.

    Examples
    --------
    Haddock biomass, from Table 3 of Brodziak et al. (2011):

    >>> delta = delta_method((0.18, 0.2, 0.22), (297518, 315975, 336727), 0.01136, 3.942e9)
    >>> round(delta.base_cv, 3), round(delta.total_cv, 3)
    (0.199, 0.386)
    """
    if not 0 < m[0] < m[1] < m[2]:
        raise InputError("The three values of M must be above 0 and in increasing order: low, base and high.")
    if min(variance_m, base_variance) < 0 or values[1] == 0:
        raise InputError("Variances cannot be negative, and the result at the base M cannot be 0.")
    slope = (values[2] - values[0]) / (m[2] - m[0])
    variance_from_m = slope**2 * variance_m
    total_variance = variance_from_m + base_variance
    total_cv = total_variance**0.5 / abs(values[1])
    if not math.isfinite(total_cv):
        raise InputError("The result at the base M is too close to 0 to have a CV.")
    share_from_m = variance_from_m / total_variance if total_variance else 0
    return Delta(slope, variance_from_m, total_cv, share_from_m)
