"""Natural mortality as the total mortality at zero effort."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.regression import straight_line
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored


def read_effort(text: str) -> tuple[Array, Array, list[str]]:
    """Return effort, Z (1/yr) and notes, from the text of a table."""
    return effort_of(read_stored(text, kinds.EFFORT))


def effort_of(sample: Sample) -> tuple[Array, Array, list[str]]:
    """Return effort, Z (1/yr) and notes, from the complete rows of a sample."""
    table = sample.numbers.complete("effort", "z")
    table.require("effort", table["effort"] >= 0, "0 or more")
    return table["effort"], table["z"], table.notes


def z_against_effort(effort: Array, z: Array) -> Fit:
    """Return M as the intercept of a regression of Z on effort (Beverton & Holt 1957).

        Z = M + q·E

    Z and M are in 1/yr. E is the effort in any unit, and q is the catchability, so that F = q·E.
    The fit is ordinary least squares. With n rows, M has a t interval on n − 2 degrees of freedom.

    Examples
    --------
    >>> fit = z_against_effort(np.array([100.0, 200, 300]), np.array([0.31, 0.38, 0.51]))
    >>> round(fit.lead.value, 3), round(fit.statistics["q"], 5)
    (0.2, 0.001)
    """
    if len(z) < 3:
        raise InputError(f"Too few rows: the regression needs at least 3, but the table has {len(z)}.")
    if np.ptp(effort) == 0:
        raise InputError(
            "Effort is the same in every row, so M cannot be separated from F. Add periods with higher or lower effort."
        )
    (m, q), (m_se, q_se) = straight_line(effort, z)
    warnings = []
    if effort.max() < 2 * effort.min():
        message = (
            "There is too little contrast in effort: the highest effort is less than twice the lowest. "
            "So M is extrapolated far beyond the data. Add periods with higher or lower effort."
        )
        warnings.append(Notice("fit", "effort_table", message))
    if q <= 0:
        raise InputError(
            " ".join(
                [
                    "M cannot be estimated, because Z does not rise with effort in these data. "
                    "Check that each Z is in the same row as the effort of its period.",
                    *warnings,
                ]
            )
        )
    if m <= 0:
        raise InputError(
            " ".join(
                [
                    "M cannot be estimated. M is the Z at zero effort, "
                    f"and the fitted line gives an impossible value there: {m:.3g}. "
                    "Check the values of Z and effort, or use another method.",
                    *warnings,
                ]
            )
        )
    rate = Rate.of("intercept", "Intercept", "m", m, m_se, len(z) - 2)
    if rate.low == 0:
        message = (
            "The interval for M reaches 0: effort varies too little, compared with the random variation in Z. "
            "Add periods with higher or lower effort."
        )
        warnings.append(Notice("fit", "effort_table", message))
    if q < 2 * q_se:
        message = (
            "It is not clear that Z rises with effort: the slope is less than two standard errors from 0. "
            "So this M is unreliable. Add more periods, or compare it with M from another method."
        )
        warnings.append(Notice("fit", "effort_table", message))
    ends = np.array([0, effort.max()])
    return Fit(
        estimates=[rate],
        main=rate.id,
        points=(effort, z),
        lines={"Fitted": (ends, m + q * ends)},
        warnings=warnings,
        statistics={"q": float(q), "q_se": float(q_se)},
    )


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of effort and Z."""
    effort, z, notes = effort_of(sample)
    return z_against_effort(effort, z).with_notes("effort_table", notes)
