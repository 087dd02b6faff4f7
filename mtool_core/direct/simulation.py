"""Data from stocks whose M is known, for the examples, the lessons and the tests of coverage.

The stocks are mtool's own inventions. All rates are in 1/yr.
"""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.direct.age_model import AgeModel

Random = np.random.RandomState  # its stream is the same in every version of NumPy

_RECRUITMENT_SD = 0.6


def recruits(random: Random, years: int, sd: float, autocorrelation: float = 0.45) -> Array:
    """Return a lognormal multiplier of recruitment for each year. The multipliers have an expected value of 1.

        x(y) = ρ·x(y − 1) + √(1 − ρ²)·e(y)
        multiplier = exp(x − sd²/2)

    ρ is the autocorrelation, and e is normal with mean 0 and SD `sd`. In the first year, x = e.
    """
    logs = random.normal(0, sd, years)
    for year in range(1, years):
        logs[year] = autocorrelation * logs[year - 1] + (1 - autocorrelation**2) ** 0.5 * logs[year]
    return np.exp(logs - sd**2 / 2)


def fishery(
    random: Random,
    m: float = 0.2,
    contrast: float = 1,
    dome: float = 0,
    years: int = 30,
    classes: int = 15,
    aged: int = 100,
) -> AgeModel:
    """Return the catch, index and ages of a stock that follows the dynamics in `age_model.py`.

    Selectivity is 50% at age 3 and 95% at age 5. The catch and the index have log SDs of 0.05 and 0.2.

    Parameters
    ----------
    random
        The source of random numbers.
    m
        The true M.
    contrast
        With 1, F rises from 0.05 to 0.4 and then falls to 0.1. With 0, it stays at 0.2.
    dome
        The share by which selectivity falls, in a straight line, from age 5 to the oldest age.
    years, classes, aged
        The numbers of years, of age classes, and of fish aged each year.
    """
    ages = np.arange(1.0, classes + 1)
    weights = (1 - np.exp(-0.25 * ages)) ** 3
    decline = 1 - dome * np.clip((ages - 5) / (classes - 5), 0, 1)
    selectivity = decline / (1 + np.exp(-np.log(19) * (ages - 3) / 2))
    varying_f = np.interp(np.arange(years), [0, years * 0.6, years - 1], [0.05, 0.4, 0.1])
    f = 0.2 + contrast * (varying_f - 0.2)

    mean_recruits = 1000
    z0 = m + f[0] * selectivity
    numbers = mean_recruits * np.exp(z0 - np.cumsum(z0)) * recruits(random, classes, _RECRUITMENT_SD, 0)
    numbers[-1] /= 1 - np.exp(-z0[-1])
    next_recruits = mean_recruits * recruits(random, years, _RECRUITMENT_SD, 0)

    catch, index, counts = np.empty(years), np.empty(years), np.empty((1, years, classes))
    for year in range(years):
        z = m + f[year] * selectivity
        caught = numbers * f[year] * selectivity / z * (1 - np.exp(-z))
        catch[year] = caught @ weights * random.lognormal(0, 0.05)
        index[year] = numbers * selectivity @ weights * random.lognormal(0, 0.2) / 100
        counts[0, year] = random.multinomial(aged, caught / caught.sum())
        survivors = numbers * np.exp(-z)
        plus_group = survivors[-2:].sum()
        numbers = np.array([next_recruits[year], *survivors[:-2], plus_group])
    return AgeModel(ages, weights, catch, index, counts)


def cohort_catches(
    random: Random,
    m: float,
    q_noise: float = 0,
    steady: bool = False,
    dome: float = 0,
    ageing_bias: float = 0,
) -> tuple[Array, Array, float]:
    """Return the effort in each of 20 years, the catch at ages 1 to 8, and the mean F when fully selected.

    Parameters
    ----------
    random
        The source of random numbers.
    m
        The true M.
    q_noise
        The yearly log SD of catchability.
    steady
        Whether effort is constant. Otherwise it varies fivefold.
    dome
        The share by which selectivity falls, in a straight line, from age 3 to age 8.
    ageing_bias
        The share by which fish of age 5 or more are aged too young.
    """
    classes = 8
    burn_in = classes  # years that are not returned, in which the age classes fill
    years = burn_in + 20
    turning_efforts = [300, 300, 300, 300] if steady else [100, 100, 500, 150]
    effort = np.interp(np.arange(years), [0, 9, 18, 27], turning_efforts).round()
    catchability = 0.001
    f = catchability * effort * random.lognormal(0, q_noise, years)
    ages = np.arange(1, classes + 1)
    selectivity = 1 - dome * np.clip((ages - 3) / 5, 0, 1)
    recruitment = 5000 * recruits(random, years, _RECRUITMENT_SD)

    numbers = np.zeros(classes)
    catches = []
    for year in range(years):
        numbers[0] = recruitment[year]
        fishing = f[year] * selectivity
        z = fishing + m
        caught = numbers * fishing / z * (1 - np.exp(-z))
        observed = caught * random.lognormal(0, 0.15, classes)
        catches.append(_aged_too_young(observed, ageing_bias).round())
        numbers = np.roll(numbers * np.exp(-z), 1)
    return effort[burn_in:], np.array(catches[burn_in:]), float(f[burn_in:].mean())


