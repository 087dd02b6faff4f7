"""The M that an assessment estimated, beside the prior from life history."""

from typing import NamedTuple

from mtool_core.analysis.results import Result
from mtool_core.base.arrays import Z95


class FittedM(NamedTuple):
    """One sex's fitted M.

    Attributes
    ----------
    result
        The result whose prior it is compared with.
    sex
        "female" or "male", or "" if there is only one fitted M and the sexes are not separated.
    m, sd
        The estimate (1/yr), and its SD if that is known.
    """

    result: Result
    sex: str
    m: float
    sd: float | None

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% interval, m ± 1.96 · sd and not below 0. It is None without an SD."""
        if not self.sd:
            return None
        return max(self.m - Z95 * self.sd, 0), self.m + Z95 * self.sd

    @property
    def percentile(self) -> float:
        """The share (%) of the prior that lies below the estimate. It is the prior before any update with data."""
        return 100 * float(self.result.prior.cdf(self.m))


def fitted_values(results: list[Result]) -> list[FittedM]:
    """Return the fitted M of each sex that has both one and a prior. A single prior serves both sexes.

    Examples
    --------
    >>> import mtool_core as mt
    >>> (fitted,) = fitted_values(mt.analyse(tmax=27, fitted_m={"female": 0.2}))
    >>> round(fitted.percentile)  # the prior's median is 5.4 / 27
    50
    """
    assessment = results[0].analysis.assessment
    names_the_sexes = len(results) > 1 or "male" in assessment.fitted_m
    values = []
    for sex, result in (("female", results[0]), ("male", results[-1])):
        if sex in assessment.fitted_m and result.prior_if_any:
            label = sex if names_the_sexes else ""
            values.append(FittedM(result, label, assessment.fitted_m[sex], assessment.fitted_m_sd.get(sex)))
    return values
