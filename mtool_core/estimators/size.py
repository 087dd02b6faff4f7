"""Estimators for a fish of a given weight (g), length (cm) or age (yr)."""

from numpy import exp, inf, where
from numpy import log as ln

from mtool_core.base.arrays import Array
from mtool_core.estimators.record import MAUNDER, SILVA, family

estimator = family("size")


@estimator("lorenzen_1996", "recommended", quoted_by=SILVA, nmt_weight=1)
def lorenzen_1996(wet_weight: Array) -> Array:
    return 3.00 * wet_weight**-0.288


@estimator("lorenzen_1996", "other", "ocean")
def lorenzen_ocean(wet_weight: Array) -> Array:
    return 3.69 * wet_weight**-0.305


@estimator("peterson_1984", "superseded", quoted_by=MAUNDER, nmt_weight=0.5, fitted={"dry_weight": (0, 2000)})
def peterson_wroblewski(dry_weight: Array) -> Array:
    return 1.92 * dry_weight**-0.25


@estimator("mcgurk_1987", "superseded", quoted_by=MAUNDER, note="That the weight is dry is unconfirmed.")
def mcgurk(dry_weight: Array) -> Array:
    return 3.07 * dry_weight**-0.397


@estimator(
    "mccoy_2008",
    "other",
    measured_sd=0.68,
    nmt_weight=0.5,
    dry_fraction=0.25,
    note="Its SD was measured on the authors' 234 fish. The NMT's value is 45% higher.",
)
def mccoy_gillooly(dry_weight: Array, temperature: Array) -> Array:
    return 3.2 * dry_weight**-0.27 * exp(-7540 * (1 / (temperature + 273.15) - 1 / 293.15))


@estimator("lorenzen_camp_2022", "other", second_hand=True)
def lorenzen_2022(length: Array, linf: Array, k: Array) -> Array:
    return exp(0.28 - 1.30 * ln(length / linf) + 1.08 * ln(k))


@estimator("gislason_2010", "other", quoted_by=SILVA, published_sd=0.72, nmt_weight=0.333)
def gislason(length: Array, linf: Array, k: Array) -> Array:
    return exp(0.55 - 1.61 * ln(length) + 1.44 * ln(linf) + ln(k))


@estimator("charnov_2013", "other", quoted_by="lorenzen_2022", nmt_weight=0.333)
def charnov(length: Array, linf: Array, k: Array) -> Array:
    return k * (length / linf) ** -1.5


@estimator(
    "chen_1989",
    "theory",
    quoted_by=MAUNDER,
    nmt_weight=0.333,
    note="First phase: k/(1 − exp(−k(age − t0))). "
    "Senescence sets in at t0 − ln(1 − exp(k·t0))/k, and never if t0 ≥ 0.",
)
def chen_watanabe(age: Array, k: Array, t0: Array) -> Array:
    return where(age > onset(k, t0), senescent_phase(age, k, t0), first_phase(age, k, t0))


def onset(k: Array, t0: Array) -> Array:
    """Return the age (yr) at which senescence begins, in the model of Chen & Watanabe (1989).

        onset = t0 − ln(1 − exp(k·t0))/k

    k is the von Bertalanffy growth rate (1/yr), and t0 is the age at zero length (yr).
    For t0 ≥ 0 there is no senescence, and the result is infinite.

    Examples
    --------
    >>> print(onset(k=0.2, t0=-0.5).round(2))
    11.26
    """
    return where(t0 < 0, t0 - ln(1 - exp(k * t0)) / k, inf)


def first_phase(age: Array, k: Array, t0: Array) -> Array:
    """Return M (1/yr) at an age (yr) up to the `onset` of senescence.

        M = k / (1 − exp(−k·(age − t0)))

    The source is Chen & Watanabe (1989), as quoted by Maunder et al. (2023).

    Examples
    --------
    >>> print(first_phase(age=4.5, k=0.2, t0=-0.5).round(3))  # 0.2 / (1 − exp(−1))
    0.316
    """
    return k / (1 - exp(-k * (age - t0)))


def senescent_phase(age: Array, k: Array, t0: Array) -> Array:
    """Return M (1/yr) at an age (yr) after the `onset` of senescence.

        M = k / (1 − E + k·E·x − k²·E·x²/2)

    Here E = exp(−k·(onset − t0)), and x = age − onset is the time since the onset (yr). The denominator reaches zero
    at a high age, and from there on the result is not a valid M.
    The source is Chen & Watanabe (1989), as quoted by Maunder et al. (2023).

    Examples
    --------
    At the onset, the two phases give the same M:

    >>> age = onset(k=0.2, t0=-0.5)
    >>> print(senescent_phase(age, k=0.2, t0=-0.5).round(3), first_phase(age, k=0.2, t0=-0.5).round(3))
    0.221 0.221
    """
    onset_age = onset(k, t0)
    decay = exp(-k * (onset_age - t0))
    years_after = age - onset_age
    return k / (1 - decay + k * decay * years_after - 0.5 * k**2 * decay * years_after**2)
