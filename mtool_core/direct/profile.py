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

CUTOFF = Z95**2 / 2


def read_profile(text: str) -> tuple[Array, Array, dict[str, Array], list[str]]:
    """M in order, the total negative log-likelihood, its parts by data source, and notes."""
    return profile_of(read_stored(text, kinds.PROFILE))


def profile_of(sample: Sample) -> tuple[Array, Array, dict[str, Array], list[str]]:
    table = replace(sample.numbers, columns=dict(sample.numbers.columns), notes=list(sample.numbers.notes))
    if "nll" not in table.columns:
        if not table.others:
            raise InputError("The table needs a column named nll, or a column for each data source.")
        table.columns["nll"] = np.sum(list(table.others.values()), axis=0)
        table.notes.append(
            f"There is no column named nll, so the total is the sum of {join(map(quote, table.others))}."
        )
    table = table.complete("m", "nll")
    table.require("m", (table["m"] > 0) & (table["m"] <= 100), "above 0 and at most 100")
    table.require_unique("m")
    order = np.argsort(table["m"])
    sources = {name: values[order] for name, values in table.others.items() if not np.isnan(values).all()}
    return table["m"][order], table["nll"][order], sources, table.notes


def _from_spline(spline: Any, lowest: float, m: Array) -> Array:
    """The log-likelihood. Beyond its ends the profile goes on rising at its last slope."""
    inside = np.clip(m, spline.x[0], spline.x[-1])
    return lowest - spline(inside) - np.maximum(spline(inside, 1) * (m - inside), 0)


def likelihood_profile(m: Array, nll: Array, sources: dict[str, Array]) -> Fit:
    """The minimum of a cubic spline through the profile, and where it has risen by 1.92. `m` increases."""
    from scipy.interpolate import CubicSpline

    if len(m) < 3:
        raise InputError(f"Too few rows: a profile needs 3 values of M, and there are {len(m)}.")
    at = int(np.argmin(nll))
    if min(nll[0], nll[-1]) == nll[at]:
        raise InputError(
            f"The negative log-likelihood is lowest at the edge of the values tried, at M = {m[0] if at == 0 else m[-1]:g}. "
            "The best M may lie beyond that, so run the model at more values of M. "
            "Also check that the values are negative log-likelihoods."
        )
    spline = CubicSpline(m, nll - nll[at])
    turns = np.array([m[at], *spline.derivative().roots(extrapolate=False)])
    best = turns[np.nanargmin(spline(turns))]
    if not m[at - 1] < best < m[at + 1] or spline(best, 2) <= 0:
        raise InputError(
            "The profile is too irregular to interpolate. Check that every run converged, or add values of M."
        )
    lowest, se = float(spline(best)), float(spline(best, 2) ** -0.5)
    crossings = spline.solve(lowest + CUTOFF, extrapolate=False)
    low = float(crossings.min()) if spline(m[0]) > lowest + CUTOFF else None
    high = float(crossings.max()) if spline(m[-1]) > lowest + CUTOFF else None

    log_likelihood = partial(_from_spline, spline, lowest)
    warnings = []
    if low is None or high is None:
        message = (
            "The profile ends before it has risen by 1.92, so the 95% interval has no limit on that side. "
            "Extend the profile."
        )
        warnings.append(Notice("fit", "profile_table", message))
    if (np.diff(nll[: at + 1]) > 0).any() or (np.diff(nll[at:]) < 0).any():
        message = "The profile has more than one minimum. Check that every run converged."
        warnings.append(Notice("fit", "profile_table", message))
    if (nll - nll[at] - lowest < 2 * CUTOFF).sum() < 3:
        message = (
            "The profile has few points near its minimum, so the estimate is interpolated. "
            "Run the model at more values of M near the minimum."
        )
        warnings.append(Notice("fit", "profile_table", message))
    if any("prior" in name.lower() for name in sources):
        message = "One column is a prior. Subtract any prior on M from the total. Otherwise an update counts it twice."
        warnings.append(Notice("fit", "profile_table", message))
    x = np.linspace(m[0], m[-1], 200)
    lines = {"Total": (x, -log_likelihood(x))}
    lines |= {name: (m[~np.isnan(y)], y[~np.isnan(y)] - np.nanmin(y)) for name, y in sources.items()}
    by_source = [{"source": name, "lowest_at_m": float(m[np.nanargmin(y)])} for name, y in sources.items()]
    rate = Rate("profile", "Profile minimum", "m", float(best), se, low, high, se, None, log_likelihood)
    return Fit([rate], rate.id, (m, nll - nll[at] - lowest), lines, warnings, {}, {"sources": by_source})


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    m, nll, sources, notes = profile_of(sample)
    return likelihood_profile(m, nll, sources).with_notes("profile_table", notes)