def _aged_too_young(catch: Array, bias: float) -> Array:
    """Return the catch at ages 1, 2, 3… as it is recorded. A read age such as 4.5 is split between ages 4 and 5."""
    ages = np.arange(1, len(catch) + 1)
    read_ages = np.where(ages >= 5, ages * (1 - bias), ages)
    shares = np.maximum(1 - np.abs(read_ages[:, None] - ages), 0)  # (true age, recorded age)
    return np.asarray(catch @ shares)


def fates(random: Random, m: float, f: float, fish: int = 100, missed: float = 0) -> tuple[Array, np.ndarray]:
    """Return the days at risk and the fate of each fish, with transmitters that last two years.

    The share `missed` of the natural deaths is recorded as lost signals, and so as censored.
    """
    days_to_natural_death = random.exponential(365.25 / m, fish)
    days_to_capture = random.exponential(365.25 / f, fish)
    days_to_end_of_signal = np.full(fish, 730)
    days = np.array([days_to_natural_death, days_to_capture, days_to_end_of_signal])
    fate = np.array(["natural", "fished", "censored"])[days.argmin(axis=0)]  # whichever comes first
    if missed:
        fate[(fate == "natural") & (random.random_sample(fish) < missed)] = "censored"
    return np.ceil(days.min(axis=0)), fate


def kin(
    random: Random, z: float, ageing_error: float = 0, fecundity_rise: float = 0
) -> tuple[Array, Array, Array, Array]:
    """Return the two birth years, the comparisons and the half-siblings, for each pair of 20 cohorts.

    The cohorts come from 1,500 adults, by the equation in `close_kin.half_siblings`.
    `ageing_error` is an SD in years. An adult's fecundity rises by the rate `fecundity_rise` (1/yr), so a parent
    that survives has more young, and half-siblings become rarer at the rate Z − `fecundity_rise`.
    """
    adults, comparisons = 1500, 400
    earlier, later = 2000.0 + np.array(np.triu_indices(20, 1))
    # The probability is a mean over 50 draws of the error in the gap, to which the ages of both fish add.
    gap_errors = random.normal(0, ageing_error * 2**0.5, (50, len(later)))
    true_gaps = np.abs(later - earlier + gap_errors)
    probability = 4 / adults * np.exp(-(z - fecundity_rise) * true_gaps).mean(axis=0)
    half_siblings = random.binomial(comparisons, probability).astype(float)
    return earlier, later, np.full(len(later), float(comparisons)), half_siblings


def tag_study(
    random: Random,
    m: Array,
    f: Array,
    reporting: Array,
    let_go: float = 0,
    kappa: float = 1,
    releases: int = 6,
    released: int = 1500,
) -> Array:
    """Return the tags that come back from kept fish and from fish that were recaptured and released, as (table, release, year).

    The fish are followed through each year by random draws, so the result does not rest on the equations of the fit.

    Parameters
    ----------
    random
        The source of random numbers.
    m, f
        M (with any shedding) and F in each year.
    reporting
        The reporting rates of kept fish and of fish that were recaptured and released.
    let_go
        The rate at which fish are recaptured and released, as a share of F.
    kappa
        The factor on the rate of capture in the year of release.
    releases, released
        The number of releases, one in each of the first years, and the fish in each.
    """
    returns = np.zeros((2, releases, len(f)))
    for release in range(releases):
        tagged = released
        for year in range(release, len(f)):
            kept = f[year] * (kappa if year == release else 1)
            rates = np.array([kept, let_go * kept, m[year]])
            lost = random.binomial(tagged, 1 - np.exp(-rates.sum()))
            returns[:, release, year] = random.binomial(
                random.multinomial(lost, rates / rates.sum())[:2], reporting
            )
            tagged -= lost
    return returns


def sightings(random: Random, z: float, fish: int = 150, detection_spread: float = 0) -> list[str]:
    """Return histories of 10 searches, half a year apart. A fish is first seen in one of the first three.

    The chance of being seen is 0.7. With `detection_spread`, its logit varies between fish with that SD.
    """
    histories = []
    for first in random.randint(3, size=fish):
        detection = 1 / (1 + np.exp(-random.normal(np.log(0.7 / 0.3), detection_spread)))
        is_alive = 0.5 * np.arange(1, 10 - first) < random.exponential(1 / z)
        is_seen = is_alive & (random.random_sample(len(is_alive)) < detection)
        histories.append("0" * first + "1" + "".join(map(str, is_seen.astype(int))))
    return histories


def dead_and_live(random: Random, m: float, days: float, tows: int = 30) -> tuple[Array, Array]:
    """Return the live and the dead animals in each tow. The ratio of dead to live varies between tows with a CV of 25%."""
    abundance = random.lognormal(np.log(300), 0.6, tows)
    ratio = m * days / 365.25 * random.gamma(16, 1 / 16, tows)
    return random.poisson(abundance).astype(float), random.poisson(abundance * ratio).astype(float)
