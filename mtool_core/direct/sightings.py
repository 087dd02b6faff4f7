"""Total mortality from histories of sightings in which no fish is found dead: the Cormack–Jolly–Seber model.

Survival and detection are constant. With Δ years between searches, a fish survives an interval with probability
S = exp(−Z·Δ), and a search finds a live fish with probability p. Each sighting before the last search adds one factor
to the likelihood:

    (S·(1 − p))^g · S·p                                  if the fish is missed g times, and then seen
    1 − the sum of that over every g that time allows    if it is never seen again

A sighting that is followed by E (censored) adds nothing. Z (1/yr) includes fishing, emigration and failed tags.
The standard errors come from the Hessian. The 95% interval of Z is from its profile likelihood.
The model is as quoted by Maunder et al. (2023).
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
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
from mtool_core.direct.records import RECORDS
from mtool_core.tables.samples.sample import Sample

_FEWEST_SEARCHES = 3
_FEWEST_SEEN_AGAIN = 10  # fish
_LOWEST, _HIGHEST_LOSS = 1e-7, 12.0  # the limits of the search for Z·Δ and p
_HOW_READ = (
    "Each character of a history was read as one search (sampling occasion): 1 for seen and 0 for not seen. "
    "Histories in the live–dead format of the program MARK, with two characters for each search, cannot be used."
)


def fit_sample(sample: Sample, choices: DirectChoices, table: str = "sightings_table") -> Fit:
    """Return the fit to a table of histories. `table` is the setting that holds it."""
    fit = cormack_jolly_seber(*histories_of(sample, choices), sample.numbers.rows, fish_in_each_row(sample))
    return fit.with_notes(table, sample.numbers.notes)


def cormack_jolly_seber(texts: Sequence[str], interval: float, rows: Sequence[int], fish: Array) -> Fit:
    """Return Z (1/yr) and the probability of detection. The module's docstring gives the model.

    Parameters
    ----------
    texts
        The histories, with a character for each search: 1 seen, 0 not seen, E censored.
    interval
        The time between searches (yr).
    rows, fish
        The row number of each history, for messages, and the number of fish that have it.

    Examples
    --------
    No fish is ever missed, and half of them are lost in each interval, so Z = ln 2:

    >>> fit = cormack_jolly_seber(["100", "110", "111"], 1, range(3), np.array([40, 20, 20]))
    >>> round(fit["z"].value, 3)
    0.693
    """
    counts = count_outcomes(texts, rows, fish)
    _require_enough(texts, fish, counts)

    def nll(parameters: Array) -> float:
        loss, detection = parameters
        survival = np.exp(-loss)
        seen_next = (survival * (1 - detection)) ** np.arange(counts.shape[1]) * survival * detection
        probabilities = np.maximum([seen_next, 1 - np.cumsum(seen_next)], 1e-300)
        return float(-(counts[[ALIVE, NEVER_SEEN]] * np.log(probabilities)).sum())

    def best_detection(loss: float) -> float:
        return _lowest(lambda detection: nll(np.array([loss, detection])), _LOWEST, 1)

    def profile(loss: float) -> float:
        return nll(np.array([loss, best_detection(loss)]))

    loss = float(
        np.exp(_lowest(lambda log_loss: profile(np.exp(log_loss)), np.log(_LOWEST), np.log(_HIGHEST_LOSS)))
    )
    best = np.array([loss, best_detection(loss)])
    se = _standard_errors(nll, best)
    low, high = (_end_of_interval(profile, loss, limit) for limit in (_LOWEST, _HIGHEST_LOSS))
    z = replace(
        Rate.of("z", "Z, with emigration", "z", loss / interval, se[0] / interval),
        low=(low or 0) / interval,
        high=high and high / interval,
    )
    statistics = {
        "n": int(fish.sum()),
        "yearly_survival": float(np.exp(-z.value)),
        "detection": float(best[1]),
    }
    if np.isfinite(se[1]):
        statistics["detection_se"] = float(se[1])
    searches, shares = _shares_seen(texts, fish)
    return Fit(
        estimates=[z],
        main=z.id,
        points=(searches * interval, shares),
        lines={"Expected": (searches * interval, np.exp(-loss * searches) * best[1])},
        warnings=[*_on_the_format(texts), Notice.note("reading", "", _HOW_READ)],
        statistics=statistics | {"log_likelihood": -nll(best)},
        axes=RECORDS["sightings"].axes,  # also when the method “Telemetry” leads here
    )


def _require_enough(texts: Sequence[str], fish: Array, counts: Array) -> None:
    if counts[DEAD].any():
        raise InputError(
            "Some of these fish were found dead (D), but this method uses only live fish and estimates only Z. "
            "Use the method “Telemetry”, which estimates M from such capture histories."
        )
    if len(texts[0]) < _FEWEST_SEARCHES:
        raise InputError(
            f"Each history needs at least {_FEWEST_SEARCHES} searches (sampling occasions), but these histories have "
            f"{len(texts[0])}. "
            "With fewer searches, it is not possible to separate deaths from fish that were missed."
        )
    seen_again = sum(count for text, count in zip(texts, fish, strict=True) if text.count("1") > 1)
    if seen_again < _FEWEST_SEEN_AGAIN:
        raise InputError(
            f"Too few fish were seen more than once: {seen_again:g}. An estimate of Z needs at least {_FEWEST_SEEN_AGAIN}."
        )


def _lowest(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import minimize_scalar

    return float(minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-10}).x)


def _standard_errors(nll: Callable[[Array], float], best: Array) -> Array:
    """Return the SEs of Z·Δ and p. If no fish was ever missed, p is 1 and has none."""
    loss, detection = best
    if loss < 100 * _LOWEST:
        raise InputError(
            "These capture histories give no estimate of Z. They show no sign of deaths: "
            "every fish that was not seen again could simply have been missed. More fish or more sampling occasions are needed."
        )
    if detection > 1 - 1e-4:
        covariances = covariance(lambda values: nll(np.append(values, detection)), best[:1], 1e-3 * best[:1])
    else:
        covariances = covariance(nll, best, 1e-3 * np.array([loss, min(detection, 1 - detection)]))
    if covariances is None or detection < 100 * _LOWEST:
        raise InputError(
            "The fit does not converge: these histories cannot separate deaths from fish that were missed."
        )
    return np.append(np.sqrt(np.diag(covariances)), np.nan)[:2]


def _end_of_interval(profile: Callable[[float], float], best: float, limit: float) -> float | None:
    """Return where the profile has risen by 1.92 between `best` and `limit`, or None if it never does."""
    from scipy.optimize import brentq

    cutoff = profile(best) + Z95**2 / 2
    if profile(limit) < cutoff:
        return None
    return float(brentq(lambda loss: profile(loss) - cutoff, best, limit))


def _shares_seen(texts: Sequence[str], fish: Array) -> tuple[Array, Array]:
    """Return each number of searches since a fish's first sighting, and the share of the fish that are seen then."""
    seen, followed = np.zeros((2, len(texts[0])))
    for text, count in zip(texts, fish, strict=True):
        later = text.lstrip("0").partition("E")[0][1:]
        followed[: len(later)] += count
        seen[: len(later)] += count * (np.array(list(later), str) == "1")
    has_fish = followed > 0
    return 1.0 + np.flatnonzero(has_fish), seen[has_fish] / followed[has_fish]


def _on_the_format(texts: Sequence[str]) -> list[Notice]:
    """In MARK's live–dead pairs, a 1 in the second place of a pair is a death, so it is always the last 1."""
    could_be_pairs = len(texts[0]) % 2 == 0 and all(
        text.index("1") % 2 == 0 and "1" not in text.rstrip("0")[:-1][1::2] for text in texts
    )
    if not could_be_pairs:
        return []
    text = (
        "These capture histories look like the live–dead format of the program MARK, with two characters for each "
        "sampling occasion. mtool read each character as one occasion. If they are in that format, this Z is wrong. "
        "In that case, keep only the first character of each pair."
    )
    return [Notice("reading", "live_dead_pairs", text)]
