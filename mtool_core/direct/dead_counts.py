"""M from counts of dead and live animals, such as scallop clappers, oyster boxes or empty abalone shells.

Dead animals appear at the rate M · live, and stay recognisable for τ days on average. In balance,

(1)  M = (Σ dead / Σ live) · 365.25 / (τ · e)

M is in 1/yr, and e is the gear's efficiency for the dead divided by that for the live. With n rows, each with
N = dead + live animals, and π = Σ dead / Σ N, the dispersion between the rows and the variance are

(2)  D = Σ (dead − N·π)² / (N·π·(1 − π)) / (n − 1), and at least 1
(3)  Var(ln M) = D · (1/Σ dead + 1/Σ live) + ln(1 + CV²)

CV is that of τ. The interval and the likelihood are a t distribution in ln M, on n − 1 degrees of freedom.
Brodziak et al. (2011) and Maunder et al. (2023) describe the idea. The equations are mtool's own.
"""

from functools import partial

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.errors import InputError, counted
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.direct.telemetry import DAYS_IN_A_YEAR, poisson_rate
from mtool_core.tables.samples.sample import Sample

_FEW_ROWS, _FEW_DEAD = 5, 20
_DOUBTFUL_BALANCE = 0.5  # M · τ / 365.25


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the fit to a table of live and dead animals in each tow or quadrat."""
    if choices.persistence_days is None:
        raise InputError(
            "This method needs the mean number of days for which a dead animal stays recognisable. "
            "It differs between species and places, so mtool has no default.",
            Remedy("give that number of days", "persistence_days"),
        )
    table = sample.numbers.complete("live", "dead")
    for name in ("live", "dead"):
        table.require(
            name, (table[name] >= 0) & (table[name] % 1 == 0), "a whole number of animals, 0 or more"
        )
    fit = dead_and_live(
        table["live"],
        table["dead"],
        choices.persistence_days,
        choices.persistence_cv,
        choices.dead_efficiency,
    )
    return fit.with_notes("dead_table", table.notes)


def dead_and_live(
    live: Array, dead: Array, days: float, cv: float | None = None, efficiency: float = 1
) -> Fit:
    """Return M (1/yr). The module's docstring gives the equations.

    Parameters
    ----------
    live, dead
        The numbers of animals in each tow or quadrat.
    days, cv
        τ, the mean days for which a dead animal stays recognisable, and its CV if that is known.
    efficiency
        e, the gear's efficiency for the dead divided by that for the live.

    Examples
    --------
    One animal in ten is dead, and the dead last half a year:

    >>> fit = dead_and_live(np.array([400.0, 600]), np.array([45.0, 55]), days=365.25 / 2)
    >>> round(fit["m"].value, 3)
    0.2
    """
    if not live.any():
        raise InputError(
            "The table has no live animals, so the ratio of dead to live animals cannot be calculated."
        )
    has_animals = live + dead > 0
    live, dead = live[has_animals], dead[has_animals]
    ratio = float(dead.sum() / live.sum())
    years_visible = days * efficiency / DAYS_IN_A_YEAR
    statistics = {"samples": len(live), "live": int(live.sum()), "dead": int(dead.sum()), "ratio": ratio}
    if dead.any():
        dispersion = _dispersion(live, dead)
        se_log = float(
            np.sqrt(dispersion * (1 / dead.sum() + 1 / live.sum()) + np.log1p((cv or 0) ** 2))
        )  # (3)
        m = _rate(ratio / years_visible, se_log, df=len(live) - 1)  # (1)
        statistics |= {"dispersion": dispersion, "se_log": se_log}
    else:
        m = poisson_rate("m", 0, float(live.sum()) * years_visible)
    ends = np.array([0, live.max()])
    return Fit(
        estimates=[m],
        main=m.id,
        points=(live, dead),
        lines={"At this M": (ends, ratio * ends)},
        warnings=_warnings(m, len(live), int(dead.sum()), days, cv),
        statistics=statistics,
    )


def _dispersion(live: Array, dead: Array) -> float:
    """Return equation (2). A single row cannot show any dispersion."""
    animals = live + dead
    share = dead.sum() / animals.sum()
    chi_squared = ((dead - animals * share) ** 2 / (animals * share * (1 - share))).sum()
    return max(float(chi_squared) / (len(live) - 1), 1) if len(live) > 1 else 1


def _rate(m: float, se_log: float, df: int) -> Rate:
    from scipy.special import stdtrit

    factor = float(np.exp(se_log * (stdtrit(df, 0.975) if df else Z95)))
    likelihood = partial(_log_likelihood, m, se_log, df)
    return Rate("m", "M", "m", m, m * se_log, m / factor, m * factor, m * se_log, df or None, likelihood)


def _log_likelihood(estimate: float, se_log: float, df: int, m: Array) -> Array:
    squared = (np.log(np.maximum(m, 1e-300) / estimate) / se_log) ** 2
    return np.asarray(-(df + 1) / 2 * np.log1p(squared / df) if df else -squared / 2)


def _warnings(m: Rate, rows: int, dead: int, days: float, cv: float | None) -> list[Notice]:
    texts = []
    if not dead:
        texts.append(
            f"No dead animal was found, so the counts give only an upper limit: M is below {m.high:.3g}."
        )
    elif dead < _FEW_DEAD:
        texts.append(
            f"The counts have only {counted(dead, 'dead animal')}, so M is very uncertain. Take more samples if you can."
        )
    if rows < _FEW_ROWS:
        texts.append(
            f"The table has only {counted(rows, 'row')} with animals, which is too few to show how much the samples differ. "
            "The interval may be too narrow. Give each tow or quadrat its own row."
        )
    if m.value * days / DAYS_IN_A_YEAR > _DOUBTFUL_BALANCE:
        texts.append(
            "There is more than one dead animal for every two live ones. "
            "The method assumes that the numbers of live and dead animals are stable over time. "
            "With this many dead animals, that assumption is doubtful. "
            "Check whether there was a mass death, or whether old shells were counted."
        )
    warnings = [Notice("fit", "dead_table", text) for text in texts]
    if cv is None:
        text = (
            "The confidence interval of M is too narrow. It ignores the uncertainty in how long dead animals stay recognisable "
            f"({days:g} days). An error of 10% in that time gives an error of about 10% in M."
        )
        warnings.append(
            Notice(
                "fit", "persistence_cv", text, Remedy("give the CV of that number of days", "persistence_cv")
            )
        )
    return warnings
