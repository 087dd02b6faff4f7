"""M and F from fish that carry transmitters.

There are two kinds of data. In `known_fates`, the time and the cause of each death are known.
In `histories`, the fish are searched for at regular intervals, and may be missed. If no fish is found dead,
the module `sightings` estimates Z from the histories instead.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import partial

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import parse_number
from mtool_core.direct import sightings
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.detections import (
    ALIVE,
    DEAD,
    NEVER_SEEN,
    count_outcomes,
    fish_in_each_row,
    histories_of,
)
from mtool_core.direct.fit import Fit, Rate, covariance
from mtool_core.tables.samples.sample import Sample

DAYS_IN_A_YEAR = 365.25
# The words that a table may use for each fate.
_FATES = {
    "natural": "natural",
    "predation": "natural",
    "predated": "natural",
    "fished": "fished",
    "fishing": "fished",
    "harvested": "fished",
    "harvest": "fished",
    "censored": "censored",
    "alive": "censored",
    "survived": "censored",
    "lost": "censored",
    "emigrated": "censored",
}
_MOST_FISH = 10**6


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of detection histories, or of known fates."""
    if has_only_sightings(sample):
        return sightings.fit_sample(sample, choices, "telemetry_table")
    fish = fish_in_each_row(sample)
    if "history" in sample.codes:
        fit = histories(*histories_of(sample, choices), sample.numbers.rows, fish)
    elif {"start", "end", "fate"} <= sample.codes.keys():
        if fish.sum() > _MOST_FISH:
            raise InputError(f"The table counts {fish.sum():,.0f} fish, but the limit is {_MOST_FISH:,}.")
        days, fates = (np.repeat(values, fish.astype(int)) for values in _days_and_fates(sample))
        fit = known_fates(days - choices.recovery_days, fates)
    else:
        raise InputError("The table needs columns start, end and fate, or one named history.")
    return fit.with_notes("telemetry_table", sample.numbers.notes)


def has_only_sightings(sample: Sample) -> bool:
    """Return whether the table has histories in which no fish is found dead. These give Z, and not M."""
    return "history" in sample.codes and not any("D" in text.upper() for text in sample.codes["history"])


def _days_and_fates(sample: Sample) -> tuple[Array, np.ndarray]:
    """Return the days for which each fish was followed, and its fate."""
    codes, rows = sample.codes, sample.numbers.rows
    # A date must have the year first, because in 01/02/2024 the month is in doubt.
    are_dates = bool(re.match(r"\d{4}-\d\d-\d\d", codes["start"][0]))
    starts = np.array([_day(text, row, are_dates) for text, row in zip(codes["start"], rows, strict=True)])
    ends = np.array([_day(text, row, are_dates) for text, row in zip(codes["end"], rows, strict=True)])

    fates = []
    for row, start, end, text in zip(rows, starts, ends, codes["fate"], strict=True):
        fate = _FATES.get(text.strip().lower())
        if fate is None:
            raise InputError(
                f"Row {row}: the fate is {quote(text)}, but must be natural, fished or censored."
            )
        if end <= start:
            raise InputError(
                f"In row {row}, the time at which tracking ended must be later than the time at which it started."
            )
        fates.append(fate)
    return ends - starts, np.array(fates)


def _day(text: str, row: int, is_date: bool) -> float:
    """Return a date or a number as a number of days. One table may not mix the two."""
    with suppress(ValueError):
        if not is_date:
            return parse_number(text)
        if "-" in text:
            return date.fromisoformat(text[:10]).toordinal()
    raise InputError(
        f"Row {row}: {quote(text)} cannot be read. Write every start and end as a number of days, such as 31, or "
        "write every one as a date with the year first, such as 2024-02-01."
    )


