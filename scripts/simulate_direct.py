"""Bias and coverage of every direct method, on simulated stocks: python -m scripts.simulate_direct [REPEATS]

It rewrites docs/direct-accuracy.md. A method's default model error is chosen so that the posterior covers
at least 88% under each fault.
"""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.direct import simulation as s
from mtool_core.direct.age_matrix import AgeMatrix
from mtool_core.direct.catch_at_age import catch_at_age
from mtool_core.direct.catch_curve import catch_curve
from mtool_core.direct.choices import DirectChoices
from mtool_core.direct.close_kin import half_siblings
from mtool_core.direct.cohorts import cohort_curves
from mtool_core.direct.dead_counts import dead_and_live
from mtool_core.direct.effort import z_against_effort
from mtool_core.direct.fit import Fit
from mtool_core.direct.length_curve import length_curve
from mtool_core.direct.length_series import gedamke_hoenig
from mtool_core.direct.mean_length import beverton_holt
from mtool_core.direct.records import RECORDS
from mtool_core.direct.sightings import cormack_jolly_seber
from mtool_core.direct.tag_data import Tagging
from mtool_core.direct.tag_model import return_rates
from mtool_core.direct.tags import Extras, tag_returns
from mtool_core.direct.telemetry import known_fates
from mtool_core.direct.updating import about_m, main_rate
from scripts.generate_docs import DOCS, table

LINF, K, LC, PRIOR_SD = 60, 0.2, 30, 0.31
DOME, AGEING_BIAS, MISSED, FECUNDITY_RISE = 0.7, 0.25, 0.4, 0.05  # the sizes of the further faults
Draw = Callable[
    [s.Random, bool], tuple[Fit, float]
]  # with or without the violations: the fit, and the true F


class Case(NamedTuple):
    method: str
    stock: str
    violations: str
    m: float
    draw: Draw
    share: float = 1  # of the repeats
    more_faults: Mapping[str, Draw] = {}  # each is drawn with its violation


def _ages(fish: int) -> Draw:
    def draw(random: s.Random, broken: bool) -> tuple[Fit, float]:
        ages = np.arange(1, 81)
        alive = np.exp(-0.2 * ages) * s.recruits(random, 80, 0.6 * broken)
        read = (
            random.choice(ages, fish, p=alive / alive.sum()) * random.normal(1, 0.1 * broken, fish)
        ).round()
        counts = np.bincount(read.astype(int))[1:] * 1.0
        return catch_curve(np.arange(1.0, len(counts) + 1), counts), 0

    return draw


def _lengths(random: s.Random, broken: bool, born: Array | None = None, fish: int = 1000) -> Array:
    """From Lc up, in an unfished stock with M 0.3. `born` are the year classes, youngest first."""
    ages = (np.arange(4000) + 0.5) / 100
    alive = (
        np.exp(-0.3 * ages)
        * (s.recruits(random, 40, 0.6 * broken) if born is None else born)[ages.astype(int)]
    )
    age = random.choice(ages, 8 * fish, p=alive / alive.sum())
    lengths = LINF * -np.expm1(-K * age) * random.normal(1, 0.1 * broken, len(age))
    return np.asarray(lengths[lengths >= LC][:fish])


def _mean_length(random: s.Random, broken: bool) -> tuple[Fit, float]:
    lengths = _lengths(random, broken)
    return beverton_holt(lengths, np.ones(len(lengths)), LINF, K, LC), 0


