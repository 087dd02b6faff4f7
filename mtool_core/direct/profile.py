"""A likelihood profile over M from an integrated assessment."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.errors import InputError, join, quote
from mtool_core.base.notices import Notice
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored

CUTOFF = Z95**2 / 2  # 1.92, the rise in the negative log-likelihood at the ends of a 95% interval


def read_profile(text: str) -> tuple[Array, Array, dict[str, Array], list[str]]:
    """Return the result of `profile_of` for the text of a table."""
    return profile_of(read_stored(text, kinds.PROFILE))


def profile_of(sample: Sample) -> tuple[Array, Array, dict[str, Array], list[str]]:
    """Return M (1/yr) in order, the total negative log-likelihood, its parts by data source, and notes."""
    table = replace(sample.numbers, columns=dict(sample.numbers.columns), notes=list(sample.numbers.notes))
    if "nll" not in table.columns:
        if not table.others:
            raise InputError(
                "The table needs a column named nll (negative log-likelihood), or a column for each data source."
            )
        table.columns["nll"] = np.sum(list(table.others.values()), axis=0)
        table.notes.append(
            "The table has no column for the total negative log-likelihood (nll), "
            f"so mtool added up these columns: {join(map(quote, table.others))}."
        )
    table = table.complete("m", "nll")
    table.require("m", (table["m"] > 0) & (table["m"] <= 100), "above 0 and at most 100")
    table.require_unique("m")
    order = np.argsort(table["m"])
    sources = {name: values[order] for name, values in table.others.items() if not np.isnan(values).all()}
    return table["m"][order], table["nll"][order], sources, table.notes


def likelihood_profile(m: Array, nll: Array, sources: dict[str, Array]) -> Fit:
    """Return M (1/yr) at the minimum of a likelihood profile.

    A cubic spline s(M) joins the points. The estimate is where s is lowest, and

        SE = 1 / √(second derivative of s at the estimate)
        ln likelihood(M) = s(estimate) − s(M)

    The 95% interval ends where s has risen by 1.92. The interpolation is mtool's own choice.
    Maunder et al. (2023) review the estimation of M inside assessments.

    Parameters
    ----------
    m, nll
        The values of M in increasing order, and the total negative log-likelihood at each.
    sources
        The negative log-likelihood of each source of data, by name. These do not affect the estimate.

    Examples
    --------
    A normal likelihood with mean 0.2 and SD 0.02:

    >>> m = np.linspace(0.1, 0.3, 11)
    >>> rate = likelihood_profile(m, ((m - 0.2) / 0.02) ** 2 / 2, {}).lead
    >>> [round(number, 3) for number in (rate.value, rate.se, rate.low, rate.high)]
    [0.2, 0.02, 0.161, 0.239]
    """
    from scipy.interpolate import CubicSpline

    if len(m) < 3:
        raise InputError(f"Too few rows: a profile needs at least 3 values of M, but the table has {len(m)}.")
    best_row = int(np.argmin(nll))
    if min(nll[0], nll[-1]) == nll[best_row]:
        edge = m[0] if best_row == 0 else m[-1]
        raise InputError(
            f"The negative log-likelihood is lowest at the edge of the profile, at M = {edge:g}. "
            "The best M may lie outside the profile, so run your assessment model over a wider range of M. "
            "Also check that the table holds negative log-likelihoods."
        )
    spline = CubicSpline(m, nll - nll[best_row])
    candidates = np.array([m[best_row], *spline.derivative().roots(extrapolate=False)])
    best_m = candidates[np.nanargmin(spline(candidates))]
    curvature = spline(best_m, nu=2)
    if not m[best_row - 1] < best_m < m[best_row + 1] or curvature <= 0:
        raise InputError(
            "The profile is too irregular to interpolate. Check that every run converged, or add values of M."
        )

    minimum = float(spline(best_m))
    se = float(curvature**-0.5)
    crossings = spline.solve(minimum + CUTOFF, extrapolate=False)
    log_likelihood = partial(_log_likelihood, spline, minimum)
    rate = Rate(
        id="profile",
        name="Profile minimum",
        quantity="m",
        value=float(best_m),
        se=se,
        low=float(crossings.min()) if spline(m[0]) > minimum + CUTOFF else None,
        high=float(crossings.max()) if spline(m[-1]) > minimum + CUTOFF else None,
        scale=se,
        log_likelihood=log_likelihood,
    )

    chart_m = np.linspace(m[0], m[-1], 200)
    lines = {"Total": (chart_m, -log_likelihood(chart_m))}
    by_source = []
    for name, values in sources.items():
        has_value = ~np.isnan(values)
        if name.partition(", fleet ")[0] not in sources.keys() - {
            name
        }:  # a fleet's part would crowd the chart
            lines[name] = (m[has_value], values[has_value] - np.nanmin(values))
        by_source.append({"source": name, "lowest_at_m": float(m[np.nanargmin(values)])})
    rise = nll - nll[best_row] - minimum
    return Fit(
        estimates=[rate],
        main=rate.id,
        points=(m, rise),
        lines=lines,
        warnings=_warnings(rate, nll, rise, list(sources)),
        tables={"sources": by_source},
    )


def _log_likelihood(spline: Any, minimum: float, m: Array) -> Array:
    """Beyond its ends the profile goes on rising at its last slope, and never falls."""
    inside = np.clip(m, spline.x[0], spline.x[-1])
    return minimum - spline(inside) - np.maximum(spline(inside, nu=1) * (m - inside), 0)


def _warnings(rate: Rate, nll: Array, rise: Array, source_names: list[str]) -> list[Notice]:
    messages = []
    if rate.low is None or rate.high is None:
        messages.append(
            "On at least one side, the profile ends before the negative log-likelihood is 1.92 above its minimum. "
            "So the 95% interval has no limit on that side. Extend the profile to more values of M."
        )
    best_row = np.argmin(nll)
    if (np.diff(nll[: best_row + 1]) > 0).any() or (np.diff(nll[best_row:]) < 0).any():
        messages.append("The profile has more than one minimum. Check that every run converged.")
    if (rise < 2 * CUTOFF).sum() < 3:
        messages.append(
            "The profile has few points near its minimum, so the estimate is interpolated. "
            "Run the model at more values of M near the minimum."
        )
    if any("prior" in name.lower() for name in source_names):
        messages.append(
            "One column of the profile is a prior. Subtract any prior on M from the total likelihood. "
            "Otherwise an update counts that prior twice."
        )
    return [Notice("fit", "profile_table", message) for message in messages]


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of M and negative log-likelihoods."""
    m, nll, sources, notes = profile_of(sample)
    return likelihood_profile(m, nll, sources).with_notes("profile_table", notes)