def known_fates(days: Array, fates: np.ndarray) -> Fit:
    """Return M and F (1/yr) from fish whose fates are known.

    With a constant rate, d natural deaths in a total of T years at risk have a Poisson likelihood:

        ln likelihood = d·ln M − M·T, apart from a constant
        M = d / T
        SE = √d / T

    The interval is the exact Poisson interval. F follows in the same way from the fish that were caught.

    Parameters
    ----------
    days
        The days for which each fish was at risk. A fish with none is left out.
    fates
        The fate of each fish: "natural", "fished" or "censored".

    Examples
    --------
    Four fish are followed for a year each, and one dies of natural causes:

    >>> fit = known_fates(np.full(4, 365.25), np.array(["natural", "fished", "fished", "censored"]))
    >>> fit["m"].value, fit["f"].value
    (0.25, 0.5)
    """
    at_risk = days > 0
    fates, years = fates[at_risk], days[at_risk] / DAYS_IN_A_YEAR
    if not len(years):
        raise InputError(
            "No fish was followed for longer than the days of recovery, so no data are left. "
            "Check the dates and the days of recovery."
        )
    total_years = float(years.sum())
    natural_deaths = int((fates == "natural").sum())
    m = poisson_rate("m", natural_deaths, total_years)
    f = poisson_rate("f", int((fates == "fished").sum()), total_years)
    warnings = []
    if not natural_deaths:
        text = (
            f"No fish died of natural causes, so the data give only an upper limit: M is below {m.high:.3g}."
        )
        warnings.append(Notice("fit", "telemetry_table", text))

    order = np.argsort(years, kind="stable")
    still_followed = np.arange(len(years), 0, -1)
    kaplan_meier_survival = np.cumprod(1 - (fates[order] == "natural") / still_followed)
    chart_years = np.linspace(0, years.max(), 60)
    return Fit(
        estimates=[m, f],
        main="m",
        points=(years[order], kaplan_meier_survival),
        lines={"At this M": (chart_years, np.exp(-m.value * chart_years))},
        warnings=warnings,
        statistics={"n": len(years), "years_at_risk": total_years, "natural_deaths": natural_deaths},
        axes=("Years since release", "Share that escape natural death"),
    )


def poisson_rate(quantity: str, deaths: int, years: float) -> Rate:
    """Return deaths per year. The ends of the exact interval are quantiles of gamma distributions."""
    from scipy.special import gammaincinv

    return Rate(
        id=quantity,
        name=quantity.upper(),
        quantity=quantity,
        value=deaths / years,
        se=deaths**0.5 / years if deaths else np.nan,
        low=float(gammaincinv(deaths, 0.025)) / years if deaths else 0.0,
        high=float(gammaincinv(deaths + 1, 0.975)) / years,
        scale=max(deaths, 1) ** 0.5 / years,
        log_likelihood=partial(_poisson_log_likelihood, deaths, years),
    )


def _poisson_log_likelihood(deaths: int, years: float, rate: Array) -> Array:
    """The constant is chosen to make the maximum 0."""
    expected = rate * years
    return deaths * np.log(np.maximum(expected / max(deaths, 1), 1e-300)) - expected + deaths