def _length_curve(random: s.Random, broken: bool) -> tuple[Fit, float]:
    classes, counts = np.unique(_lengths(random, broken) // 2 * 2 + 1, return_counts=True)
    return length_curve(classes, counts * 1.0, LINF, K), 0


def _series(random: s.Random, broken: bool) -> tuple[Fit, float]:
    born = s.recruits(random, 60, 0.6 * broken)
    means = np.array([_lengths(random, broken, born[20 - year :][:40], 200).mean() for year in range(20)])
    return gedamke_hoenig(np.arange(20.0), means, np.full(20, 200.0), LINF, K, LC, 0), 0


def _cohorts(
    random: s.Random,
    broken: bool,
    steady: bool = True,
    q_noise: float = 0.1,
    dome: float = 0,
    ageing_bias: float = 0,
) -> tuple[Fit, float]:
    effort, catches, f = s.cohort_catches(random, 0.2, q_noise * broken, steady, dome, ageing_bias)
    return cohort_curves(AgeMatrix(np.arange(20.0), np.arange(1.0, 9), catches, False), effort, 1), f


def _paloheimo(random: s.Random, broken: bool) -> tuple[Fit, float]:
    fit, _ = _cohorts(random, broken, steady=False)
    if len(fit.estimates) < 2:
        raise InputError("It is refused.")
    return replace(fit, main="paloheimo"), 0


def _effort(random: s.Random, broken: bool) -> tuple[Fit, float]:
    effort = np.linspace(100, 1200, 12)
    z = 0.2 + 0.0005 * effort * s.recruits(random, 12, 0.1 * broken) + random.normal(0, 0.04, 12)
    return z_against_effort(effort * random.lognormal(0, 0.1 * broken, 12), z), 0


def _tags(random: s.Random, broken: bool) -> tuple[Fit, float]:
    reporting = min(0.6 * random.lognormal(0, 0.2 * broken), 1)
    rates = return_rates(0.2, np.array([0.2, 0.3, 0.4, 0.3, 0.25]), np.arange(4.0), reporting)
    returns = np.array([random.multinomial(1500, [*row, 1 - row.sum()])[:-1] for row in rates]) * 1.0
    return tag_returns(
        Tagging(np.arange(5.0), np.arange(4.0), np.full(4, 1500.0), returns), 0.6, 1, "yearly", ()
    ), 0


def _tags_with(part: str) -> Draw:
    """A study of 8 years that needs one optional part of the model. Its fault is a wrong value of what is taken as known."""

    def draw(random: s.Random, broken: bool) -> tuple[Fit, float]:
        error = random.lognormal(0, 0.2 * broken, 2)
        m = np.repeat([0.1, 0.2], 4) if part == "periods" else np.full(8, 0.2)
        shedding = 0.05 if part == "mixing" else 0
        kept, let_go = s.tag_study(
            random,
            m + shedding * error[1],
            f=np.array([0.2, 0.3, 0.4, 0.3, 0.25, 0.3, 0.35, 0.3]),
            reporting=np.minimum(error * np.array([0.6, 0.4]), 1),
            let_go=0.6 if part == "let go" else 0,
            kappa=1.6 if part == "mixing" else 1,
        )
        extras = {
            "periods": Extras(m_periods=[4]),
            "mixing": Extras(slow_mixing=True, shedding=shedding),
            "let go": Extras(let_go=let_go, let_go_reporting=0.4),
        }
        data = Tagging(np.arange(8.0), np.arange(6.0), np.full(6, 1500.0), kept)
        return tag_returns(data, 0.6, extras=extras[part]), 0

    return draw


def _sightings(random: s.Random, broken: bool, spread: float = 1, emigration: float = 0) -> tuple[Fit, float]:
    histories = s.sightings(random, 0.3 + emigration * broken, detection_spread=spread * broken)
    return cormack_jolly_seber(histories, 0.5, range(len(histories)), np.ones(len(histories))), 0


def _dead_counts(
    random: s.Random, broken: bool, days_noise: float = 0.3, missed: float = 0
) -> tuple[Fit, float]:
    days = 200 * random.lognormal(0, days_noise * broken)
    return dead_and_live(*s.dead_and_live(random, 0.2 * (1 - missed * broken), days), 200), 0


def _mixed_cohorts(random: s.Random, broken: bool) -> tuple[Fit, float]:
    return _cohorts(random, broken, dome=random.uniform(0, DOME), ageing_bias=random.uniform(0, AGEING_BIAS))


def _telemetry(random: s.Random, broken: bool, m_noise: float = 0.2, missed: float = 0) -> tuple[Fit, float]:
    return known_fates(*s.fates(random, 0.25 * random.lognormal(0, m_noise * broken), 0.15, missed=missed)), 0


def _mixed_telemetry(random: s.Random, broken: bool) -> tuple[Fit, float]:
    return _telemetry(random, broken, missed=random.uniform(0, MISSED))


def _kin(random: s.Random, broken: bool, ageing_error: float = 1, rise: float = 0) -> tuple[Fit, float]:
    return half_siblings(*s.kin(random, 0.15, ageing_error * broken, rise)), 0


def _mixed_kin(random: s.Random, broken: bool) -> tuple[Fit, float]:
    return _kin(random, broken, rise=random.uniform(0, FECUNDITY_RISE))


def _model(random: s.Random, broken: bool) -> tuple[Fit, float]:
    return catch_at_age(s.fishery(random, dome=0.5 * broken), np.arange(30.0)), 0


_AGED, _MEASURED = "Recruitment; ageing CV 10%", "Recruitment; length CV 10%"
_REPORTING = "Reporting rate wrong by a CV of 20%"
_MIXED = "A mixture of these faults"
_COHORT_FAULTS: dict[str, Draw] = {
    f"Selectivity falls by {DOME:.0%} from age 3 to 8": partial(_cohorts, q_noise=0, dome=DOME),
    f"Fish of 5 years and older aged {AGEING_BIAS:.0%} too young": partial(
        _cohorts, q_noise=0, ageing_bias=AGEING_BIAS
    ),
    _MIXED: _mixed_cohorts,
}
_TELEMETRY_FAULTS: dict[str, Draw] = {
    f"{MISSED:.0%} of natural deaths recorded as lost signals": partial(_telemetry, m_noise=0, missed=MISSED),
    _MIXED: _mixed_telemetry,
}
_KIN_FAULTS: dict[str, Draw] = {
    f"Fecundity rises by {FECUNDITY_RISE:.0%} a year": partial(_kin, ageing_error=0, rise=FECUNDITY_RISE),
    _MIXED: _mixed_kin,
}
CASES = {
    "Chapman–Robson, 500 fish": Case("catch_curve", "Z 0.2", _AGED, 0.2, _ages(500)),
    "Chapman–Robson, 3,000 fish": Case("catch_curve", "Z 0.2", _AGED, 0.2, _ages(3000)),
    "Cohort Z": Case("cohorts", "20 years, 8 ages", "Yearly CV of q 10%", 0.2, _cohorts, 1, _COHORT_FAULTS),
    "Paloheimo's M": Case("", "The same; effort varies fivefold", "Yearly CV of q 10%", 0.2, _paloheimo),
    "Beverton–Holt": Case("mean_length", "Z 0.3, 1,000 fish", _MEASURED, 0.3, _mean_length),
    "Length-converted catch curve": Case("length_curve", "The same", _MEASURED, 0.3, _length_curve),
    "Gedamke–Hoenig": Case("length_series", "20 years of 200 fish", _MEASURED, 0.3, _series, 0.5),
    "Tag returns": Case("tags", "4 releases of 1,500", _REPORTING, 0.2, _tags, 0.5),
    "Tags, two periods of M": Case(
        "tags", "6 releases of 1,500; M 0.1, then 0.2", _REPORTING, 0.2, _tags_with("periods"), 0.5
    ),
    "Tags, slow mixing and shedding": Case(
        "tags",
        "The same releases; κ 1.6",
        "Reporting and shedding rates wrong by a CV of 20%",
        0.2,
        _tags_with("mixing"),
        0.5,
    ),
    "Tags, with fish let go": Case(
        "tags",
        "The same releases; G is 60% of F",
        "Both reporting rates wrong by a CV of 20%",
        0.2,
        _tags_with("let go"),
        0.5,
    ),
    "Sightings": Case(
        "sightings",
        "150 fish, 10 searches; Z 0.3",
        "Detection varies between fish (logit SD 1)",
        0.3,
        _sightings,
        0.5,
        {"Fish emigrate at 0.1 a year": partial(_sightings, spread=0, emigration=0.1)},
    ),
    "Dead and live counts": Case(
        "dead_counts",
        "30 tows; the dead last 200 days",
        "Those days wrong by a CV of 30%, which is not entered",
        0.2,
        _dead_counts,
        1,
        {"Predators crush 25% of the dead": partial(_dead_counts, days_noise=0, missed=0.25)},
    ),
    "Telemetry, known fates": Case(
        "telemetry",
        "100 fish for 2 years",
        "M in those years differs by a CV of 20%",
        0.25,
        _telemetry,
        1,
        _TELEMETRY_FAULTS,
    ),
    "Close kin": Case("close_kin", "About 85 pairs", "Ageing SD 1 yr", 0.15, _kin, 1, _KIN_FAULTS),
    "Z against effort": Case("effort", "12 periods", "CVs of q and of effort 10%", 0.2, _effort),
    "Catch-at-age model": Case(
        "catch_at_age", "30 years, 15 ages, 100 fish a year", "Selectivity falls to half", 0.2, _model, 0.1
    ),
}


def with_each_fault(case: Case) -> list[Case]:
    """The case itself, and a copy for each of its further faults."""
    return [case, *(case._replace(violations=fault, draw=draw) for fault, draw in case.more_faults.items())]


def outcomes(case: Case, broken: bool, repeats: int) -> Array:
    """For each fit: its relative error, and whether its interval, the plain posterior's and the widened one's cover."""
    random, found = np.random.RandomState(7), []
    m = case.m * np.geomspace(0.1, 10, 1501)
    for _ in range(repeats):
        prior = -((np.log(m / case.m) - random.normal(0, PRIOR_SD)) ** 2) / (2 * PRIOR_SD**2)
        with suppress(InputError):
            fit, f = case.draw(random, broken)
            rate, estimate = main_rate(fit), about_m(case.method or "cohorts", fit, DirectChoices(known_f=f))
            row = [rate.value / (case.m + f) - 1, (rate.low or 0) <= case.m + f <= (rate.high or np.inf)]
            for cv in (0, RECORDS[case.method].model_error if case.method else 0):
                logs = prior + estimate.with_model_error(cv).log_likelihood(m)
                mass = np.exp(logs - logs.max())
                row.append(0.025 < mass[m < case.m].sum() / mass.sum() < 0.975)
            found.append(row)
    return np.array(found, float)


def main(repeats: int = 500) -> None:
    rows = []
    for name, usual in CASES.items():
        for case, broken in [(usual, False), *((case, True) for case in with_each_fault(usual))]:
            found = outcomes(case, broken, count := round(repeats * case.share))
            own, plain, widened = (f"{share:.0%}" for share in found[:, 1:].mean(axis=0))
            posterior = (
                (plain, f"{RECORDS[case.method].model_error:g}", widened) if case.method else ("–",) * 3
            )
            start = ("", f"With: {case.violations}") if broken else (name, case.stock)
            rows.append(
                (
                    *start,
                    f"{len(found)} of {count}",
                    f"{round(100 * np.median(found[:, 0])):+d}%",
                    own,
                    *posterior,
                )
            )
            print(*rows[-1], sep=" | ", flush=True)
    parts = [
        "<!-- Written by python -m scripts.simulate_direct -->",
        "# How accurate the direct methods are",
        "You want to know how far to trust a [direct estimate](how-to/own-data.md). "
        "We simulated stocks, and fitted each method to them. "
        "Each method has one row in which its assumptions hold, and one or more rows with the faults of real stocks. "
        "For example, with variable recruitment and errors in ageing, "
        "the 95% interval of a catch curve often misses the true value.",
        "- **Fits** is the number of simulated stocks that gave an estimate.\n"
        "- **Bias** is that of the median estimate.\n"
        "- **Own interval**, **Posterior** and **Posterior with it** are the shares of 95% intervals that cover the true value. "
        "The last includes the model error.\n"
        "- In a mixture, each stock has the first fault in full, and a random part of each other fault.\n"
        "- The prior has log SD 0.31, and is wrong by that SD. F is known.\n"
        "- “Recruitment” varies with log SD 0.6 and autocorrelation 0.45. Growth has linf 60, k 0.2 and Lc 30.",
        table(
            "Method | Stock | Fits | Bias | Own interval | Posterior | Model error | Posterior with it", rows
        ),
        "The model errors were chosen on these same cases, and other faults can be larger. Paloheimo's M never updates "
        "the prior. A profile from an assessment is not simulated, and gets the catch-at-age model's error; nor are "
        "detection histories with dead fish, which get that of known fates.",
    ]
    (DOCS / "direct-accuracy.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
