"""Data from stocks whose M is known, for the examples, the lessons and the tests of coverage."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.direct.age_model import AgeModel

Random = np.random.RandomState  # its stream is the same in every version of NumPy


def recruits(random: Random, years: int, sd: float, autocorrelation: float = 0.45) -> Array:
    """Multipliers whose logs have this SD."""
    logs = random.normal(0, sd, years)
    for at in range(1, years):
        logs[at] = autocorrelation * logs[at - 1] + (1 - autocorrelation**2) ** 0.5 * logs[at]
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
    """With `contrast` 1, F rises to 0.4 and falls to 0.1; with 0 it stays at 0.2.

    Selectivity falls by `dome` at the oldest age.
    """
    ages = np.arange(1.0, classes + 1)
    weights = (1 - np.exp(-0.25 * ages)) ** 3
    selected = (1 - dome * np.clip((ages - 5) / (classes - 5), 0, 1)) / (
        1 + np.exp(-np.log(19) * (ages - 3) / 2)
    )
    f = 0.2 + contrast * (np.interp(np.arange(years), [0, years * 0.6, years - 1], [0.05, 0.4, 0.1]) - 0.2)
    before = m + f[0] * selected
    n = 1000 * np.exp(before - np.cumsum(before)) * recruits(random, classes, 0.6, 0)
    n[-1] /= 1 - np.exp(-before[-1])
    catch, index, counts = np.empty(years), np.empty(years), np.empty((1, years, classes))
    for year, born in enumerate(1000 * recruits(random, years, 0.6, 0)):
        z = m + f[year] * selected
        caught = n * f[year] * selected / z * (1 - np.exp(-z))
        catch[year] = caught @ weights * random.lognormal(0, 0.05)
        index[year] = n * selected @ weights * random.lognormal(0, 0.2) / 100
        counts[0, year] = random.multinomial(aged, caught / caught.sum())
        left = n * np.exp(-z)
        n = np.array([born, *left[:-2], left[-2:].sum()])
    return AgeModel(ages, weights, catch, index, counts)


def cohort_catches(
    random: Random,
    m: float,
    q_noise: float = 0,
    steady: bool = False,
    dome: float = 0,
    ageing_bias: float = 0,
) -> tuple[Array, Array, float]:
    """Effort and the catch at ages 1 to 8 in each of 20 years, and the mean F when fully selected.

    Effort varies fivefold unless `steady`. `q_noise` is the yearly log SD of catchability. Selectivity falls in a
    straight line from age 3, by `dome` at age 8. From age 5, fish are aged too young by the share `ageing_bias`.
    """
    effort = np.interp(np.arange(28), [0, 9, 18, 27], [300] * 4 if steady else [100, 100, 500, 150]).round()
    f = 0.001 * effort * random.lognormal(0, q_noise, 28)
    ages = np.arange(1, 9)
    selectivity = 1 - dome * np.clip((ages - 3) / 5, 0, 1)
    n, catches = np.zeros(8), []
    for born, rate in zip(5e3 * recruits(random, 28, 0.6), f, strict=True):
        n[0] = born
        fishing = rate * selectivity
        caught = n * fishing / (fishing + m) * (1 - np.exp(-fishing - m))
        catches.append(_aged_too_young(caught * random.lognormal(0, 0.15, 8), ageing_bias).round())
        n = np.roll(n * np.exp(-fishing - m), 1)
    return effort[8:], np.array(catches[8:]), float(f[8:].mean())


def _aged_too_young(catch: Array, bias: float) -> Array:
    """The catch at ages 1, 2, 3… as it is recorded. A read age such as 4.5 is split between ages 4 and 5."""
    ages = np.arange(1, len(catch) + 1)
    read = np.where(ages >= 5, ages * (1 - bias), ages)
    shares = np.maximum(1 - np.abs(read[:, None] - ages), 0)  # (true age, recorded age)
    return np.asarray(catch @ shares)


def fates(random: Random, m: float, f: float, fish: int = 100, missed: float = 0) -> tuple[Array, np.ndarray]:
    """Days at risk and the fate of each, with transmitters that last two years.

    The share `missed` of the natural deaths is recorded as lost signals, and so as censored.
    """
    ends = np.array(
        [random.exponential(365.25 / m, fish), random.exponential(365.25 / f, fish), np.full(fish, 730)]
    )
    fate = np.array(["natural", "fished", "censored"])[ends.argmin(axis=0)]
    if missed:
        fate[(fate == "natural") & (random.random_sample(fish) < missed)] = "censored"
    return np.ceil(ends.min(axis=0)), fate


def kin(
    random: Random, z: float, ageing_error: float = 0, fecundity_rise: float = 0
) -> tuple[Array, Array, Array, Array]:
    """Birth years, comparisons and half-siblings among 20 cohorts of 1,500 adults.

    `ageing_error` is an SD in years. An adult's fecundity rises by the rate `fecundity_rise` (1/yr), so a parent
    that survives has more young, and half-siblings become rarer at the rate Z − `fecundity_rise`.
    """
    earlier, later = (2000.0 + years for years in np.triu_indices(20, 1))
    errors = random.normal(0, ageing_error * 2**0.5, (50, len(later)))
    chance = 4 / 1500 * np.exp(-(z - fecundity_rise) * np.abs(later - earlier + errors)).mean(axis=0)
    return earlier, later, np.full(len(later), 400.0), random.binomial(400, chance) * 1.0