def histories(texts: Sequence[str], interval: float, rows: Sequence[int], fish: Array | None = None) -> Fit:
    """Return M and F (1/yr) from histories of detection (Hightower et al. 2001).

    Let m and f be the rates per interval, and p the probability that a search finds a fish. In one interval,

        S = exp(−m − f)              is the probability of survival
        D = (1 − S) · m / (m + f)    is the probability of a natural death

    Each live sighting before the last search adds one of these factors to the likelihood:

        (S·(1 − p))^g · p · S        if the fish is missed g times, and then seen alive
        (S·(1 − p))^g · p · D        if it is missed g times, and then found dead
        1 − the sum of both, over every g that the remaining searches allow, if it is never seen again

    A sighting that is followed by E adds nothing. M is m / `interval`, and F is f / `interval`.
    The standard errors come from the Hessian, and the intervals are normal.

    Parameters
    ----------
    texts
        The history of each fish, with a character for each search: 1 alive, 0 unseen, D found dead, E censored.
    interval
        The time between searches (yr).
    rows
        The row number of each history, for messages.
    fish
        The number of fish with each history. By default it is 1.

    Examples
    --------
    Every fish is found. Of 28 live sightings, 4 are followed by a death, so M = −ln(24/28):

    >>> fit = histories(["111"] * 10 + ["11D"] * 4, interval=1, rows=range(14))
    >>> round(fit["m"].value, 3)
    0.154
    """
    fish = np.ones(len(texts)) if fish is None else fish
    counts = count_outcomes(texts, rows, fish)
    if not counts[DEAD].any():
        raise InputError(
            "No fish was found dead: no history has the code D. So M cannot be separated from F. "
            "If some fish were found dead, mark them with D. Otherwise these histories cannot give M."
        )
    best, (m_se, f_se, _) = _fit_outcomes(counts)
    m, f, detection = best

    # The chart shows the sightings by the number of misses before them.
    misses = np.arange(counts.shape[1], dtype=float)
    seen = counts[[ALIVE, DEAD]].sum(axis=0)
    probabilities = _outcome_probabilities(best, counts.shape[1])[[ALIVE, DEAD]].sum(axis=0)
    expected = probabilities * seen.sum() / probabilities.sum()
    shown = misses <= np.flatnonzero(seen)[-1] + 1
    return Fit(
        estimates=[
            Rate.of("m", "M", "m", m / interval, m_se / interval),
            Rate.of("f", "F", "f", f / interval, f_se / interval),
        ],
        main="m",
        points=(misses[shown], seen[shown]),
        lines={"Expected": (misses[shown], expected[shown])},
        warnings=[],
        statistics={
            "n": int(fish.sum()),
            "natural_deaths": int(counts[DEAD].sum()),
            "detection": float(detection),
        },
    )


def _outcome_probabilities(parameters: Array, intervals: int) -> Array:
    """Return the factors of the likelihood in `histories`, as (outcome, g). The parameters are m, f and p."""
    m, f, detection = parameters
    survival = np.exp(-m - f)
    missed_then_found = (survival * (1 - detection)) ** np.arange(intervals) * detection
    alive = missed_then_found * survival
    dead = missed_then_found * (1 - survival) * m / (m + f)
    never_seen = 1 - np.cumsum(alive + dead)
    return np.array([alive, dead, never_seen])


def _fit_outcomes(counts: Array) -> tuple[Array, Array]:
    """Return m, f and p by maximum likelihood, and their standard errors."""
    from scipy.optimize import minimize

    def nll(parameters: Array) -> float:
        probabilities = _outcome_probabilities(parameters, counts.shape[1])
        return float(-(counts * np.log(np.maximum(probabilities, 1e-300))).sum())

    def from_search_scale(searched: Array) -> Array:
        """The search is over ln m, ln f and logit p."""
        return np.append(np.exp(searched[:2]), 1 / (1 + np.exp(-searched[2])))

    # m starts near the share of sightings that end in a death, and f near the share that end in a loss.
    rough_rates = (counts[[DEAD, NEVER_SEEN]].sum(axis=1) + 0.5) / counts.sum()
    search = minimize(
        lambda searched: nll(from_search_scale(searched)),
        np.array([*np.log(rough_rates), 1]),
        method="Nelder-Mead",
        bounds=[(-16, 3), (-16, 3), (-9, 16)],
        options={"xatol": 1e-8, "fatol": 1e-10, "maxiter": 3000},
    )
    best = from_search_scale(search.x)
    m, f, detection = best

    # f may be 0, and p may be 1. A parameter at such a limit is held there, and has no standard error.
    free = np.flatnonzero([True, f > 1e-5, detection < 1 - 1e-4])

    def nll_of_free(values: Array) -> float:
        parameters = best.copy()
        parameters[free] = values
        return nll(parameters)

    steps = 1e-3 * np.array([m, f, min(detection, 1 - detection)])
    covariances = covariance(nll_of_free, best[free], steps[free])
    if covariances is None or not search.success:
        raise InputError("The fit does not converge: the histories are too few or too short.")
    se = np.full(3, np.nan)
    se[free] = np.sqrt(np.diag(covariances))
    return best, se
